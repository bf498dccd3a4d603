"""All of a planned study but its size, and what follows from a size."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from bffref.cases.designs import Design, Sizes
from bffref.cases.measures import Measure
from bffref.cases.samples import Sample
from bffref.errors import InputError
from bffref.fast import evaluate as fast
from bffref.fast.arrays import Values
from bffref.fast.inputs import Range
from bffref.formulas import table_2
from bffref.formulas.notation import SIDED_TESTS, Number
from bffref.formulas.prior import Prior
from bffref.planning import tails
from bffref.support.rationals import square_root, to_float


class AtSize(NamedTuple):
    """What varies with n: fractions for a fraction, and arrays for an array."""

    tau2: Number
    df: Number
    df2: Number
    effective_n: Number


class Measured(NamedTuple):
    """The prior's mode and the true effect on a measure: the one given, or Cohen's w or f."""

    measure: Measure
    omega: float | None
    effect: float
    is_given: bool


@dataclass(frozen=True)
class Setting:
    test: str
    alternative: str
    design: Design
    prior: Prior
    effect: Fraction  # the true one, in the paper's units
    threshold: Fraction
    omega: float | None  # None if τ² was given
    tau2: Fraction  # as given, or with `omega` its value at an effective n of 1
    convention: str | None  # for an F test with omega
    measured: Measured | None
    k: Fraction | None = None  # df, where it does not vary with n
    df2: Fraction | None = None  # None is n − k − 1
    predictors: Fraction | None = None
    n2_per_n1: Fraction = Fraction(1)
    effect_sd: Fraction = Fraction(0)
    sequential: bool = False

    def at(self, n: Number) -> AtSize:
        """With two samples, n is the size of the first. For an estimate, it is 1/se²."""

        def like_n(value: Fraction | None) -> Number:
            """A fraction beside a fraction, and floats beside floats."""
            if value is None or isinstance(n, Fraction):
                return value
            return np.full(np.shape(n), to_float(value))

        sizes = Sizes(n, n, n * like_n(self.n2_per_n1), like_n(self.predictors))
        df, df2 = like_n(self.k), like_n(self.df2)
        if self.test == "t" and df is None:
            df = self.design.t_df(sizes)
        elif self.test == "f" and df2 is None:
            df2 = n - df - 1
        sample = Sample(self.test, self.design, sizes, df, variance=1 / n)
        effective_n = self.design.effective_n(sample)
        tau2 = like_n(self.tau2) * (1 if self.omega is None else effective_n)
        return AtSize(tau2, df, df2, effective_n)

    def tau2_and_df(self, n: Fraction | None) -> tuple[Number, Number, Number]:
        """τ², df and df2. With no size, each is None if it varies with n."""
        if n is None:
            return self.tau2 if self.omega is None else None, self.k, self.df2
        return self.at(n)[:3]

    @property
    def one_sided(self) -> bool:
        return self.alternative != "two-sided"

    @property
    def direction(self) -> int:
        """The work is done for "greater": "less" is its mirror image."""
        return -1 if self.alternative == "less" else 1

    @property
    def spent(self) -> int:
        """The observations that the model's terms use up. The least size is just past them."""
        terms = self.k if self.test == "f" and self.df2 is None else self.predictors
        return int(terms or 0)

    def domain(self) -> dict[str, Range]:
        return fast.domain(type(self.prior), self.test)

    @property
    def seeks_null(self) -> bool:
        """Whether a power is the chance of evidence for the null."""
        return not (self.effect or self.effect_sd)

    @property
    def chance_on_side(self) -> float | None:
        """The chance that an uncertain effect is on the side of a one-sided alternative."""
        if not (self.one_sided and self.effect_sd):
            return None
        return float(special.ndtr(to_float(self.direction * self.effect / self.effect_sd)))

    @property
    def misleading(self) -> str | None:
        """The evidence for whichever hypothesis is false, unless that is uncertain."""
        if self.one_sided and self.effect_sd:
            return None
        return "for_alternative" if self.seeks_null or self.points_away else "for_null"

    @property
    def points_away(self) -> bool:
        return self.one_sided and self.direction * self.effect < 0

    def noncentrality(self, at: AtSize) -> Values:
        effect = self.direction * to_float(self.effect)
        if self.test in SIDED_TESTS:
            return np.sqrt(at.effective_n) * effect
        return at.effective_n * table_2.squared_effect(self.test, effect, at.df)

    def noncentrality_sd(self, at: AtSize) -> Values:
        return np.sqrt(at.effective_n) * to_float(self.effect_sd)

    def above(self, stat: Values, at: AtSize, signed: bool = False) -> Values:
        """The chance of a larger Bayes factor than `stat` gives; if `signed`, a larger statistic.

        If the non-centrality is normal with mean λ and standard deviation s, and c = √(1 + s²),
        then z/c and t/c have their usual distributions at the non-centrality λ/c.
        """
        tail = tails.above if signed or self.one_sided else tails.above_in_size
        c = np.hypot(1, self.noncentrality_sd(at))
        return tail(self.test, stat / c, self.noncentrality(at) / c, at.df, at.df2)

    def allows(self, n: Values) -> Values:
        """Whether each size keeps within `_limits`."""
        limits = self._limits(n)
        return np.all([(low <= v) & (v <= high) for *_, v, (low, high) in limits], axis=0)

    def check_size(self, n: Fraction | int) -> None:
        for name, argument, value, (low, high) in self._limits(np.float64(to_float(n))):
            if not low <= value <= high:
                message = f"{name} must be from {low:g} to {high:g} for a plan, not {value:g}"
                raise InputError(message, argument)

    def _limits(self, n: Values) -> list[tuple[str, str, Values, Range]]:
        """Each quantity that must be in a range for the chances to be as accurate as promised."""
        ranges, shift = self.domain(), tails.MAX_SHIFT
        with np.errstate(all="ignore"):
            at = self.at(n)
            lam, lam_sd = self.noncentrality(at), self.noncentrality_sd(at)
        shape = np.full(np.shape(n), to_float(self.prior.shape))
        values = {self.prior.shape_name: shape, "df": at.df, "df2": at.df2, "tau2": at.tau2}
        lam_range = (-shift, shift) if self.test in SIDED_TESTS else (0, shift**2)
        return [
            *((name, name, v, ranges[name]) for name, v in values.items() if v is not None),
            ("the non-centrality", "effect", lam, lam_range),
            ("the non-centrality's standard deviation", "effect_sd", lam_sd, (0, shift)),
        ]


def plain(value: Fraction | None) -> Any:
    """An int if it is whole, as a size should be, and otherwise a float. None stays None."""
    if value is None:
        return None
    return int(value) if value.denominator == 1 else float(value)


def standard_error(precision: Fraction) -> float:
    return to_float(square_root(1 / precision, 17))

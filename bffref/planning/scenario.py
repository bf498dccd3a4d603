"""A setting with a true effect, and the distribution that the effect gives the statistic.

An uncertain effect makes the non-centrality of z or t normal, with mean λ and standard deviation s.
With c = √(1 + s²), z/c and t/c then have their usual distributions at the non-centrality λ/c.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy import special

from bffref.errors import InputError
from bffref.fast import evaluate as fast
from bffref.fast.arrays import Values
from bffref.fast.inputs import Range
from bffref.formulas import table_2
from bffref.formulas.notation import SIDED_TESTS
from bffref.planning import tails
from bffref.planning.setting import AtSize, Setting
from bffref.support.rationals import to_float

# The arguments that are to blame for the quantities that are not arguments themselves.
_CAUSES = {"the non-centrality": "effect", "the non-centrality's standard deviation": "effect_sd"}


@dataclass(frozen=True)
class Scenario:
    setting: Setting
    effect: Fraction  # on the standardized scale of Table 2
    effect_sd: Fraction
    in_measure: float | None  # the effect on the setting's measure, if it has one

    @property
    def seeks_null(self) -> bool:
        """Whether the null is true, so that a power is the chance of evidence for the null."""
        return self.effect == 0 and self.effect_sd == 0

    @property
    def points_away(self) -> bool:
        return self.setting.one_sided and self.setting.direction * self.effect < 0

    @property
    def chance_on_side(self) -> float | None:
        """The chance that an uncertain effect is on the side of a one-sided alternative."""
        if not (self.setting.one_sided and self.effect_sd):
            return None
        return float(special.ndtr(to_float(self.setting.direction * self.effect / self.effect_sd)))

    @property
    def misleading(self) -> str | None:
        """The evidence for whichever hypothesis is false. It is None if either may be."""
        if self.setting.one_sided and self.effect_sd:
            return None
        return "for_alternative" if self.seeks_null or self.points_away else "for_null"

    def shift_and_scale(self, at: AtSize) -> tuple[Values, Values]:
        """λ/c and c: the statistic over c has its usual distribution at the first of them."""
        scale = np.hypot(1, self._noncentrality_sd(at))
        return self._noncentrality(at) / scale, scale

    def above(self, stat: Values, at: AtSize) -> Values:
        """The chance of a larger Bayes factor than `stat` gives, at a fixed size."""
        tail = tails.above if self.setting.one_sided else tails.above_in_size
        shift, scale = self.shift_and_scale(at)
        return tail(self.setting.test, stat / scale, shift, at.df, at.df2)

    def allows(self, n: Values) -> Values:
        """Whether the chances can be as accurate as promised, at each size."""
        return np.all([is_inside for *_, is_inside in self._limits(n)], axis=0)

    def check_sizes(self, sizes: Sequence[Fraction | int]) -> None:
        """Refuse sizes that `allows` does not, with the reason."""
        for name, values, (low, high), is_inside in self._limits(as_floats(sizes)):
            if not is_inside.all():
                value = values[~is_inside][0]
                message = f"{name} must be from {low:g} to {high:g} for a plan, not {value:g}"
                raise InputError(message, _CAUSES.get(name, name))

    def _noncentrality(self, at: AtSize) -> Values:
        test, effect = self.setting.test, self.setting.direction * to_float(self.effect)
        if test in SIDED_TESTS:
            return np.sqrt(at.effective_n) * effect
        return at.effective_n * table_2.squared_effect(test, effect, at.df)

    def _noncentrality_sd(self, at: AtSize) -> Values:
        return np.sqrt(at.effective_n) * to_float(self.effect_sd)

    def _limits(self, n: Values) -> Iterator[tuple[str, Values, Range, Values]]:
        """Each quantity that has a limit: its name, its values, its range and where it is in it."""
        test, prior = self.setting.test, self.setting.prior
        with np.errstate(all="ignore"):
            at = self.setting.at(n)
            lam, lam_sd = self._noncentrality(at), self._noncentrality_sd(at)
        shape = np.full(np.shape(n), to_float(prior.shape))
        arguments = {prior.shape_name: shape, "df": at.df, "df2": at.df2, "tau2": at.tau2}
        for name, values in arguments.items():
            if values is not None:
                is_inside = fast.in_domain(type(prior), test, {name: values})
                yield name, values, self.setting.domain()[name], is_inside
        most = tails.MAX_SHIFT
        ranges = [(-most, most) if test in SIDED_TESTS else (0, most**2), (0, most)]
        for name, values, (low, high) in zip(_CAUSES, (lam, lam_sd), ranges, strict=True):
            yield name, values, (low, high), (low <= values) & (values <= high)


def as_floats(sizes: Sequence[Fraction | int]) -> Values:
    """A size that is too large for a float becomes inf, which no limit allows."""
    return np.array([to_float(Fraction(n)) for n in sizes])

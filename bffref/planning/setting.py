"""What a preregistration fixes: the test, the design, the prior and what counts as evidence.

Nothing here depends on the true effect, so several effects can share all that follows from it.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from bffref.cases.measures import Measure
from bffref.fast import evaluate as fast
from bffref.fast.inputs import Range
from bffref.formulas.notation import Number
from bffref.formulas.prior import Prior
from bffref.planning.sizing import Sizing, like


class AtSize(NamedTuple):
    """The numbers that vary with n. They are fractions for a fraction, and arrays for an array."""

    tau2: Number
    df: Number
    df2: Number
    effective_n: Number


class Mode(NamedTuple):
    """The effect at the prior's mode."""

    omega: float  # on the standardized scale of Table 2
    in_measure: float | None  # on the setting's measure, if it has one


@dataclass(frozen=True, kw_only=True)
class Setting:
    sizing: Sizing
    alternative: str
    design_label: str  # the design as the user called it, such as paired for one sample
    prior: Prior
    mode: Mode | None  # None if τ² was given
    tau2: Fraction  # as it was given, or with a `mode` its value at an effective n of 1
    measure: Measure | None  # the one given, or else Cohen's w or f for χ² and F
    is_measure_given: bool
    threshold: Fraction  # BF₁₀ at or above this is evidence for the alternative
    null_threshold: Fraction  # BF₀₁ at or above this is evidence for the null
    sequential: bool

    @property
    def test(self) -> str:
        return self.sizing.test

    @property
    def is_paired(self) -> bool:
        return self.design_label == "paired"

    @property
    def one_sided(self) -> bool:
        return self.alternative != "two-sided"

    @property
    def direction(self) -> int:
        """The work is done for "greater". This is −1 for "less", which is its mirror image."""
        return -1 if self.alternative == "less" else 1

    @property
    def convention(self) -> str | None:
        """The convention, where it matters: in an F test whose τ² comes from an effect."""
        return self.sizing.convention if self.test == "f" and self.mode else None

    def boundary(self, for_null: bool) -> Fraction:
        """The BF₁₀ at which evidence for the null, or else for the alternative, begins."""
        return 1 / self.null_threshold if for_null else self.threshold

    def domain(self) -> dict[str, Range]:
        return fast.domain(type(self.prior), self.test)

    def at(self, n: Number) -> AtSize:
        sample = self.sizing.sample(n)
        effective_n, tau2 = sample.effective_n(), like(n, self.tau2)
        if self.mode:
            tau2 = tau2 * effective_n
        return AtSize(tau2, sample.df, self.sizing.numbers(n).get("df2"), effective_n)

    def tau2_and_df(self, n: Fraction | None) -> tuple[Number, Number, Number]:
        """τ², df and df2 at a size. With no size, each is None if it varies with n."""
        if n is not None:
            return self.at(n)[:3]
        held = self.sizing.held
        return None if self.mode else self.tau2, held.get("df"), held.get("df2")

"""What the two ways to combine studies have in common: log BF₁₀ as a function of the effect.

`separate_effects.py` gives each study an effect of its own, as the paper does, and
`common_effect.py` gives them one between them. The argument of every method here is the magnitude
of the effect at the prior's mode, which `scale.py` defines.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np

from bffref.curves.scale import Floats
from bffref.curves.tails import Tails
from bffref.errors import InputError
from bffref.formulas.prior import Prior
from bffref.reading.printed import Range
from bffref.reading.studies import Study
from bffref.support.precision import Mpf, for_result
from bffref.support.rationals import Real

SEPARATE, COMMON = "separate", "common"


class Combination(ABC):
    """The studies' combined log BF₁₀ under one prior. It is a sum of one term for each effect.

    The sum is all but flat below the magnitude `low`, and it only falls above `high`. The terms are
    evaluated from `tiny` to `last`, and are continued beyond those by their limiting forms.
    """

    name: ClassVar[str]  # as users give it in `combine`

    def __init__(self, studies: Sequence[Study], prior: Prior, units: Floats, tails: Tails) -> None:
        """`units` has the τ² of each term at a magnitude of 1."""
        self.studies, self.prior, self.units, self.tails = studies, prior, units, tails
        if not (units.min() > 1e-30 and max(map(np.max, (units, tails.k, tails.squares))) < 1e30):
            name = prior.shape_name
            raise InputError(
                f"a curve needs n/{name}, {name}/n, df and the squared statistic to be below 1e30"
            )
        self.low = float(np.sqrt(tails.faint() / units).min())
        self.high = float(np.sqrt(tails.falling() / units).max())
        self.tiny = float(np.sqrt(tails.TINY / units.max()))
        self.last = tails.last(units)
        self.noise = tails.NOISE * len(units)  # A smaller rise near BF₁₀ = 1 is not a peak.

    @abstractmethod
    def _terms_in_range(self, magnitudes: Floats) -> Floats:
        """The terms at magnitudes that are 0, or are between `tiny` and `last`."""

    @abstractmethod
    def each(self, magnitudes: Any) -> Floats:
        """The log BF₁₀ of each study alone, with a row for each and a column for each magnitude."""

    @abstractmethod
    def heights_above(self, base: float, magnitudes: Floats) -> Floats:
        """The total less `base`, with the digits that rounding a tall curve to floats loses."""

    @abstractmethod
    def weakest_and_strongest(self, ranges: Sequence[Range]) -> Sequence["Combination"]:
        """The curves that are lowest and highest at every effect, as the statistics vary."""

    def exact_each(self, magnitude: Real, digits: int) -> list[Mpf]:
        raise NotImplementedError(f"{self.name} effects are combined in floats only")

    def exact_total(self, magnitude: Real, digits: int) -> Mpf:
        raise NotImplementedError(f"{self.name} effects are combined in floats only")

    def terms(self, magnitudes: Any) -> Floats:
        """The terms as floats, with a row for each and a column for each magnitude."""
        magnitudes = np.atleast_1d(magnitudes)
        near = np.where(magnitudes > 0, np.clip(magnitudes, self.tiny, self.last), 0)
        values = self._terms_in_range(near)
        if (far := near != magnitudes).any():
            values[:, far] = self.tails.continued(values[:, far], magnitudes[far] / near[far])
        return values

    def total(self, magnitudes: Any) -> Any:
        return self.terms(magnitudes).sum(axis=0)

    def on_grid(self, grid: Sequence[Fraction] | Floats, digits: int | None) -> Any:
        """The total as floats, or with `digits` as an array of mpf."""
        if digits is None:
            return self.total(np.array(grid, dtype=float))
        return np.array([for_result(self.exact_total(at, digits)) for at in grid], dtype=object)

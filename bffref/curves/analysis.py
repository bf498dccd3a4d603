"""All that is worked out for one curve. Its effects are the magnitudes that `scale.py` defines."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bffref.cases.values import positive
from bffref.curves import refinement
from bffref.curves.band import Band, Edges
from bffref.curves.combination import SEPARATE, Combination
from bffref.curves.grids import Grid
from bffref.curves.landmarks import Landmarks
from bffref.curves.priors_asked import ChosenPrior
from bffref.curves.scale import Scale
from bffref.support.precision import for_result
from bffref.support.rationals import Real

# Floats, or with `digits` an array of mpf.
Values = NDArray[np.float64 | np.object_]

_NULL_LEVELS = (3, 10)
# Nobody can use a landmark that is this many times both a large effect and the curve's last peak.
_MOST_PLAUSIBLE = 5


class Stated(NamedTuple):
    """An effect at which the sentence gives the Bayes factor."""

    magnitude: Any
    log_bf10: float
    benchmark: str | None  # "small", "medium" or "large", or None if the user chose it


@dataclass
class Analysis:
    """What `Curve`, its reports and its plots all draw on."""

    landmarks: Landmarks
    edges: Edges | None
    chosen: ChosenPrior
    combine: str  # as it was asked for; one study is computed alone whichever it is
    labels: Sequence[str]
    scale: Scale
    grid: Grid
    digits: int | None

    @property
    def combination(self) -> Combination:
        return self.landmarks.curve

    @cached_property
    def each(self) -> Values:
        """Each study's own log BF₁₀ on the grid, with a row for each study."""
        curve, magnitudes = self.combination, self.grid.magnitudes
        if self.digits is None:
            return curve.each(np.array(magnitudes, dtype=float))
        columns = [list(map(for_result, curve.exact_each(at, self.digits))) for at in magnitudes]
        return np.array(columns, dtype=object).T

    @cached_property
    def total(self) -> Values:
        """The combined log BF₁₀ on the grid. Where it follows from `each`, that saves the work."""
        if len(self.labels) == 1:
            return np.array(self.each[0])
        if self.digits is None and self.combine == SEPARATE:
            return np.asarray(self.each.sum(axis=0))
        return np.asarray(self.combination.on_grid(self.grid.magnitudes, self.digits))

    @cached_property
    def maximum(self) -> tuple[Any, Any]:
        """The magnitude and log BF₁₀ of the curve's highest point."""
        return refinement.maximum(self.landmarks, self._digits_of_magnitude)

    def crossings(self, threshold: Real) -> list[Any]:
        """The magnitudes at which BF₁₀ passes through `threshold`."""
        found = self.landmarks.crossings(log_of(threshold))
        if (digits := self._digits_of_magnitude) is None:
            return found
        level = positive(threshold, "threshold")
        return [refinement.crossing(self.combination, at, level, digits) for at in found]

    @property
    def _digits_of_magnitude(self) -> int | None:
        """A ratio is the exponential of a magnitude below 1,000, so it loses up to three digits."""
        return self.digits + 3 if self.digits and self.scale.asked else self.digits

    @cached_property
    def band(self) -> Band | None:
        if self.edges is None:
            return None
        is_r_held = self.chosen.method is not None
        return self.edges.band(self.grid.magnitudes, self.scale, self.digits, is_r_held)

    @cached_property
    def benchmarks(self) -> dict[str, tuple[float, float]]:
        """The magnitude and log BF₁₀ of a small, a medium and a large effect."""
        total = self.combination.total
        return {name: (at, float(total(at)[0])) for name, at in self.scale.benchmarks().items()}

    @cached_property
    def null_beyond(self) -> dict[int, float]:
        """For each K, the magnitude past which BF₀₁ stays above K."""
        return {k: self.landmarks.crossings(-math.log(k))[-1] for k in _NULL_LEVELS}

    @cached_property
    def plausible_limit(self) -> float:
        """The magnitude past which text leaves a landmark out.

        Where no effect is called large, the limit takes in the curve's first plain fall instead.
        """
        peak = max((magnitude for magnitude, _ in self.landmarks.peaks), default=0)
        if large := self.scale.benchmarks().get("large"):
            return _MOST_PLAUSIBLE * max(large, peak)
        return max(_MOST_PLAUSIBLE * peak, self.landmarks.display_range())

    @property
    def plausible_null_beyond(self) -> dict[int, float]:
        return {k: at for k, at in self.null_beyond.items() if at < self.plausible_limit}

    @cached_property
    def stated(self) -> list[Stated]:
        """The few effects that the user chose, or else the three benchmarks, if there are such."""
        magnitudes = self.grid.magnitudes
        chosen = [Stated(magnitudes[i], float(self.total[i]), None) for i in self.grid.chosen()]
        return chosen or [Stated(*point, name) for name, point in self.benchmarks.items()]


def log_of(threshold: Real) -> float:
    exact = positive(threshold, "threshold")
    if Fraction(1, 2) < exact < 2:
        return math.log1p(exact - 1)
    return math.log(exact.numerator) - math.log(exact.denominator)

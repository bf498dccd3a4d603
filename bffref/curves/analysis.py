"""All that is worked out for one curve, in the sizes of `scale.py`, and its sentence."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bffref.bayes_factor import wording
from bffref.cases.values import positive
from bffref.curves import refinement
from bffref.curves.band import Band, Edges
from bffref.curves.grids import Grid
from bffref.curves.landmarks import Landmarks
from bffref.curves.replications import Replications
from bffref.curves.scale import Scale
from bffref.support.formatting import favoured
from bffref.support.precision import for_result
from bffref.support.rationals import Real

# Floats, or with `digits` an array of mpf.
Values = NDArray[np.float64 | np.object_]

_NULL_LEVELS = (3, 10)
# The sentence does not speak of effects more than this many times a large one.
_MOST_PLAUSIBLE = 5


@dataclass
class Analysis:
    """What `Curve`, its reports and its plots all draw on."""

    landmarks: Landmarks
    edges: Edges | None
    is_estimated: bool  # whether r was estimated from the studies
    labels: Sequence[str]
    scale: Scale
    grid: Grid
    digits: int | None

    @property
    def replications(self) -> Replications:
        return self.landmarks.curve

    @cached_property
    def each(self) -> Values:
        """log BF₁₀ on the grid, with a row for each study."""
        curve, sizes = self.replications, self.grid.sizes
        if self.digits is None:
            return np.asarray(curve.each(np.array(sizes, dtype=float)))
        rows = [
            [for_result(curve.exact_one(i, size, self.digits)) for size in sizes]
            for i in range(len(self.labels))
        ]
        return np.array(rows, dtype=object)

    @cached_property
    def total(self) -> Values:
        if self.digits is None:
            return np.asarray(self.each.sum(axis=0))
        if len(self.labels) == 1:
            return np.array(self.each[0])
        return np.asarray(self.replications.on_grid(self.grid.sizes, self.digits))

    @cached_property
    def maximum(self) -> tuple[Any, Any]:
        """The size, and log BF₁₀."""
        return refinement.maximum(self.landmarks, self._digits_of_size)

    def crossings(self, threshold: Real) -> list[Any]:
        """The sizes at which BF₁₀ passes through `threshold`."""
        found = self.landmarks.crossings(log_of(threshold))
        if (digits := self._digits_of_size) is None:
            return found
        level = positive(threshold, "threshold")
        return [refinement.crossing(self.replications, at, level, digits) for at in found]

    @property
    def _digits_of_size(self) -> int | None:
        """A ratio, as the exponential of a size below 1,000, loses up to three of them."""
        return self.digits and self.digits + 3 * bool(self.scale.asked)

    @cached_property
    def band(self) -> Band | None:
        return self.edges.band(self.grid.sizes, self.scale, self.digits) if self.edges else None

    @cached_property
    def benchmarks(self) -> dict[str, tuple[float, float]]:
        """For a small, a medium and a large effect, the size and log BF₁₀."""
        sizes, total = self.scale.benchmarks(), self.replications.total
        return {name: (size, float(total(size)[0])) for name, size in sizes.items()}

    @cached_property
    def null_beyond(self) -> dict[int, float]:
        """For each K, the size past which BF₀₁ stays above K."""
        return {k: self.landmarks.crossings(-math.log(k))[-1] for k in _NULL_LEVELS}

    def sentence(self) -> str:
        words, (size, height) = self.scale.in_words, self.landmarks.maximum()
        stated = [
            f"{favoured(float(self.total[i]), 3)} at {words(self.grid.sizes[i], is_chosen=True)}"
            for i in self.grid.chosen()
        ] or [
            f"{favoured(log_bf10, 3)} for a {name} effect ({words(at)})"
            for name, (at, log_bf10) in self.benchmarks.items()
        ]
        clauses = [" and ".join(filter(None, (", ".join(stated[:-1]), *stated[-1:])))]
        if size:
            at = f"{favoured(height, 3)} at {words(size)}"
            clauses.append(
                f"the maximum, which is not a test, was {at}"
                if stated
                else f"a maximum, which is not a test, of {at}"
            )
        else:  # only here: if the data favoured an effect, `_null` would read as denying it
            clauses += ["BF10 never rose above 1" if stated else "no BF10 above 1", self._null()]
        method = " (estimated from these data by the method of moments)" * self.is_estimated
        curve, results = self.replications, "; ".join(filter(None, clauses))
        setting = "its mode at each stated effect"
        return wording.sentence(curve.studies, curve.prior, setting, results, method)

    def _null(self) -> str:
        most = _MOST_PLAUSIBLE * self.scale.benchmarks().get("large", math.inf)
        places = [
            f"of {level} or more beyond {self.scale.in_words(size, is_bound=True)}"
            for level, size in self.null_beyond.items()
            if size < most
        ]
        return f"the null was favoured by a factor {' and '.join(places)}" if places else ""


def log_of(threshold: Real) -> float:
    exact = positive(threshold, "threshold")
    if Fraction(1, 2) < exact < 2:
        return math.log1p(exact - 1)
    return math.log(exact.numerator) - math.log(exact.denominator)

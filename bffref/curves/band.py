"""The curves that rounded statistics allow, under one prior."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bffref.curves import refinement
from bffref.curves.combination import Combination
from bffref.curves.grids import Magnitudes
from bffref.curves.landmarks import Landmarks
from bffref.curves.scale import Scale
from bffref.reading.rounding import Range
from bffref.support.formatting import ordinary, significant
from bffref.support.precision import mpf

# Well above the error of a curve in floats, relative to its height and for each study.
_SLACK = 1e-9


class _Band(NamedTuple):
    least: NDArray[np.float64 | np.object_]
    greatest: NDArray[np.float64 | np.object_]
    max_log_bf10: tuple[float | mpf, float | mpf]
    max_omega: tuple[float, float]
    r: tuple[float, float] | None


class Band(_Band):
    """What `Curve.band` holds. If r was estimated, all but `r` hold it at that estimate.

    least, greatest    log BF₁₀ on the curve's grid; some statistics give each of these curves
    max_log_bf10       the least and greatest maximum, which are those two curves' own
    max_omega          floats between which the maximum lies; it need not come near them
    r                  floats: the range of the method of moments' r, or None for any other r
    max_omega_in_measure    `max_omega` on the curve's measure; it is no item of the tuple
    """

    max_omega_in_measure: tuple[float, float] | None = None
    _place = ""  # `max_omega` in words
    _is_r_held = False

    def columns(self) -> dict[str, NDArray[np.float64 | np.object_]]:
        return {"log_bf10_least": self.least, "log_bf10_greatest": self.greatest}

    def rows(self, digits: int | None = None) -> list[tuple[str, str]]:
        """The band's lines in a summary, each as a name and a value."""
        logs = (significant(x, digits) if digits else f"{float(x):.7g}" for x in self.max_log_bf10)
        factors = (ordinary(float(height)) for height in self.max_log_bf10)
        maximum = f"log BF10 from {' to '.join(logs)}, BF10 from {' to '.join(factors)}"
        held = ", with r held at its estimate" if self._is_r_held else ""
        rows = [
            (f"over the rounding, the maximum{held}", maximum),
            ("bounds on that maximum's place", self._place),
        ]
        if self.r:
            least, most = (f"{r:.{3 if abs(r) >= 1 else 5}f}" for r in self.r)
            rows.append(("over the rounding, the estimate of r", f"from {least} to {most}"))
        return rows


class Edges:
    """The band's two curves. One choice of statistics is least at every ω, and one greatest."""

    def __init__(
        self, curve: Combination, stats: Sequence[Range], r: tuple[float, float] | None
    ) -> None:
        self.curves = curve.weakest_and_strongest(stats)
        self._landmarks, self._r = list(map(Landmarks, self.curves)), r

    def band(self, grid: Magnitudes, scale: Scale, digits: int | None, is_r_held: bool) -> Band:
        least, greatest = (curve.on_grid(grid, digits) for curve in self.curves)
        low, high = (refinement.maximum(marks, digits)[1] for marks in self._landmarks)
        first, last = self._places_of_maximum()
        omega = scale.omega(first), scale.omega(last)
        band = Band(least, greatest, (low, high), omega, self._r)
        if scale.measure:
            band.max_omega_in_measure = scale.value(first), scale.value(last)
        band._place = " and ".join((scale.bound(first, -1), scale.bound(last, 1)))
        band._is_r_held = is_r_held
        return band

    def _places_of_maximum(self) -> tuple[float, float]:
        """Any curve reaches the lower edge's maximum, and only where the upper edge does too."""
        lower, upper = self._landmarks
        height = lower.maximum()[1]
        level = max(0.0, height - _SLACK * max(height, len(self.curves[0].studies)))
        places = [*upper.crossings(level), lower.maximum()[0], upper.maximum()[0]]
        return min(places) if level else 0.0, max(places)

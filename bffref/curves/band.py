"""The curves that rounded statistics allow, under one prior."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bffref.curves import refinement
from bffref.curves.combination import COMMON, SEPARATE, Combination
from bffref.curves.grids import Magnitudes
from bffref.curves.landmarks import Landmarks
from bffref.curves.scale import Scale
from bffref.curves.separate_effects import SeparateEffects
from bffref.errors import InputError
from bffref.formulas.prior import Prior
from bffref.reading.rounding import Rounding, extremes
from bffref.reading.studies import Study
from bffref.support.formatting import ordinary, significant
from bffref.support.messages import option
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
    max_omega          floats: bounds on the ω of the maximum, which may be loose
    r                  floats: the range of the method of moments' r, or None for any other r
    max_omega_in_measure    `max_omega` on the curve's measure; it is no item of the tuple

    Where a rounded standard error sets τ², these are bounds that no statistics need attain.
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
    """The band's two curves. One choice of statistics is least at every ω, and one greatest.

    A rounded standard error moves τ² too, and then no one choice is extreme at every ω. But in the
    terms of `bayes_factor.moving_scale`, log BF₁₀ is c·log θ plus a function that falls with θ. So
    over a span h of log θ it stays below its value at the least θ plus c·h, and above its value at
    the greatest θ less c·h. The edges are those two curves, each moved outwards by that `_margin`.
    """

    def __init__(
        self, curve: Combination, roundings: Sequence[Rounding], r: tuple[float, float] | None
    ) -> None:
        stats, self._r, self._margin = [rounding.stats for rounding in roundings], r, 0.0
        if not any(rounding.se_factors for rounding in roundings):
            self.curves = curve.weakest_and_strongest(stats)
        elif curve.name == COMMON:
            message = (
                "for a common effect, rounded inputs cannot allow for rounded standard errors, "
                f"which weight the studies: give {option(combine=SEPARATE)}"
            )
            raise InputError(message, "rounded_inputs", "inapplicable")
        else:
            ends = [
                _at_extreme_rates(*pair, curve.prior)
                for pair in zip(curve.studies, roundings, strict=True)
            ]
            weakest, strongest, spans = zip(*ends, strict=True)
            self.curves = [SeparateEffects(each, curve.prior) for each in (weakest, strongest)]
            self._margin = float(curve.prior.rate_power()) * math.fsum(spans) * (1 + _SLACK)
        self._landmarks = list(map(Landmarks, self.curves))

    def band(self, grid: Magnitudes, scale: Scale, digits: int | None, is_r_held: bool) -> Band:
        least, greatest = (curve.on_grid(grid, digits) for curve in self.curves)
        low, high = (refinement.maximum(marks, digits)[1] for marks in self._landmarks)
        if margin := self._margin:
            least, greatest = least - margin, greatest + margin
            low, high = max(low - margin, 0 * low), high + margin  # Every curve has 0 at ω = 0.
        first, last = self._places_of_maximum()
        omega = scale.omega(first), scale.omega(last)
        band = Band(least, greatest, (low, high), omega, self._r)
        if scale.measure:
            band.max_omega_in_measure = scale.value(first), scale.value(last)
        band._place = " and ".join((scale.bound(first, -1), scale.bound(last, 1)))
        band._is_r_held = is_r_held
        return band

    def _places_of_maximum(self) -> tuple[float, float]:
        """Every curve is as high as the lower edge's peak, and so peaks where the upper edge is."""
        lower, upper = self._landmarks
        height = lower.maximum()[1] - self._margin
        height = max(0.0, height - _SLACK * max(height, len(self.curves[0].studies)))
        level = height - self._margin
        places = [*upper.crossings(level), lower.maximum()[0], upper.maximum()[0]]
        first = min(places) if level > 0 else 0.0
        return first, max(places)


def _at_extreme_rates(study: Study, rounding: Rounding, prior: Prior) -> tuple[Study, Study, float]:
    """The weakest study at the greatest θ, the strongest at the least θ, and the span of log θ."""
    weakest, strongest = extremes(study, rounding.stats)
    if not rounding.se_factors:
        return weakest, strongest, 0
    # τ² is proportional to the reciprocal of the variance.
    variances = (study.variance * factor**2 for factor in rounding.se_factors)
    at_least, at_greatest = sorted(
        variances, key=lambda variance: Fraction(prior.rate(1 / variance))
    )
    span = abs(math.log(at_greatest / at_least))
    return replace(weakest, variance=at_greatest), replace(strongest, variance=at_least), span

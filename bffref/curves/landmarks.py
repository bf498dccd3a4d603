"""Where a curve turns and where it crosses a level, found apart from any grid for display.

As a function of u = log ω a curve is analytic, so a short polynomial matches it locally. Under
the moment prior its singular points (at τ² = −1 and beyond) are π/2 from the real axis, whatever
n and r are. Under another they may be nearer, and the polynomial's reach is halved until it fits.
"""

import math
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from scipy.optimize import brentq

from bffref.curves.combination import Combination
from bffref.curves.scale import LARGEST_LOG
from bffref.errors import AccuracyError

_SCAN_STEP = 0.1
# The reach in u, and the degree, of the polynomial.
_REACH, _LEAST_REACH = 0.15, 0.005
_DEGREE = 12
_NODES = chebyshev.chebpts1(_DEGREE + 1)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE))
# Rounding a tall curve to floats blurs its top. Past the first bound, a peak is located from
# finer heights. Past the second, which is above the promised domain, the scan would miss it.
_MAX_HEIGHT_OVER_RELIEF = 1e7
_MAX_HEIGHT_PER_TERM = 1e12
_LEAST_OMEGA = 1e-300

_Turn = tuple[float, float, bool]  # ω, log BF, and whether it is a peak


def round_numbers_from(start: float) -> list[float]:
    """A decade or more of short decimals from `start` up, each of which divides by 3."""
    power = math.floor(math.log10(start))
    steps = ("1.2", "1.5", "2.1", "3", "4.5", "6", "7.5", "9")
    numbers = (float(f"{step}e{power + more}") for more in (0, 1) for step in steps)
    return [number for number in numbers if number >= start]


class Landmarks:
    """The peaks and crossings of `curve`, from points between which it is monotone."""

    def __init__(self, curve: Combination) -> None:
        self.curve = curve
        self._noise = curve.noise
        u = np.arange(math.log(curve.low), math.log(curve.high) + 2 * _SCAN_STEP, _SCAN_STEP)
        values = curve.total(np.exp(u))
        if values.max() > _MAX_HEIGHT_PER_TERM * len(curve.units):
            raise AccuracyError("log BF10 is over 1e12, too large for its peak to be located")
        points = dict(zip(np.exp(u).tolist(), values.tolist(), strict=True)) | {0.0: 0.0}
        turns = self._plain_turns(u, values) + self._slight_turns(u, values)
        points |= {omega: value for omega, value, _ in turns}
        self.peaks = sorted((omega, value) for omega, value, is_peak in turns if is_peak)
        self._omega, self._values = np.array(sorted(points.items())).T
        self._far_values: dict[float, float] = {}  # past the scan; every level takes the same steps

    def maximum(self) -> tuple[float, float]:
        """The highest peak, or ω = 0, where BF = 1, if the curve never rises above that."""
        return max([(0.0, 0.0), *self.peaks], key=lambda peak: peak[1])

    def crossings(self, level: float) -> list[float]:
        """Each ω > 0 where log BF passes through `level`; 0 or inf for one past floats' range."""
        gap = self._values - level
        clear = abs(gap) > (self._noise if level == 0 else 0)
        omega, above = self._omega[clear], gap[clear] > 0
        changes = np.flatnonzero(above[:-1] != above[1:])
        found = [
            self._root(level, omega[i], omega[i + 1]) if omega[i] else self._start(level, omega[1])
            for i in changes
        ]
        if len(above) and above[-1]:
            found.append(self._final_descent(level, omega[-1]))
        return found

    def display_range(self) -> float:
        """A round ω that is well past the last peak, where the curve has plainly fallen."""
        omega, value = self.peaks[-1] if self.peaks else (0.0, 0.0)
        # A low peak is followed down through BF = 1; a high one would need absurd effects.
        level = value - math.log(100 if value < math.log(1000) else 10)
        start = max(2.5 * omega, self._omega[self._values > level][-1], self.curve.low)
        while True:
            for end in round_numbers_from(start):
                if self.curve.total(end)[0] <= level:
                    return end
            start = end

    def _plain_turns(self, u: Any, values: Any) -> list[_Turn]:
        """The turns at which the scan itself changes direction."""
        turns = []
        rises = np.diff(values) > 0
        for i in np.flatnonzero(rises[:-1] != rises[1:]) + 1:
            if abs(values[i]) > self._noise:
                is_peak = bool(rises[i - 1])
                near = self._level_points(u[i]) or [(math.exp(u[i]), float(values[i]))]
                omega, value = (max if is_peak else min)(near, key=lambda point: point[1])
                turns.append((omega, value, is_peak))
        return turns

    def _slight_turns(self, u: Any, values: Any) -> list[_Turn]:
        """A peak and a dip so close that the scan steps over both, and only slows down there."""
        turns = []
        steps = np.diff(values)
        before, step, after = steps[:-2], steps[1:-1], steps[2:]
        same_way = (before * step > 0) & (step * after > 0)
        slowest = (abs(step) < abs(before)) & (abs(step) <= abs(after))
        may_stop = abs(step) < abs(before - 2 * step + after)
        for i in np.flatnonzero(same_way & slowest & may_stop) + 1:
            pair = sorted(self._level_points(u[i] + _SCAN_STEP / 2), key=lambda point: point[1])
            noise = self._noise * max(1, abs(values[i]))
            if len(pair) == 2 and pair[1][1] - pair[0][1] > noise:
                turns += [(*pair[0], False), (*pair[1], True)]
        return turns

    def _level_points(self, centre: float, reach: float = _REACH) -> list[tuple[float, float]]:
        """Each (ω, log BF) with zero slope, within `reach` of u = `centre`."""
        omega = np.exp(centre + reach * _NODES)
        values = self.curve.total(omega)
        base = float(values[0])
        heights = values - base
        if abs(base) > _MAX_HEIGHT_OVER_RELIEF * np.ptp(heights):
            heights = self.curve.heights_above(base, omega)
        series = _TO_COEFFICIENTS @ heights
        misfit = abs(series[-2:]).max() / max(1, abs(base), np.ptp(heights))
        if misfit > 100 * self._noise and reach > _LEAST_REACH:
            halves = (centre - reach / 2, centre + reach / 2)
            return [point for half in halves for point in self._level_points(half, reach / 2)]
        roots = chebyshev.chebroots(chebyshev.chebder(series))
        inside = (root.real for root in roots if root.imag == 0 and abs(root) <= 1)
        return [
            (math.exp(centre + reach * x), base + float(chebyshev.chebval(x, series)))
            for x in inside
        ]

    def _root(self, level: float, left: float, right: float) -> float:
        def gap(omega: float) -> float:
            return float(self.curve.total(omega)[0]) - level

        try:
            return float(brentq(gap, left, right, xtol=1e-15 * right, rtol=1e-14))
        except ValueError:  # the level is within rounding of an end
            return min(left, right, key=lambda omega: abs(gap(omega)))

    def _start(self, level: float, end: float) -> float:
        """The crossing before the scan. A heavy-tailed prior can put it at any power of 10."""
        omega = np.geomspace(_LEAST_OMEGA, end, 300)
        passed = (self.curve.total(omega) > level) == (level > 0)
        passed[-1] = True
        first = int(np.argmax(passed))
        return self._root(level, omega[first - 1], omega[first]) if first else 0.0

    def _final_descent(self, level: float, start: float) -> float:
        """The crossing past the scan, where the curve only falls."""
        # A step at a time, since the far end can be slow to evaluate.
        for left, right in pairwise(np.geomspace(start, max(self.curve.last, 2 * start), 60)):
            if right not in self._far_values:
                self._far_values[right] = self.curve.total(right)[0]
            if (value := self._far_values[right]) <= level:
                return self._root(level, left, right)
        u = math.log(right) + self.curve.tails.log_ratio_to_fall(value, level)
        return math.exp(u) if u < LARGEST_LOG else math.inf

"""Carries a maximum or a crossing that floats have located to any number of digits."""

import math
from collections.abc import Callable
from typing import Any

from bffref.curves.combination import Combination
from bffref.curves.landmarks import Landmarks
from bffref.errors import AccuracyError
from bffref.support.precision import Mpf, bits_for, for_result, mp, to_mpf, working_bits
from bffref.support.rationals import Real, to_fraction

_MAX_STEPS = 60


def maximum(landmarks: Landmarks, digits: int | None) -> tuple[Any, Any]:
    """The maximum's magnitude and log BF₁₀, as floats, or with `digits` as mpf."""
    curve, (omega, height) = landmarks.curve, landmarks.maximum()
    if digits is None:
        return omega, height
    if omega == 0:
        # Floats cannot see a rise below their noise, but its sign shows at the very start.
        if curve.exact_total(curve.low * 1e-100, 3) > 0:
            raise AccuracyError(
                "the curve rises above BF10 = 1 by too little to locate its maximum"
            )
        return for_result(mp.zero), for_result(mp.zero)
    working = 2 * digits + 40  # the difference quotient below gives up half of them
    with working_bits(bits_for(working)):
        step = mp.mpf(10) ** -(digits + 10)

        def slope(at: Mpf) -> Mpf:
            right, left = (curve.exact_total(at * (1 + s), working) for s in (step, -step))
            return right - left

        best = _root(slope, omega, digits)
        return for_result(best), for_result(curve.exact_total(best, digits))


def crossing(curve: Combination, omega: float, threshold: Real, digits: int) -> Mpf:
    if omega in (0, math.inf):
        return for_result(mp.mpf(omega))
    with working_bits(bits_for(digits + 30)):
        level = mp.ln(to_mpf(to_fraction(threshold, "threshold")))
        return for_result(
            _root(lambda at: curve.exact_total(at, digits + 30) - level, omega, digits)
        )


def _root(function: Callable[[Mpf], Mpf], start: float, digits: int) -> Mpf:
    """The secant method, accepted once the function changes sign within the promised digits."""
    before, now = mp.mpf(start) * (1 + mp.mpf(1e-9)), mp.mpf(start)
    value_before, tolerance = function(before), mp.mpf(10) ** -(digits + 2)
    for _ in range(_MAX_STEPS):
        value = function(now)
        if value == value_before:
            break
        before, now = now, now - value * (now - before) / (value - value_before)
        value_before = value
        if abs(now / start - 1) > 0.1:
            break
        if abs(now - before) < tolerance * now:
            if function(now * (1 - tolerance)) * function(now * (1 + tolerance)) <= 0:
                return now
            break
    raise AccuracyError(f"the curve is too flat near omega = {start:.6g} to locate the point")

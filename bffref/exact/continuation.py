"""A method for ₂F₁ near x = 1: Taylor steps of its differential equation from ½ to ¾, ⅞, … and x.

From ½ on, the recurrence of the Taylor terms has positive coefficients. So nothing cancels, and
rounding always down, then always up with a bound on each tail, encloses the value.
"""

import math
from fractions import Fraction
from itertools import pairwise

from bffref.exact import series
from bffref.exact.estimate import GUARD_BITS, Estimate, log_of_sum
from bffref.formulas.closed_forms import Hypergeometric
from bffref.support.precision import Mpf, mp, size_in_bits, to_mpf, working_bits

_HALF = Fraction(1, 2)


def log_even(even: Hypergeometric, bits: int, max_terms: int) -> Estimate | None:
    """The result is None unless `max_terms` terms give all the bits."""
    a, b, c, x = even.a, even.b, even.c, even.x
    if b is None or x <= _HALF or min(a, b) < c:
        return None
    count, steps = terms_of_a_step(a, b, bits), size_in_bits(1 / (1 - x))
    if count * steps > max_terms:
        return None
    halfway = (1 - _HALF**k for k in range(1, steps + 1))
    points = [*(point for point in halfway if point < x), x]
    with working_bits(bits + GUARD_BITS):
        value = 1 + series.sum_after_one(Hypergeometric(a, b, c, _HALF))
        slope = 1 + series.sum_after_one(Hypergeometric(a + 1, b + 1, c + 1, _HALF))
        slope *= to_mpf(a * b / c)
        low = high = value, slope
        for here, there in pairwise(points):
            low = _step(even, here, there - here, *low, count, up=0)
            high = _step(even, here, there - here, *high, count, up=1)
        # Both also carry the relative error of the start, which no step enlarges.
        return log_of_sum(mp.zero, low[0], abs(high[0] - low[0]), bits)


def terms_of_a_step(a: Fraction, b: Fraction, bits: int) -> int:
    """One step sums this many Taylor terms.

    From term 4(a + b) + 36 on, the larger of two neighbouring terms falls by ⅔ in every two terms.
    """
    return math.ceil(4 * (a + b)) + 36 + 3 * bits // 2


def _step(
    even: Hypergeometric, at: Fraction, h: Fraction, value: Mpf, slope: Mpf, count: int, up: int
) -> tuple[Mpf, Mpf]:
    """Bound the value and the slope at `at` + h, from those at `at`.

    `up` is the number of units that is added to each result that was rounded down. So 0 gives lower
    bounds, and 1 gives upper bounds, to which a bound on the tail is added too.
    """
    below, near_0, near_1, far_0, far_1, far_2 = _in_integers(recurrence(even, at, h))
    unit = mp.ldexp(value, -mp.prec)
    term, following = int(value / unit) + up, int(slope * to_mpf(h) / unit) + up
    total = weighted = 0
    for n in range(count):
        total, weighted = total + term, weighted + n * term
        above = (near_0 + n * near_1) * (n + 1) * following + (
            far_0 + n * (far_1 + n * far_2)
        ) * term
        term, following = following, above // (below * (n + 1) * (n + 2)) + up
    tail = 6 * up * (term + following)
    return (total + tail) * unit, (weighted + (count + 5) * tail) * unit / to_mpf(h)


def recurrence(even: Hypergeometric, at: Fraction, h: Fraction) -> tuple[Fraction, ...]:
    """The Taylor terms obey (n+1)(n+2)·uₙ₊₂ = (p₀ + p₁n)(n+1)·uₙ₊₁ + (q₀ + q₁n + q₂n²)·uₙ.

    The result is p₀, p₁, q₀, q₁ and q₂, for a step of h from the point `at`.
    """
    assert even.b is not None
    a, b, c, scale = even.a, even.b, even.c, h / (at * (1 - at))
    near = ((a + b + 1) * at - c) * scale, (2 * at - 1) * scale
    return *near, a * b * h * scale, (a + b) * h * scale, h * scale


def _in_integers(values: tuple[Fraction, ...]) -> list[int]:
    """The result is a common denominator, and then each value's numerator over it."""
    below = math.lcm(*(value.denominator for value in values))
    return [below, *(int(value * below) for value in values)]

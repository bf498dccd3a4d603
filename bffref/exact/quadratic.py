"""A method for a one-sided t that points the other way: a series whose terms are all positive.

For a and b as in `integrals.Mode`, a quadratic transformation (DLMF §15.8(iii)) gives

    bracket = 2·B(2a, 2b)/B(a, b) · ₂F₁(2b, 2a; a+b+½; (1 − |y|)/2).

Its argument is below ½, however near 1 that of the closed form is.
"""

import math
from fractions import Fraction

from bffref.exact import series
from bffref.exact.estimate import GUARD_BITS, Estimate, log_gamma, log_of_sum
from bffref.formulas.closed_forms import Hypergeometric, OddTerm
from bffref.support.precision import Mpf, mp, size_in_bits, working_bits


def log_opposite(odd: OddTerm, bits: int, max_terms: int) -> Estimate | None:
    """The result is the log of the bracket at −|y|, or None for z or if `max_terms` are too few."""
    if odd.series.b is None:
        return None
    a, b = sorted(odd.gamma_arguments)
    with working_bits(bits + GUARD_BITS + size_in_bits(b)):
        positive = series_of(a, b, odd.series.x)
        if not series.converges_within(positive, max_terms, bits):
            return None
        total = 1 + series.sum_after_one(positive)
        return log_of_sum(log_factor(a, b), total, mp.ldexp(total, -bits - 1), bits)


def series_of(a: Fraction, b: Fraction, square: Fraction) -> Hypergeometric:
    gap = (1 - square) / (1 + _sqrt(square))  # 1 − |y|, in which the root's rounding stays small
    return Hypergeometric(2 * b, 2 * a, (2 * (a + b) + 1) / 2, gap / 2)


def log_factor(a: Fraction, b: Fraction) -> Mpf:
    doubled = [log_gamma(2 * s) - log_gamma(s) for s in (a, b, a + b)]
    return mp.ln(2) + doubled[0] + doubled[1] - doubled[2]


def _sqrt(square: Fraction) -> Fraction:
    """The root has as many binary places as the working precision has bits."""
    return Fraction(math.isqrt(math.floor(square * 4**mp.prec)), 2**mp.prec)

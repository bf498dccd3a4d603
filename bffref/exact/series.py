"""The method that sums a closed form as it is written, in integers, with a bound on the tail."""

import math
from fractions import Fraction
from types import SimpleNamespace

from bffref.errors import AccuracyError
from bffref.exact.estimate import GUARD_BITS, Estimate, log1p, log2
from bffref.formulas.closed_forms import ClosedForm, Hypergeometric, OddTerm
from bffref.support.precision import Mpf, mp, size_in_bits, to_mpf, working_bits

MAX_TERMS = 2**20
_OF_FRACTIONS = SimpleNamespace(
    sqrt=lambda value: mp.sqrt(to_mpf(value)), gamma=lambda value: mp.gamma(to_mpf(value))
)


def log2_ratio_bound(series: Hypergeometric, j: int) -> float:
    """From term j on, log₂ of each term over the one before it is at most this.

    The bound holds because each factor (p + j)/(q + j) of that ratio moves steadily towards 1.
    """
    first = max(0.0, log2(series.a + j) - log2(series.c + j))
    if series.b is None:
        return log2(series.x) + first - math.log2(j + 1)
    return log2(series.x) + first + max(0.0, log2(series.b + j) - math.log2(j + 1))


def converges_within(series: Hypergeometric, terms: int, bits: int) -> bool:
    """Say whether the second half of `terms` terms alone falls by the working precision."""
    return series.x == 0 or terms // 2 * log2_ratio_bound(series, terms // 2) < -bits - GUARD_BITS


def sum_after_one(series: Hypergeometric) -> Mpf:
    """Sum the series without its leading 1, so that a tiny argument keeps its relative accuracy.

    All the terms are positive. They are held in fixed point, relative at first to the first term,
    and once they have grown, to the sum so far.
    """
    if series.x == 0:
        return mp.zero
    bits = mp.prec
    a, c, x = (_shortened(value, 2 * bits) for value in (series.a, series.c, series.x))
    upper_a, step_a = a.numerator + a.denominator, a.denominator
    lower_c, step_c = c.numerator + c.denominator, c.denominator
    upper_b, step_b = x.numerator * step_c, 0
    lower = x.denominator * step_a
    if series.b is not None:
        b = _shortened(series.b, 2 * bits)
        upper_b, step_b = upper_b * (b.numerator + b.denominator), upper_b * b.denominator
        lower *= b.denominator

    term = total = 1 << bits
    too_long, exponent = 1 << 2 * bits, -bits
    for j in range(2, MAX_TERMS):
        term = term * (upper_a * upper_b) // (lower_c * j * lower)
        if not term:
            break
        total += term
        upper_a, upper_b, lower_c = upper_a + step_a, upper_b + step_b, lower_c + step_c
        if total > too_long:
            excess = total.bit_length() - bits - 1
            term, total, exponent = term >> excess, total >> excess, exponent + excess
    # The tail is below a geometric series: under 2²⁰ times the last term, which has vanished.
    if term or log2_ratio_bound(series, j) > -2 / MAX_TERMS:
        raise AccuracyError(f"the series has not converged after {j:,} terms")
    first = series.a * (1 if series.b is None else series.b) * series.x / series.c
    return to_mpf(Fraction(first)) * mp.ldexp(total, exponent)


def log_even(series: Hypergeometric, bits: int) -> Estimate:
    with working_bits(bits + GUARD_BITS):
        value = log1p(sum_after_one(series))
        return Estimate(value, mp.ldexp(value, -bits))


def log_one_sided(form: ClosedForm, bits: int) -> Estimate:
    """The result is log(even + odd). If the odd term is negative, the error shows what cancels."""
    assert form.odd is not None
    with working_bits(bits + GUARD_BITS):
        even = sum_after_one(form.even)
        odd = _weight(form.odd) * (1 + sum_after_one(form.odd.series))
        error = mp.ldexp(even + abs(odd), -bits)
        bracket = 1 + (even + odd)
        if bracket <= 4 * error:
            return Estimate(mp.zero, mp.inf)
        value = log1p(even + odd)
        return Estimate(value, 2 * error / bracket + mp.ldexp(abs(value), -bits))


def _weight(odd: OddTerm) -> Mpf:
    # Γ(s) magnifies an error in s by s·log s.
    with working_bits(mp.prec + size_in_bits(max(odd.gamma_arguments))):
        return odd.weight(_OF_FRACTIONS)


def _shortened(value: Fraction, bits: int) -> Fraction:
    """Cut `value` to at least `bits` bits, so that a long input does not slow each term."""
    if value.denominator.bit_length() <= bits:
        return value
    shift = max(0, bits + value.denominator.bit_length() - value.numerator.bit_length())
    return Fraction((value.numerator << shift) // value.denominator, 1 << shift)

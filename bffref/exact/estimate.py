"""The value with an error bound that every method returns, and the logarithms that they share."""

import math
from fractions import Fraction
from typing import NamedTuple

from mpmath import libmp

from bffref.support.precision import Mpf, mp, to_mpf

# Methods work this far above the accuracy asked of them. Their rounding errors, at most the
# cube of 2²⁰ terms or nodes in units of the last place, then stay below it.
GUARD_BITS = 64


class Estimate(NamedTuple):
    """An estimate is a value with a bound on its absolute error."""

    value: Mpf
    error: Mpf


def log1p(x: Mpf) -> Mpf:
    """This is `mp.log1p` without its doubled precision, which costs more than a short series."""
    if mp.mag(x) < -mp.prec:
        return x
    whole = libmp.mpf_add(libmp.fone, mp.convert(x)._mpf_, 2 * mp.prec + 10)
    return mp.make_mpf(libmp.mpf_log(whole, mp.prec, "n"))


def log2(value: Fraction) -> float:
    """The fraction may be far beyond the range of floats, so its two parts are taken separately."""
    return math.log2(value.numerator) - math.log2(value.denominator)


def log_gamma(value: Fraction) -> Mpf:
    return mp.loggamma(to_mpf(value))


def log_of_sum(log_factor: Mpf, total: Mpf, error: Mpf, bits: int) -> Estimate | None:
    """The result is log(factor·total), where `error` bounds the error of `total`.

    It is None if that error leaves the total fewer than `bits` right bits.
    """
    if error >= mp.ldexp(total, -bits):
        return None
    value = log_factor + mp.ln(total)
    return Estimate(value, mp.ldexp(2 + mp.ldexp(abs(value), -GUARD_BITS // 2), -bits))

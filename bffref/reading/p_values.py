"""A statistic's p-value, and the statistic that has a given p-value, to any number of digits.

All four tests are upper tails of s = χ² or kF, since z² is χ²(1) and t² is F(1, ν). log s has a
log-concave density, so the log of the tail is concave in log s, and Newton's method converges.
"""

from fractions import Fraction
from functools import lru_cache

from mpmath.libmp import NoConvergence

from bffref.errors import AccuracyError
from bffref.formulas.notation import SIDED_TESTS
from bffref.support.precision import Mpf, bits_for, mp, size_in_bits, to_mpf, working_bits
from bffref.support.rationals import mpf_as_fraction, to_decimal, to_text

_MOST_STEPS = 300
_MOST_TERMS = 10**6
_FAR_TAIL_BITS = 200


@lru_cache(maxsize=1024)
def statistic(
    test: str, p: Fraction, df: Fraction | None, df2: Fraction | None, digits: int
) -> Fraction:
    """For 0 < p ≤ 1, which for z and t is two-sided.

    >>> float(statistic("z", Fraction("0.05"), None, None, 7))
    1.959964
    """
    if p == 1:
        return Fraction(0)
    k, m, guard = _as_f(test, df, df2)
    guard += size_in_bits(1 / (1 - p))
    try:
        s = None
        for bits in (20, bits_for(digits) + 10):  # the first steps need few digits
            with working_bits(bits + guard):
                s = _solve(to_mpf(p), to_mpf(k), to_mpf(m) if m else None, s, bits)
                stat = mp.sqrt(s) if test in SIDED_TESTS else s / to_mpf(k if m else 1)
        if abs(mp.mag(stat)) > 33_000:
            raise NoConvergence
    except (NoConvergence, ValueError):
        message = f"the statistic for p = {to_text(p)} is out of reach at these df: give stat"
        raise AccuracyError(message) from None
    return Fraction(to_decimal(mpf_as_fraction(stat), digits))


def upper_tail(test: str, stat: Fraction, df: Fraction | None, df2: Fraction | None) -> Mpf:
    """To about 12 digits, however small. It is two-sided for z and t.

    >>> round(float(upper_tail("t", Fraction(-2), Fraction(28), None)), 6)
    0.055285
    """
    k, m, guard = _as_f(test, df, df2)
    s = stat * stat if test in SIDED_TESTS else stat * (k if m else 1)
    if not s:
        return mp.one
    try:
        with working_bits(guard + size_in_bits(s)):
            return _tail(to_mpf(s), to_mpf(k), to_mpf(m) if m else None)[0]
    except (NoConvergence, ValueError):
        raise AccuracyError("the p-value is out of reach at these df") from None


def _as_f(
    test: str, df: Fraction | None, df2: Fraction | None
) -> tuple[Fraction, Fraction | None, int]:
    """k and m, which is None for z and χ², and the bits to spare at that size."""
    k, m = (Fraction(1), df) if test in SIDED_TESTS else (df or Fraction(1), df2)
    return k, m, 40 + size_in_bits(k + 1 / k + (m + 1 / m if m else 0))


def _solve(p: Mpf, k: Mpf, m: Mpf | None, s: Mpf | None, bits: int) -> Mpf:
    log_p = mp.log(p)
    if s is None:
        s = k + 2 * mp.sqrt(-k * log_p) - 2 * log_p  # a little above the root, for χ²
    for _ in range(_MOST_STEPS):
        tail, slope = _tail(s, k, m)
        step = (mp.log(tail) - log_p) * tail / slope
        s *= mp.exp(step)
        if abs(step) < mp.ldexp(1, -bits):
            return s
    raise NoConvergence


def _tail(s: Mpf, k: Mpf, m: Mpf | None) -> tuple[Mpf, Mpf]:
    return _chi2_tail(s, k) if m is None else _f_tail(s, k, m)


def _chi2_tail(s: Mpf, k: Mpf) -> tuple[Mpf, Mpf]:
    """P(χ² > s), and the density of log s."""
    density = mp.exp(k / 2 * mp.log(s / 2) - s / 2 - mp.loggamma(k / 2))
    tail = mp.erfc(mp.sqrt(s / 2)) if k == 1 else mp.gammainc(k / 2, s / 2, regularized=True)
    return tail, density


def _f_tail(s: Mpf, k: Mpf, m: Mpf) -> tuple[Mpf, Mpf]:
    """P(kF > s) = Iₓ(m/2, k/2) by DLMF 8.17.8, and the density of log s."""
    a, b = m / 2, k / 2

    def density() -> Mpf:
        log_beta = mp.loggamma(a) + mp.loggamma(b) - mp.loggamma(a + b)
        return mp.exp(-a * mp.log1p(s / m) - b * mp.log1p(m / s) - log_beta)

    def beta_tail(shape: Mpf, x: Mpf) -> Mpf:
        return density() / shape * mp.hyp2f1(a + b, 1, shape + 1, x, maxterms=_MOST_TERMS)

    slope = density()
    if m <= 3 * s:
        return beta_tail(a, m / (m + s)), slope
    # Near x = 1 that series is slow. The other tail's is quick, and cancels this many bits.
    lost = max(0, -mp.mag(slope)) + max(0, mp.mag(s))
    if lost > _FAR_TAIL_BITS and s > 2 * k + 4:
        return slope / a / _beta_fraction(a, b, m / (m + s)), slope
    if lost > 20_000:
        raise NoConvergence
    with working_bits(mp.prec + lost):
        return 1 - beta_tail(b, s / (m + s)), slope


def _beta_fraction(a: Mpf, b: Mpf, x: Mpf) -> Mpf:
    """1 + d₁/(1 + d₂/(1 + …)) of DLMF 8.17.22, by Lentz's method. It is quick far into the tail."""
    with working_bits(mp.prec + 20):
        value, above, below = mp.one, mp.one, mp.zero
        for j in range(_MOST_TERMS):
            odd = -(a + j) * (a + b + j) * x / ((a + 2 * j) * (a + 2 * j + 1))
            even = (j + 1) * (b - j - 1) * x / ((a + 2 * j + 1) * (a + 2 * j + 2))
            before = value
            for d in (odd, even):
                above, below = 1 + d / above, 1 / (1 + d * below)
                value *= above * below
            if abs(value - before) <= mp.ldexp(abs(value), 15 - mp.prec):
                return value
    raise NoConvergence

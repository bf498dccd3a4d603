"""The even series for whole r, where it is elementary (DLMF 13.2.39 and 15.8.1):

    ₁F₁(c+r; c; x)    = eˣ · ₁F₁(−r; c; −x),
    ₂F₁(c+r, b; c; x) = (1 − x)^(−b) · ₂F₁(−r, b; c; −x/(1 − x)).

Each polynomial on the right has r + 1 terms, all positive.
"""

from collections.abc import Callable
from fractions import Fraction

from bffref.exact.estimate import GUARD_BITS, Estimate, log1p
from bffref.formulas.closed_forms import Hypergeometric
from bffref.formulas.notation import Number
from bffref.support.precision import mp, to_mpf, working_bits

# Past these, whole powers of fractions are too long to compare.
_MAX_EXACT_DEGREE = 200
_MAX_EXACT_BITS = 2_000_000


def log_even(series: Hypergeometric, bits: int) -> Estimate:
    with working_bits(bits + GUARD_BITS):
        if series.b is None:
            growth = to_mpf(series.x)
        else:
            growth = to_mpf(series.b) * log1p(to_mpf(series.x / (1 - series.x)))
        value = growth + log1p(sum_after_one(series, int(series.a - series.c), to_mpf))
        return Estimate(value, mp.ldexp(value, -bits))


def sum_after_one(series: Hypergeometric, r: int, convert: Callable[[Fraction], Number]) -> Number:
    """Sum the polynomial without its leading 1, by Horner's rule, in `convert`'s number system."""
    odds = 0 * series.x if series.b is None else series.x / (1 - series.x)
    signal = convert(series.x if series.b is None else series.b * odds)
    odds, c, total = convert(odds), convert(series.c), convert(Fraction(0))
    for j in reversed(range(r)):
        total = (1 + total) * (signal + j * odds) * (r - j) / ((c + j) * (j + 1))
    return total


def equals_power(series: Hypergeometric, base: Fraction, power: Fraction) -> bool:
    """Say whether a ₂F₁ is shown to be exactly base^power, which no working precision can show.

    The series must be a polynomial times a power of 1 − x. Both sides are then raised to a whole
    power that clears their roots, and are compared as fractions.
    """
    if series.b is None:
        return False
    for a, b in ((series.a, series.b), (series.b, series.a)):
        degree = a - series.c
        if degree.denominator != 1 or degree > _MAX_EXACT_DEGREE:
            continue
        root = b.denominator * power.denominator
        length = sum(n.bit_length() for n in (*base.as_integer_ratio(), series.x.denominator))
        if root * (a + b) * (length + b.numerator.bit_length()) > _MAX_EXACT_BITS:
            continue
        ordered = Hypergeometric(a, b, series.c, series.x)
        polynomial = 1 + sum_after_one(ordered, int(degree), Fraction)
        return bool(polynomial**root == base ** int(power * root) * (1 - series.x) ** int(b * root))
    return False

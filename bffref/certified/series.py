"""A hypergeometric series by its definition. Arb sums it, and bounds the tail."""

from fractions import Fraction

from bffref.certified.balls import acb, accurate_to, arb, ball
from bffref.certified.tails import ratio_bound, terms_needed
from bffref.formulas.closed_forms import Hypergeometric
from bffref.formulas.notation import Number

MAX_TERMS = 1_000_000


def length(series: Hypergeometric, bits: int, most: int = MAX_TERMS) -> int | None:
    """The series needs about this many terms. The result is None if it needs more than `most`."""
    with accurate_to(0):
        a, c, x = ball(series.a), ball(series.c), ball(series.x)
        b = None if series.b is None else ball(series.b)
        return terms_needed(lambda j: ratio_bound(a, b, c, x, j), bits, most)


def after_one(series: Hypergeometric, terms: int) -> arb:
    """Sum the series without its leading 1, so that a tiny argument keeps its relative accuracy."""
    first, upper, lower = without_first_term(series)
    return ball(first) * summed(upper, lower, series.x, terms)


def summed(upper: list[Fraction], lower: list[Fraction], x: Fraction, terms: int) -> arb:
    """Enclose pFq from so many terms. Where Arb's bound on the rest fails, the radius is infinite.

    That bound pairs each upper parameter with a lower one, in order, as `ratio_bound` does.
    """
    return acb(ball(x)).hypgeom(list(map(ball, upper)), list(map(ball, lower)), n=terms).real


def without_first_term(series: Hypergeometric) -> tuple[Number, list[Number], list[Number]]:
    """The series is 1 + first · pFq(upper; lower; x)."""
    a, b, c, x = series.a, series.b, series.c, series.x
    if b is None:
        return a * x / c, [a + 1, 1], [c + 1, 2]
    return a * b * x / c, [a + 1, b + 1, 1], [c + 1, 2]


def log_even(series: Hypergeometric, bits: int, most: int = MAX_TERMS) -> arb | None:
    terms = length(series, bits, most)
    if terms is None:
        return None
    with accurate_to(bits):
        return after_one(series, terms).log1p()

"""A method for the even series at a large argument: an expansion in 1/x with a bounded remainder.

With β = b − c (DLMF 13.7.2, and its analogue for ₂F₁),

    ₁F₁ ~ eˣ · Γ(c)/Γ(c+r) · xʳ · ₂F₀(−r, 1−c−r; ; 1/x),
    ₂F₁ ~ (1−x)^(−b) · Γ(c)Γ(β+1)/(Γ(c+r)Γ(β+1−r)) · (x/(1−x))ʳ · ₂F₁(−r, 1−c−r; β+1−r; 1/x).
"""

import math
from fractions import Fraction

from bffref.exact.estimate import GUARD_BITS, Estimate, log1p, log2, log_gamma, log_of_sum
from bffref.exact.partial_sum import Terms, first_terms
from bffref.formulas.closed_forms import Hypergeometric
from bffref.support.precision import Mpf, mp, size_in_bits, to_mpf, working_bits


def log_even(series: Hypergeometric, bits: int, max_terms: int) -> Estimate | None:
    """The result is None unless `max_terms` terms give all the bits."""
    count = _terms_needed(series, bits, max_terms)
    if count is None:
        return None
    with working_bits(bits + GUARD_BITS + size_in_bits(series.a + (series.b or 0))):
        total, rounding, _ = first_terms(terms_of(series), count)
        remainder = mp.exp(log_remainder_bound(series, count))
        return log_of_sum(log_first_term(series), total, rounding + remainder, bits)


def terms_of(series: Hypergeometric) -> Terms:
    a, b, c = series.a, series.b, series.c
    return Terms((c - a, 1 - a), () if b is None else (b + 1 - a,), 1 / series.x)


def log_first_term(series: Hypergeometric) -> Mpf:
    a, b, c, x = series.a, series.b, series.c, series.x
    common = log_gamma(c) - log_gamma(a)
    if b is None:
        return common + to_mpf(x) + to_mpf(a - c) * mp.ln(to_mpf(x))
    odds = to_mpf(x / (1 - x))
    powers = to_mpf(b) * log1p(odds) + to_mpf(a - c) * mp.ln(odds)
    return common + powers + log_gamma(b - c + 1) - log_gamma(b + 1 - a)


def log_remainder_bound(series: Hypergeometric, count: int) -> float:
    """After N ≥ r + 1 terms, and relative to the first, the remainder is below

        Γ(r+1)·Γ(N−r)·L^(−N)·(N·2^(c+r) + L/(c+r))/π,    L = x, or (β − r)·x for ₂F₁.

    Leaving out the π more than covers the rounding of floats.
    """
    a, r, rate = series.a, series.a - series.c, _rate(series)
    last = log2(count * Fraction(2) ** math.ceil(a) + rate / a) - count * log2(rate)
    return math.lgamma(r + 1) + math.lgamma(count - r) + last * math.log(2)


def _rate(series: Hypergeometric) -> Fraction:
    """This is the L of `log_remainder_bound`."""
    rate: Fraction = series.x if series.b is None else (series.b - series.a) * series.x
    return rate


def _terms_needed(series: Hypergeometric, bits: int, max_terms: int) -> int | None:
    """Find about the fewest terms whose remainder is below the precision, or None if none are."""
    r = series.a - series.c
    if r < 0 or series.a > max_terms:
        return None
    # The bound is least at about r + L terms.
    extra, most = 1, min(max_terms - r, _rate(series))
    while extra <= most:
        count: int = math.ceil(r) + extra
        if log_remainder_bound(series, count) < -(bits + 4) * math.log(2):
            return count
        extra += 8 + extra // 2
    return None

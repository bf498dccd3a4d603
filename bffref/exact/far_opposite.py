"""A method for a one-sided test whose statistic points far the other way: an expansion in 1/y².

For a and b as in `integrals.Mode`, and w = |y|,

    z:  bracket ~ 2Γ(2a)/Γ(a) · (2w)^(−2a) · ₂F₀(a, a+½; ; −1/w²),
    t:  bracket ~ 2Γ(2a)/Γ(a) · (2w)^(−2a) · Γ(b−a)/Γ(b) · ₂F₁(a, a+½; 1+a−b; 1/w²).

The remainder is smaller than the first term left out, which for t must come before the (b−a)th.
"""

import math
from fractions import Fraction

from bffref.exact.estimate import GUARD_BITS, Estimate, log_gamma, log_of_sum
from bffref.exact.partial_sum import Terms, first_terms, integer_ratios
from bffref.formulas.closed_forms import OddTerm
from bffref.support.precision import Mpf, mp, size_in_bits, to_mpf, working_bits


def log_opposite(odd: OddTerm, bits: int, max_terms: int) -> Estimate | None:
    """The result is the log of the bracket at −|y|, or None if `max_terms` terms are too few."""
    a, b = shapes(odd)
    most = max_terms if b is None else min(max_terms, math.ceil(b - a) - 1)
    terms = terms_of(a, b, odd.series.x)
    plan = _terms_needed(terms, bits, most)
    if plan is None:
        return None
    count, cancelled = plan
    with working_bits(bits + GUARD_BITS + cancelled + size_in_bits(b or a)):
        total, rounding, left_out = first_terms(terms, count)
        return log_of_sum(log_first_term(a, b, odd.series.x), total, rounding + left_out, bits)


def shapes(odd: OddTerm) -> tuple[Fraction, Fraction | None]:
    """The result is the a and b of the expansion. A z test has no b."""
    a, *others = sorted(odd.gamma_arguments)
    return a, others[0] if others else None


def terms_of(a: Fraction, b: Fraction | None, square: Fraction) -> Terms:
    upper = a, (2 * a + 1) / 2
    return Terms(upper, (), -1 / square) if b is None else Terms(upper, (1 + a - b,), 1 / square)


def log_first_term(a: Fraction, b: Fraction | None, square: Fraction) -> Mpf:
    value = mp.ln(2) + log_gamma(2 * a) - log_gamma(a) - to_mpf(a) * mp.ln(to_mpf(4 * square))
    return value if b is None else value + log_gamma(b - a) - log_gamma(b)


def _terms_needed(terms: Terms, bits: int, most: int) -> tuple[int, int] | None:
    """The result is the number of terms and the bits that cancel, or None if `most` are too few.

    Terms that first rise to P sum to about 1/P.
    """
    log2_term = peak = 0.0
    previous = math.inf
    for count, (above, below) in zip(range(1, most + 1), integer_ratios(terms), strict=False):
        change = math.log2(abs(above)) - math.log2(abs(below))
        log2_term += change
        peak = max(peak, log2_term)
        if change > max(0, previous) or peak > 4 * bits:  # they diverge, or too much cancels
            break
        if log2_term < -bits - 16 - 2 * peak:
            return count, math.ceil(3 * peak)
        previous = change
    return None

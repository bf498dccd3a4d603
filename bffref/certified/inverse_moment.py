"""log BF₁₀ under the inverse-moment prior: the likelihood's power series, term by term.

Let v be λ²/2 for z and t, and λ/2 for χ² and F. It is inverse-gamma with shape α = `shape`/2 and
scale θ = τ/2. The likelihood ratio is e⁻ᵛ times a series in v, and for one side another in √v. So
BF₁₀ is the same series in the moments m(s) = E[vˢe⁻ᵛ], which are Bessel functions and obey

    m(s + 1) = (s − α)·m(s) + θ·m(s − 1).

The ratio m(s + 1)/m(s) grows by at most 1 from each s to the next, which bounds the tail.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

from bffref.cases.case import Case
from bffref.certified.balls import (
    GUARD_BITS,
    HALF,
    accurate_to,
    arb,
    ball,
    bits_lost_near_whole,
    rising,
    rough,
    rough_log2,
)
from bffref.certified.tails import ratio_bound, terms_needed
from bffref.errors import AccuracyError
from bffref.formulas.notation import Number

MAX_TERMS = 600_000  # of one series, where nothing cancels; a second or two
_MAX_SHAPE = 100_000
_MAX_BITS = 40_000
_CHECK_EVERY = 16
_TOO_LONG = (
    "its series would take too long, as it does for a huge statistic or τ, a large statistic on "
    "few degrees of freedom, or one that points far away from the alternative"
)


class Series(NamedTuple):
    """This stands for Σ (b)ⱼ·xʲ/((c)ⱼ·j!) · m(start + j), without the (b)ⱼ if b is None."""

    b: Number | None
    c: Number
    x: Number
    start: Number


def even_series(test: str, stat: Number, df: Number, df2: Number) -> Series:
    if test == "z":
        return Series(None, HALF, stat * stat / 2, 0)
    if test == "t":
        return Series((df + 1) / 2, HALF, stat * stat / (df + stat * stat), 0)
    if test == "chi2":
        return Series(None, df / 2, stat / 2, 0)
    return Series((df + df2) / 2, df / 2, df * stat / (df2 + df * stat), 0)


def odd_series(even: Series) -> Series:
    """A one-sided test adds this, times `odd_weight` and the sign of the statistic."""
    return Series(None if even.b is None else even.b + HALF, 3 * HALF, even.x, HALF)


def odd_weight(even: Series) -> arb:
    return 2 * ball(even.x).sqrt() * (1 if even.b is None else rising(even.b, HALF))


def enclose(case: Case, bits: int) -> arb:
    if case.prior.shape > _MAX_SHAPE:
        raise _refusal(f"its shape is over {_MAX_SHAPE:,}")
    alpha, theta = Fraction(case.prior.shape) / 2, case.tau2 / 2
    even = even_series(case.test, case.stat, case.df, case.df2)
    toward = case.stat * {"two-sided": 0, "greater": 1, "less": -1}[case.alternative]
    if toward < 0:
        return _difference(even, alpha, theta, bits).log()
    total = summed(even, alpha, theta, bits)
    if toward == 0:
        return total.log()
    # The Bayes factors for the two sides add to twice the even series, and the other is below 1.
    if total > arb(2) ** bits:
        return (2 * total - arb(0, 1)).log()
    return (total + odd_weight(even) * summed(odd_series(even), alpha, theta, bits)).log()


def _difference(even: Series, alpha: Fraction, theta: Fraction, bits: int) -> arb:
    """A statistic that points away gives even less odd, with enough precision for what cancels."""
    with accurate_to(8):
        at_zero, at_half = (moments(start, alpha, theta, 8)[0] for start in (Fraction(0), HALF))
        rise = rough_log2(summed(even, alpha, theta, 8, MAX_TERMS // 8) / at_zero)
        # By Jensen's inequality, the difference is at least m(0)·exp(−weight·m(½)/m(0)).
        fall = rough(odd_weight(even) * at_half / at_zero) / math.log(2)
    if not rise + fall < _MAX_BITS:
        raise _refusal(_TOO_LONG)
    cancelled = math.ceil(rise + fall)
    # There are two series, and longer numbers take longer to multiply.
    most = int(MAX_TERMS / 2 / (1 + cancelled / (bits + 1000)) ** 1.6)
    with accurate_to(bits + cancelled):
        odd = summed(odd_series(even), alpha, theta, bits + cancelled, most)
        return summed(even, alpha, theta, bits + cancelled, most) - odd_weight(even) * odd


def summed(
    series: Series, alpha: Fraction, theta: Fraction, bits: int, most: int = MAX_TERMS
) -> arb:
    b = None if series.b is None else ball(series.b)
    c, x = ball(series.c), ball(series.x)

    def bound(ratio: arb, j: int) -> arb:
        """m(s + 1)/m(s) takes the place of a + j in a hypergeometric series."""
        return ratio_bound(ratio - j, b, c, x, j)

    def expected_bound(j: int) -> arb:
        order = ball(series.start + j + HALF - alpha)
        return bound((order + (order * order + 4 * ball(theta)).sqrt()) / 2, j)

    if x == 0:
        return moments(series.start, alpha, theta, bits)[0]
    if terms_needed(expected_bound, bits, most) is not None:
        term, ratios = moments(series.start, alpha, theta, bits)
        total, negligible = arb(0), arb(2) ** -bits
        for j, ratio in zip(range(2 * most), ratios, strict=False):
            if j % _CHECK_EVERY == 0 and term < negligible * total and bound(ratio, j) < 1:
                tail = term / (1 - bound(ratio, j))
                if tail < negligible * total:
                    return total + tail.union(arb(0))
            total += term
            term *= (x if b is None else x * (b + j)) * ratio / ((c + j) * (j + 1))
    raise _refusal(_TOO_LONG)


def moments(
    start: Fraction, alpha: Fraction, theta: Fraction, bits: int
) -> tuple[arb, Iterator[arb]]:
    """The result is m(start), and m(s + 1)/m(s) for s = start, start + 1, …

    The recurrence runs both ways from where s − α changes sign, so that nothing is subtracted.
    """
    below = max(0, math.ceil(alpha - start) - 1)
    middle, scale = start + below - alpha, ball(theta)
    here, above = (bessel(order, theta, bits) for order in (middle, middle + 1))
    ratios = [above / here]
    for j in range(below):
        ratios.append(scale / (ratios[-1] - ball(middle - j)))
    first = scale ** ball(alpha) * ball(alpha).rgamma() * here / math.prod(ratios[1:])

    def rising_from(ratio: arb, order: arb) -> Iterator[arb]:
        while True:
            order += 1
            ratio = order + scale / ratio
            yield ratio

    return first, chain(reversed(ratios), rising_from(ratios[0], ball(middle)))


def bessel(order: Fraction, theta: Fraction, bits: int) -> arb:
    """Enclose ∫ v^(order − 1)·exp(−v − θ/v) dv, which is 2θ^(order/2)·K(2√θ) by DLMF 10.32.10."""
    # Until its expansion at infinity serves, Arb's K is a difference that loses e^(4√θ), and more
    # near a whole order. Unless that is paid for beforehand, Arb integrates, which takes minutes.
    bits += bits_lost_near_whole(order)
    if theta < ((bits + GUARD_BITS) / 4) ** 2:
        bits += 9 * math.isqrt(math.ceil(theta))
    if bits > _MAX_BITS:
        raise _refusal(f"its Bessel functions would need over {_MAX_BITS:,} bits")
    with accurate_to(bits):
        root = ball(theta).sqrt()
        return 2 * root ** ball(order) * (2 * root).bessel_k(ball(order))


def _refusal(cause: str) -> AccuracyError:
    return AccuracyError(f"this inverse-moment Bayes factor cannot be certified: {cause}")

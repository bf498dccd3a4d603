"""The even series as a moment of order r, from the whole moments next to it.

Write H(r) for ₁F₁(c + r; c; x) or ₂F₁(c + r, b; c; x). Let J have weights in proportion to the
terms of H(0), and let X given J be Gamma(c + J). Then E[Xʳ] = (c)ᵣ·H(r)/H(0).

Whole moments follow from a recurrence. For r = n + ρ, put X = μ(1 + u) and expand (1 + u)^ρ. After
an even number N of terms the remainder is at most uᴺ in magnitude, whose mean is known. That is
small when X is concentrated, as it is for a large statistic unless the degrees of freedom are few.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import accumulate, count, islice

from bffref.certified.balls import accurate_to, arb, arb_poly, ball, rising, rough
from bffref.formulas.closed_forms import Hypergeometric
from bffref.formulas.notation import Number

MAX_ORDER = 200_000


def log_even(series: Hypergeometric, bits: int) -> arb | None:
    r = series.a - series.c
    if r > MAX_ORDER:
        return None
    whole, fraction = divmod(r, 1)
    moment = _fractional_moment(series, whole, fraction, bits) if fraction else None
    with accurate_to(bits):
        if not fraction:
            [moment] = islice(whole_moments(series, ball), whole, whole + 1)
        if moment is None:
            return None
        return log_at_order_zero(series) + (moment / rising(series.c, r)).log()


def log_at_order_zero(series: Hypergeometric) -> arb:
    """H(0) is eˣ or (1 − x)^−b."""
    if series.b is None:
        return ball(series.x)
    return ball(series.b) * ball(series.x / (1 - series.x)).log1p()


def whole_moments(
    series: Hypergeometric, convert: Callable[[Fraction], Number]
) -> Iterator[Number]:
    """Yield E[Xⁿ] for n = 0, 1, 2, …, in `convert`'s number system."""
    c, gain, growth = map(convert, constants(series))
    moment, excess = convert(Fraction(1)), convert(Fraction(0))
    for n in count():
        yield moment
        moment, excess = next_moment(moment, excess, n, c, gain, growth)


def constants(series: Hypergeometric) -> tuple[Number, Number, Number]:
    """The result is the c, gain and growth that `next_moment` takes."""
    b, c, x = series.b, series.c, series.x
    return (c, x, 1) if b is None else (c, (b - c) * x / (1 - x), 1 / (1 - x))


def next_moment(
    moment: Number, excess: Number, n: Number, c: Number, gain: Number, growth: Number
) -> tuple[Number, Number]:
    """The recurrence in r is arranged so that nothing is subtracted, and radii stay small."""
    excess = n * excess + gain * moment
    return (c + n) * growth * moment + excess, excess


def _fractional_moment(series: Hypergeometric, n: int, rho: Fraction, bits: int) -> arb | None:
    """Find E[Xⁿ⁺ᵖ], doubling the terms until it is tight. It is None if they stop helping."""
    terms = 16
    while True:
        with accurate_to(bits + 2 * terms):  # central moments cancel
            moments = list(islice(whole_moments(series, ball), n, n + terms + 1))
            value = expanded(moments, ball(rho))
            if value.rel_accuracy_bits() >= bits:
                return value
            variance = rough(moments[2] * moments[0] / moments[1] ** 2 - 1)
        # For a gamma law of shape k = 1/variance, the least remainder is about 2^(−0.4k).
        if variance * bits > 0.4 or terms > 2 * bits:
            return None
        terms *= 2


def expanded(moments: list[arb], rho: arb) -> arb:
    """Enclose E[Y·Xᵖ] for 0 < ρ < 1 and X, Y ≥ 0, from E[Y·Xʲ] for j = 0 to an even N ≥ 2."""
    terms = len(moments) - 1
    if terms < 2 or terms % 2:
        raise ValueError("the remainder is bounded only after an even number of terms")
    mean = (moments[1] / moments[0]).mid()
    # The generating function of E[Y·uʲ]/j! is that of E[Y·(X/μ)ʲ]/j!, times e⁻ᵗ. With t scaled by
    # N their coefficients are of like magnitude, which suits Arb's product of polynomials.
    scaled = _exponential(terms / mean, terms)
    raw = arb_poly([moment * weight for moment, weight in zip(moments, scaled, strict=True)])
    central = raw * arb_poly(_exponential(arb(-terms), terms))

    total, falling = arb(0), arb(1)
    for j in range(terms):
        total += falling * central[j]
        falling *= (rho - j) / terms
    last = central[terms] * arb.fac_ui(terms) / arb(terms) ** terms
    return mean**rho * (total + arb(0, 1) * last)


def _exponential(rate: arb, degree: int) -> list[arb]:
    """The result is the Taylor coefficients of exp(rate·t)."""
    return list(accumulate(range(1, degree + 1), lambda c, j: c * rate / j, initial=arb(1)))

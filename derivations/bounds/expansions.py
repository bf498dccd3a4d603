"""Divergent expansions in `exact`.

Their terms are derived in `asymptotic-terms-…` and `far-opposite-…`. These are their remainders.
"""

from types import SimpleNamespace

from sympy import Integral, Symbol, exp, gamma, log, loggamma, oo, rf, symbols

from bffref.exact import asymptotic, far_opposite
from derivations.evaluators import even_series
from derivations.evaluators.even_series import KINDS, c
from derivations.model.symbols import i, r
from derivations.prover.claims import Script
from derivations.prover.excerpts import Excerpt, below_one, log2
from derivations.prover.proof import Proof
from derivations.prover.symbolic import on_symbols, returning

SCRIPT = Script(__doc__)

w, room = symbols("w g", positive=True)
v, beyond = symbols("v e", nonnegative=True)
rounding, left_out = symbols("R T", positive=True)


def _math(excess: Symbol) -> SimpleNamespace:
    """The module `math`, where `ceil` adds `excess`."""
    return SimpleNamespace(lgamma=loggamma, log=log, ceil=lambda x: x + excess)


@SCRIPT.for_each(
    KINDS,
    "asymptotic-rate-{}",
    "For {}, the code's L has h(w) ≤ exp(−Lw), and the first term is at least Lʳ.",
)
def rate(proof: Proof, kind: str) -> None:
    series = even_series.exact_form(kind, b=c + r + room)
    code, x = on_symbols(asymptotic, log_gamma=loggamma), series.x
    proof.note(
        "After Kummer's or Euler's transformation, Euler's integral (DLMF 13.4.1, 15.6.1) makes "
        "the series a common factor times ∫₀^∞ w^(−r−1)·(1 − w)^(c+r−1)·h(w) dw/Γ(−r). Here h is "
        "exp(−xw) or (1 − xw)^(b−c), and a power is 0 once its base is negative."
    )
    rate = proof.let(f"With x = {x}, the code has", "L", code._rate(series))
    shared = exp(x) if series.b is None else (1 - x) ** (-series.b - r)
    first = exp(code.log_first_term(series)) / shared * gamma(c + r) / gamma(c)
    first = proof.abbreviate("T_0", first)
    if series.b is None:
        proof.equal("So h is exp(−Lw),", exp(-x * w), exp(-rate * w))
        proof.equal("and the first term, over the common factor, is", first, rate**r)
        return
    at = v / (1 + v) / x
    proof.rises_from_zero(
        "There b = c + r + g, and g > 0 since L is. With 1 − xw = 1/(1 + v), −Lw − log h is",
        -rate * at + (series.b - c) * log(1 + v),
        v,
    )
    density = w**room * exp(-w) / gamma(room + 1)
    proof.equal(
        "Let W be Gamma(g + 1). The first term, over the common factor, is the mean of (xW)ʳ.",
        first,
        Integral((x * w) ** r * density, (w, 0, oo)),
    )
    proof.positive("A power −r is convex,", (w**-r).diff(w, 2).factor(), or_zero=True)
    proof.equal(
        "so by Jensen's inequality that is at least Lʳ, as the mean of 1/(xW) is",
        Integral(density / (x * w), (w, 0, oo)),
        1 / rate,
    )


@SCRIPT.claim("asymptotic-remainder", "The code's `log_remainder_bound` bounds the remainder.")
def remainder(proof: Proof) -> None:
    rate, a = Symbol("L", positive=True), c + r
    up, series = Symbol("u", nonnegative=True), even_series.exact_form("₁F₁")
    plan = Excerpt(asymptotic, "_terms_needed", math=_math(up), _rate=returning(rate))
    first = plan.given(series=series, extra=plan.value("extra", 0))
    proof.positive(
        "Let `ceil` add u. The count N is at least r + 1, by",
        first.value("count") - r - 1,
        or_zero=True,
    )
    short = first.given(max_terms=oo, min=lambda _, limit: limit).slack("most")
    proof.equal(
        "The code goes on only if this is not negative, so L ≥ 1.",
        proof.abbreviate("slack", short),
        rate - 1,
    )
    count = proof.let("Let", "N", r + 1 + beyond)
    proof.note(
        "The first N terms of the binomial series of G = (1 − w)^(a−1), where a = c + r, give the "
        "first N terms of the expansion. The remainder is the integral of what is left of G, "
        "continued analytically to r < N. What is left is at most wᴺ·(N·2ᵃ + G) in magnitude. "
        "For a ≥ 1 the coefficients' magnitudes sum to at most 2ᵃ, which bounds the tail for w ≤ 1 "
        "and the head "
        "for w > 1. For a < 1 they fall from 1, so the tail is at most wᴺ·G and the head N·wᴺ."
    )
    area = gamma(beyond + 1) / rate ** (beyond + 1)
    proof.equal(
        "By `asymptotic-rate-…`, h ≤ exp(−Lw). So N·2ᵃ multiplies at most",
        Integral(w ** (count - r - 1) * exp(-rate * w), (w, 0, oo)),
        area,
    )
    height = w**beyond * exp(-rate * w)
    proof.equal(
        "That integrand is nowhere above L times its integral, since the part beyond w is at least",
        Integral(height * exp(-rate * room), (room, 0, oo)),
        height / rate,
    )
    proof.equal(
        "With 1 − w = exp(−g), G has the integral", Integral(exp(-a * room), (room, 0, oo)), 1 / a
    )
    code = on_symbols(asymptotic, math=_math(up), log2=log2, _rate=returning(rate))
    proof.equal(
        "By the reflection formula, |1/Γ(−r)| ≤ Γ(r + 1)/π. Leave out the π, enlarge 2ᵃ to "
        "2^(a+u), and divide by Lʳ, which is at most the first term. That is the code's bound.",
        exp(code.log_remainder_bound(series, proof.in_full(count))),
        gamma(r + 1) * (count * 2 ** (a + up) * area + rate * area / a) / rate**r,
    )
    whole = on_symbols(
        asymptotic,
        _terms_needed=returning(i),
        first_terms=lambda _, count: (1, rounding, None),
        log_remainder_bound=lambda _, count: log(left_out) * count / i,
        log_first_term=returning(0),
        log_of_sum=lambda *given: given[2],
    )
    error = whole.log_even(series, 0, 0)
    proof.equal("The sum's error is its rounding R and that bound T.", error, rounding + left_out)


@SCRIPT.claim("far-opposite-remainder", "The code adds the first term left out, which is a bound.")
def far_remainder(proof: Proof) -> None:
    a, s = symbols("a s", positive=True)
    proof.note(
        "By Taylor's theorem, it is one if each derivative of f is largest in magnitude at 0."
    )
    for magnitude in (exp(-v), rf(s, i) * (1 + v) ** (-s - i)):
        proof.positive(
            "The ith derivative's magnitude falls, at the rate", -magnitude.diff(v).factor()
        )
    code = Excerpt(
        far_opposite,
        "log_opposite",
        math=_math(below_one("u")),
        min=lambda _, limit: limit,
        first_terms=returning((1, rounding, left_out)),
        log_first_term=returning(0),
        log_of_sum=lambda *given: given[2],
    ).given(a=a, b=a + room, max_terms=oo, bits=0, terms=None, count=i)
    plan = Excerpt(
        far_opposite, "_terms_needed", range=lambda _, end: [end - 1], integer_ratios=str
    )
    [(last, _)] = plan.given(most=code.value("most"), terms=0).loop()
    proof.positive(
        "For t, that term's integral needs a count below b − a. The most that the code takes is "
        "short of that by this, where `ceil` adds u/(1 + u).",
        (room - last).factor(),
    )
    error = code.given(odd=SimpleNamespace(series=SimpleNamespace(x=s))).result()
    proof.equal("The sum's error is its rounding R and that term T.", error, rounding + left_out)


if __name__ == "__main__":
    SCRIPT.main()

"""The inverse-moment prior in `exact`.

Where its series stop, and what its integral leaves out. The bound on the ratios of the series'
terms is `inverse-moment-tail-…`.
"""

from collections.abc import Callable
from typing import Any

from sympy import Integral, Rational, Sum, Symbol, exp, gamma, oo, symbols, sympify

from bffref.exact.inverse_moment import bessel, quadrature, series
from bffref.formulas.inverse_moment_prior import ratio_above
from bffref.formulas.likelihoods import Likelihood
from derivations.evaluators.certified_series import pfq_term
from derivations.model.symbols import half, i, tau
from derivations.prover.claims import Script
from derivations.prover.excerpts import Excerpt, solved
from derivations.prover.normal_form import Expr
from derivations.prover.proof import Proof
from derivations.prover.symbolic import larger, on_symbols, returning, smaller

SCRIPT = Script(__doc__)

a, b, c, s, x, w, bits = symbols("a b c s x w P", positive=True)
spare = Symbol("g", nonnegative=True)


@SCRIPT.claim("inverse-series-tail", "The series stops only when its tail is within the precision.")
def tail(proof: Proof) -> None:
    held, ratio, total, exponent, odds = symbols("T R S e q", positive=True)
    code = Excerpt(series, "_with_rest", int=sympify, range=lambda first, *_: first)
    for upper in (None, b):
        likelihood = Likelihood(c, upper, x, None)
        start = code.given(bits=bits, s=s, a=a, tau=tau, likelihood=likelihood, ratio=ratio)
        counters = {name: start.value(name, 0) for name in ("order", "upper", "lower")}
        turn = start.given(**counters, twice_next=start.loop(), scaled=held)
        moved = turn.given(moment_ratio=start.value("moment_ratio", 0)).value("moment_ratio", 1)
        proof.equal(
            f"{'With' if upper else 'Without'} a b, a turn takes the term T at s to the next.",
            turn.given(moment_ratio=moved).value("scaled", 1),
            held * likelihood.ratio(s) * ratio_above(ratio, s, a, tau),
        )
    for name in counters:
        then = start.given(s=s + 1).value(name, 0)
        proof.equal(f"It leaves `{name}` as it would start at s + 1.", turn.value(name, 1), then)
    where = turn.given(term_ratio_bound=lambda *given: given[2], rough=None).value("bound")
    proof.equal("The ratios are bounded from that new term on.", where, s + 1)
    bound = proof.let("If the code stops, that bound is below 1. Let it be", "B", odds / (1 + odds))
    stop = turn.given(bound=proof.in_full(bound), total=total, exponent=exponent)
    least = proof.let(
        "With the new term T·2ᵉ and a precision of P bits, it stops only if, for some g ≥ 0,",
        "S",
        solved(stop.slack("bound"), total, spare),
    )
    left_off = Sum(held * 2**exponent * bound ** (i + 1), (i, 0, oo))
    proof.positive("So the tail is below S/2^P.", least * 2**-bits - left_off)


@SCRIPT.claim("bessel-tail", "The series for K₀ stops only where each term is under ¼ of the last.")
def bessel_tail(proof: Proof) -> None:
    k, term = symbols("k T", positive=True)
    code = Excerpt(bessel, "besselk").given(w=w, term=term)
    last = proof.let(
        "It stops only if, for some g ≥ 0,", "k", solved(code.given(k=k).slack("k"), k, -spare)
    )
    following = code.given(k=code.given(k=proof.in_full(last)).value("k", -1)).value("term", -1)
    proof.positive("So for that term T and each later one,", (term / 4 - following).factor())


def _pull(method: str, likelihood: Likelihood) -> Expr:
    """The most that `_log_integral` is told of |u·monotone′(u)|, at u = w²."""
    code = on_symbols(
        quadrature,
        _check_bits=returning(None),
        ChiMean=returning(None),
        _log_integral=lambda _, a, tau, decay, pull, bits: pull + 1 + decay * w**2 / 4,
    )
    return getattr(code, method)(likelihood, a, tau, bits)


@SCRIPT.claim("inverse-integrand-slope", "The integrand's monotone part is no steeper than stated.")
def slope(proof: Proof) -> None:
    excess, root = symbols("beta X", positive=True)
    upper = c + excess
    proof.note(
        "Let u = w². For t and F, the part is log M(y) − y, where M is ₁F₁(b; c; y), y = xu and "
        "b = c + β. So u times its slope is (yM′ − yM)/M, a mean of the ratios of their terms."
    )
    here, before = (pfq_term([upper], [c], 1, j) for j in (i + 1, i))
    ratio = proof.let("For the power i + 1, that ratio is", "R", excess * (i + 1) / (upper + i))
    proof.equal("Indeed,", (i + 1) * here - before, ratio * here)
    most = _pull("log_even", Likelihood(c, upper, x, spare))
    proof.positive(
        "It is positive, and short of what is allowed by", (most - proof.in_full(ratio)).factor()
    )

    proof.note(
        "For a statistic that points away, the part is −2√(xu) for z. For t it is the log of the "
        "mean of exp(−√(2xu)·S), where S is χ on 2b degrees of freedom. That weight lowers the "
        "mean of S, which is at most √(2b). So u times the slope is at most √(xbu) in magnitude."
    )
    density = s ** (2 * b - 1) * exp(-(s**2) / 2) / (2 ** (b - 1) * gamma(b))
    proof.equal("The mean of S² is", Integral(s**2 * density, (s, 0, oo)), 2 * b)
    for name, each in (("z, where x = X²", None), ("t, where xb = X²", b)):
        most = _pull("log_away", Likelihood(half, each, root**2 / (each or 1), None))
        proof.positive(f"For {name}, what is allowed exceeds that by", most - root * w)


@SCRIPT.claim("inverse-integral-ends", "The integrand falls by the precision before either end.")
def ends(proof: Proof) -> None:
    v, pull, mean = (
        Symbol("v", real=True),
        Symbol("p", nonnegative=True),
        Symbol("m", positive=True),
    )
    rate = mean**2 / tau
    code = Excerpt(quadrature, "_log_integral").given(
        a=a, tau=tau, decay=2 * rate, pull=pull, bits=1 + bits
    )
    proof.note(
        "Let the code be asked for P + 1 bits, with p for `pull` and m² for τ·decay/2. In "
        "v = log u, the monotone part's slope is at most p + 1 + decay·u/4 in magnitude."
    )
    slope = code.value("concave")(v).diff(v)
    for end, side, inward in (("left", 1, 4), ("right", -1, Rational(1, 4))):
        u = exp(code.value(end)) * inward / (1 + spare) ** side
        least = side * slope.subs(exp(v), u) - (pull + 1 + rate * u / 2)
        proof.positive(
            f"From log 4 short of the {end} end, and outwards, the fall is steeper than P by",
            proof.abbreviate("margin", least - bits),
        )


@SCRIPT.claim("inverse-integral-cells", "`ceiling` bounds the integrand throughout a cell.")
def cells(proof: Proof) -> None:
    v, gap = Symbol("v", real=True), Symbol("h", nonnegative=True)
    code = Excerpt(quadrature, "_log_integral", max=larger, min=smaller).given(
        a=a, tau=tau, decay=2 * x
    )
    concave = code.value("concave")(v)
    proof.positive("One part is concave,", -concave.diff(v, 2))
    proof.equal("and is greatest at `top`.", concave.diff(v).subs(v, code.value("top")), 0)
    proof.note(
        "So in a cell it is greatest at `top`, if that is inside, and otherwise at an end. The "
        "monotone part is greatest at an end. Let them be w + g and s + h there, and b at `top`."
    )
    for order in (1, -1):
        parts: Any = dict(zip((0, 2)[::order], ((w, s + gap), (w + spare, s)), strict=True))
        for top, highest in ((1, b), (3, w + spare), (-1, w + spare)):
            ceiling: Callable[..., Expr] = code.given(
                top=top, parts=parts.get, concave=returning(b)
            ).value("ceiling")
            proof.equal(
                f"For the cell (0, 2), with `top` at {top}:", ceiling(0, 2), highest + s + gap
            )


if __name__ == "__main__":
    SCRIPT.main()

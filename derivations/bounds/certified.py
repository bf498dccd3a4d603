"""What `certified` adds to its balls.

A ball is written with ε, which takes every value from −1 to 1.
"""

from itertools import product
from types import SimpleNamespace

from sympy import Integral, Sum, Symbol, exp, factorial, numbered_symbols, oo, symbols, sympify

from bffref.certified import connection, evaluate, expansion, inverse_moment, tails, wronskian
from derivations.evaluators import even_series
from derivations.evaluators.certified_inverse_moment import DENSITY, alpha, theta, v
from derivations.evaluators.certified_series import term
from derivations.model.symbols import i
from derivations.prover.claims import Script
from derivations.prover.excerpts import Excerpt, log2, solved
from derivations.prover.proof import Proof
from derivations.prover.symbolic import EPSILON, ends_of, on_symbols, returning, smaller

SCRIPT = Script(__doc__)

c, p, q, x = symbols("c p q x", positive=True)
g, h, later = symbols("g h l", nonnegative=True)
_EACH_B = (None, 1 + h, 1 / (1 + h))


@SCRIPT.claim("certified-tail", "No later term ratio exceeds `ratio_bound`.")
def tail(proof: Proof) -> None:
    code = on_symbols(tails)
    proof.note("The code is run for each order of a and c, and of b and 1.")
    for (a, c), b in product(((p + g, p), (p, p + g)), _EACH_B):
        at = i + later
        ratio = (a + at) * (1 if b is None else b + at) * x / ((c + at) * (at + 1))
        proof.positive(
            f"For a = {a}, c = {c} and b = {b}, the bound at i less the ratio at i + l is",
            code.ratio_bound(a, b, c, x, i) - ratio,
            or_zero=True,
        )


@SCRIPT.claim("certified-hair", "₂F₁ rises with b, so the code's two values of b enclose it.")
def hair(proof: Proof) -> None:
    b = even_series.b
    above, below = (even_series.exact_form("₂F₁", b=each) for each in (b + p, b))
    proof.positive(
        "The terms start at 1 and are positive, and each ratio of terms grows with b.",
        term(above, i + 1) / term(above, i) - term(below, i + 1) / term(below, i),
    )
    code = Excerpt(
        connection,
        "log_even",
        min=smaller,
        _log_connected=lambda series, _: series.b,
    )
    for b in _EACH_B[1:]:
        given = code.given(series=even_series.exact_form("₂F₁", b=b), bits=log2(1 + g))
        low, high = ends_of(given.result())
        proof.positive(f"For b = {b}, and 2^bits = 1 + g, the ball runs from the value at", low)
        proof.positive("which is below b by", b - low)
        proof.positive("to one that is above b by", high - b)


@SCRIPT.claim(
    "certified-remainder",
    "For 0 < ρ < 1 and u ≥ −1, N ≥ 1 terms of the series of (1 + u)^ρ err by at most |u|ᴺ.",
)
def remainder(proof: Proof) -> None:
    rho, p, q, s = symbols("rho p q s", positive=True)
    w, count = Symbol("w", nonnegative=True), Symbol("N", integer=True, positive=True)
    proof.note(
        "By Taylor's theorem the error is ±uᴺ·K·∫₀¹ (1 − t)^(N−1)·(1 + tu)^(ρ−N) dt. Here K is the "
        "magnitude of the Nth derivative at 0, over (N − 1)!. At N = 1 it is ρ."
    )
    power = (1 + p) ** (rho - count)
    proof.equal("Each derivative brings a factor", power.diff(p) * (1 + p) / power, rho - count)
    step = (1 - rho / count).subs({rho: p / (1 + p), count: i + 1})
    proof.positive(
        "So from N to N + 1, K gains a factor 1 − ρ/N. With ρ = p/(1 + p) and N = i + 1, that is",
        step.factor(),
    )
    proof.positive("and it is below 1, so K ≤ ρ.", (1 - step).factor())
    t = q / (1 + q)
    proof.positive(
        "With t = q/(1 + q) and u = w − 1, 1 + tu exceeds 1 − t by",
        (1 + t * (w - 1) - (1 - t)).factor(),
        or_zero=True,
    )
    proof.equal(
        "Its power ρ − N is negative, so the integrand is at most (1 − t)^(ρ−1). With 1 − t = e⁻ˢ, "
        "the integral is at most",
        Integral(exp(-rho * s), (s, 0, oo)),
        1 / rho,
    )
    proof.note(
        "So the error is at most |u|ᴺ. The code checks that N is even, so that this is the "
        "polynomial uᴺ. And u = X/μ − 1 is at least −1, because X is positive."
    )


@SCRIPT.claim("certified-expansion", "`expanded` adds that bound to the first N terms.")
def expanded(proof: Proof) -> None:
    mean, rho, t, total, u = symbols("mu rho t S u", positive=True)
    count = Symbol("N", integer=True, positive=True)
    code = Excerpt(
        expansion, "expanded", _exponential=lambda rate, _: exp(rate * t), arb_poly=sympify
    )
    code = code.given(terms=count, mean=mean, rho=rho)
    proof.equal(
        "The code is linear in the moments, so take X = μ(1 + u) for certain. Then `central` has "
        "the coefficients of",
        code.given(raw=code.value("scaled").subs(t, t * mean * (1 + u))).value("central"),
        exp(count * u * t),
    )
    central = {j: (count * u) ** j / factorial(j) for j in (i, count)}
    falling = Symbol("F", positive=True)
    turn = code.given(central=central, j=i, total=total, falling=falling / count**i)
    proof.equal("The sum starts at 0,", code.value("total", 0), 0)
    proof.equal("and `falling` at 1.", code.value("falling", 0), 1)
    proof.equal(
        "With F = ρ(ρ − 1)…(ρ − i + 1), and `falling` at F/Nⁱ, turn i adds the binomial term,",
        turn.value("total", 1),
        total + falling * u**i / factorial(i),
    )
    proof.equal(
        "and keeps that meaning.", turn.value("falling", 1), falling * (rho - i) / count ** (i + 1)
    )
    proof.equal("The turns number", turn.given(range=sympify).loop(), count)
    proof.equal("The ball is", turn.result(), mean**rho * (total + EPSILON * u**count))


@SCRIPT.for_each("zt", "certified-convergents-{}", "`ratio` encloses the {} continued fraction.")
def convergents(proof: Proof, test: str) -> None:
    a, b, y, rest, one, other = symbols("a b y w R_1 R_2", positive=True)
    arguments = (a, None if test == "z" else b, y, rest)
    equation = on_symbols(wronskian).equation
    code = Excerpt(wronskian, "ratio", range=lambda end: [end - 1]).given(
        arguments=arguments, levels=i + 1
    )
    start = code.given(p=code.value("p", 0), q=code.value("q", 0))
    deepest = equation(*arguments, i + 1)
    proof.equal(
        f"By `certified-fraction-{test}`, the ratio at level i + 1 is above",
        start.value("one", 0),
        0,
    )
    proof.equal("and below", start.value("other", 0), deepest[0] / deepest[1])
    [n] = code.loop()
    turn = code.given(n=n, one=one, other=other)
    turn = turn.given(p=turn.value("p", 1), q=turn.value("q", 1))
    p, q, s = equation(*arguments, i)
    for name, end in (("one", one), ("other", other)):
        proof.equal("The loop takes an end to level i.", turn.value(name, 1), p / (q + s * end))
    first, second = ends_of(turn.result())
    proof.equal("The ball runs from one end", first, one)
    proof.equal("to the other.", second, other)


@SCRIPT.claim("certified-inverse-tail", "m(s + 1)/m(s) grows by at most 1 when s does.")
def moment_ratios(proof: Proof) -> None:
    s = Symbol("s", real=True)
    integrand = v**s * exp(-v) * DENSITY
    proof.equal(
        "With w the integrand of m(s), the derivative of v·w is",
        proof.abbreviate("slope", (v * integrand).diff(v)),
        (s - alpha - v + theta / v) * proof.abbreviate("w", integrand),
    )
    proof.note(
        "Since v·w vanishes at 0 and ∞, m(s + 1) = (s − α)·m(s) + θ·m(s − 1). So the ratio "
        "R(s) = m(s + 1)/m(s) is s − α + θ/R(s − 1). By the Cauchy–Schwarz inequality, "
        "m(s)² ≤ m(s − 1)·m(s + 1), so R(s) = R(s − 1) + g with g ≥ 0."
    )
    before, gap = Symbol("R", positive=True), Symbol("g", nonnegative=True)
    here, following = s - alpha + theta / before, s + 1 - alpha + theta / (before + gap)
    proof.positive("Then R(s) + 1 − R(s + 1) is", (here + 1 - following).factor(), or_zero=True)
    proof.note("So R(s + l) ≤ R(s) + l.")


@SCRIPT.claim("certified-inverse-sum", "The inverse-moment series' ball holds its tail.")
def inverse_sum(proof: Proof) -> None:
    held, total, bound = symbols("T S B", positive=True)
    code = Excerpt(inverse_moment, "summed", ratio_bound=on_symbols(tails).ratio_bound)
    proof.note(
        "With R for R(s) at term i, the code is run for each order of R and c + i, and of b and 1."
    )
    for ratio, b in product((c + i + g, (c + i) / (1 + g)), _EACH_B):
        given = code.given(b=b, c=c, x=x)
        most = given.given(term=1, ratio=ratio + later, j=i + later).value("term", -1)
        proof.positive(
            f"For R = {ratio} and b = {b}, the bound less the greatest ratio at i + l is",
            proof.abbreviate("margin", given.value("bound")(ratio, i) - most),
            or_zero=True,
        )
    code = code.given(term=held, total=total, ratio=None, j=i)
    least = solved(code.given(bound=returning(bound)).slack("bound"), bound, 1 / (1 + q))
    proof.equal("The code stops only at a bound below 1, so for some q it is", least, q / (1 + q))
    low, high = ends_of(code.given(bound=returning(least)).result())
    proof.equal(
        "The ball runs from the sum S with the geometric series on the term T",
        low,
        total + Sum(held * least**i, (i, 0, oo)),
    )
    proof.equal("to S alone.", high, total)

    whole = Excerpt(inverse_moment, "enclose").given(total=1 + total).result(-2)
    high, low = ends_of(exp(whole))
    proof.note("One side is twice the even series, 1 + S, less the other side, which is in (0, 1).")
    proof.positive(
        "Where that is left out, the ball reaches below it", 2 * total + 1 - low, or_zero=True
    )
    proof.positive("and above it.", high - (2 * total + 2), or_zero=True)


@SCRIPT.claim("certified-ends", "The two ends that are returned hold the ball.")
def outwards(proof: Proof) -> None:
    middle, radius = Symbol("m", real=True), Symbol("R", nonnegative=True)
    errors = numbered_symbols("e", nonnegative=True)
    directed = SimpleNamespace(
        round_floor=-1,
        round_ceiling=1,
        mpf_add=lambda x, y, _, direction: x + y + direction * next(errors),
        mpf_sub=lambda x, y, _, direction: x - y + direction * next(errors),
        mpf_shift=lambda x, places: x * 2**places,
        mpf_abs=abs,
    )
    code = Excerpt(evaluate, "combined_log_bf10", libmp=directed)
    code = code.given(middle=middle, radius=radius, bits=p)
    proof.note("The ball is m ± R. Each rounding moves a number its own way, by some e ≥ 0.")
    proof.positive(
        "The lower end is outside it by", middle - radius - code.value("lower"), or_zero=True
    )
    proof.positive("and the upper by", code.value("upper") - middle - radius, or_zero=True)


if __name__ == "__main__":
    SCRIPT.main()

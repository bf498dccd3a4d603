"""Convergent series in `exact`.

What a sum leaves off, and what its integer arithmetic loses.
"""

from itertools import product
from types import SimpleNamespace

from sympy import Rational, Sum, Symbol, exp, log, oo, symbols, sympify

from bffref.exact import continuation, partial_sum, series
from bffref.formulas.closed_forms import Hypergeometric
from derivations.evaluators.continuation import FORM, a, at, b, following, h, n, next_term, term
from derivations.model.symbols import i
from derivations.prover.claims import Script
from derivations.prover.excerpts import Excerpt, below_one, log2, solved
from derivations.prover.proof import Proof
from derivations.prover.symbolic import larger, on_symbols, returning

SCRIPT = Script(__doc__)


@SCRIPT.claim("series-tail-bound", "No later term ratio exceeds the code's `log2_ratio_bound`.")
def ratio_bound(proof: Proof) -> None:
    p, x = symbols("p x", positive=True)
    g, h, later = symbols("g h l", nonnegative=True)
    proof.note("The code is run in natural logs, for each order of a and c, and of b and 1.")
    code = on_symbols(
        series,
        log2=log,
        math=SimpleNamespace(log2=log),
        max=lambda one, other: log(larger(exp(one), exp(other))),
    )
    for (upper, c), other in product(((p + g, p), (p, p + g)), (None, 1 + h, 1 / (1 + h))):
        form, j = Hypergeometric(upper, other, c, x), i + later
        ratio = (upper + j) * (1 if other is None else other + j) * x / ((c + j) * (j + 1))
        proof.positive(
            f"For a = {upper}, c = {c} and {f'b = {other}' if other else '₁F₁'}, the bound at i "
            "less the ratio at i + l is",
            exp(code.log2_ratio_bound(form, i)) - ratio,
            or_zero=True,
        )


@SCRIPT.claim("series-tail", "An accepted series has a tail below `MAX_TERMS` times its last term.")
def tail(proof: Proof) -> None:
    most, bound, v = Symbol("M", positive=True), Symbol("B"), Symbol("v", nonnegative=True)
    code = Excerpt(series, "sum_after_one", MAX_TERMS=most, log2_ratio_bound=returning(bound))
    accepted = solved(code.given(series=None, j=i).slack("log2_ratio_bound"), bound, -v)
    limit = accepted.subs(v, 0)
    ratio = proof.let("With M for `MAX_TERMS`, the code refuses a ratio above", "rho", 2**limit)
    proof.positive("The log₂ of one that it accepts is lower by", limit - accepted, or_zero=True)
    gap = (-log(proof.in_full(ratio)) - log(1 + 1 / most)).subs(most, 1 / v)
    proof.equal(
        "With v = 1/M, log(1/ρ) − log(1 + v) is this, whose first term is positive.",
        gap.expand(),
        v * (2 * log(2) - 1) + (v - log(1 + v)),
    )
    proof.positive("Indeed,", 2 * log(2) - 1)
    proof.rises_from_zero("The rest is not negative.", v - log(1 + v), v)
    proof.equal(
        "So ρ ≤ M/(M + 1), and the terms after the last are at most this multiple of it.",
        Sum((most / (most + 1)) ** (i + 1), (i, 0, oo)),
        most,
    )


@SCRIPT.claim("partial-sum-rounding", "`first_terms` bounds what its divisions lose.")
def rounding(proof: Proof) -> None:
    top, bottom, held = symbols("p q T", positive=True)
    wrong, spare, so_far = symbols("e s S", nonnegative=True)
    lost, lost_too = below_one("theta"), below_one("phi")
    code = Excerpt(partial_sum, "first_terms").given(
        term=held, term_error=wrong + spare, total_error=so_far, below=bottom
    )
    proof.note(
        "The term T is off by ±e, and its bound is e + s. The next ratio is ±p/q. The two "
        "divisions drop θ/(1 + θ) and φ/(1 + φ), which may be anything in [0, 1)."
    )
    for sign, side in product((1, -1), repeat=2):
        turn = code.given(above=sign * top)
        truth = (held + side * wrong) * sign * top / bottom
        error = turn.dropping(lost).value("term", -1) - truth
        bound = turn.dropping(lost_too).value("term_error", -1)
        for each in (error, -error):
            proof.positive("The new bound less ± the new error:", (bound - each).factor())
    proof.equal(
        "The sum's bound S gains the term's.", code.value("total_error", -1), so_far + wrong + spare
    )
    _, error, left_out = code.given(total=0, term=-held).value("in_units")
    proof.equal("The result has that bound,", error, so_far)
    proof.equal("and the next term's magnitude with its own.", left_out, held + wrong + spare)


@SCRIPT.claim("continuation-tail", "The Taylor steps of ₂F₁ give a lower and an upper bound.")
def taylor_tail(proof: Proof) -> None:
    for coefficient in on_symbols(continuation).recurrence(FORM, at, h):
        proof.positive("A coefficient of the recurrence is", coefficient, or_zero=True)
    step, lost = Excerpt(continuation, "_step"), below_one("theta")
    turn = step.given(above=term, below=h, n=n, following=following)
    for up, side in ((0, "below"), (1, "above")):
        rounded = turn.given(up=up).dropping(lost).value("following", -1)
        gap = (rounded - term / (h * (n + 1) * (n + 2))) * (2 * up - 1)
        proof.positive(
            f"With `up` = {up}, a new term is rounded {side}, by", gap.factor(), or_zero=True
        )

    k = Symbol("k", integer=True, nonnegative=True)
    path = Excerpt(continuation, "log_even", _HALF=Rational(1, 2), range=returning([k, k + 1]))
    here, there = path.given(steps=k).value("halfway")
    proof.equal("A step goes at most halfway to 1.", there - here, (1 - here) / 2)
    whole = Excerpt(
        continuation,
        "log_even",
        _HALF=Rational(1, 2),
        size_in_bits=lambda value: log2(value * (1 + n)),
        terms_of_a_step=returning(None),
        range=lambda _, end: [end - 1],
    )
    [last] = whole.given(even=FORM, bits=0).value("halfway")
    proof.positive(
        "So does the step to x. As `size_in_bits` is at least log₂, the last halfway point that "
        "could be used passes x by",
        proof.abbreviate("margin", last - at),
        or_zero=True,
    )
    ceiling = SimpleNamespace(ceil=sympify)
    fewest = on_symbols(continuation, math=ceiling).terms_of_a_step(a, b, 0)
    late = proof.let("The code takes at least this many terms, with n ≥ 0:", "N", fewest + n)
    ratio, one = Rational(2, 3), sympify(1)
    proof.positive(
        "At the longest step, a term is then below ⅔ of the larger of the two before it.",
        ratio - next_term(proof.in_full(late), (1 - at) / 2, one, one),
    )
    end = step.given(term=term, following=following, total=0, weighted=0, unit=1, h=1, count=n)
    proof.note(
        "Let U and V be the first two terms left off, at n and n + 1. Each of the ith pair after "
        "them is at most (U + V)·(⅔)ⁱ."
    )
    pair = (term + following) * ratio**i
    for name, added, most in zip(
        ("Σ uₙ", "Σ n·uₙ"),
        end.given(up=1).result(),
        (2 * pair, (2 * n + 4 * i + 1) * pair),
        strict=True,
    ):
        proof.positive(
            f"What the code adds to {name} covers them.",
            added - Sum(most, (i, 0, oo)),
            or_zero=True,
        )
    proof.equal("The lower bounds gain nothing.", sum(end.given(up=0).result()), 0)
    ends = Excerpt(continuation, "log_even", log_of_sum=lambda *given: given)
    _, value, error, _ = ends.given(low=[term], high=[term + following], bits=n).result()
    proof.equal("The lower bound and the error reach the upper.", value + error, term + following)


if __name__ == "__main__":
    SCRIPT.main()

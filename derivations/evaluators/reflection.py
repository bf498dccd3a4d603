"""One side from the other.

The selectors of both evaluators get a long one-sided bracket from the even series and the bracket
at −y, and choose between methods by two bounds on the latter.
"""

from types import SimpleNamespace

from sympy import Integral, Symbol, exp, gamma, log, oo, symbols

from bffref.exact import selector as exact_selector
from bffref.exact.estimate import Estimate
from bffref.fast import selector as fast_selector
from derivations.evaluators import opposite
from derivations.evaluators.opposite import u
from derivations.prover.claims import Script
from derivations.prover.proof import Proof
from derivations.prover.symbolic import FUNCTIONS, on_symbols, returning
from derivations.theorems import bayes_factors

SCRIPT = Script(__doc__)


@SCRIPT.claim(
    "reflection", "Both evaluators' reflections give even + odd from even and even − odd."
)
def reflection(proof: Proof) -> None:
    odd, difference = symbols("O D", positive=True)
    even = odd + difference
    proof.note("Let O be the odd term and D the opposite bracket, so the even series is O + D.")

    proof.note("Where the even series is so large that D cannot show, both leave D out instead.")
    exact = on_symbols(
        exact_selector,
        log_even=returning(Estimate(log(even), 0)),
        _log_opposite=returning((log(difference), 0)),
    )
    value = exact._by_reflection(bayes_factors.form("one-sided z"), oo).value
    proof.equal("The exact evaluator:", exp(value), even + odd)

    fast = on_symbols(
        fast_selector, opposite=SimpleNamespace(log_opposite=returning(log(difference)))
    )
    known = SimpleNamespace(log_even=log(even), form=returning(None))
    proof.equal("The fast evaluator:", exp(fast._log_by_reflection(known)), even + odd)


@SCRIPT.for_each(
    "zt",
    "opposite-bounds-{}",
    "As a formula, the opposite {} bracket lies between exp(−weight) and 1.",
)
def bounds(proof: Proof, test: str) -> None:
    magnitude = Symbol("w", positive=True)
    form = bayes_factors.form(f"one-sided {test}", stat=magnitude)
    assert form.odd is not None
    a, b, y = form.even.a, form.even.b, form.odd.y(FUNCTIONS)
    q = 2 * y * u if b is None else (a + b) * 2 * y * u / (1 + u**2)
    q = proof.let("For a statistic w > 0, let", "Q", q)
    proof.positive("It is positive.", q)
    if b is None:
        ratio = opposite.kernel(u, -y, a, b) / opposite.kernel(u, 0, a, b)
        proof.equal("The kernel at −y over that at 0 is below 1.", ratio, exp(-q))
    else:
        proof.equal(
            "The kernel at −y over that at 0 is this to the power −(a + b), and so lies between "
            "exp(−Q) and 1.",
            opposite.base(u, -y) / opposite.base(u, 0),
            1 + q / (a + b),
        )
    proof.equal(
        "The bracket is that ratio's mean under the integrand at 0. The mean of Q is the odd "
        "term's weight, so Jensen's inequality gives the lower bound.",
        Integral(q * u ** (2 * a - 1) * opposite.kernel(u, 0, a, b), (u, 0, oo)),
        form.odd.weight(FUNCTIONS) * opposite.at_zero(a, b),
    )
    s = Symbol("s", positive=True)
    proof.equal(
        "By the Cauchy–Schwarz inequality Γ(s + ½)² is less than this, so each Γ(s + ½)/Γ(s) in "
        "the weight is below √s.",
        gamma(s) * gamma(s + 1),
        s * gamma(s) ** 2,
    )


if __name__ == "__main__":
    SCRIPT.main()

"""Supplement: the rate for t tests.

The proof starts from the misprinted two-sided form, so its odd term runs through every line. After
the first line, each is tested as a step from the one before. With that term doubled, the same
steps serve the one-sided test.
"""

from sympy import Symbol, hyper, symbols

from derivations.audit import orders
from derivations.audit.lines import Audit, Slip
from derivations.audit.orders import NULL, NULL_AT_FIXED_T
from derivations.audit.two_sided_t import GAMMAS, V_FOR_NU, X
from derivations.model.symbols import effect, half, n, r
from derivations.prover import asymptotics
from derivations.prover.proof import Proof, Status
from derivations.theorems.bayes_factors import bf10

SCRIPT = Audit(
    __doc__,
    "t-rate",
    z_1="(nu + 1)*tau**2*t**2/(2*(1 + tau**2)*(t**2 + nu))",
    z_2="(nu/2 + 1)*tau**2*t**2/((1 + tau**2)*(t**2 + nu))",
)
line = SCRIPT.line

CASES = ("two-sided t", "one-sided t")
ALTERNATIVE = NULL | {"t": "gamma*sqrt(n)"}

A = "1/(1 + tau**2)**(r + 1/2)"
WEIGHT = f"tau*t/(sqrt(t**2 + nu)*sqrt(1 + tau**2)*(1 + tau**2)**(r + 1/2))*{GAMMAS}"
EVEN, ODD = f"hyp2f1(r + 1/2, (nu + 1)/2, 1/2, {X})", f"hyp2f1(r + 1, nu/2 + 1, 3/2, {X})"
EVEN_SERIES = "Sum(rising(r + 1/2, i)/(rising(1/2, i)*factorial(i))*z_1**i, i)"
ODD_SERIES = "Sum(rising(r + 1, i)/(rising(3/2, i)*factorial(i))*z_2**i, i)"


line(
    "rewritten",
    "The Bayes factor, rewritten",
    f"{A}*{EVEN} + {WEIGHT}*{ODD}",
    bf10("two-sided t"),
    Slip("two-sided-t-odd-term", f" + {WEIGHT}*{ODD}", ""),
    remark=V_FOR_NU,
)


@SCRIPT.argued("confluence", "₁F₁ as a limit of ₂F₁")
def confluence(proof: Proof) -> None:
    a, b, c = symbols("a b c", positive=True)
    w = Symbol("w", real=True)
    proof.tends("As b grows:", hyper([a, b], [c], w / b), b, hyper([a], [c], w))


line("z1", "b₁ and z₁", "z_1/((nu + 1)/2)", SCRIPT.formula(X))
line("z2", "b₂ and z₂", "z_2/(nu/2 + 1)", SCRIPT.formula(X))


@SCRIPT.argued("arguments-grow", "Alternative: z₁ and z₂ are of order n")
def arguments_grow(proof: Proof) -> None:
    for name in ("z_1", "z_2"):
        orders.of_exact_order(proof, name, SCRIPT.formula(name, **ALTERNATIVE), 1)


_CONFLUENT = "t-rate-confluent-approximation"
SCRIPT.argued("approximation", "Alternative, line 1: the approximation", Slip(_CONFLUENT))(
    orders.confluent_step(_CONFLUENT, "two-sided t", "z_1", ALTERNATIVE)
)
SCRIPT.finding(
    "second-term",
    "Line 1 under either hypothesis: the second ₁F₁",
    SCRIPT.formula(ODD_SERIES),
    "t-rate-lower-parameter",
)
line(
    "series",
    "Line 2 under either hypothesis: the series",
    f"{A}*{EVEN_SERIES} + {WEIGHT}*{ODD_SERIES}",
    SCRIPT.formula(f"{A}*hyp1f1(r + 1/2, 1/2, z_1) + {WEIGHT}*hyp1f1(r + 1, 3/2, z_2)"),
)


@SCRIPT.argued(
    "bound",
    "Alternative, line 3: the lower bound",
    remark="For t > 0 and r ≥ 1. For t < 0 the odd term is negative, and must first be removed.",
)
def bound(proof: Proof) -> None:
    for series, argument in ((EVEN_SERIES, "z_1"), (ODD_SERIES, "z_2")):
        sides = (
            SCRIPT.formula(side, r=1 + r)
            for side in (series, f"Sum({argument}**i/factorial(i), i)")
        )
        proof.dominates("With r written as 1 + r, term by term:", *sides)


@SCRIPT.argued(
    "term-orders",
    "Alternative, the order of BF₀₁, line 1: the reciprocal of each term",
    remark="For γ > 0. The second is in fact smaller, by a factor √n.",
)
def term_orders(proof: Proof) -> None:
    for factor, argument, power in ((A, "z_1", r + half), (WEIGHT, "z_2", r)):
        proof.note(f"This term is a factor times exp({argument}).")
        orders.of_exact_order(proof, "factor", SCRIPT.formula(factor, **ALTERNATIVE), -power)
        orders.of_exact_order(proof, argument, SCRIPT.formula(argument, **ALTERNATIVE), 1)


@SCRIPT.argued(
    "inverted",
    "Alternative, the order of BF₀₁, line 1: their sum",
    Slip("t-rate-sum-inverted"),
    proviso="as a bound, for t > 0",
    remark="For t < 0 it does not follow from the line before.",
    recorded=Status.PROVED,
)
def inverted(proof: Proof) -> None:
    first, second = symbols("A B", positive=True)
    whole, by_terms = 1 / (first + second), 1 / first + 1 / second
    proof.positive("For positive terms, the printed side is the larger.", by_terms - whole)

    proof.note("For t < 0, A is a factor times exp(z₁), and B is a weight times exp(z₂).")
    factor, weight = (SCRIPT.formula(text, **NULL, t="-gamma*sqrt(n)") for text in (A, WEIGHT))
    proof.positive("z₂ exceeds z₁.", SCRIPT.formula("z_2 - z_1", t=-effect))
    orders.of_exact_order(proof, "ratio", -weight / factor, half)
    proof.note("So −B/A grows without bound, and A + B is negative for large n.")


SCRIPT.argued("alternative", "Alternative: the statement and conclusion", remark="It needs γ ≠ 0.")(
    orders.exponentially_small(CASES)
)


@SCRIPT.argued("arguments-bounded", "Null: z₁ and z₂ are of order 1")
def arguments_bounded(proof: Proof) -> None:
    for name in ("z_1", "z_2"):
        orders.of_exact_order(proof, name, SCRIPT.formula(name, **NULL_AT_FIXED_T), 0)


@SCRIPT.argued("null-approximation", "Null, line 1: the approximation, with c₂ for b₂")
def null_approximation(proof: Proof) -> None:
    for exact, approximate in (
        (EVEN, "hyp1f1(r + 1/2, 1/2, z_1)"),
        (ODD, "hyp1f1(r + 1, 3/2, z_2)"),
    ):
        proof.tends("The ratio tends to 1.", SCRIPT.formula(f"{exact}/{approximate}", **NULL), n, 1)


@SCRIPT.argued("null-terms", "Null, line 3: the order of each term")
def null_terms(proof: Proof) -> None:
    for factor, series in ((A, EVEN), (WEIGHT, ODD)):
        orders.of_exact_order(proof, "factor", SCRIPT.formula(factor, **NULL_AT_FIXED_T), -r - half)
        sequence = SCRIPT.formula(series, **NULL)
        proof.tends("The series beside it converges.", sequence, n, asymptotics.limit(sequence, n))


SCRIPT.argued("null", "Null: the statement and conclusion")(orders.of_order("n**(-r - 1/2)", CASES))

if __name__ == "__main__":
    SCRIPT.main()

"""Supplement: the F test and its rate."""

from sympy import Symbol, exp, log

from bffref.errata import find
from derivations.audit import orders
from derivations.audit.lines import Audit, Slip
from derivations.audit.orders import NULL
from derivations.large_samples import rates
from derivations.model import likelihoods
from derivations.model.symbols import effect, k, n, r
from derivations.model.writing import NAMES, formula
from derivations.prover.proof import Proof, Status
from derivations.theorems.bayes_factors import bf10

W = "(k + m)*k*f*tau**2/(2*(m + k*f)*(1 + tau**2))"
SCRIPT = Audit(__doc__, "f", w=W, m_0=likelihoods.F.null)
line = SCRIPT.line

BF10 = bf10("F")
MARGINAL = likelihoods.F.null * BF10
B = "1/(1 + tau**2)**(k/2 + r)"
X = "k*f*tau**2/((m + k*f)*(1 + tau**2))"

SCRIPT.definition("The hypotheses")
line("theorem", "The theorem", f"{B}*hyp2f1(k/2 + r, (k + m)/2, k/2, {X})", BF10)
line(
    "null",
    "The null density m₀(f)",
    "1/B(k/2, m/2)*(k/m)**(k/2)*f**(k/2 - 1)*(1 + k/m*f)**(-(k + m)/2)",
    likelihoods.F.null,
    remark="β(·, ·) is the beta function.",
)
line(
    "marginal-1",
    "m₁(f), line 1",
    "Integral(Sum(exp(-lam/2)*(lam/2)**i*Gamma(k/2 + m/2 + i)"
    "/(factorial(i)*Gamma(k/2 + i)*Gamma(m/2))"
    "*(k/m)**(k/2 + i)*(m/(m + k*f))**(k/2 + m/2 + i)*f**(k/2 + i - 1), i)"
    "*lam**(k/2 + r - 1)*exp(-lam/(2*tau**2))/(Gamma(k/2 + r)*(2*tau**2)**(k/2 + r)), lam, 0, oo)",
    MARGINAL,
)
line(
    "marginal-2",
    "m₁(f), line 2",
    "Sum(Gamma(k/2 + m/2 + i)/(2**i*factorial(i)*Gamma(k/2 + i)*Gamma(m/2))"
    "*(k/m)**(k/2 + i)*f**(k/2 + i - 1)*(m/(m + k*f))**(k/2 + m/2 + i)"
    "*Gamma(i + k/2 + r)/(Gamma(k/2 + r)*(2*tau**2)**(k/2 + r))"
    "*(2*tau**2/(tau**2 + 1))**(i + k/2 + r), i)",
    MARGINAL,
)
line(
    "marginal-3",
    "m₁(f), line 3",
    "Gamma((k + m)/2)/(Gamma(k/2)*Gamma(m/2))*(k/m)**(k/2)*(1 + k*f/m)**(-(k + m)/2)"
    "*(1/(1 + tau**2))**(k/2 + r)*f**(k/2 - 1)"
    f"*Sum(rising((k + m)/2, i)*rising(k/2 + r, i)/(rising(k/2, i)*factorial(i))*({X})**i, i)",
    MARGINAL,
)
line(
    "marginal-4",
    "m₁(f), line 4",
    f"m_0/(1 + tau**2)**(k/2 + r)*hyp2f1((k + m)/2, k/2 + r, k/2, {X})",
    MARGINAL,
)

# The rate

ALTERNATIVE = NULL | {"f": "gamma*n/k"}
NULL_ORDER = n ** rates.null_slope("F")
CONFLUENT = "hyp1f1(k/2 + r, k/2, w)"
SERIES = f"Sum(rising(k/2 + r, i)/(rising(k/2, i)*factorial(i))*({W})**i, i)"


@SCRIPT.argued(
    "rate-statement-alternative",
    "Rate, the statement under the alternative",
    Slip("f-alternative-rate-constant"),
)
def alternative_statement(proof: Proof) -> None:
    finding, rate = find("f-alternative-rate-constant"), rates.alternative_rate("F")
    printed, correct = formula(finding.printed), formula(finding.correct)
    proof.tends("A BF₀₁ of exp(−n) would make the limit", -log(exp(-n)) / n, n, printed)
    rates.alternative(proof, "F")
    proof.equal("So the limit of −(log BF₀₁)/n is", correct, rate)
    at = {NAMES[name]: formula(value) for name, value in finding.at.items()}
    proof.refute("The two limits differ.", printed, rate, at)
    v = Symbol("v", nonnegative=True)
    gap = (effect / 2 - rate).subs(effect, v)
    proof.rises_from_zero("With v for γ, the true limit is at most v/2.", gap, v)
    proof.positive(
        "That gap grows for γ > 0. So for γ ≤ 2 the limit is below 1, and BF₀₁/exp(−n) is "
        "unbounded. The gap's slope is",
        (effect / 2 - rate).diff(effect),
    )


@SCRIPT.argued(
    "rate-statement-null",
    "Rate, the statement under the null",
    Slip("f-null-rate-statement"),
    proviso="as a bound, for r ≥ 1",
    recorded=Status.PROVED,
)
def null_statement(proof: Proof) -> None:
    finding = find("f-null-rate-statement")
    proof.equal("The sharp order is", formula(finding.correct), NULL_ORDER)
    proof.equal(
        "With r written as 1 + r, it is the printed order times a factor of at most 1.",
        NULL_ORDER.subs(r, 1 + r),
        formula(finding.printed) * n**-r,
    )


@SCRIPT.argued("rate-w", "Rate: w is of order n under the alternative, and 1 under the null")
def order_of_w(proof: Proof) -> None:
    orders.of_exact_order(proof, "w", SCRIPT.formula("w", **ALTERNATIVE), 1)
    orders.of_exact_order(proof, "w", SCRIPT.formula("w", **NULL), 0)


line("rate-1", "Rate, either hypothesis, line 1", f"{B}*hyp2f1((k + m)/2, k/2 + r, k/2, {X})", BF10)
line("rate-2", "Rate, either hypothesis, line 2", f"{B}*hyp2f1(k/2 + r, (k + m)/2, k/2, {X})", BF10)
_CONFLUENT = "f-rate-confluent-approximation"
SCRIPT.argued(
    "rate-approximation", "Rate, alternative, line 3: the approximation", Slip(_CONFLUENT)
)(orders.confluent_step(_CONFLUENT, "F", "w", ALTERNATIVE))
SCRIPT.finding(
    "rate-argument",
    "Rate, alternative, line 3: its argument",
    SCRIPT.formula(SERIES),
    "f-rate-argument",
)
line(
    "rate-series",
    "Rate, either hypothesis, line 4",
    f"{B}*{SERIES}",
    SCRIPT.formula(f"{B}*{CONFLUENT}"),
)


@SCRIPT.argued("rate-bound", "Rate, alternative, line 5: the lower bound")
def bound(proof: Proof) -> None:
    lower = f"Sum(({W})**i/factorial(i), i)"
    proof.dominates("Term by term:", SCRIPT.formula(SERIES), SCRIPT.formula(lower))


@SCRIPT.argued("rate-reciprocal", "Rate, alternative, the order of BF₀₁, line 1")
def reciprocal(proof: Proof) -> None:
    proof.equal(
        "BF₀₁ is at most the reciprocal of the lower bound.",
        SCRIPT.formula(f"1/({B}*Sum(w**i/factorial(i), i))"),
        SCRIPT.formula(f"exp(-w)/({B})"),
    )
    orders.of_exact_order(proof, "factor", SCRIPT.formula(f"1/({B})", **NULL), k / 2 + r)
    orders.of_exact_order(proof, "w", SCRIPT.formula("w", **ALTERNATIVE), 1)


SCRIPT.argued("rate-alternative", "Rate, alternative: the conclusion")(
    orders.exponentially_small(["F"])
)


@SCRIPT.argued("rate-null-approximation", "Rate, null, line 3: the approximation")
def null_approximation(proof: Proof) -> None:
    ratio = SCRIPT.formula(f"hyp2f1(k/2 + r, (k + m)/2, k/2, {X})/{CONFLUENT}", **NULL)
    proof.tends("The ratio tends to 1.", ratio, n, 1)


@SCRIPT.argued(
    "rate-null",
    "Rate, null, lines 5 and 6",
    Slip("f-null-rate-proof-sign"),
    proviso="as a bound",
    remark="It is too weak to give the statement.",
    recorded=Status.PROVED,
)
def null_conclusion(proof: Proof) -> None:
    finding = find("f-null-rate-proof-sign")
    printed, stated = formula(finding.printed), formula(find("f-null-rate-statement").printed)
    proof.equal("The sharp order is", formula(finding.correct), NULL_ORDER)
    proof.equal(
        "It is the printed order times a factor of at most 1.", NULL_ORDER, printed * n ** (-2 * r)
    )
    proof.tends("The stated order is below the printed one.", stated / printed, n, 0)


if __name__ == "__main__":
    SCRIPT.main()

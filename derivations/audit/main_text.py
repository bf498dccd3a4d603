"""The main text."""

from typing import Any

from sympy import Rational

import bffref
from bffref.errata import find
from bffref.errata.evaluation.laws import over_stroop_sites, stroop_sites
from bffref.formulas import moment_prior
from bffref.formulas.moment_prior import MomentPrior
from bffref.formulas.table_2 import tau2_from_squared_effect
from derivations.audit import orders, stroop
from derivations.audit.lines import Audit, Slip
from derivations.choice_of_prior import table_2
from derivations.large_samples import limits
from derivations.model import priors
from derivations.model.symbols import n, nu, positive_r, r, tau
from derivations.model.writing import NAMES, formula
from derivations.properties import relations
from derivations.prover.normal_form import Expr
from derivations.prover.proof import Proof, Status
from derivations.prover.symbolic import FUNCTIONS
from derivations.theorems.bayes_factors import CASES, bf10

SCRIPT = Audit(
    __doc__,
    "main",
    a="(1 + tau**2)**(-(r + 1/2))",
    b="(1 + tau**2)**(-(k/2 + r))",
    c="Gamma(nu/2 + 1)*Gamma(r + 1)/(Gamma((nu + 1)/2)*Gamma(r + 1/2))",
)
line = SCRIPT.line

MODE = moment_prior.normal_moment_mode(FUNCTIONS, tau**2, r)


# Section 2 and Table 1


@SCRIPT.argued("prior", "Equation (1), the normal-moment density")
def prior(proof: Proof) -> None:
    printed = "(lam**2)**r/((2*tau**2)**(r + 1/2)*Gamma(r + 1/2))*exp(-lam**2/(2*tau**2))"
    proof.equal("As printed, it is J.", formula(printed), priors.NORMAL_MOMENT)
    priors.normal_moment_total(proof)


@SCRIPT.argued(
    "range-of-r",
    "Equation (1) and after, and the supplement's hypotheses: the range of r",
    Slip("range-of-r"),
    proviso="on the widest, r ≥ 0",
    recorded=Status.PROVED,
)
def range_of_r(proof: Proof) -> None:
    proof.note("Here, as in all six derivations, r is assumed only not to be negative.")
    priors.normal_moment_total(proof)
    priors.gamma_total(proof)


SCRIPT.definition(
    "Table 1, the hypotheses, priors and constants a, b, c",
    "The t rows write T(0, 1) and T(λ, 1) where Section 2 has T(0) and T(λ).",
)
line(
    "two-sided-z",
    "Table 1, two-sided z",
    "a*hyp1f1(r + 1/2, 1/2, tau**2*z**2/(2*(1 + tau**2)))",
    bf10("two-sided z"),
    remark="F₁ is read as ₁F₁.",
)
SCRIPT.finding(
    "one-sided-z", "Table 1, one-sided z", bf10("one-sided z"), "one-sided-z-table-parameter"
)
SCRIPT.finding("two-sided-t", "Table 1, two-sided t", bf10("two-sided t"), "two-sided-t-odd-term")
line(
    "one-sided-t",
    "Table 1, one-sided t",
    "a*(hyp2f1((nu + 1)/2, r + 1/2, 1/2, y**2) + 2*c*y*hyp2f1(nu/2 + 1, r + 1, 3/2, y**2))",
    bf10("one-sided t"),
    y="tau*t*((nu + t**2)*(1 + tau**2))**(-1/2)",
)
line("chi2", "Table 1, χ²", "b*hyp1f1(k/2 + r, k/2, tau**2*h/(2*(1 + tau**2)))", bf10("χ²"))
line(
    "f",
    "Table 1, F",
    "b*hyp2f1(k/2 + r, (k + m)/2, k/2, k*tau**2*f/((1 + tau**2)*(m + k*f)))",
    bf10("F"),
)
SCRIPT.argued(
    "alternative-rate",
    "Section 2, the rate under the alternative",
    remark="A one-sided test needs the effect on its own side, as the supplement says.",
)(orders.exponentially_small(CASES))
SCRIPT.argued("null-rate-z-t", "Section 2, the rate under the null for z and t")(
    orders.of_order("n**(-r - 1/2)", CASES[:4])
)
SCRIPT.argued("null-rate-chi2-f", "Section 2, the rate under the null for χ² and F")(
    orders.of_order("n**(-r - k/2)", CASES[4:])
)

# Section 3 and Table 2

NONCENTRALITY = formula("mu/sqrt(sigma**2/n)")


def _tau2(test: str, design: str, convention: str = "mode") -> Expr:
    """The τ² that `table_2` shows to satisfy equation (2)."""
    return table_2.tau2(test, design, convention).subs(positive_r, r)


SCRIPT.definition("Equation (2), the rule that fixes τ²")
SCRIPT.finding(
    "sampling",
    "Section 3, the distribution of an observation",
    formula("sigma**2"),
    "variance-written-as-sigma",
)
line("noncentrality", "Equation (3), the non-centrality of t", "sqrt(n)*mu/sigma", NONCENTRALITY)
line("modes", "Section 3, the prior's modes", "sqrt(2*r)*tau", MODE)
line("scale", "Section 3, τ² for the t test", "n*omega**2/(2*r)", _tau2("t", "one-sample"))
SCRIPT.definition(
    "Table 2, the statistics and standardized effects", "The matrix L is not defined."
)
for test in "zt":
    line(
        f"one-sample-{test}",
        f"Table 2, one-sample {test}",
        "n*omega**2/(2*r)",
        _tau2(test, "one-sample"),
    )
for test in "zt":
    line(
        f"two-sample-{test}",
        f"Table 2, two-sample {test}",
        "n_1*n_2*omega**2/(2*r*(n_1 + n_2))",
        _tau2(test, "two-sample"),
    )

LEFT, RIGHT = "n*omega_norm**2/(2*(k/2 + r - 1))", "n*k*omega_rms**2/(2*(k/2 + r - 1))"
NORM = "sqrt(k)*omega_rms"
SCRIPT.finding(
    "counts-cells",
    "Table 2, multinomial/Poisson, with k the number of cells",
    tau2_from_squared_effect("chi2", NAMES["omega_norm"] ** 2, n, MomentPrior(r), nu, "mode"),
    "multinomial-cells-for-df",
)
BY_DEFINITION: dict[str, Any] = {
    "proviso": "only by our definition of L",
    "remark": "The paper does not define L. It is taken to be whatever makes λ = nω′ω, so this "
    "tests the algebra of the mode, and not the non-centrality.",
}
for design, row, notes in (
    ("counts", "multinomial/Poisson, with k the degrees of freedom", {}),
    ("likelihood-ratio", "likelihood ratio", BY_DEFINITION),
):
    for side, printed in (("left", LEFT), ("right", RIGHT)):
        place, truth = f"Table 2, {row}, {side} side", _tau2("chi2", design)
        line(f"{design}-{side}", place, printed, truth, omega_norm=NORM, **notes)
line(
    "linear-model-left",
    "Table 2, linear model, left side",
    LEFT,
    _tau2("f", "linear-model"),
    omega_norm=NORM,
    **BY_DEFINITION,
)
SCRIPT.finding(
    "linear-model-right",
    "Table 2, linear model, right side",
    _tau2("f", "linear-model"),
    "linear-model-divisor",
    remark="The two sides differ whatever L is. Which one is right depends on L.",
)


@SCRIPT.argued(
    "linear-model-one-df",
    "Table 2, linear model, right side, on 1 df at r = 1",
    Slip("linear-model-divisor"),
    proviso="as the τ² that makes F agree with t",
    recorded=Status.PROVED,
)
def linear_model_on_one_df(proof: Proof) -> None:
    printed = formula(
        find("linear-model-divisor").printed, {"k": "1", "r": "1", "omega_rms": "omega"}
    )
    proof.equal("It is the t test's τ².", printed, _tau2("t", "one-sample").subs(r, 1))
    relations.f_is_t_squared(proof)


# Section 4

SCRIPT.finding("stroop-prior", "Equation (4), the Stroop prior", MODE, "stroop-prior-arguments")
line("stroop-scale", "Equation (5), its τ²", "n*omega**2/(2*r)", _tau2("t", "one-sample"))
SCRIPT.argued(
    "large-r",
    "Section 4, the likelihood ratio as r → ∞",
    remark="The example is one-sided. A two-sided prior tends to two point masses.",
)(lambda proof: limits.large_order(proof, "one-sided t"))


ESTIMATES = [stroop.estimate(stroop.ratios(), ddof) for ddof in (0, 1)]
line(
    "stroop-estimate",
    "Section 4, the estimate of r, from Table 3 as printed",
    "9.99",
    ESTIMATES[0],
    Slip("stroop-r-estimate"),
    law=over_stroop_sites,
)


@SCRIPT.argued(
    "stroop-rounding",
    "Section 4, the estimate of r, within the rounding of Table 3",
    Slip("stroop-r-estimate"),
    proviso="with the divisor S − 1, and not with S",
    remark="The estimate is monotone in each t there, so both ranges are exact, from two corners.",
    recorded=Status.PROVED,
)
def stroop_rounding(proof: Proof) -> None:
    least, greatest = stroop.range_over_rounding(proof, ddof=0)
    proof.positive(
        f"With S it runs from {float(least):.5f} to {float(greatest):.5f}, well above 9.99.",
        proof.abbreviate("least", least) - Rational("9.995"),
    )
    least, greatest = stroop.range_over_rounding(proof, ddof=1)
    proof.positive(
        f"With S − 1 it runs from {float(least):.5f} to {float(greatest):.5f}, and so passes 9.99.",
        (stroop.PAPER_R - proof.abbreviate("least", least))
        * (proof.abbreviate("greatest", greatest) - stroop.PAPER_R),
    )


@SCRIPT.argued(
    "stroop-peak", "Section 4, the combined curve's peak at ω = 0.89", recorded=Status.NUMERICAL
)
def stroop_peak(proof: Proof) -> None:
    statistics, sizes = zip(
        *((site["t"], int(site["nu"]) + 1) for site in stroop_sites()), strict=True
    )
    for order in map(float, (stroop.PAPER_R, *ESTIMATES)):
        peak = bffref.curve("t", statistics, n=sizes, alternative="greater", r=order).max.omega
        proof.observe(
            f"With r = {order:.2f}, the peak is at ω = {peak:.4f}.", f"{peak:.2f}" == "0.89"
        )


if __name__ == "__main__":
    SCRIPT.main()

"""The Bayes factor rises with the statistic.

For a two-sided test it depends only on the statistic's magnitude, and rises with that. The argument
uses no closed form. It holds for any prior on λ that is not all at 0, that lies on the
alternative's side, and that is symmetric if the test is two-sided. So it holds for both families,
strictly, at any τ² > 0. At τ² = 0 the Bayes factor is 1 throughout.

The program checks each identity and sign that is displayed. A step that displays none is in words,
and so are these, which every claim uses:

- BF₁₀ is the mean, under the prior, of the likelihood ratio L.
- A continuous function with a positive derivative rises strictly.
- A sum or integral of functions that rise strictly, with positive weights, does so too where it is
  finite. BF₁₀ is finite, since at a given statistic L is continuous in λ and tends to 0 as |λ|
  grows.
"""

from sympy import S, Symbol, exp, sqrt

from derivations.model import distributions
from derivations.model.likelihoods import OF_TEST
from derivations.model.symbols import i, lam, nu, positive_lam, t, z
from derivations.prover.claims import Script
from derivations.prover.normal_form import Expr
from derivations.prover.proof import Proof
from derivations.theorems import bayes_factors
from derivations.theorems.bayes_factors import CASES, ONE_SIDED

SCRIPT = Script(__doc__)


@SCRIPT.for_each(
    [case for case in CASES if case not in ONE_SIDED],
    "monotone-{}",
    "The {} Bayes factor rises strictly with the magnitude of the statistic.",
)
def by_terms(proof: Proof, case: str) -> None:
    arguments = bayes_factors.arguments(case)
    likelihood, stat = OF_TEST[arguments["test"]], arguments["stat"]
    proof.note("L is exp(−λ²/2) or exp(−λ/2), times the power series in λ derived before.")
    proof.equal(
        "Its first coefficient is", proof.abbreviate("c_0", likelihood.coefficient(S.Zero)), 1
    )
    power = i + 1
    if likelihood.sided:
        proof.note("The prior is symmetric, so the odd powers of λ have mean 0.")
        power *= 2
    later = likelihood.coefficient(power)
    if likelihood.sided:
        proof.equal("The even powers ignore the statistic's sign.", later.subs(stat, -stat), later)
    magnitude = Symbol(stat.name, positive=True)
    proof.positive(
        "At a positive statistic, each later coefficient has a positive derivative:",
        later.subs(stat, magnitude).diff(magnitude),
    )
    proof.note(
        "The power of λ that it multiplies is positive at every λ ≠ 0 that the prior allows."
    )


def _rises_on_each_side(proof: Proof, integrand: Expr, stat: Expr) -> None:
    proof.positive(
        'For "greater", λ > 0. At a statistic of either sign, its derivative is',
        integrand.subs(lam, positive_lam).diff(stat),
    )
    proof.equal(
        'Changing the signs of both λ and the statistic leaves it as it is. So for "less", BF₁₀ '
        "rises as the statistic falls.",
        integrand.subs({lam: -lam, stat: -stat}, simultaneous=True),
        integrand,
    )


@SCRIPT.claim(
    "monotone-one-sided-z",
    "The one-sided z Bayes factor rises strictly towards the alternative, over the whole line.",
)
def one_sided_z(proof: Proof) -> None:
    ratio = exp(lam * z - lam**2 / 2)
    proof.equal("L is", distributions.normal(z, lam) / OF_TEST["z"].null, ratio)
    _rises_on_each_side(proof, ratio, z)


@SCRIPT.claim(
    "monotone-one-sided-t",
    "The one-sided t Bayes factor rises strictly towards the alternative, over the whole line.",
)
def one_sided_t(proof: Proof) -> None:
    proof.note("For a t that points away the series alternates. The density is an integral in s.")
    v, stretch = Symbol("v", positive=True), sqrt(nu + t**2)
    density = distributions.noncentral_t(t, nu, lam)
    [s] = density.variables
    weight = proof.let(
        "Let V be a χ on ν + 1 degrees of freedom, whose density is free of t:",
        "w",
        2 * v * distributions.central_chi2(v**2, nu + 1),
    )
    proof.positive("It is positive.", weight)
    kernel = exp(lam * v * t / stretch - lam**2 / 2)
    proof.equal(
        "Put s = v/√(ν + t²), and divide by the null density. The integrand of L is then",
        proof.abbreviate("integrand", density.function.subs(s, v / stretch) / stretch)
        / proof.abbreviate("m_0", OF_TEST["t"].null),
        weight * kernel,
    )
    proof.note("So L is the mean of that exponential over V.")
    _rises_on_each_side(proof, kernel, t)


if __name__ == "__main__":
    SCRIPT.main()

"""The certified evaluator's series for the inverse-moment prior.

This is `bffref/certified/inverse_moment.py`. Write v for λ²/2 or λ/2, α for half the shape, θ for
τ/2, and m(s) for the prior mean of vˢe⁻ᵛ. Two values of m come from Arb's K, by DLMF 10.32.10.
"""

from sympy import Symbol, exp, gamma, rf, sqrt, symbols

from bffref.certified import inverse_moment
from bffref.formulas.inverse_moment_prior import InverseMomentPrior
from derivations.evaluators.certified_series import pfq_term
from derivations.model.likelihoods import OF_TEST
from derivations.model.symbols import f, h, half, i, k, m, nu, t, z
from derivations.prover.claims import Script
from derivations.prover.normal_form import Expr
from derivations.prover.proof import Proof
from derivations.prover.symbolic import FUNCTIONS, on_symbols

SCRIPT = Script(__doc__)

v, alpha, theta = symbols("v alpha theta", positive=True)
DENSITY = theta**alpha / gamma(alpha) * v ** (-alpha - 1) * exp(-theta / v)
_ARGUMENTS = {"z": (z, None, None), "t": (t, nu, None), "chi2": (h, k, None), "f": (f, k, m)}


def _term(series: inverse_moment.Series) -> Expr:
    return pfq_term([series.b], [series.c], series.x, i) * v ** (series.start + i)


@SCRIPT.for_each(_ARGUMENTS, "certified-inverse-{}", "The {} Bayes factor is the series in m.")
def series_in_moments(proof: Proof, test: str) -> None:
    likelihood, (stat, *degrees) = OF_TEST[test], _ARGUMENTS[test]
    lam, halves = (sqrt(2 * v), 2) if likelihood.sided else (2 * v, 1)
    prior = InverseMomentPrior(2 * alpha).log_density(FUNCTIONS, test, lam, 2 * theta, k)
    density = proof.abbreviate("density", halves * exp(prior) * lam.diff(v))
    proof.equal("Under the prior, on one side or on both, v has the", density, DENSITY)

    magnitude = Symbol(stat.name, positive=True)
    even = inverse_moment.even_series(test, magnitude, *degrees)

    def in_likelihood(power: Expr) -> Expr:
        return likelihood.coefficient(power).subs(stat, magnitude) * lam**power

    proof.equal("The likelihood ratio is e⁻ᵛ times terms", in_likelihood(halves * i), _term(even))
    if likelihood.sided:
        code = on_symbols(inverse_moment, rising=rf, HALF=half)
        weight = code.odd_weight(even)
        proof.equal(
            "and odd terms, which take the statistic's sign, and cancel if there are two sides.",
            in_likelihood(2 * i + 1),
            weight * _term(inverse_moment.odd_series(even)),
        )
    proof.note("Each series keeps one sign, so by Tonelli's theorem vˢe⁻ᵛ may be replaced by m(s).")
    if likelihood.sided:
        proof.note(
            "The Bayes factor rises with the statistic, so for one that points away it is between "
            "0 and m(0), which is below 1."
        )


if __name__ == "__main__":
    SCRIPT.main()

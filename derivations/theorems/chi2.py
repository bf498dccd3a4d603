"""The chi-squared test."""

from derivations.model import likelihoods
from derivations.prover.claims import Script
from derivations.prover.proof import Proof
from derivations.theorems import by_sympy, marginals

SCRIPT = Script(__doc__)
by_sympy.add_claim(SCRIPT, "χ²")


@SCRIPT.claim("chi2", "Integrating the χ² likelihood against G gives bffref's form.")
def derive(proof: Proof) -> None:
    work = marginals.under_gamma_prior(proof, likelihoods.CHI2, likelihoods.of_chi2(proof))
    work.let("Let", "x", "τ²*h/(2*(1 + τ²))")
    work.equal(
        "Then the ith term is",
        "q[i]*M[i]",
        "b*(rising(k/2 + r, i)/(rising(k/2, i)*factorial(i)))*x^i",
    )
    marginals.conclude(work, "χ²", "b*hyp1f1(k/2 + r, k/2, x)")


if __name__ == "__main__":
    SCRIPT.main()

"""The F test."""

from derivations.model import likelihoods
from derivations.prover.claims import Script
from derivations.prover.proof import Proof
from derivations.theorems import by_sympy, marginals

SCRIPT = Script(__doc__)
by_sympy.add_claim(SCRIPT, "F")


@SCRIPT.claim("f", "Integrating the F likelihood against G gives bffref's form.")
def derive(proof: Proof) -> None:
    work = marginals.under_gamma_prior(proof, likelihoods.F, likelihoods.of_f(proof))
    work.let("Let", "x", "k*τ²*f/((1 + τ²)*(m + k*f))")
    work.equal(
        "Then the ith term is",
        "q[i]*M[i]",
        "b*(rising(k/2 + r, i)*rising((k + m)/2, i)/(rising(k/2, i)*factorial(i)))*x^i",
    )
    work.positive("A ₂F₁ series converges for arguments below 1, and x is below 1.", "1 - x")
    marginals.conclude(work, "F", "b*hyp2f1(k/2 + r, (k + m)/2, k/2, x)")


if __name__ == "__main__":
    SCRIPT.main()

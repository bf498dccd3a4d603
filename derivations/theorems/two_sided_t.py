"""The two-sided t test.

The result has no odd term. Table 1 prints one, which is the finding `two-sided-t-odd-term`.
"""

from derivations.model import likelihoods
from derivations.prover.claims import Script
from derivations.prover.proof import Proof
from derivations.theorems import by_sympy, marginals

SCRIPT = Script(__doc__)
by_sympy.add_claim(SCRIPT, "two-sided t")


@SCRIPT.claim("two-sided-t", "Integrating the t likelihood against J gives bffref's form.")
def derive(proof: Proof) -> None:
    work = marginals.two_sided(proof, likelihoods.T, likelihoods.of_t(proof))
    work.let("As in Table 1, let", "y", "τ*t/sqrt((ν + t²)*(1 + τ²))")
    work.equal(
        marginals.EVEN_TERM,
        "q[2*i]*M[2*i]",
        "a*(rising((ν + 1)/2, i)*rising(r + 1/2, i)/(rising(1/2, i)*factorial(i)))*y^(2*i)",
    )
    work.positive("A ₂F₁ series converges for arguments below 1, and y² is below 1.", "1 - y²")
    marginals.conclude(work, "two-sided t", "a*hyp2f1((ν + 1)/2, r + 1/2, 1/2, y²)")


if __name__ == "__main__":
    SCRIPT.main()

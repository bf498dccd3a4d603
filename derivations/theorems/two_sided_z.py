"""The two-sided z test."""

from derivations.model import likelihoods
from derivations.prover.claims import Script
from derivations.prover.proof import Proof
from derivations.theorems import by_sympy, marginals

SCRIPT = Script(__doc__)
by_sympy.add_claim(SCRIPT, "two-sided z")


@SCRIPT.claim("two-sided-z", "Integrating the normal likelihood against J gives bffref's form.")
def derive(proof: Proof) -> None:
    work = marginals.two_sided(proof, likelihoods.Z, likelihoods.of_z(proof))
    work.let("As in Table 1, let", "y", "τ*z/sqrt(2*(1 + τ²))")
    work.equal(
        marginals.EVEN_TERM,
        "q[2*i]*M[2*i]",
        "a*(rising(r + 1/2, i)/(rising(1/2, i)*factorial(i)))*y^(2*i)",
    )
    marginals.conclude(work, "two-sided z", "a*hyp1f1(r + 1/2, 1/2, y²)")


if __name__ == "__main__":
    SCRIPT.main()

"""The one-sided t test."""

from derivations.model import likelihoods
from derivations.prover.claims import Script
from derivations.prover.proof import Proof
from derivations.theorems import by_sympy, marginals

SCRIPT = Script(__doc__)
by_sympy.add_claim(SCRIPT, "one-sided t")


@SCRIPT.claim("one-sided-t", "Integrating the t likelihood against J⁺ gives bffref's form.")
def derive(proof: Proof) -> None:
    work = marginals.one_sided(proof, likelihoods.T, likelihoods.of_t(proof))
    work.let("As in Table 1, let", "y", "τ*t/sqrt((ν + t²)*(1 + τ²))")
    work.let("and", "c", "Γ(ν/2 + 1)*Γ(r + 1)/(Γ((ν + 1)/2)*Γ(r + 1/2))")
    work.equal(
        marginals.EVEN_TERM,
        "q[2*i]*M[2*i]",
        "a*(rising((ν + 1)/2, i)*rising(r + 1/2, i)/(rising(1/2, i)*factorial(i)))*y^(2*i)",
    )
    work.equal(
        marginals.ODD_TERM,
        "q[2*i + 1]*M[2*i + 1]",
        "2*a*c*y*(rising(ν/2 + 1, i)*rising(r + 1, i)/(rising(3/2, i)*factorial(i)))*y^(2*i)",
    )
    work.positive("A ₂F₁ series converges for arguments below 1, and y² is below 1.", "1 - y²")
    even, odd = "hyp2f1((ν + 1)/2, r + 1/2, 1/2, y²)", "2*c*y*hyp2f1(ν/2 + 1, r + 1, 3/2, y²)"
    marginals.conclude(work, "one-sided t", f"a*({even} + {odd})")
    marginals.mirror(work, "one-sided t", f"a*({even} - {odd})")


if __name__ == "__main__":
    SCRIPT.main()

"""The one-sided z test.

It is derived directly, where the supplement takes a limit of the t test.
"""

from derivations.model import likelihoods
from derivations.prover.claims import Script
from derivations.prover.proof import Proof
from derivations.theorems import by_sympy, marginals

SCRIPT = Script(__doc__)
by_sympy.add_claim(SCRIPT, "one-sided z")


@SCRIPT.claim("one-sided-z", "Integrating the normal likelihood against J⁺ gives bffref's form.")
def derive(proof: Proof) -> None:
    work = marginals.one_sided(proof, likelihoods.Z, likelihoods.of_z(proof))
    work.let("As in Table 1, let", "y", "τ*z/sqrt(2*(1 + τ²))")
    work.equal(
        marginals.EVEN_TERM,
        "q[2*i]*M[2*i]",
        "a*(rising(r + 1/2, i)/(rising(1/2, i)*factorial(i)))*y^(2*i)",
    )
    work.equal(
        marginals.ODD_TERM,
        "q[2*i + 1]*M[2*i + 1]",
        "2*a*y*(Γ(r + 1)/Γ(r + 1/2))*(rising(r + 1, i)/(rising(3/2, i)*factorial(i)))*y^(2*i)",
    )
    even, odd = "hyp1f1(r + 1/2, 1/2, y²)", "2*y*(Γ(r + 1)/Γ(r + 1/2))*hyp1f1(r + 1, 3/2, y²)"
    marginals.conclude(work, "one-sided z", f"a*({even} + {odd})")
    marginals.mirror(work, "one-sided z", f"a*({even} - {odd})")


if __name__ == "__main__":
    SCRIPT.main()

"""Table 2: from an effect size to τ².

Equation (2) asks that the prior's mode be the non-centrality ψ(ω). Each row takes its τ² from
`bffref/formulas/table_2.py`, and its sample size from `bffref/cases/designs.py`. For χ² and F, ω̃ is
the root mean square of k components, so ω′ω = kω̃².
The paper does not define the matrix L of its last two rows. It is taken to be the one for which
λ = nω′ω, which is what the left side of each row requires. So those two rows hold by that choice:
their non-centralities are not derived from a model.
"""

from sympy import sqrt, symbols

from bffref.cases.designs import DESIGNS, REGRESSION, Sizes
from bffref.cases.samples import Sample
from bffref.formulas import moment_prior, table_2
from bffref.formulas.moment_prior import MomentPrior
from derivations.model.symbols import k, n, omega, omega_rms
from derivations.model.symbols import positive_r as r
from derivations.prover.claims import Script
from derivations.prover.normal_form import Expr
from derivations.prover.proof import Proof, Status
from derivations.prover.symbolic import FUNCTIONS

SCRIPT = Script(__doc__)

n1, n2, sigma, predictors = symbols("n_1 n_2 sigma p", positive=True)
SIZES = Sizes(n, n1, n2, predictors)
_IF_L = "if L, which the paper leaves undefined, is defined to make λ = nω′ω."


def effective_n(test: str, design: str, sizes: Sizes) -> Expr:
    record = DESIGNS[design]
    return record.effective_n(Sample(test, record, sizes, record.t_df(sizes) if test == "t" else k))


def tau2(test: str, design: str, convention: str = "published", sizes: Sizes = SIZES) -> Expr:
    squared = table_2.squared_effect(test, omega if test in ("z", "t") else omega_rms, k)
    size = effective_n(test, design, sizes)
    return table_2.tau2_from_squared_effect(test, squared, size, MomentPrior(r), k, convention)


def _normal_moment_row(proof: Proof, scale: Expr, noncentrality: Expr) -> None:
    scale = proof.let("bffref sets", "tau^2", scale)
    mode = proof.abbreviate("M", moment_prior.normal_moment_mode(FUNCTIONS, scale, r))
    proof.equal("Then the prior's mode is the non-centrality.", mode, noncentrality)


def _gamma_mode(proof: Proof, scale: Expr) -> Expr:
    proof.assume_nonzero(
        "The mode must be off 0, and bffref refuses a case where it is not.", k / 2 + r - 1
    )
    return moment_prior.gamma_prior_mode(proof.let("bffref sets", "tau^2", scale), r, k)


def _gamma_row(proof: Proof, scale: Expr) -> None:
    proof.equal("Then the prior's mode is nω′ω.", _gamma_mode(proof, scale), n * k * omega_rms**2)


@SCRIPT.for_each("zt", "design-one-sample-{}", "The one-sample {} row follows from equation (2).")
def one_sample(proof: Proof, test: str) -> None:
    psi = proof.let(
        "The mean of x̄ over its standard error is", "psi", omega * sigma / sqrt(sigma**2 / n)
    )
    _normal_moment_row(proof, tau2(test, "one-sample"), psi)


@SCRIPT.for_each("zt", "design-two-sample-{}", "The two-sample {} row follows from equation (2).")
def two_sample(proof: Proof, test: str) -> None:
    standard_error = sqrt(sigma**2 / n1 + sigma**2 / n2)
    psi = proof.let(
        "The mean of x̄₁ − x̄₂ over its standard error is", "psi", omega * sigma / standard_error
    )
    _normal_moment_row(proof, tau2(test, "two-sample"), psi)


@SCRIPT.claim("design-counts", "The multinomial/Poisson row follows from equation (2).")
def counts(proof: Proof) -> None:
    true, fitted = symbols("p_i f_i", positive=True)
    component = proof.let("A cell's effect is", "omega_i", (true - fitted) / sqrt(fitted))
    proof.equal(
        "The non-centrality is the statistic at the expected counts, so each cell adds nωᵢ².",
        (n * true - n * fitted) ** 2 / (n * fitted),
        n * component**2,
    )
    _gamma_row(proof, tau2("chi2", "counts"))


@SCRIPT.claim(
    "design-likelihood-ratio", f"The likelihood-ratio row follows from equation (2), {_IF_L}"
)
def likelihood_ratio(proof: Proof) -> None:
    _gamma_row(proof, tau2("chi2", "likelihood-ratio"))


@SCRIPT.claim(
    "design-linear-model-mode",
    f'The left side of the linear-model row, convention "mode", follows from equation (2), {_IF_L}',
)
def linear_model(proof: Proof) -> None:
    _gamma_row(proof, tau2("f", "linear-model", "mode"))


@SCRIPT.claim(
    "design-linear-model-published",
    f'The right side of that row, convention "published", follows from equation (2), {_IF_L}',
    Status.REFUTED,
)
def linear_model_as_published(proof: Proof) -> None:
    mode, psi = _gamma_mode(proof, tau2("f", "linear-model", "published")), n * k * omega_rms**2
    proof.equal("Then the prior's mode is half of nω′ω.", mode, psi / 2)
    proof.refute(
        "So it is not at the non-centrality.", mode, psi, {n: 100, k: 3, omega_rms: 1, r: 1}
    )


@SCRIPT.claim("design-regression", "The regression design, not in the paper, has its mode at √ν·ω.")
def regression(proof: Proof) -> None:
    nu = symbols("nu", positive=True)
    sizes = Sizes(n=nu + predictors + 1, predictors=predictors)
    proof.equal(
        "With p predictors and an intercept, n = ν + p + 1 leaves ν degrees of freedom.",
        proof.abbreviate("df", REGRESSION.t_df(sizes)),
        nu,
    )
    _normal_moment_row(proof, tau2("t", "regression", sizes=sizes), sqrt(nu) * omega)


if __name__ == "__main__":
    SCRIPT.main()

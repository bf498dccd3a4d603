"""The one-sided bracket as a positive integral.

`Mode` in `formulas.integrals` serves both evaluators, where the statistic points away from the
alternative and the closed form's two terms nearly cancel.
"""

from types import SimpleNamespace
from typing import Any

from sympy import Integral, Sum, Symbol, beta, exp, factorial, gamma, log, oo, rf, sqrt, symbols

from bffref.exact import opposite as exact_opposite
from bffref.fast import opposite as fast_opposite
from bffref.formulas.closed_forms import Hypergeometric, OddTerm
from bffref.formulas.integrals import Mode
from derivations.evaluators import gamma_ratios
from derivations.model.symbols import half, i
from derivations.prover.claims import Script
from derivations.prover.normal_form import Expr
from derivations.prover.proof import Proof
from derivations.prover.symbolic import FUNCTIONS, on_symbols, returning
from derivations.theorems import bayes_factors

SCRIPT = Script(__doc__)

u = Symbol("u", positive=True)


def base(u: Expr, y: Expr) -> Expr:
    return 1 - 2 * y * u + u**2


def kernel(u: Expr, y: Expr, a: Expr, b: Expr) -> Expr:
    """I(y) is the integral of u^(2a − 1) times this. The z test has no b."""
    return exp(2 * y * u - u**2) if b is None else base(u, y) ** (-a - b)


def integral(y: Expr, a: Expr, b: Expr) -> Expr:
    return Integral(u ** (2 * a - 1) * kernel(u, y, a, b), (u, 0, oo))


def at_zero(a: Expr, b: Expr) -> Expr:
    return gamma(a) / 2 if b is None else beta(a, b) / 2


@SCRIPT.for_each(
    "zt", "opposite-integral-{}", "As a formula, the one-sided {} bracket is I(y)/I(0)."
)
def representation(proof: Proof, test: str) -> None:
    form = bayes_factors.form(f"one-sided {test}")
    assert form.odd is not None
    a, b = form.even.a, form.even.b
    y = proof.let("As in Table 1,", "y", form.odd.y(FUNCTIONS))
    bracket = proof.abbreviate("bracket", form.bracket(FUNCTIONS))
    proof.equal("I(0) is", integral(0, a, b), at_zero(a, b))
    if b is None:
        proof.equal(
            "Expand exp(2yu), and integrate term by term.",
            integral(y, a, b) / at_zero(a, b),
            bracket,
        )
        return

    proof.positive("|y| < 1,", 1 - y**2)
    p, any_a, any_b = symbols("p a b", positive=True)
    any_y = proof.let("so for some p > 0 it is", "Y", (p - 1) / (p + 1))

    def coefficient(j: Expr, y: Expr, a: Expr, b: Expr) -> Expr:
        return rf(a + b, j) * (2 * y) ** j / factorial(j)

    def series(y: Expr, a: Expr, b: Expr) -> Expr:
        terms = (
            coefficient(j, y, a, b) * at_zero(a + j / 2, b + j / 2) for j in (2 * i, 2 * i + 1)
        )
        return sum(Sum(term, (i, 0, oo)) for term in terms)

    at_0 = u ** (2 * any_a - 1) * kernel(u, 0, any_a, any_b)
    proof.integrate_series(
        "For any a and b, the kernel is a binomial series in 2Yu/(1 + u²). Each term gives a beta "
        "integral (DLMF 5.12.3).",
        integral(any_y, any_a, any_b),
        at_0 * coefficient(i, any_y, any_a, any_b) * (u / (1 + u**2)) ** i,
        i,
        series(any_y, any_a, any_b),
    )
    proof.equal("At Table 1's a, b and y, over I(0):", series(y, a, b) / at_zero(a, b), bracket)


@SCRIPT.claim("opposite-swap", "In the t integral, a and b may be swapped.")
def swap(proof: Proof) -> None:
    a, b, magnitude = symbols("a b w", positive=True)
    proof.equal(
        "Replace u by 1/u, with y = −w.",
        u ** (1 - 2 * a) * kernel(1 / u, -magnitude, a, b) / u**2,
        u ** (2 * b - 1) * kernel(u, -magnitude, b, a),
    )


def _by_mode(proof: Proof, test: str) -> tuple[Expr, Expr, Expr, Expr, Any]:
    """a, b, y and the mode, written so that y < 0 and a < b are evident; and the code's `Mode`."""
    a, gap, p = symbols("a g p", positive=True)
    if test == "z":
        b, peak = None, a / sqrt(a + p)
        y = -p / sqrt(a + p)
    else:
        b = a + gap
        peak = sqrt(a / (b + p))
        y = -a * p / ((b + p) * gap * peak)
    proof.let(
        "As p runs over (0, ∞), this takes every negative value."
        + (" Here b = a + g, and g = 0 follows by continuity." if test == "t" else ""),
        "y",
        y,
    )
    proof.let("The mode is then", "M", peak)
    mode = Mode.for_z(FUNCTIONS, a, y) if b is None else Mode.for_t(FUNCTIONS, a, b, y)
    return a, b, y, peak, mode


@SCRIPT.for_each(
    "zt", "opposite-mode-{}", "`Mode` locates and measures the peak of the {} integrand."
)
def mode_of_integrand(proof: Proof, test: str) -> None:
    a, b, y, peak, mode = _by_mode(proof, test)
    slope = u * (2 * a * log(u) + log(kernel(u, y, a, b))).diff(u)
    first = proof.abbreviate("slope", slope.subs(u, peak))
    second = proof.abbreviate("curvature", (u * slope.diff(u)).subs(u, peak))
    proof.equal("In s = log u, the log integrand is stationary at M.", first, 0)
    proof.equal(
        "Its second derivative there gives", proof.abbreviate("width", mode.width) ** -2, -second
    )

    drop = proof.abbreviate("drop", mode.drop(u - 1))
    y, peak = proof.abbreviate("y", y), proof.abbreviate("M", peak)
    if b is None:
        expected = kernel(peak * u, y, a, b) / kernel(peak, y, a, b)
        proof.equal("`drop` gives the kernel at uM, relative to that at M.", exp(-drop), expected)
        return
    proof.equal("`Mode` keeps the kernel's power,", mode.a + mode.b, a + b)
    proof.equal(
        "and `drop` gives its base at uM, relative to that at M.",
        1 + drop / (a + b),
        base(peak * u, y) / base(peak, y),
    )


@SCRIPT.for_each(
    "zt",
    "opposite-peak-{}",
    "Given the {} integral, both evaluators' factors outside it are right.",
)
def peak_height(proof: Proof, test: str) -> None:
    a, b, y, peak, _ = _by_mode(proof, test)
    area, scale = symbols("J scale", positive=True)
    proof.note(
        "Let J be the integral in s, with the integrand divided by its value at the mode. "
        "That the code's nodes give J is checked numerically only."
    )
    expected = log(peak ** (2 * a) * kernel(peak, y, a, b) * area / at_zero(a, b))

    exact = on_symbols(
        exact_opposite,
        sorted=list,
        min=returning(scale),
        integrate_half_line=returning(4 * area / scale),
    )
    odd = OddTerm(-1, y**2, (a,) if b is None else (a, b), Hypergeometric(a, b, 3 * half, y**2))
    proof.equal("The exact evaluator:", exact.log_opposite(odd, 0).value, expected)

    gammas = gamma_ratios.with_exact_remainder()
    fast = on_symbols(
        fast_opposite,
        first_that_applies=_by_first_route,
        _area=returning(area),
        log_beta_over_peak=gammas.log_beta_over_peak,
        log_gamma_over_peak=gammas.log_gamma_over_peak,
    )
    form = SimpleNamespace(r=a - half, b=b, y_squared=returning(y**2))  # see `fast-form-*`
    proof.equal("The fast evaluator:", fast.log_opposite(form), expected)


def _by_first_route(bundle: Any, *routes: Any) -> Expr:
    return next(method(bundle) for region, method in routes if region is None or region(bundle))


if __name__ == "__main__":
    SCRIPT.main()

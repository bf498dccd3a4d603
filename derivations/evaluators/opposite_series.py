"""Two series for the opposite side.

`bffref/exact/far_opposite.py` and `bffref/exact/quadratic.py` each expand the kernel of the
positive integral I(y), at y = −w, and integrate term by term. Each term's integral is shown with a
multiple of u² put for u.
"""

from sympy import Integral, Symbol, beta, exp, factorial, gamma, loggamma, oo, rf, sqrt, symbols

from bffref.exact import far_opposite, quadratic
from derivations.evaluators.opposite import at_zero, base, kernel, u
from derivations.evaluators.series import ratio_of
from derivations.model.symbols import i
from derivations.prover.claims import Script
from derivations.prover.normal_form import Expr
from derivations.prover.proof import Proof
from derivations.prover.symbolic import on_symbols

SCRIPT = Script(__doc__)

a, w = symbols("a w", positive=True)


def _in_squares(integrand: Expr, scale: Expr = 1) -> Expr:
    """Its integral over u > 0, with `scale`·u² put for u, which is the form of I(0)."""
    return Integral(2 * scale * u * integrand.subs(u, scale * u**2), (u, 0, oo))


@SCRIPT.for_each("zt", "far-opposite-{}", "The code's expansion has the terms of the {} integral.")
def far(proof: Proof, test: str) -> None:
    b = None if test == "z" else a + i + 1 + Symbol("g", positive=True)

    def moment(j: Expr) -> Expr:
        power = 2 * a + 2 * j
        return (gamma(power) if b is None else beta(power, b - a - j)) / (2 * w) ** power

    def magnitude(j: Expr) -> Expr:
        """Of term j, whose sign is (−1)ʲ, over I(0)."""
        return (1 if b is None else rf(a + b, j)) / factorial(j) * moment(j) / at_zero(a, b)

    if b is None:
        rest = exp(-2 * w * u)
        text = "The kernel is exp(−2wu)·f(v), with f(v) = exp(−v) and v = u²."
        proof.equal(text, kernel(u, -w, a, b), rest * exp(-(u**2)))
    else:
        rest = (1 + 2 * w * u) ** (-a - b - i)
        proof.equal(
            "The kernel is (1 + 2wu)^(−a−b)·f(v), with f(v) = (1 + v)^(−a−b) and v = u²/(1 + 2wu). "
            "The code stops before term b − a, so let b = a + i + 1 + g.",
            base(u, -w),
            (1 + 2 * w * u) * (1 + u**2 / (1 + 2 * w * u)),
        )
    integral = _in_squares(u ** (2 * a + 2 * i - 1) * rest, 1 / (2 * w))
    proof.equal("In the expansion of f, vⁱ gives", integral, moment(i))
    code = on_symbols(far_opposite, log_gamma=loggamma)
    proof.equal("The code's first term:", exp(code.log_first_term(a, b, w**2)), magnitude(0))
    proof.equal(
        "Its ratio:", ratio_of(code.terms_of(a, b, w**2), i) * magnitude(i), -magnitude(i + 1)
    )


@SCRIPT.claim("opposite-quadratic", "The code's positive series has the terms of the t integral.")
def positive_series(proof: Proof) -> None:
    b, p = symbols("b p", positive=True)
    magnitude = p / (1 + p)
    v = proof.let("For w = p/(1 + p), let", "v", 2 * (1 - magnitude) * u / (1 + u) ** 2)
    proof.equal("The kernel's base is", base(u, -magnitude), (1 + u) ** 2 * (1 - v))
    proof.positive("Since v < 1, the binomial series of (1 − v)^(−a−b) holds.", 1 - v)
    proof.equal(
        "Its terms are positive, so they may be integrated in turn. Each gives a beta integral.",
        _in_squares(u ** (2 * a + i - 1) * (1 + u) ** (-2 * (a + b + i))),
        beta(2 * a + i, 2 * b + i),
    )
    term = rf(a + b, i) / factorial(i) * (2 - 2 * magnitude) ** i * beta(2 * a + i, 2 * b + i)
    term /= at_zero(a, b)
    code = on_symbols(quadratic, log_gamma=loggamma, _sqrt=sqrt)
    proof.equal(
        "Over I(0), the first is the code's factor,", exp(code.log_factor(a, b)), term.subs(i, 0)
    )
    series = code.series_of(a, b, magnitude**2)
    ratio = (series.a + i) * (series.b + i) * series.x / ((series.c + i) * (i + 1))
    proof.equal("and their ratio is that of its series.", term * ratio, term.subs(i, i + 1))


if __name__ == "__main__":
    SCRIPT.main()

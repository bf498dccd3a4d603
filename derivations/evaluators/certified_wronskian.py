"""The certified evaluator's continued fraction, for one-sided tests.

This is `bffref/certified/wronskian.py`. B(y) is the one-sided bracket, and E(y) its even part.
For t, y is below 1, and is written w/(1 + w) where that matters.
"""

from sympy import Poly, Sum, Symbol, exp, factorial, ff, oo, rf, symbols

from bffref.certified import wronskian
from bffref.formulas.closed_forms import Hypergeometric
from derivations.evaluators.certified_series import term
from derivations.model.symbols import half, i
from derivations.prover.claims import Script
from derivations.prover.normal_form import Expr
from derivations.prover.proof import Proof
from derivations.prover.symbolic import FUNCTIONS
from derivations.theorems import bayes_factors

SCRIPT = Script(__doc__)

a, y = symbols("a y", positive=True)
n = Symbol("n", integer=True, nonnegative=True)
_B = {"z": None, "t": Symbol("b", positive=True)}


def at_zero(a: Expr, b: Expr, j: Expr) -> Expr:
    """The jth derivative of B at 0."""
    return 2**j * rf(a, j / 2) * (1 if b is None else rf(b, j / 2))


@SCRIPT.for_each("zt", "certified-equation-{}", "The {} bracket's derivatives obey `equation`.")
def equation(proof: Proof, test: str) -> None:
    form = bayes_factors.form(f"one-sided {test}")
    assert form.odd is not None
    signed = form.odd.y(FUNCTIONS)
    terms = (
        at_zero(form.even.a, form.even.b, j) * signed**j / factorial(j) for j in (2 * i, 2 * i + 1)
    )
    proof.equal(
        "The bracket is this power series in y:",
        proof.abbreviate("B", form.bracket(FUNCTIONS)),
        sum(Sum(each, (i, 0, oo)) for each in terms),
    )
    b = _B[test]
    p, q, s = wronskian.equation(a, b, -y, 1 - y**2, n)
    # A factor yᵏ makes the coefficient of yⁱ/i! an earlier one, times i(i − 1)…(i − k + 1).
    coefficients = [
        sum(
            weight * ff(i, k) * at_zero(a, b, n + order + i - k)
            for (k,), weight in Poly(factor, y).terms()
        )
        for order, factor in enumerate((p, q, s))
    ]
    proof.equal(
        "In the equation for the nth derivative, the two sides' coefficients of yⁱ/i! are",
        coefficients[0],
        coefficients[1] + coefficients[2],
    )


@SCRIPT.for_each(
    "zt", "certified-fraction-{}", "Two convergents enclose the {} continued fraction."
)
def fraction(proof: Proof, test: str) -> None:
    u, odds, ratio = symbols("u w R", positive=True)
    b, signed = _B[test], Symbol("y", real=True)
    if b is None:
        kernel, factor = exp(2 * signed * u - u**2), 2 * u
    else:
        base = 1 + 2 * y * u + u**2
        kernel, factor = base ** (-a - b - n), 2 * u * (a + b + n) / base
    slope = kernel.diff(signed) if b is None else -kernel.diff(y)
    proof.equal(
        "B is a multiple of an integral of a positive kernel (opposite-integral). Each derivative "
        "multiplies that by a further factor, which at a negative argument is",
        proof.abbreviate("slope", slope) / proof.abbreviate("kernel", kernel),
        factor,
    )
    proof.positive("So every derivative of B is positive there.", factor)
    magnitude = y if b is None else odds / (1 + odds)
    p, q, s = wronskian.equation(a, b, magnitude, 1 - magnitude**2, n)
    level = proof.let(
        "Divide the equation by the (n + 1)th. With R the next ratio of derivatives, this one is",
        "R_n",
        p / (q + s * ratio),
    )
    proof.positive("It falls as R rises,", -proof.in_full(level).diff(ratio).factor())
    proof.positive("and is below its value at R = 0.", p / q - level)
    proof.note(
        "So 0 and p/q enclose the deepest ratio, and their images enclose each one above it."
    )


@SCRIPT.for_each("zt", "certified-wronskian-{}", "The Wronskian of the {} bracket is `growth`.")
def abel(proof: Proof, test: str) -> None:
    b, odds = _B[test], Symbol("w", positive=True)
    magnitude = y if b is None else odds / (1 + odds)
    even = Hypergeometric(a, b, half, magnitude**2)
    p, q, s = wronskian.equation(a, b, -magnitude, 1 - magnitude**2, 0)
    value, slope, even_value, even_slope = symbols("B B_y E E_y", positive=True)
    proof.note("The equation is the same at −y, so E solves it too. Let W = E·B′ − E′·B.")
    proof.equal(
        "The equation removes the second derivatives from W′, which leaves",
        even_value * (p * value - q * slope) / s - value * (p * even_value - q * even_slope) / s,
        -q / s * (even_value * slope - even_slope * value),
    )
    growth = wronskian.growth(even)
    elementary = exp(growth.x) if growth.b is None else (1 - growth.x) ** -growth.b
    variable = y if b is None else odds
    proof.equal(
        "`growth` is 1 at y = 0, and has that same logarithmic derivative.",
        elementary.diff(variable) / magnitude.diff(variable) / elementary,
        -q / s,
    )
    factor, following = wronskian.derivative(even)
    proof.equal(
        "`derivative` gives E′, term by term.",
        magnitude * factor * term(following, i),
        (2 * i + 2) * term(even, i + 1) / magnitude,
    )
    proof.note(
        "At 0, E = 1 and E′ = 0, so W(0) = B′(0). W and E are even and E′ is odd, so "
        "W(y) = E(y)·B′(−y) + E′(y)·B(−y). Solve that for B(−y)."
    )


if __name__ == "__main__":
    SCRIPT.main()

"""The even series as a contour integral.

`Saddle` in `formulas.integrals` serves both evaluators. Identities between analytic functions are
shown on the real segment 0 < w < 1, as w = ρ/(1 + ρ), and hold off it by continuation.
"""

from types import SimpleNamespace
from typing import Any

from sympy import Symbol, exp, gamma, log, pi, symbols

from bffref.exact import contour as exact_contour
from bffref.fast import contour as fast_contour
from bffref.formulas import integrals
from derivations.evaluators import even_series, gamma_ratios
from derivations.evaluators.even_series import KINDS, b, c, signal, x
from derivations.model.symbols import r
from derivations.prover.claims import Script
from derivations.prover.normal_form import Expr
from derivations.prover.proof import Proof
from derivations.prover.symbolic import FUNCTIONS, on_symbols, returning

SCRIPT = Script(__doc__)

rho, w = symbols("rho w", positive=True)
ON_SEGMENT = {w: rho / (1 + rho)}
K = gamma(c) * gamma(r + 1) / gamma(c + r)


def factors(kind: str) -> list[tuple[Expr, Expr]]:
    """The integrand in w, as bases and their powers."""
    if kind == "₁F₁":
        return [(w, -r - 1), (1 - w, -c), (exp(w / (1 - w)), signal)]
    return [(w, -r - 1), (1 - (1 - x) * w, -c), (1 + x * w / (1 - w), b)]


def log_integrand(kind: str) -> Expr:
    return sum(power * log(base) for base, power in factors(kind))


def outside(kind: str) -> Expr:
    return exp(signal) if kind == "₁F₁" else (1 - x) ** (-b - r)


def loop_integrand(kind: str, t: Expr) -> Expr:
    last = exp(signal * t) if kind == "₁F₁" else (1 - x * t) ** -b
    return t ** (c + r - 1) * (t - 1) ** (-r - 1) * last


def check_loop_conditions(proof: Proof, kind: str) -> None:
    number = "13.4.9" if kind == "₁F₁" else "15.6.2"
    proof.let(
        f"By DLMF {number}, the series is K/(2πi) times the integral in t, on a loop from 0 around "
        "1, of",
        "g",
        loop_integrand(kind, Symbol("t")),
    )
    proof.positive("That needs the upper parameter to be positive,", c + r)
    proof.positive("and lower less upper, −r, not to be 1, 2, ….", 1 - (-r))
    if kind == "₂F₁":
        proof.positive("The loop passes between 1 and 1/x.", 1 / x - 1)


@SCRIPT.for_each(KINDS, "contour-integral-{}", "As a formula, the contour integral in w equals {}.")
def integral(proof: Proof, kind: str) -> None:
    check_loop_conditions(proof, kind)
    t = 1 / (1 - w) if kind == "₁F₁" else 1 / (1 - (1 - x) * w)
    proof.equal(
        f"Put t = {'1/(1 − w)' if kind == '₁F₁' else '1/(1 − (1 − x)w)'}, which takes an upward "
        "line through (0, 1) to such a loop.",
        (loop_integrand(kind, t) * t.diff(w)).subs(ON_SEGMENT),
        outside(kind) * exp(log_integrand(kind)).subs(ON_SEGMENT),
    )


@SCRIPT.claim("positive-root", "`positive_root` solves its quadratic, in either branch.")
def positive_root(proof: Proof) -> None:
    square, magnitude, constant = symbols("a b c", positive=True)
    for linear in (magnitude, 0 * magnitude, -magnitude):
        root = integrals.positive_root(FUNCTIONS, square, linear, constant)
        root = proof.let(f"With middle coefficient {linear}:", "u", root)
        proof.positive("It is positive,", root)
        proof.equal("and a root.", square * root**2 + linear * root, constant)


def _saddle(kind: str) -> tuple[Any, Expr]:
    """The evaluators' `Saddle` at any ρ, and the quadratic whose root they take ρ to be."""
    quadratics = []

    def any_root(_: object, square: Expr, linear: Expr, constant: Expr) -> Expr:
        quadratics.append(square * rho**2 + linear * rho - constant)
        return rho

    arguments = (signal, 0, 1) if kind == "₁F₁" else (b * x, x, 1 - x)
    saddle = on_symbols(integrals, positive_root=any_root).Saddle.locate(
        FUNCTIONS, r, c, *arguments
    )
    return saddle, quadratics[0]


@SCRIPT.for_each(KINDS, "contour-saddle-{}", "`Saddle` locates and measures the saddle for {}.")
def saddle_point(proof: Proof, kind: str) -> None:
    saddle, quadratic = _saddle(kind)
    first, second, third = (log_integrand(kind).diff(w, j).subs(ON_SEGMENT) for j in (1, 2, 3))
    multiple = (1 + rho) / (rho * (1 if kind == "₁F₁" else 1 + x * rho))
    proof.equal(
        "The log integrand's slope vanishes with the quadratic.", first, quadratic * multiple
    )
    proof.equal("`width` comes from its second derivative,", saddle.width**-2, second)
    proof.equal("and `skew` from its third.", saddle.skew / saddle.width**3, third)

    step = Symbol("h", real=True)
    p, q, s = integrals.offsets_from_saddle(step, saddle.to_zero, saddle.to_far, saddle.coupling)
    proof.assume_nonzero("The path avoids the singular point 1/(1 − x), so", 1 + q)
    moved = (1 + p, 1 + q, exp(s) if kind == "₁F₁" else 1 / (1 - x * s))
    for (base, _), ratio in zip(factors(kind), moved, strict=True):
        change = (base.subs(w, w + step) / base).subs(ON_SEGMENT)
        proof.equal("A step h from the saddle multiplies a base by", ratio, change)


@SCRIPT.for_each(
    KINDS,
    "contour-peak-{}",
    "Given the {} integral, both evaluators' factors outside it are right.",
)
def peak(proof: Proof, kind: str) -> None:
    saddle, _ = _saddle(kind)
    log_peak = log(K * outside(kind)) + log_integrand(kind).subs(ON_SEGMENT)
    proof.note(
        "With the integrand divided by its value at the saddle, the series is that value, times "
        "the factors outside, times J: the integral over 2πi. That the code's paths and "
        "nodes give J is checked numerically only."
    )
    integral, scale = symbols("J scale", positive=True)
    exact = on_symbols(
        exact_contour,
        Saddle=SimpleNamespace(locate=returning(saddle)),
        min=returning(scale),
        max=returning(scale),
        integrate_half_line=returning(pi * integral / scale),
    )
    value = exact.log_even(even_series.exact_form(kind), 0).value
    proof.equal("The exact evaluator:", value, log_peak + log(integral))
    over_peak = gamma_ratios.with_exact_remainder().log_beta_over_peak
    fast = on_symbols(fast_contour, log_beta_over_peak=over_peak)
    proof.equal("The fast evaluator:", fast.log_peak(even_series.fast_form(kind), rho, x), log_peak)


if __name__ == "__main__":
    SCRIPT.main()

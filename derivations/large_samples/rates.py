"""Rates of convergence.

Here τ² = βn, ν or m is δn − d, and k is 1 for z and t. Each limit is taken along a fixed
statistic, or one that grows as it does under the alternative. That the rates then hold in
probability is argued here and not checked: the statistic, so scaled, converges in distribution, and
each Bayes factor is monotone in it or in its square.
"""

from typing import Any

from sympy import Integral, Symbol, exp, gamma, log, oo, sqrt

from bffref.support.precision import Mpf, mp, working_bits
from derivations.evaluators import opposite
from derivations.large_samples.envelope import Envelope
from derivations.model.symbols import beta, d, delta, effect, half, k, n, r
from derivations.prover import asymptotics
from derivations.prover.claims import Script, slug
from derivations.prover.normal_form import Expr
from derivations.prover.numeric import Point
from derivations.prover.proof import Proof
from derivations.prover.symbolic import FUNCTIONS
from derivations.theorems import bayes_factors
from derivations.theorems.bayes_factors import CASES, ONE_SIDED

SCRIPT = Script(__doc__)

# The exact evaluator confirms a limit at this n, where (log n)/n leaves this many digits.
_LARGE_N, _DIGITS_AT_LARGE_N = 10**11, 7


def growing(case: str) -> dict[str, Any]:
    """The arguments that change with n under either hypothesis."""
    df = {"t": {"df": delta * n - d}, "F": {"df2": delta * n - d}}.get(case[-1], {})
    return {"tau2": beta * n, **df}


def under_alternative(case: str) -> dict[str, Any]:
    stat = {"χ²": effect * n, "F": effect * n / k}.get(case, effect * sqrt(n))
    return growing(case) | {"stat": stat}


def null_slope(case: str) -> Expr:
    return -(r + (k / 2 if case in ("χ²", "F") else half))


def alternative_rate(case: str) -> Expr:
    signal = effect if case in ("χ²", "F") else effect**2
    return delta / 2 * log(1 + signal / delta) if case[-1] in "tF" else signal / 2


@SCRIPT.for_each(CASES, "null-rate-{}", "Under the null, the {} BF₁₀ is of order n^−(r + k/2).")
def null(proof: Proof, case: str) -> None:
    bf10 = proof.abbreviate("BF_10", bayes_factors.bf10(case, **growing(case)))
    # The limit is the bracket for infinite degrees of freedom and infinite τ².
    stat = bayes_factors.arguments(case)["stat"] * (k if case == "F" else 1)
    known_variance = "χ²" if case == "F" else case.replace(" t", " z")
    form = bayes_factors.form(known_variance, stat=stat, tau2=n)
    limit = asymptotics.limit(form.bracket(FUNCTIONS), n)
    proof.tends("The limit is finite.", bf10 / (beta * n) ** null_slope(case), n, limit)
    limit = proof.abbreviate("C", limit)
    if form.odd is None:
        proof.positive("Call it C. It is not 0, so the order is exact.", limit)
        return
    y, a = stat / sqrt(2), form.even.a
    integral = opposite.integral(y, a, None)
    proof.equal("Call it C. It is an integral,", limit, integral / opposite.at_zero(a, None))
    proof.positive("of a positive function, so the order is exact.", integral.function)


@SCRIPT.for_each(
    CASES, "alternative-rate-{}", "Under the alternative, the {} BF₁₀ grows exponentially."
)
def alternative(proof: Proof, case: str) -> None:
    arguments = under_alternative(case)
    bounds, rate = Envelope(bayes_factors.form(case, **arguments)), alternative_rate(case)
    growth = {"χ²": "γn", "F": "γn/k"}.get(case, "γ√n")
    proof.tends(
        f"The statistic grows as {growth}. By `envelope-{slug(case)}`, L ≤ log BF₁₀ ≤ U, and",
        proof.abbreviate("L", bounds.log_lower()) / n,
        n,
        rate,
    )
    upper = proof.abbreviate("U", bounds.log_upper())
    proof.tends("So (log BF₁₀)/n has that limit, since also", upper / n, n, rate)

    def evaluated(point: Point) -> Mpf:
        far = _with_every_symbol(point)
        return bayes_factors.evaluated_log_bf10(case, far, **arguments) / _LARGE_N

    proof.confirm("The exact evaluator agrees at n = 10¹¹.", rate, evaluated, _DIGITS_AT_LARGE_N)


@SCRIPT.for_each(
    ONE_SIDED,
    "opposite-rate-{}",
    "With the effect in the other direction, the {} BF₁₀ is of order n^−(2r + 1), given a bound on "
    "its integrand that is stated and not checked.",
)
def other_direction(proof: Proof, case: str) -> None:
    arguments = under_alternative(case) | {"stat": -effect * sqrt(n)}
    form = bayes_factors.form(case, **arguments)
    assert form.odd is not None
    y = proof.let("The statistic grows as −γ√n, and", "y", form.odd.y(FUNCTIONS))
    a, b = form.even.a, form.even.b
    v = Symbol("v", positive=True)
    step = 1 / sqrt(n) if b is None else 1 / n
    rate = effect * sqrt(2) if b is None else effect * delta / sqrt(delta + effect**2)
    proof.let(
        f"By `opposite-integral-{case[-1]}`, the sum of the even and odd terms is I(y)/I(0), where",
        "I",
        opposite.integral(y, a, b),
    )
    proof.tends(
        f"Put u = v/{'√n' if b is None else 'n'} in I(y). The integrand's second factor converges, "
        "and for large n lies below a fixed multiple of (1 + v)^−(2r + 2).",
        opposite.kernel(v * step, y, a, b),
        n,
        exp(-rate * v),
    )
    limit = proof.let(
        "By dominated convergence, the integral in v tends to",
        "K",
        Integral(v ** (2 * r) * exp(-rate * v), (v, 0, oo)),
    )
    proof.equal("That is a gamma integral.", limit, gamma(2 * r + 1) / rate ** (2 * r + 1))
    constant = 2 / gamma(a) * (1 / beta if b is None else delta / (2 * beta)) ** a
    proof.tends(
        "What multiplies that integral in BF₁₀ is of order n^−(2r + 1).",
        n ** (2 * r + 1)
        * (1 + form.tau2) ** -form.power
        * step ** (2 * a)
        / opposite.at_zero(a, b),
        n,
        constant,
    )

    def evaluated(point: Point) -> Mpf:
        far = _with_every_symbol(point)
        log_bf10 = bayes_factors.evaluated_log_bf10(case, far, **arguments)
        with working_bits(100):
            return mp.exp(log_bf10 + float(2 * far[r] + 1) * mp.ln(_LARGE_N))

    proof.confirm(
        "The exact evaluator agrees at n = 10¹¹.", constant * limit, evaluated, _DIGITS_AT_LARGE_N
    )


def _with_every_symbol(point: Point) -> Point:
    """A point at large n, with values for the symbols that a limit does not depend on."""
    return {beta: 2, d: 1, r: 3 * half, k: 3, **point, n: _LARGE_N}


if __name__ == "__main__":
    SCRIPT.main()

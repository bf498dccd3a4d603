"""From a sum's error to that of log BF₁₀, in `exact`."""

from types import SimpleNamespace

from sympy import Rational, Symbol, exp, log, symbols

from bffref.exact import estimate, evaluate, inverse_moment, moment, selector, series
from bffref.exact.estimate import Estimate
from bffref.exact.inverse_moment import series as inverse_series
from derivations.prover.claims import Script
from derivations.prover.excerpts import Excerpt, below_one, log2, solved
from derivations.prover.normal_form import Expr
from derivations.prover.proof import Proof

SCRIPT = Script(__doc__)

total, error, even, odd, value = symbols("S E A B V", positive=True)
spare, v = symbols("s v", nonnegative=True)
bits = Symbol("P", positive=True)
_LOGS = {
    "expansion": (estimate, "log_of_sum", "total"),
    "one-sided": (series, "log_one_sided", "bracket"),
    "inverse-moment": (inverse_series, "log_bf10", "total"),
}


@SCRIPT.for_each(_LOGS, "error-of-log-{}", "The {} sum's error bounds that of its log.")
def of_log(proof: Proof, which: str) -> None:
    module, function, name = _LOGS[which]
    code = Excerpt(module, function).given(bits=log2(2 + Symbol("p", nonnegative=True)))
    proof.note("The code is asked for at least one bit, so let 2^bits be 2 + p.")
    if module is not estimate:
        proof.equal(
            "Two sums A and B, each good to that many bits, leave their difference the error",
            code.given(even=even, odd=-odd if module is series else odd).value("error"),
            (even + odd) * 2 ** -code.value("bits"),
        )
    code = code.given(error=error, value=value, **{name: total})
    least = solved(code.slack("error"), total, -spare)
    least = proof.let(
        "With an error E, the code accepts a sum only if, for some s ≥ 0, it is", "S", least
    )
    proof.positive("That is above E, by", least - error)
    proof.rises_from_zero("So its log is off by at most v = E/(S − E), since", v - log(1 + v), v)
    allowed = code.given(**{name: proof.in_full(least)}).result().error
    proof.positive("The code's bound exceeds that by", allowed - error / (least - error))


def _covers_slopes(proof: Proof, code: Excerpt, scaled_by_other: bool) -> None:
    """The error of log(2·exp(A) − exp(B)), from errors in A and B."""
    other = Rational(8, 7) / (1 + Symbol("p", nonnegative=True))
    between = other * Rational(7, 6) / (1 + Symbol("q", nonnegative=True))
    proof.note(
        "Let A and B be the logs of the even part and of the other side. The true ρ = exp(B − A) "
        "is at most 1. The errors are far too small to take the computed one above 8/7, or to "
        "move it by a factor of 7/6. Write it as 8/(7(1 + p)), and divide 7/6 of it by 1 + q."
    )
    of_even, of_other = symbols("E_A E_B", positive=True)
    known = code.given(even=Estimate(even, of_even), other=exp(odd - even), bits=bits)
    exact = proof.in_full(known.value("value"))
    code = code.given(even=Estimate(value, of_even), other=other, value=value, bits=bits)
    passed = code.given(other_error=of_other).value("error", -1) if scaled_by_other else of_other
    allowed = code.given(error=passed).result().error
    for name, variable, sign, its in (("A", even, 1, of_even), ("B", odd, -1, of_other)):
        slope = (sign * exact.diff(variable)).subs(odd, even + log(between)).factor()
        proof.positive(f"Between them, the value's slope in {name} has the magnitude", slope)
        proof.positive(
            "The code's factor on its error exceeds that by",
            (allowed.diff(its) - slope).factor(),
            or_zero=True,
        )
    proof.positive("The rest of its bound is", allowed.subs({of_even: 0, of_other: 0}))


def _covers_dropping(proof: Proof, allowed: Expr, log_ratio: Expr) -> None:
    """Where the other side is left out, and is at most exp(`log_ratio`) of the even part."""
    margin = (log(allowed) - log_ratio).expand(log=True)
    proof.positive(
        "Leaving out ρ ≤ 1 moves the value by less than ρ. The log of the code's error for that, "
        "less log ρ, is at least",
        margin.expand().collect(bits),
    )


@SCRIPT.claim("error-of-reflection", "One side, got from the other, is within its error.")
def reflection(proof: Proof) -> None:
    code = Excerpt(selector, "_by_reflection")
    _covers_slopes(proof, code, scaled_by_other=False)
    large = solved(code.given(even=Estimate(even, 0), bits=bits).slack("bits"), even, spare)
    proof.let("The other side is below 1, and is left out only if, for some s ≥ 0,", "A", large)
    _covers_dropping(proof, code.given(bits=bits).value("error", 0), -large)


@SCRIPT.claim("error-of-inverse-reflection", "So is it under the inverse-moment prior.")
def inverse_reflection(proof: Proof) -> None:
    floor = SimpleNamespace(floor=lambda x: x - below_one("theta"))
    code = Excerpt(inverse_moment, "_log_toward", math=floor)
    _covers_slopes(proof, code, scaled_by_other=True)
    given = code.given(even=Estimate(even, 0), at_zero=Estimate(odd, 0), bits=bits)
    large = solved(given.slack("bits_of_other"), even, -spare)
    proof.let(
        "The other side's log is below B + 1, where B is the rough value at a statistic of 0. With "
        "`floor` dropping θ/(1 + θ), it is left out only if, for some s ≥ 0,",
        "A",
        large,
    )
    _covers_dropping(proof, given.value("error", 0), odd + 1 - large)


@SCRIPT.claim("error-of-result", "A value or a sum is returned only if it has the digits promised.")
def result(proof: Proof) -> None:
    digits, extra = symbols("D X", positive=True)
    known = Excerpt(moment, "estimate").given(
        bracket=Estimate(value, error), penalty=even, bits=bits
    )
    proof.positive("log BF₁₀ keeps its bracket's error E, and adds", known.result().error - error)

    code = Excerpt(evaluate, "_log_value", bits_for=lambda digits: digits * log2(10))
    code = code.given(digits=digits, value=-value, error=error)
    for relative, scale, text in ((True, value, "a value −V"), (False, 1, "an absolute error")):
        most = solved(code.given(relative=relative).slack("allowed"), error, spare)
        proof.positive(
            f"For {text}, the promise of D digits is over twice the most that is accepted, by",
            scale * 10**-digits - 2 * most,
        )

    magnitudes = SimpleNamespace(fsum=lambda _, absolute: even)
    code = Excerpt(evaluate, "sum_to", mp=magnitudes).given(
        digits=digits, extra=extra, total=-total
    )
    asked = code.given(terms_to=lambda more: more).value("terms")
    most = solved(code.given(terms=None).slack("total"), even, spare)
    proof.positive(
        "For a sum −S, the promise less the terms' total magnitude times the error asked of "
        "each is",
        total * 10**-digits - most * 10**-asked,
        or_zero=True,
    )


if __name__ == "__main__":
    SCRIPT.main()

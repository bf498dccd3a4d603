"""The one-sided z bracket from the error function.

`bffref/fast/error_function.py` reaches I(y) of the positive integral by a recurrence in the power.
"""

from sympy import Integral, Rational, Symbol, erf, exp, oo, symbols

from bffref.fast import error_function
from bffref.fast.forms import OneSided
from derivations.evaluators import opposite
from derivations.evaluators.opposite import u
from derivations.model.symbols import half
from derivations.prover.claims import Script
from derivations.prover.excerpts import Loop, functions_with
from derivations.prover.proof import Proof

SCRIPT = Script(__doc__)


@SCRIPT.claim(
    "error-function", "For whole 2r, the code's recurrence gives the one-sided z bracket."
)
def recurrence(proof: Proof) -> None:
    magnitude, now, carried = symbols("w M C", positive=True)
    n = Symbol("n", integer=True, positive=True)
    functions = functions_with(
        erfcx=lambda v: exp(v * v) * (1 - erf(v)), copysign=lambda v, sign: v * sign
    )
    loop = Loop(
        error_function,
        "log_one_sided",
        np=functions,
        special=functions,
        range=lambda first, stop: (first, stop),
        int=lambda v: v,
        largest=lambda v: v,
        where=lambda holds, if_true, if_false: if_true if holds else if_false,
    )
    for sign in (1, -1):
        y, kernel = sign * magnitude, opposite.kernel(u, sign * magnitude, None, None)
        state, (first, stop) = loop.start(form=OneSided(n / 2, half, magnitude**2, None, 0, sign))
        proof.equal(f"For y = {y}, it starts at M₀.", state["wanted"], Integral(kernel, (u, 0, oo)))
        proof.equal(
            "One turn gives M₁.",
            loop.turn(state, first)["moment"],
            y * Integral(kernel, (u, 0, oo)) + Rational(1, 2),
        )
        proof.equal(
            "That holds as the kernel falls from 1 to 0, with slope",
            kernel.diff(u),
            2 * (y - u) * kernel,
        )
        proof.equal(
            "This slope integrates to 0, so Mₙ₊₁ = y·Mₙ + n/2·Mₙ₋₁.",
            (u**n * kernel).diff(u),
            2 * (n / 2 * u ** (n - 1) + y * u**n - u ** (n + 1)) * kernel,
        )
        state = loop.turn(state | {"moment": now, "carried": carried}, n)
        proof.equal(
            "Turn n makes Mₙ from Mₙ₋₁ = M, and keeps it if n = 2r.",
            state["wanted"],
            y * now + carried,
        )
        proof.equal("It carries forward", state["carried"], n / 2 * now)
    proof.equal("The last turn is number 2r.", stop - 1, n)
    proof.equal(
        "The result is M₂ᵣ = I(y), over I(0).",
        exp(loop.finish(state | {"wanted": now})),
        now / opposite.at_zero(n / 2 + half, None),
    )


if __name__ == "__main__":
    SCRIPT.main()

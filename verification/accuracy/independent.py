"""Confirm a value of log BF₁₀ by routes that share no method with `exact` or `fast`.

A case is a dict of keyword arguments for `exact.log_bf10`. Its numbers are taken exactly. This
module sets Arb's global precision, so work in parallel with processes, not threads.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from flint import arb, ctx

from bffref import integral
from bffref.cases.case import make_case
from bffref.certified.balls import ball
from bffref.certified.evaluate import tight_ball
from bffref.errors import AccuracyError
from bffref.support.precision import bits_for
from bffref.support.rationals import to_fraction


def enclose(case: Mapping[str, Any], digits: int) -> arb | None:
    """A ball that contains log BF₁₀, with relative radius below 10^-digits, or None."""
    try:
        return tight_ball([make_case(**case)], bits_for(digits))
    except AccuracyError:
        return None


def integrate(case: Mapping[str, Any], digits: int) -> arb | None:
    """The same from `bffref.integral`, whose radius is estimated and not proved."""
    try:
        value = to_fraction(integral.log_bf10(**case, digits=digits), "value")
    except AccuracyError:
        return None
    with ctx.workprec(bits_for(digits) + 64):
        return ball(value) * arb(1, ball(Fraction(1, 10**digits)))


ROUTES: dict[str, Callable[[Mapping[str, Any], int], arb | None]] = {
    "quadrature": integrate,
    "arb": enclose,
}
# A route is sharper than the claim it judges, so that its own error rarely leaves the verdict open.
SPARE_DIGITS = 2


class Contradiction(Exception):
    """A route converged, and to another value."""


def confirm(case: Mapping[str, Any], value: Any, digits: int) -> list[str]:
    """The routes that find `value` within a relative 10^-digits of log BF₁₀.

    Raises `Contradiction` if a route finds it further away. Rounding to d significant digits can
    cost a relative 5·10^-d, so confirm a value before rounding it, or to d − 1 digits.
    """
    return [route for route in ROUTES if confirms(route, case, value, digits)]


def confirms(route: str, case: Mapping[str, Any], value: Any, digits: int) -> bool:
    """Whether one route confirms `value`. False means that it declined."""
    claimed = to_fraction(value, "value")
    for spare in (SPARE_DIGITS, 5 * SPARE_DIGITS):
        truth = ROUTES[route](case, digits + spare)
        if truth is None:
            break
        with ctx.workprec(4 * (digits + spare) + 64):
            error, allowed = abs(ball(claimed) - truth), abs(truth) / 10**digits
            if error <= allowed:
                return True
            if error > allowed:
                raise Contradiction(
                    f"{route} gives {truth.str(digits + spare)}, not "
                    f"{ball(claimed).str(digits + spare, radius=False)}, "
                    f"to {digits} digits at {dict(case)}"
                )
    return False

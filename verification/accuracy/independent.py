"""Confirm a value of log BF₁₀ by routes that share no method with `exact` or `fast`.

A case is a dict of keyword arguments for `exact.log_bf10`. Its numbers are taken exactly. The
quadrature sets Arb's global precision, so work in parallel with processes, not threads.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from flint import arb, ctx

from bffref.cases.case import make_case
from bffref.certified.balls import ball
from bffref.certified.evaluate import tight_ball
from bffref.errors import AccuracyError
from bffref.formulas.moment_prior import MomentPrior
from bffref.support.precision import bits_for
from bffref.support.rationals import to_fraction
from verification.accuracy import quadrature


def enclose(case: Mapping[str, Any], digits: int) -> arb | None:
    """A ball that contains log BF₁₀, with relative radius below 10^-digits, or None."""
    try:
        return tight_ball([make_case(**case)], bits_for(digits))
    except AccuracyError:
        return None


def integrate(case: Mapping[str, Any], digits: int) -> arb | None:
    """Likewise, but with an estimated radius, and for the paper's priors alone."""
    valid = make_case(**case)
    if not isinstance(valid.prior, MomentPrior):
        return None
    return quadrature.log_bf10(
        valid.test,
        valid.stat,
        tau2=valid.tau2,
        r=valid.r,
        df=valid.df or Fraction(0),
        df2=valid.df2 or Fraction(0),
        alternative=valid.alternative,
        digits=digits,
    )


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

"""Tell numbers apart in Arb's ball arithmetic.

A ball always holds the true value, so rounding can hide a difference but never make one.
"""

import math
import operator
from collections.abc import Callable, Mapping
from functools import cache, reduce
from typing import Any

import sympy as sp

from bffref.certified.balls import acb, accurate_to, arb, ball
from bffref.support.precision import Mpf, mp, working_bits

_PRECISIONS = (150, 600, 2400, 9600)  # in bits
_SHOWN_BITS = 100


def _hyper(upper: list[arb], lower: list[arb], x: arb) -> arb:
    value = acb(x).hypgeom(upper, lower)
    return value.real if value.imag.is_zero() else arb.nan()


# Each gives NaN, which differs from nothing, where its value is not shown to be real and finite.
_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    sp.Tuple: lambda *parts: list(parts),
    sp.Add: lambda *terms: sum(terms),
    sp.Mul: lambda *factors: math.prod(factors),
    sp.Pow: operator.pow,
    sp.Abs: abs,
    sp.Max: lambda *parts: reduce(arb.max, parts),
    sp.Min: lambda *parts: reduce(arb.min, parts),
    sp.exp: lambda x: x.exp(),
    sp.log: lambda x: x.log(),
    sp.erf: lambda x: x.erf(),
    sp.gamma: lambda x: x.gamma(),
    sp.loggamma: lambda x: x.lgamma(),
    sp.factorial: lambda x: (x + 1).gamma(),
    sp.beta: lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma(),
    sp.RisingFactorial: lambda x, n: x.rising(n),
    sp.besselk: lambda order, x: x.bessel_k(order),
    sp.hyper: _hyper,
}


def distinct_values(left: Any, right: Any, point: Mapping[Any, Any]) -> tuple[Mpf, Mpf] | None:
    """The two sides at the point, if their balls can be made narrow and share no number."""
    for bits in _PRECISIONS:
        with accurate_to(bits):
            here, there = enclosed(left, point), enclosed(right, point)
            if (here < there or here > there) and _is_narrow(here) and _is_narrow(there):
                return _middle(here), _middle(there)
    return None


@cache
def doubtful_constant(expr: Any) -> Any:
    """A number within `expr` whose sign SymPy states and no ball confirms, or None.

    SymPy takes the sign of a number such as log Γ(1 + 10⁻²⁰) + 10⁻⁴⁰ from a rough value.
    """
    for part in expr.args:
        if (found := doubtful_constant(part)) is not None:
            return found
    is_plain = expr.is_Atom or expr.is_Mul or (expr.is_Pow and expr.exp.is_Rational)
    if is_plain or not isinstance(expr, sp.Expr) or not expr.is_number:
        return None
    if not (expr.is_positive or expr.is_negative):
        return None
    values = distinct_values(expr, sp.S.Zero, {})
    return None if values and (values[0] > 0) == expr.is_positive else expr


def enclosed(expr: Any, point: Mapping[Any, Any]) -> Any:
    """A ball that holds the value, at python-flint's present precision."""
    if expr in point:
        return enclosed(point[expr], {})
    if isinstance(expr, sp.Rational):
        return ball(expr)
    if expr is sp.pi or expr is sp.E:
        return arb.pi() if expr is sp.pi else arb(1).exp()
    function = _FUNCTIONS.get(sp.Tuple if isinstance(expr, sp.Tuple) else expr.func)
    if function is None:
        return arb.nan()
    parts = [enclosed(part, point) for part in expr.args]
    if any(isinstance(part, arb) and not part.is_finite() for part in parts):
        return arb.nan()  # else 1/∞ would pass for 0
    return function(*parts)


def _is_narrow(value: arb) -> bool:
    """A side that is 0 has no significant digits, only decimal places."""
    magnitude = 1 if value.contains(0) else abs(value)
    return bool(value.rad() * 2**_SHOWN_BITS <= magnitude)


def _middle(value: arb) -> Mpf:
    mantissa, exponent = (0, 0) if value.contains(0) else value.mid().man_exp()
    with working_bits(_SHOWN_BITS):
        return mp.ldexp(int(mantissa), int(exponent))

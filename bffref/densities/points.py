"""The operations of a formula at one point, in the private mpmath context.

No operation is slow, whatever it is given. A result too large to hold is infinite, one too small
is 0, and one that is not a real number is NaN.
"""

import operator
from collections.abc import Callable

from bffref.densities.tree import System
from bffref.support.precision import Mpf, mp, to_mpf

# To find exp(x), mpmath works with as many extra bits as the whole part of x has.
HUGE = mp.ldexp(1, 4096)
_SPARE_BITS = 24


def wide_exp(x: Mpf) -> Mpf:
    """exp, which stays quick for a huge x. mpmath's own takes seconds there at high precision."""
    if mp.mag(x) < 32 or not mp.isfinite(x):
        return mp.exp(x)
    with mp.extraprec(mp.mag(x) + _SPARE_BITS):
        doublings = int(x / mp.ln2)
        rest = x - doublings * mp.ln2
    return mp.ldexp(mp.exp(rest), doublings)


def _with_limits(function: Callable[[Mpf], Mpf], below: Mpf, above: Mpf) -> Callable[[Mpf], Mpf]:
    """The function, but for huge arguments, at which it has these values."""

    def limited(x: Mpf) -> Mpf:
        if abs(x) < HUGE:
            return function(x)
        return above if x > 0 else below if x < 0 else mp.nan

    return limited


def _for_positive(function: Callable[[Mpf], Mpf], at_zero: Mpf) -> Callable[[Mpf], Mpf]:
    return lambda x: function(x) if x > 0 else at_zero if x == 0 else mp.nan


exp = _with_limits(wide_exp, mp.zero, mp.inf)
log = _for_positive(mp.ln, mp.ninf)
loggamma = _for_positive(_with_limits(mp.loggamma, mp.nan, mp.inf), mp.inf)


def _multiply(a: Mpf, b: Mpf) -> Mpf:
    """0 times anything is 0, so that a factor `(lam > 0)` can guard `sqrt(lam)`."""
    return a * b if a and b else mp.zero


def power(base: Mpf, exponent: Mpf) -> Mpf:
    if not base and exponent < 0:
        return mp.inf
    is_whole = mp.isint(exponent)
    if is_whole and abs(exponent) < 1000:
        return base ** int(exponent)
    if base < 0 and is_whole and abs(exponent) < HUGE:
        return (-1) ** (int(exponent) % 2) * power(-base, exponent)
    return _exp_of(lambda: exponent * log(base))


def _exp_of(logarithm: Callable[[], Mpf]) -> Mpf:
    """exp of a logarithm, which is worked out again if its whole part took up the spare bits."""
    with mp.extraprec(_SPARE_BITS):
        value = logarithm()
    if 2**_SPARE_BITS < abs(value) < HUGE:
        with mp.extraprec(mp.mag(value)):
            value = logarithm()
    return exp(value)


def _erfc(x: Mpf) -> Mpf:
    """mpmath's own overflows a float beyond 10¹⁵⁴, so the asymptotic series is used there."""
    if x < 1e150:
        return mp.erfc(max(x, -mp.prec))
    return _exp_of(lambda: -x * x) / (x * mp.sqrt(mp.pi)) * mp.hyp2f0(1, 0.5, -1 / x**2)


POINTS: System = {
    "number": to_mpf,
    "pi": lambda: +mp.pi,
    "add": operator.add,
    "multiply": _multiply,
    "power": power,
    "if_positive": lambda a, then, otherwise: then() if a > 0 else otherwise() if a <= 0 else a,
    "exp": exp,
    "log": log,
    "abs": abs,
    "gamma": lambda x: _exp_of(lambda: loggamma(x)),
    "loggamma": loggamma,
    "erf": lambda x: mp.sign(x) if abs(x) > mp.prec else mp.erf(x),
    "erfc": _with_limits(_erfc, 2 * mp.one, mp.zero),
    "sinh": lambda x: mp.sinh(x) if abs(x) < 1 else (exp(x) - exp(-x)) / 2,
    "cosh": lambda x: (exp(x) + exp(-x)) / 2,
    "tanh": lambda x: mp.sign(x) if abs(x) > mp.prec else mp.tanh(x),
    "sin": _with_limits(mp.sin, mp.nan, mp.nan),
    "cos": _with_limits(mp.cos, mp.nan, mp.nan),
    "atan": mp.atan,
}

"""What a formula can do while `lam` runs over an interval: interval arithmetic, and more.

A quadrature rule sees a function only at its nodes, so a narrow spike can hide between them. A
formula is data, so we can look at its parts instead. A `Span` bounds the values of a part, and
says whether the part is too plain to hide anything. There are two ways to be plain:

- A part is *gentle* if it varies like a polynomial of low degree. `(lam - 3)**2 / 1e-12` is.
- A part is *log-gentle* if its logarithm is gentle. `exp(-(lam - 3)**2 / 1e-12)` is. It may be a
  spike, but its logarithm at any few nodes gives that away.

Their sum with 1 is neither, until the interval is as narrow as the spike or lies well clear of it.
The bounds are rounded outwards. Gentleness is a rule of thumb, and is not a proof.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from mpmath import libmp

from bffref.densities.points import HUGE, POINTS, wide_exp
from bffref.densities.tree import System
from bffref.support.precision import Mpf, mp

_MAX_DEGREE = 8
_DEGREE_OF_A_CURVE = 2  # what a function such as exp counts as, over a short enough stretch
_MAX_RATIO = 3000  # A part that varies by less than this factor is plain in both ways, or neither.
_NOISE_BITS = 16  # A change in so many of the last bits cannot be told from rounding.


class Span(NamedTuple):
    low: Mpf
    high: Mpf
    degree: float = math.inf  # of the polynomial that it varies like
    is_log_gentle: bool = False
    may_break: bool = False  # It may have a jump, a corner, a pole or an edge of its domain.
    is_undefined: bool = False  # It is nowhere a real number.

    @property
    def is_gentle(self) -> bool:
        return self.degree <= _MAX_DEGREE

    @property
    def least_magnitude(self) -> Mpf:
        return self.low if self.low > 0 else -self.high if self.high < 0 else mp.zero

    @property
    def greatest_magnitude(self) -> Mpf:
        return max(-self.low, self.high)

    @property
    def is_zero(self) -> bool:
        return not self.low and not self.high

    def is_within(self, bits: int) -> bool:
        """Whether all its values agree to so many bits."""
        return bool(self.high - self.low <= mp.ldexp(self.least_magnitude, -bits))


_ZERO = Span(mp.zero, mp.zero, degree=0)
_UNKNOWN = Span(mp.ninf, mp.inf, may_break=True)
_UNDEFINED = _UNKNOWN._replace(is_undefined=True)


def variable(low: Mpf, high: Mpf) -> Span:
    """`lam` itself, on an interval that does not hold 0."""
    return Span(low, high, degree=1, is_log_gentle=True)


def _result(low: Mpf, high: Mpf, degree: float, is_log_gentle: bool, *sources: Span) -> Span:
    """The span of an operation on `sources`. It is plainer than they are if it varies little."""
    if any(source.is_undefined for source in sources):
        return _UNDEFINED
    span = Span(low, high, degree, is_log_gentle, any(source.may_break for source in sources))
    if span.is_zero:
        return _ZERO
    if span.is_within(mp.prec - _NOISE_BITS):
        return Span(low, high, degree=0, is_log_gentle=True)
    is_plain = span.is_gentle or is_log_gentle
    if is_plain and span.greatest_magnitude < _MAX_RATIO * span.least_magnitude:
        return Span(low, high, min(degree, _DEGREE_OF_A_CURVE), is_log_gentle=True)
    return span


def _rounded_outwards(operation: Callable[..., tuple[Mpf, Mpf]], *spans: Span) -> tuple[Mpf, Mpf]:
    """The bounds from one of mpmath's own operations on intervals."""
    low, high = operation(*[(span.low._mpf_, span.high._mpf_) for span in spans], mp.prec)
    return mp.make_mpf(low), mp.make_mpf(high)


def _widened(*values: Mpf) -> tuple[Mpf, Mpf]:
    """Bounds on the true values of a function, which mpmath gives to within a few last bits."""
    low, high, error = min(values), max(values), mp.ldexp(1, 3 - mp.prec)
    return low * (1 - error if low > 0 else 1 + error), high * (
        1 + error if high > 0 else 1 - error
    )


def _number(value: Fraction) -> Span:
    ratio = value.numerator, value.denominator
    low, high = (mp.make_mpf(libmp.from_rational(*ratio, mp.prec, way)) for way in "fc")
    return _result(low, high, 0, True)


def _add(a: Span, b: Span) -> Span:
    bounds = _rounded_outwards(libmp.mpi_add, a, b)
    for main, other in ((a, b), (b, a)):
        if other.greatest_magnitude <= mp.ldexp(main.least_magnitude, _NOISE_BITS - mp.prec):
            return _result(*bounds, main.degree, main.is_log_gentle, main)
    return _result(*bounds, max(a.degree, b.degree), False, a, b)


def _multiply(a: Span, b: Span) -> Span:
    if a.is_zero or b.is_zero:
        return _ZERO
    bounds = _rounded_outwards(libmp.mpi_mul, a, b)
    return _result(*bounds, a.degree + b.degree, a.is_log_gentle and b.is_log_gentle, a, b)


def _power(base: Span, exponent: Span) -> Span:
    n = exponent.low
    if n != exponent.high or not mp.isint(n) or abs(n) > 2**64:
        return _fractional_power(base, exponent)
    bounds = _rounded_outwards(lambda ends, bits: libmp.mpi_pow_int(ends, int(n), bits), base)
    if n < 0 and not base.least_magnitude:
        return _result(*bounds, math.inf, False, base, _UNKNOWN)
    return _result(*bounds, base.degree * int(n) if n > 0 else math.inf, base.is_log_gentle, base)


def _fractional_power(base: Span, exponent: Span) -> Span:
    if base.is_undefined or exponent.is_undefined:
        return _UNDEFINED
    if base.is_zero and exponent.low > 0:
        return _ZERO
    if base.low < 0:
        may_be_whole = mp.floor(exponent.high) >= exponent.low and exponent.degree == 0
        return _UNDEFINED if base.high < 0 and not may_be_whole else _UNKNOWN
    return _exp(_multiply(exponent, _log(base)))


def _exp(a: Span) -> Span:
    limit = HUGE / 2  # Beyond it a value is bounded on one side only.
    low = mp.zero if a.low < -limit else wide_exp(min(a.low, limit))
    high = mp.inf if a.high > limit else wide_exp(max(a.high, -limit))
    return _result(*_widened(low, high), math.inf, a.is_gentle, a)


def _log(a: Span) -> Span:
    if a.low < 0:
        return _UNDEFINED if a.high < 0 or a.is_undefined else _UNKNOWN
    bounds = _rounded_outwards(libmp.mpi_log, a)
    if not a.low:
        return _result(*bounds, math.inf, False, a, _UNKNOWN)
    return _result(*bounds, _DEGREE_OF_A_CURVE if a.is_log_gentle else math.inf, False, a)


def _abs(a: Span) -> Span:
    if a.low < 0 < a.high:
        return _result(mp.zero, a.greatest_magnitude, math.inf, False, a, _UNKNOWN)
    low, high = _rounded_outwards(libmp.mpi_abs, a)
    return a._replace(low=low, high=high)


def _if_positive(a: Span, then: Callable[[], Span], otherwise: Callable[[], Span]) -> Span:
    if a.low > 0:
        return then()
    if a.high <= 0:
        return otherwise()
    one, other = then(), otherwise()
    low, high = min(one.low, other.low), max(one.high, other.high)
    return _result(low, high, math.inf, False, a, _UNKNOWN)


def _is_short(a: Span, scale: Mpf) -> bool:
    """Whether a function that bends over distances of `scale` stays plain over this argument."""
    return a.is_gentle and bool(a.high - a.low <= 4 * scale)


def _step(name: str) -> Callable[[Span], Span]:
    """For erf, tanh and atan, which rise and then level off."""

    def function(a: Span) -> Span:
        low, high = _widened(POINTS[name](a.low), POINTS[name](a.high))
        if name != "atan":  # Otherwise 1 + erf(x) would seem able to be negative.
            low, high = max(low, -mp.one), min(high, mp.one)
        is_gentle = _is_short(a, max(1, a.least_magnitude))
        return _result(low, high, _DEGREE_OF_A_CURVE if is_gentle else math.inf, False, a)

    return function


def _erfc(a: Span) -> Span:
    limit = mp.sqrt(HUGE / 2)
    low = mp.zero if a.high > limit else POINTS["erfc"](a.high)
    bounds = _widened(low, POINTS["erfc"](min(a.low, limit)))
    return _result(*bounds, math.inf, _is_short(a, max(1, a.least_magnitude)), a)


def _wave(operation: Callable[..., tuple[Mpf, Mpf]]) -> Callable[[Span], Span]:
    def function(a: Span) -> Span:
        if a.greatest_magnitude >= HUGE:
            return _result(-mp.one, mp.one, math.inf, False, a)
        degree = _DEGREE_OF_A_CURVE if _is_short(a, 1) else math.inf
        return _result(*_rounded_outwards(operation, a), degree, False, a)

    return function


def _hyperbolic(sign: int) -> Callable[[Span], Span]:
    """cosh, if the sign of exp(−x) is 1, or sinh."""

    def function(a: Span) -> Span:
        if sign < 0 and a.greatest_magnitude < 1:  # The two exponentials would cancel.
            return _result(*_widened(mp.sinh(a.low), mp.sinh(a.high)), a.degree, False, a)
        falling = _exp(_multiply(_number(Fraction(-1)), a))
        twice = _add(_exp(a), _multiply(_number(Fraction(sign)), falling))
        return _multiply(_number(Fraction(1, 2)), twice)

    return function


def _loggamma(a: Span) -> Span:
    if a.low <= 0:
        return _UNDEFINED if a.high < 0 or a.is_undefined else _UNKNOWN
    values = [POINTS["loggamma"](end) for end in (min(a.low, HUGE / 2), a.high)]
    if a.low < 1.4617 and a.high > 1.4616:  # It has its least value between these.
        values.append(mp.loggamma(min(max(a.low, _where_gamma_is_least(mp.prec)), a.high)))
    is_gentle = _is_short(a, a.low)
    return _result(*_widened(*values), _DEGREE_OF_A_CURVE if is_gentle else math.inf, False, a)


@cache
def _where_gamma_is_least(bits: int) -> Mpf:
    with mp.workprec(bits):
        return mp.findroot(mp.digamma, 1.4616)


SPANS: System = {
    "number": _number,
    "pi": lambda: _result(*_widened(+mp.pi), 0, True),
    "add": _add,
    "multiply": _multiply,
    "power": _power,
    "if_positive": _if_positive,
    "exp": _exp,
    "log": _log,
    "abs": _abs,
    "gamma": lambda a: _exp(_loggamma(a)),
    "loggamma": _loggamma,
    "erfc": _erfc,
    "sinh": _hyperbolic(-1),
    "cosh": _hyperbolic(1),
    "sin": _wave(libmp.mpi_sin),
    "cos": _wave(libmp.mpi_cos),
    **{name: _step(name) for name in ("erf", "tanh", "atan")},
}

"""A private mpmath context, so that the caller's precision is neither read nor changed."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

import mpmath
from mpmath import libmp

from bffref.support.rationals import formatted, whole_number

Mpf: TypeAlias = Any  # of the private context

if TYPE_CHECKING:

    class mpf(mpmath.mpf):  # type: ignore[misc]
        """What callers get: `mpmath.mpf`, which ships no type of its own."""

        def __float__(self) -> float: ...

else:
    mpf = mpmath.mpf

MAX_DIGITS = 2000

mp = mpmath.MPContext()
mp.where = lambda condition, if_true, if_false: if_true if condition else if_false

# One context for each thread would not do: all contexts share mpmath's caches of constants,
# which it fills without locking.
_lock = threading.RLock()


@contextmanager
def working_bits(bits: int) -> Iterator[None]:
    """Hold `mp`, at this precision, for one thread."""
    with _lock:
        before = mp.prec
        mp.prec = bits
        try:
            yield
        finally:
            mp.prec = before


def bits_for(digits: int) -> int:
    return math.ceil(digits * math.log2(10))


def check_digits(digits: object) -> int:
    return whole_number(digits, "digits", 1, MAX_DIGITS)


def to_mpf(value: Fraction | int) -> Mpf:
    """`value` correctly rounded to the working precision."""
    above, below = value.as_integer_ratio()
    if below.bit_count() == 1:  # A power of two needs no division, and most parameters have one.
        return mp.make_mpf(libmp.from_man_exp(above, 1 - below.bit_length(), mp.prec, "n"))
    return mp.make_mpf(libmp.from_rational(above, below, mp.prec, "n"))


def size_in_bits(value: Fraction) -> int:
    """About log₂ |value|, or 0 if that is negative."""
    return max(0, value.numerator.bit_length() - value.denominator.bit_length() + 1)


class _WholeMpf(mpmath.mpf):  # type: ignore[misc]
    """An mpf that takes a format such as `.2f`, and keeps every bit through pickle and copy.

    A plain one takes no format in mpmath 1.3, and from 1.4 is rounded when it is copied.
    """

    __slots__ = ()

    def __reduce__(self) -> tuple[object, ...]:
        sign, mantissa, exponent, bits = self._mpf_
        return _restored, (sign, int(mantissa), exponent, bits)

    def __repr__(self) -> str:
        return repr(mpmath.mp.make_mpf(self._mpf_))

    def __format__(self, spec: str) -> str:
        if not spec:
            return str(self)
        digits = libmp.to_str(self._mpf_, max(17, libmp.prec_to_dps(self._mpf_[3])))
        return formatted(spec, float(self), Decimal(digits))


def _staying_whole(operation: Callable[..., Any]) -> Callable[..., Any]:
    def method(first: Mpf, *others: object) -> Any:
        result = operation(mpmath.mp.make_mpf(first._mpf_), *others)
        return for_result(result) if type(result) is mpmath.mpf else result

    return method


# So that 1/bf10 or prior_odds * bf10 takes a format too.
_OPERATIONS = ("add", "sub", "mul", "truediv", "pow")
for _name in ("neg", "abs", *_OPERATIONS, *(f"r{name}" for name in _OPERATIONS)):
    setattr(_WholeMpf, f"__{_name}__", _staying_whole(getattr(mpmath.mpf, f"__{_name}__")))


def _restored(sign: int, mantissa: int, exponent: int, bits: int, kind: type = _WholeMpf) -> mpf:
    value: mpf = object.__new__(kind)
    value._mpf_ = sign, libmp.MPZ(mantissa), exponent, bits
    return value


_KEPT_AS = mpmath.mpf if mpmath.__version__.startswith("1.3") else _WholeMpf


def for_caller(value: Mpf) -> mpf:
    """The same number, every bit kept, as an `mpmath.mpf`: a plain one, where that is safe."""
    sign, mantissa, exponent, bits = value._mpf_
    return _restored(sign, mantissa, exponent, bits, _KEPT_AS)


def for_result(value: Mpf) -> mpf:
    """As `for_caller`, for a result's attribute, which must take a format."""
    return _restored(*value._mpf_)

"""Numbers in and out as exact fractions, so that nothing passes through a float."""

import decimal
import math
import numbers
import re
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, SupportsFloat, TypeAlias

from bffref.errors import InputError

# Text, or an int, float, Fraction, Decimal, mpf or NumPy scalar.
Real: TypeAlias = str | SupportsFloat

# Exact arithmetic on longer numbers than these would look like a hang.
MAX_EXPONENT = 10_000
MAX_LENGTH = 10_000
_MAX_BITS = 4 * (MAX_EXPONENT + MAX_LENGTH)

R_MISSING_INTEGER = -(2**31)  # what reticulate makes of NA_integer_

_DECIMAL = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_RATIO = re.compile(r"([+-]?\d+)/(0*[1-9]\d*)", re.ASCII)


def to_fraction(value: Any, name: str) -> Fraction:
    """The exact value of a finite real number; a float is taken as the double it is.

    >>> to_fraction("0.1", "r"), to_fraction(0.1, "r") == Fraction(1, 10)
    (Fraction(1, 10), False)
    """
    if getattr(value, "shape", None) == () and hasattr(value, "dtype"):
        value = value[()]
    if isinstance(value, str):
        return _from_text(value, name)
    if isinstance(value, Decimal):
        return _from_decimal(value, name)
    if hasattr(value, "_mpf_"):
        exact = _from_mpf(value, name)
    elif isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise _not_a_number(value, name)
    elif isinstance(value, numbers.Integral) and value == R_MISSING_INTEGER:
        raise InputError(f"{name} is missing: {value} is how R's NA arrives", name, "missing")
    elif isinstance(value, numbers.Rational):
        exact = Fraction(int(value.numerator), int(value.denominator))
    else:
        try:
            exact = Fraction(*value.as_integer_ratio())  # type: ignore[attr-defined]
        except (ValueError, OverflowError, AttributeError):
            raise _not_a_number(value, name) from None
    if max(exact.numerator.bit_length(), exact.denominator.bit_length()) > _MAX_BITS:
        raise _out_of_range(name)
    return exact


def whole_number(value: Any, name: str, least: int, most: int) -> int:
    """A whole float counts, since that is how R passes 10."""
    value = value[()] if getattr(value, "shape", None) == () else value
    is_real = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_real and least <= value <= most and value % 1 == 0):
        message = f"{name} must be a whole number from {least} to {most}, not {quoted(value)}"
        raise InputError(message, name)
    return int(value)


@lru_cache(maxsize=256)  # A table's options are read again in every row.
def _from_text(text: str, name: str) -> Fraction:
    if len(text) < 20 and text.isascii() and text.isdigit():  # as every sample size is
        return Fraction(int(text))
    plain = text.strip().replace("\N{MINUS SIGN}", "-")
    if len(plain) > MAX_LENGTH:
        raise _out_of_range(name)
    if ratio := _RATIO.fullmatch(plain):
        return Fraction(Decimal(ratio[1])) / Fraction(Decimal(ratio[2]))
    if not _DECIMAL.fullmatch(plain):
        raise _not_a_number(text, name)
    try:
        return _from_decimal(Decimal(plain), name)
    except decimal.InvalidOperation:
        raise _out_of_range(name) from None


def _from_decimal(value: Decimal, name: str) -> Fraction:
    if not value.is_finite():
        raise _not_a_number(value, name)
    if value.is_zero():
        return Fraction(0)
    if abs(value.adjusted()) > MAX_EXPONENT or len(value.as_tuple().digits) > MAX_LENGTH:
        raise _out_of_range(name)
    return Fraction(value)


def _from_mpf(value: Any, name: str) -> Fraction:
    _, mantissa, exponent, _ = value._mpf_
    if not mantissa:  # mpmath and gmpy2 mark 0, NaN and infinity in different ways
        if value != 0:
            raise _not_a_number(value, name)
        return Fraction(0)
    if abs(exponent) > _MAX_BITS:
        raise _out_of_range(name)
    return mpf_as_fraction(value)


def mpf_as_fraction(value: Any) -> Fraction:
    """The exact value of a finite mpf, without the limits on the size of an input."""
    sign, mantissa, exponent, _ = value._mpf_
    whole, power = -int(mantissa) if sign else int(mantissa), int(exponent)
    return Fraction(whole << power) if power >= 0 else Fraction(whole, 1 << -power)


def _not_a_number(value: object, name: str) -> InputError:
    return InputError(f"{name} must be a finite real number, not {quoted(value)}", name)


def _out_of_range(name: str) -> InputError:
    return InputError(
        f"{name} must be 0 or between 1e-{MAX_EXPONENT} and 1e{MAX_EXPONENT} in size, "
        f"with at most {MAX_LENGTH:,} digits",
        name,
    )


def quoted(value: object) -> str:
    """A value for an error message: one short line with no control characters."""
    text = " ".join(repr(value).split())
    return text if len(text) <= 60 else text[:57] + "..."


def to_decimal(value: Fraction, digits: int, rounding: str = decimal.ROUND_HALF_EVEN) -> Decimal:
    """`value` rounded to `digits` significant digits, whatever the caller's decimal context."""
    context = decimal.Context(digits, rounding, decimal.MIN_EMIN, decimal.MAX_EMAX, traps=[])
    return context.divide(Decimal(value.numerator), Decimal(value.denominator))


def rounded_towards(value: Fraction | float, digits: int, up: bool) -> Decimal:
    """Up or down to `digits` significant digits, so that a bound stays true when it is printed.

    A float is taken as the decimal that it prints as, so 0.1 is not rounded up.

    >>> [str(rounded_towards(x, 3, up=True)) for x in (1.2301, 0.1, Fraction(-2, 3))]
    ['1.24', '0.1', '-0.666']
    """
    if isinstance(value, float) and not math.isfinite(value):
        return Decimal(value)
    exact = Fraction(repr(float(value))) if isinstance(value, float) else value
    return to_decimal(exact, digits, decimal.ROUND_CEILING if up else decimal.ROUND_FLOOR)


def to_text(value: Fraction, digits: int = 17) -> str:
    """`value` to `digits` significant digits, or fewer where fewer are exact.

    >>> to_text(Fraction(1, 3), 5), to_text(Fraction(83)), to_text(Fraction(10) ** 800)
    ('0.33333', '83', '1e+800')
    """
    if value.denominator == 1 and abs(value.numerator) < 10 ** min(digits, 20):
        return str(value.numerator)
    rounded = to_decimal(value, digits)
    plain = -7 < rounded.adjusted() < digits
    mantissa, marker, exponent = format(rounded, "f" if plain else "e").partition("e")
    if "." in mantissa and Fraction(rounded) == value:
        mantissa = mantissa.rstrip("0").rstrip(".")
    return mantissa + marker + exponent


def to_exact_text(value: Fraction) -> str:
    """Text that reads back as `value`: a decimal if there is one, otherwise a ratio."""
    digits = 20 + value.numerator.bit_length() // 3 + value.denominator.bit_length()
    if Fraction(to_decimal(value, digits)) == value:
        return to_text(value, digits)
    return f"{Decimal(value.numerator):f}/{Decimal(value.denominator):f}"


def square_root(square: Fraction, digits: int) -> Fraction:
    """Rounded to `digits` significant digits, and so exact if it has no more."""
    context = decimal.Context(digits, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX, traps=[])
    return Fraction(context.sqrt(to_decimal(square, 2 * digits + 5)))


def logarithm(value: Fraction, digits: int) -> Fraction:
    """The natural log, rounded to `digits` significant digits."""
    # A value near 1 needs more digits than its log keeps.
    places = digits + (value.numerator.bit_length() + value.denominator.bit_length()) // 3
    return Fraction(decimal.Context(digits, traps=[]).ln(to_decimal(value, places)))


def to_float(value: Any) -> float:
    """The nearest double, which may be infinite."""
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def formatted(spec: str, nearest: float, every_digit: Decimal) -> str:
    """As a float is formatted, but from the number's own digits where a float has too few."""
    text = format(nearest, spec)
    digits = re.sub(r"\D", "", text.lower().partition("e")[0]).lstrip("0")
    if (
        (len(digits) <= 15 and 1e-300 < abs(nearest) < math.inf)
        or not every_digit
        or every_digit.is_infinite()
    ):
        return text
    if spec[-1] in "fF%" and every_digit.adjusted() > MAX_EXPONENT:
        raise ValueError(f"{every_digit:.3e} is too long for the format {spec!r}: use e or g")
    return format(every_digit, spec)


class ResultFraction(Fraction):
    """A Fraction that takes a format such as `.2f`, which a plain one does from Python 3.12."""

    __slots__ = ()

    def __format__(self, spec: str) -> str:
        if not spec:
            return str(self)
        return formatted(spec, to_float(self), to_decimal(self, MAX_LENGTH))

    def __repr__(self) -> str:
        return repr(Fraction(self))

"""The numbers that a printed one stands for: all that round to it."""

import numbers
import re
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from bffref.errors import InputError
from bffref.support.rationals import Real, logarithm, to_fraction

# In a number format: quoted or escaped text, padding, and a colour or condition.
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_DIGITS = re.compile(r"(?=\.?[#0?])([#0?,]*)(?:\.([#0?]*))?([eE][+-])?")


class Range(NamedTuple):
    low: Fraction
    high: Fraction

    def magnitudes(self) -> "Range":
        """The range of the absolute value."""
        return Range(max(self.low, -self.high, Fraction(0)), max(-self.low, self.high))

    def meets(self, other: "Range") -> bool:
        return self.low <= other.high and other.low <= self.high

    def over(self, divisors: "Range") -> "Range":
        """The range of a quotient. The divisors must be positive."""
        if divisors.low <= 0:
            raise InputError("a standard error that may be 0 gives no bound")
        quotients = [value / divisor for value in self for divisor in divisors]
        return Range(min(quotients), max(quotients))

    def logs(self) -> "Range":
        """The range of the natural log, to 20 digits."""
        if self.low <= 0:
            raise InputError("a ratio that may be 0 gives no bound")
        return Range(logarithm(self.low, 20), logarithm(self.high, 20))

    def widened(self, share: Fraction) -> "Range":
        """With each end moved outwards by a share of its own magnitude."""
        return Range(self.low - abs(self.low) * share, self.high + abs(self.high) * share)


def printed_range(value: Real, name: str) -> Range:
    """Half a unit of the last digit either way. A fraction or an mpf has none, and is exact.

    >>> [[float(end) for end in printed_range(x, "stat")] for x in ("2.50", 2.5, "3e2", "1/4")]
    [[2.495, 2.505], [2.45, 2.55], [250.0, 350.0], [0.25, 0.25]]
    """
    exact = to_fraction(value, name)
    is_fraction = isinstance(value, numbers.Rational) and not isinstance(value, numbers.Integral)
    if is_fraction or hasattr(value, "_mpf_") or "/" in str(value):
        return Range(exact, exact)
    # A float's text is the shortest that gives it back.
    typed = Decimal(str(value).strip().replace("\N{MINUS SIGN}", "-"))
    digits, last = typed.as_tuple().digits, int(typed.as_tuple().exponent)
    if number_format := getattr(value, "number_format", None):  # a workbook's cell
        zeros = len(digits) - len("".join(map(str, digits)).rstrip("0"))  # which it does not store
        last = min(last + zeros, _last_place_shown(typed, number_format))
    half = to_fraction(Decimal((0, (1,), last)), f"the last digit of {name}") / 2
    return Range(min(exact, Fraction(typed) - half), max(exact, Fraction(typed) + half))


def _last_place_shown(number: Decimal, number_format: str) -> int:
    """The last place shown, as a power of ten.

    The format has a section each for positive, negative and zero.
    """
    sections = _LITERAL.sub("", number_format).split(";")
    at = 0 if number > 0 else 1 if number < 0 else 2
    section = sections[at] if at < len(sections) and "0" in sections[at] else sections[0]
    if not (digits := _DIGITS.search(section)):
        return 0
    whole, decimals, power = digits.groups("")
    place = -decimals.count("0") - 2 * section.count("%")
    if not power or not number:
        return place
    step = max(1, len(whole))  # ##0.0E+0 keeps to multiples of 3
    return place + number.adjusted() // step * step

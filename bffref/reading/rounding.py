"""The statistics that a printed one stands for, and which of them give the extreme evidence."""

import numbers
import re
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import product
from typing import NamedTuple, TypeVar

from bffref.cases.case import Case
from bffref.formulas.notation import SIDED_TESTS
from bffref.reading import stand_ins
from bffref.reading.studies import Study
from bffref.support.rationals import Real, to_fraction

Tested = TypeVar("Tested", Case, Study)

# In a number format: quoted or escaped text, padding, and a colour or condition.
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_DIGITS = re.compile(r"(?=\.?[#0?])([#0?,]*)(?:\.([#0?]*))?([eE][+-])?")


class Range(NamedTuple):
    low: Fraction
    high: Fraction

    def sizes(self) -> "Range":
        """Of the absolute value."""
        return Range(max(self.low, -self.high, Fraction(0)), max(-self.low, self.high))


def printed_range(value: Real, name: str) -> Range:
    """Half a unit of the last digit either way. A ratio or an mpf has no such digit, and is exact.

    >>> [[float(end) for end in printed_range(x, "stat")] for x in ("2.50", 2.5, "3e2", "1/4")]
    [[2.495, 2.505], [2.45, 2.55], [250.0, 350.0], [0.25, 0.25]]
    """
    exact = to_fraction(value, name)
    is_ratio = isinstance(value, numbers.Rational) and not isinstance(value, numbers.Integral)
    if is_ratio or hasattr(value, "_mpf_") or "/" in str(value):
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
    """As a power of ten. The format has a section each for positive, negative and zero."""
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


def statistic_range(study: Study) -> Range:
    """A derived statistic is monotone in each of its sources, so its ends are at theirs."""
    fields = study.fields
    ranges = {
        n: printed_range(fields[n], n) for n in stand_ins.SOURCES[stand_ins.source_of(fields)]
    }
    if study.derived is None:
        low, high = ranges["stat"]
        return Range(low if study.test in SIDED_TESTS else max(low, Fraction(0)), high)
    if "p" in ranges:
        ranges["p"] = Range(ranges["p"].low, min(ranges["p"].high, Fraction(1)))
    setting = (study.test, study.alternative, study.df, study.df2, study.digits)
    corners = [
        stand_ins.derive({**fields, **dict(zip(ranges, corner, strict=True))}, *setting)[0]
        for corner in product(*ranges.values())
    ]
    return Range(min(corners), max(corners))


def extremes(tested: Tested, stats: Range) -> tuple[Tested, Tested]:
    """With the statistics that give the least and the greatest BF₁₀, whatever the prior.

    `derivations.monotonicity` proves that BF₁₀ rises towards the alternative, or with the
    statistic's size if there is no one side.
    """
    ends = {"greater": stats, "less": stats[::-1], "two-sided": stats.sizes()}
    weakest, strongest = ends[tested.alternative]
    return replace(tested, stat=weakest), replace(tested, stat=strongest)

"""The statistics that a printed study stands for, and which of them give the extreme evidence."""

from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import TypeVar

from bffref.cases.case import Case
from bffref.errors import InputError
from bffref.formulas.notation import SIDED_TESTS
from bffref.reading import stand_ins
from bffref.reading.printed import Range as Range
from bffref.reading.printed import printed_range as printed_range
from bffref.reading.studies import Study

Tested = TypeVar("Tested", Case, Study)


def statistic_range(study: Study) -> Range:
    """A derived statistic is monotone in each of its sources, so its ends are at theirs."""
    fields = study.fields
    ranges = {
        n: printed_range(fields[n], n) for n in stand_ins.SOURCES[stand_ins.source_of(fields)]
    }
    if study.origin is None:
        low, high = ranges["stat"]
        return Range(low if study.test in SIDED_TESTS else max(low, Fraction(0)), high)
    if "p" in ranges:
        ranges["p"] = Range(ranges["p"].low, min(ranges["p"].high, Fraction(1)))
    if "minus_log10_p" in ranges:
        ranges["minus_log10_p"] = ranges["minus_log10_p"].magnitudes()
    if "lower" in ranges and ranges["lower"].meets(ranges["upper"]):
        message = "the interval has too few digits to bound its width, which may be 0"
        raise InputError(message, "lower")
    setting = (study.test, study.alternative, study.df, study.df2, study.digits)
    corners = [
        stand_ins.derive({**fields, **dict(zip(ranges, corner, strict=True))}, *setting)[0]
        for corner in product(*ranges.values())
    ]
    return Range(min(corners), max(corners))


def extremes(tested: Tested, stats: Range) -> tuple[Tested, Tested]:
    """Copies with the statistics that give the least and the greatest BF₁₀, whatever the prior.

    `derivations.monotonicity` proves that BF₁₀ rises towards the alternative, or with the
    statistic's magnitude if there is no one side.
    """
    ends = {"greater": stats, "less": stats[::-1], "two-sided": stats.magnitudes()}
    weakest, strongest = ends[tested.alternative]
    return replace(tested, stat=weakest), replace(tested, stat=strongest)

"""The statistics that a printed study stands for, and which of them give the extreme evidence."""

import decimal
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import NamedTuple, TypeVar

from bffref.cases.case import Case
from bffref.errors import InputError
from bffref.formulas.notation import SIDED_TESTS
from bffref.reading import estimates, stand_ins, typed
from bffref.reading.printed import Range, printed_range
from bffref.reading.studies import Study, variance_with
from bffref.support.rationals import square_root

Tested = TypeVar("Tested", Case, Study)

_MARGIN = Fraction(1, 10**18)  # which covers the rounding of a root or a log


class Rounding(NamedTuple):
    """All that the printed numbers of a study stand for.

    A standard error that sets τ² may itself be rounded. Its *factor* is what it may really be, over
    what it was taken as. τ² is then divided by the factor's square.
    """

    stats: Range
    se_factors: Range | None = None
    stats_at_printed_se: Range | None = None  # if the statistic is an estimate over that se

    def stats_at(self, factors: Range) -> Range:
        """The statistics that go with some of the factors."""
        return self.stats_at_printed_se.over(factors) if self.stats_at_printed_se else self.stats

    def effects(self) -> Range:
        """The estimates that the study stands for, in units of the standard error as printed."""
        if self.stats_at_printed_se or not self.se_factors:
            return self.stats_at_printed_se or self.stats
        # The estimate is the statistic times the factor.
        reciprocals = Range(1 / self.se_factors.high, 1 / self.se_factors.low)
        return self.stats.over(reciprocals)


def rounding_of(study: Study) -> Rounding:
    stats = statistic_range(study)
    if not study.se_sets_tau2:
        return Rounding(stats)
    stated, source = typed.all_stated(study.fields), stand_ins.source_of(study.fields)
    names = estimates.spread_fields(stated) or ("ratio", *stand_ins.SOURCES[source])
    ranges = {name: printed_range(stated[name], name) for name in names}
    variances = [
        variance_with(study, dict(zip(ranges, x, strict=True))) for x in product(*ranges.values())
    ]
    if min(variances) == max(variances):
        return Rounding(stats)
    # A standard error that comes from ln(ratio)/z has no bound if either of the two may be 0.
    may_vanish = not estimates.spread_fields(stated) and (
        ranges["ratio"].low <= 1 <= ranges["ratio"].high or stats.low <= 0 <= stats.high
    )
    if may_vanish or not min(variances):
        raise InputError("the numbers have too few digits to bound the standard error", "se")
    roots = (square_root(end / study.variance, 25) for end in (min(variances), max(variances)))
    factors = Range(*roots).widened(_MARGIN)
    if not (centre := stand_ins.centre_of(source)):
        return Rounding(stats, factors)
    centres = printed_range(stated[centre], centre)
    se = square_root(study.variance, 25)
    at_printed_se = (centres.logs() if centre == "ratio" else centres).over(Range(se, se))
    return Rounding(stats, factors, at_printed_se.widened(_MARGIN))


def statistic_range(study: Study) -> Range:
    """The range of the statistic. A derived one has its extremes at the ends of its sources."""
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
    points = {name: list(ends) for name, ends in ranges.items()}
    if "ratio_se" in ranges:  # The statistic is R·ln(R)/se, which turns at R = 1/e.
        turn = Fraction(decimal.Context(study.digits + 20).exp(-1))
        points["ratio"] += [turn] if ranges["ratio"].meets(Range(turn, turn)) else []
    corners = [
        stand_ins.derive({**fields, **dict(zip(ranges, corner, strict=True))}, *setting)[0]
        for corner in product(*points.values())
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

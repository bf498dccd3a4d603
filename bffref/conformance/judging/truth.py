"""What an answer is held against: a value, or a range of them, and perhaps a proof."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from bffref.bayes_factor import bounds
from bffref.cases.case import Case
from bffref.conformance.asking import suite
from bffref.conformance.asking.problems import Problem
from bffref.exact import evaluate
from bffref.support.formatting import significant
from bffref.support.precision import bits_for, to_mpf, working_bits

SPARE_DIGITS = 3


class Span(NamedTuple):
    low: Decimal
    high: Decimal


class Truth(NamedTuple):
    """Of log BF₁₀. Without a proof, each Span has two equal ends; with one, it is an enclosure."""

    value: Decimal  # at the statistics as typed
    typed: Span
    least: Span  # over their rounding, if that is allowed for
    greatest: Span

    @classmethod
    def of(
        cls, problem: Problem, cases: Sequence[Case], digits: int, certify: bool, rounded: bool
    ) -> "Truth":
        if certify and problem.expected is not None:
            with working_bits(bits_for(2 * suite.DIGITS)):
                stored = to_mpf(Fraction(problem.expected))
            bounds.confirmed(cases, stored, suite.DIGITS - 1)
        if problem.expected is not None and digits <= suite.DIGITS and not certify:
            typed = Span(*[Decimal(problem.expected)] * 2)
        else:
            typed = _span(cases, digits, certify)
        value = (typed.low + typed.high) / 2 if certify else typed.low
        if not rounded:
            return cls(value, typed, typed, typed)
        weakest, strongest = bounds.at_extremes(cases, problem.statistic_ranges())
        return cls(value, typed, _span(weakest, digits, certify), _span(strongest, digits, certify))

    def meets(self, low: Decimal, high: Decimal, allowed: Decimal) -> bool | None:
        """Whether a true value is within `allowed` of this range. None if a proof cannot tell."""
        surely = self.least.high - high <= allowed and low - self.greatest.low <= allowed
        possibly = self.least.low - high <= allowed and low - self.greatest.high <= allowed
        return surely if surely == possibly else None


def _span(cases: Sequence[Case], digits: int, certify: bool) -> Span:
    value, kept = evaluate.combined_log_bf10(cases, digits), digits + SPARE_DIGITS
    if certify:
        return Span(*map(Decimal, bounds.outwards(bounds.confirmed(cases, value, digits), kept)))
    return Span(*[Decimal(significant(value, kept))] * 2)

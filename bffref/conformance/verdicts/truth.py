"""What an answer is held against: the true log BF₁₀, and the scale on which errors are measured."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from bffref.bayes_factor import bounds
from bffref.cases.case import Case
from bffref.conformance.asking import suite
from bffref.conformance.asking.problems import Problem
from bffref.conformance.verdicts.standard import SPARE_DIGITS, Standard
from bffref.exact import evaluate
from bffref.formulas.notation import SIDED_TESTS
from bffref.reading.rounding import Rounding
from bffref.support.formatting import significant
from bffref.support.precision import bits_for, mp, to_mpf, working_bits


class Span(NamedTuple):
    """Where a true value lies. The ends are equal if its error is too small to matter."""

    low: Decimal
    high: Decimal


class Truth(NamedTuple):
    """What is known of the true log BF₁₀ of one problem."""

    value: Decimal  # at the statistics as they were typed
    digits: int  # how many of its digits a report shows
    penalty: Decimal  # the magnitude of the terms that cancel in it
    typed: Span
    # With `rounded_inputs`, these are the least and the greatest over the statistics' rounding.
    least: Span
    greatest: Span

    @property
    def scale(self) -> Decimal:
        """S, the unit of the tolerance."""
        return max(Decimal(1), abs(self.value), self.penalty)

    def meets(self, low: Decimal, high: Decimal, allowed: Decimal) -> bool | None:
        """Whether a true value is within `allowed` of this range. None if the spans cannot tell."""
        surely = self.least.high - high <= allowed and low - self.greatest.low <= allowed
        possibly = self.least.low - high <= allowed and low - self.greatest.high <= allowed
        return surely if surely == possibly else None


def truth_of(problem: Problem, standard: Standard) -> Truth:
    """From a vector's stored answer if that will do, and otherwise from `exact`."""
    cases = [member.case for member in problem.members()]
    digits, certify = standard.working_digits, standard.certify
    if certify and problem.expected is not None:
        with working_bits(bits_for(2 * suite.DIGITS)):
            stored = to_mpf(Fraction(problem.expected))
        bounds.confirmed(cases, stored, suite.DIGITS - 1)
    if problem.expected is not None and digits <= suite.DIGITS and not certify:
        typed = Span(Decimal(problem.expected), Decimal(problem.expected))
    else:
        typed = _span(cases, digits, certify)
    least = greatest = typed
    if standard.rounded_inputs:
        least, greatest = _over_rounding(cases, problem.roundings(), digits, certify)
    value = (typed.low + typed.high) / 2 if certify else typed.low
    penalty = sum(map(penalty_of, cases), Decimal(0))
    return Truth(value, standard.digits, penalty, typed, least, greatest)


def _over_rounding(
    cases: Sequence[Case], roundings: Sequence[Rounding], digits: int, certify: bool
) -> tuple[Span, Span]:
    """The least and the greatest log BF₁₀ that the printed numbers allow."""
    if not any(rounding.se_factors for rounding in roundings):
        weakest, strongest = bounds.at_extremes(cases, [rounding.stats for rounding in roundings])
        return _span(weakest, digits, certify), _span(strongest, digits, certify)
    # A rounded standard error moves τ² too. Only bounds are known then, and they serve as the ends.
    low = high = Decimal(0)
    for case, rounding in zip(cases, roundings, strict=True):
        ends = bounds.outwards(bounds.log_bf10_range(case, rounding, digits, certify), digits)
        low, high = low + Decimal(ends[0]), high + Decimal(ends[1])
    return Span(low, low), Span(high, high)


def _span(cases: Sequence[Case], digits: int, certify: bool) -> Span:
    value, kept = evaluate.combined_log_bf10(cases, digits), digits + SPARE_DIGITS
    if certify:
        low, high = bounds.outwards(bounds.confirmed(cases, value, digits), kept)
        return Span(Decimal(low), Decimal(high))
    point = Decimal(significant(value, kept))
    return Span(point, point)


def penalty_of(case: Case) -> Decimal:
    """The magnitude of what cancels where a curve crosses zero: (r + k/2)·log(1 + τ²), or √τ."""
    with working_bits(64):
        prior = type(case.prior)(to_mpf(case.prior.shape))
        k = 1 if case.test in SIDED_TESTS or case.df is None else to_mpf(case.df)
        return Decimal(significant(prior.penalty(mp, to_mpf(case.tau2), k), 17))

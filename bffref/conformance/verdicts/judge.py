"""The one judge: a problem and an answer go in, and a verdict comes out.

Answers and true values are compared as decimals, which hold a Bayes factor of any magnitude.
"""

import math
import sys
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from bffref.bayes_factor.bounds import ENCLOSURE_FIELDS, OUTSIDE_THE_PROOF, RANGE_FIELDS
from bffref.conformance.asking.answers import Answer, LogAnswer, arithmetic, read
from bffref.conformance.asking.problems import Problem
from bffref.conformance.verdicts.integrals import truth_by_integral
from bffref.conformance.verdicts.result import (
    NOT_ANSWERED,
    NOT_FINITE,
    NOT_JUDGED,
    RIGHT,
    WRONG,
    Result,
)
from bffref.conformance.verdicts.standard import SPARE_DIGITS, Standard
from bffref.conformance.verdicts.truth import Span, Truth, truth_of
from bffref.errors import AccuracyError, InputError
from bffref.support.rationals import rounded_towards
from bffref.tables.rows import at_row

LOG_LARGEST, LOG_SMALLEST = math.log(sys.float_info.max), math.log(sys.float_info.min)


class Comparison(NamedTuple):
    """An answer beside the truth, in floats, for whoever asks why they differ.

    No verdict rests on these. The first four numbers are values of log |BF₁₀|.
    """

    given: float
    low: float  # the range that would be printed as the answer was
    high: float
    truth: float
    negative: bool  # whether the answer is a Bayes factor below 0
    error: float  # in units of S; infinite unless the answer is a finite, positive Bayes factor
    penalty: float  # as in `Truth`
    printed_in_full: bool  # whether the answer has digits enough to meet the tolerance
    right_as_printed: bool  # whether the truth rounds to it


@dataclass(frozen=True)
class Judged:
    """A problem with its answer and its verdict."""

    problem: Problem
    answer: Answer
    result: Result
    comparison: Comparison | None  # if there is both an answer and a true value

    @property
    def passes(self) -> bool:
        return self.result.verdict == RIGHT

    @property
    def given(self) -> float:
        """The answer as log BF₁₀, or NaN."""
        return self.comparison.given if self.comparison else math.nan

    def with_result(self, **changes: Any) -> "Judged":
        return replace(self, result=replace(self.result, **changes))


def judge_all(answered: list[tuple[Problem, Answer]], standard: Standard) -> list[Judged]:
    with arithmetic(standard.working_digits + 2 * SPARE_DIGITS):
        return [_judge(problem, answer, standard) for problem, answer in answered]


def _judge(problem: Problem, answer: Answer, standard: Standard) -> Judged:
    result = Result(
        id=problem.id,
        rows=problem.row_numbers,
        test=problem.test,
        tier=problem.tier,
        verdict=NOT_ANSWERED,
        overflow=False,
        reversed=False,
        column=answer.column,
        answer=" ".join(answer.texts) or None,
        log_bf10=None,
        error=None,
        digits=None,
        cause=None,
        note=answer.note or None,
        catches=problem.catches,
        command=problem.command(),
        density=problem.density,
    )
    unjudged = Judged(problem, answer, result, None)
    if problem.density is None:
        with at_row(problem.row_numbers[0]):
            return _held_against(truth_of(problem, standard), unjudged, standard)
    if not answer.texts:  # An integral is slow, and this verdict does not need one.
        return unjudged
    try:
        return _held_against(truth_by_integral(problem, standard), unjudged, standard)
    except (AccuracyError, InputError) as error:
        return unjudged.with_result(verdict=NOT_JUDGED, note=str(error))


def _held_against(truth: Truth, unjudged: Judged, standard: Standard) -> Judged:
    """Fill in the true value and, if there is an answer, the verdict on it."""
    problem, answer = unjudged.problem, unjudged.answer
    known = unjudged.with_result(
        log_bf10=f"{truth.value:.{truth.digits}g}", bounds=_bounds(problem, truth, standard)
    )
    if not answer.texts:
        return known

    logged, allowed = read(answer), standard.tolerance * truth.scale
    is_usable = logged.log.is_finite() and not logged.negative
    error = abs(logged.log - truth.value) / truth.scale if is_usable else None
    right_as_printed = not logged.negative and _meets(truth, logged.low, logged.high, allowed)
    is_right = (standard.rounded and right_as_printed) or (
        is_usable and _meets(truth, logged.log, logged.log, allowed)
    )
    overflow = not is_right and _overflowed(logged, answer.column, truth.value)
    # A Bayes factor of 0 is a number, though its log is not. One end of its range is finite.
    is_number = logged.low.is_finite() or logged.high.is_finite()
    if is_right:
        verdict = RIGHT
    elif is_number and not overflow:
        verdict = WRONG
    else:
        verdict = NOT_FINITE

    result = replace(
        known.result,
        verdict=verdict,
        overflow=overflow,
        reversed=not is_right and _favours_the_other(logged, truth),
        error=None if error is None else min(float(error), 1e308),
        digits=_correct_digits(error, verdict, truth.digits),
    )
    comparison = Comparison(
        given=float(logged.log),
        low=float(logged.low),
        high=float(logged.high),
        truth=float(truth.value),
        negative=logged.negative,
        error=math.inf if error is None else float(error),
        penalty=float(truth.penalty),
        printed_in_full=logged.high - logged.low <= 2 * allowed,
        right_as_printed=right_as_printed and not overflow,
    )
    return Judged(problem, answer, result, comparison)


def _meets(truth: Truth, low: Decimal, high: Decimal, allowed: Decimal) -> bool:
    meets = truth.meets(low, high, allowed)
    if meets is None:
        raise AccuracyError("the answer is too near the edge of the tolerance to tell its side")
    return meets


def _favours_the_other(logged: LogAnswer, truth: Truth) -> bool:
    """Whether the answer and every true value are on opposite sides of BF₁₀ = 1."""
    ends = (truth.least.low, truth.greatest.high)
    return not logged.negative and all(logged.log * end < 0 for end in ends)


def _correct_digits(error: Decimal | None, verdict: str, most: int) -> float | None:
    if error is None:
        return 0.0 if verdict == WRONG else None
    return round(min(most, max(0.0, -float(error.log10()))), 1)


def _overflowed(logged: LogAnswer, column: str, truth: Decimal) -> bool:
    """Whether the answer is infinite, zero or subnormal, as the truth's nearest double would be."""
    if logged.negative or logged.log.is_nan():
        return False
    sign = -1 if column.endswith("01") else 1
    given, true = sign * float(logged.log), sign * float(truth)
    if true > LOG_LARGEST:
        return given == math.inf and logged.log.is_infinite()
    if max(given, true) >= LOG_SMALLEST:
        return False
    is_a_double = logged.log.is_infinite() or math.exp(given) > 0
    return is_a_double and abs(math.exp(given) - math.exp(true)) <= 2 * math.ulp(0)


def _bounds(problem: Problem, truth: Truth, standard: Standard) -> dict[str, str]:
    """The enclosure and the range that were asked for, under the names that `bf` gives them."""

    def outwards(names: tuple[str, str], lower: Span, upper: Span) -> dict[str, str]:
        low = rounded_towards(Fraction(lower.low), standard.digits, up=False)
        high = rounded_towards(Fraction(upper.high), standard.digits, up=True)
        return {names[0]: f"{low:g}", names[1]: f"{high:g}"}

    bounds: dict[str, str] = {}
    if standard.certify:
        bounds |= outwards(ENCLOSURE_FIELDS, truth.typed, truth.typed)
    if standard.rounded_inputs:
        bounds |= outwards(RANGE_FIELDS, truth.least, truth.greatest)
    if standard.certify and problem.is_derived:
        bounds["proof"] = OUTSIDE_THE_PROOF
    return bounds

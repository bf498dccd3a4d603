"""The limits of floating point, the cases that come near each, and the answers that it leaves."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

from bffref.cases.case import Case
from bffref.conformance.asking.problems import points_away
from bffref.conformance.verdicts.judge import LOG_LARGEST, LOG_SMALLEST
from bffref.exact import evaluate as exactly
from bffref.fast import evaluate as quickly
from bffref.fast.inputs import Arguments
from bffref.formulas.moment_prior import MomentPrior
from bffref.formulas.notation import SIDED_TESTS
from bffref.support.rationals import to_float

_GAMMA_OVERFLOWS_FROM = 171.6
# Terms this much larger than their difference turn a library's small errors into large ones.
_LOG_CANCELLING = math.log(1e4)
# Errors relative to the terms: those that doubles leave, and the most that a library's may.
_LOG_ROUNDOFF, _LOG_LIBRARY_ERROR = (math.log(1e-18), math.log(1e-13)), math.log(1e-8)


class Resemblance(IntEnum):
    """How much an answer looks like a limit's work."""

    NONE = 0
    POSSIBLE = 1
    TYPICAL = 2


class Magnitudes(NamedTuple):
    """What a textbook formula meets on its way to one problem's answer."""

    cases: Sequence[Case]
    truth: float  # log BF₁₀
    terms: float  # the same with every term positive: larger where a statistic points away
    penalty: float  # Σ (r + k/2)·log(1 + τ²)

    @classmethod
    def of(cls, cases: Sequence[Case], truth: float, penalty: float) -> "Magnitudes":
        if not (any(map(points_away, cases)) and _has_closed_form(cases)):
            return cls(cases, truth, truth, penalty)
        toward = [replace(case, stat=-case.stat) if points_away(case) else case for case in cases]
        return cls(cases, truth, sum(map(_roughly, toward)), penalty)


def _roughly(case: Case) -> float:
    """log BF₁₀ of a z or t test under the moment prior, by the quickest evaluator that takes it."""
    exact = {"stat": case.stat, "tau2": case.tau2, "r": case.r, "df": case.df}
    numbers = {name: to_float(x) for name, x in exact.items() if x is not None}
    if not quickly.in_domain(MomentPrior, case.test, numbers):
        return float(exactly.log_bf10_to_places(case, 6))
    given = Arguments(*numbers.values())
    return float(quickly.log_bf10(MomentPrior, case.test, case.alternative, given))


def _resembles_overflow(magnitudes: Magnitudes, answer: float) -> Resemblance:
    return Resemblance.NONE if math.isfinite(answer) else Resemblance.TYPICAL


def _resembles_cancellation(magnitudes: Magnitudes, answer: float) -> Resemblance:
    """What is left of the terms is the Bayes factor plus an error in their last digits."""
    if answer == math.inf:
        return Resemblance.NONE
    if not math.isfinite(answer):  # the log of zero or less, so the error was at least the value
        error = max(magnitudes.truth - magnitudes.terms, _LOG_ROUNDOFF[0])
    elif gap := abs(answer - magnitudes.truth):
        error = max(answer, magnitudes.truth) + math.log(-math.expm1(-gap)) - magnitudes.terms
    else:
        return Resemblance.POSSIBLE
    if _LOG_ROUNDOFF[0] <= error <= _LOG_ROUNDOFF[1]:
        return Resemblance.TYPICAL
    return Resemblance.POSSIBLE if error <= _LOG_LIBRARY_ERROR else Resemblance.NONE


class FloatLimit(NamedTuple):
    """One way in which doubles spoil a formula that is right."""

    id: str
    description: str
    threatens: Callable[[Magnitudes], bool]
    resemblance: Callable[[Magnitudes, float], Resemblance]  # in a log |BF₁₀| that is not right
    # Whether every case that it threatens must fail, if one of the same test and design does.
    unfailing: bool = False


def _has_closed_form(cases: Sequence[Case]) -> bool:
    return all(isinstance(case.prior, MomentPrior) for case in cases)


def _has_large_gamma(case: Case) -> bool:
    largest = 1 + (case.r if case.df is None else max(case.r, case.df / 2))
    return case.test in SIDED_TESTS and to_float(largest) > _GAMMA_OVERFLOWS_FROM


OVERFLOW = FloatLimit(
    "overflow",
    "No finite answer where the Bayes factor, or a factor of it, is beyond the range of a double. "
    "Working in logs may cure it.",
    lambda e: max(e.terms + e.penalty, e.penalty) > LOG_LARGEST or e.truth < LOG_SMALLEST,
    _resembles_overflow,
)
FLOAT_LIMITS = (
    OVERFLOW,
    FloatLimit(
        "gamma-overflow",
        "No finite answer where Γ(ν/2 + 1) or Γ(r + 1) would overflow a double. "
        "Differences of log Γ may cure it.",
        lambda e: _has_closed_form(e.cases) and any(map(_has_large_gamma, e.cases)),
        _resembles_overflow,
        unfailing=True,
    ),
    FloatLimit(
        "cancellation",
        "Digits are lost where the statistic points away from the alternative, and where "
        "the terms of the one-sided formula nearly cancel.",
        lambda e: e.terms - e.truth > _LOG_CANCELLING,
        _resembles_cancellation,
    ),
)


def limits_near(
    cases: Sequence[Case], truth: float, penalty: float, answer: float
) -> tuple[dict[str, Resemblance], float]:
    """The limits that threaten a problem, and the log of its terms' magnitude over their sum."""
    try:
        magnitudes = Magnitudes.of(cases, truth, penalty)
        near = [limit for limit in FLOAT_LIMITS if limit.threatens(magnitudes)]
        resemblances = {limit.id: limit.resemblance(magnitudes, answer) for limit in near}
    except ArithmeticError:  # The problem is far outside the domain.
        return {}, 0.0
    return resemblances, magnitudes.terms - truth

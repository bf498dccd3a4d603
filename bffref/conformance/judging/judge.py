"""The one judge: a problem and an answer in, a verdict out."""

import math
from dataclasses import dataclass, field, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from typing import Any

from bffref.bayes_factor.bounds import ENCLOSURE_FIELDS, OUTSIDE_THE_PROOF, RANGE_FIELDS
from bffref.cases.case import Case
from bffref.conformance.asking.answers import Answer, LogAnswer, arithmetic, read
from bffref.conformance.asking.problems import Member, Problem
from bffref.conformance.judging.answered import AnsweredCase
from bffref.conformance.judging.editing.chain import kind_and_numbers
from bffref.conformance.judging.floating_point import LOG_LARGEST, LOG_SMALLEST, limits_near
from bffref.conformance.judging.subsets import Features
from bffref.conformance.judging.truth import SPARE_DIGITS, Truth
from bffref.errors import AccuracyError, InputError
from bffref.formulas.notation import SIDED_TESTS
from bffref.support.formatting import significant
from bffref.support.precision import mp, to_mpf, working_bits
from bffref.support.rationals import Real, quoted, to_decimal, to_fraction
from bffref.tables.rows import at_row

VERDICTS = RIGHT, WRONG, NOT_FINITE, NOT_ANSWERED = "right", "wrong", "not finite", "not answered"
DEFAULT_TOLERANCE = "1e-8"
# A proof has this many more digits, so that it all but never straddles the edge of the tolerance.
_PROOF_DIGITS = 20


@dataclass(frozen=True)
class Standard:
    tolerance: Decimal  # in units of S
    rounded: bool
    rounded_inputs: bool = False
    certify: bool = False

    @classmethod
    def of(
        cls, tolerance: Real, rounded: bool, rounded_inputs: bool = False, certify: bool = False
    ) -> "Standard":
        exact = to_fraction(tolerance, "tolerance")
        if not Fraction(1, 10**1000) <= exact <= 1:
            raise InputError(
                f"tolerance must be from 1e-1000 to 1, not {quoted(tolerance)}", "tolerance"
            )
        if certify:  # before any program is run
            from bffref.certified.balls import require_flint

            require_flint()
        return cls(to_decimal(exact, 15), bool(rounded), bool(rounded_inputs), bool(certify))

    @property
    def digits(self) -> int:
        """The most correct digits that can be told: a double's, or more than the tolerance asks."""
        return max(17, 1 - self.tolerance.adjusted())

    @property
    def working_digits(self) -> int:
        return self.digits + SPARE_DIGITS + _PROOF_DIGITS * self.certify


@dataclass(frozen=True)
class Result:
    """The verdict on one case or group. Numbers that may outgrow a float are text."""

    id: str
    rows: tuple[int, ...]
    test: str
    tier: str | None
    verdict: str
    overflow: bool  # not finite because the true Bayes factor is outside a double's range
    reversed: bool  # the answer favours the other hypothesis
    column: str
    answer: str | None
    log_bf10: str
    error: float | None  # in units of S
    digits: float | None
    cause: str | None
    note: str | None
    catches: str | None
    command: str
    offered: bool = True  # False if the program does not offer the case
    # With `certify` or `rounded_inputs`, the keys that they add to `bffref bf --json`.
    bounds: dict[str, str] = field(default_factory=dict, hash=False)
    failed_before: bool | None = None  # in the baseline, if there is one

    @property
    def is_unexplained(self) -> bool:
        return self.verdict != RIGHT and self.offered and self.cause is None


@dataclass(frozen=True)
class Judged:
    problem: Problem
    answer: Answer
    result: Result
    case: AnsweredCase | None  # if there is an answer

    @property
    def passes(self) -> bool:
        return self.result.verdict == RIGHT

    @property
    def given(self) -> float:
        """The answer as log BF₁₀, or NaN."""
        return self.case.given if self.case else math.nan

    def with_result(self, **changes: Any) -> "Judged":
        return replace(self, result=replace(self.result, **changes))


def judge_all(answered: list[tuple[Problem, Answer]], standard: Standard) -> list[Judged]:
    with arithmetic(standard.working_digits + 2 * SPARE_DIGITS):
        judged = []
        for problem, answer in answered:
            members = problem.members()
            with at_row(problem.row_numbers[0]):
                judged.append(_judge(problem, members, answer, standard))
        return judged


def _judge(problem: Problem, members: list[Member], answer: Answer, standard: Standard) -> Judged:
    cases = [member.case for member in members]
    known = Truth.of(
        problem, cases, standard.working_digits, standard.certify, standard.rounded_inputs
    )
    truth = known.value
    penalty = sum(map(penalty_of, cases), Decimal(0))
    scale = max(Decimal(1), abs(truth), penalty)
    allowed = standard.tolerance * scale

    verdict, overflow, is_reversed, error = NOT_ANSWERED, False, False, None
    case = None
    if answer.texts:
        logged = read(answer)
        right_as_printed = not logged.negative and _meets(known, logged.low, logged.high, allowed)
        if logged.log.is_finite() and not logged.negative:
            error = abs(logged.log - truth) / scale
        if (standard.rounded and right_as_printed) or (
            error is not None and _meets(known, logged.log, logged.log, allowed)
        ):
            verdict = RIGHT
        else:
            overflow = _overflowed(logged, answer.column, truth)
            is_number = logged.low.is_finite() or logged.high.is_finite()  # BF = 0 is one
            verdict = WRONG if is_number and not overflow else NOT_FINITE
            ends = (known.least.low, known.greatest.high)
            is_reversed = not logged.negative and all(logged.log * end < 0 for end in ends)

        kinds, studies = zip(*(kind_and_numbers(m, answer.column) for m in members), strict=True)
        given, low, high, true = map(float, (*logged[:3], truth))
        case = AnsweredCase(
            Features.of(problem.test, members, true),
            members[0].study.design.name,
            kinds,
            studies,
            answer.texts,
            *(given, low, high, true, logged.negative),
            math.inf if error is None else float(error),
            *limits_near(cases, true, float(penalty), given),
            is_right=verdict == RIGHT,
            printed_in_full=logged.high - logged.low <= 2 * allowed,
            right_as_printed=right_as_printed and not overflow,
            overflow=overflow,
        )

    digits = None
    if error is not None:
        digits = round(min(standard.digits, max(0.0, -float(error.log10()))), 1)
    result = Result(
        id=problem.id,
        rows=problem.row_numbers,
        test=problem.test,
        tier=problem.tier,
        verdict=verdict,
        overflow=overflow,
        reversed=is_reversed,
        column=answer.column,
        answer=" ".join(answer.texts) or None,
        log_bf10=f"{truth:.{standard.digits}g}",
        error=None if error is None else min(float(error), 1e308),
        digits=0.0 if verdict == WRONG and digits is None else digits,
        cause=None,
        note=answer.note or None,
        catches=problem.catches,
        command=problem.command(),
        bounds=_bounds(problem, known, standard),
    )
    return Judged(problem, answer, result, case)


def _meets(truth: Truth, low: Decimal, high: Decimal, allowed: Decimal) -> bool:
    if (meets := truth.meets(low, high, allowed)) is None:
        raise AccuracyError("the answer is too near the edge of the tolerance to prove its side")
    return meets


def _bounds(problem: Problem, truth: Truth, standard: Standard) -> dict[str, str]:
    """As `bf` names them. They are rounded outwards, so that they stay true."""
    if not (standard.certify or standard.rounded_inputs):
        return {}
    down, up = (Context(standard.digits, way) for way in (ROUND_FLOOR, ROUND_CEILING))
    asked = [(ENCLOSURE_FIELDS, truth.typed, truth.typed)] * standard.certify
    asked += [(RANGE_FIELDS, truth.least, truth.greatest)] * standard.rounded_inputs
    texts = {
        name: f"{end:g}"
        for names, lower, upper in asked
        for name, end in zip(names, (down.plus(lower.low), up.plus(upper.high)), strict=True)
    }
    return texts | ({"proof": OUTSIDE_THE_PROOF} if standard.certify and problem.is_derived else {})


def penalty_of(case: Case) -> Decimal:
    """The size of what cancels where a curve crosses zero: (r + k/2)·log(1 + τ²), or √τ."""
    with working_bits(64):
        prior = type(case.prior)(to_mpf(case.prior.shape))
        k = 1 if case.test in SIDED_TESTS or case.df is None else to_mpf(case.df)
        return Decimal(significant(prior.penalty(mp, to_mpf(case.tau2), k), 17))


def _overflowed(logged: LogAnswer, column: str, truth: Decimal) -> bool:
    """Infinite, zero or subnormal, as the nearest double to the true Bayes factor would be."""
    if logged.negative or logged.log.is_nan():
        return False
    sign = -1 if column.endswith("01") else 1
    given, true = sign * float(logged.log), sign * float(truth)
    if true > LOG_LARGEST:
        return given == math.inf and logged.log.is_infinite()
    below = max(given, true) < LOG_SMALLEST
    return (
        below
        and abs(math.exp(given) - math.exp(true)) <= 2 * math.ulp(0)
        and (logged.log.is_infinite() or math.exp(given) > 0)
    )

"""What the search for causes knows of each case that was answered and judged."""

from collections.abc import Sequence
from typing import NamedTuple

from bffref.conformance.diagnosis.editing.chain import Kind, can_recompute, kind_and_numbers
from bffref.conformance.diagnosis.floating_point import Resemblance, limits_near
from bffref.conformance.diagnosis.subsets import Features
from bffref.conformance.verdicts.judge import Judged


class AnsweredCase(NamedTuple):
    """One case or group, in floats."""

    features: Features
    design: str
    kinds: Sequence[Kind]  # one for each of its studies
    studies: Sequence[dict[str, float]]
    answer: tuple[str, ...]
    is_right: bool
    overflow: bool
    # The limits of floating point that it is near, with how much the answer looks like their work.
    limits: dict[str, Resemblance]
    log_cancelling: float  # the log of how much larger than the Bayes factor its terms are
    # The rest are the judge's `Comparison`.
    given: float
    low: float
    high: float
    truth: float
    negative: bool
    error: float
    penalty: float
    printed_in_full: bool
    right_as_printed: bool

    @property
    def distance(self) -> float:
        return abs(self.given - self.truth)

    @property
    def half_width(self) -> float:
        """Half of the range that would be printed as the answer was."""
        return (self.high - self.low) / 2


def answered_cases(judged: list[Judged]) -> list[AnsweredCase | None]:
    """One for each problem, or None where there is no answer or the search lacks its formulas."""
    return [_answered_case(each) for each in judged]


def _answered_case(judged: Judged) -> AnsweredCase | None:
    comparison, problem = judged.comparison, judged.problem
    if comparison is None or problem.density:
        return None
    members = problem.members()
    found = [kind_and_numbers(member, judged.answer.column) for member in members]
    kinds, studies = zip(*found, strict=True)
    if not all(map(can_recompute, kinds)):
        return None
    cases = [member.case for member in members]
    limits, log_cancelling = limits_near(
        cases, comparison.truth, comparison.penalty, comparison.given
    )
    return AnsweredCase(
        features=Features.of(problem.test, members, comparison.truth),
        design=members[0].study.design.name,
        kinds=kinds,
        studies=studies,
        answer=judged.answer.texts,
        is_right=judged.passes,
        overflow=judged.result.overflow,
        limits=limits,
        log_cancelling=log_cancelling,
        **comparison._asdict(),
    )

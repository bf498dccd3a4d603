"""Putting new cases to a program and judging its answers, within a budget."""

import math
import re
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from typing import TypeAlias, TypeVar

from bffref.conformance.asking.answers import Answer
from bffref.conformance.asking.problems import Problem
from bffref.conformance.asking.retries import Found
from bffref.conformance.probing.variations import Inputs
from bffref.conformance.verdicts.judge import Judged, judge_all
from bffref.conformance.verdicts.result import NOT_JUDGED
from bffref.conformance.verdicts.standard import Standard
from bffref.errors import AccuracyError, InputError

# This is the budget for each kind of test. Once either is spent, findings are only confirmed.
MAX_BATCHES, MAX_SECONDS = 80, 30

Ask: TypeAlias = Callable[[list[Problem]], Found]  # in a new process each time
Item = TypeVar("Item")


@dataclass(frozen=True)
class Trial(Judged):
    """One case as it was really run."""

    batch: Sequence[Problem] = ()  # all that was sent with it, in order

    @property
    def symptom(self) -> tuple[str, str]:
        """Its verdict, and its note without the numbers, which differ from case to case."""
        return self.result.verdict, re.sub(r"\S*\d\S*", "", self.answer.note)

    def fails_as(self, other: "Trial") -> bool:
        """Shrinking keeps to one symptom, lest a wrong number be shrunk to a crash."""
        return self.symptom == other.symptom


def of_the_check(judged: Sequence[Judged]) -> list[Trial]:
    """The cases that the check itself ran, and that the program offers."""
    return [
        Trial(each.problem.as_sent(), each.answer, each.result, each.comparison)
        for each in judged
        if each.result.offered and each.answer.was_tried and each.result.verdict != NOT_JUDGED
    ]


class Trials:
    """The experiments on one kind of test, which share a budget."""

    def __init__(self, ask: Ask, standard: Standard) -> None:
        self._ask, self._standard = ask, replace(standard, rounded_inputs=False)
        self._numbers, self._batches = count(1), 0
        self._deadline = time.monotonic() + MAX_SECONDS

    @property
    def is_spent(self) -> bool:
        return self._batches >= MAX_BATCHES or time.monotonic() > self._deadline

    def new(self, *rows: Inputs) -> Problem:
        return Problem(f"probe-{next(self._numbers)}", rows, tuple(range(len(rows))))

    def run(self, batch: list[Problem], needed: Sequence[Problem] = ()) -> Iterator[Trial]:
        """Send the batch, and judge those `needed`; or else each case while the budget lasts.

        They come one at a time, since each crash costs further runs that may not be wanted.
        """
        self._batches += 1
        answers, found = dict[int, Answer](), self._ask(batch)
        for at, problem in enumerate(batch):
            while at not in answers:
                if at and self.is_spent and not needed:
                    return
                answers.update([next(found)])
            if needed and problem not in needed:
                continue
            # A new case is passed over if there is no true value to hold its answer against.
            with suppress(InputError, AccuracyError):
                [judged] = judge_all([(problem, answers[at])], self._standard)
                if needed or judged.result.verdict != NOT_JUDGED:
                    yield Trial(**vars(judged), batch=batch)

    def among(self, problem: Problem, batch: list[Problem]) -> Trial:
        return next(self.run(batch, [problem]))

    def alone(self, problem: Problem) -> Trial:
        return self.among(problem, [problem])

    def each(self, rows: Sequence[Inputs]) -> Iterator[Trial]:
        """Ask these as single cases in one batch, while the budget lasts."""
        if rows and not self.is_spent:
            yield from self.run([self.new(row) for row in rows])

    def are_same(self, one: Trial, other: Trial) -> bool:
        """Whether two trials of one problem got the same answer, as far as the check can tell."""
        if one.result.verdict != other.result.verdict:
            return False
        both_missing = math.isnan(one.given) and math.isnan(other.given)
        return one.passes or both_missing or self.is_near(one, other.given)

    def is_near(self, trial: Trial, log: float) -> bool:
        tolerance = max(float(self._standard.tolerance), 1e-12)
        return math.isclose(trial.given, log, rel_tol=tolerance, abs_tol=tolerance)

    def fewest(
        self, items: list[Item], shows: Callable[[list[Item]], bool], least: int
    ) -> list[Item]:
        """Drop halves, then quarters and so on, as long as the rest still `shows` the fault."""
        step = len(items)
        while step > 1:
            step, at = (step + 1) // 2, 0
            while at < len(items) and not self.is_spent:
                rest = items[:at] + items[at + step :]
                if len(rest) >= least and shows(rest):
                    items = rest
                else:
                    at += step
        return items

"""The causes of a program's failures: those that an edit reproduces, and then the likely ones.

Each failure gets at most one cause, so a kind of cause is only offered the failures that the kinds
before it left.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from bffref.conformance.diagnosis import likely_causes
from bffref.conformance.diagnosis.answered import AnsweredCase, answered_cases
from bffref.conformance.diagnosis.cause import Cause
from bffref.conformance.diagnosis.floating_point import FLOAT_LIMITS, OVERFLOW, FloatLimit
from bffref.conformance.diagnosis.search.comparison import CaseTable
from bffref.conformance.diagnosis.search.findings import cause_of
from bffref.conformance.diagnosis.search.rivals import Explanation
from bffref.conformance.diagnosis.search.searching import Search
from bffref.conformance.verdicts.judge import Judged
from bffref.support.messages import option
from bffref.support.parallel import map_chunks

_SINGLE = "The errors are slight, and every answer is a number in single precision (float32)."


def diagnose(
    judged: Sequence[Judged], tolerance: float, jobs: int = 1
) -> tuple[list[Cause], list[Judged]]:
    """The causes, and the judged cases again, with each failure's cause in its result."""
    found = map_chunks(answered_cases, judged, jobs)
    by_place = {at: case for at, case in enumerate(found) if case}
    diagnosed = list(judged)
    if all(case.is_right for case in by_place.values()):
        return [], diagnosed
    diagnosis = _Diagnosis(list(by_place.values()), tolerance)
    diagnosis.run()
    for i, at in enumerate(by_place):
        if i in diagnosis.cause_ids:
            diagnosed[at] = judged[at].with_result(cause=diagnosis.cause_ids[i])
        elif i in diagnosis.hints:
            note = f"{' or '.join(diagnosis.hints[i])} fits, perhaps by chance"
            diagnosed[at] = judged[at].with_result(note=note)
    return list(diagnosis.causes.values()), diagnosed


class _Diagnosis:
    """The work in progress. A case is known by its place among the answered ones."""

    def __init__(self, cases: Sequence[AnsweredCase], tolerance: float) -> None:
        self._table = CaseTable(cases, tolerance)
        # A failure leaves both of these when it gets a cause.
        self._cases = dict(enumerate(cases))
        self._failures = {i: case for i, case in self._cases.items() if not case.is_right}
        self.causes: dict[str, Cause] = {}
        self.cause_ids: dict[int, str] = {}
        self.hints: dict[int, list[str]] = {}  # named mistakes that fit, with too little evidence

    def run(self) -> None:
        table, search = self._table, Search(self._table)
        explanations = search.explanations() if table.fails.any() else []
        reproduced = np.any([each.support.explains for each in explanations], axis=0)
        for each in explanations:
            cause = cause_of(each, table, unexplained=table.fails & ~reproduced)
            self._name(cause, np.flatnonzero(each.support.explains).tolist())
        self._name_symptoms()
        self._name_limits(explanations)

        unexplained = np.isin(np.arange(len(table.cases)), list(self._failures))
        for id, fits in search.hints(unexplained):
            for i in np.flatnonzero(fits).tolist():
                if id not in self.hints.setdefault(i, []):
                    self.hints[i].append(id)

    def _name_symptoms(self) -> None:
        """Name the causes that show in the answers' own digits."""
        every_case = self._table.cases
        found = likely_causes.in_single_precision(self._failures)
        self._name(Cause("single-precision", _SINGLE, len(found), likely=True), found)

        any_in_full = any(case.printed_in_full for case in every_case)
        found = likely_causes.rounded(self._failures, any_in_full)
        said = f"The answer is right to the digits printed; {option(rounded=True)} accepts it."
        self._name(Cause("rounding", said, len(found)), found)

        for cap, found in likely_causes.capped(dict(enumerate(every_case)), self._failures):
            said = f"log BF₁₀ stops at {cap:.6g} where the truth is beyond it, as if capped."
            self._name(Cause("cap", said, len(found), likely=True), found)

    def _name_limits(self, explanations: Sequence[Explanation]) -> None:
        """Name the limits of floating point near which the failures gather."""
        cases, failures = self._cases, self._failures
        excluded = likely_causes.reached_by_others(self._table, explanations, failures)

        def failed_at(limit: FloatLimit) -> list[int]:
            return likely_causes.failed_at(limit, cases, failures, excluded)

        # A case may be near several limits, so the one that accounts for most goes first.
        for limit in sorted(FLOAT_LIMITS, key=lambda each: -len(failed_at(each))):
            # Where the verdict itself says overflow, that is the cause, and needs no pattern.
            overflowed = {i for i in failures if cases[i].overflow}
            gathered = set(failed_at(limit))
            found = gathered | overflowed if limit is OVERFLOW else gathered - overflowed
            self._name(Cause(limit.id, limit.description, len(found), likely=True), found)

    def _name(self, cause: Cause, explained: Iterable[int]) -> None:
        for i in explained:
            self.cause_ids[i] = cause.id
            del self._failures[i], self._cases[i]
        if cause.id in self.causes and cause.explains:
            self.causes[cause.id] = _merged(self.causes[cause.id], cause)
        elif cause.explains:
            self.causes[cause.id] = cause


def _merged(earlier: Cause, later: Cause) -> Cause:
    """One cause that was found twice, in different cases. Nothing is said of it twice."""
    is_new = later.description not in earlier.description
    return replace(
        earlier,
        description=f"{earlier.description} {later.description}" if is_new else earlier.description,
        explains=earlier.explains + later.explains,
        likely=earlier.likely or later.likely,
        also=tuple(id for id in earlier.also if id in later.also),
    )

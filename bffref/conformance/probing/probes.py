"""From a failure to the smallest experiment that shows it. Every case reported was really run."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from bffref.cases.designs import names_with_sizes
from bffref.conformance.asking.exchange import input_rows
from bffref.conformance.asking.problems import ALL_TESTS, Problem
from bffref.conformance.asking.suite import with_nulls
from bffref.conformance.probing.trials import Ask, Trial, Trials
from bffref.conformance.probing.variations import INPUTS, Inputs, Variations
from bffref.conformance.verdicts.result import NOT_JUDGED, answer_in_words
from bffref.conformance.verdicts.standard import Standard
from bffref.support.messages import progress

# Below this tolerance, the difference between a decimal and its double would be a failure.
_DOUBLES_ONLY_BELOW = 1e-13


@dataclass(frozen=True)
class Probe:
    """What an experiment showed. Its `kind` is "case", "group" or "order".

    `failing` and `passing` are rows in the adapter's input columns, each list as it was sent.
    `commands` give the true values of the failing ones. `also_in` names the other kinds of test
    whose probes found the same.
    """

    kind: str
    test: str
    description: str
    failing: list[dict[str, str | None]] = field(hash=False)
    passing: list[dict[str, str | None]] = field(hash=False)
    commands: list[str] = field(hash=False)
    also_in: list[str] = field(default_factory=list, hash=False)


class _Finding(NamedTuple):
    probe: Probe
    gist: Hashable  # what was found, apart from the test and the numbers that showed it


def unrepeated_causes(seen: Sequence[Trial], ask: Ask, standard: Standard) -> set[str | None]:
    """The causes whose simplest case gets another answer alone, and so are not in a formula."""
    simplest: dict[str | None, Trial] = {}
    for trial in sorted(seen, key=_complexity, reverse=True):
        if trial.result.cause:
            simplest[trial.result.cause] = trial
    trials, unrepeated = Trials(ask, standard), set()
    for cause, trial in simplest.items():
        again = trials.alone(trial.problem)
        if again.answer.texts and not trials.are_same(trial, again):
            unrepeated.add(cause)
    return unrepeated


def probes_of(seen: Sequence[Trial], ask: Ask, standard: Standard) -> list[Probe]:
    """What experiments on the unexplained failures showed. Each finding is given once."""
    by_gist: dict[Hashable, list[Probe]] = {}
    for probe, gist in _findings(seen, ask, standard):
        by_gist.setdefault((probe.kind, gist), []).append(probe)
    probes = []
    for first, *repeats in by_gist.values():
        if others := list(dict.fromkeys(x.test for x in repeats if x.test != first.test)):
            said = f"{first.description} Probes of {_and(others)} found the same."
            first = replace(first, description=said, also_in=others)
        probes.append(first)
    return probes


def _findings(seen: Sequence[Trial], ask: Ask, standard: Standard) -> Iterator[_Finding]:
    """For each kind of test, examine the simplest failure with each verdict, and a group."""
    failures = [trial for trial in seen if _needs_a_probe(trial)]
    tests = [test for test in ALL_TESTS if any(x.result.test == test for x in failures)]
    for test in progress(tests, len(tests), "probe"):
        own = sorted((x for x in failures if x.result.test == test), key=_complexity)
        singles = {x.result.verdict: x for x in reversed(own) if not x.problem.is_group}
        groups = [x for x in own if x.problem.is_group]
        prober = _Prober(seen, Trials(ask, standard), standard.tolerance < _DOUBLES_ONLY_BELOW)
        for failure in [*singles.values(), *groups[:1]]:
            if prober.trials.is_spent:
                break
            # Another case with no answer may have ended its run, so it is left out of a replay.
            replay = [x.problem for x in seen if x.answer.texts or x is failure]
            if finding := prober.examine(replace(failure, batch=replay)):
                yield finding


def _needs_a_probe(trial: Trial) -> bool:
    return trial.result.is_unexplained and not trial.result.failed_before


def _complexity(trial: Trial) -> tuple[bool, int, int]:
    problem, design = trial.problem, trial.problem.rows[0].get("design")
    rank = names_with_sizes().index(design) if design else -1
    return problem.tier in ("large", "extreme"), len(problem.rows), rank


class _Prober:
    """The three experiments: on the order of cases, on a single case, and on a group."""

    def __init__(self, offered: Sequence[Trial], trials: Trials, doubles_only: bool) -> None:
        self.trials = trials
        singles = (trial for trial in offered if not trial.problem.is_group)
        self._failing_singly = {trial.result.test for trial in singles if _needs_a_probe(trial)}
        self._variations = Variations([trial.problem for trial in offered], doubles_only)
        self._takes_tau2 = any(x.passes and x.problem.level == "tau2" for x in offered)

    def examine(self, failure: Trial) -> _Finding | None:
        if finding := self._order(failure):
            return finding
        return self._group(failure) if failure.problem.is_group else self._case(failure)

    def _case(self, failure: Trial) -> _Finding:
        """Make each input as plain as it can be, and then move one until the case passes."""
        for name in INPUTS:
            simpler = self.trials.each(self._variations.simpler(failure.problem.rows[0], name))
            failure = next(filter(failure.fails_as, simpler), failure)
        failure, passing = self._at_the_edge(failure)
        for trial in filter(None, (failure, passing)):
            if finding := self._order(trial):
                return finding
        if passing is None:
            start, end = "It", "No case that was tried with one input changed passes."
        else:
            one, other = failure.problem.rows[0], passing.problem.rows[0]
            start, end = f"With {_unlike(one, other)} it", f"With {_unlike(other, one)} it passes."
        end += self._side_of_tau2(failure, passing)
        said, passed = f"{start} {_gave(failure)}. {end}", [passing.problem] if passing else []
        probe = self._probe("case", failure, said, [failure.problem], passed)
        return _Finding(probe, (failure.symptom, start, end))

    def _at_the_edge(self, failure: Trial) -> tuple[Trial, Trial | None]:
        """The nearest case that passes, and then the two moved as close together as they go."""
        neighbours = self._variations.neighbours(failure.problem.rows[0])
        passing = next(
            (x for x in self.trials.each([row for _, row in neighbours]) if x.passes), None
        )
        if passing is None:
            return failure, None
        name = next(name for name, row in neighbours if row == passing.problem.rows[0])
        asked = None
        while True:
            rows = self._variations.between(passing.problem.rows[0], failure.problem.rows[0], name)
            if rows in ([], asked):
                return failure, passing
            asked = rows
            for trial in self.trials.each(rows):
                if trial.fails_as(failure):
                    failure = trial
                    break
                passing = trial if trial.passes else passing

    def _side_of_tau2(self, failure: Trial, passing: Trial | None) -> str:
        """A sentence on whether the fault is in getting τ² from ω, if that can be told."""
        if failure.problem.density:
            return ""
        if failure.problem.level == "tau2":
            return " It is given τ², so the fault lies after τ²."
        twin, control = (self._given_tau2(trial) for trial in (failure, passing))
        if twin is None:
            return ""
        if twin.passes:
            return " Given τ² in place of ω and the sizes it passes, so the fault lies before τ²."
        # A program that does not take τ² fails too, so something must show that this one does.
        is_same = failure.given != 0 and self.trials.is_near(twin, failure.given)
        if is_same or self._takes_tau2 or (control and control.passes):
            return " Given τ² in place of ω and the sizes it fails too, so a fault lies after τ²."
        return ""

    def _given_tau2(self, trial: Trial | None) -> Trial | None:
        row = trial and self._variations.given_tau2(trial.problem.rows[0])
        return next(self.trials.each([row] if row else []), None)

    def _group(self, failure: Trial) -> _Finding | None:
        """Drop studies while the group still fails, and then ask those that are left singly."""

        def still_fails(rows: list[Inputs]) -> bool:
            nonlocal failure
            trial = self.trials.alone(self.trials.new(*rows))
            failure = trial if trial.fails_as(failure) else failure
            return failure is trial

        rows = self.trials.fewest(list(failure.problem.rows), still_fails, least=2)
        singles = [self.trials.new(row) for row in rows]
        studies = list(self.trials.run(singles, singles))
        if any(study.result.verdict == NOT_JUDGED for study in studies):
            return None
        if failed := [study for study in studies if not study.passes]:
            has_own_probe = failed[0].result.test in self._failing_singly
            return None if has_own_probe else self.examine(failed[0])
        answers = _and([f"{study.given:.6g}" for study in studies])
        adds_up = self.trials.is_near(failure, math.fsum(study.given for study in studies))
        end = "Their errors add up." if adds_up else "So the fault is in combining them."
        said = (
            f"For a group of {len(rows)} studies it {_gave(failure)}. "
            f"Each passes singly, with log_bf10 {answers}. {end}"
        )
        probe = self._probe("group", failure, said, [failure.problem], singles)
        return _Finding(probe, (failure.symptom, len(rows), end))

    def _order(self, seen: Trial) -> _Finding | None:
        """Ask again in a new process. If the answer changes, find the cases that change it."""
        problem, trials = seen.problem, self.trials
        if trials.are_same(alone := trials.alone(problem), seen):
            return None

        def after(others: list[Problem]) -> Trial:
            sent = {id(each) for each in (*others, problem)}
            return trials.among(problem, [each for each in seen.batch if id(each) in sent])

        def changes_it(others: list[Problem]) -> bool:
            return not trials.are_same(after(others), alone)

        at = seen.batch.index(problem)
        earlier, later = list(seen.batch[:at]), list(seen.batch[at + 1 :])
        others = next(filter(changes_it, (earlier, earlier + later)), [])
        others = trials.fewest(others, changes_it, least=1)
        # A program that is merely erratic would not give each of the two answers every time.
        found = after(others)
        repeats = ((found, after(others)), (found, after(others)), (alone, trials.alone(problem)))
        if trials.are_same(found, alone) or not all(trials.are_same(*pair) for pair in repeats):
            failed, other = (alone, seen) if seen.passes else (seen, alone)
            said = (
                f"In one run it {_gave(failed)}, and in another it {_gave(other)}. No sequence of "
                "calls was found that repeats the change."
            )
            return _Finding(self._probe("case", seen, said, [problem], []), "erratic")
        which = "earlier calls" if found.batch[-1] is problem else "the cases sent with it"
        said = (
            f"The answer depends on {which}. As number {found.batch.index(problem) + 1} of the "
            f"{len(found.batch)} cases in the shortest sequence found, it {_gave(found)}. "
            f"Asked alone, it {_gave(alone)}."
        )
        failed, other = (alone, found) if found.passes else (found, alone)
        probe = self._probe("order", seen, said, failed.batch, other.batch if other.passes else [])
        return _Finding(probe, (which, failed.symptom, alone.passes))

    def _probe(
        self,
        kind: str,
        of: Trial,
        said: str,
        failing: Sequence[Problem],
        passing: Sequence[Problem],
    ) -> Probe:
        if self.trials.is_spent:
            said += " The probes of this test stopped at their limit."
        commands = [problem.command() for problem in failing]
        failed, passed = (with_nulls(input_rows(problems)) for problems in (failing, passing))
        return Probe(kind, of.result.test, said, failed, passed, commands)


def _gave(trial: Trial) -> str:
    """What the program did, as the end of a sentence that begins with "it"."""
    row, note = trial.result, trial.answer.note[:200]
    if trial.passes:
        return "passes"
    if row.answer is None:
        return f"gives no answer ({note})" if note else "gives no answer"
    return f"gives {answer_in_words(row)}, where the true log_bf10 is {row.log_bf10}"


def _and(words: Sequence[str]) -> str:
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else words[0]


def _unlike(row: Inputs, other: Inputs) -> str:
    """The inputs in which it differs from the other."""
    return " and ".join(f"{name} = {text}" for name, text in row.items() if other.get(name) != text)

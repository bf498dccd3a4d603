"""From a failure to the smallest experiment that shows it. Every case reported was really run."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from bffref.cases.designs import names_with_sizes
from bffref.conformance.asking.exchange import input_rows
from bffref.conformance.asking.problems import ALL_TESTS, Problem
from bffref.conformance.asking.suite import with_nulls
from bffref.conformance.judging.judge import Standard
from bffref.conformance.probing.trials import Ask, Trial, Trials
from bffref.conformance.probing.variations import INPUTS, Inputs, Variations
from bffref.support.messages import progress

# Below this tolerance, the difference between a decimal and its double would be a failure.
_DOUBLES_ONLY_BELOW = 1e-13


@dataclass(frozen=True)
class Probe:
    """What an experiment showed. Its `kind` is "case", "group" or "order".

    `failing` and `passing` are rows in the adapter's input columns, each list as it was sent.
    `commands` give the true values of the failing ones.
    """

    kind: str
    test: str
    description: str
    failing: list[dict[str, str | None]] = field(hash=False)
    passing: list[dict[str, str | None]] = field(hash=False)
    commands: list[str] = field(hash=False)


def unrepeated_causes(seen: Sequence[Trial], ask: Ask, standard: Standard) -> set[str | None]:
    """The causes whose simplest case gets another answer alone, and so are not in a formula."""
    trials, ranked = Trials(ask, standard), sorted(seen, key=_complexity, reverse=True)
    simplest = {trial.result.cause: trial for trial in ranked if trial.result.cause}
    again = ((trial, trials.alone(trial.problem)) for trial in simplest.values())
    return {
        old.result.cause for old, new in again if new.answer.texts and not trials.are_same(old, new)
    }


def probes_of(seen: Sequence[Trial], ask: Ask, standard: Standard) -> Iterator[Probe]:
    """For each kind of test, a probe of the simplest failure with each verdict, and of a group."""
    failures = [x for x in seen if x.result.is_unexplained and not x.result.failed_before]
    tests = [t for t in ALL_TESTS if any(x.result.test == t for x in failures)]
    for test in progress(tests, len(tests), "probe"):
        own = sorted((x for x in failures if x.result.test == test), key=_complexity)
        prober = _Prober(seen, Trials(ask, standard), standard.tolerance < _DOUBLES_ONLY_BELOW)
        singles = {x.result.verdict: x for x in reversed(own) if not x.problem.is_group}
        for failure in [*singles.values(), *[x for x in own if x.problem.is_group][:1]]:
            # Another case with no answer may have ended its run, so it is left out of a replay.
            run = [x.problem for x in seen if x.answer.texts or x is failure]
            if not prober.trials.is_spent and (
                probe := prober.examine(replace(failure, batch=run))
            ):
                yield probe


def _complexity(trial: Trial) -> tuple[bool, int, int]:
    problem, design = trial.problem, trial.problem.rows[0].get("design")
    rank = names_with_sizes().index(design) if design else -1
    return problem.tier in ("large", "extreme"), len(problem.rows), rank


class _Prober:
    def __init__(self, offered: Sequence[Trial], trials: Trials, doubles_only: bool) -> None:
        self.trials = trials
        singles = (trial.result for trial in offered if not trial.problem.is_group)
        self._failing_singly = {
            row.test for row in singles if row.is_unexplained and not row.failed_before
        }
        self._variations = Variations([trial.problem for trial in offered], doubles_only)
        self._takes_tau2 = any(x.passes and x.problem.level == "tau2" for x in offered)

    def examine(self, failure: Trial) -> Probe | None:
        return self._order(failure) or (
            self._group(failure) if failure.problem.is_group else self._case(failure)
        )

    def _case(self, failure: Trial) -> Probe:
        for name in INPUTS:
            simpler = self.trials.each(self._variations.simpler(failure.problem.rows[0], name))
            failure = next(filter(failure.fails_as, simpler), failure)
        failure, passing = self._at_the_edge(failure)
        for trial in filter(None, (failure, passing)):
            if probe := self._order(trial):
                return probe
        if passing is None:
            said = f"It {_gave(failure)}. No case that was tried with one input changed passes."
        else:
            one, other = failure.problem.rows[0], passing.problem.rows[0]
            said = f"With {_unlike(one, other)} it {_gave(failure)}. "
            said += f"With {_unlike(other, one)} it passes."
        said += self._side_of_tau2(failure, passing)
        return self._probe(
            "case", failure, said, [failure.problem], [passing.problem] if passing else []
        )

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

    def _group(self, failure: Trial) -> Probe | None:
        def still_fails(rows: list[Inputs]) -> bool:
            nonlocal failure
            trial = self.trials.alone(self.trials.new(*rows))
            failure = trial if trial.fails_as(failure) else failure
            return failure is trial

        rows = self.trials.fewest(list(failure.problem.rows), still_fails, least=2)
        singles = [self.trials.new(row) for row in rows]
        studies = list(self.trials.run(singles, singles))
        if failed := [study for study in studies if not study.passes]:
            has_own_probe = failed[0].result.test in self._failing_singly
            return None if has_own_probe else self.examine(failed[0])
        answers = ", ".join(f"{study.given:.6g}" for study in studies)
        adds_up = self.trials.is_near(failure, math.fsum(study.given for study in studies))
        said = (
            f"For a group of {len(rows)} studies it {_gave(failure)}. Each passes singly, with "
            f"log_bf10 {answers}, "
            + ("but their errors add up." if adds_up else "so the fault is in combining them.")
        )
        return self._probe("group", failure, said, [failure.problem], singles)

    def _order(self, seen: Trial) -> Probe | None:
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
            return self._probe("case", seen, said, [problem], [])
        which = "earlier calls" if found.batch[-1] is problem else "the cases sent with it"
        said = (
            f"The answer depends on {which}. As number {found.batch.index(problem) + 1} of the "
            f"{len(found.batch)} cases in the shortest sequence found, it {_gave(found)}. "
            f"Alone, in a new process, it {_gave(alone)}."
        )
        failed, other = (alone, found) if found.passes else (found, alone)
        return self._probe("order", seen, said, failed.batch, other.batch if other.passes else [])

    def _probe(
        self,
        kind: str,
        of: Trial,
        said: str,
        failing: Sequence[Problem],
        passing: Sequence[Problem],
    ) -> Probe:
        said += " The probes of this test stopped at their limit." * self.trials.is_spent
        commands = [problem.command() for problem in failing]
        failed, passed = (with_nulls(input_rows(problems)) for problems in (failing, passing))
        return Probe(kind, of.result.test, said, failed, passed, commands)


def _gave(trial: Trial) -> str:
    row = trial.result
    if trial.passes:
        return "passes"
    if row.answer is None:
        return f"gives no answer{f' ({trial.answer.note[:200]})' * bool(trial.answer.note)}"
    answer = row.answer if len(row.answer) <= 24 else f"{row.answer[:23]}…"
    return f"gives {row.column} {answer}, where the true log_bf10 is {row.log_bf10}"


def _unlike(row: Inputs, other: Inputs) -> str:
    """The inputs in which it differs from the other."""
    return " and ".join(f"{name} = {text}" for name, text in row.items() if other.get(name) != text)

"""Asking a program for its answers, and narrowing each failure down to the cases that cause it.

The program first gets every case. If answers are then missing, it is run again on smaller and
smaller batches. Three rules keep the report true and the number of runs low:

- A case is held to have failed only when it has failed alone.
- Cases that are alike are given up together, once a sample of them has failed and none has passed.
- A run that broke, though none of its cases breaks one alone, is a *fault* of the program. It is
  reported as such, since the answers that smaller runs give would otherwise hide it.
"""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from bffref.conformance.asking import exchange, shell
from bffref.conformance.asking.answers import Answer
from bffref.conformance.asking.problems import Problem
from bffref.errors import InputError
from bffref.support.messages import option, warn

DEFAULT_TIMEOUT = 30
# Cases that are alike are given up when a sample of this many has failed and none is answered.
_SAMPLE = 8
# After this many hangs, in one sample or in all, a case is no longer given the whole timeout.
_HANGS_IN_SAMPLE, _HANGS_IN_ALL = 2, 20
# The shorter wait is the most of: these seconds, this share of the timeout, and this many times
# the longest that the program has taken over an answer.
_MIN_WAIT, _MIN_SHARE, _WAITS = 1.0, 0.1, 3

Found: TypeAlias = Iterator[tuple[int, Answer]]  # each problem's place, and its answer


class _Attempt(NamedTuple):
    """One run of the program. Problems are known by their places among all of them."""

    batch: list[int]
    answers: dict[int, Answer]
    answers_seen: int  # in the output, whether or not they could be matched to their problems
    failure: str  # why any answer is missing
    stopped_at: int | None  # the problem at which the output breaks off, if it shows that
    run: shell.Run


def _kind(problem: Problem) -> tuple[bool, bool, str]:
    """A partial implementation is likely to handle all of a kind or none."""
    return problem.is_group, problem.level == "omega", problem.test


def _traits(problem: Problem) -> list[Hashable]:
    """What the cases that a program always fails on may have in common, the broadest first."""
    return [problem.test, _kind(problem), (problem.test, problem.tier)]


class Program:
    """A shell command, and the problems that it is to answer."""

    def __init__(
        self, command: str, problems: list[Problem], timeout: float, is_probe: bool = False
    ) -> None:
        self._command, self._problems, self._timeout = command, problems, timeout
        self._is_probe = is_probe  # If so, no case is given up untried, and nothing is warned of.
        self._with_trait: dict[Hashable, list[int]] = {}
        for at, problem in enumerate(problems):
            for trait in _traits(problem):
                self._with_trait.setdefault(trait, []).append(at)
        self._known: dict[int, Answer] = {}
        self._failed_alone: set[int] = set()  # or was given up with others that did
        self._broke_alone: set[int] = set()  # those of them that crashed, hung or flooded a run
        self._broken_runs: list[_Attempt] = []  # that had several cases
        self._longest_wait, self._hangs = 0.0, 0
        self._first_errors = ""
        self._warnings: set[str] = set()

    def answers(self) -> Found:
        """Every problem's answer, as it becomes known."""
        everything = list(range(len(self._problems)))
        first = self._ask(everything, self._timeout)
        if len(everything) == 1:
            _refuse_if_never_started([first.run])
            yield from self._accept_alone(first)
            return
        if len(first.answers) < len(everything):
            self._broken_runs.append(first)
        yield from self._record(first.answers)
        yield from self._sample(everything, is_everything=True)
        stack = self._parts(everything, first.stopped_at)
        while stack:
            batch = self._unknown(stack.pop())
            if len(batch) == 1:
                yield from self._try_alone(batch[0])
            elif batch:
                # A run that is cut short is only divided, so it need not be waited out.
                attempt = self._ask(batch, self.short_wait())
                # That short wait is ours, so a hang here is not held against the program.
                has_crashed = attempt.run.failure and not attempt.run.hung
                if has_crashed and len(attempt.answers) < len(batch):
                    self._broken_runs.append(attempt)
                yield from self._record(attempt.answers)
                stack += self._parts(batch, attempt.stopped_at)
        if self._was_slow_to_start(first) and not self._is_accounted_for(first):
            self._warn(
                f"given every case, the program {first.run.failure} without an answer, so it was "
                f"given fewer at a time. Print each answer at once, or raise {option('timeout')}"
            )

    @property
    def fault(self) -> str:
        """A sentence on the runs that broke through no case's fault, or "" if there were none."""
        faulty = self._faulty_runs()
        if not faulty:
            return ""
        first = faulty[0]
        how = first.run.failure or f"ended with answers missing ({first.failure})"
        said = (
            f"A run of {len(first.batch):,} cases {how}. It had answered {first.answers_seen:,} "
            "of them. The rest were sent again in smaller runs, and no failing case explains it."
        )
        if len(faulty) > 1:
            said += f" In all, {len(faulty):,} runs broke off."
        return said

    @property
    def error_output(self) -> str:
        """That of the first run that had any, and of the first faulty one. The rest repeat it."""
        of_fault = [attempt.run.errors.strip() for attempt in self._faulty_runs()[:1]]
        return "\n".join(dict.fromkeys([self._first_errors, *of_fault])).strip()

    def short_wait(self) -> float:
        """Long enough for this program, to judge by the answers that it has given."""
        wait = max(_MIN_WAIT, _MIN_SHARE * self._timeout, _WAITS * self._longest_wait)
        return min(self._timeout, round(wait, 1))

    def _faulty_runs(self) -> list[_Attempt]:
        return [
            attempt
            for attempt in self._broken_runs
            if not self._is_accounted_for(attempt) and not self._was_slow_to_start(attempt)
        ]

    def _is_accounted_for(self, attempt: _Attempt) -> bool:
        """Whether a case in a broken run does the same to a run of its own."""
        culprits = self._broke_alone if attempt.run.failure else self._failed_alone
        return not culprits.isdisjoint(attempt.batch)

    def _was_slow_to_start(self, attempt: _Attempt) -> bool:
        """A sound program that prints only at its end looks like this, if it has much to do."""
        return attempt.run.hung and not attempt.answers_seen

    def _parts(self, batch: list[int], stopped_at: int | None) -> list[list[int]]:
        """What is left of a batch, in smaller ones. The last is to be tried first."""
        left = self._unknown(batch)
        if stopped_at in left:
            at = left.index(stopped_at)
            return [left[at + 1 :], [left[at]], left[:at]]
        middle = len(left) // 2
        if self._is_probe:  # Its answers are wanted in order, and the first may well fail.
            return [left[middle + 1 :], left[1 : middle + 1], left[:1]]
        left.sort(key=lambda at: _kind(self._problems[at]))
        return [left[middle:], left[:middle]]

    def _try_alone(self, at: int) -> Found:
        """If it fails, the cases that are like it are in doubt too."""
        attempt = self._ask([at], self._wait_alone())
        yield from self._accept_alone(attempt)
        if not attempt.answers:
            for trait in _traits(self._problems[at]):
                yield from self._sample(self._with_trait[trait])

    def _sample(self, alike: list[int], is_everything: bool = False) -> Found:
        """If none of these has been answered, try a few alone, and if those fail give them up."""
        if self._is_probe or any(self._known[at].texts for at in alike if at in self._known):
            return
        failed: list[_Attempt] = []
        for at in self._varied(self._unknown(alike)):
            hangs = sum(attempt.run.hung for attempt in failed)
            if hangs == _SAMPLE:
                break
            is_hurried = hangs >= _HANGS_IN_SAMPLE
            attempt = self._ask([at], self.short_wait() if is_hurried else self._wait_alone())
            if not (is_hurried and attempt.run.hung):  # It might have answered, given its time.
                yield from self._accept_alone(attempt)
            if attempt.answers:
                return
            failed.append(attempt)
        if not failed:
            return
        if is_everything:
            _refuse_if_never_started([attempt.run for attempt in failed])
        note = f"given up, as all like it failed: {failed[0].failure}"
        untried = Answer(note=note, was_tried=False)
        yield from self._record_failures(self._unknown(alike), untried, failed[0].run)

    def _varied(self, cases: list[int]) -> list[int]:
        """The plainest of each kind, and others at even steps to fill the sample."""
        plainest: dict[tuple[bool, bool, str], int] = {}
        for at in sorted(cases, key=lambda at: self._problems[at].rows[0].get("r") != "1"):
            plainest.setdefault(_kind(self._problems[at]), at)
        chosen = [plainest[kind] for kind in sorted(plainest)]
        others = sorted(set(cases) - set(chosen), reverse=True)
        count = min(_SAMPLE - len(chosen), len(others))
        return chosen + [others[i * len(others) // count] for i in range(count)]

    def _unknown(self, batch: list[int]) -> list[int]:
        return [at for at in batch if at not in self._known]

    def _record(self, answers: dict[int, Answer]) -> Found:
        self._known |= answers
        return iter(answers.items())

    def _record_failures(self, cases: list[int], answer: Answer, run: shell.Run) -> Found:
        self._failed_alone.update(cases)
        if run.failure:
            self._broke_alone.update(cases)
        return self._record(dict.fromkeys(cases, answer))

    def _accept_alone(self, attempt: _Attempt) -> Found:
        """What a case gets in a run of its own is final, whether that is an answer or not."""
        if attempt.run.hung:
            self._hangs += 1
            if self._hangs == _HANGS_IN_ALL and self.short_wait() < self._timeout:
                self._warn(
                    f"{self._hangs} cases have hung; the rest get {self.short_wait():g} s each"
                )
        [at] = attempt.batch
        answer = attempt.answers.get(at, Answer(note=attempt.failure))
        if answer.texts:
            return self._record({at: answer})
        return self._record_failures([at], answer, attempt.run)

    def _wait_alone(self) -> float:
        return self._timeout if self._hangs < _HANGS_IN_ALL else self.short_wait()

    def _ask(self, batch: list[int], timeout: float) -> _Attempt:
        problems = [self._problems[at] for at in batch]
        rows = sum(len(problem.rows) for problem in problems)

        def count_answers(output: str) -> int:
            return min(rows, exchange.reply(output, problems, finished=False).rows_seen)

        run = shell.run(self._command, exchange.request(problems), timeout, count_answers)
        self._longest_wait = max(self._longest_wait, run.longest_wait)
        self._first_errors = self._first_errors or run.errors.strip()
        is_first = len(batch) == len(self._problems)
        reply = exchange.reply(run.output, problems, finished=not run.failure, is_first=is_first)
        if run.failure and len(reply.answers) == len(batch):
            self._warn(f"the program answered, and then {run.failure}")
        # A pipeline hides a crash's status, but not its message.
        failure = run.failure or ": ".join(filter(None, (reply.fault, run.last_words)))
        answers = {batch[place]: answer for place, answer in reply.answers.items()}
        stopped_at = None if reply.stopped_at is None else batch[reply.stopped_at]
        return _Attempt(batch, answers, reply.rows_seen, failure, stopped_at, run)

    def _warn(self, message: str) -> None:
        """Once, however many runs give rise to it."""
        if not self._is_probe and message not in self._warnings:
            self._warnings.add(message)
            warn(message)


def _refuse_if_never_started(runs: Sequence[shell.Run]) -> None:
    if not any(run.started for run in runs):
        said = " ".join(runs[0].errors[-500:].split())
        raise InputError(f"the command cannot be run: {said or 'not found'}", "run")

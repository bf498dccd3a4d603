"""From answers to a report: verdicts first, then their causes, and then probes of what is left."""

import re
from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from bffref.conformance.asking.answers import Answer
from bffref.conformance.asking.not_offered import not_offered
from bffref.conformance.asking.problems import Problem
from bffref.conformance.diagnosis.cause import Cause
from bffref.conformance.probing.probes import Probe, probes_of, unrepeated_causes
from bffref.conformance.probing.trials import Ask, of_the_check
from bffref.conformance.reporting.baseline import Baseline, BaselineSource
from bffref.conformance.reporting.report import Report
from bffref.conformance.verdicts.integrals import check_can_judge
from bffref.conformance.verdicts.judge import Judged, judge_all
from bffref.conformance.verdicts.standard import Standard
from bffref.support.loading import LOADING
from bffref.support.messages import option, progress, warn
from bffref.support.parallel import map_chunks
from bffref.support.rationals import to_text, whole_number


class Checker:
    """The settings that every way of checking shares. They are validated before any work."""

    def __init__(
        self, standard: Standard, baseline: BaselineSource | None, diagnosis: bool, jobs: int = 1
    ) -> None:
        self._standard, self._diagnosis = standard, diagnosis
        self._baseline = None if baseline is None else Baseline(baseline, standard)
        self._jobs = whole_number(jobs, "jobs", 1, 10_000)

    def admit(self, problems: Sequence[Problem]) -> None:
        """Refuse problems that cannot be judged, before a program is put to work on them."""
        check_can_judge(problems, self._standard)
        if self._baseline:
            self._baseline.warn_of_another_prior(problems)

    def report(
        self,
        answered: list[tuple[Problem, Answer]],
        error_output: str = "",
        fault: str = "",
        ask: Ask | None = None,
    ) -> Report:
        """`fault` is what went wrong with a program's runs. With `ask`, the program is probed."""
        standard, baseline = self._standard, self._baseline
        declined, filters, filtered = not_offered(answered)
        judged = self._verdicts(answered, declined)
        # The search knows the formulas of our own priors, and no others.
        is_diagnosed = self._diagnosis and not all(problem.density for problem, _ in answered)
        causes: list[Cause] = []
        if is_diagnosed:
            causes, judged = self._causes(judged)
        probes: list[Probe] = []
        if ask:
            causes, judged = self._without_unrepeated(causes, judged, ask)
            probes = probes_of(of_the_check(judged), ask, standard)
        flags = (f"--{name} {kept}" if kept else f"--no-{name}" for name, kept in filters.items())
        report = Report(
            rows=tuple(each.result for each in judged),
            causes=tuple(causes),
            tolerance=to_text(Fraction(standard.tolerance)),
            rounded=standard.rounded,
            observations=tuple(self._observations(judged, causes, is_diagnosed)),
            filters=" ".join(flags),
            filtered=filtered,
            error_output=_without_repeats(error_output),
            rounded_inputs=standard.rounded_inputs,
            certify=standard.certify,
            probes=tuple(probes),
            diagnosis=is_diagnosed,
            _filters_to_type=option(**filters),
            fault=fault,
            had_fault_before=baseline.had_fault([x.problem for x in judged]) if baseline else False,
        )
        if report.not_judged:
            warn(f"{report.not_judged:,} of the answers could not be judged: the report says why")
        return report

    def _verdicts(self, answered: list[tuple[Problem, Answer]], declined: set[int]) -> list[Judged]:
        verdicts = map_chunks(partial(judge_all, standard=self._standard), answered, self._jobs)
        baseline = self._baseline
        return [
            each.with_result(
                offered=at not in declined,
                failed_before=baseline.failed(each.result) if baseline else None,
            )
            for at, each in enumerate(progress(verdicts, len(answered), "case"))
        ]

    def _causes(self, judged: list[Judged]) -> tuple[list[Cause], list[Judged]]:
        if not any(each.result.fails and each.comparison for each in judged):
            return [], judged
        with LOADING:  # This is the only way into the search.
            from bffref.conformance.diagnosis.causes import diagnose

        return diagnose(judged, float(self._standard.tolerance), self._jobs)

    def _without_unrepeated(
        self, causes: list[Cause], judged: list[Judged], ask: Ask
    ) -> tuple[list[Cause], list[Judged]]:
        """Withdraw each cause whose answers change when they are asked for again."""
        withdrawn = unrepeated_causes(of_the_check(judged), ask, self._standard)
        return (
            [cause for cause in causes if cause.id not in withdrawn],
            [x.with_result(cause=None) if x.result.cause in withdrawn else x for x in judged],
        )

    def _observations(
        self, judged: list[Judged], causes: list[Cause], is_diagnosed: bool
    ) -> list[str]:
        """Sentences on the failures that have no cause."""
        if not any(each.result.fails for each in judged):
            return []
        with LOADING:
            from bffref.conformance.diagnosis import rounded_inputs, unexplained

        said = list(unexplained.described(judged))
        if is_diagnosed:
            said += rounded_inputs.advice_on_rounding(judged, causes, self._standard, self._jobs)
        return said


def _without_repeats(error_output: str) -> str:
    """An error that is met in many cases is shown once. An indented line belongs to the last."""
    messages = re.split(r"\n(?![ \t])", "\n".join(error_output.splitlines()))
    return "\n".join(dict.fromkeys(messages))

"""Whether failures come only from taking a printed statistic as exact."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from bffref.conformance.asking.answers import Answer
from bffref.conformance.asking.problems import Problem
from bffref.conformance.diagnosis.cause import Cause
from bffref.conformance.verdicts.judge import Judged, judge_all
from bffref.conformance.verdicts.result import WRONG
from bffref.conformance.verdicts.standard import Standard
from bffref.errors import AccuracyError, InputError
from bffref.support.messages import option
from bffref.support.parallel import map_chunks


def advice_on_rounding(
    judged: Sequence[Judged], causes: Sequence[Cause], standard: Standard, jobs: int
) -> Iterator[str]:
    """A sentence, if `rounded_inputs` would accept wrong answers that no sure cause explains."""
    sure = {cause.id for cause in causes if not cause.likely}
    doubtful = [
        (each.problem, each.answer)
        for each in judged
        if each.problem.printed and not each.problem.density
        if each.result.verdict == WRONG and each.result.cause not in sure
    ]
    if standard.rounded_inputs or not doubtful:
        return
    lenient = replace(standard, rounded_inputs=True, certify=False)
    accepted = list(map_chunks(partial(_accepted, standard=lenient), doubtful, jobs))
    as_they_stand = sum(is_right for is_right, _ in accepted)
    as_printed = sum(is_right_as_printed for _, is_right_as_printed in accepted)
    if not as_printed:
        return
    options = option(rounded_inputs=True)
    if as_printed > as_they_stand:
        options += f" with {option(rounded=True)}"
    yield (
        f"If the statistics were rounded to the digits typed, as a paper's are, {options} "
        f"would accept {as_printed:,} of the failures that have no sure cause."
    )


def _accepted(
    answered: list[tuple[Problem, Answer]], standard: Standard
) -> list[tuple[bool, bool]]:
    """For each answer, whether it is right as it stands, and whether to the digits printed."""
    accepted = []
    for pair in answered:
        try:
            [judged] = judge_all([pair], standard)
        except (InputError, AccuracyError):  # The user did not ask for this range, so say nothing.
            accepted.append((False, False))
        else:
            as_printed = judged.comparison is not None and judged.comparison.right_as_printed
            accepted.append((judged.passes, as_printed))
    return accepted

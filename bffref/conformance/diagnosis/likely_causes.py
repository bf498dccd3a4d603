"""Causes that cannot be recomputed, only recognised from where and how the cases fail."""

import math
import statistics
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import TypeAlias

import numpy as np

from bffref.conformance.asking.answers import parse
from bffref.conformance.diagnosis.answered import AnsweredCase
from bffref.conformance.diagnosis.floating_point import FloatLimit, Resemblance
from bffref.conformance.diagnosis.search.comparison import CaseTable, agree
from bffref.conformance.diagnosis.search.rivals import Explanation
from bffref.conformance.diagnosis.subsets import MIN_PATTERN, SMALL
from bffref.conformance.verdicts.judge import LOG_LARGEST, LOG_SMALLEST
from bffref.fast.arrays import Values

Cases: TypeAlias = Mapping[int, AnsweredCase]  # by their places in the search's table

# The Bayes factor against noise that rounding needs, where most failures are not rounded.
_MIN_LOG_EVIDENCE = math.log(50)
# To blame a limit, this share of the cases near it must fail, and this many times that of others;
_MIN_SHARE, _MIN_CONTRAST = 1 / 3, 3
# or, if nothing else fails, it must be this unlikely that all the failures lie there by chance.
_MAX_CHANCE = 0.01
# The failures are compared with safe cases of the same tests, if there are this many.
_MIN_CONTROLS = 5
# These values of |log BF₁₀| are where a double ends, or where a program is apt to stop short of it.
_USUAL_CAPS = (LOG_LARGEST, -LOG_SMALLEST, 709, *(n * math.log(10) for n in (100, 300, 308)))


def rounded(failures: Cases, any_in_full: bool) -> list[int]:
    """The failures that are right as printed, if most are or the rest miss by far more."""
    found = {i: case for i, case in failures.items() if case.right_as_printed}
    # Among answers in full, a bare 0 is a value that was lost, not one that was rounded.
    widths = [
        c.half_width for c in found.values() if 0 < abs(c.given) < math.inf or not any_in_full
    ]
    misses = [
        case.distance
        for case in failures.values()
        if not (case.right_as_printed or case.printed_in_full) and math.isfinite(case.distance)
    ]
    if len(widths) > len(misses):
        return list(found)
    # A wrong answer may round to the truth by chance. Take the narrowest m matches in turn, and
    # weigh that chance against rounding being the cause in some unknown share of the failures.
    tries = len(widths) + len(misses)
    evidence = -math.log(2 * (tries + 1))
    for m, width in enumerate(sorted(widths), 1):
        chance = max(width, 1e-300) / max(statistics.median_low(misses), 1e-300)
        evidence += math.log(m / (tries - m + 1)) - math.log(max(chance, 1e-300))
        if evidence >= _MIN_LOG_EVIDENCE:
            return list(found)
    return []


def in_single_precision(failures: Cases) -> list[int]:
    """Slight errors, in answers of seven digits or more that single precision holds exactly."""
    slight = {i: case for i, case in failures.items() if case.error < SMALL / 10}
    singles = [i for i, case in slight.items() if all(map(_is_single, case.answer))]
    # Any short number is one in single precision, so only the long ones are evidence.
    long = [
        i for i in singles if len(Decimal(parse(slight[i].answer[0]) or 0).as_tuple().digits) > 7
    ]
    return singles if len(long) >= MIN_PATTERN and len(singles) >= 0.95 * len(slight) else []


def _is_single(text: str) -> bool:
    number = parse(text) or Decimal(0)
    if not 1e-37 < abs(number) < 1e38:
        return False
    single = float(np.float32(float(number)))
    last_place = max(Decimal(1).scaleb(int(number.as_tuple().exponent)), abs(number) / 10**15)
    return abs(Decimal(single) - number) <= last_place / 2


def capped(cases: Cases, failures: Cases) -> list[tuple[float, list[int]]]:
    """The greatest and the least answer, if they act as caps, each with its failures."""
    finite = {i: case for i, case in cases.items() if math.isfinite(case.given)}
    if not finite:
        return []
    caps = []
    for sign in (1, -1):
        cap = max(sign * case.given for case in finite.values())
        at_cap = {i for i, case in finite.items() if sign * case.given == cap}
        beyond = {i for i, case in finite.items() if sign * case.truth > cap}
        # A cap is given only where the truth is beyond it, and it is given in most of those cases.
        acts_as_cap = cap > 0 and at_cap <= beyond and 2 * len(at_cap) > len(beyond)
        within = [case for i, case in finite.items() if i not in beyond]
        if acts_as_cap and _is_no_accident(cap, {finite[i].truth for i in at_cap}, within):
            caps.append((sign * cap, [i for i in at_cap if i in failures]))
    return caps


def _is_no_accident(cap: float, truths: set[float], within: Sequence[AnsweredCase]) -> bool:
    """Whether there is more to a cap than that some wrong answers are equal.

    `truths` are those of the cases at the cap, and `within` are the cases that it should not touch.
    """
    if any(abs(cap - usual) < 0.01 for usual in _USUAL_CAPS):
        return True
    # A program that gives one answer whatever it is asked has no cap.
    follows_truth_within = any(case.error < SMALL for case in within)
    return follows_truth_within and (len(truths) >= MIN_PATTERN or cap % 100 == 0)


def reached_by_others(
    table: CaseTable, explanations: Iterable[Explanation], failures: Cases
) -> Values:
    """The cases within another cause's reach. If they fail, it shows nothing about a limit."""
    is_finite = np.isfinite(table.given)
    reached = np.full(len(is_finite), False)
    for each in explanations:
        candidate, subset = each.support.candidate, each.support.subset
        reached |= subset.covers & is_finite & ~agree(candidate.values, table.truth)
    # Failures that look like no limit's work have a cause too, which reaches the cases like them.
    unlike = [i for i, case in failures.items() if not any(case.limits.values())]
    for alike in (is_finite, ~is_finite):
        others = alike & table.fails & np.isin(np.arange(len(alike)), unlike)
        if others.sum() >= MIN_PATTERN and (found := table.subsets.parting(others, ~table.fails)):
            reached |= found.covers & alike & table.subsets.in_tests_of(others)
    return reached


def failed_at(limit: FloatLimit, cases: Cases, failures: Cases, excluded: Values) -> list[int]:
    """The failures that look like a limit's work, if they gather in the cases that are near it."""

    threatened = _threatened_by(limit, cases, failures, excluded)
    signs = {i: cases[i].limits[limit.id] for i in threatened if i in failures}
    signs = {i: sign for i, sign in signs.items() if sign != Resemblance.NONE}
    if not signs:
        return []
    safe = [i for i, case in cases.items() if not case.limits]
    # Small errors near the limit show nothing if the program has as many far from it.
    small_elsewhere = sum(i in failures and cases[i].error < SMALL for i in safe)
    if 2 * small_elsewhere >= len(signs) and all(cases[i].error < SMALL for i in signs):
        return []

    tests = {cases[i].features.test for i in signs}
    alike = [i for i in safe if cases[i].features.test in tests]
    controls = alike if len(alike) >= _MIN_CONTROLS else safe
    share = len(signs) / len(threatened)
    if failing_controls := sum(i in failures for i in controls):
        needed = max(_MIN_SHARE, _MIN_CONTRAST * failing_controls / len(controls))
        gathered = len(signs) >= MIN_PATTERN and share >= needed
    else:
        chance = (len(threatened) / (len(threatened) + len(controls))) ** len(signs)
        is_typical = share >= _MIN_SHARE and Resemblance.TYPICAL in signs.values()
        gathered = chance <= _MAX_CHANCE or is_typical
    return list(signs) if gathered else []


def _threatened_by(limit: FloatLimit, cases: Cases, failures: Cases, excluded: Values) -> list[int]:
    """The cases near a limit, less the failures that are `excluded` as another cause's."""
    near = [i for i, case in cases.items() if limit.id in case.limits]
    near = [i for i in near if not (excluded[i] and i in failures)]
    if not limit.unfailing:
        return near
    # One pass shows that the code for its test and design does not have this limit.
    code_of = {i: (cases[i].features.test, cases[i].design) for i in near}
    sound = {code_of[i] for i in near if i not in failures}
    return [i for i in near if code_of[i] not in sound]

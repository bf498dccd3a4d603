"""The cases that a program does not offer: it says so, or one of the filters describes them.

A program for t tests alone may leave the other cases empty. That is told from an accident by asking
whether a filter, here `--test t`, would leave out only cases that have no answer.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from bffref.conformance.asking.answers import Answer
from bffref.conformance.asking.problems import Problem
from bffref.conformance.asking.suite import TIERS
from bffref.formulas.notation import SIDED_TESTS


def _side(problem: Problem) -> str | None:
    first = problem.rows[0]
    return first.get("alternative") if first["test"] in SIDED_TESTS else None


# Each filter's value for a case, or None where it leaves the case alone.
_FILTERS: dict[str, Callable[[Problem], str | None]] = {
    "test": lambda problem: problem.rows[0]["test"],
    "level": lambda problem: problem.level,
    "alternative": _side,
    "design": lambda problem: problem.rows[0].get("design"),
    "r": lambda problem: problem.rows[0].get("r"),
    "shape": lambda problem: problem.rows[0].get("shape"),
    "groups": lambda problem: "group" if problem.is_group else None,
    "tier": lambda problem: problem.tier if problem.tier in TIERS else None,
}
# These filters keep exactly so many values. The others keep one or more.
_KEEPS = {"groups": 0, "r": 1, "shape": 1}


class NotOffered(NamedTuple):
    places: set[int]
    filters: dict[str, str | bool]  # the fewest that keep every other case
    filtered: int  # how many of the places those leave out


def not_offered(answered: Sequence[tuple[Problem, Answer]]) -> NotOffered:
    declined = {at for at, (_, answer) in enumerate(answered) if answer.is_declined}
    doubtful = declined | {at for at, (_, answer) in enumerate(answered) if answer.may_be_declined}
    if len(doubtful) in (0, len(answered)):
        return NotOffered(declined, {}, 0)
    problems = [problem.written_out() for problem, _ in answered]

    # Each filter is set to keep the values of the cases that were answered, and no others.
    settings: dict[str, str | bool] = {}
    left_out: dict[str, set[int]] = {}
    for name, value_of in _FILTERS.items():
        values = {at: value for at, value in enumerate(map(value_of, problems)) if value}
        kept = dict.fromkeys(value for at, value in values.items() if at not in doubtful)
        can_be_set = len(kept) == _KEEPS[name] if name in _KEEPS else bool(kept)
        if can_be_set:
            settings[name] = ",".join(kept) if kept else False
            left_out[name] = {at for at, value in values.items() if value not in kept}

    # The filter that leaves out the most cases is chosen first, until none leaves out any more.
    chosen: dict[str, str | bool] = {}
    gone: set[int] = set()
    while any(cases - gone for cases in left_out.values()):
        name = max(left_out, key=lambda each: len(left_out[each] - gone))
        chosen[name] = settings[name]
        gone |= left_out[name]
    return NotOffered(declined | gone, chosen, len(gone))

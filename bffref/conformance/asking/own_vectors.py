"""A vector made to order, so that one command gives the true value of any group."""

import re
from collections.abc import Sequence
from dataclasses import replace

from bffref.cases.spellings import usual
from bffref.conformance.asking import suite
from bffref.conformance.asking.problems import Problem
from bffref.errors import InputError
from bffref.exact import evaluate
from bffref.support.formatting import significant
from bffref.support.messages import option
from bffref.support.rationals import quoted


def vector_of(studies: str | Sequence[str]) -> Problem:
    """Each study is "NAME=VALUE ...". A later one has the first's values, but for its own."""
    given = list(map(_inputs, [studies] if isinstance(studies, str) else studies))
    rows = [{name: text for name, text in (given[0] | own).items() if text} for own in given]
    problem = Problem("own", tuple(rows), tuple(range(1, len(rows) + 1))).written_out()
    value = evaluate.combined_log_bf10([member.case for member in problem.members()], suite.DIGITS)
    return replace(problem, expected=significant(value, suite.DIGITS))


def _inputs(study: str) -> dict[str, str]:
    before, *parts = re.split(r"(\w+)=", str(study))
    names = (*suite.INPUT_COLUMNS, *suite.LATER_COLUMNS)
    if before.strip() or not set(parts[::2]) <= set(names):
        message = f"{option('study')} takes NAME=VALUE for {', '.join(names)}, not {quoted(study)}"
        raise InputError(message, "study")
    return {n: usual(n, text.strip()) for n, text in zip(parts[::2], parts[1::2], strict=True)}

"""Vectors made to order: a study or a group that the user describes, and its true value."""

import re
from collections.abc import Sequence
from dataclasses import replace

from bffref.cases.spellings import usual
from bffref.conformance.asking import suite
from bffref.conformance.asking.problems import Problem
from bffref.errors import InputError
from bffref.exact import evaluate
from bffref.support.formatting import ROUNDING_DIGITS, significant
from bffref.support.messages import option
from bffref.support.rationals import quoted

# A vector has its answer beside it, which rules out a density: only `check` integrates.
_NAMES = tuple(n for n in (*suite.INPUT_COLUMNS, *suite.LATER_COLUMNS) if n != "density")


def vector_of(studies: str | Sequence[str]) -> Problem:
    """Each study is "NAME=VALUE ...". A later one has the first's values, but for its own."""
    given = list(map(_inputs, [studies] if isinstance(studies, str) else studies))
    rows = [{name: text for name, text in (given[0] | own).items() if text} for own in given]
    return Problem("own", tuple(rows), tuple(range(1, len(rows) + 1))).written_out()


def with_answer(vector: Problem) -> Problem:
    """The vector with its true value, which `exact` gives if none is stored."""
    if vector.expected is not None:
        return vector
    cases = [member.case for member in vector.members()]
    value = evaluate.combined_log_bf10(cases, suite.DIGITS + ROUNDING_DIGITS)
    return replace(vector, expected=significant(value, suite.DIGITS))


def _inputs(study: str) -> dict[str, str]:
    before, *parts = re.split(r"(\w+)=", str(study))
    names, texts = parts[::2], parts[1::2]
    if before.strip() or not set(names) <= set(_NAMES):
        message = f"{option('study')} takes NAME=VALUE for {', '.join(_NAMES)}, not {quoted(study)}"
        raise InputError(message, "study")
    return {name: usual(name, text.strip()) for name, text in zip(names, texts, strict=True)}

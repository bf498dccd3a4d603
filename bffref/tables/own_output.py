"""Reading a table that `bffref.table` wrote, so that it gives the same results or a refusal.

The options that gave a value are written as columns, and need nothing more. But three things in
such a table are not what they seem:

- Its sizes may belong to a study whose design was `estimate`, which no size implies.
- Its `omega` is on a scale that the options chose.
- Some of its columns may have been ignored, or read as something other than their headings say.
  The column `columns_used` records that.
"""

import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence

from bffref.cases.designs import ESTIMATE
from bffref.errors import InputError
from bffref.support.messages import option
from bffref.tables.columns import BY_LAYOUT, NAMED, Choices, Claim, matching
from bffref.tables.vocabulary import float_of, is_missing

RECORD = "columns_used"
_RESULT = re.compile(
    r".*_used|omega_in_measure|stat_(?:text|low|high)|proof|log_bf10_[a-z]+|.*_input(?:_\d+)?"
    r"|expected_log_bf10|vectors_format"
)


def is_result(heading: str) -> bool:
    """Whether a heading is one that bffref adds to a table of results or of vectors."""
    return _RESULT.fullmatch(heading) is not None


def record(named: Mapping[str, int], ignored: Iterable[int], headings: Sequence[str]) -> str:
    """The cell of `columns_used`. `headings` are those of the table that is being written."""
    columns = {name: headings[at] for name, at in named.items()}
    return json.dumps({"column": columns, "ignore": [headings[at] for at in ignored]})


def with_recorded(
    choices: Choices, headings: list[str], first_row: Sequence[str], test: str | None
) -> Choices:
    """The user's choices of columns, completed by those that the table records."""
    try:
        recorded = json.loads(first_row[headings.index(RECORD)])
        columns, ignore = dict(recorded["column"]), list(recorded["ignore"])
    except (ValueError, LookupError, TypeError):
        return choices
    chosen = {
        at
        for one in (*choices.headings.values(), *choices.ignore)
        for at in matching(one, headings)
    }
    free = [heading for at, heading in enumerate(headings) if at not in chosen]
    columns = {name: heading for name, heading in columns.items() if heading in free}
    ignore = [*choices.ignore, *(heading for heading in ignore if heading in free)]
    completed = Choices(columns | choices.headings, ignore, test)
    completed.test = choices.test
    return completed


def corrected(
    claims: list[Claim],
    headings: list[str],
    ignored: set[int],
    defaults: Mapping[str, str],
    cells: Callable[[int], Iterable[str]],
) -> list[Claim]:
    """The claims, with those that the columns of an earlier result add or replace."""
    at = {heading: i for i, heading in enumerate(headings) if i not in ignored}
    claimed = {claim.column: claim for claim in claims}
    has_design = "design" in claimed or "design" in defaults
    if "design_used" in at and ESTIMATE.name in cells(at["design_used"]):
        if not has_design:
            claims = [*claims, Claim(BY_LAYOUT, "design", at["design_used"])]
        if "stat_text" in at:  # A typed result's standard error is kept only in its text.
            claims = [*claims, Claim(BY_LAYOUT, "reported", at["stat_text"])]
    omega = claimed.get("omega")
    if omega is None or omega.rank == NAMED or not {"measure_used", "omega_in_measure"} <= set(at):
        return claims
    # A frame keeps its omega as it was given, and has the converted one beside it.
    if "omega_used" in at:
        if "measure" not in defaults:
            return [c._replace(position=at["omega_used"]) if c is omega else c for c in claims]
        values = at["omega_in_measure"]
    else:
        values = omega.position
    if "measure" in defaults:
        rows = zip(*map(cells, (at["measure_used"], at["omega_in_measure"], values)), strict=False)
        if not all(_is_on(defaults["measure"], *row) for row in rows):
            raise InputError(
                "bffref wrote this table, and its omega is not on the measure that is given: "
                f"leave out {option('measure')} for the same results, or name the column that is "
                f"on that measure, as in {option(column={'omega': 'omega_in_measure'})}",
                "measure",
                "contradiction",
            )
    return claims


def _is_on(measure: str, used: str, on_measure: str, omega: str) -> bool:
    if is_missing(used.strip()) or is_missing(omega.strip()):
        return True
    value = abs(float_of(on_measure))
    return used == measure and abs(value - abs(float_of(omega))) <= 1e-12 * value

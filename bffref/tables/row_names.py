"""Whether each row of a text file starts with a name that has no heading, as R writes them.

R's rows are then a cell longer than the header. But so is a row with a delimiter at its end, or
with a comma that should have been quoted. A wrong choice would shift every column by one, so the
cells are asked which it is.
"""

import math
import re

from bffref.cases.numerals import SIZE_FIELDS
from bffref.support.messages import warn
from bffref.tables import vocabulary
from bffref.tables.vocabulary import float_of


def has_row_names(
    headings: list[str], rows: list[list[str]], delimiter: str, is_first_cell_quoted: bool
) -> bool:
    """Decide from the first `rows` of a table. R quotes its row names, even if they are numbers."""
    names = [row[0].strip() for row in rows]
    lengths = {len(row) for row in rows}
    if delimiter == " " and any("Pr(>" in heading for heading in headings):
        # R has printed this table, so a row such as the residual's may be short.
        return max(lengths, default=0) > len(headings)
    if lengths != {len(headings) + 1} or len(set(names)) < len(names):
        return False

    # If every row ends in an empty cell, the extra one may be at either end. The reading under
    # which more columns hold what their headings promise is then the right one.
    is_end_filled = any(row[-1].strip() for row in rows)
    if not is_end_filled and all(map(vocabulary.is_number, names)):
        with_names = _count_misfits(headings, [row[1:] for row in rows])
        without_names = _count_misfits(headings, rows)
        if with_names != without_names:
            return with_names < without_names

    is_counted = len(names) > 1 and [*map(float_of, names)] == [*range(1, len(names) + 1)]
    is_numbered = is_counted or (is_first_cell_quoted and all(map(str.isdigit, names)))
    if vocabulary.any_column_of(headings[0]) in vocabulary.NUMBER_COLUMNS:
        # The first heading wants numbers or typed results, and neither words nor 1, 2, 3.
        is_words = not any(vocabulary.is_number(name) or re.search("[=(<]", name) for name in names)
        if is_counted and not is_end_filled and not is_first_cell_quoted:
            warn(
                "each row is a cell longer than the header and ends in an empty one; the first "
                f"cells count 1, 2, …, so they are taken as R's row names and not as {headings[0]}"
            )
        if is_numbered or is_words:
            return True
    elif is_numbered:
        # The numbers may be the first column's own, if it is one of labels such as `id`.
        if is_first_cell_quoted and vocabulary.label_position(headings[:1]) is None:
            return True
        if not any(vocabulary.is_number(row[1]) for row in rows):  # The labels are in the next.
            return is_end_filled or is_first_cell_quoted

    if delimiter == ",":  # The extra cell may come from a decimal comma, so more is asked.
        return is_end_filled and is_first_cell_quoted and is_numbered
    return is_end_filled


def _count_misfits(headings: list[str], rows: list[list[str]]) -> int:
    """Count the known columns that would not hold what their headings lead one to expect."""
    return sum(
        _is_misfit(vocabulary.any_column_of(heading), [row[at].strip() for row in rows])
        for at, heading in enumerate(headings)
    )


def _is_misfit(column: str | None, cells: list[str]) -> bool:
    values = [value for value in map(float_of, cells) if not math.isnan(value)]
    if column in SIZE_FIELDS:
        return not any(value.is_integer() for value in values)
    if column == "p":
        return any(value > 1 for value in values)
    if column in ("stat", "tau2", "omega"):
        return not any(re.search(r"\d", cell) for cell in cells)
    return False

"""R starts each row with a name that has no heading, so its rows are a cell too long.

So is a row with a delimiter at its end, or with an unquoted comma.
"""

import math
import re

from bffref.cases.numerals import SIZE_FIELDS
from bffref.support.messages import warn
from bffref.tables import vocabulary
from bffref.tables.vocabulary import float_of


def has_row_names(
    headings: list[str], rows: list[list[str]], delimiter: str, quoted_first: bool
) -> bool:
    names, lengths = [row[0].strip() for row in rows], {len(row) for row in rows}
    if delimiter == " " and any("Pr(>" in heading for heading in headings):
        return max(lengths, default=0) > len(headings)  # printed, so the residual row is short
    if lengths != {len(headings) + 1} or len(set(names)) < len(names):
        return False
    ends_filled = any(row[-1].strip() for row in rows)
    if not ends_filled:
        named, unnamed = _misfits(headings, [row[1:] for row in rows]), _misfits(headings, rows)
        if named != unnamed and all(map(vocabulary.is_number, names)):
            return named < unnamed
    is_counted = len(names) > 1 and [*map(float_of, names)] == [*range(1, len(names) + 1)]
    is_numbered = is_counted or (quoted_first and all(map(str.isdigit, names)))
    if vocabulary.any_column_of(headings[0]) in vocabulary.NUMBER_COLUMNS:
        is_words = not any(vocabulary.is_number(n) or re.search("[=(<]", n) for n in names)
        if is_counted and not (ends_filled or quoted_first):
            warn(
                "each row is a cell longer than the header and ends in an empty one; the first "
                f"cells count 1, 2, …, so they are taken as R's row names and not as {headings[0]}"
            )
        if is_numbered or is_words:
            return True
    elif is_numbered and quoted_first and vocabulary.label_position(headings[:1]) is None:
        return True
    elif is_numbered and not any(vocabulary.is_number(row[1]) for row in rows):
        return ends_filled or quoted_first
    return ends_filled and (delimiter != "," or (quoted_first and is_numbered))


def _misfits(headings: list[str], rows: list[list[str]]) -> int:
    """How many known columns would hold nothing that their headings lead one to expect."""
    count = 0
    for at, heading in enumerate(headings):
        column = vocabulary.any_column_of(heading)
        cells = [row[at].strip() for row in rows]
        values = [value for value in map(float_of, cells) if not math.isnan(value)]
        if column in SIZE_FIELDS:
            count += not any(value.is_integer() for value in values)
        elif column == "p":
            count += any(value > 1 for value in values)
        elif column in ("stat", "tau2", "omega"):
            count += not any(re.search(r"\d", cell) for cell in cells)
    return count

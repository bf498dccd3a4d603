"""A sample of each column's cells, and which columns hold numbers that the reading leaves out."""

import math
import re
from contextlib import suppress
from functools import cached_property
from itertools import islice

from bffref.cases.spellings import fold
from bffref.errors import InputError
from bffref.tables import own_output, vocabulary
from bffref.tables.header import Header
from bffref.tables.records import Records

_VALUES_SOUGHT, _MOST_ROWS_SEARCHED = 20, 100_000
# A number, perhaps followed by a percent sign, a bracket or a standard deviation.
_NUMBER = re.compile(r"[<>≤≥(\[]? ?[-+−–]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?(?:$|[ *%]*[*%(\[±/]|,)")
# Numbers under these headings, as folded, name or date a row and measure nothing.
_LABEL = re.compile(
    r".*(?:year|date|index|seed)|year.*|(?:(?:study|trial|site|lab|exp|experiment|case|row|item"
    r"|paper|article|effect|es|record|ref|sample|subject)?(?:id|no|nr|num|number))|yr|pmid|doi|row"
    r"|trial|experiment|exp|wave|case|item|entry|pages?|vol(?:ume)?|chr(?:om)?|bp|(?:gen)?pos"
    r"|unnamed0|"
)


class ColumnSamples:
    """The first rows of a table, and later ones that add variety to a column that is not read."""

    def __init__(self, records: Records, header: Header) -> None:
        self._records, self._header = records, header

    def cells(self, at: int) -> list[str]:
        return [row[at].strip() if at < len(row) else "" for row in self._rows]

    def numbers(self, at: int) -> list[float]:
        """Roughly what each cell holds. It is NaN where that is no number."""
        return list(map(vocabulary.float_of, self.cells(at)))

    def numbers_of(self, field: str, default: str = "") -> list[float]:
        at = self._header.positions.get(field)
        return [vocabulary.float_of(default)] * len(self._rows) if at is None else self.numbers(at)

    def holds_measurements(self, at: int) -> bool:
        """Whether a column holds numbers that are not labels, nor results of an earlier run."""
        heading = self._header.headings[at]
        is_label = at == self._header.label_position or re.search(r"(?:[_. ]id|ID)$", heading)
        if is_label or own_output.is_result(heading):
            return False
        if _LABEL.fullmatch(fold(heading)) and (heading or at == 0):
            return False
        filled = [cell for cell in self.cells(at) if not vocabulary.is_missing(cell)]
        numbers = [x for x in self.numbers(at)[: len(self._records.sample)] if not math.isnan(x)]
        counts_rows = len(numbers) > 2 and numbers == list(range(1, len(numbers) + 1))
        return not counts_rows and 2 * sum(map(bool, map(_NUMBER.match, filled))) > len(filled)

    @cached_property
    def _rows(self) -> list[list[str]]:
        header, rows = self._header, list(self._records.sample)
        watched = [*header.unread(), *([header.positions["r"]] if "r" in header.positions else [])]
        seen = {at: {row[at] for row in rows if at < len(row)} for at in watched}
        seen = {at: cells for at, cells in seen.items() if len(cells) < _VALUES_SOUGHT}
        with suppress(InputError):  # A fault is reported when its own turn comes.
            for first, block in self._records.blocks() if seen else ():
                for at, cells in seen.items():
                    new = {row[at]: row for row in block if at < len(row) and row[at] not in cells}
                    rows += islice(new.values(), _VALUES_SOUGHT)
                    cells.update(new)
                seen = {at: cells for at, cells in seen.items() if len(cells) < _VALUES_SOUGHT}
                if not seen or first + len(block) > _MOST_ROWS_SEARCHED:
                    break
        return rows

"""Rows that are no cases, such as an ANOVA table's residual, and what they give to the others.

    term        df   F
    dose         2   4.05
    Residuals   82

Here the last row has no test of its own, but its df is the df2 of the row above. It is said to
*lend* that number. A table's layout says which row lends, from which column, and as what. A summary
that has a statistic of its own is a case, and `totals.py` warns of it.
"""

import re
from bisect import bisect
from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from bffref.tables import vocabulary
from bffref.tables.header import Header
from bffref.tables.records import Records
from bffref.tables.vocabulary import float_of
from bffref.tables.workbook import stripped

_TOTAL = re.compile(r"(?:corrected )?totals?", re.IGNORECASE)


class _Run(NamedTuple):
    """These rows follow one another, and lend a number to the cases above them."""

    first: int  # The number of its first row.
    rows: list[list[str]]

    @property
    def end(self) -> int:
        return self.first + len(self.rows)


class SummaryRows:
    """The rows of one table that are no cases. Only a known layout can have any."""

    def __init__(self, records: Records, header: Header, defaults: Mapping[str, str]) -> None:
        self._records, self._header, self._defaults = records, header, defaults
        lenders = [one.lender for one in header.layouts if one.lender]
        self.lender = next((one for one in lenders if one.column in header.positions), None)
        self._has_gaps = any(one.gaps for one in header.layouts)

    @property
    def may_exist(self) -> bool:
        return self._has_gaps or bool(self._runs)

    def is_no_case(self, number: int, cells: list[str]) -> bool:
        """Say whether this is such a row as an ANOVA table's residual, or its total."""
        if self._has_gaps and all(self._is_empty(cells, column) for column in ("stat", "p")):
            return True
        if not self._runs:
            return False
        if self._lacks_test(cells) and _is_total(cells):
            return True
        at = self._next_run(number)
        return at > 0 and number < self._runs[at - 1].end

    def lent(self, number: int, cells: list[str]) -> dict[str, str]:
        """Return the cells that this row takes from others, by field."""
        if number in self._largest_model:
            return {"df2": self._largest_model[number]}
        at = self._next_run(number)
        if not self.lender or at == len(self._runs) or self.lender.field in self._defaults:
            return {}
        rows = self._runs[at].rows
        if len(rows) > 1:
            # There is a row for each correction of sphericity, and the case names its own.
            words = {cell.strip() for cell in cells if any(map(str.isalpha, cell))}
            rows = [row for row in rows if not words.isdisjoint(map(str.strip, row))]
        position = self._header.positions[self.lender.column]
        return {self.lender.field: stripped(rows[0][position])} if len(rows) == 1 else {}

    def _next_run(self, number: int) -> int:
        """Return the index of the first run that starts below this row."""
        return bisect(self._runs, number, key=lambda run: run.first)

    @cached_property
    def _runs(self) -> list[_Run]:
        runs: list[_Run] = []
        if not self.lender or self.lender.field in self._header.positions:
            return runs
        label = re.compile(self.lender.label, re.IGNORECASE)
        at = self._header.positions[self.lender.column]
        for number, cells in self._records.rows():
            if at >= len(cells) or vocabulary.is_missing(cells[at].strip()):
                continue
            if not self._lacks_test(cells) or _is_total(cells):
                continue
            if runs and number == runs[-1].end and not cells[0].strip():
                runs[-1].rows.append(cells)
            elif any(label.fullmatch(cell.strip()) for cell in cells):
                runs.append(_Run(number, [cells]))
        return runs

    @cached_property
    def _largest_model(self) -> dict[int, str]:
        """The df2 of each row of a table that compares nested models, by the row's number.

        A comparison starts at a row with no F. Every F in it has the residual df of its largest
        model, which is the least of them.
        """
        at = self._header.positions.get("df2")
        if at is None or not any(one.nested for one in self._header.layouts):
            return {}
        comparisons: list[dict[int, str]] = []
        for number, cells in self._records.rows():
            if self._is_empty(cells, "stat"):
                comparisons.append({})
            elif comparisons and not self._is_empty(cells, "df2"):
                comparisons[-1][number] = stripped(cells[at])
        return {row: min(one.values(), key=float_of) for one in comparisons for row in one}

    def _lacks_test(self, cells: list[str]) -> bool:
        """Say whether a row lacks the cell that would make it a test, and so may be a lender.

        A test needs a statistic and its df. A residual row has a df and no statistic. A row that
        counts the cases has its number in the statistic's column, and no df.
        """
        lends_from_statistic = self.lender is not None and self.lender.column == "stat"
        return self._is_empty(cells, "df" if lends_from_statistic else "stat")

    def _is_empty(self, cells: list[str], column: str) -> bool:
        at = self._header.positions.get(column, len(cells))
        cell = cells[at].strip() if at < len(cells) else ""
        return vocabulary.is_missing(cell) or cell.lower() == "nan"


def _is_total(cells: list[str]) -> bool:
    return any(_TOTAL.fullmatch(cell.strip()) for cell in cells)

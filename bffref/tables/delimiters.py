"""Which delimiter parts the cells of a text file.

The top of the file is cut at each delimiter in turn, and each cutting is searched for a header.
Prose can pass for one: cut at its commas, "we give t, df, n, and so on" has the headings df and n.
Three rules keep prose from deciding.

1. Nothing inside a quoted cell parts anything, whichever delimiter is being tried.
2. A line that is a row of a longer table, under another delimiter, is no header. Of the headers
   that are left, one that stands over a column of numbers comes first, and then the best score.
3. A file that one delimiter cuts into rows of equal width is a table even if none of its headings
   is known. It yields to a header elsewhere only if that header has such a table under it too.

Tabs, commas, semicolons and bars are tried first. Only if none of them shows a header is the file
taken as a list of typed results, or cut at its spaces.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from bffref.errors import InputError
from bffref.reading.typed import parts_of
from bffref.tables import limits, text
from bffref.tables.columns import HeaderScore
from bffref.tables.vocabulary import is_number

# Tab is first, so that it wins a tie and a file of one column keeps the commas in its cells.
_PUNCTUATION = "\t,;|"
# A quoted cell starts a line or follows a delimiter, and ends a line or is followed by one.
_QUOTED_CELL = re.compile(r'(?<![^\t,;|\r\n ])"(?:[^"]|"")*+"(?![^\t,;|\r\n ])')
# While the top of the file is cut, characters for private use stand in for those that are quoted.
_STAND_INS = "\uf8f0\uf8f1\uf8f2\uf8f3\uf8f4\uf8f5\uf8f6"
_HIDE = str.maketrans(_PUNCTUATION + " \r\n", _STAND_INS)
_SHOW = str.maketrans(_STAND_INS, _PUNCTUATION + " \r\n")


def top_lines(path: Path, encoding: str) -> list[str]:
    """Return a line for each row that may be the header, with its quoted delimiters hidden."""
    most = limits.MAX_ROWS_ABOVE_HEADER + 1
    lines: list[str] = []
    with closing(text.line_chunks(path, encoding)) as chunks:
        while len(lines) < most and (chunk := next(chunks, None)):
            lines += chunk
        length = sum(map(len, lines[:most]))
        # A quoted cell that opens in those lines may end below them.
        while sum(map(len, lines[most:])) <= limits.MAX_CELL_CHARACTERS:
            if not any('"' in line for line in lines[:most]) or not (chunk := next(chunks, None)):
                break
            lines += chunk
    hidden = _QUOTED_CELL.sub(lambda cell: cell[0].translate(_HIDE), "".join(lines))
    top = io.StringIO(hidden, newline="")
    return top.readlines(max(1, length - 1))


def find_delimiter(top: list[str], score: Callable[[list[str]], HeaderScore]) -> str:
    """Return the delimiter of a file with these `top_lines`. It may be a space, or `text.LIST`."""
    cuttings = [_Cutting(top, delimiter, score) for delimiter in _PUNCTUATION]
    headed = [cutting for cutting in cuttings if cutting.has_header]
    grids = [cutting for cutting in cuttings if cutting.is_grid]
    if not headed:
        if _starts_with_result(top) and not any(grid.heads_numbers for grid in grids):
            return text.LIST
        cuttings.append(spaced := _Cutting(top, " ", score))
        headed = [spaced] if spaced.has_header else []
    if not headed:  # The file will be refused, and the delimiter serves to list its headings.
        even = max(grids, key=_Cutting.merit) if grids else max(cuttings, key=_Cutting.evenness)
        return even.delimiter
    free = [one for one in headed if not any(other.holds_header_of(one) for other in headed)]
    best = max(free, key=_Cutting.merit)
    if grids and not best.has_even_table:
        grid = max(grids, key=_Cutting.merit)
        # A header in the first line is likelier to have ragged rows than to be prose.
        is_in_first_line = best.header_at == 0 and best.delimiter != " "
        if not is_in_first_line or (grid.heads_numbers and not best.heads_numbers):
            return grid.delimiter
    if best.delimiter == "\t" and _has_aligning_tabs(top):
        return " "
    return best.delimiter


class _Cutting:
    """The top of a file as one delimiter cuts it, and the row that is most like a header."""

    def __init__(
        self, top: list[str], delimiter: str, score: Callable[[list[str]], HeaderScore]
    ) -> None:
        self.delimiter = delimiter
        self._rows = rows = _rows(top, delimiter) or [[]]
        self._widths = [len(cells) for cells in rows]
        scores = [score(cells) for cells in rows]
        self._score = max(scores)
        self.has_header = self._score.is_header
        self.header_at = scores.index(self._score)
        self._width = self._widths[self.header_at]

    @property
    def is_grid(self) -> bool:
        """Whether there are several rows, all with the same number of cells, and that over one."""
        return len(self._widths) > 1 and self._width > 1 and len(set(self._widths)) == 1

    @property
    def heads_numbers(self) -> bool:
        """Whether some column has a word in the header, and a number in every row below."""
        if self._width < 2:  # The delimiter may only have cut a lone column at its decimal commas.
            return False
        for heading, *cells in zip(*self._rows[self.header_at :], strict=False):
            if cells and not is_number(heading) and all(map(is_number, cells)):
                return True
        return False

    @property
    def has_even_table(self) -> bool:
        """Whether all the rows below the header fit it, and some cell of theirs is a number."""
        below = self._rows[self.header_at + 1 :]
        has_number = any(is_number(cell) for cells in below for cell in cells)
        return has_number and self._rows_that_fit() == len(below)

    def holds_header_of(self, other: "_Cutting") -> bool:
        """Say whether the other's header is only a line of this table, which has more rows."""
        return (
            self.header_at <= other.header_at
            and self._widths[other.header_at] in (self._width, self._width + 1)
            and self._rows_that_fit() > other._rows_that_fit()
        )

    def merit(self) -> tuple[bool, HeaderScore, int]:
        return self.heads_numbers, self._score, self._width

    def evenness(self) -> int:
        """Count the most rows that have one and the same number of cells, and that over one."""
        return max(Counter(width for width in self._widths if width > 1).values(), default=0)

    def _rows_that_fit(self) -> int:
        """Count the rows below the header that are as wide as it, or that and a row name of R's."""
        if self._width < 2:
            return 0
        below = self._widths[self.header_at + 1 :]
        return max(below.count(self._width), below.count(self._width + 1))


def _rows(top: list[str], delimiter: str) -> list[list[str]]:
    """Cut each line that is not blank into its cells."""
    rows = []
    for line in text.prepared([line for line in top if line.strip()], delimiter):
        if delimiter == "|":  # The bars of Pr(>|t|) part nothing.
            line = re.sub(r">\|[tz]\|", ">", line)
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        except csv.Error:  # A cell is too long, which is reported when the rows are read.
            cells = []
        rows.append([cell.translate(_SHOW) for cell in cells])
    return rows


def _starts_with_result(top: list[str]) -> bool:
    """Say whether the first line is a result such as "t(83) = 9.38", even one of no use."""
    lines = text.prepared([line.translate(_SHOW) for line in top], text.LIST)
    try:
        return bool(parts_of(next(filter(None, lines), "")))
    except InputError:
        return True


def _has_aligning_tabs(top: list[str]) -> bool:
    """Say whether tabs only line the columns up for the eye, and so come in runs of any length."""
    first = top[0].strip()
    if "\t\t" not in first or " " in first:
        return False

    def patterns_of_filled_cells(delimiter: str) -> int:
        return len({tuple(map(bool, cells)) for cells in _rows(top, delimiter)})

    return patterns_of_filled_cells(" ") == 1 and patterns_of_filled_cells("\t") > 1

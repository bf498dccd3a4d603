"""Tells a true cell of several lines from the rows that two stray quotation marks have swallowed.

    study,t,n,note                      study,t,n,note
    A,2.5,40,"sown in May,              A,2.5,40,"sown in May
    and cut in June"                    B,1.1,30,cut in June"

Both files are valid CSV with one row. But the second was meant to have two, and reading it as it
stands would lose study B in silence. So each line of a cell is laid under the header again, to see
whether it has a statistic where the rows have theirs.

- If no line does, the cell is prose, and nothing is said.
- If a line does and is written as a row is, with all its cells and no space after a delimiter, the
  file is refused. The user can overrule that by ignoring the column.
- Anything between the two is read as the cell that it is, with a warning.

A file that breaks the rules of CSV gets no such benefit of the doubt, since its columns cannot be
trusted to line up. There, a statistic anywhere between the cell's delimiters is refused.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from bffref.errors import InputError
from bffref.support.messages import option, warn
from bffref.support.rationals import quoted
from bffref.tables import text, vocabulary

_LINE_BREAK = re.compile(r"\r\n|\r|\n")
# This is a number with any marks around it, such as a sign or stars.
_NUMBER = re.compile(r"\W*\d[\d\W]*(?:[eE][+-]?\d+)?")
# This is the start of a typed result, such as t(83) = 9.38, which a delimiter may cut in two.
_RESULT = re.compile(r" *(?P<name>[^\s(=]{1,12}) ?(?:\([^()]*\))? ?= ?\W?\.?\d")


class _Line(NamedTuple):
    """A line of the file that holds part of a cell, as it would be cut without the quotes."""

    first: int  # The column in which the cell's part starts.
    pieces: list[str]  # What that part is cut into.
    width: int  # The number of columns that the whole line fills.

    @property
    def is_tight(self) -> bool:
        """Whether a delimiter has no space after it. In prose every comma has one."""
        return any(not piece.startswith(" ") for piece in self.pieces[1:])


class StrayQuotes:
    """Checks the rows of one text file.

    statistics  the positions of the columns that a row's statistic may come from
    ignored     the positions of the columns that the user has said to ignore
    """

    def __init__(
        self,
        path: Path,
        encoding: str,
        delimiter: str,
        headings: list[str],
        statistics: Collection[int],
        ignored: Collection[int],
    ) -> None:
        self._path, self._encoding, self._delimiter = path, encoding, delimiter
        self._headings = headings
        self._statistics, self._ignored = statistics, ignored
        self._has_warned = False

    def check(self, number: int, cells: Sequence[str], width: int) -> None:
        """Refuse a row, or warn of it, if a cell seems to hold other rows of `width` cells."""
        for at, cell in enumerate(cells[: len(self._headings)]):
            has_lines = "\n" in cell or "\r" in cell
            # To swallow a row, a cell must run on through as many delimiters as a row has.
            if has_lines and cell.count(self._delimiter) >= width - 1 > 0:
                self._check_cell(number, cells, at, width)

    def _check_cell(self, number: int, cells: Sequence[str], at: int, width: int) -> None:
        lines = list(self._lines(cells, at))
        name = self._headings[at] or str(at + 1)
        doubt = (
            f"row {number}, column {quoted(name)}: the cell runs over several lines and seems to "
            "hold other rows; check its quotation marks"
        )
        if len(cells) < width or not self._is_valid_csv:
            pieces = chain.from_iterable(line.pieces for line in lines)
            if any(_NUMBER.fullmatch(piece) or "=" in piece for piece in pieces):
                raise InputError(doubt)
        like_rows = [line for line in lines if self._has_statistic(line)]
        is_swallowed = any(line.is_tight and line.width >= width for line in like_rows)
        if is_swallowed and at not in self._ignored:
            raise InputError(f"{doubt}, and if it is one cell give {option(ignore=name)}")
        if like_rows and not self._has_warned:
            self._has_warned = True
            warn(f"{doubt}. It is read as one cell")

    def _lines(self, cells: Sequence[str], at: int) -> Iterator[_Line]:
        parts = _LINE_BREAK.split(cells[at])
        for index, part in enumerate(parts):
            pieces = part.split(self._delimiter)
            before = at if index == 0 else 0
            after = len(cells) - at - 1 if index == len(parts) - 1 else 0
            yield _Line(before, pieces, before + len(pieces) + after)

    def _has_statistic(self, line: _Line) -> bool:
        for at in self._statistics:
            if at >= line.first and (onward := line.pieces[at - line.first :]):
                result = _RESULT.match(self._delimiter.join(onward))
                is_result = result and vocabulary.any_column_of(result["name"]) not in (None, "n")
                if is_result or _NUMBER.fullmatch(onward[0]):
                    return True
        return False

    @cached_property
    def _is_valid_csv(self) -> bool:
        """Whether every quotation mark opens a cell, closes one or is doubled, as in RFC 4180."""
        if self._delimiter == " ":  # Such a file has no rules to break.
            return True
        delimiter = re.escape(self._delimiter)
        cell = rf'(?:"(?:[^"]|"")*+"|[^"{delimiter}]*+)'
        row = re.compile(rf"{cell}(?:{delimiter}{cell})*+")
        is_open = False
        with closing(text.line_chunks(self._path, self._encoding)) as chunks:
            for line in chain.from_iterable(chunks):
                if '"' not in line:
                    continue
                # Each line is judged alone, with the marks that the lines around it supply.
                alone = ('"' if is_open else "") + line.rstrip("\r\n")
                is_open = alone.count('"') % 2 == 1
                if not row.fullmatch(alone + ('"' if is_open else "")):
                    return False
        return True

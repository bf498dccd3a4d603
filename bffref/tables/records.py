"""A file's rows of cells, in any format: where its table starts, and which rows are no part of it.

`of_file` puts the steps together. It opens a workbook or a text file, finds the header as
`header_row.py` describes, and returns `Records`, which is all that the rest of the reader sees of
the file. Nothing here says what a cell means.
"""

import re
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, suppress
from functools import partial
from itertools import chain, islice, takewhile
from pathlib import Path

from bffref.errors import InputError
from bffref.reading.stand_ins import SOURCES
from bffref.support.rationals import quoted
from bffref.tables import delimiters, limits, text, vocabulary, workbook
from bffref.tables.columns import Choices
from bffref.tables.encodings import find_encoding
from bffref.tables.header import Header
from bffref.tables.header_row import find_header_row
from bffref.tables.row_names import has_row_names
from bffref.tables.sources import starts_with
from bffref.tables.stray_quotes import StrayQuotes
from bffref.tables.vocabulary import is_number

Block = list[list[str]]

# A note or a comment starts in one of these ways. A spreadsheet's errors, such as #N/A, do not.
NOTE = re.compile(
    r"notes?\b|(?:sources?|abbreviations?|legend|key):|signif\. codes|---|```|[*†‡ᵃᵇᶜ]"
    r"|[a-e][.)] |#(?!n/a|[a-z/0]+[!?]$)",
    re.IGNORECASE,
)
# These notes hold numbers, which may fall under a heading that is read.
_KEY_TO_STARS = re.compile(r"[*†‡]+ ?p ?[<≤]", re.IGNORECASE)
_SPACED_NOTE = re.compile(r"# |signif|(?:note|source)s?[.:]", re.IGNORECASE)
_NUMBER_OR_RESULT = re.compile(r"\W*\d|.*[)\]ztZF2²] ?=")
# SPSS spreads a header over as many as this many more rows.
_MOST_SUBHEADINGS = 2


class Records:
    """A table's headings, and its rows, which are read afresh at each pass.

    title         the rows above the header
    sample        the first rows below the header that are not empty
    subheadings   for each heading, the words that continue it in the rows below
    header_cells  the number of cells in the header, empty ones at its end included
    """

    def __init__(
        self,
        headings: list[str],
        blocks: Callable[[], Iterable[Block]],
        header_row: int,
        delimiter: str | None = None,
    ) -> None:
        """`blocks` has the rows from the top. `header_row` counts from 1, and is 0 for none."""
        self._blocks, self.header_row, self.delimiter = blocks, header_row, delimiter
        self.stray_quotes: StrayQuotes | None = None  # Only a text file can have them.
        head = _head(blocks)
        self.title = head[: max(0, header_row - 1)]
        below = head[header_row : header_row + limits.MAX_ROWS_ABOVE_HEADER]
        self.sample = [row for row in below if any(map(str.strip, row))]
        self.set_headings(headings)

    @property
    def first_row(self) -> int:
        """The number of the row below the header."""
        return self.header_row + 1

    @property
    def has_header(self) -> bool:
        return self.delimiter != text.LIST

    def set_headings(self, cells: list[str]) -> None:
        """Take these cells as the header. The table ends at the last column that has a heading."""
        headings = [cell.strip().lstrip("\ufeff") for cell in cells]
        # SPSS heads its last columns in the rows below, which hold no numbers.
        more = list(takewhile(lambda row: not row[0] and not any(map(is_number, row)), self.sample))
        more = [row for row in more if not _is_rule(row)]
        headed = [at for row in (headings, *more) for at, cell in enumerate(row) if cell]
        width = max(headed, default=0) + 1
        self.headings = (headings + [""] * width)[:width]
        self.subheadings = [
            " ".join(row[at].strip() for row in more[:_MOST_SUBHEADINGS] if at < len(row))
            for at in range(width)
        ]
        self.header_cells = max(len(cells), width)

    def blocks(self) -> Iterator[tuple[int, Block]]:
        """Yield the rows below the header in blocks, each with the number of its first row."""
        first = self.first_row - self.header_row  # The top row is 1 in a file, and 0 in a frame.
        for block in self._blocks():
            skipped = max(0, self.first_row - first)
            if skipped < len(block):
                yield first + skipped, block[skipped:] if skipped else block
            first += len(block)

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        for first, block in self.blocks():
            yield from enumerate(block, first)

    def column(self, at: int) -> Iterator[str]:
        with suppress(InputError):  # A fault is reported when its own row is read.
            yield from (cells[at] for _, cells in self.rows() if at < len(cells))

    def is_note(self, number: int, cells: list[str], header: Header) -> bool:
        """Say whether a row is a comment, a note below the table, or more of the header."""
        if _is_rule(cells):
            return True
        first = cells[0].strip()
        read = [at for at in header.positions.values() if at < len(cells)]
        if not first:
            is_near_header = number < self.first_row + _MOST_SUBHEADINGS
            is_blank = not any(cells[at].strip() for at in read)
            return is_near_header and is_blank and not any(map(is_number, cells))
        is_alone = not any(map(str.strip, cells[1:]))
        if not _starts_as_note(cells, self.delimiter):
            return is_alone and _is_sentence(first, may_be_result=0 in read)
        if first[0] == "#" and header.positions.get("stat") == 0:
            return True  # It is a case that has been commented out.
        line = " ".join(cells)
        if self.delimiter == " " and (_SPACED_NOTE.match(line) or _KEY_TO_STARS.match(line)):
            return True
        if _KEY_TO_STARS.match(line) and not self._is_full_row(cells, read):
            return True
        if any(_NUMBER_OR_RESULT.match(cells[at]) for at in read):
            return False  # It is a case whose label starts as a note does.
        return is_alone or (first[0].isalpha() and " " in first)

    def _is_full_row(self, cells: list[str], read: list[int]) -> bool:
        """Say whether a row has a label, a cell for each heading, and a number that is read."""
        # A comma cuts "* p < 0,05" into what would pass for a label and a number.
        has_label = 0 not in read and not cells[0].endswith("0")
        is_full = len(cells) == self.header_cells
        return has_label and is_full and any(is_number(cells[at]) for at in read)

    def aligned(self, cells: list[str], header: Header) -> list[str]:
        """Return a cell for each heading, or refuse a row whose cells cannot be placed."""
        width = len(self.headings)
        at = header.positions.get("stat", len(cells))
        if self.delimiter and at + 1 < len(cells) and "(" in cells[at] and ")" not in cells[at]:
            # Typed without quotes, F(2, 82) = 4.05 falls into two cells.
            cells = [*cells[:at], f"{cells[at]}{self.delimiter} {cells[at + 1]}", *cells[at + 2 :]]
        if extra := [cell for cell in cells[width:] if cell.strip()]:
            raise InputError(
                f"{quoted(extra[0])} has no heading; if a cell holds the delimiter or a decimal "
                "comma, put it in quotes",
                str(width + 1),
            )
        if self.delimiter == " " and len(cells) < width:
            raise InputError(
                "a cell is missing, and with spaces between columns it is unclear which"
            )
        return cells + [""] * (width - len(cells))

    def check_cells(self, number: int, cells: Sequence[str]) -> None:
        """Raise the faults that put the rest of the file in doubt, so that none can be skipped."""
        if max(map(len, cells)) > limits.MAX_CELL_CHARACTERS:
            raise InputError(
                f"row {number}: a cell has over {limits.MAX_CELL_CHARACTERS:,} characters"
            )
        if self.stray_quotes:
            self.stray_quotes.check(number, cells, len(self.headings))


def of_file(
    path: Path,
    scratch: Path,
    encoding: str | None,
    sheet: str | None,
    choices: Choices,
    files: ExitStack,
) -> Records:
    """Find the table in a file. `files` closes whatever an unfinished pass has left open."""

    def closed_in_time(
        read: Callable[[], Generator[Block, None, None]],
    ) -> Callable[[], Iterable[Block]]:
        return lambda: files.enter_context(closing(read()))

    if starts_with(path, b"\xd0\xcf\x11\xe0"):
        raise InputError("the workbook is an xls file or has a password: save it as xlsx or CSV")
    if starts_with(path, b"PK\x03\x04"):
        book = workbook.Workbook(path, scratch)
        blocks = closed_in_time(partial(book.blocks, book.find_sheet(sheet, choices.score)))
        head = _head(blocks)
        number = find_header_row(head, choices)
        return Records(head[number - 1], blocks, number)

    encoding = find_encoding(path, encoding)
    top = delimiters.top_lines(path, encoding)
    delimiter = delimiters.find_delimiter(top, choices.score)
    blocks = closed_in_time(partial(text.blocks, path, encoding, delimiter))
    if delimiter == text.LIST:
        return Records(["stat"], blocks, 0, delimiter)
    head = _head(blocks)
    number = find_header_row(head, choices)
    cells = head[number - 1]
    records = Records(cells, blocks, number, delimiter)
    rows = [row for row in records.sample if not _starts_as_note(row, delimiter)]
    is_first_cell_quoted = any(line.startswith('"') for line in top[number : number + 1])
    if has_row_names(cells, rows, delimiter, is_first_cell_quoted):
        records.set_headings(["", *cells])
    headings = records.headings
    statistics, ignored = _statistic_positions(headings, choices), choices.ignored(headings)
    records.stray_quotes = StrayQuotes(path, encoding, delimiter, headings, statistics, ignored)
    # A heading can swallow rows too, and may then leave the header wider than the rows are.
    records.stray_quotes.check(number, headings, min(map(len, [headings, *rows[:1]])))
    return records


def is_table_row(cells: list[str]) -> bool:
    """Say whether a row has headings or numbers, as an earlier table does and a title does not."""
    columns = {vocabulary.column_of(cell) for cell in cells if len(cell) < 100} - {None}
    return ("stat" in columns and len(columns) > 1) or sum(map(is_number, cells)) > 1


def _head(blocks: Callable[[], Iterable[Block]]) -> Block:
    """Read every row that may be the header, and enough below to judge the last of them."""
    return list(islice(chain.from_iterable(blocks()), 2 * limits.MAX_ROWS_ABOVE_HEADER + 1))


def _statistic_positions(headings: list[str], choices: Choices) -> set[int]:
    """Find the columns that a row's statistic may come from. An `r` may be a correlation."""
    columns = {"r", *(needs[0] for needs in SOURCES.values())}
    claims, _ = choices.claims(headings)
    return {claim.position for claim in claims if claim.column in columns}


def _starts_as_note(cells: list[str], delimiter: str | None) -> bool:
    # Spaces cut the start of a note, such as "Signif. codes", into two cells.
    return bool(NOTE.match(" ".join(cells[:2]) if delimiter == " " else cells[0].strip()))


def _is_sentence(cell: str, may_be_result: bool) -> bool:
    """Say whether the only cell of a row is prose, and not a label or a remark on a lost result."""
    words = len(cell.split())
    if may_be_result:  # "Not reported" must stay a bad row, and so must a result in a sentence.
        return words >= 5 and cell.endswith(".") and not re.search("[=<>]", cell)
    return words >= (3 if cell.endswith(".") else 5)


def _is_rule(cells: list[str]) -> bool:
    """Say whether a row is the line that Markdown or Stata draws under the headings."""
    return "---" in cells[0] + cells[-1] + cells[len(cells) // 2] and not "".join(cells).strip(
        "-+: "
    )

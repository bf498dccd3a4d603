"""A block's known columns as floats or usual words, and its groups of rows that are alike.

A column is parsed as a whole. One search finds its cells that are not plain numbers, and only the
distinct ones among those go through the reader of cells. A row is *odd* if only the reader of
single rows can judge it, as one with a typed result or a bad number is.
"""

import re
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bffref.cases.designs import ESTIMATE
from bffref.cases.numerals import SIZE_FIELDS
from bffref.errors import InputError
from bffref.reading import stand_ins
from bffref.reading.fields import CASE_FIELDS
from bffref.reading.studies import Study
from bffref.tables import limits, vocabulary
from bffref.tables.bulk.numbers import Rows
from bffref.tables.frames import FrameRecords
from bffref.tables.reader import CaseFile
from bffref.tables.records import NOTE, Block
from bffref.tables.row_fields import JOINT_TEST

_PLAIN_SIZE = r"\d{1,20}"


def _plain_number(mark: str) -> str:
    """The pattern of a numeral with this decimal mark, such that `float` can be trusted with it.

    No product of a few such numbers leaves the range of a double.
    """
    return rf"[+-]?(?:\d{{1,20}}(?:[{mark}]\d{{0,40}})?|[{mark}]\d{{1,40}})(?:[eE][+-]?\d\d?)?"


def _either_way(mark: str) -> str:
    """The pattern of a numeral such as 1.234, whose mark may be decimal or may part thousands."""
    return rf"[+-]?[1-9]\d{{0,2}}[{mark}]\d{{3}}"


class Cells(ABC):
    """The cells of one block. A row or a column is known by its position, `at`."""

    def __init__(self, file: CaseFile, height: int) -> None:
        self._file, self.height = file, height
        self.odd = np.zeros(height, bool)
        self.numbers: dict[str, NDArray[Any]] = {}  # by field, with NaN for an empty cell
        self._usual: dict[str, Sequence[str]] = {}  # by field, in their usual spellings
        self._stored: dict[int, Any] = {}  # a frame's columns that are numbers already

    @abstractmethod
    def row(self, at: int) -> list[str]: ...

    @abstractmethod
    def column(self, at: int) -> Sequence[str]: ...

    def write(self, columns: Any, rows: Any, cells: Any) -> None:  # noqa: B027
        """Replace cells in the output, if it has any of the source's."""

    def written(self, rows: Any) -> list[Sequence[str]]:
        """The source's own columns as the output is to have them, if it has any."""
        return []

    def text(self, name: str, at: int) -> str:
        """One row's cell for a field, in its usual spelling."""
        if name in self._usual:
            return self._usual[name][at]
        return self.row(at)[self._file.header.positions[name]]

    def hold_the_numbers_of(self, study: Study) -> bool:
        """Say whether each stand-in of the study's came from a column of that name, or an option.

        One that the reader made of other cells would wrongly be the model's for all of its group.
        """
        known = {*self.numbers, *self._usual, *self._file.reader.defaults, "level"}
        return known.issuperset(name for name in study.fields if name in stand_ins.STAND_IN_FIELDS)

    def groups(self) -> Iterator[Rows]:
        """Yield each group: rows that are not odd, and that differ only in their numbers."""
        if self.odd.all():
            return
        keys: list[Sequence[Hashable]] = [
            *self._file.warnings.words.meanings(self.column, set(self._stored))
        ]
        for values in self.numbers.values():
            if _has_empty(values):
                keys.append(np.isnan(values).tolist())
        words = (*CASE_FIELDS, "relation")
        keys += [x for name, x in self._usual.items() if name in words and name not in self.numbers]
        keys = [key for key in keys if key.count(key[0]) < len(key)]  # those that vary
        if not keys:
            yield np.flatnonzero(~self.odd) if self.odd.any() else range(self.height)
            return
        groups = defaultdict(list)
        for at, key in enumerate(zip(*keys, strict=True)):
            groups[key].append(at)
        for rows in map(np.array, groups.values()):
            yield rows[~self.odd[rows]]

    def _read_known_columns(self) -> None:
        header, reader = self._file.header, self._file.reader
        if not reader.is_plain:
            self.odd[:] = True
            return
        # A column of designs may make any row need its standard error.
        spare = reader.spare(
            header.positions, ESTIMATE.name if "design" in header.positions else None
        )
        for name, at in header.positions.items():
            if name in spare:
                continue
            if at in self._stored and self._is_number(name):
                self.numbers[name] = self._stored[at]
                continue
            texts = self._usual[name] = self._in_usual_spelling(self.column(at), name)
            if self._is_number(name):
                filled = [text or "nan" for text in texts] if "" in texts else texts
                self.numbers[name] = np.fromiter(map(float, filled), float, self.height)
        # A row that lacks one of these falls back on other columns, or is bad.
        needed = list(stand_ins.SOURCES[header.source or "stat"])
        if "se" in self.numbers and "variance" in spare:
            needed.append("se")
        for name in needed:
            if name not in self.numbers:
                self.odd[:] = True
            elif _has_empty(self.numbers[name]):
                self.odd |= np.isnan(self.numbers[name])
        for at in reader.test_names:
            if joint := set(filter(JOINT_TEST.search, set(cells := self.column(at)))):
                self.odd |= [cell in joint for cell in cells]

    def _is_number(self, name: str) -> bool:
        """Say whether a field may vary within a group. Any other must match, as words do.

        A column that must agree with an option does not vary, and nor does an interval's level.
        """
        is_word = name in self._file.reader.defaults or name == "level"
        return name in CASE_FIELDS and name in vocabulary.NUMBER_COLUMNS and not is_word

    def _in_usual_spelling(self, cells: Sequence[str], name: str) -> Sequence[str]:
        """Only the distinct cells that are not plain numbers go through the reader."""
        is_number = name in vocabulary.NUMBER_COLUMNS
        texts, others = self._plain(cells, name) if is_number else (cells, set(cells))
        usual = {cell: self._value(cell, name) for cell in others}
        if None in usual.values():
            self.odd |= [usual.get(cell, "") is None for cell in cells]
        if not usual:
            return texts
        return [usual.get(cell, text) or "" for cell, text in zip(cells, texts, strict=True)]

    def _plain(self, cells: Sequence[str], name: str) -> tuple[Sequence[str], set[str]]:
        """The result is the cells with decimal points, and those that need more than that."""
        text = "\n".join(cells)
        if text.count("\n") != len(cells) - 1:
            return cells, set(cells)
        mark = "," if "," in text else "."
        plain = _PLAIN_SIZE if name in SIZE_FIELDS else _plain_number(mark)
        lines = f"\n{text}\n"  # so that every cell has a line's end on both sides
        # Whether 1.234 is what it seems depends on the file, but not on the digits.
        has_either_way = re.search(rf"\n{_either_way(mark)}\n", lines)
        if has_either_way and self._value(f"1{mark}234", name) != "1.234":
            plain = rf"(?!{_either_way(mark)}\n){plain}"
        others = set(re.findall(rf"\n(?!{plain}\n)(?=(.*)\n)", lines, re.ASCII))
        return text.replace(",", ".").split("\n") if mark == "," else cells, others

    def _value(self, cell: str, name: str) -> str | None:
        """The result is the cell in its usual spelling, or None if it makes its row odd."""
        if vocabulary.is_missing(cell := cell.strip()):
            return ""
        try:
            text = self._file.reader.value(cell, name)
        except InputError:
            return None
        if self._is_number(name) and not re.fullmatch(_plain_number("."), text, re.ASCII):
            return None
        return text


def _has_empty(values: NDArray[Any]) -> bool:
    """The least value is NaN if any is, and to find it takes no new array."""
    return values.dtype.kind == "f" and bool(np.isnan(values.min(initial=0)))


class TextCells(Cells):
    """A block of a file, or of a frame that is to be written. Its cells go into the output."""

    def __init__(self, file: CaseFile, block: Block) -> None:
        super().__init__(file, len(block))
        self._block, records, header = block, file.records, file.header
        full, width = records.header_cells, len(header.headings)
        self._written = np.full((width, self.height), "", object)
        if not records.delimiter:  # a workbook's cells are more than their text
            self.odd[:] = True
            return
        if set(map(len, block)) != {full}:
            block = [cells if len(cells) == full else [""] * full for cells in block]
        self._columns: list[Sequence[str]] = list(zip(*block, strict=True))
        for at, cells in enumerate(self._columns):
            # Past the last heading, a cell must be empty.
            self._mark_unusual(cells, limits.MAX_CELL_CHARACTERS if at < width else 0)
        if records.delimiter == " ":
            self.odd |= list(map(bool, map(NOTE.match, self._columns[0])))
        self._read_known_columns()
        for at in range(width):
            self._written[at] = self._usual.get(header.rewritten.get(at, ""), self._columns[at])

    def _mark_unusual(self, cells: Sequence[str], longest: int) -> None:
        """A row is odd if its cell is too long or has several lines. Most columns have no such."""
        text = "".join(cells)
        has_long = len(text) > longest and max(map(len, cells)) > longest
        if has_long or "\n" in text or "\r" in text:
            self.odd |= [len(cell) > longest or "\n" in cell or "\r" in cell for cell in cells]

    def row(self, at: int) -> list[str]:
        return self._block[at]

    def column(self, at: int) -> Sequence[str]:
        return self._columns[at]

    def write(self, columns: Any, rows: Any, cells: Any) -> None:
        self._written[columns, rows] = cells

    def written(self, rows: Any) -> list[Sequence[str]]:
        columns: list[Sequence[str]] = self._written[:, rows].tolist()
        return columns


class FrameCells(Cells):
    """The whole of a frame, as one block. Its numbers never pass through text."""

    def __init__(self, file: CaseFile) -> None:
        assert isinstance(file.records, FrameRecords)
        self._records = file.records
        super().__init__(file, self._records.height)
        columns = enumerate(self._records.columns)
        self._stored = {at: column for at, column in columns if isinstance(column, np.ndarray)}
        self._read_known_columns()

    def row(self, at: int) -> list[str]:
        return self._records.block(at, at + 1)[0]

    def column(self, at: int) -> Sequence[str]:
        return self._records.cells(at)

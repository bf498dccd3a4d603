"""A block's known columns as floats or usual words, and its groups of rows that are alike."""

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
from bffref.tables import limits, vocabulary
from bffref.tables.frames import FrameRecords
from bffref.tables.reader import CaseFile
from bffref.tables.records import NOTE, Block
from bffref.tables.row_fields import JOINT_TEST

# No product of a few such numbers leaves the range of a double.
_PLAIN = r"[+-]?(?:\d{1,20}(?:\.\d{0,40})?|\.\d{1,40})(?:[eE][+-]?\d\d?)?"
_EITHER_WAY = r"[+-]?[1-9]\d{0,2}\.\d{3}\n"


class Cells(ABC):
    """`odd` marks the rows that only the reader of single rows can judge."""

    def __init__(self, file: CaseFile, size: int) -> None:
        self._file, self.size = file, size
        self.odd = np.zeros(size, bool)
        self.numbers: dict[str, NDArray[np.float64]] = {}  # NaN for an empty cell
        self._usual: dict[str, Sequence[str]] = {}
        self._stored: dict[int, Any] = {}  # a frame's columns that are numbers already

    @abstractmethod
    def row(self, at: int) -> list[str]: ...

    @abstractmethod
    def column(self, at: int) -> Sequence[str]: ...

    def write(self, columns: Any, rows: Any, cells: Any) -> None:  # noqa: B027
        """Replace cells in the output, if it has any of the source's."""

    def written(self, rows: Any) -> list[Sequence[str]]:
        return []

    def texts(self, name: str) -> Sequence[str]:
        return self._usual.get(name) or self.column(self._file.header.positions[name])

    def groups(self) -> Iterator[NDArray[np.intp]]:
        """Rows that are not odd, and differ only in their numbers."""
        if self.odd.all():
            return
        keys: list[Sequence[Hashable]] = [
            *self._file.warnings.words.meanings(self.column, set(self._stored))
        ]
        for values in self.numbers.values():
            if (empty := np.isnan(values)).any():
                keys.append(empty.tolist())
        words = (*CASE_FIELDS, "relation")
        keys += [x for name, x in self._usual.items() if name in words and name not in self.numbers]
        keys = [key for key in keys if key.count(key[0]) < len(key)]  # those that vary
        if not keys:
            yield np.flatnonzero(~self.odd)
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
                self.numbers[name] = np.asarray(self._stored[at], float)
                continue
            texts = self._usual[name] = self._in_usual_spelling(self.column(at), name)
            if self._is_number(name):
                filled = [text or "nan" for text in texts] if "" in texts else texts
                self.numbers[name] = np.fromiter(map(float, filled), float, self.size)
        for name in stand_ins.SOURCES[header.source or "stat"]:
            self.odd |= np.isnan(self.numbers[name])
        if "se" in self.numbers and "variance" in spare:  # a row with no se falls back on that
            self.odd |= np.isnan(self.numbers["se"])
        for at in reader.test_names:
            if joint := set(filter(JOINT_TEST.search, set(cells := self.column(at)))):
                self.odd |= [cell in joint for cell in cells]

    def _is_number(self, name: str) -> bool:
        """A column that must agree with an option, or is on a measure, is matched as words are."""
        defaults = self._file.reader.defaults
        is_word = name in defaults or (name == "omega" and "measure" in defaults)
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
        """The cells with decimal points, and those among them that need more than that."""
        text = "\n".join(cells)
        if text.count("\n") != len(cells) - 1:
            return cells, set(cells)
        mark = "," if "," in text else "."
        plain = r"\d{1,20}" if name in SIZE_FIELDS else _PLAIN
        # Whether 1.234 is what it seems depends on the file, but not on the digits.
        unsure = re.search(rf"\n{_EITHER_WAY}".replace(r"\.", f"[{mark}]"), f"\n{text}\n")
        if unsure and self._value(f"1{mark}234", name) != "1.234":
            plain = f"(?!{_EITHER_WAY}){plain}"
        pattern = rf"\n(?!{plain}\n)(?=(.*)\n)".replace(r"\.", f"[{mark}]")
        others = set(re.findall(pattern, f"\n{text}\n", re.ASCII))
        return text.replace(",", ".").split("\n") if mark == "," else cells, others

    def _value(self, cell: str, name: str) -> str | None:
        """In its usual spelling, or None if the cell makes its row odd."""
        if vocabulary.is_missing(cell := cell.strip()):
            return ""
        try:
            text = self._file.reader.value(cell, name)
        except InputError:
            return None
        return text if not self._is_number(name) or re.fullmatch(_PLAIN, text, re.ASCII) else None


class TextCells(Cells):
    def __init__(self, file: CaseFile, block: Block) -> None:
        super().__init__(file, len(block))
        self._block, records, header = block, file.records, file.header
        full, width = records.header_cells, len(header.headings)
        self._written = np.full((width, self.size), "", object)
        if not records.delimiter:  # a workbook's cells are more than their text
            self.odd[:] = True
            return
        if set(map(len, block)) != {full}:
            block = [cells if len(cells) == full else [""] * full for cells in block]
        self._columns: list[Sequence[str]] = list(zip(*block, strict=True))
        for at, cells in enumerate(self._columns):
            text = "".join(cells)
            longest = limits.MAX_CELL_CHARACTERS if at < width else 0  # past the headings, none
            is_long = len(text) > longest and max(map(len, cells)) > longest
            if is_long or "\n" in text or "\r" in text:
                self.odd |= [len(cell) > longest or "\n" in cell or "\r" in cell for cell in cells]
        if records.delimiter == " ":
            self.odd |= list(map(bool, map(NOTE.match, self._columns[0])))
        self._read_known_columns()
        for at in range(width):
            self._written[at] = self._usual.get(header.rewritten.get(at, ""), self._columns[at])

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
    """All of a frame. Its numbers never pass through text."""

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

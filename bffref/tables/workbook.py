"""The rows of cells of an xlsx workbook, and which of its sheets holds the cases.

openpyxl does the reading. This file adds what it leaves out: it reads the Strict variant of the
format, tells a footnote's mark from a digit, and marks a formula that was never calculated.
"""

import re
import warnings
import zipfile
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from bffref.cases.numerals import SIZE_FIELDS, StoredNumber
from bffref.errors import InputError
from bffref.support.loading import LOADING
from bffref.support.messages import option
from bffref.support.rationals import quoted
from bffref.tables import limits, vocabulary
from bffref.tables.columns import NO_HEADER, HeaderScore, listed

# Strict Open XML is the usual kind under other namespaces.
_STRICT = b"http://purl.oclc.org/ooxml/"
_USUAL_NAMESPACE = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
    b"drawingml/main": b"drawingml/2006/main",
}
# openpyxl runs a superscript into the text before it, so each is first put between two markers.
_RAISED_RUN = re.compile(
    rb"""(vertAlign\ val=["']superscript["'] (?:[^>]*>){1,20}? \s* <(?:\w+:)?t(?:\ [^>]*)?>)
    ([^<]*)""",
    re.VERBOSE,
)
_RAISED = re.compile("\ue000(.*?)\ue001", re.DOTALL)
_BLOCK_ROWS = 256


class Uncalculated(str):
    """This is the text of a formula that has no saved result."""


def stripped(cell: str) -> str:
    """Strip a cell, but keep the type of a stored number or a formula, which `str.strip` loses."""
    return cell if isinstance(cell, StoredNumber | Uncalculated) else cell.strip()


class Workbook:
    """A workbook, read from a copy in `scratch` that is rewritten as openpyxl needs it."""

    def __init__(self, path: Path, scratch: Path) -> None:
        self._path = scratch / "workbook"
        # Some programs save 0 for every formula, and ask the next one to calculate them all.
        self._is_stale = False
        with (
            _damage_reported(),
            zipfile.ZipFile(path) as archive,
            zipfile.ZipFile(self._path, "w") as copy,
        ):
            if sum(member.file_size for member in archive.infolist()) > limits.MAX_WORKBOOK_BYTES:
                limit = limits.MAX_WORKBOOK_BYTES // 2**20
                raise InputError(f"the workbook is over {limit} MiB unzipped: save it as CSV")
            for name in dict.fromkeys(archive.namelist()):
                part = archive.read(name)
                if name.endswith("workbook.xml"):
                    self._is_stale = bool(re.search(rb"""fullCalcOnLoad=["'](?:1|true)""", part))
                copy.writestr(name, _usual_xml(name, part))

    def find_sheet(self, named: str | None, score: Callable[[list[str]], HeaderScore]) -> str:
        """Return the sheet that is named, or else the only one that has a header of cases."""
        with _damage_reported(), self._opened(values=True) as book:
            scores: dict[str, HeaderScore] = {}
            for sheet in book.worksheets:
                head = islice(_cells(sheet), limits.MAX_ROWS_ABOVE_HEADER + 1)
                rows = ([_unmarked(str(cell.value or "")) for cell in row] for row in head)
                scores[sheet.title] = max(map(score, rows), default=NO_HEADER)
        if named is not None:
            if named not in scores:
                message = f"sheet must be one of {listed(scores)}, not {quoted(named)}"
                raise InputError(message, "sheet")
            return named
        # A sheet with a statistic counts before any that has only a stand-in for one.
        with_statistic = [name for name, best in scores.items() if best.has_statistic]
        with_cases = with_statistic or [name for name, best in scores.items() if best.is_header]
        if len(with_cases) > 1:
            message = (
                f"sheets {listed(with_cases)} all hold cases: choose one with {option('sheet')}"
            )
            raise InputError(message, "sheet", "ambiguous")
        if not scores:
            raise InputError("the workbook has no sheets")
        return str((with_cases or list(scores))[0])

    def blocks(self, sheet: str) -> Generator[list[list[str]], None, None]:
        with (
            _damage_reported(),
            self._opened(values=True) as saved,
            self._opened(values=False) as typed,
        ):
            # openpyxl gives a cell's saved value or its formula, so the sheet is read twice.
            pairs = zip(_cells(saved[sheet]), _cells(typed[sheet]), strict=True)
            count = 0
            while block := list(islice(pairs, _BLOCK_ROWS)):
                count += len(block)
                if count > limits.MAX_WORKBOOK_ROWS:
                    raise InputError(f"the sheet has over {limits.MAX_WORKBOOK_ROWS:,} rows")
                yield [list(map(self._text, values, formulas)) for values, formulas in block]

    def _text(self, saved: Any, typed: Any) -> str:
        # A formula that was never calculated must not pass for an empty cell, nor for 0.
        is_blank = saved.value is None or (self._is_stale and saved.value == 0)
        if is_blank and typed.data_type == "f" and saved.data_type == "n":
            return Uncalculated(getattr(typed.value, "text", typed.value))
        if saved.value is None:
            return ""
        if type(saved.value) in (int, float):
            # A workbook holds doubles; the shortest decimal that gives one is what was typed.
            number = StoredNumber(saved.value)
            number.number_format = saved.number_format
            return number
        return _unmarked(str(saved.value))

    @contextmanager
    def _opened(self, *, values: bool) -> Iterator[Any]:
        with LOADING:
            import openpyxl

        with self._path.open("rb") as file:
            # openpyxl warns of styles, which are not read.
            with warnings.catch_warnings(action="ignore"):
                book = openpyxl.load_workbook(file, True, data_only=values, keep_links=False)
            with closing(book):
                yield book


def _usual_xml(name: str, part: bytes) -> bytes:
    """Rewrite a part of the workbook with the usual namespaces, and its superscripts marked."""
    for strict, usual in _USUAL_NAMESPACE.items():
        part = part.replace(_STRICT + strict, b"http://schemas.openxmlformats.org/" + usual)
    if b"superscript" in part and re.search("sharedStrings|worksheets/", name):
        part = _RAISED_RUN.sub("\\1\ue000\\2\ue001".encode(), part)
    return part


def _unmarked(text: str) -> str:
    """Undo escapes such as _x000D_, and drop a footnote's mark from a number or a heading."""
    text = re.sub(r"_x(00[01][0-9A-Fa-f])_", lambda match: chr(int(match[1], 16)), text)
    text = text.replace("\ue001\ue000", "")  # One mark may be saved as several runs.

    def lowered(match: re.Match[str]) -> str:
        before, raised = text[: match.start()], match[1]
        if re.search(r"(?<![\d.,])10$", before) and re.fullmatch(r"[-+−–]?\d+", raised):
            return f"^{raised}"  # It is a power of ten.
        if not before.strip() and re.match(r" ?[-+−.]?\d", text[match.end() :]):
            return ""  # It is a mark in front of a number.
        if re.search(r"[\d)][*†]* ?$", before):
            return ""  # It is a mark after a number.
        # After a known heading it is a mark too, except for the square of χ² or τ².
        column = vocabulary.any_column_of(before)
        is_square = raised == "2" and column not in SIZE_FIELDS
        return "" if column and not is_square else raised

    return _RAISED.sub(lowered, text)


def _cells(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # Some programs record a range that leaves rows out.
    remaining = sheet.iter_rows()
    while True:
        with warnings.catch_warnings(action="ignore"):
            row = next(remaining, None)
        if row is None:
            return
        yield row


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise.
        raise InputError(
            f"the file is not a readable xlsx workbook: {quoted(str(error))}"
        ) from None

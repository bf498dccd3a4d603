"""Rows of a delimited text file: its encoding, its delimiter and its lines."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, suppress
from itertools import chain, islice
from pathlib import Path

from bffref.errors import InputError
from bffref.reading.typed import parts_of
from bffref.support.messages import option, warn
from bffref.support.rationals import quoted
from bffref.tables import limits

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1259), 874, 932, 936, 949, 950)]
# Tab is first so that a file of one column keeps the commas in its cells.
_DELIMITERS = "\t,;|"
# In place of a delimiter: the file is a bare list of typed results.
LIST = "\n"
# A line after the last, which a quotation that is left open swallows.
_END = "\uffffend"
_CHUNK_CHARACTERS = 2**17
# In a table that R has printed: cells that hold a space, and the stars that have no heading.
_R_PHRASE = re.compile(
    r"(?:Sum|Sum of|Mean) Sq|(?:num|den|Resid\.) D\w+|\b[Ftz] value|Std\. Error|LR Chisq|< \d\S*"
)
_R_STARS = re.compile(r"(?<=\d) (?:\*+|\.)\s*$")


def find_encoding(path: Path, named: str | None) -> str:
    with path.open("rb") as file:
        head = file.read(4096)
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if named is not None:
        try:
            "a".encode(named)
        except (LookupError, ValueError):
            message = f"encoding must be a name such as utf-8 or cp1252, not {quoted(named)}"
            raise InputError(message, "encoding") from None
        return named
    at_even, at_odd = head[::2].count(0), head[1::2].count(0)
    if max(at_even, at_odd) > len(head) // 8 and min(at_even, at_odd) <= len(head) // 50:
        return "utf-16-be" if at_even > at_odd else "utf-16-le"
    if b"\0" in head:
        raise InputError("the file is neither text nor an xlsx workbook")
    if _is_utf8(path):
        return "utf-8"
    encoding = _likely_code_page(path)
    advice = f"if labels look wrong, give {option('encoding')}"
    warn(f"the file is not UTF-8 and was read as {encoding}; {advice}")
    return encoding


def _byte_blocks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while block := file.read(2**16):
            yield block + file.readline(2**16)


def _is_utf8(path: Path) -> bool:
    try:
        for _ in codecs.iterdecode(_byte_blocks(path), "utf-8"):
            pass
    except UnicodeDecodeError:
        return False
    return True


def _likely_code_page(path: Path) -> str:
    from charset_normalizer import from_bytes

    lines = (line for block in _byte_blocks(path) for line in block.splitlines())
    sample = b"\n".join(islice((line for line in lines if not line.isascii()), 500))
    if b"\xf7\xb2" in sample:  # χ², which only the Greek code page has
        return "cp1253"
    # A few accented names are too little to tell Latin code pages apart: take the commonest.
    with suppress(UnicodeDecodeError):
        western = sample.decode("cp1252")
        runs = zip(western, western[1:], western[2:], strict=False)
        if all(any(character.isascii() for character in run) for run in runs):
            return "cp1252"
    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    if best is None:
        message = f"the file is not UTF-8 and its code page is unclear: give {option('encoding')}"
        raise InputError(message, "encoding", "ambiguous")
    return best.encoding


def find_delimiter(path: Path, encoding: str, score: Callable[[list[str]], int]) -> str:
    """The delimiter under which some early line is most like a header; or a space, or LIST."""
    head = _head(path, encoding, limits.MAX_ROWS_ABOVE_HEADER + 1)

    def split(delimiter: str) -> Iterator[list[str]]:
        for line in _prepared(head, delimiter):
            if delimiter == "|":  # the bars of Pr(>|t|) part nothing
                line = re.sub(r">\|[tz]\|", ">", line)
            with suppress(csv.Error):
                yield next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])

    def best(delimiter: str) -> tuple[int, int]:
        return max(((score(cells), len(cells)) for cells in split(delimiter)), default=(0, 0))

    def evenness(delimiter: str) -> int:
        """With no known heading to go by: how many lines it cuts into equally many cells."""
        widths = Counter(len(cells) for cells in split(delimiter) if len(cells) > 1)
        return max(widths.values(), default=0)

    first = next(filter(None, _prepared(head, LIST)), "")
    scores = {delimiter: best(delimiter) for delimiter in _DELIMITERS}
    chosen = max(scores, key=lambda one: scores[one] if scores[one][0] else (0, 0))
    if not scores[chosen][0]:
        if _is_result(first):
            return LIST
        return " " if best(" ")[0] else max(_DELIMITERS + " ", key=evenness)
    if chosen == "\t" and "\t\t" in head[0].strip() and " " not in head[0].strip():
        # Tabs that line columns up for the eye come in runs of any length.
        tabbed, spaced = ({tuple(map(bool, cells)) for cells in split(m) if cells} for m in "\t ")
        return " " if len(spaced) == 1 and len(tabbed) > 1 else chosen
    return chosen


def quotes_first_cell(path: Path, encoding: str, header_row: int) -> bool:
    return any(line[:1] == '"' for line in _head(path, encoding, header_row + 1)[header_row:])


def blocks(path: Path, encoding: str, delimiter: str) -> Generator[list[list[str]], None, None]:
    """Rows of cells, about as many at a time as one read of the file holds."""
    with closing(_chunks(path, encoding)) as chunks:
        if delimiter == LIST:
            yield from ([[line] for line in _prepared(lines, LIST)] for lines in chunks)
            return
        supplied = rows = 0

        def counted() -> Iterator[list[str]]:
            nonlocal supplied
            for lines in chain(chunks, [[_END]]):
                supplied += len(lines)
                yield _prepared(lines, delimiter)

        lines = chain.from_iterable(counted())
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        while True:
            block: list[list[str]] = []
            try:
                block.append(next(reader))
                block.extend(islice(reader, supplied - reader.line_num))
            except csv.Error:
                raise InputError(
                    f"row {rows + len(block) + 1}: a cell has over "
                    f"{limits.MAX_CELL_CHARACTERS:,} characters, "
                    "or a quotation mark is never closed"
                ) from None
            rows += len(block)
            if block[-1] == [_END]:
                if len(block) > 1:
                    yield block[:-1]
                return
            if block[-1] and block[-1][-1].endswith(_END):
                raise InputError(f"row {rows}: a quotation mark opens a cell and is never closed")
            yield block


def _is_result(line: str) -> bool:
    try:
        return bool(parts_of(line))
    except InputError:
        return True


def _prepared(lines: list[str], delimiter: str) -> list[str]:
    if delimiter == LIST:
        return [re.sub(r"(?:^|\s)#.*", "", line).strip().strip('"') for line in lines]
    if delimiter != " ":
        return lines
    if any("Pr(>" in line and '"' not in line for line in lines[: limits.MAX_ROWS_ABOVE_HEADER]):
        lines = [_R_PHRASE.sub(r'"\g<0>"', _R_STARS.sub("", line)) for line in lines]
    return [line.replace("\t", " ").strip() for line in lines]


def _head(path: Path, encoding: str, count: int) -> list[str]:
    with closing(_chunks(path, encoding)) as chunks:
        return list(islice(chain.from_iterable(chunks), count))


def _chunks(path: Path, encoding: str) -> Generator[list[str], None, None]:
    longest, count = limits.MAX_LINE_CHARACTERS, 0
    try:
        with path.open(encoding=encoding, newline="") as file:
            while chunk := file.read(_CHUNK_CHARACTERS):
                lines = io.StringIO(chunk + file.readline(longest + 1), newline="").readlines()
                count += len(lines)
                if len(lines[-1]) > longest:
                    raise InputError(f"line {count} has over {longest:,} characters")
                lines[-1] = lines[-1].removesuffix("\x1a")  # DOS's end-of-file mark
                yield lines
    except UnicodeError:
        raise InputError(f"the file is not valid {encoding}: give {option('encoding')}") from None

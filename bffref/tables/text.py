"""The lines of a text file, and the rows of cells that a delimiter cuts them into.

Python's csv module does the cutting, so a quoted cell may hold delimiters, doubled quotation marks
and line breaks. Only the spaces at the start of an unquoted cell are dropped.
"""

import csv
import io
import re
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import chain, islice
from pathlib import Path

from bffref.errors import InputError
from bffref.support.messages import option
from bffref.tables import limits

# This stands in place of a delimiter where the file is a bare list of typed results.
LIST = "\n"
# This line is put after the last. A quotation that is left open swallows it, and so shows itself.
_END = "\uffffend"
_CHUNK_CHARACTERS = 2**17
# A table that R has printed has cells that hold a space, and stars that have no heading.
_R_PHRASE = re.compile(
    r"(?:Sum|Sum of|Mean) Sq|(?:num|den|Resid\.) D\w+|\b[Ftz] value|Std\. Error|LR Chisq|< \d\S*"
)
_R_STARS = re.compile(r"(?<=\d) (?:\*+|\.)\s*$")


def blocks(path: Path, encoding: str, delimiter: str) -> Generator[list[list[str]], None, None]:
    """Yield the rows of cells, about as many at a time as one read of the file holds."""
    with closing(line_chunks(path, encoding)) as chunks:
        if delimiter == LIST:
            yield from ([[line] for line in prepared(lines, LIST)] for lines in chunks)
            return
        lines_supplied = rows_read = 0

        def counted() -> Iterator[list[str]]:
            nonlocal lines_supplied
            for lines in chain(chunks, [[_END]]):
                lines_supplied += len(lines)
                yield prepared(lines, delimiter)

        lines = chain.from_iterable(counted())
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        while True:
            block: list[list[str]] = []
            try:
                block.append(next(reader))  # This reads the next chunk of the file.
                block.extend(islice(reader, lines_supplied - reader.line_num))
            except csv.Error:
                raise InputError(
                    f"row {rows_read + len(block) + 1}: a cell has over "
                    f"{limits.MAX_CELL_CHARACTERS:,} characters, "
                    "or a quotation mark is never closed"
                ) from None
            rows_read += len(block)
            if block[-1] == [_END]:
                if len(block) > 1:
                    yield block[:-1]
                return
            if block[-1] and block[-1][-1].rstrip("\n").endswith(_END):
                message = f"row {rows_read}: a quotation mark opens a cell and is never closed"
                raise InputError(message)
            yield block


def prepared(lines: list[str], delimiter: str) -> list[str]:
    """Make lines ready for cutting. A list loses its comments, and R's phrases gain quotes."""
    if delimiter == LIST:
        return [re.sub(r"(?:^|\s)#.*", "", line).strip().strip('"') for line in lines]
    if delimiter != " ":
        return lines
    if any("Pr(>" in line and '"' not in line for line in lines[: limits.MAX_ROWS_ABOVE_HEADER]):
        lines = [_R_PHRASE.sub(r'"\g<0>"', _R_STARS.sub("", line)) for line in lines]
    return [line.replace("\t", " ").strip() + "\n" for line in lines]


def line_chunks(path: Path, encoding: str) -> Generator[list[str], None, None]:
    """Yield the file's lines with their line breaks, as many at a time as one read holds."""
    longest, count = limits.MAX_LINE_CHARACTERS, 0
    try:
        with path.open(encoding=encoding, newline="") as file:
            while chunk := file.read(_CHUNK_CHARACTERS):
                lines = io.StringIO(chunk + file.readline(longest + 1), newline="").readlines()
                count += len(lines)
                if len(lines[-1]) > longest:
                    raise InputError(f"line {count} has over {longest:,} characters")
                lines[-1] = lines[-1].removesuffix("\x1a")  # DOS marks a file's end with this.
                yield lines
    except UnicodeError:
        raise InputError(f"the file is not valid {encoding}: give {option('encoding')}") from None

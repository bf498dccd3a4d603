"""A path, a pipe or a gzip file, made into a plain file that can be read more than once.

A table takes several passes: to find its encoding, its delimiter and its header, and then to read
it. A pipe is therefore copied to a temporary folder, and a gzip file is unpacked there.
"""

import gzip
import stat
import sys
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from bffref.errors import InputError
from bffref.tables import limits

EXAMPLES = {"example:stroop": Path(__file__).parent.parent / "data" / "stroop.csv"}

# This much of a gzip file is enough to tell how far all of it will swell.
_SAMPLE_BYTES = 2**26
# A character has at most four bytes, so a block with no line's end holds too long a line.
_BLOCK_BYTES = 2**23


@contextmanager
def on_disk(source: str) -> Iterator[tuple[Path, Path]]:
    """Give the plain file, and a folder for scratch files. `source` is "-" for standard input.

    The folder is deleted at the end, so whoever opens a file there must close it before then.
    """
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        path, folder = EXAMPLES.get(source, Path(source)), Path(name)
        try:
            if source == "-":
                path = _copied(sys.stdin.buffer, folder / "input")
            else:
                with path.open("rb") as stream:
                    if not stat.S_ISREG(path.stat().st_mode):
                        path = _copied(stream, folder / "input")
        except OSError as error:
            raise InputError(f"cannot read {source!r}: {error.strerror}") from None
        _check_size(path.stat().st_size)
        if starts_with(path, b"\x1f\x8b"):
            path = _unzipped(path, folder / "unzipped")
        yield path, folder


def starts_with(path: Path, magic: bytes) -> bool:
    with path.open("rb") as file:
        return file.read(len(magic)) == magic


def _copied(stream: BinaryIO, path: Path) -> Path:
    with path.open("wb") as copy:
        while block := stream.read(2**20):
            copy.write(block)
            _check_size(copy.tell())
    return path


def _unzipped(packed: Path, path: Path) -> Path:
    """Unpack a gzip file. One that would swell past the limit is refused as soon as that shows."""
    size = packed.stat().st_size
    try:
        with packed.open("rb") as raw, gzip.open(raw) as stream, path.open("wb") as copy:
            while block := stream.read(_BLOCK_BYTES):
                if len(block) == _BLOCK_BYTES and b"\n" not in block and b"\r" not in block:
                    raise InputError(f"a line has over {limits.MAX_LINE_CHARACTERS:,} characters")
                copy.write(block)
                swollen = size / raw.tell() if copy.tell() >= _SAMPLE_BYTES else 1
                _check_size(copy.tell() * swollen, " once gzip is undone")
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"the gzip file is damaged or cut short: {error}") from None
    return path


def _check_size(size: float, state: str = "") -> None:
    if size > limits.MAX_TEXT_BYTES:
        raise InputError(f"the file is over {limits.MAX_TEXT_BYTES // 2**30} GiB{state}: split it")

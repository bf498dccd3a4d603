"""Which encoding a text file is in: by its byte-order mark, the user's word, or a guess."""

import codecs
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from bffref.errors import InputError
from bffref.support.loading import LOADING
from bffref.support.messages import option, warn
from bffref.support.rationals import quoted

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1259), 874, 932, 936, 949, 950)]


def find_encoding(path: Path, named: str | None) -> str:
    """Return the file's encoding. A code page is only a guess, so it comes with a warning."""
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
    # In UTF-16, each digit and Latin letter has a zero byte, and always on the same side.
    fewer, more = sorted([head[::2].count(0), head[1::2].count(0)])
    if more > len(head) // 8 and fewer <= len(head) // 50:
        return "utf-16-be" if head[::2].count(0) == more else "utf-16-le"
    if b"\0" in head:
        raise InputError("the file is neither text nor an xlsx workbook: it holds a NUL byte")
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
    with LOADING:
        from charset_normalizer import from_bytes

    lines = (line for block in _byte_blocks(path) for line in block.splitlines())
    sample = b"\n".join(islice((line for line in lines if not line.isascii()), 500))
    if b"\xf7\xb2" in sample:  # These bytes are χ² in the Greek code page.
        return "cp1253"
    # A few accented names are too little to tell Latin code pages apart, so the commonest is
    # taken. Other scripts show themselves by three letters in a row that are not ASCII.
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

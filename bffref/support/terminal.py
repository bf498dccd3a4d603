"""The streams that a command prints to: what is safe to show, and when their reader has gone."""

import errno
import sys
import unicodedata

# These characters change the direction of the text that follows them.
_REORDERING = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def printable(text: str, keep: str = "") -> str:
    """Spell out the characters of `text` that a terminal would obey, except those in `keep`."""
    if text.isprintable():
        return text
    return "".join(
        char.encode("unicode_escape").decode() if _is_unsafe(char) and char not in keep else char
        for char in text
    )


def _is_unsafe(char: str) -> bool:
    """Say whether this is a control character, a lone surrogate or a change of direction."""
    return unicodedata.category(char) in ("Cc", "Cs") or char in _REORDERING


def is_closed_pipe(error: OSError) -> bool:
    """Say whether a write failed because its reader has gone, as under `bffref ... | head`.

    Windows reports this as an invalid argument. It reports a bad file name in the same way, but
    that error carries the name.
    """
    if isinstance(error, BrokenPipeError):
        return True
    return sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None

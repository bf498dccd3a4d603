"""Warnings, notes, progress and the names of options, in the form that suits the caller.

The library says each thing once, through these functions. From Python, they give Python's warnings
and name keywords. Under `on_command_line`, they write to standard error and name flags.
"""

import json
import logging
import re
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import TypeVar

from bffref.support.loading import LOADING
from bffref.support.terminal import printable

Item = TypeVar("Item")

# The kinds of message that the command line shows, or None in a call from Python.
_shown: ContextVar[tuple[str, ...] | None] = ContextVar("shown", default=None)
_arguments: ContextVar[Sequence[str]] = ContextVar("arguments", default=())


@contextmanager
def on_command_line(arguments: Sequence[str] = ()) -> Iterator[None]:
    """`arguments` are the command's own, for advice that repeats them."""
    shown, typed = _shown.set(("warning", "note")), _arguments.set(arguments)
    try:
        yield
    finally:
        _shown.reset(shown)
        _arguments.reset(typed)


def hide_notes() -> None:
    """Until `on_command_line` ends."""
    _shown.set(("warning",))


def warn(message: str) -> None:
    """The result may not be what the user meant."""
    if not _printed("warning", message):
        warnings.warn(message, stacklevel=_depth_of_caller())


def assumed(message: str) -> None:
    """A usual assumption was made. It is a note, but Python has only warnings to show it by."""
    if not _printed("note", message):
        warn(message)


def note(message: str) -> None:
    """An account of what was done. Python logs it, at the level INFO."""
    if not _printed("note", message):
        logging.getLogger("bffref").info(message)


def shows_progress() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def progress(items: Iterable[Item], total: int | None, unit: str) -> Iterable[Item]:
    """With a bar on standard error, if that is a terminal and the work takes over a second."""
    if not shows_progress():
        return items
    with LOADING:
        from tqdm import tqdm

    return tqdm(items, total=total, unit=unit, delay=1, leave=False)


def option(*names: str, **values: object) -> str:
    """Options as this caller would type them, for advice in a message.

    >>> option("n"), option(test="z", column={"estimate": "log OR"}, skip_bad_rows=True)
    ('n=', 'test="z", column={"estimate": "log OR"}, skip_bad_rows=True')
    >>> with on_command_line():
    ...     option("n"), option(test="z", column={"estimate": "log OR"}, skip_bad_rows=True)
    ('--n', '--test z --column estimate="log OR" --skip-bad-rows')
    """
    if _shown.get() is None:
        given = (f"{name}={_literal(value)}" for name, value in values.items())
        return ", ".join([*(f"{name}=" for name in names), *given])
    options = dict.fromkeys(names, True) | values
    return " ".join(flag for name, value in options.items() for flag in _flags(name, value))


def call_with(**values: object) -> str:
    """The user's whole command with these options added, or in Python the keywords to add."""
    if _shown.get() is None:
        return f"add {option(**values)}"
    return " ".join(["bffref", *map(_argument, _arguments.get()), option(**values)]).strip()


def _argument(text: str) -> str:
    """An argument as it could be typed again. A path or NAME=HEADING needs no quotes of itself."""
    return text if re.fullmatch(r"[\w.:/=,+-]+", text) else f'"{text}"'


def _literal(value: object) -> str:
    return str(value) if isinstance(value, bool) else json.dumps(value, ensure_ascii=False)


def _flags(name: str, value: object) -> list[str]:
    flag = f"--{name.replace('_', '-')}"
    if value is False:
        return [f"--no-{flag[2:]}"]
    if isinstance(value, Mapping):
        return [f"{flag} {key}={_shell_word(item)}" for key, item in value.items()]
    if isinstance(value, list):
        return [f"{flag} {_shell_word(item)}" for item in value]
    return [flag if value is True else f"{flag} {_shell_word(value)}"]


def _shell_word(value: object) -> str:
    """Double quotes work in every shell."""
    text = str(value)
    return text if text and all(char.isalnum() or char in "_.-" for char in text) else f'"{text}"'


def _printed(kind: str, message: str) -> bool:
    """Print the message if this is the command line, and say whether it is."""
    if (shown := _shown.get()) and kind in shown:
        text = printable(message, keep="\n" if kind == "warning" else "")
        print(f"bffref: {kind}: {text}", file=sys.stderr)
    return shown is not None


def _depth_of_caller() -> int:
    """How far up the stack the user's own line is, so that a warning points to it."""
    frame: FrameType | None = sys._getframe(1)
    depth = 1
    ours = ("bffref", "contextlib", "functools")
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in ours:
        frame, depth = frame.f_back, depth + 1
    return depth

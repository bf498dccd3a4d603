"""Files that are written whole or not at all.

The output goes first to a draft in a hidden folder beside its destination, and is renamed when it
is complete. So a run that fails or is stopped leaves an earlier file as it was.
"""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from bffref.errors import InputError


def check_writable(destination: str) -> None:
    """Refuse a destination that cannot be written, so that no long work is done in vain."""
    with _draft_of(destination):
        pass


@contextmanager
def replacing(destination: str) -> Iterator[Path]:
    """Yield a temporary file, which takes the destination's place only if all goes well."""
    with _draft_of(destination) as draft:
        yield draft
        if _is_device(destination):
            with draft.open("rb") as source, Path(destination).open("wb") as device:
                shutil.copyfileobj(source, device)
        else:
            draft.replace(Path(destination).resolve())


def _is_device(destination: str) -> bool:
    """Say whether this is such as a pipe, /dev/null or NUL, which must not be replaced."""
    # Windows gives a device such as NUL, CON or a named pipe a path that starts with \\.\ and a
    # name. The same start with a drive, as in \\.\C:\, is that of an ordinary file.
    whole = os.path.abspath(destination)  # noqa: PTH100
    if whole.startswith("\\\\.\\") and ":" not in whole:
        return True
    path = Path(destination)
    return path.exists() and not path.is_file() and not path.is_dir()


@contextmanager
def _draft_of(destination: str) -> Iterator[Path]:
    with ExitStack() as cleanup:
        try:
            if _is_device(destination):
                folder = tempfile.TemporaryDirectory(prefix="bffref-", ignore_cleanup_errors=True)
                # The device's own name will not do, since NUL is a device in every folder.
                draft = Path(cleanup.enter_context(folder), "draft")
                draft.touch()
            else:
                draft = _draft_beside(Path(destination).resolve(), cleanup)
        except OSError as error:
            raise InputError(f"cannot write {destination!r}: {error.strerror}") from None
        yield draft


def _draft_beside(target: Path, cleanup: ExitStack) -> Path:
    """Make an empty draft on the target's own disk, where a rename takes a single step."""
    if target.is_dir():
        raise IsADirectoryError(0, "it is a folder")
    # mkdtemp will not do here: on Windows its owner-only permissions would pass to the output.
    folder = target.parent / f".bffref-{os.urandom(8).hex()}"
    cleanup.callback(shutil.rmtree, folder, ignore_errors=True)
    folder.mkdir()
    draft = folder / target.name  # gzip records this name inside the file.
    draft.touch()
    if target.is_file():
        target.open("ab").close()  # This fails if it is read-only, or on Windows open in Excel.
        shutil.copymode(target, draft)
    return draft

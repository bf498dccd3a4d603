"""Imports that wait until they are needed, made one thread at a time.

A command loads only what it uses, so a first call imports modules. Python locks each module while
it runs, but not always in one order: `import a.b` locks `a.b` and then `a`, while `import a` locks
`a` and then the `a.b` that it imports. When two threads meet in that way, Python breaks the
deadlock by failing one of them, or by handing it a module that has only half run. So every import
inside a function goes under `with LOADING:`, or through `load`.

The extra lock must not make a deadlock of its own, which takes two rules:

- A thread that is in the middle of an import does not wait for it. That thread holds a module's
  lock, for which the holder of `LOADING` may be waiting.
- No module takes another of our locks, such as that of `working_bits`, while it is being imported.
"""

import importlib
import os
import sys
import threading
import traceback
from types import ModuleType


class _Releases(threading.local):
    """For one thread, the lock that each of its open `with` blocks took, or None."""

    def __init__(self) -> None:
        self.locks: list[threading.RLock | None] = []


class _Loading:
    def __init__(self) -> None:
        self._releases = _Releases()
        self.renew()

    def renew(self) -> None:
        self._lock = threading.RLock()

    def __enter__(self) -> None:
        lock = self._lock
        is_taken = lock.acquire(blocking=False) or (not _is_importing() and lock.acquire())
        self._releases.locks.append(lock if is_taken else None)

    def __exit__(self, *_: object) -> None:
        if lock := self._releases.locks.pop():
            lock.release()


LOADING = _Loading()
if sys.platform != "win32":
    # A forked child has none of its parent's other threads, so none would release the lock there.
    os.register_at_fork(after_in_child=LOADING.renew)


def load(name: str) -> ModuleType:
    with LOADING:
        return importlib.import_module(name)


def _is_importing() -> bool:
    """Whether this thread was led here by an import that has not ended."""
    frames = traceback.walk_stack(sys._getframe())
    return any("importlib._bootstrap" in frame.f_code.co_filename for frame, _ in frames)

"""Maps a function over a long stream on all cores, in order and in bounded memory.

The work starts in this process, and moves to workers only if it lasts. It goes in chunks, which
start at one item and double while they are quick, since an item may take microseconds or minutes.
"""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from itertools import islice
from typing import TypeVar

from bffref.support.messages import option

Item = TypeVar("Item")
Result = TypeVar("Result")

# Starting workers takes about this long, so a shorter job does without them.
_SECONDS_ALONE = 0.3
# Chunks grow until they take this long, which hides the cost of sending them.
_SECONDS_PER_CHUNK = 0.05
_MAX_WINDOWS_WORKERS = 61  # ProcessPoolExecutor refuses more.


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def map_chunks(
    function: Callable[[list[Item]], list[Result]],
    items: Iterable[Item],
    jobs: int,
    max_chunk: int = 200,
) -> Iterator[Result]:
    """Yield a result for each item, with at most `jobs` processes at work.

    `function` takes a list of items to a list of results, and must be importable.
    """
    remaining = iter(items)
    size = 1
    start = time.monotonic()
    while jobs == 1 or time.monotonic() - start < _SECONDS_ALONE:
        if not (chunk := list(islice(remaining, size))):
            return
        before = time.monotonic()
        yield from function(chunk)
        if time.monotonic() - before < _SECONDS_PER_CHUNK:
            size = min(2 * size, max_chunk)
    if not (chunk := list(islice(remaining, size))):
        return

    # The caller may have child processes of its own, which an interruption must leave alone.
    bystanders = set(multiprocessing.active_children())
    if sys.platform == "win32":
        jobs = min(jobs, _MAX_WINDOWS_WORKERS)
    with _interrupts_held():
        pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _follow_parent)
    pending: deque[Future[list[Result]]] = deque()
    try:
        while chunk or pending:
            while chunk and len(pending) < 4 * jobs:
                with _interrupts_held():
                    pending.append(pool.submit(function, chunk))
                chunk = list(islice(remaining, size))
            before = time.monotonic()
            results = pending.popleft().result()
            if len(results) == size and time.monotonic() - before < _SECONDS_PER_CHUNK / jobs:
                size = min(2 * size, max_chunk)
            yield from results
    except BrokenProcessPool:
        message = f"a worker process was killed: try again with {option(jobs=1)}"
        raise ChildProcessError(message) from None
    except BaseException:
        for worker in set(multiprocessing.active_children()) - bystanders:
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Hold back signals to stop, since a worker left half started dies with a traceback."""
    if os.name != "posix" or threading.current_thread() is not threading.main_thread():
        yield
        return
    arrived: list[int] = []
    handlers = {
        stop: signal.signal(stop, lambda number, _: arrived.append(number))
        for stop in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
        if callable(signal.getsignal(stop))
    }
    # Workers and multiprocessing's resource tracker inherit the mask. It shields them from a Ctrl-C
    # or hangup that is sent to the whole process group, which the parent handles for them.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGHUP})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        for stop, handler in handlers.items():
            signal.signal(stop, handler)
        for number in arrived:
            signal.raise_signal(number)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()

    def exit_after_parent() -> None:
        if parent is not None:
            parent.join()
            os._exit(1)

    threading.Thread(target=exit_after_parent, daemon=True).start()

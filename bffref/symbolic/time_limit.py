"""A time limit on a function call, which works from any thread and on any platform.

SymPy can work on an integral for hours, and Python cannot stop a thread. So the call is made in a
new interpreter, which can be killed. `multiprocessing` would run the caller's script again there.
"""

import faulthandler
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from typing import Any, TypeVar

Result = TypeVar("Result")

_CHILD = f"from {__name__} import _serve; _serve()"


def call_within(seconds: float, function: Callable[..., Result], *arguments: Any) -> Result:
    """What the function returns or raises, or else `TimeoutError`. It must be importable."""
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-c", _CHILD],
            input=pickle.dumps((seconds, function, arguments)),
            capture_output=True,
            timeout=seconds,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        )
    except subprocess.TimeoutExpired:
        raise TimeoutError from None
    if child.returncode:
        last_line = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise ChildProcessError(last_line or f"it ended with status {child.returncode}")
    result: Result
    result, error = pickle.loads(child.stdout)
    if error is not None:
        raise error
    return result


def _serve() -> None:
    seconds, function, arguments = pickle.load(sys.stdin.buffer)
    # If the parent is killed meanwhile, nothing else would stop this process.
    faulthandler.dump_traceback_later(seconds + 1, exit=True)
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    outcome: tuple[Any, Exception | None]
    try:
        outcome = function(*arguments), None
    except Exception as error:
        outcome = None, error
    pickle.dump(outcome, answers)
    answers.flush()

"""Asking a Python function for its answers."""

import inspect
import math
import multiprocessing
import numbers
import sys
import traceback
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from multiprocessing.connection import Connection
from typing import Any

import mpmath
from mpmath import libmp

from bffref.cases.designs import SIZE_NAMES
from bffref.conformance.asking import own_density
from bffref.conformance.asking.answers import Answer, answer_of
from bffref.conformance.asking.problems import Problem
from bffref.conformance.asking.retries import Found
from bffref.support.rationals import quoted, to_decimal

_DEFAULTS = {"df": None, "df2": None, "alternative": "two-sided"}
_DESIGN_DEFAULTS = dict.fromkeys(("design", *SIZE_NAMES))
_PER_STUDY = ("stat", "df", "df2", *SIZE_NAMES)
_WORDS = ("test", "alternative", "design", "prior")
# The caller chose these for the whole check, so the function is not told them.
_NOT_PASSED = ("convention", "density")


def can_fork() -> bool:
    """Whether a function can safely be run in a copy of this process.

    Without `fork`, a function that is not importable cannot be put in a new process. macOS has it,
    but its system libraries may crash in the copy, and that would look like the function's fault.
    """
    return sys.platform != "darwin" and "fork" in multiprocessing.get_all_start_methods()


class Function:
    """The user's function, and the column that names the scale of what it returns."""

    def __init__(self, function: Callable[..., Any], column: str) -> None:
        self._function, self._column = function, column
        self._named, self._takes_any = _keywords_of(function)
        self._tracebacks: dict[bool, str] = {}  # by whether the case was declined

    @property
    def error_output(self) -> str:
        """The first traceback. One that only declines a case is shown if there is no other."""
        return self._tracebacks.get(False) or self._tracebacks.get(True, "")

    def answers(self, problems: list[Problem], apart: bool, timeout: float | None = None) -> Found:
        """If `apart`, the function runs in a copy of this process, so it remembers nothing."""
        calls = self._calls_apart(problems, timeout) if apart else map(self._call, problems)
        for at, (answer, raised) in enumerate(calls):
            if raised:
                self._tracebacks.setdefault(answer.is_declined, raised)
            yield at, answer

    def _calls_apart(
        self, problems: list[Problem], timeout: float | None
    ) -> Iterator[tuple[Answer, str]]:
        context, left = multiprocessing.get_context("fork"), deque(problems)
        while left:
            receiver, sender = context.Pipe(duplex=False)
            child = context.Process(target=self._send_calls, args=(left, sender))
            # Python warns of any fork beside threads, and NumPy always has some.
            with sender, warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                child.start()
            try:
                while left:
                    left.popleft()  # first, so that a new child starts after a crash or a hang
                    if not receiver.poll(timeout):
                        yield Answer(note=f"timed out after {timeout:g} s"), ""
                        break
                    yield receiver.recv()
            except EOFError:
                yield Answer(note="crashed, and ended its process"), ""
            finally:
                child.kill()
                child.join()
                receiver.close()

    def _send_calls(self, problems: Iterable[Problem], sender: Connection) -> None:
        for problem in problems:
            sender.send(self._call(problem))

    def _call(self, problem: Problem) -> tuple[Answer, str]:
        """The answer, and a traceback if there is one."""
        given = _arguments(problem)
        test, stat = given.pop("test"), given.pop("stat")
        keywords = self._keywords(problem, given)
        try:
            value = self._function(test, stat, **keywords)
        except Exception as error:
            own_frames = error.__traceback__ and error.__traceback__.tb_next
            raised = "".join(traceback.format_exception(None, error, own_frames)).strip()
            return Answer(column=self._column, note=f"{type(error).__name__}: {error}"), raised
        return _as_answer(value, self._column), ""

    def _keywords(self, problem: Problem, given: dict[str, Any]) -> dict[str, Any]:
        """The function gets what it names, and need not name what says nothing of this case."""
        defaults = _DEFAULTS | (_DESIGN_DEFAULTS if problem.level == "omega" else {})
        unused = own_density.unused(problem.density) if problem.density else frozenset()

        def is_passed(name: str, value: Any) -> bool:
            if name in self._named:
                return True
            if name in unused:
                return False
            is_at_default = name in defaults and value == defaults[name]
            return self._takes_any or not is_at_default

        return {name: value for name, value in (defaults | given).items() if is_passed(name, value)}


def _keywords_of(function: Callable[..., Any]) -> tuple[set[str], bool]:
    """The names of its parameters, and whether it takes any other keyword too."""
    try:
        parameters = inspect.signature(function).parameters
    except ValueError:  # A compiled function may not say.
        return set(), True
    return set(parameters), any(each.kind is each.VAR_KEYWORD for each in parameters.values())


def _arguments(problem: Problem) -> dict[str, Any]:
    """The inputs as Python's values. For a group, those that may differ by study are lists."""

    def value(name: str, text: str) -> Any:
        if name in _WORDS:
            return text
        return int(text) if name in SIZE_NAMES else float(text)

    arguments = {}
    for name, text in problem.rows[0].items():
        if problem.is_group and name in _PER_STUDY:
            arguments[name] = [value(name, fields[name]) for fields in problem.rows]
        elif name not in _NOT_PASSED:
            arguments[name] = value(name, text)
    return arguments


def _binary_text(value: Any) -> str:
    """An mpf's or an mpfr's digits. The two spell 0, NaN and infinity differently in `_mpf_`."""
    if value != value or not value or abs(value) == math.inf:
        return str(float(value))
    sign, mantissa, exponent, *_ = map(int, value._mpf_)
    exact = mpmath.mp.make_mpf(libmp.from_man_exp(-mantissa if sign else mantissa, exponent))
    return str(mpmath.nstr(exact, max(17, mantissa.bit_length() // 3), strip_zeros=False))


def _as_answer(value: Any, column: str) -> Answer:
    """Whatever the function returned, with all the digits that it has."""
    if getattr(value, "size", None) == 1 and hasattr(value, "item"):
        value = value.item()
    if value is None:
        return Answer(column=column)
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        value = float("nan") if value.imag else value.real
    if hasattr(value, "_mpf_"):
        return answer_of(_binary_text(value), column)
    if isinstance(value, Fraction):
        value = to_decimal(value, 1010)
    if isinstance(value, str | Decimal | numbers.Real) and not isinstance(value, bool):
        return answer_of(str(value), column)
    return Answer(column=column, note=f"garbled: {quoted(value)} is not a number")

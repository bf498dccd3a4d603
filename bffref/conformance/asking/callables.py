"""Asking a Python function for its answers."""

import inspect
import math
import multiprocessing
import numbers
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
from bffref.conformance.asking.answers import Answer, answer_of
from bffref.conformance.asking.problems import Problem
from bffref.conformance.asking.retries import Found
from bffref.support.rationals import quoted, to_decimal

_DEFAULTS = {"df": None, "df2": None, "alternative": "two-sided"}
_DESIGN_DEFAULTS = dict.fromkeys(("design", *SIZE_NAMES))
_PER_STUDY = ("stat", "df", "df2", *SIZE_NAMES)
# Without `fork`, a function that is not importable cannot be put in a new process.
CAN_FORK = "fork" in multiprocessing.get_all_start_methods()


class Function:
    def __init__(self, function: Callable[..., Any], column: str) -> None:
        self._function, self._column, self._takes = function, column, _keywords_of(function)
        self._tracebacks: dict[bool, str] = {}  # by whether the case was declined

    @property
    def error_output(self) -> str:
        """The first traceback, but one that only declines a case if there is no other."""
        return self._tracebacks.get(False) or self._tracebacks.get(True, "")

    def answers(self, problems: list[Problem], apart: bool, timeout: float | None = None) -> Found:
        """`apart`, it runs in a copy of this process, so that what it remembers is then lost."""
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
        defaults = _DEFAULTS | (_DESIGN_DEFAULTS if problem.level == "omega" else {})
        # A function for some of the tests need not name what only the others use.
        keywords = {
            name: value
            for name, value in (defaults | given).items()
            if self._takes(name) or name not in defaults or value != defaults[name]
        }
        try:
            value = self._function(test, stat, **keywords)
        except Exception as error:
            own_frames = error.__traceback__ and error.__traceback__.tb_next
            raised = "".join(traceback.format_exception(None, error, own_frames)).strip()
            return Answer(column=self._column, note=f"{type(error).__name__}: {error}"), raised
        return _as_answer(value, self._column), ""


def _keywords_of(function: Callable[..., Any]) -> Callable[[str], bool]:
    try:
        parameters = inspect.signature(function).parameters
    except ValueError:  # a compiled function may not say
        return lambda _: True
    takes_any = any(each.kind is each.VAR_KEYWORD for each in parameters.values())
    return lambda name: takes_any or name in parameters


def _arguments(problem: Problem) -> dict[str, Any]:
    def value(name: str, text: str) -> Any:
        if name in ("test", "alternative", "design", "prior"):
            return text
        return int(text) if name in SIZE_NAMES else float(text)

    return {
        name: [value(name, fields[name]) for fields in problem.rows]
        if problem.is_group and name in _PER_STUDY
        else value(name, text)
        for name, text in problem.rows[0].items()
        if name != "convention"  # the caller chose it
    }


def _binary_text(value: Any) -> str:
    """An mpf's or an mpfr's digits. The two spell 0, NaN and infinity differently in `_mpf_`."""
    if value != value or not value or abs(value) == math.inf:
        return str(float(value))
    sign, mantissa, exponent, *_ = map(int, value._mpf_)
    exact = mpmath.mp.make_mpf(libmp.from_man_exp(-mantissa if sign else mantissa, exponent))
    return str(mpmath.nstr(exact, max(17, mantissa.bit_length() // 3), strip_zeros=False))


def _as_answer(value: Any, column: str) -> Answer:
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

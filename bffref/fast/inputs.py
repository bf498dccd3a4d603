"""Arguments as float arrays, checked against the domain in which accuracy is promised."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from bffref.cases.rules import Enforcer
from bffref.cases.values import number
from bffref.errors import InputError, Kind
from bffref.fast.arrays import Values, is_array
from bffref.support.rationals import quoted, to_float

Range = tuple[float, float]


class Arguments(NamedTuple):
    """These are in the order of a test's domain. `shape` is r for the moment prior."""

    stat: Values
    tau2: Values
    shape: Values
    df: Values | None = None
    df2: Values | None = None


def as_numbers(value: Any, name: str) -> Values:
    """The result is a float64 scalar or a numeric array. An array is never copied or converted."""
    if isinstance(value, float):
        return np.float64(value)
    try:
        if isinstance(value, np.ma.MaskedArray):
            value = np.ma.filled(value.astype(float), np.nan)
        array = np.asarray(value)
        if array.dtype.kind == "O" and hasattr(value, "to_numpy"):
            array = value.to_numpy(dtype=float, na_value=np.nan)
        elif array.dtype.kind in "OU" and value is not None:
            array = np.reshape([_as_float(item, name) for item in array.flat], array.shape)
    except (TypeError, ValueError, OverflowError):
        raise _not_numbers(value, name) from None
    if array.dtype.kind not in "fiu":
        raise _not_numbers(value, name)
    return array if array.ndim else np.float64(array)


def _as_float(item: Any, name: str) -> float:
    """Text is read as it is everywhere else, but may also be NaN."""
    if isinstance(item, str) and item.strip().lower() != "nan":
        return to_float(number(str(item), name))
    return np.nan if item is None else float(item)


def _not_numbers(value: Any, name: str) -> InputError:
    items = np.asarray(value, dtype=object)
    for index, item in np.ndenumerate(items):
        try:
            if isinstance(item, bool | complex):
                raise TypeError
            _as_float(item, name)
        except (TypeError, ValueError, OverflowError):
            message = f"{name}{_subscript(index)} must be a real number, not {quoted(item)}"
            return InputError(message, name)
    return InputError(f"{name} must be a real number or an array of them", name)


def within(values: Values, allowed: Range) -> bool:
    """Say whether all of some float64 values are in range, and so none is NaN."""
    low, high = allowed
    if is_array(values):
        return bool(low <= values.min() and values.max() <= high)
    return bool(low <= values <= high)


def check_range(values: Values, name: str, allowed: Range, note: str = "") -> None:
    """Refuse a value outside `allowed`. NaN passes."""
    low, high = allowed
    rule = f"from {low:g} to {high:g}" if high < 1e300 else f"finite and {low:g} or more"
    refuse_where(
        (values < np.float64(low)) | (values > np.float64(high)), values, name, rule + note
    )


class ForArrays(Enforcer):
    """This enforcer names the first element to break a rule. NaN breaks none."""

    def refuse(
        self, bad: Values, name: str, message: str, kind: Kind = "invalid", **shown: Values
    ) -> None:
        if np.any(bad):
            index = np.unravel_index(np.argmax(bad), np.shape(bad))
            there = {k: float(np.broadcast_to(v, np.shape(bad))[index]) for k, v in shown.items()}
            raise InputError(message.format(name=name + _subscript(index), **there), name, kind)


IN_FLOATS = ForArrays()


def refuse_where(bad: Values, values: Values, name: str, rule: str) -> None:
    IN_FLOATS.refuse(bad, name, f"{{name}} must be {rule}, not {{value!r}}", value=values)


def broadcast_shape(arguments: Mapping[str, Values]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(np.shape(values) for values in arguments.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {v.shape}" for name, v in arguments.items() if is_array(v))
        raise InputError(f"these shapes do not broadcast together: {shapes}") from None


def _subscript(index: tuple[Any, ...]) -> str:
    return f"[{', '.join(str(i) for i in index)}]" if index else ""

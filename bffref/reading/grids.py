"""Several numbers in one argument: a sequence, or the text A,B,... or START:STOP:STEP."""

from collections.abc import Mapping, Set
from fractions import Fraction
from typing import Any

from bffref.cases.values import number, positive
from bffref.errors import InputError
from bffref.support.rationals import quoted


def numbers_in(value: Any, name: str, most: int) -> list[Fraction]:
    """
    >>> [[float(x) for x in numbers_in(text, "omega", 9)] for text in ("1/4,0.5", "20:60:20")]
    [[0.25, 0.5], [20.0, 40.0, 60.0]]
    """
    if not isinstance(value, str) or ":" not in value:
        parts = value.split(",") if isinstance(value, str) else one_or_more(value, name)
        _check_count(len(parts), name, most)
        return [number(part, name) for part in parts]
    if len(parts := value.split(":")) != 3:
        raise InputError(f"{name} must be A,B,... or START:STOP:STEP, not {quoted(value)}", name)
    start, stop, step = number(parts[0], name), number(parts[1], name), positive(parts[2], "step")
    if stop < start:
        raise InputError(f"{name} must increase from START to STOP, not {quoted(value)}", name)
    _check_count(count := (stop - start) // step + 1, name, most)
    return [start + i * step for i in range(count)]


def one_or_more(value: Any, name: str) -> list[Any]:
    return list(value) if is_sequence(value, name) else [value]


def is_sequence(value: Any, name: str) -> bool:
    if isinstance(value, str) or not hasattr(value, "__len__"):
        return False
    dimensions: int = getattr(value, "ndim", 1)
    # Iterating over a dict or a DataFrame gives its keys, which could pass for numbers.
    if dimensions > 1 or isinstance(value, Mapping | Set | bytes):
        raise InputError(
            f"{name} must be one value or a flat sequence, not a {type(value).__name__}"
            + (f" of {dimensions} dimensions" if dimensions > 1 else ""),
            name,
        )
    return dimensions == 1


def _check_count(count: int, name: str, most: int) -> None:
    if not 0 < count <= most:
        raise InputError(f"{name} must hold from 1 to {most:,} values", name)

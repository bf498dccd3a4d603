"""Plumbing that lets one formula serve a NumPy scalar or a one-dimensional array.

A parameter that is the same for all elements stays a scalar, which saves a pass over memory
in each operation on it.
"""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, TypeAlias, TypeVar

import numpy as np
from scipy import special

Values: TypeAlias = Any  # a float64 scalar, or a one-dimensional array of them
Bundle = TypeVar("Bundle", bound=tuple[Any, ...])  # a NamedTuple of Values and Nones
Route: TypeAlias = tuple[Callable[[Bundle], Values] | None, Callable[[Bundle], Values]]


def is_array(values: Values) -> bool:
    return isinstance(values, np.ndarray)


def every(mask: Values) -> bool:
    return bool(mask.all() if is_array(mask) else mask)


def some(mask: Values) -> bool:
    return bool(mask.any() if is_array(mask) else mask)


def largest(values: Values) -> float:
    return float(values.max() if is_array(values) else values)


def where(mask: Values, if_true: Values, if_false: Values) -> Values:
    if is_array(mask):
        return np.where(mask, if_true, if_false)
    return if_true if mask else if_false


def length(bundle: tuple[Any, ...]) -> int | None:
    """The result is the number of elements, or None if every member is a scalar."""
    return next((len(member) for member in bundle if is_array(member)), None)


def take(bundle: Bundle, index: Any) -> Bundle:
    return type(bundle)(*(member[index] if is_array(member) else member for member in bundle))


def first_that_applies(bundle: Bundle, *routes: Route[Bundle]) -> Values:
    """Evaluate each element by the first (region, method) pair whose region holds it.

    A region of None holds everything. A method may decline an element by returning NaN.
    """
    size = length(bundle)
    if size is None:
        for region, method in routes:
            if region is None or region(bundle):
                value = method(bundle)
                if value == value:
                    return value
        return np.float64(np.nan)

    result, left = None, None
    for region, method in routes:
        inside: Values = True if region is None else region(bundle)
        if not some(inside):
            continue
        if every(inside):
            values = method(bundle)
            if not is_array(values):
                values = np.full(length(bundle) or 0, values)
        else:
            index = np.flatnonzero(inside)
            values = np.full(len(inside), np.nan)
            values[index] = method(take(bundle, index))
        if result is None:
            result = values
        else:
            result[left] = values
        if not np.isnan(values.min()):
            break
        index = np.flatnonzero(np.isnan(values))
        result = result.copy()  # a method may have returned one of its inputs
        bundle, left = take(bundle, index), index if left is None else left[index]
    return np.full(size, np.nan) if result is None else result


def over_nodes(bundle: Bundle, nodes: int, rule: Callable[[Bundle], Values]) -> Values:
    """Apply a quadrature rule, giving it array members as columns to broadcast against nodes."""
    size = length(bundle)
    if size is None:
        return rule(bundle)
    rows = max(1, 8192 // nodes)  # keeps each temporary within the processor's cache
    parts = [rule(take(bundle, (slice(i, i + rows), None))) for i in range(0, size, rows)]
    return np.concatenate(parts).ravel()


def node_sum(values: Values, weights: Values) -> Values:
    """Sum over the nodes with their weights. One row gives a scalar, and several give a column."""
    total = values @ weights
    return total[:, None] if is_array(total) else total


# For the formulas shared with the exact evaluator.
FUNCTIONS = SimpleNamespace(
    asinh=np.arcsinh,
    exp=np.exp,
    log=np.log,
    log1p=np.log1p,
    loggamma=special.gammaln,
    sqrt=np.sqrt,
    where=where,
)

"""The chain's operations on arrays, at whatever arguments an edit may give them.

Γ, the series and powers outgrow a double, so they give *wide* numbers: complex arrays whose real
part is the log of the magnitude, and whose imaginary part is the sign. NaN is no value, or none
that can be computed here.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from bffref.fast import selector
from bffref.fast.arrays import Values
from bffref.fast.forms import Even

# SciPy's series are quick and accurate up to about here. Beyond, `fast` has those of our shape.
_MODERATE = 400
# Most of the candidates in a long array leave a series' arguments alone.
_WORTH_SORTING = 500
# A sum that is this small beside its terms has too few digits left to compare.
_LOST = 1e-11


def from_log(log: Values, sign: Values = 1.0) -> Values:
    number = np.empty(np.broadcast(log, sign).shape, complex)
    number.real, number.imag = log, sign
    return number


def is_wide(x: Values) -> bool:
    return bool(x.dtype.kind == "c")


def wide(x: Values) -> Values:
    return x if is_wide(x) else from_log(np.log(abs(x)), np.sign(x))


def plain(x: Values) -> Values:
    return x.imag * np.exp(x.real) if is_wide(x) else x


def _add(x: Values, y: Values) -> Values:
    if not (is_wide(x) or is_wide(y)):
        return x + y
    x, y = wide(x), wide(y)
    top = np.maximum(x.real, y.real)
    total = x.imag * np.exp(x.real - top) + y.imag * np.exp(y.real - top)
    total = np.where(abs(total) < _LOST, np.nan, total)
    return from_log(top + np.log(abs(total)), np.sign(total))


def _negate(x: Values) -> Values:
    return x.conjugate() if is_wide(x) else -x


def _multiply(x: Values, y: Values) -> Values:
    """A first factor of 0 wins even over NaN: a two-sided test never computes the odd term."""
    if not (is_wide(x) or is_wide(y)):
        return x * y
    x, y = wide(x), wide(y)
    return np.where(x.imag == 0, x, from_log(x.real + y.real, x.imag * y.imag))


def _divide(x: Values, y: Values) -> Values:
    if not (is_wide(x) or is_wide(y)):
        return x / y
    x, y = wide(x), wide(y)
    return from_log(x.real - y.real, x.imag * y.imag)


def _power(x: Values, y: Values) -> Values:
    if not is_wide(x) and y.ndim == 0:
        return x ** plain(y)
    x, y = wide(x), plain(y)
    sign = x.imag**y if (x.imag < 0).any() else x.imag
    return from_log(np.where(np.isnan(sign), np.nan, x.real * y), sign)


def _log(x: Values) -> Values:
    return np.where(x.imag >= 0, x.real, np.nan) if is_wide(x) else np.log(x)


def _series(*arguments: Values) -> Values:
    """₁F₁(a; c; x) or ₂F₁(a, b; c; x), and then the number of terms to sum."""
    spread = np.broadcast_arrays(*map(plain, arguments))
    flat = [np.ravel(values) for values in spread]
    if flat[0].size < _WORTH_SORTING:
        return _each_series(*flat).reshape(spread[0].shape)
    # Equal arguments are found by a hash of their bits, which is quicker than sorting their rows.
    digest = np.zeros(flat[0].size, np.uint64)
    for values in flat:
        digest = (digest ^ (digest >> 29)) * np.uint64(0x9E3779B97F4A7C15) + values.view(np.uint64)
    _, first, back = np.unique(digest, return_index=True, return_inverse=True)
    return _each_series(*(values[first] for values in flat))[back].reshape(spread[0].shape)


def _each_series(*arguments: Values) -> Values:
    """Sum each series by SciPy, by `fast` where SciPy fails, or term by term if it is cut short."""
    *upper, c, x, terms = arguments
    a, b, is_gauss = upper[0], upper[-1], len(upper) == 2
    result = from_log(np.full(x.shape, np.nan))

    def fill(where: Values, method: Callable[..., Values]) -> None:
        if where.any():
            result[where] = method(*(values[where] for values in (*upper, c, x)))

    is_whole = np.isinf(terms)
    fast_takes = (c >= 0.5) & (c <= 1e4) & (a >= c) & (a <= 3e4) & (x >= 0) & (x < 1e13)
    if is_gauss:
        is_whole &= x < 1  # Beyond that, ₂F₁'s series diverges.
        fast_takes &= (b > c) & (b < 1e10)
    is_moderate = np.max(np.abs([*upper, c, x]), axis=0) < _MODERATE
    by_scipy = special.hyp2f1 if is_gauss else special.hyp1f1
    fill(is_whole & is_moderate, lambda *at: wide(by_scipy(*at)))
    fill(is_whole & fast_takes & ~np.isfinite(result.real), _by_fast)
    for count in np.unique(terms[np.isfinite(terms)]):
        fill(terms == count, lambda *at, count=int(count): _first_terms(count, *at))
    return result


def _by_fast(*arguments: Values) -> Values:
    if len(arguments) == 3:
        a, c, x = arguments
        return from_log(selector.log_even(Even(a - c, c, x)))
    a, b, c, x = arguments
    odds = x / (1 - x)
    return from_log(selector.log_even(Even(a - c, c, b * odds, b, odds)))


def _first_terms(count: int, *arguments: Values) -> Values:
    *upper, c, x = (values[:, None] for values in arguments)
    j = np.arange(count - 1)
    ratios = np.prod([a + j for a in upper], axis=0) * x / ((c + j) * (j + 1))
    logs = np.log(ratios).cumsum(axis=1)
    top = logs.max(axis=1, initial=0)
    return from_log(top + np.log(np.exp(-top) + np.exp(logs - top[:, None]).sum(axis=1)))


def _of_plain(function: Callable[[Any], Any]) -> Callable[[Values], Values]:
    return lambda x: function(plain(x))


OPERATIONS: dict[str, Callable[..., Values]] = {
    "+": _add,
    "-": lambda x, y: _add(x, _negate(y)),
    "*": _multiply,
    "/": _divide,
    "**": _power,
    "neg": _negate,
    "sqrt": lambda x: _power(x, np.float64(0.5)),
    "abs": lambda x: from_log(x.real, abs(x.imag)) if is_wide(x) else abs(x),
    "exp": _of_plain(from_log),
    "log": _log,
    "log10": lambda x: _log(x) / np.log(10),
    "gamma": _of_plain(lambda x: from_log(special.gammaln(x), special.gammasgn(x))),
    "normal_cdf": _of_plain(special.ndtr),
    **{name: _of_plain(getattr(np, name)) for name in ("sign", "floor", "ceil", "round")},
    "toward": lambda side, x: np.where(side < 0, -x, x),  # "less" is "greater" at −x
    "min": lambda x, y: np.minimum(plain(x), plain(y)),
    "max": lambda x, y: np.maximum(plain(x), plain(y)),
    "hyp1f1": _series,
    "hyp2f1": _series,
}

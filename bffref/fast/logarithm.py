"""Logarithms from a table, for processors on which NumPy has no vector code for them.

There, they would be most of the time at whole r. With A the first nine bits of x,

    log x = log A + 2·artanh s,    s = (x − A)/(x + A),    0 ≤ s < 2⁻⁹,

which takes only arithmetic that every processor does on several numbers at once.
"""

from functools import cache

import numpy as np
from numpy.lib.introspect import opt_func_info

from bffref.fast.arrays import Values, is_array

# Of a double's 52 bits of fraction. Its exponent and the other 8 are the index of A in the table.
_DROPPED_BITS = 44
# For fewer elements, the table's many short passes cost more than they save.
_MIN_LENGTH = 4000

_NUMPY_HAS_VECTOR_CODE = any(
    not loop["current"].startswith("baseline")
    for loop in opt_func_info("^log1p$", "float64").get("log1p", {}).values()
)


def log(x: Values) -> Values:
    """For 1e-300 < x < 1e300, the result is right to within 1e-18 and a rounding or two."""
    if not _suits_table(x):
        return np.log(x)
    anchor, total = _look_up(x)
    s = x - anchor
    anchor += x
    s /= anchor
    total += _twice_artanh(s, anchor)
    return total


def log1p(x: Values) -> Values:
    """For 0 ≤ x < 1e300, the result is right to within a rounding or two, however small x is."""
    if not _suits_table(x):
        return np.log1p(x)
    whole = x + 1
    anchor, total = _look_up(whole)
    whole += anchor
    anchor -= 1
    s = np.subtract(x, anchor, out=anchor)  # from x itself, whose last bits 1 + x has lost
    s /= whole
    total += _twice_artanh(s, whole)
    return total


def _suits_table(x: Values) -> bool:
    return not _NUMPY_HAS_VECTOR_CODE and is_array(x) and x.size >= _MIN_LENGTH


def _look_up(x: Values) -> tuple[Values, Values]:
    """The result is A, the first nine bits of x, and log A."""
    index = x.view(np.uint64) >> _DROPPED_BITS
    logs = _logs_of_anchors().take(index.view(np.int64), mode="clip")
    index <<= _DROPPED_BITS
    return index.view(np.float64), logs


def _twice_artanh(s: Values, spare: Values) -> Values:
    """Write 2s + ⅔s³ + ⅖s⁵ into `spare`, since a new array would cost as much as a sum does."""
    total = np.multiply(s, s, out=spare)
    total += 5 / 3
    total *= 2 / 5
    total *= s
    total *= s
    total += 2
    total *= s
    return total


@cache
def _logs_of_anchors() -> Values:
    indices = np.arange(1 << (63 - _DROPPED_BITS), dtype=np.uint64)
    with np.errstate(all="ignore"):
        return np.log((indices << _DROPPED_BITS).view(np.float64))

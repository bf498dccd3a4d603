"""Ratios of gamma functions, without the cancellation of a difference of log-gammas."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from bffref.fast.arrays import Values, every, first_that_applies, is_array

HALF_LOG_TWO_PI = math.log(2 * math.pi) / 2

# B₂ₖ/(2k(2k − 1)) of DLMF 5.11.1, last first. From x = 10 the next term is under 1e-16.
_STIRLING = (1 / 156, -691 / 360360, 1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12)
_STIRLING_FROM = 10
# The same series at 2x, less twice that at x, is log[Γ(x + ½)/(Γ(x)·√x)], by DLMF 5.5.5.
_HALF_STEP = tuple(term * (2 / 4 ** (7 - k) - 2) for k, term in enumerate(_STIRLING))


class _Argument(NamedTuple):
    x: Values


def stirling_remainder(x: Values) -> Values:
    """The result is log Γ(x) − [(x − ½)·log x − x + ½·log 2π]."""
    large = x >= _STIRLING_FROM
    if not is_array(x):
        return _by_series(x) if large else _by_definition(x)
    remainder = _by_series(x)
    if not every(large):
        small = np.nonzero(~large)
        remainder[small] = _by_definition(x[small])
    return remainder


def log_gamma_ratio(x: Values, s: Values) -> Values:
    """The result is log[Γ(x + s)/Γ(x)], for x > 0 and s ≥ 0."""
    top = x + s
    leading = (x - 0.5) * np.log1p(s / x) + s * (np.log(top) - 1)
    return leading + (stirling_remainder(top) - stirling_remainder(x))


def half_step(x: Values) -> Values:
    """The result is Γ(x + ½)/Γ(x), to within a few roundings."""
    return first_that_applies(
        _Argument(x),
        (lambda part: part.x >= _STIRLING_FROM, lambda part: _half_step_by_series(part.x)),
        (None, lambda part: special.gamma(part.x + 0.5) / special.gamma(part.x)),
    )


def log_beta_over_peak(a: Values, b: Values) -> Values:
    """The result is log[B(a, b) / (pᵃ(1 − p)ᵇ)], with p = a/(a + b)."""
    remainders = stirling_remainder(a) + stirling_remainder(b) - stirling_remainder(a + b)
    return HALF_LOG_TWO_PI + np.log(1 / a + 1 / b) / 2 + remainders


def log_gamma_over_peak(a: Values) -> Values:
    """The result is log[Γ(a) / (aᵃe⁻ᵃ)]."""
    return HALF_LOG_TWO_PI - np.log(a) / 2 + stirling_remainder(a)


def _half_step_by_series(x: Values) -> Values:
    return np.sqrt(x) * np.exp(_by_series(x, _HALF_STEP))


def _by_series(x: Values, coefficients: tuple[float, ...] = _STIRLING) -> Values:
    inverse = 1 / x
    square = inverse * inverse
    total = coefficients[0] * square
    for coefficient in coefficients[1:-1]:
        total += coefficient
        total *= square
    return (total + coefficients[-1]) * inverse


def _by_definition(x: Values) -> Values:
    return special.gammaln(x) - ((x - 0.5) * np.log(x) - x + HALF_LOG_TWO_PI)

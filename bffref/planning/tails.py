"""Tails of the non-central distributions, with a small absolute error.

SciPy's own are wrong in the sixth decimal place, or NaN, at large non-centralities. Here each is
a Poisson mixture of central beta tails, which takes about as long at any non-centrality.
"""

import numpy as np
from scipy import special

from bffref.fast.arrays import Values

# The largest |λ| for z and t, and √λ for χ² and F. Past it, the statistic's rounding matters.
MAX_SHIFT = 1e6
# χ² is k·F with this many df in the denominator. SciPy's incomplete gamma function would be the
# direct way, but it errs by 3e-6 at large shapes.
_ENDLESS_DF = 1e30
# Past this shape a gamma variable's cube root is normal to within 2e-10 (Wilson and Hilferty),
# and some versions of SciPy's incomplete beta function are not so close.
_NEARLY_NORMAL = 3e7
_TERMS = np.arange(96.0)


def above(test: str, stat: Values, lam: Values, df: Values = None, df2: Values = None) -> Values:
    """The chance that the statistic exceeds `stat`, at the non-centrality `lam`."""
    if test == "z":
        return special.ndtr(lam - stat)
    if test == "t":
        # A negative t is mirrored. Terms at half-whole j are the part that is odd in λ.
        sign = np.where(stat < 0, -1, 1)
        even, odd = (_mixture(stat * stat, lam * lam, 1, df, first) for first in (0, 0.5))
        return np.clip(np.where(stat < 0, 1, 0) + (sign * even + np.sign(lam) * odd) / 2, 0, 1)
    if test == "chi2":
        return _mixture(np.maximum(stat, 0), lam, df, _ENDLESS_DF)
    return _mixture(df * np.maximum(stat, 0), lam, df, df2)


def above_in_size(
    test: str, bound: Values, lam: Values, df: Values = None, df2: Values = None
) -> Values:
    """The chance that the statistic's absolute value exceeds `bound`."""
    bound = np.maximum(bound, 0)
    if test == "z":
        return special.ndtr(lam - bound) + special.ndtr(-lam - bound)
    if test == "t":
        return _mixture(bound * bound, lam * lam, 1, df)
    return above(test, bound, lam, df, df2)


def _mixture(q: Values, lam: Values, k: Values, m: Values, first: float = 0) -> Values:
    """Σ Poisson(j | λ/2)·P(χ²(k + 2j) > q·χ²(m)/m) over j = `first`, `first` + 1, …

    The terms vary smoothly over about √(λ/2) values of j. So where that is many, one term stands
    for a stride of them: this is the trapezoid rule, whose error is then near exp(−4π²).
    """
    q, mean, k, m = (np.asarray(v)[..., None] for v in np.broadcast_arrays(q, lam / 2, k, m))
    spread = np.sqrt(mean)
    stride = np.where(spread < 6, 1, spread // 2)
    j = first + np.maximum(0, np.floor(mean - 8 * spread)) + stride * _TERMS
    weights = stride * poisson(j, mean)
    weights[weights < 1e-17] = 0
    counts = weights > 0
    terms = np.zeros(j.shape)
    shapes = (v[counts] for v in np.broadcast_arrays(k / 2 + j, m / 2, q / m))
    terms[counts] = weights[counts] * _gamma_ratio_above(*shapes)
    # At whole j the weights sum to 1 but for rounding; dividing keeps a certainty exactly 1.
    return terms.sum(axis=-1) / (1 if first else weights.sum(axis=-1))


def _gamma_ratio_above(a: Values, b: Values, ratio: Values) -> Values:
    """P(A > ratio·B), for gamma variables with shapes a and b."""
    tail = np.empty(a.shape)
    huge = (np.minimum(a, b) > _NEARLY_NORMAL) & np.isfinite(ratio)
    # Of ratio/(1 + ratio) and its complement, only the smaller can be held without loss.
    low, high = ~huge & (ratio < 1), ~huge & (ratio >= 1)
    # Given two whole shapes, SciPy raises a rounded 1 − x to a power that may be in the millions.
    b = np.nextafter(b, 0)
    tail[low] = 1 - special.betainc(a[low], b[low], ratio[low] / (1 + ratio[low]))
    tail[high] = special.betainc(b[high], a[high], 1 / (1 + ratio[high]))
    a, b, root = a[huge], b[huge], np.cbrt(ratio[huge] * b[huge] / a[huge])
    difference = (1 - root) - 1 / (9 * a) + root / (9 * b)
    tail[huge] = special.ndtr(3 * difference / np.sqrt(1 / a + root * root / b))
    return tail


def poisson(j: Values, mean: Values) -> Values:
    """The Poisson probability of j, which need not be whole.

    At a large mean the terms of its logarithm cancel, so Stirling's series is used there.
    """
    plain = special.xlogy(j, mean) - mean - special.gammaln(j + 1)
    with np.errstate(all="ignore"):
        excess = j - mean
        remainder = np.log(2 * np.pi * j) / 2 + 1 / (12 * j) - 1 / (360 * j * j * j)
        stirling = excess - j * np.log1p(excess / mean) - remainder
    return np.exp(np.where(mean < 500, plain, stirling))

"""The likelihood ratio of z and t studies that share one effect δ, on one side of 0.

Its argument is the pooled non-centrality λ = √(ΣN)·|δ|. A study with the share p of ΣN has the
non-centrality √p·λ, and here that is called μ. A z study's log likelihood ratio is μz − μ²/2.
A t study on ν df has, with a = ν + 1 and x = μt/√(ν + t²),

    log L = −μ²/2 + K(x),    K(x) = log ∫ wᵃ⁻¹ exp(xw − w²/2) dw − (the same at x = 0).

For a large positive x, K(x) is nearly x²/2, and the two terms would cancel. So that part is taken
out of K and joined with −μ²/2, which leaves a remainder that grows only as a·log x.

The sum of the remainders is the same for every prior. It is worked out at a few points and then
interpolated, so the cost of a curve hardly depends on the number of studies after that.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.polynomial import chebyshev

from bffref.curves.scale import Floats
from bffref.reading.studies import Study
from bffref.support.rationals import to_float

# The singular points of K lie beyond |x| = 2√a, and at least 45° from the real axis. So on a piece
# from 0 to √a, or on a later one that ends at twice its start, this degree is good to about 1e-14.
_DEGREE = 20
# From this a on, the integrand of K is close enough to a normal density for a coarse rule.
_NEARLY_NORMAL = 30
_STUDIES_AT_ONCE = 64  # Their arrays fit in the processor's cache.


def shares_of(studies: Sequence[Study]) -> Floats:
    """Each study's share of the summed N."""
    sizes = np.array([to_float(study.effective_n()) for study in studies])
    shares: Floats = sizes / sizes.sum()
    return shares


class JointLikelihood:
    """The log of the product of the studies' likelihood ratios, for effects of one `sign`.

    It is concave in λ, as each study's is, so it has one peak.
    """

    def __init__(self, studies: Sequence[Study], sign: int) -> None:
        shares = shares_of(studies)
        stats = sign * np.array([to_float(study.stat) for study in studies])
        df = np.array([to_float(study.df) if study.df else math.inf for study in studies])
        is_z = np.isinf(df)
        self._slope = math.fsum(np.sqrt(shares[is_z]) * stats[is_z])
        # Where x is positive, −μ²/2 + x²/2 is −μ²/2 divided by 1 + t²/ν.
        self._curvature = math.fsum(shares / (1 + np.maximum(stats, 0) ** 2 / df))
        self._a = df[~is_z] + 1
        self._x_per_lam = (np.sqrt(shares) * stats / np.sqrt(df + stats**2))[~is_z]
        self._first_end = 1 / np.max(abs(self._x_per_lam) / np.sqrt(self._a), initial=1e-30)
        self._pieces: dict[int, chebyshev.Chebyshev] = {}

    def __call__(self, lam: Floats) -> Floats:
        """The log likelihood ratio at each λ, which must not be negative."""
        slopes = self._slope - self._curvature * lam / 2
        if self._a.size:
            indices = np.maximum(0, np.frexp(lam / self._first_end)[1])
            for index in np.unique(indices).tolist():
                inside = indices == index
                slopes[inside] += self._piece(index)(lam[inside])
        return lam * slopes

    def _piece(self, index: int) -> chebyshev.Chebyshev:
        """The summed remainders over λ. Dividing by λ keeps their relative accuracy near 0."""
        if index not in self._pieces:
            end = math.ldexp(self._first_end, index)
            domain = (end / 2 if index else 0, end)
            self._pieces[index] = chebyshev.Chebyshev.interpolate(
                lambda lam: self._summed_remainders(lam) / lam, _DEGREE, domain
            )
        return self._pieces[index]

    def _summed_remainders(self, lam: Floats) -> Floats:
        total = np.zeros(len(lam))
        for start in range(0, len(self._a), _STUDIES_AT_ONCE):
            some = slice(start, start + _STUDIES_AT_ONCE)
            total += _remainder(self._a[some, None], self._x_per_lam[some, None] * lam).sum(axis=0)
        return total


def _remainder(a: Floats, x: Floats) -> Floats:
    """K(x), less x²/2 if x is positive. It is the log of a peak's height plus that of its width.

    As a function of log w, the integrand peaks at w = √a·exp(θ).
    """
    theta = np.arcsinh(x / (2 * np.sqrt(a)))
    height = a * (theta - np.sign(theta) * np.expm1(-2 * abs(theta)) / 2)
    remainder: Floats = height + np.log(_width(a, a * np.exp(2 * theta)) / _width(a, a))
    return remainder


def _width(a: Floats, peak_squared: Floats) -> Floats:
    """The integrand's area over its height, by the trapezoid rule in s = log(w/peak).

    The nodes are in units of the peak's standard deviation. For a small a the left tail is long,
    so they spread out along it.
    """
    if a.min() >= _NEARLY_NORMAL:
        nodes, weights = np.arange(-12, 8.5, 0.625), np.float64(0.625)
    else:
        steps = np.arange(-4.2, 2, 0.05)
        nodes, weights = 3 * np.sinh(steps), 0.15 * np.cosh(steps)
    deviation = 1 / np.sqrt(a + peak_squared)
    s = deviation[..., None] * nodes
    rise = np.expm1(s)
    logs = a[..., None] * (s - rise) - peak_squared[..., None] / 2 * rise * rise
    width: Floats = deviation * (np.exp(logs) * weights).sum(axis=-1)
    return width

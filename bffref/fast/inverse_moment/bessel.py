"""The Bessel function K of any order, scaled so that it neither overflows nor cancels."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from scipy import special

from bffref.fast.arrays import Values, first_that_applies
from bffref.fast.gamma import stirling_remainder

# From these values of √(p² + w²), the first of Debye's terms that is left out is below 1e-14.
_DEBYE_FROM, _DEBYE_TERMS = 25, 14
_FEW_TERMS_FROM, _FEW_TERMS = 150, 6


class _Bessel(NamedTuple):
    p: Values
    w: Values
    radius: Values


def _debye_polynomials() -> list[Values]:
    """Each is Uₖ(t)/tᵏ (DLMF 10.41.9), by its coefficients in powers of t², highest first."""
    t, u, found = Polynomial([0, 1]), Polynomial([1]), []
    for k in range(1, _DEBYE_TERMS + 1):
        u = t**2 * (1 - t**2) * u.deriv() / 2 + ((1 - 5 * t**2) * u).integ() / 8
        found.append(u.coef[k::2][::-1])
    return found


_POLYNOMIALS = _debye_polynomials()


def log_scaled_k(p: Values, w: Values) -> Values:
    """The result is log[2(w/2)ᵖ·K_p(w)/Γ(p + 1)], for p ≥ 0. It tends to −log p as w → 0."""
    p, w = np.broadcast_arrays(p, w)
    result = first_that_applies(
        _Bessel(p.ravel(), w.ravel(), np.sqrt(p * p + w * w).ravel()),
        (lambda k: (k.radius >= _FEW_TERMS_FROM) & (k.p >= 1), lambda k: _by_debye(k, _FEW_TERMS)),
        (lambda k: (k.radius >= _DEBYE_FROM) & (k.p >= 1), lambda k: _by_debye(k, _DEBYE_TERMS)),
        (None, lambda k: _by_scipy(k.p, k.w)),
    )
    return result.reshape(p.shape)


def _by_scipy(p: Values, w: Values) -> Values:
    w = np.maximum(w, np.exp(-575 / p))  # below this K would overflow, and the result is constant
    near = np.minimum(w, 1e8)  # SciPy gives up at 1e9; past this, one term of the expansion serves
    scaled = (near / 2) ** p * special.kve(p, near)
    return np.log(2 * scaled / special.gamma(p + 1)) + (p - 0.5) * np.log(w / near) - w


def _by_debye(bessel: _Bessel, terms: int) -> Values:
    """This is DLMF 10.41.4, with Stirling's formula taken out."""
    p, w, radius = bessel
    excess, t2, step = w * w / (radius + p), (p / radius) ** 2, -1 / radius
    total: Values = 0
    for highest, *others, constant in reversed(_POLYNOMIALS[:terms]):
        value = highest * t2
        for coefficient in others:
            value += coefficient
            value *= t2
        total = (total + value + constant) * step
    leading = p * np.log1p(excess / (2 * p)) - excess - np.log(p * radius) / 2
    return leading + np.log1p(total) - stirling_remainder(p)

"""The even series as an integral through a saddle point, which `formulas.integrals.Saddle` states.

The integral holds everywhere. Its fixed nodes keep the promised accuracy where neither series
applies, which is where it is used, and about 1e-12·S elsewhere.
"""

from typing import NamedTuple

import numpy as np

from bffref.fast.arrays import FUNCTIONS, Values, first_that_applies, node_sum, over_nodes, where
from bffref.fast.forms import Even
from bffref.fast.gamma import log_beta_over_peak
from bffref.formulas.integrals import Saddle, offsets_from_saddle

# The hyperbola stays 30° from vertical at most, well clear of the branch cuts on the real axis.
_MAX_BEND = 0.6


class _Rule(NamedTuple):
    """A rule has trapezoid nodes in v ≥ 0, along the hyperbola i·sinh v + bend·(cosh v − 1)."""

    up: Values
    across: Values
    cosh_weights: Values
    sinh_weights: Values

    @classmethod
    def spanning(cls, step: float, reach: float) -> "_Rule":
        stretch = 11  # the far tail matters little, so the nodes may spread out along it
        u = np.arange(0, stretch * np.arcsinh(reach / stretch) + step, step)
        v, weights = stretch * np.sinh(u / stretch), step * np.cosh(u / stretch)
        weights[0] /= 2
        return cls(1j * np.sinh(v), np.cosh(v) - 1, weights * np.cosh(v), weights * np.sinh(v))


# The integrand's tail falls as e^(−(r+c)v), and r + c is at least ½.
_LIGHT_TAIL_FROM = 6
_LIGHT_TAIL, _HEAVY_TAIL = _Rule.spanning(0.1, 9), _Rule.spanning(0.17, 66)


def log_even(form: Even) -> Values:
    return first_that_applies(
        form,
        (lambda part: part.r + part.c >= _LIGHT_TAIL_FROM, lambda part: _by(_LIGHT_TAIL, part)),
        (None, lambda part: _by(_HEAVY_TAIL, part)),
    )


class _Path(NamedTuple):
    r: Values
    c: Values
    b: Values | None
    x_or_signal: Values
    scale: Values
    bend: Values
    to_zero: Values
    to_far: Values
    coupling: Values


def _by(rule: _Rule, form: Even) -> Values:
    r, c, b = form.r, form.c, form.b
    complement = 1 / (1 + form.odds)
    x, signal = form.odds * complement, form.signal * complement
    saddle = Saddle.locate(FUNCTIONS, r, c, signal, x, complement)
    nearest = 1 / where(saddle.to_zero > saddle.to_one, saddle.to_zero, saddle.to_one)
    scale = where(4 * saddle.width < nearest, 4 * saddle.width, nearest)
    bend = saddle.skew * scale / (3 * saddle.width)
    bend = where(abs(bend) < _MAX_BEND, bend, np.sign(bend) * _MAX_BEND)
    path = _Path(
        r,
        c,
        b,
        signal if b is None else x,
        scale,
        bend,
        saddle.to_zero,
        saddle.to_far,
        saddle.coupling,
    )
    integral = over_nodes(path, len(rule.up), lambda part: _integrate(rule, part)) * scale / np.pi
    return log_peak(form, saddle.rho, x) + np.log(integral)


def log_peak(form: Even, rho: Values, x: Values) -> Values:
    """The result is the log of everything outside the integral, times the integrand at the saddle.

    The beta function in the constant is paired with the powers of w that nearly cancel it.
    """
    r, c, signal, b, odds = form
    rho_at_zero = (r + 1) / c
    gap = rho_at_zero - rho
    powers = (r + 1) * np.log1p(gap / (rho * (1 + rho_at_zero))) - c * np.log1p(gap / (1 + rho))
    if b is None:
        growth = signal * (1 + rho)
    else:
        growth = (b + r) * np.log1p(odds) + (b - c) * np.log1p(x * rho)
    return growth + powers + log_beta_over_peak(r + 1, c) + np.log(c + r)


def _integrate(rule: _Rule, path: _Path) -> Values:
    step = path.scale * (path.bend * rule.across + rule.up)
    p, q, s = offsets_from_saddle(step, path.to_zero, path.to_far, path.coupling)
    s *= path.x_or_signal
    log_modulus, phase = _log1p(p, -(path.r + 1))
    for more_modulus, more_phase in (
        _log1p(q, -path.c),
        (s.real, s.imag) if path.b is None else _log1p(-s, -path.b),
    ):
        log_modulus, phase = log_modulus + more_modulus, phase + more_phase
    # One tangent of the half angle costs a tenth of a sine and a cosine.
    tangent = np.tan(phase / 2)
    square = tangent * tangent
    scaled = np.exp(log_modulus) / (1 + square)
    along = node_sum(scaled * (1 - square), rule.cosh_weights)
    return along + 2 * path.bend * node_sum(scaled * tangent, rule.sinh_weights)


def _log1p(z: Values, factor: Values) -> tuple[Values, Values]:
    """The result is factor·log(1 + z), as its real and imaginary parts.

    NumPy's complex log1p would lose the real part for a small z.
    """
    re, im = z.real.copy(), z.imag.copy()  # contiguous copies vectorise
    return factor / 2 * np.log1p(re * (2 + re) + im * im), factor * np.arctan2(im, 1 + re)

"""The densities of z and of non-central t, and where to cut their range for quadrature.

A sequential plan integrates against them at every look, for every true effect. They cost a small
part of what the tails do. Where `df` is None, the statistic is z.
"""

import math

import numpy as np
from numpy.polynomial import legendre

from bffref.fast.arrays import Values
from bffref.planning import tails

_NODES, _WEIGHTS = legendre.leggauss(36)
_REACH = 7.5  # Past so many standard deviations, a normal distribution has less than 1e-13.
_INNER_REACH = 6.7  # This leaves out 2e-11 of t's density, and so spares its integral some nodes.


def density(x: Values, lam: float, df: float | None) -> Values:
    """The density at x, with a small absolute error, at the non-centrality `lam`.

    Since t = z/s, where s² is χ²(ν)/ν, the density of t is the mean of s·φ(x·s − λ) over s. The log
    of that integrand has a curvature of ν + x² or more, which bounds its spread about its peak.
    """
    if df is None:
        return np.exp(-((x - lam) ** 2) / 2) / math.sqrt(2 * math.pi)
    curvature = df + x * x
    peak = (x * lam + np.sqrt((x * lam) ** 2 + 4 * df * curvature)) / (2 * curvature)
    reach = _INNER_REACH / np.sqrt(curvature)
    low = np.maximum(peak - reach, 0)
    half_width = (peak + reach - low) / 2
    s = low[..., None] + half_width[..., None] * (1 + _NODES)
    # This is taken about s = 1, so that it keeps its digits at a large df.
    log_integrand = df * (np.log(s) - (s - 1) * (s + 1) / 2) - (x[..., None] * s - lam) ** 2 / 2
    density_of_s_at_1 = df * tails.poisson(df / 2, df / 2)
    integral = half_width * (np.exp(log_integrand) @ _WEIGHTS)
    return density_of_s_at_1 * integral / math.sqrt(2 * math.pi)


def cuts(lam: float, df: float | None) -> Values:
    """Points between which the density is nearly a polynomial, and outside which it is negligible.

    For t they are placed in u = √(2ν)·arsinh(t/√(2ν)), whose standard deviation is near 1 at any λ.
    The tails of u fall only as exp(−u·√(ν/2)), so at few df the cuts reach further. They are wider
    apart out there, where little is at stake.
    """
    if df is None:
        return lam + _REACH * np.linspace(-1, 1, 25)
    heaviness, unit = 1 / math.sqrt(df), math.sqrt(2 * df)
    even = np.linspace(-1, 1, 17 + 2 * round(10 * heaviness))
    u = _REACH * even + 32 * heaviness * even**3
    return unit * np.sinh(math.asinh(lam / unit) + u / unit)

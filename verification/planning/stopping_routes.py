"""A sequential design's chances, by integrals that share no code with bffref's.

Both take a plan's critical values, which the checks of fixed sizes cover.
"""

import math
from typing import Any

import numpy as np
from scipy import integrate, special
from scipy.stats import chi, norm

from bffref.planning import Plan

Floats = Any
Intervals = list[tuple[float, float]]


def regions(study: Plan, look: Any) -> tuple[Intervals, Intervals, Intervals]:
    """The statistics that stop the study for the alternative, stop it for the null, or do not."""
    way = -1 if study.alternative == "less" else 1
    upper, lower = look["critical_for_alternative"], look["critical_for_null"]
    start = 0 if study.alternative == "two-sided" else -math.inf
    upper, lower = (
        math.inf if upper is None else way * upper,
        start if lower is None else way * lower,
    )
    signs = (1, -1) if study.alternative == "two-sided" else (way,)
    first, second, third = (
        [(min(sign * a, sign * b), max(sign * a, sign * b)) for sign in signs if a < b]
        for a, b in ((upper, math.inf), (start, lower), (lower, upper))
    )
    return first, second, third


def information_and_df(look: Any) -> tuple[float, float]:
    """The N for which the non-centrality is √N·effect, and a t test's df."""
    groups = [look["n1"], look["n2"]] if look["n1"] else [look["n"]]
    return 1 / sum(1 / size for size in groups), sum(groups) - len(groups)


def z_stops(study: Plan) -> Floats:
    """The chances at each look, by carrying the density of √N·z forward on Gauss's nodes.

    An uncertain effect is updated by the data so far, which gives the next increment's law.
    """
    looks = study.looks or ()
    sizes = np.array([0, *(information_and_df(look)[0] for look in looks)])
    nodes, weights = np.polynomial.legendre.leggauss(16)
    prior_variance = (study.effect_sd or 0) ** 2
    sums, masses, stops = np.zeros(1), np.ones(1), []
    for j, look in enumerate(looks):
        added, root = sizes[j + 1] - sizes[j], math.sqrt(sizes[j + 1])
        shrink = 1 / (1 + sizes[j] * prior_variance)
        means = sums + added * shrink * (study.effect + prior_variance * sums)
        sd = math.sqrt(added + added**2 * shrink * prior_variance)
        *stopping, going_on = regions(study, look)
        stops.append(
            [
                sum(
                    masses @ np.diff(norm.cdf(root * np.c_[a, b].T, means, sd), axis=0)[0]
                    for a, b in part
                )
                for part in stopping
            ]
        )
        if j + 1 < len(looks):
            width = 2 * min(sd, math.sqrt(sizes[j + 2] - sizes[j + 1]))
            pieces = []
            for a, b in going_on:
                a, b = max(root * a, means.min() - 9 * sd), min(root * b, means.max() + 9 * sd)
                edges = np.linspace(a, max(a, b), 2 + int(max(b - a, 0) / width))
                pieces.append(np.c_[edges[:-1], edges[1:]])
            ends = np.vstack(pieces)
            half = np.diff(ends) / 2
            sums = (ends[:, :1] + half * (1 + nodes)).ravel()
            masses = (half * weights).ravel() * (norm.pdf(sums[:, None], means, sd) @ masses)
    return np.array(stops, float)


def t_second_stops(study: Plan) -> list[float]:
    """The chances of stopping at the second look, by nested quadrature.

    With ρ = N₁/N₂, t₁ = √ν₁·(√(ρ/ν₂)·t₂ + √(1 − ρ)·v)/√B, where (v², B, the rest) is
    Dirichlet(½, ν₁/2, (ν₂ − ν₁ − 1)/2). B is integrated exactly, and v = sin φ by Gauss's rule.
    """
    first, second, *_ = study.looks or ()
    (information1, df1), (information2, df2) = map(information_and_df, (first, second))
    rho, rest, going_on = information1 / information2, df2 - df1 - 1, regions(study, first)[2]
    nodes, weights = np.polynomial.legendre.leggauss(150)
    # This change of variable smooths the square roots at the ends of each piece.
    nodes, weights = np.sin(np.pi / 2 * nodes), weights * np.pi / 2 * np.cos(np.pi / 2 * nodes)

    def still_running(t2: float) -> float:
        start, slope = math.sqrt(df1 * rho / df2) * t2, math.sqrt(df1 * (1 - rho))
        kinks = [-1, 0, 1, -start / slope]
        for c in filter(math.isfinite, np.ravel(going_on)):  # where t₁ = ±c at the largest B
            kinks += [*np.roots([slope**2 + c * c, 2 * start * slope, start**2 - c * c]).real]
        edges = np.unique(np.arcsin(np.clip(kinks, -1, 1)))
        half = np.diff(edges)[:, None] / 2
        phi = edges[:-1, None] + half * (1 + nodes)
        least_t1 = (start + slope * np.sin(phi)) / np.cos(phi)
        inside = sum(
            _below(b, least_t1, df1, rest) - _below(a, least_t1, df1, rest) for a, b in going_on
        )
        density = np.cos(phi) ** (df2 - 2) / special.beta(0.5, (df2 - 1) / 2)
        return float(np.sum(half * weights * density * inside))

    root = math.sqrt(information2)
    mean, sd = root * study.effect, math.hypot(1, root * (study.effect_sd or 0))
    # t₂ is a normal variable over s. SciPy's own density for it is often NaN.
    law = chi(df2, scale=df2**-0.5)
    s = np.geomspace(law.ppf(1e-13), law.isf(1e-13), 1000)
    masses = s * law.pdf(s) / np.sum(s * law.pdf(s))

    def integrand(u: float) -> float:
        density = masses @ (s * norm.pdf(math.sinh(u) * s, mean, sd))
        return still_running(math.sinh(u)) * float(density) * math.cosh(u)

    def chance(a: float, b: float) -> float:
        furthest = (abs(mean) + 7 * sd) / law.ppf(1e-10)
        low, high = np.arcsinh(np.clip([a, b], -furthest, furthest))
        return float(integrate.quad(integrand, low, high, epsabs=2e-9, epsrel=0, limit=200)[0])

    return [sum(chance(a, b) for a, b in part) for part in regions(study, second)[:2]]


def _below(c: float, x: Floats, df: float, rest: float) -> Floats:
    """The chance that x/√W < c, where W is Beta(df/2, rest/2), or 1 if `rest` is 0."""
    if rest == 0 or c == 0:
        return np.where(x < c, 1.0, 0.0)
    is_larger = special.betainc(df / 2, rest / 2, np.minimum((x / c) ** 2, 1))
    further_out = np.where(np.sign(x) == np.sign(c), is_larger, 0)
    return 1 - further_out if c > 0 else further_out

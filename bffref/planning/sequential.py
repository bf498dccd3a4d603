"""The chances of stopping at each look of a sequential z or t test.

Let hⱼ(x) be the chance that a study is still running at look j, given that its statistic there is
x. The statistics are a Markov chain whose backward step does not depend on the true effect, and so
neither does hⱼ. Then h₁ = 1, and

    hⱼ(x) = the mean of hⱼ₋₁(earlier) · [earlier is inconclusive], over the step back from x.

The chance of stopping at look j is the integral of hⱼ against the statistic's own density, over the
statistics that stop the study. Only this last step is done once for each true effect.

The steps ask only for each look's N and df. That holds for two groups of any sizes, even if their
ratio changes: the earlier difference of means, less the later one, is still a contrast among the
later residuals, and is orthogonal to the earlier residuals.

As elsewhere, a one-sided test is taken as "greater".
"""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from bffref.errors import AccuracyError
from bffref.fast.arrays import Values
from bffref.planning import densities, piecewise
from bffref.planning.piecewise import END, Piecewise
from bffref.planning.scenario import Scenario
from bffref.planning.setting import AtSize, Setting

PLACES = {"z": 8, "t": 6}  # a chance is within one unit of this decimal place
# A noise's range is cut at these multiples of its spread. Past them lies a chance below 1e-13.
_CUTS = np.linspace(-7.5, 7.5, 6)


class Step(NamedTuple):
    """How an earlier statistic y comes from a later one x, and a noise e independent of x."""

    earlier: Callable[[Values, Values], Values]  # y, from x and e
    noises: Callable[[Values, Values], list[Values]]  # each e that takes x to y, or NaN
    later: Callable[[Values], Values]  # the x that a typical e takes to y
    log_density: Callable[[Values], Values]  # of e, but for a constant
    cuts: Values  # the range of e, in pieces on which its density is nearly a polynomial


def stopping(
    scenarios: Sequence[Scenario],
    sizes: Sequence[Fraction],
    criticals: Sequence[tuple[float, float]],
) -> Iterator[list[tuple[float, float]]]:
    """For each look, every scenario's chances of stopping there for the alternative and the null.

    Each look's critical values are in that order too.
    """
    setting = scenarios[0].setting
    error = 10.0 ** -PLACES[setting.test]
    h, boundaries, stopped = piecewise.ONE, np.empty(0), np.zeros(len(scenarios))
    before: AtSize | None = None
    for n, (upper, lower) in zip(sizes, criticals, strict=True):
        at = setting.at(np.float64(n))
        for step in _steps(before, at) if before else []:
            boundaries = step.later(boundaries)
            h = piecewise.fit(partial(_mean, h, step), boundaries, error / 300)
        regions = _regions(setting, upper, lower)
        found = np.array([_chances(h, regions, scenario, at) for scenario in scenarios])
        # Nothing above forces the chances to add up to 1, so this checks the integrals.
        if not np.all(abs(stopped + found.sum(axis=1) - 1) <= error / 2):
            raise AccuracyError(f"the chances at n = {n} could not be found to {error:g}")
        stopped += found[:, :2].sum(axis=1)
        yield [(for_alternative, for_null) for for_alternative, for_null, _ in found.tolist()]
        inconclusive = regions[-1]
        h, boundaries, before = h.within(inconclusive), inconclusive.ravel(), at


def _chances(h: Piecewise, regions: list[Values], scenario: Scenario, at: AtSize) -> list[float]:
    """The chance that the study gets to this look and has its statistic in each region."""
    shift, scale = scenario.shift_and_scale(at)
    cuts = scale * densities.cuts(shift, at.df)
    density = piecewise.through(lambda x: densities.density(x / scale, shift, at.df) / scale, cuts)
    edges = np.unique(np.clip(np.hstack([cuts, h.edges, *map(np.ravel, regions)]), *cuts[[0, -1]]))
    low, high = edges[:-1], edges[1:]
    x, weights = piecewise.gauss(low, high)
    masses = np.sum(weights * h(x) * density(x), axis=1)
    return [max(0.0, masses[piecewise.inside(part, (low + high) / 2)].sum()) for part in regions]


def _regions(setting: Setting, upper: float, lower: float) -> list[Values]:
    """The intervals of statistics that are evidence for the alternative, the null and neither."""
    start = -END if setting.one_sided else 0
    upper, lower = np.clip([upper, lower], start, END)
    intervals = np.array([(upper, END), (start, lower), (lower, upper)])
    return [np.array([one] if setting.one_sided else [one, -one[::-1]]) for one in intervals]


def _mean(h: Piecewise, step: Step, x: Values) -> Values:
    """The mean of h(earlier) at each x. The noise's range is cut wherever h changes panel."""
    with np.errstate(invalid="ignore", divide="ignore"):
        crossings = np.hstack(step.noises(x[:, None], h.edges[1:-1]))
    crossings = np.clip(crossings, step.cuts[0], step.cuts[-1])
    cuts = np.sort(np.hstack([crossings, np.tile(step.cuts, (len(x), 1))]))
    row, piece = np.nonzero(np.diff(cuts) > 0)
    e, weights = piecewise.gauss(cuts[row, piece], cuts[row, piece + 1])
    log_density = step.log_density(e)
    weights *= np.exp(log_density - log_density.max())
    terms = weights * h(step.earlier(x[row, None], e))
    return np.bincount(row, terms.sum(axis=1)) / np.bincount(row, weights.sum(axis=1))


def _steps(first: AtSize, second: AtSize) -> list[Step]:
    """The steps that lead back from the second look to the first, listed from the first."""
    rho = first.effective_n / second.effective_n
    kept, new = math.sqrt(rho), math.sqrt(1 - rho)
    if first.df is None:
        return [_z_step(kept, new)]
    extra_df = second.df - first.df - 1  # The step of the mean accounts for one df.
    steps = [_t_mean_step(kept, new, first.df)]
    return [*steps, _t_variance_step(first.df + 1, extra_df)] if extra_df else steps


def _z_step(kept: float, new: float) -> Step:
    """z₁ = √ρ·z₂ + √(1 − ρ)·e, where ρ = N₁/N₂ and e is standard normal."""
    return Step(
        earlier=lambda x, e: kept * x + new * e,
        noises=lambda x, y: [(y - kept * x) / new],
        later=lambda y: y / kept,
        log_density=lambda e: -e * e / 2,
        cuts=_CUTS,
    )


def _t_mean_step(kept: float, new: float, df: float) -> Step:
    """The new data move the mean, and the gap between their mean and the old adds one df.

    t₁/√ν = (√ρ·t/√(ν + 1) + √(1 − ρ)·sin e)/cos e, where e has the density cos^(ν − 1) on ±π/2.
    """
    root, scale = math.sqrt(df), kept / math.sqrt(df + 1)

    def noises(x: Values, y: Values) -> list[Values]:
        phase, angle = np.arctan2(new, y / root), np.arccos(scale * x / np.hypot(new, y / root))
        return [angle - phase, (np.pi - angle - phase) % (2 * np.pi) - np.pi]

    return Step(
        earlier=lambda x, e: root * (scale * x + new * np.sin(e)) / np.cos(e),
        noises=noises,
        later=lambda y: y / (root * scale),
        log_density=partial(_angle_log_density, df - 1, 0),
        cuts=_angle_cuts(df - 1, 0, least=-np.pi / 2),
    )


def _t_variance_step(df: float, extra_df: float) -> Step:
    """The spread within the new data adds m df to the variance, and leaves the mean alone.

    t/√ν = t₂/(√(ν + m)·cos e), where cos²e, the old df's share of the squares, is Beta(ν/2, m/2).
    """
    scale = math.sqrt(df / (df + extra_df))
    return Step(
        earlier=lambda x, e: scale * x / np.cos(e),
        noises=lambda x, y: [np.arccos(scale * x / y)],
        later=lambda y: y,
        log_density=partial(_angle_log_density, df - 1, extra_df - 1),
        cuts=_angle_cuts(df - 1, extra_df - 1, least=0),
    )


def _angle_log_density(a: float, b: float, e: Values) -> Values:
    """The log of cosᵃ·sinᵇ. Through the tangent, each log keeps its digits where it is near 0."""
    square = np.tan(e) ** 2
    return -(a * np.log1p(square) + (b * np.log1p(1 / square) if b else 0)) / 2


def _angle_cuts(a: float, b: float, least: float) -> Values:
    """log cosᵃ·sinᵇ has a curvature of (√a + √b)² or more, so its tails are within a normal's."""
    mode = math.atan2(math.sqrt(b), math.sqrt(a))
    return np.clip(mode + _CUTS / max(math.sqrt(a) + math.sqrt(b), 4), least, np.pi / 2)

"""The chances of evidence for each hypothesis, at one size or at each of several looks."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Literal, NamedTuple, TypedDict

import numpy as np

from bffref.errors import AccuracyError
from bffref.fast.arrays import Values
from bffref.planning import critical, sequential
from bffref.planning.scenario import Scenario, as_floats
from bffref.planning.setting import Setting
from bffref.planning.sizing import plain
from bffref.support.messages import progress

_TOLERANCE = 1e-9

SizeName = Literal["n", "n1", "n2"]


class Look(TypedDict):
    """The critical statistics at a size, and the chances that the study stops there."""

    n: float
    critical_for_alternative: float | None
    critical_for_null: float | None
    for_alternative: float
    for_null: float
    n1: float | None
    n2: float | None


class Totals(NamedTuple):
    """The chances of the three ways in which a study can end."""

    for_alternative: float
    for_null: float
    inconclusive: float

    def of(self, for_null: bool) -> float:
        return self.for_null if for_null else self.for_alternative


class Critical(NamedTuple):
    """The statistic at which evidence for one hypothesis begins.

    With `searched_to`, no statistic up to that magnitude is enough, and larger ones were not tried.
    """

    value: float
    searched_to: float | None = None


def looks(
    scenarios: Sequence[Scenario], sizes: Sequence[Fraction], notes: list[str]
) -> Iterator[list[Look]]:
    """Each look in turn, under every scenario of one setting. Any caution is added to `notes`.

    A study of fixed size has one look.
    """
    setting = scenarios[0].setting
    uppers, lowers = (criticals(scenarios, sizes, for_null) for for_null in (False, True))
    notes += _unsearched(sizes, uppers, "alternative") + _unsearched(sizes, lowers, "null")
    pairs = [(upper.value, lower.value) for upper, lower in zip(uppers, lowers, strict=True)]
    stops: Iterable[list[tuple[float, float]]]
    if len(sizes) > 1:
        stops = progress(sequential.stopping(scenarios, sizes, pairs), len(sizes), "look")
    else:
        at, (upper, lower) = setting.at(np.float64(sizes[0])), pairs[0]
        stops = [[(one.above(upper, at), 1 - one.above(lower, at)) for one in scenarios]]
    for n, pair, chances in zip(sizes, pairs, stops, strict=True):
        yield [_look(setting, n, pair, stop) for stop in chances]


def totals(study: Sequence[Look]) -> Totals:
    for_alternative = min(1.0, sum(look["for_alternative"] for look in study))
    for_null = min(1.0, sum(look["for_null"] for look in study))
    return Totals(for_alternative, for_null, max(0.0, 1 - for_alternative - for_null))


def expected_size(study: Sequence[Look], name: SizeName = "n") -> float:
    """The mean of one of the sizes when the study ends. One that never stops ends at its last."""
    sizes = [look[name] or 0 for look in study]
    stops = (look["for_alternative"] + look["for_null"] for look in study)
    return sizes[-1] - sum((sizes[-1] - n) * stop for n, stop in zip(sizes, stops, strict=True))


def criticals(
    scenarios: Sequence[Scenario], sizes: Sequence[Fraction], for_null: bool
) -> list[Critical]:
    """The critical value at each size, close enough for the chances under every scenario.

    The fast evaluator brackets it. Where the bracket is too wide, the exact evaluator finds it.
    """
    for scenario in scenarios:
        scenario.check_sizes(sizes)
    setting = scenarios[0].setting
    boundary = setting.boundary(for_null)
    at, sides = setting.at(np.repeat(as_floats(sizes), 2)), np.tile([-1, 1], len(sizes))
    bounds = critical.bound(setting, at, boundary, sides)
    # A gap is the chance of a statistic between the two bounds, where that is highest.
    gaps = np.max([-np.diff(one.above(bounds, at))[::2] for one in scenarios], axis=0)
    found = []
    for n, (low, high), gap in zip(sizes, bounds.reshape(-1, 2), gaps, strict=True):
        middle = float(low + high) / 2
        if gap <= _TOLERANCE and np.isclose(low, high, _TOLERANCE, _TOLERANCE):
            found.append(Critical(middle))
            continue
        try:
            found.append(Critical(critical.exactly(setting, n, boundary, critical.FURTHEST)))
        except AccuracyError:
            if gap <= _TOLERANCE:  # The bracket will do for the chances.
                searched_to = float(min(abs(low), abs(high))) if math.isinf(middle) else None
                found.append(Critical(middle, searched_to))
            else:
                found.append(_nearer_critical(scenarios, n, boundary))
    return found


def at_size(scenario: Scenario, n: Fraction, for_null: bool) -> float:
    """The chance of evidence for one hypothesis at a fixed size, to the accuracy promised."""
    (found,) = criticals([scenario], [n], for_null)
    above = float(scenario.above(found.value, scenario.setting.at(np.float64(n))))
    return 1 - above if for_null else above


def bound(scenario: Scenario, n: Values, for_null: bool, side: int) -> Values:
    """A lower (`side` −1) or upper (+1) bound on that chance at many sizes. It is mostly tight."""
    setting = scenario.setting
    at = setting.at(n)
    # A higher critical value makes evidence for the null likelier, and for the alternative rarer.
    value = critical.bound(setting, at, setting.boundary(for_null), side if for_null else -side)
    above = scenario.above(value, at)
    return 1 - above if for_null else above


def _nearer_critical(scenarios: Sequence[Scenario], n: Fraction, boundary: Fraction) -> Critical:
    """Search again, short of the furthest statistics, which the exact evaluator can refuse."""
    setting = scenarios[0].setting
    refusal = f"at n = {float(n):g} the chances depend on statistics at which BF10 cannot be found"
    advice = "A larger size avoids them"
    try:
        value = critical.exactly(setting, n, boundary, critical.NEARER)
    except AccuracyError as error:
        raise AccuracyError(f"{refusal}: {error}. {advice}") from None
    if math.isfinite(value):
        return Critical(value)
    at, edge = setting.at(np.float64(n)), critical.edge_at(setting, critical.NEARER)
    unsearched = np.array([math.copysign(edge, value), value])
    if any(np.ptp(one.above(unsearched, at)) > _TOLERANCE for one in scenarios):
        raise AccuracyError(f"{refusal}, beyond {edge:g}. {advice}")
    return Critical(value, edge)


def _look(
    setting: Setting, n: Fraction, pair: tuple[float, float], stop: tuple[float, float]
) -> Look:
    # Adding 0.0 turns the mirror image of 0, which is −0.0, back into 0.
    upper, lower = (setting.direction * x + 0.0 if math.isfinite(x) else None for x in pair)
    n1, n2 = setting.sizing.groups(n) if setting.sizing.has_two_groups else (None, None)
    return Look(
        n=plain(n),
        critical_for_alternative=upper,
        critical_for_null=lower,
        for_alternative=float(stop[0]),
        for_null=float(stop[1]),
        n1=plain(n1),
        n2=plain(n2),
    )


def _unsearched(sizes: Sequence[Fraction], found: Sequence[Critical], hypothesis: str) -> list[str]:
    """A caution, if at some size the search for a critical value had to stop short."""
    ends = {n: one.searched_to for n, one in zip(sizes, found, strict=True) if one.searched_to}
    if not ends:
        return []
    reach = f"{min(ends.values()):,.15g}"
    where = f"at n = {', '.join(map(str, ends))}, " if len(sizes) > 1 else ""
    return [
        f"{where}no statistic up to {reach} in magnitude gives evidence for the "
        f"{hypothesis}; larger ones were not evaluated, and are too rare to change the chances"
    ]

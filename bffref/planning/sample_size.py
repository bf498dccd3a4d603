"""The sample size that gives a power, at a fixed size or among a study's looks."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from bffref.errors import AccuracyError
from bffref.fast.arrays import Values
from bffref.planning import chances, search
from bffref.planning.chances import Look
from bffref.planning.scenario import Scenario
from bffref.planning.search import Best

# How many sizes may be confirmed: in all, and once the power is known to be out of reach.
_MAX_CANDIDATES, _MAX_FOR_BEST = 50, 6


def sizes_to_try(scenario: Scenario) -> Values:
    """The search's grid of sizes, as far as the limits of a plan allow them."""
    spent = scenario.setting.sizing.spent
    grid = search.sizes(spent)
    allowed = scenario.allows(grid)
    if not allowed.any():  # The refusal says why, at an ordinary size.
        scenario.check_sizes([spent + 100])
    return grid[allowed]


def least_n(scenario: Scenario, power: float) -> Best | None:
    """The least size whose chance is `power`, or else the one that comes nearest.

    The search is on an upper bound of the chance, and what it finds is then confirmed. The result
    is None if no size is enough, and the bounds are too loose to show which comes nearest.
    """
    for_null, grid = scenario.seeks_null, sizes_to_try(scenario)
    known: dict[float, float] = {}

    def at_most(n: Values) -> Values:
        if new := [size for size in n if size not in known]:
            known.update(zip(new, chances.bound(scenario, np.array(new), for_null, 1), strict=True))
        return np.array([known[size] for size in n])

    for tries in range(1, _MAX_CANDIDATES):
        n, most = search.first_or_best(at_most, grid, power)
        known[n] = chance = chances.at_size(scenario, Fraction(n), for_null)
        is_out_of_reach = most < power
        if chance >= power or (is_out_of_reach and most - chance < 1e-8):
            return Best(n, chance)
        if is_out_of_reach and tries >= _MAX_FOR_BEST:
            return None
    raise AccuracyError(
        f"no n up to {n:,} is enough, and past it the chance cannot be told from the power"
    )


def until_enough(
    scenarios: Sequence[Scenario], power: float | None, looks: Iterable[Sequence[Look]]
) -> list[list[Look]]:
    """Each scenario's looks, up to the first by which its chance is `power`, or else all of them.

    `looks` is read no further than some scenario needs, since each look is costly.
    """
    taken: list[list[Look]] = [[] for _ in scenarios]
    going_on = list(range(len(scenarios)))
    for look in looks:
        for i in going_on:
            taken[i].append(look[i])
        if power:
            going_on = [i for i in going_on if by_last_look(scenarios[i], taken[i]).chance < power]
        if not going_on:
            break
    return taken


def by_last_look(scenario: Scenario, looks: Sequence[Look]) -> Best:
    """The last look's size, with the chance by then of the evidence that a power is about."""
    return Best(int(looks[-1]["n"]), chances.totals(looks).of(scenario.seeks_null))


def first_fall_back(scenario: Scenario, power: float, n: int) -> int | None:
    """A size, up to a hundred times n, at which the chance is below `power` again."""
    spent = scenario.setting.sizing.spent
    later = spent + np.geomspace(n - spent + 1, 100 * n - spent, 60).round()
    grid = np.union1d(n + np.arange(1.0, 10), later)
    if not (grid := grid[scenario.allows(grid)]).size:
        return None
    short = grid[chances.bound(scenario, grid, scenario.seeks_null, side=1) < power]
    return int(short[0]) if short.size else None

"""The least whole n at which a chance reaches a target. The chance need not rise steadily."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bffref.fast.arrays import Values

EVERY_UP_TO, LARGEST = 1000, 10**9
STEP = 1.05
_BATCHES = (250, 1000, 1100)  # where in the grid the search may stop early
_PARTS = 32  # into which a gap between sizes is cut
_NOISE = 1e-11  # a smaller change in a chance may be rounding

Chance = Callable[[Values], Values]


class Best(NamedTuple):
    n: int
    chance: float


def sizes(spent: int = 0) -> Values:
    """The 1,000 sizes after `spent`, and then steps of 5% in the excess over it."""
    steps = int(np.ceil(np.log(LARGEST / EVERY_UP_TO) / np.log(STEP)))
    larger = np.geomspace(EVERY_UP_TO, LARGEST, steps + 1).round()
    grid = spent + np.concatenate([np.arange(1.0, EVERY_UP_TO), larger])
    return np.unique(np.minimum(grid, max(LARGEST, 2.0 * spent)))


def first_or_best(chance: Chance, grid: Values, target: float) -> Best:
    """The first whole n in the span of `grid` that reaches `target`, or failing that the best."""
    n, values = np.empty(0), np.empty(0)
    for batch in filter(len, np.split(grid, _BATCHES)):
        n, values = np.append(n, batch), np.append(values, chance(batch))
        if values.max() >= target:
            break
    while (more := _worth_trying(n, values, target)).size:
        order = np.argsort(np.append(n, more))
        n, values = np.append(n, more)[order], np.append(values, chance(more))[order]
    best = np.argmax(np.minimum(values, target))
    return Best(int(n[best]), float(values[best]))


def _worth_trying(n: Values, values: Values, target: float) -> Values:
    """Sizes in the gap where the target is first passed, and in any earlier that might hide it."""
    if len(n) < 2:
        return np.empty(0)
    reached = values >= target
    # A smooth peak inside a gap overtops its ends by less than the change across a neighbour.
    change = np.pad(abs(np.diff(values)), 1)
    margin = np.maximum(change[:-2], change[2:])
    highest = np.maximum(values[:-1], values[1:]) + margin
    may_hide_a_peak = (highest >= min(target, values.max())) & (margin > _NOISE)
    hopeful = reached[1:] | may_hide_a_peak
    is_past_a_success = np.logical_or.accumulate(reached)[:-1]
    gaps = np.flatnonzero(hopeful & ~is_past_a_success)
    return np.setdiff1d(np.linspace(n[gaps], n[gaps + 1], _PARTS + 1).round(), n)

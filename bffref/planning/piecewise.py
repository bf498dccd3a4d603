"""Functions of a statistic, held as a polynomial on each of some panels of the real line."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev, legendre

from bffref.errors import AccuracyError
from bffref.fast.arrays import Values

END = 1e30  # stands for infinity
_DEGREE = 12
# They include a panel's ends, so that a sharp rise at an end cannot go unseen.
_POINTS = chebyshev.chebpts2(_DEGREE + 1)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_POINTS, _DEGREE))
_NODES, _WEIGHTS = legendre.leggauss(_DEGREE)
_FIRST_EDGES = np.array([-END, -32, -8, -4, -2, 0, 2, 4, 8, 32, END])
_MAX_PANELS = 2000
_ROUNDINGS = 8  # how many units in its last place the arithmetic may have moved an x


class Piecewise(NamedTuple):
    edges: Values
    coefficients: Values  # of Chebyshev polynomials; a column for each panel

    def __call__(self, x: Values) -> Values:
        """Each row of `x` must lie within one panel."""
        panel = np.searchsorted(self.edges[1:-1], x[:, x.shape[1] // 2, None])
        low, high = self.edges[panel], self.edges[panel + 1]
        place = np.clip((2 * x - low - high) / (high - low), -1, 1)
        return chebyshev.chebval(place, self.coefficients[:, panel], tensor=False)

    def within(self, intervals: Values) -> "Piecewise":
        """The same function on these intervals, and 0 elsewhere."""
        edges = np.union1d(self.edges[inside(intervals, self.edges)], [-END, *intervals.flat, END])
        is_kept = inside(intervals, (edges[:-1] + edges[1:]) / 2)
        return Piecewise(edges, np.where(is_kept, through(self.__call__, edges).coefficients, 0))


ONE = Piecewise(np.array([-END, END]), np.ones((1, 1)))


def through(function: Callable[[Values], Values], edges: Values) -> Piecewise:
    """Interpolate a function on given panels. It is called with a row of points for each."""
    return Piecewise(edges, _TO_COEFFICIENTS @ function(_spread(_POINTS, edges[:-1], edges[1:])).T)


def fit(function: Callable[[Values], Values], features: Values, tolerance: float) -> Piecewise:
    """Fit a function, halving each panel until its last coefficients are below `tolerance`.

    Edges start at the `features`, where the function may change sharply. A narrow panel may err by
    more, since a statistic's density is below 1 and so seldom puts it there.

    Far from 0, floats are so widely spaced that rounding x makes a steep function ragged, and no
    halving would smooth it. So a panel may also err by as much as that rounding explains. This
    moves a critical value by a few units in its last place, which changes no chance.
    """
    edges = np.union1d(_FIRST_EDGES, np.clip(features, -END, END))
    low, high = edges[:-1], edges[1:]
    starts, columns = np.empty(0), np.empty((_DEGREE + 1, 0))
    while low.size:
        if low.size + starts.size > _MAX_PANELS:
            raise AccuracyError("the chances of stopping could not be integrated")
        x = _spread(_POINTS, low, high)
        values = function(x.ravel()).reshape(x.shape)
        found = _TO_COEFFICIENTS @ values.T
        error, width = abs(found[-2:]).sum(axis=0), high - low
        rounding = _ROUNDINGS * np.spacing(abs(x).max(axis=1)) * np.ptp(values, axis=1) / width
        done = (error * np.minimum(width, 1) <= tolerance) | (error <= rounding)
        starts, columns = np.append(starts, low[done]), np.hstack([columns, found[:, done]])
        low, high = low[~done], high[~done]
        middle = _middle(low, high)
        low, high = np.append(low, middle), np.append(middle, high)
    order = np.argsort(starts)
    return Piecewise(np.append(starts[order], END), columns[:, order])


def gauss(low: Values, high: Values) -> tuple[Values, Values]:
    """Gauss and Legendre's nodes and weights, with a row for each interval."""
    return _spread(_NODES, low, high), np.outer((high - low) / 2, _WEIGHTS)


def inside(intervals: Values, x: Values) -> Values:
    """Whether each x lies in one of the intervals, which are rows of two ends."""
    return ((intervals[:, :1] < x) & (x < intervals[:, 1:])).any(axis=0)


def _middle(low: Values, high: Values) -> Values:
    """Where to halve each panel. One that spans orders of magnitude is halved geometrically."""
    geometric = np.sinh((np.arcsinh(low) + np.arcsinh(high)) / 2)
    # Far from 0, sinh's rounding could put that point outside a narrow panel.
    is_narrow = high - low < 1e-3 * abs(low)
    return np.where(is_narrow, (low + high) / 2, geometric)


def _spread(points: Values, low: Values, high: Values) -> Values:
    """Move points of [−1, 1] to each interval, so that its ends are kept exactly."""
    return np.outer(low, (1 - points) / 2) + np.outer(high, (1 + points) / 2)

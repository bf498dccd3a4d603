"""A one-sided bracket whose statistic points the other way, by quadrature on fixed nodes.

`formulas.integrals.Mode` states the integral, whose integrand is positive.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from bffref.fast.arrays import FUNCTIONS, Route, Values, first_that_applies, node_sum, over_nodes
from bffref.fast.forms import OneSided
from bffref.fast.gamma import log_beta_over_peak, log_gamma_over_peak
from bffref.formulas.integrals import Mode


class _Rule(NamedTuple):
    """A rule has trapezoid nodes in v at s = unit·stretch·sinh(v/stretch), to draw the tails in."""

    nodes: Values
    weights: Values

    @classmethod
    def spanning(cls, step: float, stretch: float, left: float, right: float) -> "_Rule":
        """The nodes run from `left` to `right`, which are in units from the mode."""
        first, last = stretch * np.arcsinh(np.array([left, right]) / stretch) / step
        v = np.arange(np.floor(first), last + 1) * (step / stretch)
        return cls(stretch * np.sinh(v), step * np.cosh(v))


# A peak's width is at least 1/√(4a), the unit of the nodes, and at most twice that. Its tails fall
# as e^(−2a·|s|) or faster, so a small a needs a long reach; at a large one it is nearly Gaussian.
# Each rule is listed by the least a that it serves.
_RULES = {
    5: _Rule.spanning(0.25, 3, -21, 21),
    1.5: _Rule.spanning(0.195, 3, -31, 31),
    0: _Rule.spanning(0.13, 2.5, -50, 42),
}


class _Shapes(NamedTuple):
    y: Values
    a: Values
    b: Values


def log_opposite(form: OneSided) -> Values:
    """The result is the log of the bracket at −|y|."""
    y, a = -np.sqrt(form.y_squared()), form.r + 0.5
    if form.b is None:
        return _log_integral(Mode.for_z(FUNCTIONS, a, y)) - log_gamma_over_peak(a)
    return first_that_applies(
        _Shapes(y, a, form.b),
        (lambda part: part.a <= part.b, lambda part: _log_for_t(part.y, part.a, part.b)),
        (None, lambda part: _log_for_t(part.y, part.b, part.a)),
    )


def _log_for_t(y: Values, a: Values, b: Values) -> Values:
    return _log_integral(Mode.for_t(FUNCTIONS, a, b, y)) - log_beta_over_peak(a, b)


def _log_integral(mode: Mode) -> Values:
    return mode.log_height + np.log(2 * _area(mode))


def _area(mode: Mode) -> Values:
    def route(least: float, rule: _Rule) -> Route[Mode]:
        by_rule = partial(_by_rule, rule)
        return lambda part: part.a >= least, lambda part: over_nodes(part, len(rule.nodes), by_rule)

    return first_that_applies(mode, *(route(*each) for each in _RULES.items()))


def _by_rule(rule: _Rule, mode: Mode) -> Values:
    # The nodes depend on a alone, so elements with the same r share them, and their expm1.
    unit = 0.5 / np.sqrt(mode.a)
    s = unit * rule.nodes
    drop = mode.drop(np.expm1(s))
    if mode.b is not None:
        drop = (mode.a + mode.b) * np.log1p(drop / (mode.a + mode.b))
    return unit * node_sum(np.exp(2 * mode.a * s - drop), rule.weights)

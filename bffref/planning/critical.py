"""The critical value: the statistic at which BF₁₀ reaches a threshold.

There is at most one, since BF₁₀ rises with the statistic, or in a two-sided test its magnitude.
A critical value of inf means that BF₁₀ is always below the threshold, and −inf always above.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache

import numpy as np
from scipy.optimize.elementwise import find_root

from bffref.cases.case import Case
from bffref.errors import AccuracyError
from bffref.exact import evaluate as exact
from bffref.fast import evaluate as fast
from bffref.fast.arrays import FUNCTIONS, Values
from bffref.fast.inputs import Arguments
from bffref.formulas.notation import SIDED_TESTS
from bffref.planning.setting import AtSize, Setting
from bffref.support.precision import bits_for, mp, to_mpf, working_bits

# In units of the error scale S: the fast evaluator's largest error, and a root's tolerance.
_FAST_ERROR, _SLACK = 1e-12, 1e-13
# Decimal places of log BF₁₀. Near a statistic of 0 it may be flat, and so needs twice as many.
_PLACES = 13
_ROUGH_PLACES = 3  # enough far from the critical value, and several times as quick
# The largest z or t tried; squared for χ² and F. No tail past it exceeds 1e-9, even at df = ½.
FURTHEST = 1e25
NEARER = 1e12  # for a second try, since the exact evaluator can refuse the furthest statistics

Rising = Callable[[Values, Values], Values]  # at these statistics, the functions with these indices


def bound(setting: Setting, at: AtSize, threshold: Fraction, side: Values) -> Values:
    """A lower (`side` −1) or upper (+1) bound on the critical value, from the fast evaluator."""
    prior, level = setting.prior, math.log(threshold)
    shape, edge = float(prior.shape), setting.domain()["stat"][1]
    k = 1 if setting.test in SIDED_TESTS else at.df
    penalty = type(prior)(shape).penalty(FUNCTIONS, at.tau2, k)
    scale = np.maximum(max(1, abs(level)), penalty)  # S
    levels = level + side * (_FAST_ERROR + _SLACK) * scale

    def excess(stat: Values, i: Values) -> Values:
        tau2, df, df2, _ = (None if column is None else column[i] for column in at)
        arguments = Arguments(stat, tau2, shape, df, df2)
        log_bf10 = fast.log_bf10(type(prior), setting.test, _side(setting), arguments)
        return (log_bf10 - levels[i]) / scale[i]

    found = _roots(setting, excess, len(levels), edge, _SLACK)
    # Where there is no root as far as the edge, there may be one beyond it.
    least = -edge if setting.one_sided else -np.inf
    return np.where(side < 0, np.minimum(found, edge), np.maximum(found, least))


def exactly(setting: Setting, n: Fraction, threshold: Fraction, furthest: float) -> float:
    """The critical value by the exact evaluator, for where the fast one leaves a doubt."""
    tau2, df, df2, _ = setting.at(n)
    # The smaller τ² is, the more slowly BF₁₀ rises.
    far_places = _PLACES + max(0, round(-math.log10(max(tau2, 1e-100))))

    @cache  # `find_root` evaluates the ends of its bracket again
    def excess(stat: float) -> float:
        case = Case(setting.test, Fraction(stat), tau2, setting.prior, df, df2, _side(setting))
        for places in (_ROUGH_PLACES, far_places * (2 if abs(stat) < 1 else 1)):
            log_bf10 = exact.log_bf10_to_places(case, places)
            with working_bits(bits_for(places + 10)):
                found = float(mp.chop(log_bf10 - mp.log(to_mpf(threshold)), 10.0**-places))
            if abs(found) > 2 * 10.0**-places:  # its sign is certain
                break
        return found

    edge = edge_at(setting, furthest)
    return float(_roots(setting, lambda x, _: np.array([*map(excess, x)]), 1, edge, 0)[0])


def edge_at(setting: Setting, furthest: float) -> float:
    """The statistic that is as far out as a z or t of `furthest`."""
    return furthest if setting.test in SIDED_TESTS else furthest**2


def _side(setting: Setting) -> str:
    return "greater" if setting.one_sided else "two-sided"


def _roots(setting: Setting, excess: Rising, count: int, edge: float, tolerance: float) -> Values:
    """Where each function is within `tolerance` of 0, or ±inf if it has no root up to `edge`."""
    power = 1 if setting.test in SIDED_TESTS else 2  # χ² and F are like squares of z and t

    def statistic(u: Values) -> Values:
        return np.clip(np.sinh(u) ** power, -edge, edge)

    def straightened(u: Values, i: Values) -> Values:  # nearly a line in u, however far out
        return np.arcsinh(excess(statistic(u), i))

    # Step outward from 0 until the sign changes: far statistics are slow to evaluate, or refused.
    near, far, every = np.zeros(count), np.zeros(count), np.arange(count)
    way = -np.sign(straightened(near, every))
    beyond = way != 0  # whether the root is further out than `far`
    reach, last = 0.0, math.asinh(edge ** (1 / power))
    may_step = setting.one_sided | (way > 0)  # Only a one-sided test has statistics below 0.
    while (i := every[beyond & may_step]).size and reach < last:
        reach = min(2 * reach + 1.25, last)
        near[i], far[i] = far[i], way[i] * reach
        beyond[i] = way[i] * straightened(far[i], i) < 0
    if (i := every[~beyond & (way != 0)]).size:
        bracket = np.sort([near[i], far[i]], axis=0)
        tolerances = {"fatol": tolerance, "xatol": 2e-16}
        found = find_root(straightened, tuple(bracket), args=(i,), tolerances=tolerances)
        if not found.success.all():
            raise AccuracyError("the critical value of the statistic could not be found")
        far[i] = found.x
    return np.where(beyond, np.copysign(np.inf, way), statistic(far))

"""The maximum-likelihood estimate of r from replicated studies, with its profile interval.

The null density depends on neither ω nor r. So the combined log BF₁₀ is their log likelihood, and
the height of a curve's maximum is the profile log likelihood of its r.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import chdtri

from bffref.curves.landmarks import Landmarks
from bffref.curves.moments import least_order
from bffref.curves.separate_effects import SeparateEffects
from bffref.errors import InputError
from bffref.fast.moment import DOMAIN
from bffref.formulas.moment_prior import MomentPrior, mode_per_tau2
from bffref.reading.studies import Study

# The 95% interval holds each r whose profile is within this of the highest.
DROP = float(chdtri(1, 0.05)) / 2
# At the least order the prior's mode is 0 whatever its scale, so the search stops this far short.
_MARGIN = Fraction(1, 100)
_SCAN_POINTS = 13
_TOLERANCE = 1e-6  # in the log of r


class Profile(NamedTuple):
    """What the likelihood says of r. An end of `interval` is None if it reaches that limit."""

    r: Fraction  # to six significant digits, so that a user can give it again
    interval: tuple[float | None, float | None]
    limits: tuple[Fraction, Fraction]  # between which r was sought

    @property
    def at_limit(self) -> str | None:
        """The limit at which the likelihood is highest, "lower" or "upper", if it is at one."""
        return dict(zip(self.limits, ("lower", "upper"), strict=True)).get(self.r)


def profile_of(studies: Sequence[Study]) -> Profile:
    """Scan the whole range of r, and then refine the highest point and the interval's ends.

    If the profile has several humps, the interval spans all that are high enough.
    """
    least, most = _limits(studies)
    # The search runs over x = log(r − origin), which gives equal room to each power of 10.
    origin = float(least - _MARGIN)

    def order(x: float) -> float:
        return min(max(origin + math.exp(x), float(least)), float(most))

    @cache
    def height(x: float) -> float:
        prior = MomentPrior(Fraction(order(x)))
        return Landmarks(SeparateEffects(studies, prior)).maximum()[1]

    scan = np.linspace(math.log(_MARGIN), math.log(most - origin), _SCAN_POINTS).tolist()
    at = int(np.argmax([height(x) for x in scan]))
    if height(scan[at]) == 0:
        raise InputError(
            "r cannot be estimated: BF10 never rises above 1 at any r, so the studies say nothing "
            "of how effects vary. Give r a value",
            "r",
        )
    best = _highest(height, scan, at)
    level = height(best) - DROP
    points = sorted({*scan, best})
    inside = [i for i, x in enumerate(points) if height(x) >= level]

    def end(inner: int, outer: int) -> float | None:
        if not 0 <= outer < len(points):
            return None
        root = brentq(lambda x: height(x) - level, points[inner], points[outer], xtol=_TOLERANCE)
        return order(root)

    r = {scan[0]: least, scan[-1]: most}.get(best, Fraction(f"{order(best):.6g}"))
    interval = end(inside[0], inside[0] - 1), end(inside[-1], inside[-1] + 1)
    return Profile(r, interval, (least, most))


def _highest(height: Callable[[float], float], scan: list[float], at: int) -> float:
    """The highest point beside the scan's highest, which is at the index `at`."""
    left, right = scan[max(at - 1, 0)], scan[min(at + 1, len(scan) - 1)]
    if at in (0, len(scan) - 1):
        # The profile flattens towards a limit, where a search could stop short by rounding alone.
        just_inside = scan[at] + 0.01 * (left + right - 2 * scan[at])
        if height(just_inside) <= height(scan[at]):
            return scan[at]
    options = {"xatol": _TOLERANCE}
    found = minimize_scalar(lambda x: -height(x), bounds=(left, right), options=options)
    return max(float(found.x), scan[at], key=height)


def _limits(studies: Sequence[Study]) -> tuple[Fraction, Fraction]:
    """The least and the greatest r to try. On over 2 df, r = 0 is a prior like any other."""
    least = least_order(studies)
    if any(mode_per_tau2(study.test, least, study.df) <= 0 for study in studies):
        least += _MARGIN
    return least, Fraction(DOMAIN[studies[0].test]["r"][1])

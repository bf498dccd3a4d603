"""Many integrals of positive functions at once, in logs, by Gauss's rule on panels that halve.

An integrand may have two humps, and one may be a millionth as wide as the range. What makes that
safe is that its *log* must be smooth across a panel of width 1. The logs at a panel's nodes then
show any hump inside it, however narrow the hump itself is.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import NDArray

from bffref.curves.scale import Floats
from bffref.errors import AccuracyError

Indices = NDArray[np.int64]

# A panel that is this far below the integrand's highest point, in logs, adds nothing to a float.
NEGLIGIBLE = 45
_NODES, _WEIGHTS = leggauss(20)
# Where the log varies by no more than this over a panel, the rule is good to about 1e-14.
_MOST_VARIATION = 8
# Between two nodes, a smooth log passes them by less than this share of its variation.
_OVERSHOOT = 0.02
_ROUNDING = 1e-14  # This share of a large log may be rounding error, which no halving removes.
_MOST_HALVINGS = 45


def log_integrals(
    log_integrand: Callable[[Indices, Floats], Floats], starts: Indices, ends: Indices
) -> Floats:
    """The log of the integral of exp(`log_integrand`(i, u)) from starts[i] to ends[i], for each i.

    The limits are whole numbers, so all the integrals draw their nodes from one lattice.
    """
    counts = ends - starts
    owners = np.repeat(np.arange(len(counts)), counts)
    lefts = np.arange(counts.sum(), dtype=float) + (ends - np.cumsum(counts))[owners]
    highest, totals = np.full((2, len(counts)), -np.inf)
    for halvings in range(_MOST_HALVINGS):
        half = 0.5 ** (halvings + 1)
        logs = log_integrand(owners[:, None], lefts[:, None] + half * (1 + _NODES))
        tops, variations = logs.max(axis=1), np.ptp(logs, axis=1)
        np.maximum.at(highest, owners, tops)
        matters = tops + _OVERSHOOT * variations >= highest[owners] - NEGLIGIBLE
        is_smooth = variations <= _MOST_VARIATION + _ROUNDING * abs(tops)
        areas = half * np.exp(logs[is_smooth] - tops[is_smooth, None]) @ _WEIGHTS
        np.logaddexp.at(totals, owners[is_smooth], tops[is_smooth] + np.log(areas))
        split = matters & ~is_smooth
        if not split.any():
            return np.asarray(totals)
        owners, lefts = np.tile(owners[split], 2), np.append(lefts[split], lefts[split] + half)
    raise AccuracyError("the integral over the common effect did not converge")

"""Points at which to show densities, close enough that the trapezoid rule finds all their mass."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from bffref.curves.scale import Floats

# Shares of a density's mass: by which one step may be wrong, and that is left out at each end.
_STEP_ERROR = 2e-8
_TAIL = 1e-7
_MAX_HALVINGS = 60


def covering_points(
    log_densities: Sequence[Callable[[Floats], Floats]], sign: int, scale: float
) -> Floats:
    """Points on one side of 0, within 25 powers of 10 of `scale`.

    A step is halved until it is fine enough for every one of the densities.
    """

    def log_heights(magnitudes: Floats) -> Floats:
        logs = [one(sign * magnitudes) for one in log_densities]
        return np.fmax(logs, -1e300)  # This drops a NaN too.

    magnitudes = scale * np.geomspace(1e-25, 1e25, 401)
    logs = log_heights(magnitudes)
    for _ in range(_MAX_HALVINGS):
        middles = (magnitudes[:-1] + magnitudes[1:]) / 2
        middle_logs = log_heights(middles)
        top = np.hstack([logs, middle_logs]).max(axis=1, keepdims=True)
        heights, steps = np.exp(logs - top), np.diff(magnitudes)
        masses = steps * (heights[:, :-1] + heights[:, 1:]) / 2
        errors = abs(steps * np.exp(middle_logs - top) - masses)
        coarse = errors > _STEP_ERROR * masses.sum(axis=1, keepdims=True)
        split = np.flatnonzero((coarse | _beside_a_narrow_hump(logs)).any(axis=0))
        if not split.size:
            break
        magnitudes = np.insert(magnitudes, split + 1, middles[split])
        logs = np.insert(logs, split + 1, middle_logs[:, split], axis=1)
    heights = np.exp(logs - logs.max(axis=1, keepdims=True))
    below = np.cumsum(np.diff(magnitudes) * (heights[:, :-1] + heights[:, 1:]), axis=1)
    shares = below / below[:, -1:]
    first, last = np.argmax(shares.max(axis=0) > _TAIL), np.argmax(shares.min(axis=0) > 1 - _TAIL)
    return sign * magnitudes[first : last + 2]


def _beside_a_narrow_hump(logs: Floats) -> NDArray[np.bool_]:
    """Such a hump shows at first only in the log, as a point well above its neighbours."""
    rises = np.diff(logs)
    crests = np.pad((rises[:, :-1] > 0) & (rises[:, 1:] <= 0), ((0, 0), (1, 1)))
    beside: NDArray[np.bool_] = (crests[:, :-1] | crests[:, 1:]) & (abs(rises) > 0.1)
    return beside

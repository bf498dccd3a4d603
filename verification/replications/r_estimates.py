"""The bias of both estimators of r, and the coverage of the profile interval, by simulation.

Each simulated set has a t test at each of the Stroop sample sizes. Every site draws its effect from
the one-sided moment prior with its mode at 0.89, or for an infinite r has that effect exactly.
"""

import math
from typing import NamedTuple

import numpy as np

from bffref.curves.moments import estimate_r
from bffref.curves.profile import profile_of
from bffref.reading.studies import Study, make_study
from verification.example.paper import stroop_sites

MODE = 0.89
TRUE_ORDERS = (2, 10, 25, math.inf)
SETS = 150


class Outcome(NamedTuple):
    by_moments: float  # the median estimate
    by_likelihood: float
    at_upper_limit: float  # the share of the sets
    coverage: float


def simulated(r: float, n: np.ndarray, rng: np.random.Generator) -> list[Study]:
    """The square of an effect is gamma, with shape r + ½ and scale ω²/r."""
    effects = np.sqrt(rng.gamma(r + 0.5, MODE**2 / r, len(n))) if r < math.inf else MODE
    t = rng.normal(np.sqrt(n) * effects) / np.sqrt(rng.chisquare(n - 1) / (n - 1))
    return [
        make_study("t", f"{x:.4f}", n=m, alternative="greater") for x, m in zip(t, n, strict=True)
    ]


def outcome(r: float, sets: int) -> Outcome:
    n, rng = np.array(stroop_sites()["n"], dtype=float), np.random.default_rng(1)
    samples = [simulated(r, n, rng) for _ in range(sets)]
    profiles = list(map(profile_of, samples))
    intervals = [profile.interval for profile in profiles]
    return Outcome(
        float(np.median([float(estimate_r(studies, 0, None)) for studies in samples])),
        float(np.median([float(profile.r) for profile in profiles])),
        sum(profile.at_limit == "upper" for profile in profiles) / sets,
        sum((low or 0) <= r <= (high or math.inf) for low, high in intervals) / sets,
    )


def main() -> bool:
    error = math.sqrt(0.95 * 0.05 / SETS)
    print(f"Each row is from {SETS} sets, so a coverage has a standard error of {error:.1%}.\n")
    print("| True r | Median by moments | Median by likelihood | At the upper limit | Coverage |")
    print("|---|--:|--:|--:|--:|")
    is_sound = True
    for r in TRUE_ORDERS:
        found = outcome(r, SETS)
        print(
            f"| {r:g} | {found.by_moments:.1f} | {found.by_likelihood:,.1f} | "
            f"{found.at_upper_limit:.0%} | {found.coverage:.0%} |",
            flush=True,
        )
        # With no variation at all, over half of the estimates should be at the limit.
        is_near = 2 / 3 < found.by_likelihood / min(r, 1e4) < 3 / 2
        is_sound &= is_near and found.coverage > 0.95 - 3 * error
    return is_sound

"""How long a common effect and the estimate of r take, and that time is linear in the studies."""

import warnings
from typing import Any

import numpy as np

import bffref
from verification.example.paper import stroop_sites
from verification.speed.analysis_speed import simulated_studies
from verification.speed.timing import best_times

_COUNTS = (100, 1000, 10_000)
# If time is linear, ten times the studies take at most ten times as long, but for noise.
_MOST_GROWTH = 12


def summary_time(passes: int, **arguments: Any) -> float:
    """The processor's seconds for a curve on its default grid, with all its landmarks."""
    return best_times([lambda: bffref.curve(**arguments).summary()], passes)[0]


def main() -> bool:
    sites = stroop_sites()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "sampling error")
        compared, alone = (
            summary_time(5, **sites, r=["mom", 1], combine=combine)
            for combine in (None, "separate")
        )
    timings = [
        ("Stroop, one effect in common", summary_time(3, **sites, combine="common"), 2),
        (
            "The same, under the inverse-moment prior",
            summary_time(3, **sites, combine="common", prior="inverse-moment"),
            2,
        ),
        ("Stroop, r by maximum likelihood", summary_time(3, **sites, r="ml"), 2),
        ("Added to two Stroop curves by comparing the two ways", compared - alone, 0.3),
    ]
    print("| Job | Processor time | Target |\n|---|--:|--:|")
    for job, seconds, target in timings:
        print(f"| {job} | {seconds:.2f} s | under {target} s |", flush=True)

    times = []
    for count in _COUNTS:
        stat, n = simulated_studies(count)
        times.append(summary_time(2, test="t", stat=stat, n=n, combine="common"))
        print(f"| {count:,} t studies, one effect in common | {times[-1]:.2f} s | linear |")
    is_linear = bool((np.divide(times[1:], times[:-1]) < _MOST_GROWTH).all())
    return is_linear and all(seconds < target for _, seconds, target in timings)

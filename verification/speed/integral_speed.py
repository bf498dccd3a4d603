"""The time of `integral.log_bf10` at 20 digits, on everyday cases of each test and prior."""

import statistics
from functools import partial
from typing import Any

from bffref import integral
from bffref.integral import evaluate
from verification.accuracy.domain import VARIANTS, variant_of
from verification.accuracy.exact_evidence import reference_cases
from verification.speed.timing import best_times

CASES_OF_EACH_TEST = 5
MAX_MEDIAN_SECONDS = 1
PRIORS: dict[str, dict[str, Any]] = {
    "Moment": {},
    "Inverse-moment": {"prior": "inverse-moment"},
    "Cauchy density": {"density": "1/(tau2 + lam**2)"},
}


def from_scratch(case: dict[str, Any], prior: dict[str, Any]) -> None:
    """Only the moment prior has an r. A density is normalised anew each time."""
    if prior:
        case = {name: value for name, value in case.items() if name != "r"}
    evaluate.total_mass.cache_clear()
    integral.log_bf10(**case, **prior)


def main() -> bool:
    print(f"| Test | {' | '.join(PRIORS)} |\n|---" + "|--:" * len(PRIORS) + "|")
    medians = []
    for variant in VARIANTS:
        cases = [case for case in reference_cases("everyday") if variant_of(case) == variant]
        cells = []
        for prior in PRIORS.values():
            calls = [partial(from_scratch, case, prior) for case in cases[:CASES_OF_EACH_TEST]]
            times = best_times(calls, passes=1)
            medians.append(statistics.median(times))
            cells.append(f"{medians[-1]:.2f} s ({max(times):.2f} s)")
        print(f"| {variant} | {' | '.join(cells)} |", flush=True)
    return max(medians) < MAX_MEDIAN_SECONDS

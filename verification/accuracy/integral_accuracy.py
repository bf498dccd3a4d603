"""`integral` against `exact` at 20 digits, over the whole domain of both priors."""

import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple

from bffref import AccuracyError, exact, integral
from bffref.support.rationals import to_fraction
from verification.accuracy import domain, inverse_moment
from verification.accuracy.exact_evidence import corner_cases

DIGITS = 20


class Outcome(NamedTuple):
    error: float | None  # It is relative, and None if the integral refused the case.
    seconds: float


def compare(case: dict[str, Any]) -> Outcome:
    start = time.process_time()
    try:
        value = to_fraction(integral.log_bf10(**case, digits=DIGITS), "value")
    except AccuracyError as refusal:
        print(f"refused {case}: {refusal}", flush=True)
        return Outcome(None, time.process_time() - start)
    seconds = time.process_time() - start
    truth = to_fraction(exact.log_bf10(**case, digits=2 * DIGITS), "truth")
    return Outcome(float(abs(value / truth - 1)), seconds)


def main() -> bool:
    groups = {
        "Moment prior, random": list(domain.draw_cases(48, seed=5)),
        "Inverse-moment prior, random": list(inverse_moment.draw_cases(24, seed=5)),
        "Moment prior, every 13th corner": list(corner_cases())[::13],
    }
    print(
        "| Cases | Count | Refused | Worst error | Median time | Worst time |\n" + "|---" * 6 + "|"
    )
    worst = 0.0
    with ProcessPoolExecutor() as pool:
        for name, cases in groups.items():
            outcomes = list(pool.map(compare, cases))
            errors = [one.error for one in outcomes if one.error is not None]
            times = [one.seconds for one in outcomes]
            print(
                f"| {name} | {len(cases)} | {len(cases) - len(errors)} | {max(errors):.0e} "
                f"| {statistics.median(times):.1f} s | {max(times):.1f} s |",
                flush=True,
            )
            worst = max(worst, *errors)
    return bool(worst * 10**DIGITS < 1)

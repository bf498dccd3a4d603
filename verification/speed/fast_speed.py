"""The fast evaluator's throughput against SciPy's textbook formula, its worst cost and memory.

Every limit is a ratio within one run, and holds with NumPy's AVX-512 code switched off.
"""

import os
import platform
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.lib.introspect import opt_func_info

from bffref import fast
from verification.accuracy.domain import VARIANTS, draw_cases
from verification.accuracy.textbook import scipy_log_bf10
from verification.figures import ROOT
from verification.speed.timing import best_times

SIZE = 500_000
# Each is a target and an aim, as multiples of the textbook formula's throughput.
FOR_TWO_SIDED_AT_WHOLE_R, FOR_THE_REST = (4, 10), (2, 3)
# Anywhere in the domain, a scalar call or a value in an array may take so many times the median.
MAX_SCALAR_SPREAD, MAX_BULK_SPREAD = 10, 80


def everyday(variant: str, r: float, size: int) -> dict[str, Any]:
    """Draw n from 10 to 2,000 and ω from 0.02 to 1.5, both log-uniformly, and k from 1 to 10."""
    rng = np.random.default_rng(1)
    test, one_sided = VARIANTS[variant]
    n = np.round(np.exp(rng.uniform(np.log(10), np.log(2000), size)))
    omega = np.exp(rng.uniform(np.log(0.02), np.log(1.5), size))
    effect = rng.choice([0, 0.1, 0.3, 0.5], size)
    case: dict[str, Any] = {"test": test, "r": r}
    if test in ("z", "t"):
        case["alternative"] = "greater" if one_sided else "two-sided"
        case["stat"] = rng.normal(np.sqrt(n) * effect)
        if test == "t":
            case["df"] = n - 1
            case["stat"] /= np.sqrt(rng.chisquare(n - 1) / (n - 1))
    else:
        k = case["df"] = np.minimum(rng.integers(1, 11, size), n - 3)
        if test == "chi2":
            case["stat"] = rng.noncentral_chisquare(k, n * effect**2)
        else:
            case["df2"] = n - k - 1
            case["stat"] = rng.noncentral_f(k, n - k - 1, n * effect**2)
    return case | {"tau2": fast.tau2(test, omega, r=r, n=n, df=case.get("df"))}


def best_time(call: Callable[[], object], repeats: int = 3) -> float:
    """This goes by the clock, so that it can time a job that runs other processes."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def throughput() -> bool:
    print("| Test | r = 1 | r = 5 | r = 9.99 |\n|---|--:|--:|--:|")
    met, short_of_aim = True, 0
    for variant, (_, one_sided) in VARIANTS.items():
        cells = []
        for r in (1, 5, 9.99):
            case = everyday(variant, r, SIZE)
            calls = partial(fast.log_bf10, **case), partial(scipy_log_bf10, **case)
            ours, theirs = best_times(calls, 5)
            cells.append(f"{theirs / ours:.1f}× ({ours / SIZE * 1e9:.0f} ns)")
            target, aim = FOR_THE_REST if one_sided or r % 1 else FOR_TWO_SIDED_AT_WHOLE_R
            met &= theirs / ours >= target
            if theirs / ours < aim:
                short_of_aim += 1
        print(f"| {variant} | {' | '.join(cells)} |")
    print(f"\nTargets {'met' if met else 'MISSED'}; {short_of_aim} cells are short of the aim.")
    return met


def worst_costs() -> bool:
    """Time cases from the whole domain alone, and as arrays of 1,000 with no scalar argument."""
    alone, in_bulk = [], []
    for case in draw_cases(1500, seed=2):
        arrays: dict[str, Any] = {
            k: v if isinstance(v, str) else np.full(1000, v) for k, v in case.items()
        }
        alone.append(partial(fast.log_bf10, **case))
        in_bulk.append(partial(fast.log_bf10, **arrays))
    print("\n| From the whole domain | Median | Worst | Worst over median |\n|---|--:|--:|--:|")
    met = True
    for name, calls, values, limit in (
        ("A scalar call", alone, 1, MAX_SCALAR_SPREAD),
        ("A value in an array of 1,000", in_bulk, 1000, MAX_BULK_SPREAD),
    ):
        median, worst = np.percentile(best_times(calls, 3), [50, 100]) * 1e6 / values
        print(f"| {name} | {median:.3g} µs | {worst:.3g} µs | {worst / median:.1f}× |")
        met &= worst <= limit * median
    return met


def scaling() -> bool:
    """Ten times the values take about ten times as long, in the same working memory."""
    costs, memory = [], []
    print()
    for size in (10**6, 10**7):
        call = partial(fast.log_bf10, **everyday("one-sided t", 9.99, size))
        [seconds] = best_times([call], 2)
        tracemalloc.start()
        call()
        working = tracemalloc.get_traced_memory()[1] - 8 * size
        tracemalloc.stop()
        print(f"One-sided t, r = 9.99, {size:.0e} values: {seconds:.2f} s, {working / 1e6:.1f} MB")
        costs.append(seconds / size)
        memory.append(working)
    return costs[1] < 1.5 * costs[0] and memory[1] < 1.5 * memory[0]


def avx512_code(field: str) -> set[str]:
    """Name NumPy's AVX-512 targets that are "available", or "current" for some function."""
    loops = [loop for function in opt_func_info().values() for loop in function.values()]
    names = {name for loop in loops for name in loop[field].split()}
    return {name for name in names if "AVX512" in name or name.endswith(("X86_V4", "X86_V4)"))}


def measure() -> bool:
    code = ", ".join(sorted(avx512_code("current"))) or "none"
    print(f"### {platform.machine()}, AVX-512 code in use: {code}\n")
    return all([throughput(), worst_costs(), scaling()])


def main() -> bool:
    if not avx512_code("current"):
        return measure()
    print("### With AVX-512\n")
    met = throughput()
    print(flush=True)
    # NumPy reads this once, as it is imported.
    off = {"NPY_DISABLE_CPU_FEATURES": " ".join(sorted(avx512_code("available")))}
    again = subprocess.run([sys.executable, "-m", __name__], env=os.environ | off, cwd=ROOT)
    return met and again.returncode == 0


if __name__ == "__main__":
    if still_on := avx512_code("current"):
        sys.exit(f"NumPy's AVX-512 code is not switched off: {', '.join(sorted(still_on))}")
    sys.exit(not measure())

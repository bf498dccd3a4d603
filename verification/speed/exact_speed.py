"""The exact evaluator's time: against the textbook formula, in its tail, and for 1,000 digits.

Every limit is a ratio within one run.
"""

import subprocess
import sys
from functools import partial

import numpy as np

from bffref import exact
from verification.accuracy.domain import draw_cases
from verification.accuracy.exact_evidence import Case, corner_cases, reference_cases
from verification.accuracy.textbook import mpmath_log_bf10
from verification.speed.fast_speed import best_time
from verification.speed.timing import best_times

RANDOM_CASES = 3000
MAX_OVER_TEXTBOOK = 1.5
# The 90th percentile and the worst time may be at most so many times the everyday median.
MAX_FOR_REFERENCE_ROWS, MAX_ANYWHERE = (20, 300), (20, 5000)
# `bffref bf` may take so many times as long as Python takes to import what it cannot do without.
MAX_START = 4


def seconds(cases: list[Case], digits: int, passes: int) -> list[float]:
    return best_times([partial(exact.log_bf10, **case, digits=digits) for case in cases], passes)


def row(name: str, times: list[float], unit: float) -> list[float]:
    """Print a row of the table, and return its 90th percentile and its worst time, in units."""
    figures = np.percentile(times, [50, 90, 100])
    cells = " | ".join(f"{time * 1e3:,.2f} ms ({time / unit:,.1f}×)" for time in figures)
    print(f"| {name} | {len(times):,} | {cells} |", flush=True)
    return list(figures[1:] / unit)


def start_up() -> bool:
    def of(*arguments: str) -> float:
        command = [sys.executable, *arguments]
        return best_time(partial(subprocess.run, command, capture_output=True, check=True), 5)

    bare = of("-c", "import click, mpmath")
    ours = of("-m", "bffref", "bf", "t", "9.38", "--n", "84", "--omega", "0.89")
    print(f"`bffref bf`: {ours:.2f} s, or {ours / bare:.1f}× Python with click and mpmath")
    return ours <= MAX_START * bare


def main() -> bool:
    everyday = reference_cases("everyday")
    pairs = [
        partial(route, **case) for case in everyday for route in (exact.log_bf10, mpmath_log_bf10)
    ]
    times = best_times(pairs, 9)
    ours, textbook = times[::2], times[1::2]
    unit, ratio = float(np.median(ours)), np.median(ours) / np.median(textbook)
    print("| Cases | Count | Median | 90th percentile | Worst |\n|---|--:|--:|--:|--:|")
    row("Everyday reference cases, by the textbook formula in mpmath", textbook, unit)
    row("Everyday reference cases", ours, unit)
    reference = row("All reference cases", seconds(reference_cases(), 50, 3), unit)
    whole = [*corner_cases(), *draw_cases(RANDOM_CASES, seed=5)]
    times = seconds(whole, 50, 1)
    anywhere = row("The whole domain and its corners", times, unit)
    row("Everyday reference cases, to 1,000 digits", seconds(everyday, 1000, 1), unit)
    print(f"\nEveryday median over the textbook's: {ratio:.2f}×")
    print(f"Slowest: {whole[times.index(max(times))]}")
    tails = np.less_equal([*reference, *anywhere], [*MAX_FOR_REFERENCE_ROWS, *MAX_ANYWHERE])
    return bool(start_up() and ratio <= MAX_OVER_TEXTBOOK and tails.all())

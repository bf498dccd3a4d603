"""How long curves and `bffref table` take, and whether memory grows with the file."""

import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path
from typing import Any

import numpy as np

import bffref
from bffref.support.parallel import available_cores
from verification.example.paper import PAPER_R, stroop_sites
from verification.speed.fast_speed import best_time

# A table of ten times the rows may take this much more memory.
_MAX_GROWTH = 1.15


def simulated_studies(count: int) -> tuple[list[str], list[int]]:
    """One-sample t statistics to three decimals, with effects near 0.4 and n from 20 to 500."""
    rng = np.random.default_rng(1)
    n = rng.integers(20, 501, count)
    z = rng.normal(np.sqrt(n) * rng.normal(0.4, 0.1, count))
    return [f"{t:.3f}" for t in z / np.sqrt(rng.chisquare(n - 1) / (n - 1))], n.tolist()


def curves_and_start() -> bool:
    sites, omega = stroop_sites(), np.linspace(0.005, 1.5, 300)
    stat, n = simulated_studies(10_000)
    many = {"test": "t", "stat": stat, "n": n, "alternative": "greater"}

    def curve_time(studies: dict[str, Any], repeats: int, **prior: Any) -> float:
        return best_time(lambda: bffref.curve(**studies, **prior, omega=omega), repeats)

    one = _command("bf", "t", "9.38", "--n", "84", "--omega", "0.89", "--alternative", "greater")
    start = best_time(lambda: subprocess.run(one, check=True, stdout=subprocess.DEVNULL), 5)
    timings = [
        *(
            (f"Stroop curve, r = {r}", curve_time(sites, 20, r=r), 0.03)
            for r in (1, PAPER_R, "mom")
        ),
        ("Stroop curve, inverse-moment", curve_time(sites, 5, prior="inverse-moment"), 0.3),
        *((f"10,000 studies, r = {r}", curve_time(many, 1, r=r), 10) for r in (1, "mom")),
        ("`bffref bf`, start to finish", start, 0.5),
    ]
    print("Each curve has 300 values of ω, and its maximum.\n")
    print("| Job | Time | Target |\n|---|---|---|")
    for job, seconds, target in timings:
        print(f"| {job} | {seconds * 1e3:,.0f} ms | under {target * 1e3:,.0f} ms |")
    return all(seconds < target for _, seconds, target in timings)


def run_table(folder: Path, rows: int, options: list[str]) -> tuple[float, float]:
    """The seconds taken, and the peak resident megabytes of the largest process."""
    source, output = folder / "cases.csv", folder / "results.csv"
    lines = "".join(f"{t},{n}\n" for t, n in zip(*simulated_studies(2000), strict=True))
    with source.open("w") as file:
        file.write("t,n\n")
        file.writelines([lines] * (rows // 2000))
    table = _command("table", str(source), "--omega", "0.5", "-o", str(output), "--quiet", *options)
    # A process inherits its parent's peak, so a small one starts the command and measures it.
    measure = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    start = time.perf_counter()
    peak = int(subprocess.check_output([sys.executable, "-c", measure, *table]))
    seconds = time.perf_counter() - start
    with output.open() as file:
        if sum(1 for _ in file) != rows + 1:
            raise RuntimeError("the table does not have a result for each row")
    return seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)


def tables() -> bool:
    print(f"\n`bffref table` on two-sided t tests, with {available_cores()} cores:\n")
    print("| Options | Rows | Rows a second | Peak memory |\n|---|---|---|---|")
    steady = True
    # Even the shorter file fills two of the reader's blocks, which are a fixed cost.
    for options, rows in (("--digits 50", 30_000), ("--fast", 40_000)):
        peaks = []
        for count in (rows, 10 * rows):
            with tempfile.TemporaryDirectory() as folder:
                seconds, peak = run_table(Path(folder), count, options.split())
            print(
                f"| `{options}` | {count:,} | {count / seconds:,.0f} | {peak:.0f} MB |", flush=True
            )
            peaks.append(peak)
        steady &= peaks[1] <= _MAX_GROWTH * peaks[0]
    return steady


def _command(*arguments: str) -> list[str]:
    return [sys.executable, "-m", "bffref", *arguments]


def main() -> bool:
    warnings.filterwarnings("ignore", "sampling error|the answer depends on the question")
    quick = curves_and_start()
    return tables() and quick

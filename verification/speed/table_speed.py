"""How fast `bffref.table` is. Every limit is a ratio of processor times within one run.

- `--fast` on a file is compared with the same job done by hand, with the csv module and arrays.
  Each is a process of its own, so start-up counts.
- A frame is compared with the fast evaluator on the frame's arrays.
- Other forms of the effect and of the statistic are compared with the plainest form.
- Without `--fast`, reading a row is compared with evaluating it. Only the evaluating is shared
  among processes, so on two cores a table slows down as soon as reading takes the longer.

`python -m verification.speed.table_speed ROWS` gives the peak memory for so many rows instead.
"""

import contextlib
import csv
import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas
import polars
import psutil

import bffref
from bffref.tables import evaluation
from bffref.tables.reader import Dialect, open_cases
from verification.speed.timing import best_times

ROWS = 300_000
MOST_RATIO, MOST_FRAME_RATIO = 2, 3
MOST_MEASURE_RATIO, MOST_SOURCE_RATIO = 3, 10
MOST_READING_RATIO = 1
MOST_GROWTH = 1.2  # of peak memory, for four times the rows

BY_HAND = """
import csv, sys
import numpy as np
from bffref import fast
with open(sys.argv[1], newline="") as file:
    header, *rows = csv.reader(file)
z, n = (np.array([float(row[at]) for row in rows]) for at in (1, 2))
values = fast.log_bf10("z", z, tau2=fast.tau2("z", 0.05, n=n))
with open(sys.argv[2], "w", newline="") as file:
    writer = csv.writer(file)
    writer.writerow([*header, "log_bf10"])
    writer.writerows([*row, value] for row, value in zip(rows, values.tolist()))
"""
# The range of n, and so how often a size repeats.
FILES = {
    "n from 10 to 2,000": ((10, 2000), False),
    "n from 10,000 to 500,000": ((10_000, 500_000), False),
    "the same, with a p to compare": ((10_000, 500_000), True),
}


def write_cases(path: Path, rows: int, sizes: tuple[int, int], with_p: bool = False) -> None:
    random = np.random.default_rng(1)
    with path.open("w", newline="") as file:
        file.write("id,z,n,p\n" if with_p else "id,z,n\n")
        for start in range(0, rows, 100_000):
            count = min(100_000, rows - start)
            z, n = random.normal(0, 2, count).tolist(), random.integers(*sizes, count).tolist()
            p = [f",{math.erfc(abs(x) / 2**0.5):.4g}" if with_p else "" for x in z]
            file.writelines(f"rs{start + i},{z[i]:.4f},{n[i]}{p[i]}\n" for i in range(count))


def table(source: Path, output: Path) -> list[str]:
    options = ["--omega", "0.05", "--fast", "--quiet", "-o", str(output)]
    return [sys.executable, "-m", "bffref", "table", str(source), *options]


def seconds(command: list[str]) -> float:
    """Windows does not total its children's times, so there it is the clock's."""
    before, start = psutil.Process().cpu_times(), time.perf_counter()
    subprocess.run(command, check=True)
    after = psutil.Process().cpu_times()
    used = sum(getattr(after, n) - getattr(before, n) for n in ("children_user", "children_system"))
    return float(used) or time.perf_counter() - start


def peak_megabytes(folder: Path, rows: int) -> float:
    write_cases(source := folder / "long.csv", rows, (10, 2000))
    peak = 0
    with psutil.Popen(table(source, folder / "long_out.csv")) as process:
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.02)
    if process.returncode:
        raise ChildProcessError("bffref table failed")
    return peak / 1e6


def log_bf10_in(path: Path) -> list[float]:
    with path.open(newline="") as file:
        return [float(row["log_bf10"]) for row in csv.DictReader(file)]


def frames_keep_up() -> bool:
    random = np.random.default_rng(1)
    z, n = random.normal(0, 2, 10**6), random.integers(10, 2000, 10**6)
    sources = {"dict": dict, "pandas": pandas.DataFrame, "Polars": polars.DataFrame}
    calls: list[Callable[[], object]] = [
        partial(bffref.table, kind({"z": z, "n": n}), omega=0.05, fast=True)
        for kind in sources.values()
    ]
    calls.append(lambda: bffref.fast.log_bf10("z", z, tau2=bffref.fast.tau2("z", 0.05, n=n)))
    *tables, arrays = best_times(calls, 7)
    for name, spent in zip(sources, tables, strict=True):
        print(
            f"a million rows, {name}: {1e3 * spent:.0f} ms, {spent / arrays:.1f} times the arrays"
        )
    return max(tables) <= MOST_FRAME_RATIO * arrays


def within(limit: float, tables: dict[str, tuple[dict[str, Any], dict[str, Any]]]) -> bool:
    """Time each table's columns and options, and hold them against the first."""
    calls = [partial(bffref.table, columns, **rest, fast=True) for columns, rest in tables.values()]
    times = best_times(calls, 7)
    for name, spent in zip(tables, times, strict=True):
        print(f"{name}: {1e3 * spent:.1f} ms, {spent / times[0]:.1f} times the first")
    return max(times) <= limit * times[0]


def measures_keep_up() -> bool:
    random, rows = np.random.default_rng(1), 20_000
    stat, omega = random.normal(0, 2, rows), random.uniform(0.01, 0.9, rows)
    columns = {"t": stat, "n": random.integers(10, 2000, rows), "omega": omega}
    ratios = {"z": stat, "se": random.uniform(0.05, 0.5, rows), "omega": 1 + omega}
    print(f"\n{rows:,} rows, each with its own omega")
    tables: dict[str, Any] = {
        "no measure": (columns, {}),
        "d": (columns, {"measure": "d"}),
        "eta2": (columns, {"measure": "eta2", "predictors": 2}),
        "ratio": (ratios, {"measure": "ratio"}),
    }
    return within(MOST_MEASURE_RATIO, tables)


def sources_keep_up() -> bool:
    """The rows are like a genome-wide study's, with ratios near 1 that have four decimals."""
    random, rows = np.random.default_rng(1), 300_000
    se = random.uniform(0.02, 0.2, rows)
    logs = random.normal(0, se)
    ends = {"ratio": logs, "lower": logs - 1.96 * se, "upper": logs + 1.96 * se}
    ratios = {name: np.exp(values).round(4) for name, values in ends.items()}
    minus_log10_p = random.exponential(1 / np.log(10), rows)
    print(f"\n{rows:,} rows, with each source of a z")
    on_ratio = {"test": "z", "measure": "ratio", "omega": 1.1}
    tables: dict[str, Any] = {
        "estimate and se": ({"estimate": logs, "se": se}, on_ratio),
        "ratio and interval": (ratios, on_ratio),
        "−log10 p": ({"minus_log10_p": minus_log10_p}, {"test": "z", "tau2": 4}),
    }
    return within(MOST_SOURCE_RATIO, tables)


def reading_keeps_up() -> bool:
    random, rows = np.random.default_rng(1), 5000
    lines = (f"{random.normal(0, 2):.3f},{random.integers(20, 501)}\n" for _ in range(rows))
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "cases.csv")).write_text("t,n\n" + "".join(lines))

        def read() -> list[evaluation.Entry]:
            with open_cases(path, Dialect(), {"omega": "0.5"}) as file:
                return [evaluation.entry_of(row, file.header, 50) for row in file]

        evaluate = partial(evaluation.evaluated, read(), 50, certify=False)
        reading, evaluating = (1e6 * spent / rows for spent in best_times([read, evaluate], 5))
    print(f"\na row at 50 digits: {reading:.0f} µs to read, and {evaluating:.0f} µs to evaluate\n")
    return reading <= MOST_READING_RATIO * evaluating


def main() -> bool:
    passed = all([frames_keep_up(), measures_keep_up(), sources_keep_up(), reading_keeps_up()])
    with tempfile.TemporaryDirectory() as name:
        source, ours, theirs = (Path(name, f"{stem}.csv") for stem in ("cases", "ours", "theirs"))
        by_hand = [sys.executable, "-c", BY_HAND, str(source), str(theirs)]
        for label, (sizes, with_p) in FILES.items():
            write_cases(source, ROWS, sizes, with_p)
            runs = [(seconds(table(source, ours)), seconds(by_hand)) for _ in range(3)]
            mine, hand = map(min, zip(*runs, strict=True))
            agree = np.allclose(log_bf10_in(ours), log_bf10_in(theirs), rtol=1e-12, atol=1e-12)
            print(f"{label}: {mine:.2f} s, by hand {hand:.2f} s, ratio {mine / hand:.2f}")
            passed &= agree and mine <= MOST_RATIO * hand
        short, long = (peak_megabytes(Path(name), rows) for rows in (250_000, 1_000_000))
        print(f"peak memory: {short:.0f} MB for 250,000 rows, {long:.0f} MB for 1,000,000")
    return passed and long <= MOST_GROWTH * short


if __name__ == "__main__":
    if sys.argv[1:]:
        with tempfile.TemporaryDirectory() as scratch:
            print(f"peak memory: {peak_megabytes(Path(scratch), int(sys.argv[1])):.0f} MB")
    else:
        sys.exit(not main())

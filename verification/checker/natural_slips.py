"""How often `check` explains the slips of a package's author, from a small file of answers.

`natural_slips.csv` has model-written changes to the text of `natural_program`. Each program answers
two random files of 10 to 200 rows, one in full and one rounded. They are scored as in
`planted_mistakes`.
"""

import csv
import math
import random
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import mpmath

from bffref.conformance.asking.problems import Problem
from verification.checker.planted_mistakes import outcome

SOURCE = Path(__file__).with_name("natural_program.py").read_text(encoding="utf-8")
TESTS, SIZES = ("z", "t", "chi2", "f"), (10, 15, 20, 30, 50, 100, 200)
ROUNDED = (".4f", ".2f", ".6g", ".3f")
NUMBERS = ("stat", "r", "df", "df2", "tau2", "omega", "n", "n1", "n2", "predictors")
Row = dict[str, str]


def program(slips: Sequence[Row]) -> Callable[[Row], float]:
    source, forms = SOURCE, {slip["form"] for slip in slips}
    for slip in slips:
        if source.count(slip["right"]) != 1:
            raise ValueError(f"{slip['right']!r} is not in the program exactly once")
        source = source.replace(slip["right"], slip["wrong"])
    if "general" in forms and "elementary" not in forms:
        source = source.replace("r == 1", "False")
    names: dict[str, Any] = {}
    exec(source, names)

    def answer(row: Row) -> float:
        words = {name: row.get(name) for name in ("test", "alternative", "design")}
        with mpmath.workdps(40):
            try:
                numbers = {name: mpmath.mpf(row.get(name, 0)) for name in NUMBERS}
                return float(names["log_bf"](**words, **numbers))
            except (ArithmeticError, TypeError, ValueError):  # TypeError is a complex log
                return math.nan

    return answer


def random_row(rng: random.Random, test: str, mostly_r_of_1: bool) -> Row:
    r = 1 if mostly_r_of_1 and rng.random() < 0.8 else rng.choice([1, 1, 1.5, 2, 3, 5])
    n, k, has_omega = rng.randint(15, 200), rng.randint(1, 8), rng.random() < 0.7
    row: dict[str, Any] = {"test": test, "r": r}
    if test in ("z", "t"):
        row["stat"] = round(rng.gauss(1.2, 2), 2)
        row["alternative"] = rng.choice(["two-sided", "two-sided", "greater", "less"])
        designs = [
            {"design": "one-sample", "n": n},
            {"design": "two-sample", "n1": n, "n2": rng.randint(10, 120)},
            *[{"design": "regression", "n": n, "predictors": k}] * (test == "t"),
        ]
        row |= {"df": n} if test == "t" and not has_omega else {}
    else:
        row |= {"df": k, "stat": round(rng.uniform(0.2, 5) * (k if test == "chi2" else 1), 2)}
        row |= {"df2": n - k - 1} if test == "f" else {}
        names = ["linear-model"] if test == "f" else ["counts", "likelihood-ratio"]
        designs = [{"design": name, "n": n} for name in names]
    if has_omega:
        largest = 0.8 if test in ("z", "t") else 0.35
        row |= rng.choice(designs) | {"omega": round(rng.uniform(0.05, largest), 2)}
    else:
        row["tau2"] = round(10 ** rng.uniform(-1, 1.3), 2)
    return {name: str(value) for name, value in row.items()}


def answered(slips: Sequence[Row], rng: random.Random) -> tuple[list[Problem], list[float]]:
    """A file in which the slips change at least three answers, if only beyond the digits shown."""
    right, wrong, count = program([]), program(slips), rng.choice(SIZES)
    tests = TESTS if count >= 50 else [test for slip in slips for test in slip["tests"].split()]
    is_elementary = any(slip["form"] == "elementary" for slip in slips)
    while True:
        rows = [random_row(rng, rng.choice(tests), is_elementary) for _ in range(count)]
        answers = list(map(wrong, rows))
        if sum(abs(x - right(row)) > 1e-9 for x, row in zip(answers, rows, strict=True)) >= 3:
            return [Problem(str(at), (row,), (at,)) for at, row in enumerate(rows, 2)], answers


def main() -> bool:
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8", newline="") as file:
        programs = [list(own) for _, own in groupby(csv.DictReader(file), lambda s: s["program"])]
    totals: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for at, slips in enumerate(programs):
        for shown, digits in (("in full", ".17g"), ("rounded", ROUNDED[at % len(ROUNDED)])):
            result = outcome(*answered(slips, random.Random(f"{at}, {shown}")), digits)
            totals[slips[0]["mistake"], shown].update({"files": 1, **result._asdict()})
    print("| Mistake | Answers | Files | Explained | False causes |\n|---|---|--:|--:|--:|")
    inside: Counter[str] = Counter()
    for (mistake, shown), counts in totals.items():
        files, explained, false = (counts[name] for name in ("files", "explained", "false_cause"))
        print(f"| {mistake} | {shown} | {files} | {explained:d} | {false:d} |")
        inside.update({} if mistake == "Outside the search" else counts)
    any_false = any(counts["false_cause"] for counts in totals.values())
    return inside["explained"] >= 0.9 * inside["files"] and not any_false

"""Implementations judged on the vectors, or from their stored outputs. R is optional."""

import json
import shutil
import subprocess
import sys
import warnings
from collections import Counter
from typing import Any

import mpmath
import scipy

from bffref import conformance
from bffref.conformance.asking.suite import TIERS
from bffref.conformance.verdicts.result import RIGHT, VERDICTS
from verification.figures import ROOT

TIMEOUT = 5
PEERS = {
    "BFF 1.0.0": "peers/bff_1.0.0.csv",
    "BFF 4.2.1": "peers/bff_4.2.1.csv",
    "BFF 5.0.0": "r_bff_5.0.0.csv",
    "BFF 5.0.0, inverse-moment": "peers/bff_5.0.0_inverse_moment.csv",
    "bfpwr 0.1.6": "peers/bfpwr_0.1.6.csv",
    "embayesfactor 0.1.1": "peers/embayesfactor_0.1.1.csv",
    "mombf 3.5.4": "peers/mombf_3.5.4.csv",
    "NAP 1.1": "peers/nap_1.1.csv",
}
# BayesFactor integrates numerically, and does not aim at the default tolerance.
CAUCHY: dict[str, Any] = {"density": "1/(tau2 + lam**2)", "tolerance": "1e-3"}


def check(command: str, *options: str) -> dict[str, Any]:
    arguments = ["check", "--run", command, "--timeout", str(TIMEOUT), "--json", *options]
    run = subprocess.run(
        [sys.executable, "-m", "bffref", *arguments], stdout=subprocess.PIPE, cwd=ROOT
    )
    report: dict[str, Any] = json.loads(run.stdout)
    return report


def r_versions() -> str | None:
    if not shutil.which("Rscript"):
        return None
    code = 'cat("BFF ", format(packageVersion("BFF")), " on R ", format(getRversion()), sep = "")'
    return subprocess.run(["Rscript", "-e", code], capture_output=True, text=True).stdout or None


def in_brief(cause: dict[str, Any]) -> str:
    said = f"{cause['id']} {cause['explains']}"
    return f"{said} (likely)" if cause["likely"] else said


def print_tables(reports: dict[str, dict[str, Any]]) -> None:
    headings = ["Implementation", "Cases", *map(str.capitalize, (*VERDICTS, *TIERS))]
    print(f"| {' | '.join(headings)} |\n" + "|---" * len(headings) + "|")
    for name, report in reports.items():
        cases = Counter(row["tier"] for row in report["rows"])
        right = Counter(row["tier"] for row in report["rows"] if row["verdict"] == RIGHT)
        cells = [
            f"{count:,}" for count in (report["total"], *map(report["verdicts"].get, VERDICTS))
        ]
        cells += [f"{right[tier]}/{cases[tier]}" if cases[tier] else "" for tier in TIERS]
        print(f"| {name} | {' | '.join(cells)} |")
    print("\n| Implementation | Causes | Not offered | Unexplained |\n|---|---|---|---|")
    for name, report in reports.items():
        causes = list(map(in_brief, report["causes"]))
        rest = f"{report['not_offered']} | {report['unexplained']}"
        print(f"| {name} | {', '.join(causes) or 'none'} | {rest} |")


def main() -> bool:
    python = f'"{sys.executable}"'
    textbook = f"{python} -m verification.checker.textbook_adapter"
    reports = {
        "`bffref.fast`": check(f"{python} examples/adapter.py"),
        f"Textbook, SciPy {scipy.__version__}": check(f"{textbook} scipy"),
        f"Textbook, mpmath {mpmath.__version__}, 50 digits": check(f"{textbook} mpmath"),
    }
    if versions := r_versions():
        reports[versions] = check("Rscript examples/adapter.R", "--level", "omega")
    with warnings.catch_warnings(action="ignore"):
        for name, file in PEERS.items():
            stored = conformance.check_file(ROOT / "tests" / "data" / file)
            reports[f"{name} (stored)"] = stored.to_dict()
        path = ROOT / "tests" / "data" / "peers" / "bayesfactor_0.9.12-4.4_cauchy.csv"
        stored = conformance.check_file(path, **CAUCHY)
        reports["BayesFactor 0.9.12-4.4, Cauchy, to 1e-3 (stored)"] = stored.to_dict()
    print_tables(reports)
    if not versions:
        print("\nR's BFF is not installed, so it was not run.")
    return bool(reports["`bffref.fast`"]["failed"] == 0)

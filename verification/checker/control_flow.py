"""Whether `check --probe` tells the truth about mistakes in the code around the formulas.

What counts as true of each mistake is model-labelled, from the program's source. Every probe is
also run again, and held against the same program without its mistake.
"""

import csv
import io
import math
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from bffref import conformance
from bffref.conformance import Probe
from verification.figures import ROOT

GIVEN = ROOT / "tests" / "data" / "mistakes" / "adapter.py"
PLANTED = Path(__file__).with_name("control_flow_program.py")
Rows = Sequence[dict[str, Any]]


class Truth(NamedTuple):
    program: Path
    causes: tuple[str, ...] = ()
    probe: Callable[[Probe], bool] | None = None


def edge(name: str, fails: str, passes: str, says: str = "") -> Callable[[Probe], bool]:
    return lambda probe: (
        probe.kind == "case"
        and [row[name] for row in (*probe.failing, *probe.passing)] == [fails, passes]
        and says in probe.description
    )


def group_of(studies: int) -> Callable[[Probe], bool]:
    return lambda probe: (
        (probe.kind, len(probe.failing)) == ("group", studies) and "combining" in probe.description
    )


def after_one_call(probe: Probe) -> bool:
    return probe.kind == "order" and len({x["group"] or x["id"] for x in probe.failing}) == 2


TRUTHS = {
    "z-past-100": Truth(GIVEN, probe=edge("df", "101", "100")),
    "last-study-only": Truth(GIVEN, probe=group_of(2)),
    "stale-cache": Truth(GIVEN, probe=after_one_call),
    "rounded-tau2": Truth(GIVEN, ("tau2-rounded-to-0-01",)),
    "whole-r-and-rough-chi2": Truth(
        GIVEN, ("r-rounded-down",), lambda probe: (probe.test, probe.passing) == ("chi2", [])
    ),
    "crash-on-one-df": Truth(GIVEN, probe=edge("df", "1", "2")),
    # (sign(z) + 1)·√x/2 is the root with a wrong-way z set to 0.
    "wrong-way-as-zero": Truth(PLANTED, ("root-halved+root-part-too-large-by-1",)),
    "small-statistic-returns-early": Truth(PLANTED, probe=edge("stat", "0.49", "0.5", "after τ²")),
    # n₁·min(n₁, n₂)/(n₁ + n₁) is half the smaller size.
    "unequal-groups-use-smaller": Truth(
        PLANTED, ("effective-n-part-is-n1+effective-n-part-is-n1-min-n2",)
    ),
    "f-as-chi2-past-200": Truth(PLANTED, ("df2-taken-as-infinite",)),
    "error-swallowed": Truth(PLANTED, probe=edge("r", "1.1", "1", "after τ²")),
    "exits-past-250": Truth(PLANTED, probe=edge("n", "251", "250", "before τ²")),
    "size-hoisted-from-loop": Truth(PLANTED, probe=group_of(2)),
    "at-most-two-studies": Truth(PLANTED, probe=group_of(3)),
    "total-not-reset": Truth(PLANTED, probe=after_one_call),
    "side-leaks": Truth(PLANTED, probe=after_one_call),
}


def last_answer(program: Path, mistake: str, rows: Rows) -> float:
    sent = io.StringIO()
    csv.writer(sent).writerows([rows[0], *(row.values() for row in rows)])
    command = [sys.executable, str(program), mistake]
    output = subprocess.run(command, input=sent.getvalue(), capture_output=True, text=True).stdout
    answer = output.split(",")[-1].strip()
    return math.nan if answer in ("NA", "log_bf10") else float(answer)


def is_right(program: Path, mistake: str, rows: Rows) -> bool:
    given, true = (last_answer(program, each, rows) for each in (mistake, "none"))
    return math.isclose(given, true, rel_tol=1e-8, abs_tol=1e-8)


def outcome(mistake: str, **options: Any) -> tuple[conformance.Report, bool]:
    """The report, and whether it has the true causes or true probes, and nothing else."""
    program, causes, is_true = TRUTHS[mistake]
    command = f'"{sys.executable}" "{program}" {mistake}'
    report = conformance.check_command(
        command, level="omega", tier="everyday", probe=True, **options
    )
    return report, (
        tuple(cause.id for cause in report.causes) == causes
        and not report.not_offered
        and bool(report.probes) == (is_true is not None)
        and all(
            is_true
            and is_true(probe)
            and not is_right(program, mistake, probe.failing)
            and (not probe.passing or is_right(program, mistake, probe.passing))
            for probe in report.probes
        )
    )


def main() -> bool:
    print("| Mistake | Failures | Causes | Probes | True |\n|---|--:|---|---|---|")
    results = []
    for mistake in TRUTHS:
        report, is_true = outcome(mistake)
        causes = ", ".join(cause.id for cause in report.causes)
        kinds = ", ".join(probe.kind for probe in report.probes)
        print(f"| {mistake} | {report.failed} | {causes} | {kinds} | {is_true} |", flush=True)
        results.append(is_true)
    return all(results)

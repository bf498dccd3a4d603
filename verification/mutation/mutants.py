"""A seeded sample of small changes to the evaluators: a test must fail, or it must be harmless.

A mutant changes one number, operator, comparison or sign in `exact`, `fast` or `formulas`. It meets
the tests that reach its statement, quickest first. This needs `os.fork`, which Windows lacks.
"""

import hashlib
import os
from collections import Counter
from itertools import accumulate

import pytest

from verification.accuracy.sweeps import WHOLE_SWEEPS
from verification.figures import ROOT
from verification.mutation import changes, runner
from verification.mutation.changes import Mutant
from verification.mutation.harmless import HARMLESS

SAMPLE, SEED = 200, 1
TESTS = (
    *("exact", "fast", "cases/test_designs.py", "test_priors.py"),
    *("symbolic/test_sampling_densities.py", "derivations/test_claims.py"),
)
# Three are slow proofs about the paper, not the evaluators. The last changes the source itself.
LEFT_OUT = "not (audit or rates or limits or claims_can_fail)"
# One that is recorded as harmless meets only this many seconds of tests, to catch a wrong record.
SECONDS_FOR_HARMLESS = 1


def sample(mutants: list[Mutant]) -> list[Mutant]:
    """By a hash of each key, so that an edit elsewhere leaves a mutant in or out."""
    return sorted(mutants, key=lambda m: hashlib.sha256(f"{SEED} {m.key}".encode()).digest())[
        :SAMPLE
    ]


class Sweep:
    """A pytest plugin that takes over once the tests are collected."""

    def __init__(self, mutants: list[Mutant]) -> None:
        self.mutants = mutants
        self.killers: dict[str, str] = {}

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection(self) -> None:
        from hypothesis import Phase, settings  # pytest must be the first to import it

        phases = Phase.explicit, Phase.generate, Phase.target  # a failure need not be shrunk
        settings.register_profile("mutants", settings.default, phases=phases)
        settings.load_profile("mutants")

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        functions = changes.live_functions()
        traces = runner.in_a_fork(lambda: runner.trace(session.items, functions))
        if failing := [name for name, trace in traces.items() if not trace.passes]:
            pytest.exit(f"these fail without a mutant: {failing}", 1)
        timed = sorted(((t, traces[t.nodeid].seconds) for t in session.items), key=lambda t: t[1])
        for mutant in self.mutants:
            places = runner.places_of(mutant)
            tests = [pair for pair in timed if places & traces[pair[0].nodeid].reached]
            if mutant.key in HARMLESS:
                spent = accumulate(seconds for _, seconds in tests)
                tests = tests[: sum(total <= SECONDS_FOR_HARMLESS for total in spent)]
            killer = self.killers[mutant.key] = runner.killer(mutant, tests, functions)
            # A control, so that it is the change that fails a test, and not how it is made.
            unchanged = mutant._replace(key=f"{mutant.key} undone", new=mutant.old)
            if runner.killer(
                unchanged, [pair for pair in tests if pair[0].nodeid == killer], functions
            ):
                pytest.exit(f"{killer} also fails with this undone: {mutant.key}", 1)
        return True


def verdict(key: str, killer: str) -> str:
    if key in HARMLESS:
        return "WRONGLY RECORDED AS HARMLESS" if killer else "harmless"
    return {"": "SURVIVED", runner.HANGS: runner.HANGS}.get(killer, "fails a test")


def main() -> bool:
    if not hasattr(os, "fork"):
        print("Not run: this check needs os.fork.")
        return False
    os.environ[WHOLE_SWEEPS] = "1"
    mutants = [mutant for path in changes.sources() for mutant in changes.mutants_of(path)]
    sweep = Sweep(sample(mutants))
    options = [
        "-qq",
        "-p",
        "no:cacheprovider",
        "-k",
        LEFT_OUT,
        *(str(ROOT / "tests" / path) for path in TESTS),
    ]
    if pytest.main(options, plugins=[sweep]) != 0:
        return False
    verdicts = {key: verdict(key, killer) for key, killer in sweep.killers.items()}
    print(f"| Of {len(verdicts)} mutants, from {len(mutants):,} | Count |\n|---|--:|")
    for name, count in Counter(verdicts.values()).most_common():
        print(f"| {name} | {count} |")
    faults = [f"{name}: {key}" for key, name in verdicts.items() if name.isupper()]
    faults += [f"NO LONGER EXISTS: {key}" for key in HARMLESS.keys() - {m.key for m in mutants}]
    print("", *faults, sep="\n")
    return not faults

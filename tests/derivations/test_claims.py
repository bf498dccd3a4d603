import importlib.util
import os
import random
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import derivations
from bffref.errata import FINDINGS
from derivations.__main__ import report
from derivations.audit.lines import Audit, Slip
from derivations.catalogue import AUDIT, FOLDERS, RESULTS, SCRIPTS
from derivations.model.symbols import r, tau
from derivations.prover import plain_text
from derivations.prover.claims import Claim, Script, slug
from derivations.prover.proof import Status
from derivations.theorems.bayes_factors import CASES

PACKAGE = Path(derivations.__file__).parent
CLAIMS = [claim for script in SCRIPTS.values() for claim in script.claims]


@pytest.mark.parametrize("module", SCRIPTS)
def test_script_comes_out_as_recorded(module):
    """By the rules. `python -m derivations` also confirms every step with numbers."""
    outcomes = [claim.labelled() for claim in SCRIPTS[module].claims]
    assert [outcome.line() for outcome in outcomes if not outcome.as_recorded] == []
    for step in (step for outcome in outcomes for step in outcome.steps):
        assert step.relation in plain_text.of_step(step)


@pytest.mark.parametrize("claim", random.Random(1).sample(CLAIMS, 20), ids=lambda claim: claim.id)
@pytest.mark.sweep(keep=6)
def test_the_numbers_confirm_a_sample(claim):
    assert (outcome := claim.run()).as_recorded, outcome.line()


@pytest.mark.parametrize(
    ("module", "shown"),
    [
        ("derivations.two_sided_t", "two-sided-t: Integrating the t likelihood"),
        ("derivations.properties.relations", "₁F₁(r + 1/2; 1/2; "),
    ],
)
def test_a_script_runs_alone_whatever_the_terminal(module, shown):
    finished = subprocess.run(
        [sys.executable, "-m", module],
        cwd=PACKAGE.parent,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        capture_output=True,
        encoding="utf-8",
        check=True,
    )
    assert shown in finished.stdout


def test_each_result_is_found_without_its_folders_name():
    for module in RESULTS:
        short = importlib.util.find_spec(f"derivations.{module.rpartition('.')[2]}")
        assert short.origin == sys.modules[module].__file__


def test_the_catalogue_has_every_script():
    modules = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
        for path in PACKAGE.rglob("[a-z]*.py")
    }
    scripts = {name for name in modules if hasattr(importlib.import_module(name), "SCRIPT")}
    assert scripts == set(SCRIPTS)
    assert all(modules[name].read_text("utf-8").endswith("SCRIPT.main()\n") for name in scripts)


def test_claim_ids_are_unique():
    assert [id for id, count in Counter(claim.id for claim in CLAIMS).items() if count > 1] == []


def test_the_six_closed_forms_are_recorded_as_proved():
    recorded = {claim.id: claim.recorded for claim in CLAIMS}
    assert [recorded[slug(case)] for case in CASES] == [Status.PROVED] * 6


def test_each_theorem_opens_with_sympys_own_derivation():
    openings = [script.claims[0] for script in FOLDERS["theorems"].values()]
    expected = [(f"{slug(case)}-by-sympy", Status.DERIVED) for case in CASES]
    assert [(claim.id, claim.recorded) for claim in openings] == expected


def test_each_finding_is_tested_in_its_own_words():
    slips = [slip for script in AUDIT.values() for entry in script.entries for slip in entry.slips]
    assert {slip.id for slip in slips if slip.printed is None} == {f.id for f in FINDINGS}


def false_step(proof):
    proof.equal("Wrong.", r + 1, r)


def true_step(proof):
    proof.equal("Right.", (r + 1) ** 2, r**2 + 2 * r + 1)


@pytest.mark.parametrize(
    ("recorded", "argument", "status"),
    [(Status.PROVED, true_step, 0), (Status.PROVED, false_step, 1), (Status.REFUTED, true_step, 1)],
)
def test_a_surprise_sets_the_exit_status(recorded, argument, status, capsys):
    claims = [
        Claim("first", "One.", recorded, argument),
        Claim("last", "Two.", Status.PROVED, true_step),
    ]
    assert report(claims) == status
    first, last = capsys.readouterr().out.splitlines()
    assert ("RECORDED AS" in first) == bool(status)
    assert last == "proved   last: Two."

    script = Script("Title.")
    script.claims += claims
    with pytest.raises(SystemExit) as exit:
        script.main()
    assert exit.value.code == status


MEAN = 1 + (2 * r + 1) * tau**2


@pytest.mark.parametrize(
    ("printed", "truth", "slips", "status"),
    [
        ("1 + (r + 1/2)*2*tau**2", MEAN, [], Status.PROVED),
        ("(r + 1/2)*2*tau**2", MEAN, [Slip("z-mean-missing-one")], Status.REFUTED),
        pytest.param("(r + 1/2)*2*tau**2", MEAN, [], Status.FAILED, id="error without a finding"),
        pytest.param(
            "(r + 1/2)*2*tau**2",
            MEAN - 1,
            [Slip("z-mean-missing-one")],
            Status.FAILED,
            id="finding without an error",
        ),
        pytest.param(
            "(r + 1/2)*2*tau**2 + r",
            MEAN,
            [Slip("z-mean-missing-one")],
            Status.FAILED,
            id="finding that is not the whole error",
        ),
        pytest.param(
            "2*r*tau**2",
            MEAN,
            [Slip("z-mean-missing-one")],
            Status.FAILED,
            id="finding from another line",
        ),
    ],
)
def test_a_line_must_match_its_findings(printed, truth, slips, status):
    audit = Audit("Title.", "test")
    audit.line("line", "A line", printed, truth, *slips)
    assert audit.claims[0].run().status is status

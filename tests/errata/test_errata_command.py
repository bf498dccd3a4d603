import json
import math
import subprocess
import sys
from decimal import Decimal

import pytest

from bffref import AccuracyError
from bffref.cli import run
from bffref.errata import FINDINGS, compare
from bffref.errata.misprints import MISPRINT_IDS

ODD_TERM, ROOT_TWO = "two-sided-t-odd-term", "one-sided-z-proof-root-two"


@pytest.fixture
def errata(capsys):
    def output(arguments):
        assert run(["errata", *arguments.split()]) == 0
        captured = capsys.readouterr()
        assert captured.err == ""
        return json.loads(captured.out) if "--json" in arguments else captured.out

    return output


def test_listing_has_every_finding_in_order(errata):
    lines = errata("").splitlines()
    assert "preprint" in " ".join(lines[:2])
    assert [line.strip() for line in lines if line.startswith("  ") and line[2] != " "] == [
        finding.id for finding in FINDINGS
    ]


@pytest.mark.parametrize("finding", FINDINGS, ids=lambda finding: finding.id)
def test_one_finding_shows_its_place_and_formulas(errata, finding):
    text = " ".join(errata(finding.id).split())
    for part in (finding.place, finding.summary, finding.printed, finding.correct):
        assert part in text
    assert finding.evidence in text
    has_numbers = finding.consequence != "notation" and not finding.evidence
    assert ("Counterexample" in text) == has_numbers


def test_json(errata):
    everything, one = errata("--json"), errata(f"{ODD_TERM} --json")
    assert list(everything) == ["audited", "findings"]
    assert [record["id"] for record in everything["findings"]] == [f.id for f in FINDINGS]
    assert everything["findings"][0] == one
    assert " ".join(one) == (
        "id consequence place summary explanation quantity printed correct where counterexample "
        "evidence"
    )
    assert one["counterexample"]["at"] == {"t": "2.5", "nu": "20", "tau": "sqrt(3)", "r": "2"}
    assert one["counterexample"]["printed"].startswith("6.5591840")
    assert one["counterexample"]["correct"].startswith("4.3732006")


def test_misprint_beside_the_true_value(errata):
    arguments = f"{ODD_TERM} -2.5 --df 20 --tau2 3 --r 2 --digits 8"
    assert errata(arguments).splitlines()[:3] == [
        "printed BF10  2.1872172e+0",
        "correct BF10  4.3732006e+0",
        "integral BF10 4.3732006e+0",
    ]
    assert errata(f"{arguments} --json") == {
        "printed_bf10": "2.1872172e+0",
        "correct_bf10": "4.3732006e+0",
        "integral_bf10": "4.3732006e+0",
        "id": ODD_TERM,
        "test": "t",
        "stat": "-2.5",
        "alternative": "two-sided",
        "df": "20",
        "tau2": "3",
        "r": "2",
        "digits": 8,
        "integral_digits": 8,
    }


@pytest.mark.parametrize("id", MISPRINT_IDS)
def test_the_integral_sides_with_the_correct_formula(errata, id):
    values = errata(f"{id} --json")["counterexample"]
    printed, correct, integral = (Decimal(values[k]) for k in ("printed", "correct", "integral"))
    assert values["refutes"] and abs(integral / correct - 1) < 1e-19 < abs(integral / printed - 1)
    assert f"integral {integral:.10}" in " ".join(errata(id).split())
    assert f"integral {integral:.10}" in errata("")


def test_an_integral_that_cannot_be_had_is_left_out_with_a_warning(monkeypatch):
    def fail(*_, **__):
        raise AccuracyError("too hard")

    monkeypatch.setattr("bffref.integral.log_bf10", fail)
    both = compare(ROOT_TWO, "0.123", tau2=3)
    with pytest.warns(UserWarning, match="left out: too hard"):
        assert both.to_dict()["integral_bf10"] is None


def test_python_gets_the_same_records_and_numbers(errata):
    assert errata(f"{ODD_TERM} --json") == FINDINGS[0].to_dict()
    both = compare(ROOT_TWO, "2.5", tau2=3, r=2, alternative="less")
    assert errata(f"{ROOT_TWO} 2.5 --tau2 3 --r 2 --alternative less --json") == both.to_dict()
    assert float(both.printed_bf10) == pytest.approx(-2.3861808)
    # The two sides average to the two-sided value, which is elementary at r = 2.
    x = 2.5**2 * 3 / 8
    two_sided = math.exp(x) * (1 + 4 * x + 4 * x * x / 3) / 32
    assert float(both.correct_bf10) == pytest.approx(2 * two_sided - 11.526093, abs=1e-6)


def test_misprint_may_be_negative_or_huge(errata):
    options = "--tau2 3 --r 2 --digits 8 --json"
    assert errata(f"{ROOT_TWO} 2.5 --alternative less {options}")["printed_bf10"] == "-2.3861808e+0"
    # That far out, the odd term equals the even one, so printed/correct is (1 + √2)/2.
    report = errata(f"{ROOT_TWO} 1e6 {options}")
    (printed, exponent), (correct, same) = (
        report[f"{side}_bf10"].split("e") for side in ("printed", "correct")
    )
    assert report["integral_bf10"] == report["correct_bf10"]
    assert exponent == same and int(exponent) > 10**11
    assert float(printed) / float(correct) == pytest.approx((1 + 2**0.5) / 2, rel=2e-7)


@pytest.mark.parametrize(
    ("arguments", "blamed"),
    [
        ("two-sided-t", "did you mean"),
        ("--tau2 3", "--tau2"),
        (f"{ODD_TERM} --digits 5", "--digits"),
        ("linear-model-divisor 2 --tau2 3", "not a Bayes factor"),
        (f"{ODD_TERM} 2 --df 5", "tau2"),
        (f"{ODD_TERM} 2 --tau2 3", "df"),
        (f"{ROOT_TWO} two --tau2 3", "stat"),
        (f"{ROOT_TWO} 2 --tau2 3 --alternative two-sided", "alternative"),
        (f"{ROOT_TWO} 2 --tau2 3 --digits 0", "digits"),
    ],
)
def test_bad_input(capsys, arguments, blamed):
    assert run(["errata", *arguments.split()]) == 2
    captured = capsys.readouterr()
    assert captured.out == ""
    assert blamed in captured.err


def test_needs_neither_sympy_nor_the_derivations(tmp_path):
    program = (
        "import sys; sys.modules.update(sympy=None, derivations=None);"
        "from bffref.cli import main; main()"
    )
    command = [sys.executable, "-c", program, "errata", "--json"]
    finished = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    assert len(json.loads(finished.stdout)["findings"]) == len(FINDINGS)

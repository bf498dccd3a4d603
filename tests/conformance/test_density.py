"""Judging answers against the integral under a prior of the user's own."""

import json
import math
import shlex
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from bffref import AccuracyError, InputError, cli, conformance
from bffref.conformance.verdicts import integrals

ROOT = Path(__file__).parent.parent.parent
CAUCHY, NORMAL = "1/(tau2 + lam**2)", "exp(-lam**2/(2*tau2))"
ONE_Z = {"test": "z", "tier": "trivial", "alternative": "two-sided", "tolerance": "1e-5"}


def under_normal(test, stat, tau2):
    """The z statistic is then normal under both hypotheses."""
    return tau2 * stat**2 / (2 * (1 + tau2)) - math.log1p(tau2) / 2


@pytest.fixture
def check(tmp_path):
    def check(text, **options):
        (tmp_path / "a.csv").write_text(text)
        return conformance.check_file(tmp_path / "a.csv", **{"tolerance": "1e-5"} | options)

    return check


def test_the_three_wrong_answers_of_bayesfactor(check):
    lines = (ROOT / "tests/data/peers/bayesfactor_0.9.12-4.4_cauchy.csv").read_text().splitlines()
    sample = [lines[0], *lines[2:9:2]]  # The scorecard judges all 56.
    report = check("\n".join(sample), density=CAUCHY, tolerance="1e-3")
    assert [row.verdict for row in report.rows] == ["wrong", "wrong", "wrong", "right"]
    assert float(report.rows[0].log_bf10) == pytest.approx(-2.08955, abs=1e-5)
    assert (report.causes, report.diagnosis, report.to_dict()["density"]) == ((), False, CAUCHY)


def test_a_function_need_not_name_an_r_that_the_density_does_not_use():
    assert conformance.check(under_normal, density=NORMAL, **ONE_Z).passed == 1
    [row] = conformance.check(under_normal, density=CAUCHY, **ONE_Z).rows
    assert row.verdict == "wrong"


def test_a_rows_command_gives_its_true_value(check, capsys):
    [row] = check("z,log_bf10\n-2,0\n", density="exp(-lam**2/2)").rows
    assert cli.run([*shlex.split(row.command)[1:], "--digits", "9", "--json"]) == 0
    shown = float(json.loads(capsys.readouterr().out)["log_bf10"])
    assert [shown, float(row.log_bf10)] == pytest.approx([under_normal("z", 2, 1)] * 2)


def test_a_programs_saved_answers_keep_their_density(tmp_path):
    command = f'"{sys.executable}" "{ROOT / "examples" / "cauchy.py"}"'
    options = ONE_Z | {"test": "t,chi2", "save_answers": tmp_path / "saved.csv"}
    report = conformance.check_command(command, density=CAUCHY, **options)
    assert [(row.verdict, row.offered) for row in report.rows] == [
        ("right", True),
        ("not answered", False),
    ]
    again = conformance.check_file(tmp_path / "saved.csv", tolerance="1e-5")
    assert (again.density, again.passed) == (CAUCHY, 1)


def test_a_group_is_the_sum_of_its_integrals(check):
    total = under_normal("z", 1, 2) + under_normal("z", 3, 5)
    assert check(f"group,z,tau2,log_bf10\ng,1,2,{total}\ng,3,5,\n", density=NORMAL).passed == 1


def test_a_case_with_no_integral_is_neither_right_nor_wrong(check):
    right = under_normal("z", 2, 1)
    with pytest.warns(UserWarning, match="1 of the answers could not be judged"):
        report = check(f"z,r,log_bf10\n2,1,{right}\n2,0,{right}\n", density="exp(-r*lam**2/2)")
    assert (report.total, report.passed, report.failed, report.not_judged) == (2, 1, 0, 1)
    assert str(report).startswith("PASS: 2 cases, 1 right, 1 not judged.")
    assert report.to_dict()["rows"][1]["log_bf10"] is None
    assert "not judged" in ElementTree.fromstring(report.to_junit().encode()).findtext(".//skipped")


def test_a_check_that_judged_nothing_does_not_pass(check, monkeypatch):
    def failing(*_):
        raise AccuracyError("the quadrature did not converge")

    monkeypatch.setattr(integrals, "log_bf10_to_places", failing)
    with pytest.warns(UserWarning, match="could not be judged"):
        report = check("z,tau2,log_bf10\n2.71,1,0\n", density=CAUCHY)
    assert not report
    assert "not judged: the quadrature did not converge" in str(report)
    assert "<failure" in report.to_junit()


def test_a_baseline_excuses_nothing_under_another_prior(check):
    """Each prior is the same normal one, so the cases have the same ids and true values."""
    text = "z,tau2,r,log_bf10\n2,1,0,77\n"
    ours, normal = check(text), check(text, density=NORMAL).to_dict()
    assert check(text, density=NORMAL.replace("-", " - "), baseline=normal)
    for baseline, density in ((ours, NORMAL), (normal, None), (normal, "exp(-lam**2/2)")):
        with pytest.warns(UserWarning, match="under another prior"):
            assert not check(text, density=density, baseline=baseline)


def test_a_column_of_some_other_density_is_left_alone(check):
    report = check(
        f"z,tau2,r,density,log_bf10\n2,1,0,0.53,{under_normal('z', 2, 1)}\n", ignore="density"
    )
    assert (report.passed, report.density) == (1, None)


@pytest.mark.parametrize(
    ("heading", "options", "message"),
    [
        ("z,tau2", {"density": "1"}, "improper"),
        ("z,tau2", {"density": "__import__('os')"}, "density"),
        ("z,n", {}, "tau2 is missing"),
        ("z,n", {"omega": 0.5}, "omega does not go with"),
        ("z,tau2", {"prior": "inverse-moment"}, "prior does not go with"),
        ("z,tau2", {"rounded_inputs": True}, "does not go with a density"),
        ("z,tau2", {"certify": True}, "does not go with a density"),
    ],
)
def test_what_is_refused(check, heading, options, message):
    with pytest.raises(InputError, match=message):
        check(f"{heading},log_bf10\n2,3,0\n", **{"density": CAUCHY} | options)


def test_the_vectors_that_give_omega_are_refused_before_the_function_is_asked():
    with pytest.raises(InputError, match="a density takes τ²"):
        conformance.check(lambda *_, **__: pytest.fail("asked"), density=CAUCHY, level="omega")

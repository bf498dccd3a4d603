import json

import pytest

from bffref.cli import run


def test_json_has_the_size_and_the_three_chances(capsys):
    command = "plan z --omega 0.25 --effect -0.25 --threshold 6 --power 0.95 --json"
    assert run(command.split()) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["n"] == 302
    assert 0.95 < report["for_alternative"] < 0.951
    assert report["for_alternative"] + report["for_null"] + report["inconclusive"] == pytest.approx(
        1
    )


def test_no_size_is_an_answer_with_its_warning_and_plot(capsys, tmp_path):
    command = "plan z --alternative less --omega 0.3 --effect 0.3 --threshold 6 --power 0.9"
    assert run([*command.split(), "--plot", str(tmp_path / "plan.svg")]) == 0
    out, err = capsys.readouterr()
    assert out.startswith("No n from 1 to 1,000,000,000")
    assert "points away" in err
    assert "points away" not in out
    assert "for the null" in (tmp_path / "plan.svg").read_text(encoding="utf-8")


def test_json_has_the_looks_and_the_expected_size(capsys):
    command = (
        "plan z --looks 20:100:20 --omega 0.5 --effect 0.5 --effect-sd 0 --threshold 10 --json"
    )
    assert run(command.split()) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["expected_n"] == pytest.approx(41.821784, abs=1e-6)
    assert [look["n"] for look in report["looks"]] == [20, 40, 60, 80, 100]
    assert sum(look["for_null"] for look in report["looks"]) == pytest.approx(0.00565814, abs=1e-8)


def test_a_measure_is_named_and_used(capsys):
    command = "plan F --df 2 --omega 0.25 --effect 0.25 --threshold 10 --power 0.8"
    assert run(command.split()) == 0
    assert "add --measure f" in capsys.readouterr().err
    assert run([*command.split(), "--measure", "f"]) == 0
    out, err = capsys.readouterr()
    assert out.startswith("n = 266 ") and not err


def test_advice_names_flags(capsys):
    assert run(["plan", "t", "--omega", "0.5", "--effect", "0.5", "--threshold", "6"]) == 2
    assert "give --n or --looks" in capsys.readouterr().err


def test_bad_input_has_status_2(capsys):
    assert run(["plan", "t", "--n", "20", "--omega", "0.5", "--threshold", "6"]) == 2
    assert capsys.readouterr().err.startswith("bffref: error: effect is missing")


def test_several_effects_give_plans_in_json_and_a_plot(capsys, tmp_path):
    command = (
        "plan z --allocation 2 --looks 20,40 --omega 0.5 --effect -0.3:0.3:0.3 --threshold 10 "
        "--null-threshold 6 --alternative greater --json --plot"
    )
    assert run([*command.split(), str(tmp_path / "plans.svg")]) == 0
    out, err = capsys.readouterr()
    plans = json.loads(out)["plans"]
    assert [one["effect"] for one in plans] == [-0.3, 0, 0.3]
    assert {(one["n1"], one["n2"], one["null_threshold"]) for one in plans} == {(80, 40, 6)}
    assert "at a true effect of -0.3, the effect points away" in err
    assert "one-sided (greater)" in (tmp_path / "plans.svg").read_text(encoding="utf-8")


def test_a_comma_in_one_number_is_a_decimal_mark_and_is_warned_of(capsys):
    command = "plan z --n 40 --omega 0.5 --effect 0,5 --threshold 10,6 --json"
    assert run(command.split()) == 0
    out, err = capsys.readouterr()
    report = json.loads(out)
    assert (report["effect"], report["threshold"], report["null_threshold"]) == (0.5, 10.6, 10.6)
    assert "--null-threshold" in err and '--effect "0, 5"' in err

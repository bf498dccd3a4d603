import csv
import json
import pickle
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

from bffref import AccuracyError, InputError
from bffref.planning import chances, plan, sequential
from verification.planning.planning_corners import draw_corners, first_looks_error
from verification.planning.planning_looks import draw_designs, simulated_p, t_error, z_error

DATA = Path(__file__).parents[1] / "data"
FIGURES = [
    row
    for name in ("sequential.csv", "sequential_unequal.csv")
    for row in csv.DictReader((DATA / name).read_text(encoding="utf-8").splitlines())
]
GIVEN = {"test": "t", "omega": 0.5, "effect": 0.4, "threshold": 3}


@pytest.mark.parametrize("row", FIGURES, ids=lambda row: f"{row['test']} {row['looks']}")
def test_figures_computed_elsewhere(row):
    names = ("test", "design", "alternative", "looks", "omega", "r", "threshold", "effect")
    given = {name: row[name] for name in names} | {"null_threshold": row.get("null_threshold")}
    if row["design"] == "two-sample":
        given["allocation"] = row.get("allocation")
    study, error = plan(**given), float(row["error"])
    assert study.for_alternative == pytest.approx(float(row["for_alternative"]), abs=error)
    assert study.for_null == pytest.approx(float(row["for_null"]), abs=error)
    assert study.expected_n == pytest.approx(float(row["expected_n"]), abs=error * study.n)


@pytest.mark.parametrize("given", list(draw_designs("z", 12, 5, 1e7, seed=3)))
def test_z_agrees_with_forward_quadrature(given):
    assert z_error(given) < 1e-9


@pytest.mark.parametrize("given", list(draw_designs("t", 4, 2, 12, seed=3)))
@pytest.mark.sweep(keep=1)
def test_t_agrees_with_nested_quadrature(given):
    assert t_error(given) < 1e-7


@pytest.mark.parametrize("given", list(draw_designs("t", 12, 4, 30, seed=4))[1:6:2])
def test_t_agrees_with_raw_data(given):
    assert simulated_p(given, studies=20_000, seed=1) > 1e-3


@pytest.mark.parametrize("test", ["z", "t"])
@pytest.mark.parametrize("alternative", ["two-sided", "less"])
def test_under_the_null_the_chance_of_ever_reaching_k_is_at_most_its_inverse(test, alternative):
    given = {"alternative": alternative, "omega": 0.4, "effect": 0, "threshold": 2}
    study = plan(test, looks="10:120:10", **given)
    assert plan(test, n=10, **given).for_alternative < study.for_alternative <= 1 / 2


def test_that_bound_holds_however_late_the_study_stops_for_the_null():
    given = {"looks": "10:120:10", "allocation": 1.25, "omega": 0.6, "effect": 0, "threshold": 2}
    early, late = (plan("z", **given, null_threshold=k).for_alternative for k in (1.2, 1e6))
    assert early < late <= 1 / 2


@pytest.mark.parametrize("test", ["z", "t"])
@pytest.mark.parametrize("more", [{}, {"alternative": "greater", "effect_sd": 0.2}])
def test_one_look_is_a_fixed_design(test, more):
    given = GIVEN | {"test": test, "design": "two-sample"} | more
    fixed, once = plan(**given, n=40), plan(**given, looks=40)
    assert once.to_dict() == fixed.to_dict() | {"looks": once.looks, "expected_n": 40}
    criticals = [(fixed.critical_for_alternative, fixed.critical_for_null)]
    ((integrated,),) = sequential.stopping([once._outcome.scenario], [Fraction(40)], criticals)
    assert integrated == pytest.approx((fixed.for_alternative, fixed.for_null), abs=1e-9)


def test_looks_that_cannot_stop_change_nothing():
    given = GIVEN | {"threshold": 10}
    early, fixed = plan(**given, looks=[2, 3, 4, 60]), plan(**given, n=60)
    assert {at["critical_for_alternative"] for at in early.looks[:3]} == {None}
    assert chances.totals(early.looks) == pytest.approx(
        (fixed.for_alternative, fixed.for_null, fixed.inconclusive), abs=1e-8
    )
    assert early.expected_n == 60


@pytest.mark.parametrize("threshold", [1e10, 1e12, 1e20])
def test_a_critical_value_where_floats_are_widely_spaced(threshold):
    # At r = 0.05, BF10 falls so slowly that the null needs a z below −1e8.
    given = {"alternative": "greater", "effect": 3, "omega": 0.3, "threshold": threshold, "r": 0.05}
    assert plan("z", looks="5,6,7", **given).looks[0]["critical_for_null"] < -1e8
    assert z_error({"test": "z", "looks": "5,6,7"} | given) < 1e-9


@pytest.mark.parametrize("given", list(draw_corners(24, seed=3)))
@pytest.mark.sweep(keep=3)
def test_a_plan_at_a_corner_is_worked_out(given):
    within_limits = {"looks": [min(given["looks"][0], 1000) + more for more in (0, 1, 3)]}
    if "shape" in given:
        within_limits["shape"] = max(given["shape"], 0.5)
    assert first_looks_error(given | within_limits) < 0.1


def test_chances_that_do_not_add_up_are_not_given(monkeypatch):
    right = sequential._z_step
    monkeypatch.setattr(sequential, "_z_step", lambda kept, new: right(kept, new * 1.000001))
    with pytest.raises(AccuracyError, match="at n = 30 could not be found"):
        plan(**GIVEN | {"test": "z"}, looks=[12, 30])


@pytest.mark.parametrize(("effect", "name"), [(0.4, "for_alternative"), (0, "for_null")])
def test_power_gives_the_first_look_that_has_it(effect, name):
    given = GIVEN | {"effect": effect}
    second = getattr(plan(**given, looks=[10, 20]), name)
    assert plan(**given, looks="10:50:10", power=second - 1e-5).n == 20
    study = plan(**given, looks="10:50:10", power=second + 1e-5)
    assert (study.n, study.looks) == (30, plan(**given, looks=[10, 20, 30]).looks)
    assert str(study).startswith("n = 30 is the first look with a chance of")


@pytest.mark.parametrize(("power", "is_hopeless"), [(0.6, False), (0.8, True)])
def test_no_look_may_have_the_power(power, is_hopeless):
    study = plan(**GIVEN, looks=[12, 30], power=power)
    assert (study.n, study.best_n) == (None, 30)
    assert study.best_chance == pytest.approx(0.517693, abs=2e-6)
    assert str(study).startswith("No look from 12 to 30")
    assert ("Later looks could not" in " ".join(str(study).split())) == is_hopeless


@pytest.mark.parametrize(
    ("change", "misleading", "words"),
    [
        ({}, "for_null", "evidence for the null, with a chance of 0.249242"),
        ({"effect": 0}, "for_alternative", "evidence for the alternative, with"),
        ({"alternative": "less"}, "for_alternative", "evidence for the alternative, with"),
        ({"effect": 0, "effect_sd": 0.3}, "for_null", "evidence for the null, with"),
        ({"alternative": "less", "effect_sd": 0.3}, None, "for the null if the effect is below 0"),
    ],
)
def test_misleading_evidence_is_for_what_is_false(change, misleading, words):
    study = plan(**GIVEN | change, looks=[12, 30])
    assert study.misleading == misleading
    assert words in str(study)


@pytest.mark.parametrize("looks", ["10:30:10", "10, 20, 30", np.arange(10.0, 31, 10), (10, 20, 30)])
def test_looks_are_text_or_a_sequence(looks):
    study = plan(**GIVEN | {"test": "z"}, looks=looks)
    assert json.dumps([at["n"] for at in study.to_dict()["looks"]]) == "[10, 20, 30]"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"looks": [20, 20]}, "looks must increase, but 20 follows 20"),
        ({"looks": "60:20:20"}, "looks must increase"),
        ({"looks": "40,20"}, "looks must increase"),
        ({"looks": [10.5, 20]}, "whole numbers from 2, not 10.5"),
        ({"looks": [0, 20]}, "whole numbers from 2, not 0"),
        ({"looks": [1, 20]}, "whole numbers from 2, not 1"),
        ({"looks": []}, "from 1 to 500"),
        ({"looks": "2:502:1"}, "from 1 to 500"),
        ({"looks": "2:1e30:1"}, "from 1 to 500"),
        ({"looks": [20, 1e10]}, "df must be from"),
        ({"looks": "20,1e400"}, "df must be from"),
        ({"n": 20}, "n and looks are both given"),
        ({"n1": 20, "n2": 40}, 'design="two-sample"'),
        ({"predictors": 2}, "not the regression design"),
        ({"test": "f", "df": 2}, "looks are for z and t"),
        ({"test": "chi2", "df": 2}, "looks are for z and t"),
    ],
)
def test_refusals(change, message):
    with pytest.raises(InputError, match=message):
        plan(**GIVEN | {"looks": [20, 40]} | change)


@pytest.mark.parametrize(
    ("looks", "labelled"),
    [("50:200:50", [50, 100, 150, 200]), ([100, 101, 149, 150, 200], [100, 150, 200])],
)
def test_the_plot_is_ticked_at_the_looks_and_starts_near_the_first(looks, labelled):
    study = plan(**GIVEN | {"test": "z"}, looks=looks)
    ax = study.plot(Figure().add_subplot())
    assert ax.get_xticks().tolist() == labelled
    assert {*labelled, *ax.get_xticks(minor=True)} == {look["n"] for look in study.looks}
    low, high = ax.get_xlim()
    assert 0 < labelled[0] - low < (high - low) / 5


def test_the_plot_is_cumulative_and_the_plan_survives_pickle():
    study = pickle.loads(pickle.dumps(plan(**GIVEN, looks=[12, 30])))
    lines = study.plot(Figure().add_subplot()).lines
    assert lines[0].get_xdata().tolist() == [0, 12, 30]
    first = plan(**GIVEN, n=12).for_alternative
    assert lines[0].get_ydata() == pytest.approx([0, first, 0.517693], abs=2e-6)
    assert lines[1].get_ydata()[-1] == pytest.approx(0.249242, abs=2e-6)
    assert study._repr_html_().count("<table>") == 3
    assert hash(study) == hash(plan(**GIVEN, looks=[12, 30]))

"""One effect in common: its values, its landmarks, and what it refuses."""

import csv
import json
import math
import pickle
import random
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, stats

import bffref
from bffref.cli import run
from tests import sweeps
from verification.replications import common_accuracy

DATA = Path(__file__).parent.parent / "data"
TRIALS = DATA / "inputs" / "replications" / "eight_trials.csv"
with (DATA / "common_effect.csv").open(encoding="utf-8", newline="") as file:
    ROWS = list(csv.DictReader(file))


def common(*arguments, **keywords):
    return bffref.curve(*arguments, **keywords, combine="common")


@pytest.mark.parametrize("row", ROWS, ids=[row["stat"] for row in ROWS])
def test_the_stored_values(row):
    given = {name: row[name] for name in ("test", "alternative", "omega", "r")}
    curve = common(stat=row["stat"].split(), n=row["n"].split(), **given)
    assert curve.log_bf10[0] == pytest.approx(float(row["log_bf10"]), abs=1e-9)


@pytest.mark.parametrize(
    ("route", "sample", "whole"),
    [
        (common_accuracy.against_exact, 12, 200),
        (common_accuracy.against_integral, 1, 20),
        (common_accuracy.against_scipy, 2, 30),
    ],
)
def test_other_routes_agree(route, sample, whole):
    for seed in range(sweeps.size(sample, whole)):
        assert route(random.Random(seed)) < 1e-10, seed


@pytest.mark.parametrize(
    ("z", "given"),
    [
        (3.2, {"r": 2.5}),
        (-2, {"alternative": "greater"}),
        (6, {"prior": "inverse-moment", "alternative": "greater"}),
        (20_000, {"r": 40}),  # Floats blur the top of a curve as tall as this.
    ],
)
def test_z_studies_have_the_landmarks_of_the_pooled_one(z, given):
    # With N of 36 and 64, the pooled z is 0.6·z₁ + 0.8·z₂.
    pooled = bffref.curve("z", z, n=100, omega=[0, 1e-5, 0.3, 50], **given)
    curve = common("z", [z + 4, z / 2 - 3], n=[36, 64], omega=pooled.omega, **given)
    assert curve.log_bf10 == pytest.approx(pooled.log_bf10, rel=1e-11, abs=1e-11)
    assert curve.max == pytest.approx(pooled.max, rel=1e-7)
    assert len(curve.peaks) == len(pooled.peaks)
    assert curve.crossings("1/3") == pytest.approx(pooled.crossings("1/3"), rel=1e-8)


def test_each_design_brings_its_own_n_and_df():
    t, omega = [2.1, -0.4], 0.3 / math.sqrt(1 - 0.3**2)
    as_estimates = common("t", t, df=[38, 60], variance=["1/38", "1/60"], design="estimate")(omega)
    regression = common("t", t, n=[40, 64], predictors=[1, 3], measure="correlation")
    assert regression(0.3) == pytest.approx(as_estimates, abs=1e-12)
    groups = common("t", t, n1=[20, 10], n2=[20, 40])
    as_estimates = common("t", t, df=[38, 48], variance=["1/10", "1/8"], design="estimate")
    assert groups(0.5) == pytest.approx(as_estimates(0.5), abs=1e-12)


def test_all_the_output_says_which_question_it_answers(capsys):
    for combine, bf10, words in (
        ("separate", 1 / 33.2, "of its own"),
        ("common", 5.6, "in common"),
    ):
        options = f"--measure ratio --omega 0.8 --combine {combine} --json --quiet".split()
        assert run(["curve", str(TRIALS), *options]) == 0
        out, err = capsys.readouterr()
        report = json.loads(out)
        assert (report["combine"], report["r_interval"], err) == (combine, None, "")
        assert math.exp(report["log_bf10"][0]) == pytest.approx(bf10, rel=2e-3)
        assert words in report["sentence"]
    curve = pickle.loads(pickle.dumps(common(TRIALS, measure="ratio", omega=0.8)))
    assert "8 studies, with one effect in common:" in curve.summary()
    assert [row[-1] for row in curve.rows()] == ["combine", "common"]
    alone = bffref.curve(TRIALS, measure="ratio", omega=0.8, combine="separate")
    np.testing.assert_array_equal(curve.study_log_bf10, alone.study_log_bf10)


def test_ratios_are_given_as_they_are_printed():
    ratio, lower, upper = np.array([[0.78, 0.9], [0.64, 0.7], [0.95, 1.16]])
    se = np.log(upper / lower) / (2 * stats.norm.ppf(0.95))
    expected = common("z", estimate=np.log(ratio), se=se, measure="ratio")(0.8)
    curve = common(ratio=ratio, lower=lower, upper=upper, level=0.9, measure="ratio")
    assert curve(0.8) == pytest.approx(expected)
    with pytest.raises(bffref.InputError, match="ratio must have an entry for each study"):
        common(ratio=0.8, se=se, measure="ratio")
    with pytest.warns(UserWarning, match="omega is taken as the log of a ratio"):
        common(ratio=ratio, se=se, omega=0.8)


def test_the_posterior_is_of_the_one_effect():
    t, n = np.array([2.5, -0.3, 1.1]), np.array([30, 12, 50])
    curve = common("t", t, n=n)
    effects = np.array([-0.1, 0.2, 0.5])
    densities = curve.densities(0.4, effect=effects)
    ratios = stats.nct.pdf(t, n - 1, np.outer(effects, np.sqrt(n))) / stats.t.pdf(t, n - 1)
    prior = effects**2 / 0.08 * stats.norm.pdf(effects, scale=math.sqrt(0.08))
    assert densities.prior == pytest.approx(prior)
    assert densities.posterior == pytest.approx(prior * ratios.prod(axis=1) / math.exp(curve(0.4)))
    whole = curve.densities(0.4)
    assert np.trapezoid(whole.posterior, whole.effect) == pytest.approx(1, abs=1e-4)
    with pytest.raises(bffref.InputError, match="share one effect"):
        curve.densities(0.4, study=0)


@pytest.mark.parametrize(("second", "side"), [(-1, "greater"), (-1, "less"), (1, "two-sided")])
def test_the_band_is_attained_at_the_corners(second, side):
    band = common(
        "z", [3, second], n=[36, 64], alternative=side, omega=0.3, rounded_inputs=True
    ).band
    corners = [
        bffref.bf("z", 0.6 * (3 + a) + 0.8 * (second + b), n=100, omega=0.3, alternative=side)
        for a, b in product((-0.5, 0.5), repeat=2)
    ]
    logs = [float(corner.log_bf10) for corner in corners]
    assert (band.least[0], band.greatest[0]) == pytest.approx((min(logs), max(logs)))


def test_one_study_is_its_own_common_effect():
    curve = common("t", "2.5", n=30, omega="0.5", digits=25)
    assert curve.log_bf10[0] == bffref.curve("t", "2.5", n=30, omega="0.5", digits=25).log_bf10[0]
    assert curve.combine == "common"


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"test": "chi2", "df": 1}, "does not say which way its effect points"),
        ({"test": "f", "df": 2, "df2": 20}, "chi2 or F statistic"),
        ({"alternative": ["greater", "less"]}, "one effect has one side"),
        ({"stat": None, "p": [0.01, 0.2]}, "two-sided p does not say which way"),
        ({"stat": None, "minus_log10_p": [2, 1]}, "two-sided p does not say which way"),
        ({"r": "ml"}, "a common effect does not vary"),
        ({"r": [1, "mom"]}, "a common effect does not vary"),
        ({"digits": 20}, "in floats only"),
        ({"stat": [2, -1], "rounded_inputs": True}, "one-sided alternative, or statistics of one"),
        ({"stat": [2e6, 1]}, "the fast evaluator's domain$"),
        ({"combine": "pooled"}, "combine must be"),
    ],
)
def test_what_it_cannot_do_is_refused(given, message):
    with pytest.raises(bffref.InputError, match=message):
        bffref.curve(**{"test": "t", "stat": [2, 3], "n": 30, "combine": "common"} | given)


def test_a_warning_gives_both_values_where_they_disagree():
    with pytest.warns(UserWarning, match=r"ratio of 0\.8.*BF01 = 33\.2.*BF10 = 5\.60") as caught:
        bffref.curve(TRIALS, measure="ratio", omega=0.8)
    assert len(caught) == 1
    with pytest.warns(UserWarning, match="depends on the question"):
        bffref.curve(TRIALS, measure="ratio")
    bffref.curve(TRIALS, measure="ratio", omega=0.93)  # Here both favour the alternative.


def test_the_maximum_of_t_studies(stroop):
    t, n = stroop["stat"][:3] / 3, stroop["n"][:3]
    effects = np.linspace(0, 1, 401)
    ratios = stats.nct.pdf(t, n - 1, np.outer(effects, np.sqrt(n))) / stats.t.pdf(t, n - 1)
    likelihood = ratios.prod(axis=1)

    def loss(omega):
        prior = stats.maxwell.pdf(effects, scale=omega / math.sqrt(2))  # one-sided, at r = 1
        return -math.log(np.trapezoid(prior * likelihood, effects))

    best = optimize.minimize_scalar(loss, bounds=(0.1, 1), options={"xatol": 1e-8})
    assert common("t", t, n=n, alternative="greater").max == pytest.approx((best.x, -best.fun))

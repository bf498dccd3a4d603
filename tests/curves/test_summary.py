import copy
import math
import pickle
import re

import mpmath
import numpy as np
import pytest

import bffref
from bffref.cases.families import FAMILIES
from bffref.formulas.inverse_moment_prior import InverseMomentPrior


def test_each_number_in_the_sentence(z_curve):
    sentence = bffref.curve("z", 2.4, n=80).sentence()
    assert sentence.startswith("Under a two-sided moment prior of order r = 1, with its mode")
    assert "z = 2.4 (one-sample design, n = 80) gave" in sentence
    stated = re.findall(
        r"BF(10|01) = ([\d.]+) (?:\(inconclusive\) )?(?:for a \w+ effect \(|at )\|d\| = ([\d.]*\d)",
        sentence,
    )
    assert [d for _, _, d in stated[:3]] == ["0.2", "0.5", "0.8"]
    assert len(stated) == 4
    for way, value, d in stated:
        log_bf10 = z_curve(float(d), 2.4, 80)
        assert value == f"{math.exp(abs(log_bf10)):#.3g}"
        assert (way == "10") == (log_bf10 > 0)


@pytest.mark.parametrize(("stat", "n"), [([0.4], [60]), ([2.4], [80]), ([0, 5], [1e4, 30])])
def test_beyond_is_true_of_every_larger_effect(z_curve, stat, n):
    # The last falls below 1/10, rises above 1/3 again, and only then falls for good.
    summary = bffref.curve("z", stat, n=n).summary()
    claims = re.findall(r"by (\d+) or more: beyond omega = ([\d.]*\d)", summary)
    assert [level for level, _ in claims] == ["3", "10"]
    for level, d in claims:
        further = float(d) * np.geomspace(1, 1e4, 500)
        assert z_curve(further, stat, n).max() <= -math.log(int(level))
        assert z_curve(0.98 * float(d), stat, n) > -math.log(int(level))


@pytest.mark.parametrize(
    ("given", "present", "absent"),
    [
        (
            {"test": "t", "stat": -2, "alternative": "less"},
            ["one-sided (negative)", "d = -0.2"],
            [],
        ),
        ({"test": "t", "stat": 0.3}, ["never rose above 1", "BF01"], ["maximum"]),
        ({"test": "z", "stat": 100}, ["× 10^", "not a test"], ["null", "inf"]),
        ({"test": "t", "stat": 2, "predictors": 3}, ["t(46) = 2", "(Cohen's f = 0.25)"], ["d ="]),
        (
            {"test": "chi2", "stat": 9, "df": 4},
            ["Under a moment", "non-centrality's mode", "(Cohen's w = 0.3)"],
            ["sided"],
        ),
        ({"test": "chi2", "stat": [9, 7], "df": [4, 2]}, ["at ω = ", "(w = "], ["small"]),
        (
            {"test": "t", "stat": [3, 4, 3.5], "r": "mom"},
            ["estimated from", "flatters", "the 3 studies"],
            [],
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:sampling error")
def test_the_sentence_fits_the_case(given, present, absent):
    sentence = bffref.curve(**given, n=50).sentence()
    assert [phrase for phrase in present if phrase not in sentence] == []
    assert [phrase for phrase in absent if phrase in sentence] == []


@pytest.mark.parametrize(
    ("given", "sizes"),
    [
        ({"test": "chi2"}, (0.1, 0.3, 0.5)),
        ({"test": "f", "df2": 193}, (0.1, 0.25, 0.4)),
        ({"test": "f", "df2": 193, "convention": "mode"}, (0.1, 0.25, 0.4)),
    ],
)
def test_cohens_w_and_f_put_the_priors_mode_at_n_times_their_square(given, sizes):
    benchmarks = bffref.curve(**given, stat=5, df=6, n=200).report()["effects"]
    for benchmark, size in zip(benchmarks, sizes, strict=True):
        tau2 = bffref.bf(**given, stat=5, df=6, n=200, omega=benchmark["omega"]).tau2
        assert float(bffref.priors.gamma_mode(tau2=tau2, r=1, df=6)) == pytest.approx(200 * size**2)


def test_opposite_signs_get_a_warning_only_where_they_reinforce():
    with pytest.warns(UserWarning, match="opposite signs"):
        assert "opposite signs" in bffref.curve("t", [3, -3], n=50).sentence()
    for stat, side in (([3, -3], "greater"), ([3, -0.9], "two-sided"), ([-3, -2], "two-sided")):
        curve = bffref.curve("t", stat, n=50, alternative=side, combine="separate")
        assert "opposite" not in curve.sentence()
    assert "opposite" not in bffref.curve("t", [3, -3], n=50, combine="common").sentence()


def test_the_sentence_comes_first_and_calls_weak_evidence_inconclusive(z_curve):
    curve = bffref.curve("z", 2.1, n=80, omega=[0.2, 0.6, 1.5])
    assert curve.summary().splitlines()[0] == curve.sentence()
    for omega in curve.omega:
        is_weak = abs(z_curve(omega, 2.1, 80)) < math.log(3)
        assert (f"(inconclusive) at |d| = {omega}" in curve.sentence()) == is_weak
    assert curve.sentence().count("inconclusive") == 1


def test_a_landmark_that_nobody_can_use_is_only_in_the_json(stroop):
    curve = bffref.curve(**stroop)
    assert curve.report()["null_beyond"][0]["omega"] > 1e5
    assert not re.search("beyond|crosses", curve.summary() + curve._repr_html_())
    assert re.search(r"crosses 10: at omega = 0\.00\d+, and past any", curve.summary(10))


def test_a_family_whose_tails_are_unknown_is_refused(monkeypatch):
    class Namesake(InverseMomentPrior):
        name, other_names = "namesake", ""

    monkeypatch.setitem(FAMILIES, "namesake", Namesake)
    with pytest.raises(bffref.InputError, match="a curve does not take the namesake prior"):
        bffref.curve("z", 2, n=9, prior="namesake")


def test_a_curve_is_a_function(z_curve):
    curve = bffref.curve("z", [2, 3], n=[30, 60], omega=[0.1, 0.7])
    assert curve(0.37) == pytest.approx(z_curve(0.37, [2, 3], [30, 60]))
    assert (type(curve(0.37)), curve([0.37]).shape) == (float, (1,))
    np.testing.assert_allclose(curve.bf10, np.exp(z_curve([0.1, 0.7], [2, 3], [30, 60])))
    assert bffref.curve("z", 100, n=50, omega=5).bf10 == [math.inf]
    with pytest.raises(bffref.InputError, match="omega"):
        curve(-1)
    assert curve.sentence() in curve._repr_html_()


def test_digits_survive_pickle_and_copy():
    curve = bffref.curve("z", 300, n=50, omega=["0.2"], digits=30)
    with mpmath.workdps(60):
        log = mpmath.log(45001) + 22500 - 1.5 * mpmath.log(2)
    for one in (curve, pickle.loads(pickle.dumps(curve)), copy.deepcopy(curve)):
        assert one.max == curve.max
        values = one.log_bf10[0], one("0.2"), one.bf10[0]
        with mpmath.workdps(60):
            errors = [values[0] / log, values[1] / log, values[2] / mpmath.exp(log)]
            assert max(abs(error - 1) for error in errors) < 1e-30
    densities = curve.densities(40)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(densities)).prior, densities.prior)

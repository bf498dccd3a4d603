import itertools
import json
import math
import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from scipy.optimize import minimize

import bffref
from bffref.cli import run
from bffref.curves import moment_range
from bffref.reading.printed import Range


@pytest.mark.parametrize(("ddof", "expected"), [("0", [10.459, 10.587]), ("1", [9.911, 10.032])])
def test_the_stroop_estimate(capsys, ddof, expected):
    command = f"curve example:stroop --r mom --ddof {ddof} --rounded-inputs --omega 1 --json"
    assert run(command.split()) == 0
    assert json.loads(capsys.readouterr().out)["r_range"] == pytest.approx(expected, abs=5e-4)


def estimate(x):
    return np.mean(x) ** 2 / np.var(x) - 0.5


def boxes():
    """Wide ranges, so that the estimate often turns inside one."""
    draw = random.Random(12)
    for _ in range(40):
        lows = [1, 30, *(draw.randint(0, 30) for _ in range(draw.randint(0, 4)))]
        yield [Range(Fraction(low), Fraction(low + draw.randint(0, 20))) for low in lows]


def test_the_range_of_the_estimate_against_every_corner_and_an_optimiser():
    for box in boxes():
        least, greatest = moment_range.estimate_range(box, Fraction(1), 0)
        ends = np.array(box, dtype=float)
        assert least == pytest.approx(min(map(estimate, product(*ends))), rel=1e-12)
        best = minimize(lambda x: -estimate(x), ends.mean(axis=1), bounds=ends, tol=1e-12)
        assert greatest == pytest.approx(-best.fun, rel=1e-6)


def test_a_search_that_is_cut_short_still_gives_a_bound(monkeypatch):
    whole = [moment_range.estimate_range(box, Fraction(1), 0)[0] for box in boxes()]
    monkeypatch.setattr(moment_range, "_MOST_STEPS", 0)
    short = [moment_range.estimate_range(box, Fraction(1), 0)[0] for box in boxes()]
    assert (np.array(short) <= whole).all() and short != whole


@pytest.mark.filterwarnings("ignore:sampling error")
def test_studies_that_may_agree_have_no_greatest_estimate():
    band = bffref.curve(
        "z", ["2", "2.4"], n=30, r="mom", rounded_inputs=True, combine="separate"
    ).band
    assert band.r == (pytest.approx(estimate([1.5**2, 2.45**2])), math.inf)


@pytest.mark.parametrize(
    ("stats", "prior"),
    [(["-3", "-2.0"], "moment"), (["1", "0"], "moment"), (["-2.5", "-1"], "inverse-moment")],
)
def test_the_band_holds_every_curve_and_its_maximum(stats, prior):
    given = {"n": [20, 400], "alternative": ["two-sided", "less"], "prior": prior}
    given["omega"] = [0, 0.1, 0.5]
    band = bffref.curve("t", stats, **given, rounded_inputs=True).band
    halves = [0.05 if "." in stat else 0.5 for stat in stats]
    scans = [float(s) + np.array([-half, 0, half]) for s, half in zip(stats, halves, strict=True)]
    curves = [bffref.curve("t", list(point), **given) for point in product(*scans)]
    values, tops = np.array([c.log_bf10 for c in curves]), [c.max.log_bf10 for c in curves]
    assert band.least == pytest.approx(values.min(axis=0))
    assert band.greatest == pytest.approx(values.max(axis=0))
    assert band.max_log_bf10 == pytest.approx((min(tops), max(tops)))
    assert all(band.max_omega[0] <= curve.max.omega <= band.max_omega[1] for curve in curves)


def test_the_band_is_drawn_and_listed_last(capsys):
    curve = bffref.curve("t", "2", n=40, rounded_inputs=True)
    (band,) = curve.plot().collections
    assert band.get_paths()[0].vertices[:, 1].max() == pytest.approx(
        curve.band.max_log_bf10[1], abs=1e-3
    )
    command = "curve t 2.50 --n 40 --omega 0.5 --digits 5 --rounded-inputs --each -o -"
    assert run(command.split()) == 0
    assert capsys.readouterr().out.splitlines() == [
        "r,omega,log_bf10,the study,log_bf10_least,log_bf10_greatest",
        "1.0,0.5,1.5830,1.5830,1.5708,1.5953",
    ]


@pytest.mark.parametrize("prior", ["moment", "inverse-moment"])
def test_a_band_holds_every_case_where_a_rounded_se_moves_the_prior_too(prior):
    omega = np.geomspace(0.01, 3, 40)
    printed = {"estimate": ["0.3", "0.52"], "se": ["0.1", "0.21"]}
    given = {"design": "estimate", "prior": prior, "combine": "separate"}
    band = bffref.curve("z", **printed, **given, omega=omega, rounded_inputs=True).band
    per_mode = 2 if prior == "moment" else 1
    steps = np.linspace(-1, 1, 5)
    for a, b, c, d in itertools.product(steps, steps, steps[::4], steps[::4]):
        studies = [(0.3 + 0.05 * a, 0.1 + 0.05 * b), (0.52 + 0.005 * c, 0.21 + 0.005 * d)]
        total = sum(
            bffref.fast.log_bf10("z", x / se, tau2=(omega / se) ** 2 / per_mode, prior=prior)
            for x, se in studies
        )
        assert (band.least <= total).all() and (total <= band.greatest).all()
        assert total.max() <= band.max_log_bf10[1]
        assert band.max_omega[0] <= omega[total.argmax()] <= band.max_omega[1]
    with pytest.raises(bffref.InputError, match="rounded standard errors"):
        bffref.curve("z", **printed, **given | {"combine": "common"}, rounded_inputs=True)

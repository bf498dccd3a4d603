"""The estimate of r by maximum likelihood, and the warning that leads to it."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

import bffref
from bffref.curves.moments import share_of_sampling_error
from bffref.reading.studies import make_study


def estimated(*arguments, **keywords):
    return bffref.curve(*arguments, **keywords, r="ml", combine="separate")


def test_stroop(stroop):
    curve = estimated(**stroop, omega=0.9)
    assert curve.r == pytest.approx(25.396, abs=1e-3)
    assert curve.max == pytest.approx((0.899965, 780.160135), abs=1e-6)
    assert curve.r_interval == pytest.approx((7.5634, 222.97), rel=2e-5)
    report = curve.report()
    assert (report["r_method"], report["r_at_limit"]) == ("ml", None)
    assert report["r_interval"] == list(curve.r_interval)
    assert "by maximum likelihood, which flatters the Bayes factor" in report["sentence"]
    assert "from 7.56 to 223" in report["sentence"]


def test_chi2_against_the_mixture_that_defines_it():
    """A gamma prior on λ makes the Poisson index of a non-central χ² negative binomial."""
    x, n, df = np.array([95, 30, 260, 41, 150]), np.array([200, 150, 300, 90, 400]), 3
    index = np.arange(1500)[:, None]
    densities = stats.chi2.pdf(x, df + 2 * index)

    def profile(r):
        def loss(log_scale):
            weights = stats.nbinom.pmf(
                index, df / 2 + r, 1 / (1 + n * math.exp(log_scale) / (r + 1))
            )
            return -np.log((weights * densities).sum(axis=0)).sum()

        return -optimize.minimize_scalar(loss, bounds=(-4, 0), options={"xatol": 1e-7}).fun

    curve = estimated("chi2", x, df=df, n=n, omega=0.3)
    low, high = curve.r_interval
    top = profile(curve.r)
    assert top > max(profile(0.998 * curve.r), profile(1.002 * curve.r))
    assert top - profile(high) == pytest.approx(1.920729, abs=1e-5)
    assert low is None
    assert top - profile(0) < 1.920729
    assert "from the lower limit of 0 to" in curve.sentence()


@pytest.mark.parametrize(
    ("given", "limit", "r", "open_end"),
    [
        ({"test": "z", "stat": [4, 4.1, 3.9]}, "upper", 10_000, 1),
        ({"test": "z", "stat": [0.1, 0.2, 0, 12]}, "lower", 0.01, 0),
        ({"test": "f", "stat": [1, 0.8, 1.1, 60], "df": 1, "df2": 48}, "lower", 0.51, 0),
    ],
)
def test_a_maximum_at_a_limit_is_called_that(given, limit, r, open_end):
    with pytest.warns(UserWarning, match=f"highest at the {limit} limit of r"):
        curve = estimated(**given, n=50, omega=0.5)
    assert (curve.r, curve.r_at_limit, curve.r_interval[open_end]) == (r, limit, None)
    assert f"the {limit} limit of r" in curve.sentence()
    assert "estimated" not in curve.summary()


def test_the_band_holds_r_at_its_estimate():
    curve = estimated("z", ["9.1", "4.2", "6.0"], n=50, omega=0.5, rounded_inputs=True)
    held = bffref.curve("z", ["9.15", "4.25", "6.05"], n=50, r=curve.r, combine="separate")
    assert curve.band.greatest[0] == pytest.approx(held(0.5))
    assert "with r held at its estimate" in curve.summary()


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"stat": 3}, "from one study"),
        ({"stat": [0.3, -0.5]}, "never rises above 1 at any r"),
        ({"stat": [3, 5], "ddof": 1}, "ddof is only for"),
        ({"stat": [3, 5], "prior": "inverse-moment"}, "r does not apply"),
    ],
)
def test_refusals(given, message):
    with pytest.raises(bffref.InputError, match=message):
        estimated("z", **given, n=50)


def test_the_method_of_moments_warns_only_where_sampling_error_matters(stroop):
    with pytest.warns(UserWarning, match='sampling error is about 7.%.*r="ml"'):
        bffref.curve(**stroop, r="mom", omega=1)
    bffref.curve("z", [40, 60, 85], n=5000, r="mom", omega=1)


@pytest.mark.parametrize(
    ("test", "law", "given"),
    [
        ("t", stats.nct(199, 7), {}),
        ("chi2", stats.ncx2(4, 40), {"df": 4}),
        ("f", stats.ncf(3, 196, 40), {"df": 3, "df2": 196}),
    ],
)
def test_with_one_effect_sampling_error_is_all_the_variance(test, law, given):
    quantiles = law.ppf((np.arange(200) + 0.5) / 200)
    studies = [make_study(test, x, n=200, **given) for x in quantiles]
    assert share_of_sampling_error(studies, 0) == pytest.approx(1, abs=0.08)

import math

import mpmath
import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import bffref
from bffref import InputError

OMEGA, R = 0.3, 2.5
# The arguments, the statistic's density given λ, and τ² worked by hand from Table 2.
DESIGNS = {
    "one-sample z": (
        {"test": "z", "stat": 2.2, "n": 50},
        lambda lam: stats.norm.pdf(2.2, lam),
        50 * 0.09 / 5,
    ),
    "two-sample z": (
        {"test": "z", "stat": 1.1, "n1": 30, "n2": 60, "alternative": "less"},
        lambda lam: stats.norm.pdf(1.1, lam),
        20 * 0.09 / 5,
    ),
    "one-sample t": (
        {"test": "t", "stat": 2.2, "df": 24, "design": "one-sample", "alternative": "greater"},
        lambda lam: stats.nct.pdf(2.2, 24, lam),
        25 * 0.09 / 5,
    ),
    "two-sample t": (
        {"test": "t", "stat": -2.2, "n1": 30, "n2": 60},
        lambda lam: stats.nct.pdf(-2.2, 88, lam),
        20 * 0.09 / 5,
    ),
    "regression": (
        {"test": "t", "stat": 2.5, "n": 50, "predictors": 3},
        lambda lam: stats.nct.pdf(2.5, 46, lam),
        46 * 0.09 / 5,
    ),
    "counts": (
        {"test": "chi2", "stat": 12.65, "df": 6, "n": 70},
        lambda lam: stats.ncx2.pdf(12.65, 6, lam),
        70 * 6 * 0.09 / 9,
    ),
    "likelihood ratio": (
        {"test": "chi2", "stat": 7, "df": 1, "n": 70, "design": "likelihood-ratio"},
        lambda lam: stats.ncx2.pdf(7, 1, lam),
        70 * 0.09 / 4,
    ),
    "linear model": (
        {"test": "f", "stat": 4.05, "df": 2, "df2": 82, "n": 85},
        lambda lam: stats.ncf.pdf(4.05, 2, 82, lam) if lam else stats.f.pdf(4.05, 2, 82),
        85 * 2 * 0.09 / 10,
    ),
    "linear model, mode": (
        {"test": "f", "stat": 4.05, "df": 2, "df2": 82, "n": 85, "convention": "mode"},
        lambda lam: stats.ncf.pdf(4.05, 2, 82, lam) if lam else stats.f.pdf(4.05, 2, 82),
        85 * 2 * 0.09 / 5,
    ),
}


def by_quadrature(arguments, density, tau2):
    if arguments["test"] in ("z", "t"):
        signs = {"greater": [1], "less": [-1]}.get(arguments.get("alternative"), [1, -1])
        prior = stats.chi(2 * R + 1, scale=math.sqrt(tau2))
    else:
        signs, prior = [1], stats.gamma(arguments["df"] / 2 + R, scale=2 * tau2)
    parts = [
        integrate.quad(lambda x, s=s: density(s * x) * prior.pdf(x), 0, prior.isf(1e-13))[0]
        for s in signs
    ]
    return math.log(np.mean(parts) / density(0))


@pytest.mark.parametrize("design", DESIGNS)
def test_every_design_against_quadrature(design):
    arguments = DESIGNS[design][0]
    expected = by_quadrature(*DESIGNS[design])
    for digits in (None, 20):
        curve = bffref.curve(**arguments, r=R, omega=[0, OMEGA], digits=digits)
        assert curve.log_bf10[0] == 0
        assert float(curve.log_bf10[1]) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize(
    ("r", "omega", "log_bf10"), [(9.99, 0.89220, 779.0584), (1, 0.75218, 767.3738)]
)
def test_the_stroop_maximum(stroop, r, omega, log_bf10):
    curve = bffref.curve(**stroop, r=r)
    assert curve.max.omega == pytest.approx(omega, abs=5e-6)
    assert curve.max.log_bf10 == pytest.approx(log_bf10, abs=5e-5)


def test_each_replication_keeps_its_own_curve(z_curve):
    stat, n, omega = [2.5, -0.4, 3.1], [20, 300, 75], np.array([0.9, 0.1, 0.4])
    curve = bffref.curve(
        "z", pd.Series(stat, index=[7, 3, 5]), n=n, omega=omega, labels=[*"abc"], combine="separate"
    )
    each = [z_curve(omega, *study) for study in zip(stat, n, strict=True)]
    np.testing.assert_allclose(curve.study_log_bf10, each, atol=1e-13)
    frame = pd.DataFrame(curve.to_dict())
    np.testing.assert_allclose(frame["log_bf10"], np.sum(each, axis=0), atol=1e-13)
    assert (list(frame["omega"]), curve.labels) == ([0.9, 0.1, 0.4], ("a", "b", "c"))


def test_mixed_tests_and_sides_stay_in_order():
    given = {
        "test": ["t", "z", "t"],
        "stat": [2, 1, -3],
        "alternative": ["less", "less", "greater"],
    }
    together = bffref.curve(**given, n=40, omega=0.4).study_log_bf10[:, 0]
    alone = [
        bffref.curve(test, stat, alternative=side, n=40, omega=0.4).log_bf10[0]
        for test, stat, side in zip(*given.values(), strict=True)
    ]
    np.testing.assert_allclose(together, alone, rtol=1e-13)


def test_digits_hold_for_the_curve_its_maximum_and_its_crossings():
    curve = bffref.curve("z", 3, n=50, omega=["0.1"], digits=40)
    with mpmath.workdps(90):

        def log_bf10(omega):
            tau2 = 25 * omega**2
            y = 9 * tau2 / (1 + tau2)
            return mpmath.log1p(y) + y / 2 - 1.5 * mpmath.log1p(tau2)

        top = mpmath.findroot(lambda omega: mpmath.diff(log_bf10, omega), 0.34)
        roots = [mpmath.findroot(lambda w: log_bf10(w) - mpmath.log(3), w) for w in (0.06, 1.3)]
        ours = [curve.log_bf10[0], *curve.max, *curve.crossings(3)]
        expected = [log_bf10(mpmath.mpf("0.1")), top, log_bf10(top), *roots]
        assert max(abs(a / b - 1) for a, b in zip(ours, expected, strict=True)) < 1e-40


def test_effects_far_past_the_fast_domain():
    # As τ² grows, BF tends to (1 + z²)·exp(z²/2)/τ³.
    omega = np.array([1e10, 1e40, 1e300])
    expected = math.log(10) + 4.5 - 3 * np.log(5 * omega)
    np.testing.assert_allclose(bffref.curve("z", 3, n=50, omega=omega).log_bf10, expected, 1e-13)


def test_the_repr_names_what_was_used():
    text = repr(bffref.curve("f", 4.05, df=2, df2=82, n=85, r=2, labels="only"))
    assert text.startswith("Curve(1 study, linear-model, published convention, r=2, max log BF10")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"stat": [2, math.nan]}, "study at index 1: stat must be a finite"),
        ({"stat": []}, "stat is empty"),
        ({"stat": [1, 2], "n": [10, 20, 30]}, "n must have one entry for each of the 2"),
        ({"n": [10, 20]}, "stat must have an entry for each study"),
        ({"stat": {1: 2.5, 2: 3.1}}, "stat must be one value or a flat sequence"),
        ({"stat": pd.DataFrame([2.5, 3.1])}, "stat must be one value or a flat sequence"),
        ({"stat": [1, 2], "labels": "ab"}, "labels must have one entry"),
        ({"n": None, "df": 20}, "df alone does not say what the design is"),
        ({"df": 20}, "df = 20 contradicts n"),
        ({"r": 0}, "r must be greater than 0"),
        ({"r": [1, "many"]}, "give one number, or mom"),
        ({"r": 1e5}, "give digits"),
        ({"ddof": 1}, "ddof is only for the estimate"),
        ({"omega": [0.1, -0.1]}, r"omega\[1\] must be finite and 0 or more"),
        ({"omega": []}, "non-empty"),
        ({"omega": "0_5"}, "omega must be a finite real number"),
        ({"omega": [0.1, "0_5"]}, "must be a real number"),
        ({"r": []}, "r is empty"),
        ({"measure": "w"}, "no measure of a t test"),
        ({"measure": "d", "omega": -0.3, "alternative": "greater"}, "contradicts the alternative"),
        ({"measure": "eta2", "omega": 1, "predictors": 2}, "below 1"),
        ({"source": {"t": [2.5]}}, "stat and source are both given"),
        ({"digits": 0}, "digits must be"),
        (
            {"stat": [2, 2], "n": [50, None], "n1": [None, 9], "n2": [None, 9]},
            "different scales .* one-sample .* two-sample",
        ),
        ({"test": ["t", "chi2"], "stat": [2, 4], "df": [49, 1]}, "different scales"),
    ],
)
def test_bad_arguments(changes, message):
    with pytest.raises(InputError, match=message):
        bffref.curve(**{"test": "t", "stat": 2.5, "n": 50} | changes)

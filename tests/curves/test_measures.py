import math
import pickle

import mpmath
import numpy as np
import pytest
from scipy import integrate, stats

import bffref

REGRESSION = {"test": "t", "stat": 2.8, "n": 50, "predictors": 3}
ANOVA = {"test": "f", "stat": 4.05, "df": 3, "df2": 81, "n": 85}
ESTIMATE = {"test": "z", "estimate": -0.52, "se": 0.2, "design": "estimate"}
# A study, a measure, and by hand the paper's ω for a value on it.
CASES = [
    ({"test": "t", "stat": -2.5, "n": 40, "alternative": "less"}, "d", abs),
    ({"test": "chi2", "stat": 16, "df": 6, "n": 300}, "w", lambda w: w / math.sqrt(6)),
    (ANOVA, "f", lambda f: f * math.sqrt(2 / 3)),
    (ANOVA | {"convention": "mode"}, "f2", lambda f2: np.sqrt(f2 / 3)),
    (ANOVA, "eta2", lambda eta2: np.sqrt(eta2 / (1 - eta2) * 2 / 3)),
    (REGRESSION, "eta2", lambda eta2: np.sqrt(eta2 / (1 - eta2))),
    (REGRESSION, "correlation", lambda rho: abs(rho) / np.sqrt(1 - rho**2)),
    (ESTIMATE | {"alternative": "less"}, "ratio", lambda ratio: -np.log(ratio)),
]


@pytest.mark.filterwarnings("ignore:the band allows")
@pytest.mark.parametrize("prior", ["moment", "inverse-moment"])
@pytest.mark.parametrize(("given", "measure", "omega_of"), CASES)
def test_everything_is_on_the_measure(given, measure, omega_of, prior):
    given = given | {"prior": prior, "rounded_inputs": True}
    plain, curve = bffref.curve(**given), bffref.curve(**given, measure=measure)
    np.testing.assert_allclose(curve.omega, omega_of(curve.omega_in_measure), 1e-9)
    np.testing.assert_allclose(curve.log_bf10, plain(curve.omega), 1e-10, 1e-11)
    assert curve(0.3) == pytest.approx(plain(omega_of(0.3)))
    omega, height = curve.max
    assert (omega, height) == pytest.approx(plain.max)
    assert omega_of(curve.max.omega_in_measure) == pytest.approx(omega)
    assert omega_of(curve.peaks[0].omega_in_measure) == pytest.approx(plain.peaks[0].omega)
    np.testing.assert_allclose(omega_of(curve.crossings(2)), plain.crossings(2), 1e-9)
    np.testing.assert_allclose(curve.band.max_omega, plain.band.max_omega, 1e-6)
    bounds = omega_of(np.array(curve.band.max_omega_in_measure))
    np.testing.assert_allclose(bounds, plain.band.max_omega, 1e-6)


@pytest.mark.parametrize(("given", "measure", "omega_of"), CASES)
def test_densities_keep_their_mass_and_their_mean(given, measure, omega_of):
    plain = bffref.curve(**given).densities(omega_of(0.3))
    ours = bffref.curve(**given, measure=measure).densities(0.3)
    steps = np.log(ours.effect) if measure == "ratio" else ours.effect
    # Without a measure, the effect of the published convention is still √(λ/(Nk)).
    per_omega = math.sqrt(0.5) if given is ANOVA else 1
    for name in ("prior", "posterior"):
        density = getattr(ours, name)
        assert np.trapezoid(density, steps) == pytest.approx(1, abs=1e-3)
        mean = np.trapezoid(per_omega * omega_of(ours.effect) * density, steps)
        expected = np.trapezoid(abs(plain.effect) * getattr(plain, name), plain.effect)
        assert mean == pytest.approx(expected, rel=1e-3)
    again = bffref.curve(**given, measure=measure).densities(0.3, effect=ours.effect[::50])
    np.testing.assert_allclose(again.posterior, ours.posterior[::50], 1e-6)


def test_studies_with_different_df_share_one_w():
    curve = bffref.curve("chi2", [16, 9], df=[6, 2], n=[300, 200], measure="w", omega=0.3)

    def by_quadrature(stat, k, n):
        prior = stats.gamma(k / 2 + 1, scale=n * 0.3**2 / (k / 2))  # its mode is at n·w²
        mean = integrate.quad(lambda lam: stats.ncx2.pdf(stat, k, lam) * prior.pdf(lam), 0, 200)
        return math.log(mean[0] / stats.chi2.pdf(stat, k))

    assert curve.log_bf10[0] == pytest.approx(by_quadrature(16, 6, 300) + by_quadrature(9, 2, 200))
    assert np.isnan([curve.omega[0], curve.max.omega]).all()
    assert (curve.report()["omega"], list(curve.rows())[1][1]) == ([None], "")


def test_the_convention_does_not_matter():
    first, second = (
        bffref.curve(**ANOVA, measure="f", convention=name) for name in ("published", "mode")
    )
    assert first.summary() == second.summary()


def test_chi2_always_shows_its_w():
    curve = bffref.curve("chi2(6, N = 300) = 16", omega=0.3)
    assert (curve.measure, curve.omega_in_measure) == ("w", pytest.approx([0.3 * math.sqrt(6)]))
    assert "BF01 = 76.8 at ω = 0.3 (Cohen's w = 0.735)" in curve.sentence()
    assert all("(w = " in line for line in curve.summary().splitlines() if "omega = " in line)


def test_replicated_estimates_and_their_ratio(z_curve):
    estimate, se = np.array([-0.52, -0.2, -0.35]), np.array([0.2, 0.15, 0.11])
    expected = z_curve(-math.log(0.7), estimate / se, 1 / se**2)
    own = bffref.curve("z", estimate=estimate, variance=se**2, design="estimate")
    assert own(-math.log(0.7)) == pytest.approx(expected)
    ratio = bffref.curve("z", estimate=estimate, se=se, measure="ratio", omega=0.7)
    assert [ratio.log_bf10[0], ratio(1 / 0.7)] == pytest.approx([expected] * 2)
    assert ratio.max.omega_in_measure == pytest.approx(math.exp(-own.max.omega))


def test_a_two_sided_ratio_says_that_it_is_either_way():
    summary = bffref.curve("z", estimate=-3, se=0.1, measure="ratio").summary()
    assert "effects as a ratio, or its inverse\n" in summary
    assert "inf" not in summary


def test_digits_on_a_measure():
    given = {"estimate": "0.6", "se": "0.2", "measure": "ratio", "omega": "3/2"}
    curve = pickle.loads(pickle.dumps(bffref.curve("z", **given, digits=30.0)))
    with mpmath.workdps(70):

        def log_bf10(ratio):
            tau2 = mpmath.log(ratio) ** 2 * 25 / 2
            y = 9 * tau2 / (1 + tau2)
            return mpmath.log1p(y) + y / 2 - 1.5 * mpmath.log1p(tau2)

        top = mpmath.findroot(lambda ratio: mpmath.diff(log_bf10, ratio), 1.6)
        ours = [curve.log_bf10[0], curve.max.omega_in_measure, curve.crossings()[0]]
        expected = [log_bf10(mpmath.mpf(1.5)), top, mpmath.findroot(log_bf10, 33)]
        assert max(abs(a / b - 1) for a, b in zip(ours, expected, strict=True)) < 1e-30
    for value in (*curve.max, curve("3/2"), *ours):
        assert f"{value:.2f}" == f"{float(value):.2f}"


@pytest.mark.parametrize(("measure", "end"), [("eta2", 1), ("correlation", 1), ("f2", math.inf)])
def test_a_crossing_past_the_floats_is_the_end_of_the_measure(measure, end):
    curve = bffref.curve("t", 200, n=5000, predictors=1, measure=measure)
    assert list(curve.crossings()) == [end]
    assert "nan" not in curve.summary()

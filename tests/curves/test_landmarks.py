import math

import numpy as np
import pytest

import bffref

DENSE = np.geomspace(1e-5, 1e4, 200_001)
STEP = DENSE[1] / DENSE[0] - 1


def peaks_of(values):
    return DENSE[1:-1][(values[1:-1] > values[:-2]) & (values[1:-1] > values[2:])]


def crossings_of(values, threshold):
    above = values > math.log(threshold)
    return DENSE[1:][above[1:] != above[:-1]]


@pytest.mark.parametrize("z", [1.01, 1.5, 3, 40, 3000, 1e6])
def test_the_maximum_of_one_z(z):
    # With w = 1/(1 + τ²) and s = z², the slope is 0 where s²w² − (s² + 6s)w + 3(1 + s) = 0.
    s = z * z
    b = s * s + 6 * s
    w = 6 * (1 + s) / (b + math.sqrt(b * b - 12 * s * s * (1 + s)))
    curve = bffref.curve("z", z, n=50, omega=[5, 6])
    assert curve.max.omega == pytest.approx(math.sqrt((1 / w - 1) / 25), rel=1e-9)
    y = s * (1 - w)
    expected = math.log1p(y) + y / 2 + 1.5 * math.log(w)
    assert curve.max.log_bf10 == pytest.approx(expected, rel=1e-13, abs=1e-14)
    assert curve.peaks == (curve.max,)


@pytest.mark.parametrize(
    ("stat", "n", "count"),
    [
        ([3, 5], [1e4, 10], 2),
        ([3, 7], [1e4, 10], 2),  # the second is the higher
        ([3, 3.6056], [1e4, 10], 2),  # the second is only 2% in ω from the dip before it
        ([3, 3.6], [1e4, 10], 1),
        ([4, 6, 9], [1e7, 1e4, 4], 3),
        ([0, 5], [1e5, 10], 1),  # below BF = 1
    ],
)
def test_every_peak_and_crossing_is_found(z_curve, stat, n, count):
    curve, values = bffref.curve("z", stat, n=n, combine="separate"), z_curve(DENSE, stat, n)
    assert len(curve.peaks) == count
    np.testing.assert_allclose([p.omega for p in curve.peaks], peaks_of(values), rtol=STEP)
    assert curve.max.log_bf10 == pytest.approx(max(0, values.max()), abs=1e-7)
    just_below = [math.exp(peak.log_bf10 - 1e-6) for peak in curve.peaks]
    for threshold in (1, 0.1, 10, *just_below):
        found = curve.crossings(threshold)
        np.testing.assert_allclose(found, crossings_of(values, threshold), rtol=STEP)
        np.testing.assert_allclose(z_curve(found, stat, n), math.log(threshold), atol=1e-11)
    assert curve.omega[-1] > 2 * curve.peaks[-1].omega


@pytest.mark.parametrize("digits", [None, 10])
@pytest.mark.parametrize(("stat", "side"), [(0, "two-sided"), (1, "two-sided"), (-3, "greater")])
def test_a_curve_that_never_rises(stat, side, digits):
    curve = bffref.curve("z", stat, n=50, alternative=side, omega=[0.2], digits=digits)
    assert (curve.max, curve.peaks, len(curve.crossings())) == ((0, 0), (), 0)
    assert len(curve.crossings("1/10")) == 1


def test_digits_do_not_hide_a_rise_too_small_for_floats():
    with pytest.raises(bffref.AccuracyError, match="by too little"):
        bffref.curve("z", "1.00000001", n=50, omega=1, digits=20)


def test_a_curve_too_tall_for_floats_is_refused():
    with pytest.raises(bffref.AccuracyError, match="too large"):
        bffref.curve("z", 1e8, n=50, omega=1, digits=20)


def test_crossings_far_beyond_any_grid():
    # As τ² grows, BF tends to (1 + z²)·exp(z²/2)/τ³, and here τ = 5ω.
    (found,) = bffref.curve("z", 40, n=50).crossings()
    assert math.log(5 * found) == pytest.approx((math.log(1601) + 800) / 3, rel=1e-13)
    assert list(bffref.curve("z", 100, n=50).crossings()) == [math.inf]


@pytest.mark.parametrize("seed", range(24))
def test_no_point_of_a_fine_grid_beats_the_maximum_and_the_default_range_shows_it(seed):
    rng = np.random.default_rng(seed)
    test, count = ("z", "t", "chi2", "f")[seed % 4], rng.integers(1, 4)
    n = np.round(10 ** rng.uniform(0.5, 7, count))
    given = {"stat": 10 ** rng.uniform(-0.3, 2, count), "n": n, "r": 10 ** rng.uniform(-1, 3)}
    if test in ("z", "t"):
        given["alternative"] = rng.choice(["two-sided", "greater"])
    else:
        given |= {"df": rng.integers(2, 10), "df2": n if test == "f" else None}
        given["n"] = n + 10 * (test == "f")  # an F test's df must fit in n
    curve = bffref.curve(test, **given, combine="separate")
    fine = bffref.curve(test, **given, combine="separate", omega=DENSE[::100]).log_bf10
    assert fine.max() <= curve.max.log_bf10 + 1e-10
    assert curve.log_bf10.max() >= 0.98 * curve.max.log_bf10
    assert curve.omega[0] == 0
    assert curve.omega[-1] > curve.max.omega
    assert curve.log_bf10[-1] <= curve.max.log_bf10 - math.log(10)

"""The inverse-moment prior in floats: the reference table, and each method against another."""

import csv
import math
from pathlib import Path

import mpmath
import numpy as np
import pytest

from bffref import InputError, exact, fast
from bffref.fast.inverse_moment import bessel, long_series, opposite, series
from bffref.fast.inverse_moment.terms import Terms, log_term
from bffref.formulas.likelihoods import Likelihood

with (Path(__file__).parent.parent / "data" / "inverse_moment.csv").open(newline="") as file:
    REFERENCE = list(csv.DictReader(file))

TOLERANCE = 1e-12


def terms_of(*case):
    return Terms(*(x and np.array([x]) for x in (*Likelihood.of(*case), 1.7, 6.0, 1.0)))


def assert_close(case, truth):
    scale = max(1, abs(truth), math.sqrt(case["tau2"]))
    assert abs(fast.log_bf10(**case) - truth) <= TOLERANCE * scale, case


@pytest.mark.parametrize("test", ["z", "t", "chi2", "f"])
def test_reference_rows(test):
    for row in (row for row in REFERENCE if row["test"] == test):
        case = {name: row[name] for name in ("test", "alternative", "prior") if row[name]}
        case |= {
            name: float(row[name]) for name in ("stat", "df", "df2", "tau2", "shape") if row[name]
        }
        assert_close(case, float(row["log_bf10"]))


@pytest.mark.parametrize(
    "case",
    [
        {"test": "z", "stat": 2.0, "tau2": 1e-5, "shape": 0.5},
        {"test": "t", "stat": 1.0, "df": 3.0, "tau2": 0.01, "shape": 40.0},
        {"test": "t", "stat": 3.0, "df": 900.0, "tau2": 30.0, "shape": 1.0},
    ],
)
def test_a_statistic_that_points_away(case):
    case = case | {"prior": "inverse-moment", "alternative": "less"}
    assert_close(case, float(exact.log_bf10(**case, digits=17)))


@pytest.mark.parametrize("start", [0, 0.5])
@pytest.mark.parametrize(
    "case", [("z", 18.0, None, None), ("z", 35.0, None, None), ("t", 11.0, 24.0, None)]
)
def test_the_long_series_against_the_plain_one(case, start):
    terms = terms_of(*case)
    with np.errstate(all="ignore"):
        assert series.applies(terms)
        found, plain = long_series.log_sum(terms, start), series.log_sum(terms, start)
    np.testing.assert_allclose(found, plain, rtol=1e-13)


@pytest.mark.parametrize("p", [0.3, 24.9, 25.1, 300.5])
@pytest.mark.parametrize("w", [1e-30, 0.1, 20, 60])
def test_the_scaled_bessel_function(p, w):
    with mpmath.workdps(30):
        truth = mpmath.log(
            2 * mpmath.mpf(w / 2) ** p * mpmath.besselk(p, w) / mpmath.gamma(mpmath.mpf(p) + 1)
        )
    found = bessel.log_scaled_k(np.array([p]), np.array([w]))
    np.testing.assert_allclose(found, float(truth), rtol=1e-13, atol=1e-13)


def test_a_late_term_keeps_its_accuracy_when_the_likelihood_hardly_decays():
    # Two terms at the same s differ only in xˢ, and 2x = t²/(ν + t²).
    s = np.array([1e6])
    one, other = (log_term(terms_of("t", t, 0.5, None), s) for t in (1000.0, 700.0))
    expected = s * (math.log1p(0.5 / 700**2) - math.log1p(0.5 / 1000**2))
    np.testing.assert_allclose(one - other, expected, rtol=1e-13)


@pytest.mark.parametrize("case", [("z", 300.0, None, None), ("t", 30.0, 4000.0, None)])
def test_the_opposite_integral_starts_at_its_peak(case):
    terms = terms_of(*case)
    mode, width = opposite._mode(terms)
    before, at, after = opposite._log_integrand(terms, mode + width * np.array([[-1], [0], [1]]))
    assert [*(at - before), *(at - after)] == pytest.approx([0.5, 0.5], abs=0.15)


@pytest.mark.parametrize(
    ("test", "name", "ends"),
    [("z", "stat", (-1e3, 1e3)), ("chi2", "stat", (0, 1e6)), ("z", "shape", (0.5, 100))],
)
def test_the_ends_of_the_domain(test, name, ends):
    case = {"stat": 1, "tau2": 1, "df": 2 if test == "chi2" else None, "prior": "inverse-moment"}
    assert np.isfinite(fast.log_bf10(test, **case | {name: ends})).all()
    for beyond in (ends[0] - 0.01, ends[1] + 0.01):
        with pytest.raises(InputError, match=name):
            fast.log_bf10(test, **case | {name: beyond})


def test_the_late_integral_halves_its_step_until_two_sums_agree(monkeypatch):
    monkeypatch.setattr(long_series, "_span", lambda _: (np.array([-1.0]), np.array([1.0])))
    monkeypatch.setattr(long_series, "_log_integrand", lambda _, v: -((v / 0.02) ** 2))
    monkeypatch.setattr(series, "log_sum", lambda *_: np.array([-np.inf]))
    found = long_series.log_sum(terms_of("z", 1.0, None, None), 0)
    np.testing.assert_allclose(found, math.log(0.02 * math.sqrt(math.pi)), rtol=1e-13)


def test_the_walk_along_a_plateau_stops_soon_after_its_end(monkeypatch):
    heights, real = [], opposite._log_integrand

    def recorded(terms, v):
        heights.extend(np.ravel(found := real(terms, v)))
        return found

    monkeypatch.setattr(opposite, "_log_integrand", recorded)
    with np.errstate(all="ignore"):
        opposite.log_bf10(terms_of("z", 1.0, None, None)._replace(a=0.25, tau=np.array([1e-100])))
    needed = np.count_nonzero(np.array(heights) > max(heights) - 33)
    assert 400 < needed < len(heights) < 1.6 * needed


def test_the_late_integral_closes_in_on_a_narrow_peak():
    # The terms peak at s = z²/2, with a width in log s of √2/z.
    with np.errstate(all="ignore"):
        low, high = long_series._span(terms_of("z", 1000.0, None, None))
    assert math.log(5e5) - 0.05 < low[0] < math.log(5e5) < high[0] < math.log(5e5) + 0.05

"""The likelihood ratios against their definition, and by each of their two routes."""

import mpmath
import pytest

from bffref.cases.case import make_case
from bffref.formulas import sampling_densities
from bffref.integral import likelihood
from bffref.support.precision import mp, working_bits


def ratio(lam, **case):
    with working_bits(200):
        return likelihood.Likelihood(make_case(**case, tau2=1)).at(mp.mpf(lam), 100)


def test_chi2_is_the_sum_of_its_terms():
    terms = [sampling_densities.chi2_term(mpmath, 7.5, 3.0, 4.0, j) for j in range(30)]
    truth = sum(terms) / sampling_densities.central_chi2(mpmath, 7.5, 3.0)
    assert float(ratio(4, test="chi2", stat=7.5, df=3)) == pytest.approx(float(truth), rel=1e-13)


@pytest.mark.parametrize(
    ("lam", "case"),
    [
        (30, {"test": "t", "stat": 25, "df": 4000}),
        (-9, {"test": "t", "stat": 9, "df": 500}),
        (-20, {"test": "t", "stat": 100, "df": "0.5"}),
        (1500, {"test": "chi2", "stat": 1400, "df": 7}),
        (1500, {"test": "f", "stat": 900, "df": 2, "df2": "3.5"}),
    ],
)
def test_the_bell_agrees_with_the_series(lam, case, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(likelihood, "_series", None)
        by_bell = ratio(lam, **case)
    monkeypatch.setattr(likelihood, "_area_of_bell", None)
    monkeypatch.setattr(likelihood, "_MAX_TERMS", 10**4)
    monkeypatch.setattr(likelihood, "_MAX_CANCELLED_BITS", 800 if lam < 0 else 0)
    with working_bits(200):
        assert abs(by_bell / ratio(lam, **case) - 1) < 2**-100

"""The terms from which SymPy starts add up to SciPy's densities."""

import math

import pytest
from scipy import integrate, stats

from bffref.formulas import sampling_densities as densities

STAT, DF, DF2, LAM = 1.7, 5.5, 9.25, 0.8


def total(term):
    return sum(map(term, range(25)))


def without_v(term):
    return integrate.quad(lambda v: total(lambda j: term(j, v)), 0, 150)[0]


def test_the_terms_add_up_to_the_densities():
    ours = [
        densities.normal(math, STAT, LAM),
        total(lambda j: densities.normal_term(math, -STAT, LAM, j)),
        total(lambda j: densities.chi2_term(math, STAT, DF, LAM, j)),
        without_v(lambda j, v: densities.t_term(math, -STAT, DF, LAM, j, v)),
        without_v(lambda j, v: densities.f_term(math, STAT, DF, DF2, LAM, j, v)),
    ]
    scipys = [
        stats.norm.pdf(STAT, LAM),
        stats.norm.pdf(-STAT, LAM),
        stats.ncx2.pdf(STAT, DF, LAM),
        stats.nct.pdf(-STAT, DF, LAM),
        stats.ncf.pdf(STAT, DF, DF2, LAM),
    ]
    assert ours == pytest.approx(scipys, rel=1e-7)

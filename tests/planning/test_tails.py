import numpy as np
import pytest

from bffref.planning import densities, piecewise, tails
from verification.planning import noncentral
from verification.planning.planning_tails import draw_tails

HARD = [
    ("t", 1e4, 1e4, 1e8),  # SciPy's non-central t is off by 8e-6
    ("chi2", 1e11 - 3e6, 1e11, 3),  # its non-central χ² is NaN, and its gamma tail is off
    ("f", 1e9 / 2.1, 2e9, 4, 4),  # whole shapes, where its beta tail loses 2e-8
    ("t", -3e7, -2.0, 0.5),
    ("t", 0.0, 1.5, 3),
]
DRAWN = [(test, *case) for test in ("t", "chi2", "f") for case in draw_tails(test, 4, seed=2)]


@pytest.mark.parametrize("case", HARD + DRAWN, ids=str)
def test_tails_match_integrals_in_mpmath(case):
    assert tails.above(*case) == pytest.approx(noncentral.above(*case), rel=0, abs=1e-9)


@pytest.mark.parametrize(("test", "df"), [("z", ()), ("t", (3,)), ("chi2", (2,)), ("f", (2, 5))])
@pytest.mark.parametrize("tail", [tails.above, tails.above_in_size])
@pytest.mark.parametrize("lam", [0, 3, 1e5])
def test_every_statistic_is_above_minus_infinity_and_none_above_infinity(test, df, tail, lam):
    chances = tail(test, np.array([-np.inf, np.inf]), lam, *df)
    assert chances.tolist() == [1, 0]


@pytest.mark.parametrize("df", [None, 1, 3, 40, 1e9])
@pytest.mark.parametrize("lam", [0, -2.5, 40, 1e6])
def test_a_density_adds_up_to_the_tail_between_its_cuts(df, lam):
    cuts = densities.cuts(lam, df)
    x, weights = piecewise.gauss(cuts[:-1], cuts[1:])
    below = (weights * densities.density(x, lam, df)).sum(axis=1).cumsum()
    assert 1 - below == pytest.approx(tails.above("t" if df else "z", cuts[1:], lam, df), abs=2e-9)
    assert below[-1] == pytest.approx(1, abs=2e-9)

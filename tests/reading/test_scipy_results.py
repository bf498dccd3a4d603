"""A result of scipy.stats brings its test, df and side, or is refused."""

import numpy as np
import pytest
from scipy import stats

import bffref
from bffref import InputError, exact, fast

X, Y = np.random.default_rng(3).normal([[0.8], [0]], 1, (2, 20))


@pytest.mark.parametrize("side", ["two-sided", "less", "greater"])
def test_the_side_is_the_results(side):
    t = stats.ttest_1samp(X, 0, alternative=side)
    expected = exact.log_bf10("t", float(t.statistic), df=19, tau2=2, alternative=side)
    assert bffref.bf(t, tau2=2).log_bf10 == pytest.approx(expected, rel=1e-40)
    assert exact.log_bf10("t", t, tau2=2) == expected
    assert fast.log_bf10("t", [t, t], tau2=2) == pytest.approx([float(expected)] * 2)
    for run in (stats.ttest_ind, stats.ttest_rel, stats.ranksums, stats.pearsonr):
        assert bffref.bf(run(X, Y, alternative=side), tau2=2).alternative == side


def test_a_side_that_is_given_wins():
    assert bffref.bf(stats.ttest_1samp(X, 0), tau2=2, alternative="less").alternative == "less"
    with pytest.warns(UserWarning, match="has the alternative less, but two-sided is used"):
        bffref.bf(stats.ttest_1samp(X, 0, alternative="less"), tau2=2, alternative="two-sided")


def test_pearsons_result_is_a_correlation():
    result = bffref.bf(stats.pearsonr(X, Y), omega=0.3)
    slope = stats.linregress(X, Y)
    assert (result.design, result.df) == ("regression", 18)
    assert float(result.stat) == pytest.approx(slope.slope / slope.stderr)


@pytest.mark.parametrize(
    "run",
    [
        lambda: stats.fisher_exact([[8, 2], [1, 5]]),
        lambda: stats.permutation_test((X, Y), lambda x, y: x.mean() - y.mean(), n_resamples=9),
        lambda: stats.spearmanr(X, Y),
        lambda: stats.mannwhitneyu(X, Y),
        lambda: stats.linregress(X, Y),
        lambda: stats.f_oneway(X, Y),
    ],
)
def test_any_other_result_is_refused(run):
    for evaluate in (bffref.bf, exact.log_bf10, fast.log_bf10):
        with pytest.raises(InputError, match=r"not known to hold|not a z test"):
            evaluate("z", run(), tau2=2)


def test_a_df_that_is_given_is_held_against_the_results_p():
    assert bffref.bf(stats.f_oneway(X, Y), df=1, df2=38, tau2=2).test == "f"
    with pytest.warns(UserWarning, match="disagrees with p"):
        bffref.bf(stats.f_oneway(X, Y), df=2, df2=38, tau2=2)


@pytest.mark.parametrize("df", [4.0000000000000009, 3.9999999999999996, "4.0000000000000009"])
def test_welchs_df_may_miss_a_whole_number_by_a_rounding_error(df):
    result = bffref.bf("t", 2, df=df, n1=3, n2=3, omega=0.5)
    assert float(result.df) == pytest.approx(4, rel=1e-15)
    assert result.df <= 4


def test_and_is_then_that_number():
    welch = stats.ttest_ind([0.1, 0.2, 0.4], [1.1, 1.2, 1.4], equal_var=False)
    assert bffref.bf(welch, n1=3, n2=3, omega=0.5).df == 4

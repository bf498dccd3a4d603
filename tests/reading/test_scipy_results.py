"""A result of scipy.stats brings its test, df and side, or is refused."""

from itertools import product

import numpy as np
import pytest
from scipy import optimize, special, stats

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


def summary_t(x, y, alternative):
    moments = (x.mean(), x.std(ddof=1), len(x), y.mean(), y.std(ddof=1), len(y))
    return stats.ttest_ind_from_stats(*moments, alternative=alternative)


def brunner_munzel_df(x, y):
    """SciPy does not give it, so it is found from the two-sided p."""
    stat, p = stats.brunnermunzel(x, y)
    return optimize.brentq(lambda df: 2 * stats.t.sf(abs(stat), df) - p, 1, 100)


GROUPS = {"n1": 20, "n2": 20}
# Every accepted result that has sides, and what must be given beside it.
SIDED = {
    "ttest_ind": (stats.ttest_ind, GROUPS),
    "ttest_rel": (stats.ttest_rel, {"n": 20}),
    "from_stats with df": (summary_t, {"df": 38}),
    "from_stats with sizes": (summary_t, GROUPS),
    "from_stats with a total": (summary_t, {"n": 40, "design": "two-sample"}),
    "masked ttest_ind": (stats.mstats.ttest_ind, GROUPS),
    "masked ttest_rel": (stats.mstats.ttest_rel, {"n": 20}),
    "masked ttest_1samp": (
        lambda x, y, **side: stats.mstats.ttest_1samp(x - y, 0, **side),
        {"n": 20},
    ),
    "brunnermunzel": (stats.brunnermunzel, {"df": brunner_munzel_df(X, Y)}),
    "pearsonr": (stats.pearsonr, {}),
    "ranksums": (stats.ranksums, {}),
    "skewtest": (lambda x, _, **side: stats.skewtest(x, **side), {}),
    "kurtosistest": (lambda x, _, **side: stats.kurtosistest(x, **side), {}),
}


@pytest.mark.filterwarnings("ignore:n = 40 is taken")
@pytest.mark.parametrize("name", SIDED)
def test_the_side_and_sign_give_the_results_own_p(name):
    run, beside = SIDED[name]
    for side, samples in product(["two-sided", "less", "greater"], [(X, Y), (Y, X)]):
        result = run(*samples, alternative=side)
        read = bffref.bf(result, **beside, tau2=2, digits=5)
        below = special.stdtr(float(read.df or np.inf), float(read.stat))
        p = {"less": below, "greater": 1 - below, "two-sided": 2 * min(below, 1 - below)}[side]
        assert (read.alternative, p) == (side, pytest.approx(result.pvalue))


def test_a_side_is_found_along_an_axis_and_with_a_df_for_each():
    sizes = np.array([10, 30])
    result = stats.ttest_ind_from_stats(1, 1, sizes, 0, 1, sizes, alternative="less")
    expected = fast.log_bf10("t", result.statistic, df=2 * sizes - 2, tau2=2, alternative="less")
    assert fast.log_bf10("t", result, df=2 * sizes - 2, tau2=2) == pytest.approx(expected)
    assert bffref.curve(result, n1=sizes, n2=sizes, omega=0.5).log_bf10[0] < -3
    with_gap = stats.ttest_1samp(np.c_[X * np.nan, X], 0, alternative="less")
    assert np.isnan(values := fast.log_bf10("t", with_gap, tau2=2)).tolist() == [True, False]
    assert values[1] < 0


@pytest.mark.parametrize(
    ("result", "df"),
    [
        (summary_t(X, Y, "greater"), 5),  # which is not its df
        (stats.ttest_ind_from_stats(9, 1, 999, 0, 1, 999, alternative="greater"), 1996),  # p = 0
    ],
)
def test_a_side_that_the_p_does_not_show_is_warned_of(result, df):
    with pytest.warns(UserWarning, match="does not record its side"):
        exact.log_bf10("t", result, df=df, tau2=2)
    assert exact.log_bf10("t", result, df=df, tau2=2, alternative="greater") > 0


@pytest.mark.parametrize("run", [stats.ttest_ind, stats.pearsonr, stats.ranksums, stats.kruskal])
def test_a_result_that_is_nan_says_so(run):
    for evaluate in (bffref.bf, exact.log_bf10, fast.log_bf10):
        with pytest.raises(InputError, match="has NaN for its statistic"):
            evaluate("t", run(X * np.nan, Y), tau2=2)


def test_an_array_of_no_dimensions_is_its_value():
    given = {"test": "t", "stat": 2.5, "n": 40, "omega": 0.5, "alternative": "less"}
    bare = {name: np.array(value) for name, value in given.items()}
    assert bffref.bf(**bare).to_dict() == bffref.bf(**given).to_dict()
    expected = float(bffref.bf(**given).log_bf10)
    assert bffref.table(bare)["log_bf10"] == pytest.approx([expected])
    assert bffref.table({"stat": [bare.pop("stat")]}, **bare)["log_bf10"] == pytest.approx(
        [expected]
    )

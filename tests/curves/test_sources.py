import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bffref

COLUMNS = {"study": ["a", "b"], "z": [2.5, 3.1], "n": [40, 120]}
SAMPLES = np.random.default_rng(1).normal(-0.4, 1, (3, 30))


def test_every_source_gives_the_same_curve(tmp_path, z_curve):
    path = tmp_path / "studies.csv"
    path.write_text("study;score;n\na;2,5;40\nb;3,1;120\nc;;9\n", encoding="utf-8")
    with pytest.warns(UserWarning, match="row 4"):
        options = {"test": "z", "column": {"stat": "score"}, "decimal": "comma"}
        from_file = bffref.curve(str(path), **options, skip_bad_rows=True)
    frame = pd.DataFrame(COLUMNS)
    for curve in (
        from_file,
        bffref.curve(COLUMNS),
        bffref.curve(frame),
        bffref.curve(source=frame),
    ):
        assert curve("1/4") == pytest.approx(z_curve(0.25, COLUMNS["z"], COLUMNS["n"]))
        assert curve.labels == ("a", "b")


def test_the_terms_of_a_model_are_not_replications():
    import statsmodels.api as sm

    fitted = sm.OLS(SAMPLES[0], sm.add_constant(SAMPLES[1:].T)).fit()
    with pytest.raises(bffref.InputError, match="not replications"):
        bffref.curve(fitted)


def test_several_priors_share_a_grid():
    curves = bffref.curve("t", 2.5, n=40, prior=["moment", "inverse-moment"], r=[1, 3], shape=2)
    assert [(one.r, one.shape) for one in curves] == [(1, None), (3, None), (None, 2)]
    assert curves[1](0.5) == bffref.curve("t", 2.5, n=40, r=3)(0.5)
    np.testing.assert_array_equal(curves[0].omega, curves[2].omega)


def test_a_grid_as_text():
    assert list(bffref.curve("z", 2, n=9, omega="0:0.3:0.1").omega) == [0, 0.1, 0.2, 0.3]
    assert list(bffref.curve("z", 2, n=9, omega="1/4,0.5").omega) == [0.25, 0.5]
    with pytest.warns(UserWarning, match="decimal comma"):
        assert list(bffref.curve("z", 2, n=9, omega="0,5").omega) == [0, 5]


@pytest.mark.filterwarnings("ignore:sampling error")
def test_whole_floats_are_integers():
    given = {"test": "z", "stat": [4, 5, 6], "n": 50.0, "r": "mom", "omega": 0.5}
    curve = bffref.curve(**given, ddof=1.0, digits=10.0)
    assert (curve.r, curve.digits) == (bffref.curve(**given, ddof=1).r, 10)
    assert curve.densities(0.5, study=1.0).effect.size


def test_scipy_results_bring_their_sides():
    each = [stats.ttest_1samp(sample, 0, alternative="less") for sample in SAMPLES]
    expected = bffref.curve("t", [one.statistic for one in each], n=30, alternative="less")(0.4)
    along = stats.ttest_1samp(SAMPLES, 0, axis=1, alternative="less")
    for arguments in ([each], ["t", each], [along], ["t", along]):
        assert bffref.curve(*arguments, n=30)(0.4) == pytest.approx(expected)


def test_pearsonr_is_a_correlation():
    pairs = [(SAMPLES[0], SAMPLES[0] + other) for other in SAMPLES[1:]]
    each = [stats.pearsonr(*pair, alternative="greater") for pair in pairs]
    along = stats.pearsonr(*np.swapaxes(pairs, 0, 1), axis=1, alternative="greater")
    values = [np.corrcoef(*pair)[0, 1] for pair in pairs]
    expected = bffref.curve(correlation=values, n=30, alternative="greater")
    for curve in (bffref.curve(each), bffref.curve(along), bffref.curve(correlation=each)):
        assert curve(0.4) == pytest.approx(expected(0.4))
    assert bffref.curve(each[0])(0.4) == pytest.approx(bffref.bf(each[0], omega=0.4).log_bf10)


def test_studies_are_held_against_their_own_p_once():
    z = np.array([2.1, 2.6, 3.2])
    bffref.curve("z", z, p=2 * stats.norm.sf(z), n=50)
    with pytest.warns(UserWarning, match="one-sided p") as caught:
        bffref.curve("z", z, p=stats.norm.sf(z), n=50)
    assert len(caught) == 1
    results = [stats.f_oneway(*SAMPLES), stats.f_oneway(*SAMPLES**2)]
    with pytest.warns(UserWarning, match="disagrees"):
        bffref.curve(results, df=5, df2=84, n=90)

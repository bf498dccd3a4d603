"""`bffref.table` on frames, dicts and fitted models. Expected values are from `exact`."""

import gc
import inspect
import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf

import bffref
from bffref import InputError, exact
from bffref.cli.table import command

COLUMNS = {"t value": [2.5, -0.4, 3.0] * 4, "N": [40, 60, None] * 4, "n1": [None, None, 9] * 4}
COLUMNS["n2"] = COLUMNS["n1"]
EXPECTED = [
    float(exact.log_bf10("t", t, df=df, tau2=n / 8))
    for t, df, n in [("2.5", 39, 40), ("-0.4", 59, 60), (3, 16, 4.5)] * 4
]
RANDOM = np.random.default_rng(1)
DATA = pd.DataFrame({"x": RANDOM.normal(size=50), "g": list("ab") * 25})
DATA["y"] = DATA.x / 2 + RANDOM.normal(size=50)
both_evaluators = pytest.mark.parametrize("fast", [False, True])


@both_evaluators
@pytest.mark.parametrize(
    "kind", [dict, pd.DataFrame, pl.DataFrame, lambda c: pd.DataFrame(c).convert_dtypes()]
)
def test_a_source_comes_back_as_its_own_kind(kind, fast):
    source = kind(COLUMNS)
    table = bffref.table(source, omega=0.5, fast=fast)
    assert type(table) is type(source)
    assert "log_bf10" not in source
    assert np.asarray(table["log_bf10"]).dtype == float
    assert list(table["log_bf10"]) == pytest.approx(EXPECTED, rel=1e-13)
    assert list(table["design_used"])[1:3] == ["one-sample", "two-sample"]


@both_evaluators
def test_pandas_keeps_its_index_and_a_skipped_row_is_nan(fast):
    source = pd.DataFrame({"z": [2, np.nan, np.inf] + [1] * 9, "tau2": 1}, [7, 7, *"abcdefghij"])
    with pytest.raises(InputError, match=r"(?s)row 1, column stat.*skip_bad_rows=True"):
        bffref.table(source, fast=fast)
    with pytest.warns(UserWarning, match="2 rows were skipped") as caught:
        table = bffref.table(source, fast=fast, skip_bad_rows=True)
    assert caught[0].filename == __file__
    pd.testing.assert_frame_equal(table[["z", "tau2"]], source)
    assert table.log_bf10.isna().tolist() == [False, True, True] + [False] * 9


def test_a_path_gives_a_dict_or_is_written_with_every_digit(tmp_path):
    (path := tmp_path / "in.csv").write_text("id;z;tau2\n007;2,5;3\n")
    table = bffref.table(path, digits=30)
    assert (table["id"], table["stat"].tolist()) == (["007"], [2.5])
    assert bffref.table(path, digits=30, output=tmp_path / "out.csv") is None
    assert f",{table['log_bf10_digits'][0]}," in (tmp_path / "out.csv").read_text()


def test_a_frame_is_written_as_a_file_is(capsys):
    bffref.table(pd.DataFrame({"z": [0.0], "tau2": [3]}), fast=True, output="-")
    assert capsys.readouterr().out.splitlines()[1].startswith("0.0,3,z,-2.0794415416798")


def test_proved_bounds_stay_true_as_floats():
    table = bffref.table({"z": [2.5], "tau2": [3]}, certify=True, digits=40)
    assert (
        table["log_bf10_lower"][0] < exact.log_bf10("z", 2.5, tau2=3) < table["log_bf10_upper"][0]
    )


def test_least_squares_gives_a_regression_for_each_coefficient():
    fit = smf.ols("y ~ x + g", DATA).fit()
    table = bffref.table(fit, omega=0.3)
    expected = [bffref.bf("t", t, n=50, predictors=2, omega=0.3).log_bf10 for t in fit.tvalues]
    assert table.index.tolist() == ["Intercept", "g[T.b]", "x"]
    assert table.log_bf10.tolist() == pytest.approx(expected)
    anova = bffref.table(sm.stats.anova_lm(fit), n=50, measure="f", omega=0.3)
    assert anova.log_bf10.isna().tolist() == [False, False, True]


def test_any_other_fit_gives_estimates():
    fit = sm.GLM(DATA.y.to_numpy() > 0, sm.add_constant(DATA.x.to_numpy()), sm.families.Binomial())
    table, fit = bffref.table(fit.fit(), measure="ratio", omega=2), fit.fit()
    expected = bffref.fast.log_bf10("z", fit.tvalues, tau2=np.log(2) ** 2 / (2 * fit.bse**2))
    assert table.log_bf10.tolist() == pytest.approx(expected)
    with pytest.warns(UserWarning, match="own units"):
        bffref.table(smf.ols("y ~ x", DATA).fit(cov_type="HC3"), omega=0.3)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ([1, 2], "must be a path"),
        (pl.LazyFrame({"z": [1]}), "collect it first"),
        ({"z": [1, 2], "n": [3]}, "z has 2, n has 1"),
        ({"z": []}, "no rows"),
        (smf.ols("y ~ x", DATA), "not a fitted"),
    ],
)
def test_what_is_no_table(source, message):
    with pytest.raises(InputError, match=message):
        bffref.table(source, tau2=1)


def test_a_format_needs_an_output():
    with pytest.raises(InputError, match="give output="):
        bffref.table({"z": [1]}, tau2=1, json=True)


def test_it_takes_every_option_of_the_command():
    options = {option.name for option in command.params} - {"file", "as_json", "quiet"}
    assert options | {"source", "json"} == set(inspect.signature(bffref.table).parameters)


def test_the_garbage_collector_is_left_alone(monkeypatch):
    for name in ("set_threshold", "disable", "freeze"):
        monkeypatch.setattr(gc, name, pytest.fail)
    assert len(bffref.table("example:stroop", omega=0.5, fast=True)["log_bf10"]) == 20


def test_neither_pandas_nor_polars_is_needed():
    code = (
        "import sys; sys.modules.update(pandas=None, polars=None); import bffref;"
        "print(bffref.table({'z': [0]}, tau2=3)['bf10'])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[0.125]\n"


@both_evaluators
def test_a_row_with_no_se_has_its_own_variance(fast):
    variances = np.arange(1, 11) / 100
    source = {"z": [2] * 10, "se": [None] * 9 + [0.1**0.5], "variance": [*variances[:9], None]}
    table = bffref.table(source, design="estimate", omega=0.3, fast=fast)
    assert table["tau2_used"] == pytest.approx(0.3**2 / (2 * variances))


@both_evaluators
def test_an_infinite_estimate_gives_no_sign(fast):
    with pytest.raises(InputError, match="row 9, column estimate"):
        bffref.table({"p": [0.1] * 10, "b": [1] * 9 + [np.inf]}, test="z", tau2=1, fast=fast)


@pytest.mark.parametrize("kind", [dict, pd.DataFrame, pl.DataFrame])
def test_earlier_results_are_all_kept_and_none_passes_for_new(kind):
    table = bffref.table(kind({"z": [0.0], "n": [6]}), omega=1)
    table = bffref.table(bffref.table(table, tau2=8), tau2=15, fast=True)
    names = ("log_bf10_input", "log_bf10_input_2", "log_bf10")
    assert [table[name][0] for name in names] == pytest.approx(-1.5 * np.log([4, 9, 16]))
    assert {"bf10", "tau2_used"}.isdisjoint(getattr(table, "columns", table))


def test_results_can_be_changed_without_changing_the_source():
    source = {"t": np.ones(10), "df": np.arange(20.0, 30)}
    bffref.table(source, tau2=1, fast=True)["df_used"][0] = 0
    assert source["df"][0] == 20
    source = {"z": [1] * 10, "n": [9] * 10}
    table = bffref.table(source, omega=1, fast=True)
    assert table["design_used"] == ["one-sample"] * 10
    assert table["df_used"].flags.writeable


@both_evaluators
@pytest.mark.filterwarnings("error")
def test_single_precision_has_the_digits_that_it_prints(fast):
    source = pd.DataFrame({"z": [2.1] * 9, "p": 0.036}, dtype="float32")
    table = bffref.table(source, tau2=1, rounded_inputs=True, fast=fast)
    assert table.stat_low.tolist() == [2.05] * 9


def test_a_stored_residual_df_has_no_thousands_separator():
    table = bffref.table({"term": ["a", "Residual"], "df": [2, 12.345], "F": [4, None]}, tau2=1)
    expected = exact.log_bf10("f", 4, df=2, df2="12.345", tau2=1)
    assert table["log_bf10"][0] == pytest.approx(float(expected))


def test_a_file_s_own_numbers_come_back_as_they_were_read(tmp_path):
    (path := tmp_path / "in.csv").write_text("estimate;se;p\n1.234;617;0,046\n2,5;1,5;NA\n")
    table = bffref.table(path, test="z", tau2=1, decimal="comma")
    assert table["estimate"].tolist() == [1234, 2.5]
    np.testing.assert_array_equal(table["p"], [0.046, np.nan])


def test_quantile_regression_is_not_least_squares():
    with pytest.warns(UserWarning, match="own units"):
        table = bffref.table(smf.quantreg("y ~ x", DATA).fit(p_tol=1e-3), omega=0.3)
    assert set(table.design_used) == {"estimate"}


def test_a_column_may_be_ignored_by_its_number():
    assert bffref.table({"z": [0], "r": [7]}, tau2=3, ignore=2)["bf10"][0] == 0.125
    with pytest.raises(InputError, match="NAME"):
        bffref.table({"z": [0]}, tau2=3, column=1)


STUDIES, SIDES = {"t": [2.5] * 3, "n": [40] * 3}, ["less", None, "greater"]
ENCODED = pa.array(SIDES).dictionary_encode()
WITH_A_NULL = {
    "pyarrow": pa.table(STUDIES | {"side": ENCODED}),
    "pyarrow numbers": pa.table(STUDIES | {"r": pa.array([5, None, 3]).dictionary_encode()}),
    "pyarrow in a dict": STUDIES | {"side": pa.chunked_array([ENCODED])},
    "pandas": pd.DataFrame(STUDIES | {"side": pd.Categorical(SIDES)}),
    "pandas numbers": pd.DataFrame(STUDIES | {"r": pd.Categorical([5, None, 3])}),
    "pandas on pyarrow": pd.DataFrame(STUDIES | {"side": pd.arrays.ArrowExtensionArray(ENCODED)}),
    "Polars": pl.DataFrame(STUDIES | {"side": pl.Series(SIDES, dtype=pl.Categorical)}),
    "Polars enum": STUDIES | {"side": pl.Series(SIDES, dtype=pl.Enum(["less", "greater"]))},
}


@pytest.mark.parametrize("kind", WITH_A_NULL)
def test_a_null_among_categories_is_an_empty_cell(kind):
    with pytest.warns(UserWarning, match="row 1, .*empty cells"):
        table = bffref.table(WITH_A_NULL[kind], omega=0.5)
    assert np.asarray(table["log_bf10"])[1] == pytest.approx(EXPECTED[0])


@both_evaluators
def test_a_column_that_is_not_used_may_be_of_any_type(fast):
    nested = {"a": [{"x": 1}] * 3, "b": [b"\xff"] * 3, "c": [[0.123456789] * 5000] * 3}
    union = pa.UnionArray.from_sparse(pa.array([0] * 3, pa.int8()), [pa.array([1, 2, 3])])
    wide = pl.Series([2**62, 1, None], dtype=getattr(pl, "Int128", pl.Int64))
    for source in (
        pl.DataFrame(STUDIES | nested | {"wide": wide}),
        pa.table(STUDIES | {"union": union}),
        pd.DataFrame(
            STUDIES
            | {
                "when": pd.period_range("2020", periods=3),
                "big": pd.Series([10**5000] * 3, dtype=object),
            }
        ),
    ):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # of numbers that were not read
            table = bffref.table(source, omega=0.5, fast=fast)
        assert np.asarray(table["log_bf10"]) == pytest.approx([EXPECTED[0]] * 3)


def test_a_long_pandas_frame_keeps_its_index_beside_one_design():
    source = pd.DataFrame({"z": 1.0, "n": 30}, index=np.arange(70_000)[::-1])
    table = bffref.table(source, omega=0.5, fast=True)
    pd.testing.assert_series_equal(
        table.design_used, source.assign(design_used="one-sample").design_used
    )


def test_a_robust_covariance_is_no_regression_in_silence():
    fit = smf.ols("y ~ x", DATA).fit(cov_type="HC3", use_t=True)
    with pytest.warns(UserWarning, match=r'robust covariance \(HC3\).*design="estimate"'):
        bffref.table(fit, omega=0.3)
    table = bffref.table(fit, omega=0.3, design="estimate")
    assert table.tau2_used.tolist() == pytest.approx((0.3**2 / (2 * fit.bse**2)).tolist())


def test_mixed_and_cox_models_give_their_coefficients():
    data = DATA.assign(site=list(range(5)) * 10, y=DATA.y + [0, 1, 2, 3, 4] * 10)
    mixed = smf.mixedlm("y ~ x", data, groups="site").fit()
    cox = smf.phreg("np.exp(y) ~ x", data).fit()
    for fit, estimates, se in ((mixed, mixed.fe_params, mixed.bse_fe), (cox, cox.params, cox.bse)):
        expected = bffref.fast.log_bf10("z", estimates / se, tau2=0.3**2 / (2 * se**2))
        assert bffref.table(fit, omega=0.3).log_bf10.tolist() == pytest.approx(expected)


def test_a_fit_without_its_data_needs_its_standard_errors():
    kept, lost = (sm.OLS(DATA.y.to_numpy(), DATA[["x"]].to_numpy()).fit() for _ in range(2))
    expected = bffref.table(kept, omega=0.3).log_bf10.tolist()
    kept.remove_data()
    lost.remove_data()
    assert bffref.table(kept, omega=0.3).log_bf10.tolist() == expected
    with pytest.raises(InputError, match=r"remove_data\(\) was called"):
        bffref.table(lost, omega=0.3)

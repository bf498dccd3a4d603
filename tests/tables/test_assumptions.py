"""A reading is confirmed, declared or warned of, and one refusal says all that is missing."""

import csv
import random
import re
import shlex
import string

import numpy as np
import pytest
from scipy import stats

import bffref
from bffref.cli import run

T = np.array([2.512, -1.071, 0.433, 3.204])
N = np.array([40, 25, 61, 18])
P = 2 * stats.t.sf(abs(T), N - 1)
OTHER = np.array([3.1, 7.25, 0.4, 12.0])


@pytest.fixture
def table(tmp_path, capsys):
    """Run the command on some columns. Returns its status, log BF₁₀ values and messages."""

    def call(columns, options):
        with (path := tmp_path / "in.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([columns, *zip(*columns.values(), strict=True)])
        status = run(["table", path.as_posix(), "--jobs", "1", *shlex.split(options)])
        out, err = capsys.readouterr()
        values = [float(row["log_bf10"]) for row in csv.DictReader(out.splitlines())]
        return (
            status,
            values,
            re.findall(r"(?ms)^bffref: (?:warning|error): (.*?)\n(?=bffref|\Z)", err),
            err,
        )

    return call


def unlisted(seed):
    """A heading that no list can hold."""
    return "q" + "".join(random.Random(seed).choices(string.ascii_lowercase, k=7))


@pytest.mark.parametrize("how", ["", "--fast"])
@pytest.mark.parametrize(
    ("columns", "options", "parts"),
    [
        ({"t": T, "df": N - 1}, "--tau2 2", "the statistic"),
        ({"estimate": abs(T), "se": OTHER}, "--test z --tau2 2", "the statistic"),
        ({"p": P, "df": N - 1}, "--test t --tau2 2", "the statistic"),
        ({"t": abs(T), "df": N - 1, "p": P}, "--tau2 2 --alternative less", "its sign"),
        ({"t": T, "n": N, "p": P.round(2)}, "--omega 0.3", "the design"),
        ({"t": T, "df": N - 1, "p": P, "tau2": OTHER}, "", "the prior"),
        (
            {"t": T, "df": N - 1, "p": P, "se": OTHER},
            "--design estimate --omega 1",
            "the scale of the standard error",
        ),
        ({"F": T * T, "df": [1] * 4, "df2": N - 1, "p": P, "tau2": OTHER}, "", "the prior"),
        ({"t": T, "n": N, "omega": OTHER}, "", "the statistic or the design or the prior"),
    ],
)
def test_what_is_assumed_gets_one_warning_whose_options_declare_it(
    table, columns, options, parts, how
):
    options, extra = f"{options} {how}", unlisted(parts)
    _, values, said, _ = table({"study": list("ABCD"), "year": 2000 + N, **columns}, options)
    assert said == []
    status, same, (warning,), _ = table({**columns, extra: OTHER + 1}, options)
    assert (status, same) == (0, values)
    assert warning.startswith(f"nothing in the file confirms {parts}. Row 2") and extra in warning
    declaring = warning.rpartition("If the reading is right, add ")[2]
    for way in (declaring, f"--ignore {extra}"):
        assert table({**columns, extra: OTHER + 1}, f"{options} {way}")[:3] == (0, values, [])


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ({"t": T, "df": N - 1, "p": P.round(3)}, "--tau2 2 --alternative less"),
        ({"t": T, "n": N, "p": P.round(3)}, "--tau2 2"),
        ({"t": T + 1e-7, "n": N, "p": P}, "--omega 0.3"),  # These digits fit no other df.
        ({"t": T, "n1": N, "n2": N, "b": T / 2, "se": [0.5] * 4}, "--omega 0.3"),
        ({"z": T, "ci_low": (T - 1.96).round(2), "ci_high": (T + 1.96).round(2)}, "--tau2 2"),
        ({"stat": [f"t(20) = {t}" for t in T]}, "--tau2 2"),
    ],
)
def test_what_the_rows_confirm_is_quiet_whatever_else_is_there(table, columns, options):
    assert table({**columns, unlisted(0): OTHER}, options)[2] == []


def test_a_ratio_that_was_not_logged_is_caught_by_its_interval(table):
    ratios, se = np.array([0.75, 0.5, 1.6]), np.array([0.2, 0.3, 0.25])
    lower, upper = (np.round(ratios * np.exp(way * 1.96 * se), 3) for way in (-1, 1))
    columns = {"estimate": ratios, "se": se, "CI start": lower, "CI end": upper}
    (warning,) = table(columns, "--test z --tau2 2")[2]
    advice = warning.rpartition("for which give ")[2]
    _, values, said, _ = table(columns, f"--tau2 2 {advice}")
    assert (values, said) == (
        pytest.approx(bffref.fast.log_bf10("z", np.log(ratios) / se, tau2=2)),
        [],
    )


def test_a_t_on_many_df_that_is_read_as_z_is_no_doubt(table):
    _, values, said, notes = table({"z": T, "p": 2 * stats.t.sf(abs(T), 1200)}, "--tau2 2")
    change = max(abs(bffref.fast.log_bf10("t", T, df=1200, tau2=2) - values))
    assert said == [] and re.search(r"really a t on many df, such as 1,\d00", notes)
    assert change <= float(re.search(r"by at most ([\d.]+)", notes)[1]) < 3 * change
    (warning,) = table({"z": T, "p": 2 * stats.t.sf(abs(T), 12)}, "--tau2 2")[2]
    assert "it agrees with a t on about 12 df" in warning


def test_welchs_df_as_a_whole_number_is_no_slip(table):
    df = np.array([11.4, 22.7, 9.45, 14.3])
    columns = {"t": T + 1e-7, "df": df.round().astype(int), "p": 2 * stats.t.sf(abs(T), df)}
    _, _, said, notes = table(columns, "--tau2 2")
    assert said == [] and "a whole df is Welch's" in notes


def test_a_note_names_the_log_of_a_ratio(table):
    columns = {"HR": np.exp(T / 4).round(4), "se": [0.25] * 4, "z": T}
    assert "agrees with ln('HR') over 'se'" in table(columns, "--tau2 2")[3]


def test_one_refusal_lists_all_that_is_missing(table):
    status, _, (error,), _ = table({"F": abs(T)}, "")
    assert status == 2
    assert "Read: 'F' as stat" in error
    assert "Missing: df; df2; the effect that the alternative expects" in error


@pytest.mark.parametrize(
    ("columns", "stats_meant"),
    [
        ({"x_1": OTHER, "x_2": OTHER / 3, "X2": N, "score": T}, T),
        ({"size": OTHER, "shift": T * OTHER / 4, "noise": OTHER / 4}, T),
        ({"fold": np.exp(T / 5), "a": np.exp((T - 1.96) / 5), "b": np.exp((T + 1.96) / 5)}, T),
    ],
)
@pytest.mark.parametrize("heading", ["p", "pval_of_it"])
def test_a_refusal_offers_the_command_that_the_p_values_pick(
    table, capsys, columns, stats_meant, heading
):
    rounded = {name: np.round(values, 4) for name, values in columns.items()}
    p = (2 * stats.norm.sf(abs(T))).round(4)
    status, _, (error,), _ = table({**rounded, heading: p}, "--tau2 2")
    command = shlex.split(re.search("fit one reading: bffref (.*)", error)[1])
    assert (status, run(command)) == (2, 0)
    out, err = capsys.readouterr()
    values = [float(row["log_bf10"]) for row in csv.DictReader(out.splitlines())]
    assert values == pytest.approx(bffref.fast.log_bf10("z", stats_meant, tau2=2), abs=2e-3)
    assert "warning" not in err


def test_without_evidence_a_refusal_picks_no_column(table):
    (error,) = table({"x_2": OTHER, "X2": N, "df": [1] * 4}, "--tau2 2")[2]
    assert "--column stat=x_2 or --column stat=X2" in error and "bffref table" not in error


@pytest.mark.parametrize(
    "columns",
    [
        {"estimate": [0.98, 1.04], "conf.low": [0.93, 0.99], "conf.high": [1.03, 1.09]},
        {"Effect (95% CI)": ["0.98 (0.93-1.03)", "1.04 (0.99-1.09)"]},
        {"estimate": [0.98], "se": [0.025], "lower": [0.93], "upper": [1.03]},
    ],
)
def test_a_narrow_interval_does_not_show_that_an_estimate_is_no_ratio(table, columns):
    (warning,) = table(columns, "--test z --tau2 2")[2]
    assert warning.startswith("nothing in the file confirms the scale of the estimate")
    assert table(columns, f"--test z --tau2 2 {warning.rpartition(', add ')[2]}")[2] == []


def test_how_little_it_matters_allows_for_a_large_statistic_far_down(table):
    z = np.array([*np.arange(250, 272) / 100, 8]) + 1e-7
    _, values, _, notes = table({"z": z, "p": 2 * stats.t.sf(z, 400)}, "--tau2 9")
    change = max(abs(bffref.fast.log_bf10("t", z, df=400, tau2=9) - values))
    assert change <= float(re.search(r"by at most ([\d.]+)", notes)[1])


def test_a_markdown_table_and_a_wide_one(read):
    assert read("| x | z |\n|---|---:|\n| a | 2.5 |\n").fields == [{"test": "z", "stat": 2.5}]
    wide = "id,kind,a1,a2,a3,a4,a5,a6\n1,t,2,3,t,4,5,6\n2,F,2,3,chi2,4,5,n\n3,t,2,3,t,4,5,6\n"
    with pytest.raises(bffref.InputError, match="The file has 'id', 'kind'"):
        read(wide)


def test_the_second_of_some_numbered_columns_is_no_chi2(table):
    (error,) = table({"x_1": OTHER, "x_2": OTHER + 1, "df": [1] * 4}, "--tau2 2")[2]
    assert error.startswith("column stat is missing")

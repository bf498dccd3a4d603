"""Options, keywords and cells are read alike, and an error speaks its caller's language."""

import csv
import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import bffref
from bffref import InputError, certified, conformance, exact, fast, priors, symbolic
from bffref.cli import run

R_NA = -(2**31)


def by_each_door(capsys, stat, **options):
    flags = [word for name, value in options.items() for word in (f"--{name}", value)]
    assert run(["bf", *([stat] if "=" in stat else [options["test"], stat]), *flags]) == 0
    cells = {name: [value] for name, value in options.items()}
    return [
        float(capsys.readouterr().out.split()[2]),
        float(bffref.bf(stat=stat, **options).log_bf10),
        bffref.table({"stat": [stat]}, **options)["log_bf10"][0],
        bffref.table({"stat": [stat], **cells})["log_bf10"][0],
    ]


@pytest.mark.parametrize(
    ("stat", "options"),
    [
        ("t(58) = 2,5", {"tau2": "1/4"}),
        ("−2,5*", {"test": "T", "df": "58", "tau2": "0,25", "alternative": "two.sided"}),
        ("6.25", {"test": "F", "df": "1", "df2": "58", "tau2": "2.5 × 10^-1"}),
        ("2.5", {"test": "t test", "n": "59", "tau2": ".25", "design": "paired", "prior": "mom"}),
    ],
)
def test_every_door_reads_a_spelling_alike(capsys, stat, options):
    plain = float(exact.log_bf10("t", Fraction(5, 2), df=58, tau2=Fraction(1, 4)))
    assert by_each_door(capsys, stat, **options) == pytest.approx([plain] * 4, rel=1e-14)


# Each study has its τ² worked out by hand, from Table 2 or from ω²/(2r·se²).
STUDIES = [
    ({"test": "t", "n": 40, "omega": 0.5}, {"df": 39, "tau2": 5}),
    ({"test": "z", "n1": 30, "n2": 60, "omega": 0.25, "r": 2.5}, {"tau2": 0.25, "r": 2.5}),
    (
        {"test": "t", "n": 53, "predictors": 2, "omega": 0.5, "alternative": "greater"},
        {"df": 50, "tau2": 6.25, "alternative": "greater"},
    ),
    ({"test": "chi2", "df": 4, "n": 96, "omega": 0.25}, {"df": 4, "tau2": 6}),
    ({"test": "f", "df": 2, "df2": 61, "n": 64, "omega": 0.5}, {"df": 2, "df2": 61, "tau2": 8}),
    (
        {"test": "t", "n": 64, "omega": 0.25, "prior": "inverse-moment", "shape": 2},
        {"df": 63, "tau2": 6, "prior": "inverse-moment", "shape": 2},
    ),
    ({"test": "z", "design": "estimate", "se": 0.125, "omega": 0.5}, {"tau2": 8}),
    (
        {"test": "t", "n": 27, "predictors": 1, "omega": 0.25, "measure": "f2"},
        {"df": 25, "tau2": 3.125},
    ),
]


@pytest.mark.parametrize("written", [float, str])
@pytest.mark.parametrize(("study", "case"), STUDIES)
def test_every_door_gives_one_value(tmp_path, study, case, written):
    def plain(stat):
        return float(exact.log_bf10(study["test"], stat, **case))

    given = {name: x if isinstance(x, str) else written(x) for name, x in study.items()}
    stat, measure = written(3.5), {"measure": given.pop("measure")} if "measure" in given else {}
    cells = {name: [value] for name, value in {**given, "stat": stat}.items()}
    found = [
        bffref.bf(stat=stat, **given, **measure).log_bf10,
        bffref.table({"stat": [stat]}, **given, **measure)["log_bf10"][0],
        bffref.table(cells, **measure)["log_bf10"][0],
        bffref.table(cells, **measure, fast=True)["log_bf10"][0],
        bffref.curve(stat=stat, **given, **measure).log_bf10[0],
    ]
    assert list(map(float, found)) == pytest.approx([plain(3.5)] * 5, rel=1e-12)

    planned = bffref.plan(**given, **measure, effect=written(0.25), threshold=written(8))
    assert plain(planned.critical_for_alternative) == pytest.approx(np.log(8), rel=1e-9)

    path = tmp_path / "answers.csv"
    bffref.table(cells, **measure, output=path)
    (row,) = csv.DictReader(path.read_text(encoding="utf-8").splitlines())
    for factor, right in ((1, 1), (1.001, 0)):
        answered = {**row, "log_bf10": repr(plain(3.5) * factor)}
        del answered["bf10"]
        path.write_text(f"{','.join(answered)}\n{','.join(answered.values())}\n", encoding="utf-8")
        assert conformance.check_file(path, diagnosis=False).passed == right


def test_on_a_measure_a_files_omega_is_converted_and_a_frames_is_kept(tmp_path):
    """This is as it was released, and docs/files.md says so. f² = 0.25 is f = 0.5."""
    cells = {"t": [2.5], "n": [27], "predictors": [1], "omega": [0.25]}
    (path := tmp_path / "in.csv").write_text("t,n,predictors,omega\n2.5,27,1,0.25\n")
    from_file, from_frame = (bffref.table(source, measure="f2") for source in (path, cells))
    assert (from_file["omega"][0], from_file["omega_in_measure"][0]) == (0.5, 0.25)
    assert (from_frame["omega"][0], from_frame["omega_used"][0]) == (0.25, 0.5)


def test_the_evaluators_take_the_same_spellings():
    plain = exact.log_bf10("t", "2.5", df=9, tau2=2)
    spelled = {"df": 9, "tau2": "4/2", "alternative": "two.sided", "prior": "Moment"}
    assert exact.log_bf10("T", "2,5", **spelled) == plain
    assert fast.log_bf10("T", "2,5", **spelled) == pytest.approx(float(plain))
    assert float(certified.log_bf10("T", "2,5", **spelled)[0]) == pytest.approx(float(plain))
    assert exact.tau2("F", "0,5", n=8, df=2, design="anova") == fast.tau2("F", 0.5, n=8, df=2) == 1
    assert symbolic.bf10("F", "two.sided") == symbolic.bf10("f")
    assert priors.normal_moment_modes(tau2=2, alternative="two.sided") == (-2, 2)


@pytest.mark.parametrize(
    "call",
    [
        lambda: bffref.bf("z", 2, n=9, omega="0_5"),
        lambda: fast.tau2("z", ["0.5", "0_5"], n=9),
        lambda: bffref.table({"z": [2]}, n=9, omega="0_5"),
        lambda: bffref.bf("z", 2, n=9, omega="1,500"),
        lambda: bffref.bf("t(1,58) = 2.5", tau2=1),
        lambda: bffref.bf("t(1,200) = 2.5", tau2=1),
    ],
)
def test_what_may_be_two_numbers_is_refused(call):
    with pytest.raises(InputError):
        call()


@pytest.mark.parametrize(
    ("arguments", "kind", "field"),
    [
        ({"test": "t", "stat": 2}, "missing", "df"),
        ({"test": "z", "stat": 2, "df": 3}, "inapplicable", "df"),
        ({"test": "t", "stat": 2, "df": 3, "n": 9}, "contradiction", "df"),
        ({"test": "z", "stat": "two"}, "invalid", "stat"),
        ({"test": "z", "stat": "1,234"}, "ambiguous", "stat"),
    ],
)
def test_an_error_has_a_kind_and_a_field(arguments, kind, field):
    with pytest.raises(InputError) as caught:
        bffref.bf(**arguments, tau2=1)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.kind, error.argument) == (kind, field)


def test_advice_names_keywords_in_python_and_flags_on_the_command_line(capsys):
    with pytest.raises(InputError, match='design="two-sample"') as caught:
        bffref.bf("t(58) = 2.5", omega=0.5)
    assert "--" not in str(caught.value)
    with pytest.raises(InputError, match=r'column=\{"estimate": "HEADING", "se": "HEADING"\}'):
        bffref.table({"smd": [0.3], "se": [0.1]}, tau2=1)
    assert run(["bf", "t(58) = 2.5", "--omega", "0.5"]) == 2
    assert "--design two-sample" in capsys.readouterr().err


def test_a_results_numbers_take_a_format():
    result = bffref.bf("t", "2.5", n=40, omega="0.5", rounded_inputs=True)
    assert f"{result.bf10:.2f} {1 / result.bf10:.3g} {result.tau2:5.1f}" == "4.87 0.205   5.0"
    assert mpmath.mpf(7) - result.bf10 == -(result.bf10 - 7) == pytest.approx(7 - 4.869648)
    assert f"{result.log_bf10_range[0]:.1e} {result.df}" == "1.5e+00 39"
    assert (
        f"{result.log_bf10:.39f}"
        == bffref.bf("t", "2.5", n=40, omega="0.5", digits=40).to_dict()["log_bf10"]
    )
    assert f"{bffref.bf('z', '1e6', tau2='1e800').bf10:.4e}" == "4.2258e+217147239763"


def test_what_r_passes_and_needs():
    floats = bffref.bf("t", 2.5, n=40.0, omega=0.5, digits=10.0, certify=True).to_floats()
    assert {type(x) for x in (floats["bf10"], floats["df"], *floats["enclosure"])} == {float}
    for missing in (R_NA, np.int32(R_NA)):
        with pytest.raises(InputError, match="R's NA"):
            bffref.bf("z", missing, tau2=1)
    for column in ([2, R_NA], np.array([2, R_NA], np.int32), ["2", R_NA]):
        with pytest.warns(UserWarning, match="skipped"):
            table = bffref.table({"z": column, "tau2": [1, 1]}, skip_bad_rows=True)
        assert np.isnan(table["log_bf10"]).tolist() == [False, True]

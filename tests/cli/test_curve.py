import csv
import io
import json
import math
import shlex
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

import bffref
from bffref.cli import run


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def curve(capsys):
    def curve(arguments, file=None, status=0):
        if file is not None:
            Path("in.csv").write_text(file, encoding="utf-8")
        assert run(["curve", *shlex.split(arguments)]) == status
        return capsys.readouterr()

    return curve


def z_log_bf10(z, n, omega):
    """Two-sided, at r = 1."""
    tau2 = n * omega**2 / 2
    y = z * z * tau2 / (1 + tau2)
    return math.log1p(y) + y / 2 - 1.5 * math.log1p(tau2)


def test_json_for_one_r(curve):
    report = json.loads(curve("example:stroop --r 9.99 --omega 0.89 --json").out)
    assert report["r"] == 9.99
    assert report["max"]["omega"] == pytest.approx(0.89220, abs=5e-6)
    assert report["max"]["log_bf10"] == pytest.approx(779.0584, abs=5e-5)
    assert report["log_bf10"] == pytest.approx([779.0569], abs=5e-5)


def test_json_for_several(curve):
    first, second = json.loads(curve("example:stroop --r mom --ddof 1 --r 1 --json").out)["curves"]
    assert (first["r"], second["r"]) == pytest.approx((9.9714, 1), abs=5e-5)
    assert first["omega"] == second["omega"]


def test_json_has_text_for_digits_and_null_for_a_crossing_past_floats(curve):
    report = json.loads(curve("z -100 --n 50 --omega 0.2 --digits 20 --json").out)
    assert report["log_bf10"][0].startswith(f"{z_log_bf10(100, 50, 0.2):.8f}"[:-1])
    assert len(report["log_bf10"][0]) == 21
    assert report["crossings"] == [{"threshold": "1", "omega": [None]}]


def test_crossings(curve):
    report = json.loads(curve("z 3 --n 50 --threshold 10 --threshold 1/3 --json").out)
    found = {one["threshold"]: one["omega"] for one in report["crossings"]}
    heights = {
        level: [math.exp(z_log_bf10(3, 50, omega)) for omega in at] for level, at in found.items()
    }
    assert heights == {
        "1": pytest.approx([1]),
        "10": pytest.approx([10, 10]),
        "1/3": pytest.approx([1 / 3]),
    }


@pytest.mark.parametrize(
    ("arguments", "file", "phrases"),
    [
        ("example:stroop --r ml", None, ["20 studies", "(maximum likelihood)", "7.56 to 223"]),
        ("example:stroop", None, ["omega = 0.75218", "log BF10 = 767.3738", "e+333"]),
        ("z 0.5 --n 30 --threshold 3", None, ["never rises above 1", "crosses 3: never"]),
        ("z 3 --n 50 --omega 0.2", None, [f"0.2: log BF10 = {z_log_bf10(3, 50, 0.2):.7g}"]),
        ("f 4 --df 2 --df2 82 --n 85 --convention mode", None, ["mode convention"]),
        ("'chi2(4, N = 90) = 2.1'", None, ["0.15 (w = 0.3): BF01", "by 10 or more: beyond"]),
        ("--correlation 0.31 --n 42", None, ["regression design", "r(40) = 0.31", "not a test"]),
        ("z --estimate -0.3 --se 0.1 --n 42", None, ["estimate of -0.3 with SE = 0.1"]),
        ("t 2.5 --n 50 --prior inverse-moment --shape 3", None, ["prior, shape = 3\n"]),
        ("in.csv --skip-bad-rows --ignore r", "z,n,r\n3,10,0.2\n", ["1 study", "r = 1\n"]),
        ("in.csv --combine separate", "z,n\n3,10000\n5,10\n", ["maximum at", "lower peak at"]),
        ("in.csv --combine separate", "z,n,r\n3,10,2\n2,10,2.0\n", ["r = 2\n"]),
        ("in.csv --design one-sample", "stat\nt(83) = 9.38\n", ["one-sample design"]),
    ],
)
def test_the_summary(curve, arguments, file, phrases):
    out, err = curve(f"{arguments} --quiet", file)
    assert [phrase for phrase in phrases if phrase not in out] == []
    assert err == ""


def test_a_measure_is_beside_the_papers_units(curve):
    command = "'chi2(6, N = 300) = 16' --measure w --omega 0.3 --threshold 2"
    report = json.loads(curve(f"{command} --json").out)
    assert math.exp(report["log_bf10"][0]) == pytest.approx(2.42, abs=0.005)
    assert (report["measure"], report["omega_in_measure"]) == ("w", [0.3])
    assert [one["omega_in_measure"] for one in report["effects"]] == [0.1, 0.3, 0.5]
    for one in (report, report["max"], report["crossings"][1], *report["null_beyond"]):
        np.testing.assert_allclose(one["omega_in_measure"], np.multiply(one["omega"], 6**0.5))
    (row,) = csv.DictReader(io.StringIO(curve(f"{command} -o -").out))
    assert (float(row["omega"]), row["omega_in_measure"]) == (report["omega"][0], "0.3")
    assert "omega" not in curve(command).out


def test_python_gives_what_the_command_prints(curve):
    both = bffref.curve("example:stroop", r=[10, 2], omega="0:1:1/4")
    command = "example:stroop --r 10 --r 2 --omega 0:1:1/4 --threshold 10 --each"
    assert curve(command).out == both.summary(10.0) + "\n"
    assert json.loads(curve(f"{command} --json").out) == both.report(10, each=True)
    assert list(csv.reader(io.StringIO(curve(f"{command} -o -").out))) == list(both.rows(True))


def test_csv_with_each_study_under_a_harmless_heading(curve):
    file = "study,z,n\n=A1,3,50\nomega,-1,20\n"
    out, err = curve("in.csv --omega 0:0.3:0.1 --each -o -", file)
    rows = list(csv.DictReader(io.StringIO(out)))
    assert [row["omega"] for row in rows] == ["0.0", "0.1", "0.2", "0.3"]
    first, second = z_log_bf10(3, 50, 0.3), z_log_bf10(1, 20, 0.3)
    assert {name: float(value) for name, value in rows[-1].items()} == pytest.approx(
        {"r": 1, "omega": 0.3, "log_bf10": first + second, "'=A1": first, "omega_2": second}
    )
    assert "maximum" in err


def test_csv_names_the_convention(curve):
    curve("f 4 --df 2 --df2 82 --n 85 --omega 0.2 -o out.csv")
    header, row = Path("out.csv").read_text().splitlines()
    assert header == "r,omega,log_bf10,convention,measure,omega_in_measure"
    assert row.split(",")[3:] == ["published", "f", "0.2"]


@pytest.mark.parametrize(
    ("file", "message"),
    [
        ("z,n,r\n2,10,0.3\n3,20,\n", "column r is not used"),
        ("z,n\n3,50\n-3,50\n", "opposite signs"),
        ("z,n,omega\n2,10,0.3\n", "column omega is not used"),
        ("study,z,n\na,2,10\nb,3,20\nTotal,5,30\n", "row 4: 'Total' is counted as one more study"),
    ],
)
def test_warnings(curve, file, message):
    (line,) = curve("in.csv --r 2 --combine separate --quiet", file).err.splitlines()
    assert message in line


def test_plots_have_real_text(curve):
    curve("t 2.5 --n 50 --omega 0.5 --plot a.pdf --densities a.SVG")
    pdf = Path("a.pdf").read_bytes()
    assert (pdf[:4], b"/FontFile2" in pdf, b"/Type3" in pdf) == (b"%PDF", True, False)
    assert ">posterior</text>" in Path("a.SVG").read_text(encoding="utf-8")


def test_a_plots_size_and_a_missing_glyph(curve):
    file = "study,z,n\n\ue000,2,30\nB,3,30\n"  # a private-use character, which the font lacks
    (line,) = curve(
        "in.csv --quiet --plot a.png --plot-size 127x101.6mm --dpi 50", file
    ).err.splitlines()
    assert "no glyph for \ue000" in line
    assert imread("a.png").shape[:2] == (200, 250)


def test_without_matplotlib(curve, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.delitem(sys.modules, "bffref.plots", raising=False)
    (line,) = curve("z 2 --n 9 --plot a.png -o a.csv", status=2).err.splitlines()
    assert "pip install matplotlib" in line
    assert list(Path().iterdir()) == []
    assert "maximum" in curve("z 2 --n 9").out


@pytest.mark.parametrize(
    ("failure", "status"), [(OSError("disk full"), 2), (KeyboardInterrupt, 130)]
)
def test_a_plot_that_stops_half_way_leaves_neither_file(curve, monkeypatch, failure, status):
    def savefig(self, path, **_):
        path.write_bytes(b"half")
        raise failure

    monkeypatch.setattr(Figure, "savefig", savefig)
    curve("z 2 --n 9 --plot a.png -o a.csv", status=status)
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize(
    ("arguments", "file", "message"),
    [
        ("t", None, "stat is missing"),
        ("nowhere.csv", None, "cannot read 'nowhere.csv'"),
        ("t 2.5 --df 83", None, "n is missing"),
        ("t 2.5 --n 84 --r mom", None, "cannot be estimated from one study"),
        ("example:stroop --combine common --certify", None, "a curve cannot be certified"),
        ("t 2.5 --n 84 --r many", None, "give one number, or mom"),
        ("t 2.5 --n 84 --omega 1:0:0.1", None, "omega must increase"),
        ("t 2.5 --n 84 --omega 0:1", None, "START:STOP:STEP"),
        ("t 2.5 --n 84 --omega 1e400", None, "omega must be at most 1e308"),
        ("t 2.5 --n 84 --threshold 0", None, "threshold must be greater than 0"),
        ("t 2.5 --n 84 --plot a.jpg", None, "plot must end in .png, .svg, .pdf"),
        ("t 2.5 --n 84 -o c.png", None, ".png belies"),
        ("t 2.5 --n 84 --r mom --plot no/a.png", None, "cannot write 'no/a.png'"),
        ("t 2.5 --n 84 --plot a.png --plot-size 640x480", None, "from 2 to 50 inches"),
        ("t 2.5 --n 84 --densities a.png", None, "densities need --omega"),
        ("t 2.5 --n 84 --omega 1 --plot a.png --densities ./a.png", None, "the same file"),
        ("t 2.5 --n 84 --shape 2", None, "shape does not apply to the moment prior"),
        ("t 2.5 --n 84 --prior inverse-moment --r mom", None, "r does not apply"),
        ("t 2.5 --n 84 --prior flat", None, "prior must be one of"),
        ("'t(83) = 2.5' --n 80", None, "df = 83 contradicts n"),
        ("t 2.5 --n 84 --json -o -", None, "both write to standard output"),
        ("in.csv", "z,n\n", "no studies"),
        ("in.csv", "z,n\n2,10\n3,\n", "row 3, column n: n is missing"),
        ("in.csv", "z,n,r\n2,10,1\n3,10,2\n", "row 3, column r: a curve has one r"),
        ("in.csv", "z,n,n1,n2,design\n2,10,,,paired\n3,,5,5,\n", "different scales"),
        ("in.csv -o ./in.csv", "z,n\n2,10\n", "which the output would replace"),
    ],
)
def test_bad_input_gets_one_line(curve, arguments, file, message):
    out, err = curve(f"{arguments} --quiet", file, status=2)
    (line,) = err.splitlines()
    assert message in line
    assert out == ""


def test_the_curves_own_faults_are_listed_with_the_other_bad_rows(curve):
    file = "t,df,n,r\n2,,10,1\nx,,10,1\n3,9,,1\n3,,10,2\n1,,20,1\n"
    refusal = curve("in.csv", file, status=2).err
    assert [f"row {number}," in refusal for number in range(2, 7)] == [0, 1, 1, 1, 0]
    assert "the 2 studies" in curve("in.csv --skip-bad-rows").out

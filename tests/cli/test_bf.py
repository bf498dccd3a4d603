import json
import subprocess
import sys

import mpmath
import pytest

from bffref.cli import run


@pytest.fixture
def bf(capsys):
    def bf(arguments):
        assert run(["bf", *arguments.split(), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return bf


def test_the_report_says_what_was_used(capsys):
    command = "bf t 9.38 --n 84 --omega 0.89 --alternative greater"
    assert run(command.split()) == 0
    answer, sentence, details = capsys.readouterr().out.split("\n\n")
    assert [line[:8] for line in answer.splitlines()] == ["log BF10", "BF10    ", "in short"]
    assert sentence.startswith("Under a one-sided (positive) moment prior")
    lines = dict(line.rsplit(maxsplit=1) for line in f"{answer}\n{details}".splitlines())
    assert (lines["tau2"], lines["r"], lines["df"]) == ("33.2682", "1", "83")
    assert len(lines["log BF10"].replace(".", "")) == 50
    assert float(lines["BF10"]) == pytest.approx(mpmath.exp(lines["log BF10"]), rel=1e-13)


@pytest.mark.parametrize(("z", "tau2"), [("0.1", "0.3"), ("-1000000", "7"), ("2", "1e800")])
def test_every_digit_of_the_elementary_form(bf, z, tau2):
    report = bf(f"z {z} --tau2 {tau2} --r 0 --digits 60")
    with mpmath.workdps(120):
        z, tau2 = mpmath.mpf(z), mpmath.mpf(tau2)
        expected = (z * z * tau2 / (1 + tau2) - mpmath.log1p(tau2)) / 2
        for name, value in (("log_bf10", expected), ("bf10", mpmath.exp(expected))):
            assert mpmath.mpf(report[name]) == mpmath.mpf(mpmath.nstr(value, 60))


@pytest.mark.parametrize("stat", ["-20", "−20", "-2e1", "-.2e2"])
def test_a_negative_statistic_needs_no_dashes(bf, stat):
    report = bf(f"t {stat} --df 500 --tau2 50 --alternative greater --digits 16")
    assert report["log_bf10"] == "-13.52888891165814"


@pytest.mark.parametrize(
    ("prior", "tau2", "convention"),
    [
        ("--omega 0.3", "3.825", "published"),
        ("--omega 0.3 --convention mode", "7.65", "mode"),
        ("--omega-vector -0.3,0.3", "3.825", "published"),
        ("--tau2 3", "3", None),
    ],
)
def test_the_convention_is_named_when_it_matters(bf, prior, tau2, convention):
    report = bf(f"f 4.05 --df 2 --df2 82 --n 85 {prior}")
    assert (report["tau2"], report["convention"]) == (tau2, convention)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("z nan --tau2 1", "stat must be a finite real number"),
        ("z -inf --tau2 1", "stat must be a finite real number"),
        ("z 2 --tau2 -1", "tau2 must be 0 or more"),
        ("chi2 -1 --df 2 --tau2 1", "stat must be 0 or more"),
        ("t 2 --tau2 1", "df is missing"),
        ("f 2 --df 2 --tau2 1", "df2 is missing"),
        ("t 2 --df 4 --n 9 --tau2 1", "df = 4 contradicts n"),
        ("chi2 1 --df 2 --tau2 1 --alternative less", "alternative cannot be 'less'"),
        ("z 2 --tau2 1 --omega 1 --n 4", "tau2 and omega are both given"),
        ("z 2", "tau2 or omega is missing"),
        ("z 2 --omega 1 --n 4 --r 0", "r must be greater than 0"),
        ("w 2 --tau2 1", "test must be one of z, t, chi2, f"),
        ("z 2 --tau2 1 --digits 2001", "digits must be a whole number from 1 to 2000"),
        ("z 2 --tau2 1 --sigma 1", "--sigma"),
        ("z \x1b[31m --tau2 1", r"\x1b[31m"),
        ("z", "stat is missing"),
    ],
)
def test_bad_input_gets_one_line(capsys, arguments, message):
    assert run(["bf", *arguments.split()]) == 2
    out, err = capsys.readouterr()
    (line,) = err.splitlines()
    assert message in line
    assert out == ""


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        ("import bffref", "sympy matplotlib numpy"),
        (
            "from bffref.cli import run; assert run('bf t 2 --n 9 --omega 1'.split()) == 0",
            "sympy matplotlib numpy",
        ),
        ("import bffref; bffref.curve('z', 2, n=9)", "sympy matplotlib"),
    ],
)
def test_heavy_libraries_stay_unloaded(code, unwanted):
    script = f"{code}; import sys; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    loaded = set(done.stdout.decode().splitlines()[-1].split())
    assert "bffref" in loaded
    assert loaded.isdisjoint(unwanted.split())

"""--certify and --rounded-inputs, in the commands that take them."""

import csv
import io
import json
from dataclasses import replace
from fractions import Fraction

import mpmath
import openpyxl
import pytest

import bffref
from bffref import conformance
from bffref.certified import balls
from bffref.cli import run
from bffref.conformance.asking import suite
from bffref.conformance.diagnosis.search.searching import Search
from bffref.exact import evaluate


@pytest.fixture
def command(capsys, tmp_path):
    """Runs `line` with FILE holding `content`, and gives the status and both outputs."""

    def command(line, content=""):
        (path := tmp_path / "cases.csv").write_text(content, encoding="utf-8")
        status = run([str(path) if word == "FILE" else word for word in line.split()])
        return status, *capsys.readouterr()

    return command


@pytest.fixture(autouse=True)
def no_search(monkeypatch):
    """The search for a mistaken formula is slow, and changes no verdict."""
    monkeypatch.setattr(Search, "explanations", lambda *_: ())


def rows_of(result):
    assert result[0] == 0, result
    return list(csv.DictReader(io.StringIO(result[1])))


def elementary(z, tau2=3):
    """log BF₁₀ of a two-sided z at r = 0, to 60 digits."""
    with mpmath.workdps(70):
        log = (mpmath.mpf(z) ** 2 * tau2 / (1 + tau2) - mpmath.log1p(tau2)) / 2
        return Fraction(mpmath.nstr(log, 60))


@pytest.mark.parametrize("digits", [1, 4, 30])
@pytest.mark.parametrize(("z", "least", "greatest"), [("-2.50", "2.495", "2.505"), ("0", 0, "0.5")])
def test_proved_ends_are_printed_outwards(command, z, least, greatest, digits):
    options = f"--tau2 3 --r 0 --digits {digits} --certify --rounded-inputs"
    (row,) = rows_of(command(f"table FILE {options}", f"z\n{z}\n"))
    for shown in (row, json.loads(command(f"bf z {z} {options} --json")[1])):
        ends = {"lower": z, "upper": z, "least": least, "greatest": greatest}
        for (name, at), sign in zip(ends.items(), (-1, 1, -1, 1), strict=True):
            gap = sign * (Fraction(shown[f"log_bf10_{name}"]) - elementary(at))
            assert 0 < gap < abs(elementary(at)) / 10 ** (digits - 1)


def test_a_derived_statistic_is_outside_the_proof(command):
    assert "outside the proof" in command("bf z --p 0.01 --tau2 3 --certify --quiet")[1]
    assert "outside the proof" not in command("bf z 2 --tau2 3 --certify")[1]
    rows = rows_of(command("table FILE --test z --tau2 3 --certify", "stat,p\n2,\n,0.01\n"))
    assert ["outside the proof" in row["proof"] for row in rows] == [False, True]


@pytest.mark.parametrize("line", ["bf z 2", "table FILE --skip-bad-rows --jobs 1", "check FILE"])
def test_a_wrong_exact_value_fails_loudly(command, monkeypatch, line):
    right = evaluate.log_bf10
    monkeypatch.setattr(evaluate, "log_bf10", lambda *given: right(*given) * (1 + 1e-12))
    status, out, err = command(f"{line} --tau2 3 --certify", "z,bf10\n2,1\n")
    assert (status, out) == (1, "") and "fault in bffref" in err
    with pytest.raises(ArithmeticError, match="proved to lie"):
        bffref.bf("z", 2, tau2=3, certify=True)


def test_certify_is_refused_before_any_work(command, monkeypatch):
    assert "--fast" in command("table FILE --certify --fast")[2]
    monkeypatch.setattr(balls, "ctx", None)
    status, _, err = command("table FILE --certify")
    assert status == 2 and "python-flint" in err


@pytest.mark.parametrize("prior", ["moment", "inverse-moment"])
def test_fast_and_exact_give_the_same_ranges(command, prior):
    stats = ["2,5", "2,50", "-0,0", "0", "1,25e1", "-3", "0,04", "7,1", "2,50", "1/3"]
    lines = [f"{stat};{side}" for side in ("less", "two-sided") for stat in stats]
    content = "\n".join(["z;alternative", *lines])
    line = f"table FILE --tau2 3 --prior {prior} --rounded-inputs --jobs 1"
    fast, exact = (rows_of(command(f"{line} {x}", content)) for x in ("--fast", "--digits 12"))
    assert [row["stat_high"] for row in fast[:5]] == ["2.55", "2.505", "0.05", "0.5", "12.55"]
    assert list(exact[0])[-4:] == list(fast[0])[-4:]
    for one, other in zip(fast, exact, strict=True):
        for name in list(one)[-4:]:
            assert float(one[name]) == pytest.approx(float(other[name]), rel=1e-9)


@pytest.mark.parametrize("evaluator", ["--fast", "--digits 8"])
def test_a_workbook_keeps_its_typed_digits(command, tmp_path, evaluator):
    book = openpyxl.Workbook()
    for row in (["t", "n"], [2.5, 40], [2.5, 40]):
        book.active.append(row)
    book.active["A2"].number_format = "0.00"
    book.save(path := tmp_path / "cases.xlsx")
    rows = rows_of(command(f"table {path} --omega 0.5 --rounded-inputs {evaluator}"))
    assert [row["stat_low"] for row in rows] == ["2.495", "2.45"]
    assert float(mpmath.exp(rows[0]["log_bf10_greatest"])) == pytest.approx(4.93, abs=5e-3)


def judged(command, content, options=""):
    report = json.loads(command(f"check FILE --json --jobs 1 {options}", content)[1])
    return [row["verdict"] == "right" for row in report["rows"]], " ".join(report["observations"])


@pytest.mark.parametrize("certify", ["", "--certify"])
def test_a_published_table_is_audited(command, certify):
    """At t = 2.50 the Bayes factor is from 4.8104 to 4.9296, and at 2.5 from 4.31 to 5.51."""
    rows = ["2.50,4.91", "2.50,4.93", "2.50,4.94", "2.50,4.80", "2.5,4.80", "2.50,4.87", "2.50,NaN"]
    table, options = "\n".join(["t,bf10", *rows]), f"--n 40 --omega 0.5 {certify}"
    right, _ = judged(command, table, f"{options} --rounded-inputs")
    assert right == [True, False, False, False, True, True, False]
    right, advice = judged(command, table, f"{options} --rounded-inputs --rounded")
    assert right == [True, True, False, False, True, True, False] and "rounded" not in advice
    right, advice = judged(command, table, f"{options} --rounded")
    assert right == [False] * 5 + [True, False] and "--rounded-inputs would accept 3" in advice
    assert "--rounded-inputs with --rounded" in judged(command, table, options)[1]


def test_rounding_is_not_mentioned_where_it_would_not_help(command):
    assert "--rounded-inputs" not in command("check FILE", "z,tau2,bf10\n2.50,3,99\n")[1]


@pytest.mark.parametrize(
    ("stats", "is_right"),
    [
        (("2.049", "0.49"), True),
        (("1.951", 0), True),
        (("2.051", "0.5"), False),
        (("1.949", 0), False),
    ],
)
def test_a_group_may_move_each_statistic(command, stats, is_right):
    table = f"z,group,log_bf10\n-2.0,a,{float(sum(map(elementary, stats)))}\n0,a,\n"
    assert judged(command, table, "--tau2 3 --r 0 --rounded-inputs")[0] == [is_right]


def test_check_takes_the_range_of_a_p_value_and_says_what_is_unproved(command):
    table = f"p,log_bf10\n0.05,{float(elementary(2))}\n0.050,{float(elementary(2))}\n"
    options = "--test z --tau2 3 --r 0 --rounded-inputs --certify"
    assert judged(command, table, options)[0] == [True, False]
    assert "outside the proof" in command(f"check FILE {options}", table)[1]


def test_a_stored_answer_is_held_against_the_proof(monkeypatch):
    assert conformance.check(bffref.fast.log_bf10, tier="trivial", certify=True)
    vector = suite.select(tier="everyday")[0]
    wrong = replace(vector, expected=vector.expected[:30])
    monkeypatch.setattr(suite, "select", lambda **_: [wrong])
    with pytest.raises(ArithmeticError, match="proved to lie"):
        conformance.check(bffref.fast.log_bf10, certify=True)


def test_no_verdict_is_given_that_the_enclosure_leaves_open(command):
    with mpmath.workdps(70):
        edge = mpmath.nstr(mpmath.mpf(3) / 8 - mpmath.log(2) + mpmath.mpf("1e-8"), 60)
    status, _, err = command("check FILE --tau2 3 --r 0 --certify", f"z,log_bf10\n1,{edge}\n")
    assert status == 2 and "edge of the tolerance" in err

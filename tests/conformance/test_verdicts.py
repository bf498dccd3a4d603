"""One answer at a time. At z = 2, τ² = 1 and r = 0, BF₁₀ = e/√2."""

import csv
import io
import math
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest

from bffref import InputError, conformance, exact, fast
from bffref.tables.sources import EXAMPLES

LOG = 1 - math.log(2) / 2
DATA = Path(__file__).parent.parent / "data"


@pytest.fixture
def check(tmp_path):
    def check(text, **options):
        path = tmp_path / "answers.csv"
        path.write_text(text, encoding="utf-8")
        return conformance.check_file(path, **options)

    return check


@pytest.fixture
def judge(check):
    def judge(answer, column="log_bf10", z=2, tau2=1, **options):
        [row] = check(f"z,tau2,r,{column}\n{z},{tau2},0,{answer}\n", **options).rows
        return row

    return judge


@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("log_bf10", LOG),
        ("log_bf01", -LOG),
        ("log10_bf10", LOG / math.log(10)),
        ("log10_bf01", -LOG / math.log(10)),
        ("bf10", math.exp(LOG)),
        ("bf01", math.exp(-LOG)),
    ],
)
def test_each_column(judge, column, value):
    assert judge(value, column).verdict == "right"
    assert judge(value * 1.000001, column).verdict == "wrong"
    assert judge(f"{value:.2f}", column).cause == "rounding"
    assert judge(f"{value:.2f}", column, rounded=True).verdict == "right"
    assert judge(f"{value + 0.01:.2f}", column, rounded=True).verdict == "wrong"
    assert judge(f"{value:.2f}000", column, rounded=True).verdict == "wrong"


@pytest.mark.parametrize(
    ("z", "tau2", "log", "scale"),
    [
        (2, 1, LOG, 1),
        (200, 1, 10_000 - math.log(2) / 2, 10_000 - math.log(2) / 2),
        (5, 1e12, 12.5 - math.log(1e6), math.log(1e6)),  # near a crossing
    ],
)
def test_the_tolerance_is_in_units_of_s(judge, z, tau2, log, scale):
    assert judge(log + 0.99e-8 * scale, z=z, tau2=tau2).verdict == "right"
    outside = judge(log + 1.01e-8 * scale, z=z, tau2=tau2)
    assert (outside.verdict, outside.digits) == ("wrong", 8.0)
    assert judge(log + 1.01e-8 * scale, z=z, tau2=tau2, tolerance="1e-7").verdict == "right"


def test_a_tolerance_finer_than_a_double(judge):
    with mpmath.workdps(70):
        answer = str(1 - mpmath.ln2 / 2)
    assert judge(answer, tolerance="1e-60").verdict == "right"
    assert judge(answer[:55], tolerance="1e-60").verdict == "wrong"


@pytest.mark.parametrize(
    ("answer", "column", "z", "tau2", "verdict", "overflow"),
    [
        *((text, "log_bf10", 2, 1, "not finite", False) for text in ("NaN", "-nan(ind)", "#NUM!")),
        *((text, "log_bf10", 2, 1, "not finite", False) for text in ("Inf", "-inf", "1+3.14i")),
        *((text, "log_bf10", 2, 1, "not answered", False) for text in ("", "NA", "oops")),
        ("Inf", "bf10", 2, 1, "not finite", False),
        ("0", "bf10", 2, 1, "wrong", False),
        ("-1.9221155140795583", "bf10", 2, 1, "wrong", False),
        ("1e99999999999", "log_bf10", 2, 1, "wrong", False),
        ("Inf", "bf10", 200, 1, "not finite", True),
        ("Inf", "log_bf10", 200, 1, "not finite", True),
        ("0", "bf01", 200, 1, "not finite", True),
        ("-Inf", "log_bf10", 200, 1, "not finite", False),
        ("1e300", "bf10", 200, 1, "wrong", False),
        ("6.22736092e4342", "bf10", 200, 1, "right", False),
        *(
            (f"6.22736092{power}", "bf10", 200, 1, "right", False)
            for power in ("D+4342", "*^4342", " x 10^4342", "×10⁴³⁴²")
        ),
        ("1.92²", "bf10", 2, 1, "not answered", False),
        ("0", "bf10", 0, "1e800", "not finite", True),
        ("9.88e-324", "bf10", 0, "1e646", "not finite", True),
        ("1e-500", "bf10", 0, "1e800", "wrong", False),
    ],
)
def test_verdicts(judge, answer, column, z, tau2, verdict, overflow):
    row = judge(answer, column, z, tau2)
    assert (row.verdict, row.overflow) == (verdict, overflow)


def test_reversed_evidence(judge):
    assert [judge(answer).reversed for answer in (-0.1, 0.1, "-Inf", "NaN")] == [
        True,
        False,
        True,
        False,
    ]
    assert judge(1.2, "bf01").reversed


def test_the_papers_odd_term_is_named_from_one_printed_value(check):
    report = check("t,df,tau2,r,bf10\n2.5,20,3,2,6.56\n", rounded=True)
    assert [cause.id for cause in report.causes] == ["two-sided-t-odd-term"]


def test_mistakes_that_cannot_be_told_apart_are_both_named(check):
    answer = fast.log_bf10("f", 4, df=2, df2=81, tau2=21)
    [cause] = check(f"test,stat,df,df2,n,omega,log_bf10\nf,4,2,81,84,0.5,{answer}\n").causes
    assert (cause.id, cause.also) == ("linear-model-divisor", ("cohens-w",))


@pytest.mark.parametrize("answers", [(2 * LOG + 3, ""), ("", 2 * LOG + 3), (2 * LOG + 3,) * 2])
def test_a_group_has_one_combined_answer(check, answers):
    report = check(
        f"group,z,tau2,r,log_bf10\na,2,1,0,{answers[0]}\n,2,1,0,{LOG}\na,4,1,0,{answers[1]}\n"
    )
    assert [(row.id, row.rows, row.verdict) for row in report.rows] == [
        ("a", (2, 4), "right"),
        ("row 3", (3,), "right"),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("z,tau2,log_bf10\n", "no case to judge"),
        ("z,tau2\n2,1\n", "no answers to judge"),
        ("z,tau2,log_bf10\n2,1,0\n2,-1,0\n", "row 3, column tau2"),
        ("group,z,tau2,log_bf10\na,2,1,0.5\na,3,1,0.6\n", "row 3, column log_bf10: the group"),
    ],
)
def test_a_file_that_cannot_be_judged_is_an_error(check, text, message):
    with pytest.raises(InputError, match=message):
        check(text)


def test_a_column_that_is_not_judged_is_mentioned(check):
    with pytest.warns(UserWarning, match="only the first"):
        report = check(f"z,tau2,r,bf10,log_bf10\n2,1,0,7,{LOG}\n2,1,0,7,\n")
    assert [(row.column, row.verdict) for row in report.rows] == [
        ("log_bf10", "right"),
        ("bf10", "wrong"),
    ]


def test_r_bff():
    report = conformance.check_file(DATA / "r_bff_5.0.0.csv")
    assert report.verdicts == {"right": 142, "wrong": 72, "not finite": 26, "not answered": 0}
    with (DATA / "r_bff_5.0.0.csv").open() as file:
        inputs = list(csv.DictReader(file))
    for row, given in zip(report.rows, inputs, strict=True):
        assert (row.cause == "chi2-tau4") == (given["test"] == "chi2")
        odd = (given["design"], given["alternative"], row.verdict) == (
            "regression",
            "two-sided",
            "wrong",
        )
        assert (row.cause == "two-sided-t-odd-term") == odd
    assert {cause.id for cause in report.causes if cause.likely} == {
        "gamma-overflow",
        "cancellation",
    }
    assert report.unexplained == 0


def test_r_bff_on_the_stroop_sites(check):
    sites = EXAMPLES["example:stroop"].read_text(encoding="utf-8").splitlines()[-20:]
    table = io.StringIO()
    print("site,test,stat,df,n,alternative,omega,r,group,log_bf10", file=table)
    for site in sites:
        print(f"{site},0.89,9.99,stroop,14800.59", file=table)
    [row] = check(table.getvalue()).rows
    assert (row.cause, round(float(row.log_bf10), 4)) == ("group-every-df", 779.0569)


@pytest.mark.parametrize(
    "convert",
    [float, str, np.float64, np.atleast_1d, mpmath.mpf, Decimal, Fraction, complex, mpmath.mpc],
)
def test_a_function_may_return_any_kind_of_number(convert):
    def function(*args, **keywords):
        return convert(float(fast.log_bf10(*args, **keywords)))

    assert conformance.check(function, tier="trivial")


def test_a_function_in_arbitrary_precision_is_held_to_its_digits():
    assert conformance.check(exact.log_bf10, tier="trivial", tolerance="1e-45")
    assert conformance.check(exact.bf10, tier="large", test="z", returns="bf10", tolerance="1e-30")
    assert not conformance.check(fast.log_bf10, tier="trivial", tolerance="1e-30").passed


def test_a_function_need_not_name_arguments_of_other_tests():
    def z_only(test, stat, tau2, r):
        return fast.log_bf10(test, stat, tau2=tau2, r=r)

    assert conformance.check(z_only, test="z", alternative="two-sided", tier="everyday")


def test_an_exception_or_none_is_no_answer_and_the_rest_are_judged():
    def function(test, stat, **keywords):
        return {"f": None, "chi2": [1, 2]}.get(
            test, fast.log_bf10(test, stat / (test != "t"), **keywords)
        )

    rows = conformance.check(function, tier="trivial").rows
    assert {(row.test[-1], row.verdict, (row.note or "").split(":")[0]) for row in rows} == {
        ("z", "right", ""),
        ("t", "not answered", "ZeroDivisionError"),
        ("2", "not answered", "garbled"),
        ("f", "not answered", ""),
    }


def check_refusing(refuses):
    def function(test, stat, **keywords):
        if test == "f":
            raise NotImplementedError
        if refuses(stat, keywords["r"]):
            raise ValueError("no good")
        return fast.log_bf10(test, stat, **keywords)

    return conformance.check(function, test=["chi2", "f"], tier="everyday")


def test_a_refusal_of_whole_classes_is_not_offered_and_an_accident_is_not():
    report = check_refusing(lambda stat, r: r != 1)
    assert (report.unexplained, report.not_offered) == (0, report.failed)
    assert report.filters == "--r 1 --test chi2"
    report = check_refusing(lambda stat, r: stat > 20)
    assert report.not_offered == 40 < report.failed
    assert str(report).count("ValueError: no good") == 1


def test_missing_answers_that_no_filter_describes_are_failures():
    def function(test, stat, df, **keywords):
        return None if df == 1 or test == "f" else fast.log_bf10(test, stat, df=df, **keywords)

    report = conformance.check(function, test="chi2,f", tier="everyday")
    assert (report.not_offered, report.filters) == (40, "--test chi2")
    assert report.observations == (f"Every case with df = 1 fails ({report.unexplained}).",)
    assert 'add test="chi2"' in str(report)
    assert conformance.check(lambda *_, **__: None, tier="trivial").unexplained == 7


def test_a_program_may_say_that_a_case_is_not_offered_or_give_its_error(check):
    report = check(f"z,tau2,r,log_bf10\n2,1,0,{LOG}\n3,1,0,not offered\n4,1,0,error: no\n5,1,0,\n")
    assert [(row.offered, row.note) for row in report.rows[1:]] == [
        (False, "not offered"),
        (True, "error: no"),
        (True, None),
    ]


def test_a_file_takes_the_options_of_the_command_line(check):
    text = f"z;p;mine\n2,0;9;{LOG:.12f}\nx;9;1\n".replace(".", ",")
    options = {"column": {"log_bf10": "mine"}, "ignore": "p", "decimal": "comma", "jobs": 2.0}
    with pytest.warns(UserWarning, match="row 3"):
        assert (
            check(text, tau2=1.0, r=0, encoding="utf-8", skip_bad_rows=True, **options).passed == 1
        )
    with pytest.raises(InputError, match=r"^tier= chooses vectors"):
        check(text, tier="large")
    with pytest.raises(TypeError, match="omgea"):
        check(text, omgea=1)


def test_assert_conforms():
    assert conformance.assert_conforms(fast.log_bf10, tier="trivial").total == 7
    with pytest.raises(AssertionError, match=r"FAIL: 7 cases[\s\S]*bf-for-log"):
        conformance.assert_conforms(exact.bf10, tier="trivial")


@pytest.mark.parametrize(
    "options", [{"tolerance": 0}, {"tolerance": "nan"}, {"returns": "p"}, {"groups": True}]
)
def test_bad_options(options):
    with pytest.raises(InputError) as caught:
        conformance.check(fast.log_bf10, **options)
    assert caught.value.argument in options


@pytest.mark.parametrize(
    ("heading", "row", "options", "tau2"),
    [
        # η² = 0.2 is f² = 1/4. The mode of λ = 2τ²(k/2 + r − 1) is then at N·f².
        ("f,df,df2,n", "4,2,77,80", {"measure": "eta2", "omega": 0.2}, 10),
        # A correlation of 0.6 is f = 3/4, and τ² = df·f²/2.
        ("t,n,predictors", "4,66,1", {"measure": "correlation", "omega": 0.6}, 18),
        ("estimate,se", "2,0.5", {"measure": "ratio", "omega": math.e, "test": "z"}, 2),
    ],
)
def test_a_file_may_have_its_effect_on_a_measure(check, heading, row, options, tau2):
    test, df = {"f": ("f", {"df": 2, "df2": 77}), "t": ("t", {"df": 64}), "e": ("z", {})}[
        heading[0]
    ]
    answer = fast.log_bf10(test, 4, tau2=tau2, **df)
    report = check(f"{heading},log_bf10\n{row},{answer}\n{row},{answer + 1e-4}\n", **options)
    assert [row.verdict for row in report.rows] == ["right", "wrong"]


def test_a_group_answered_study_by_study_has_its_values_set_apart(check):
    answers = ("1.2345678901234567", "2.3456789012345678")
    rows = "".join(f"g,{z},1,,{answer}\n" for z, answer in zip((1, 2), answers, strict=True))
    report = check(f"group,z,tau2,expected_log_bf10,log_bf10\n{rows}", diagnosis=False)
    said = " ".join(str(report).split())
    assert f"gave log_bf10 {answers[0]} and {answers[1]} for its 2 studies" in said


def test_a_rounded_standard_error_may_move_tau2_as_well_as_the_statistic(check):
    inside = fast.log_bf10("z", 0.34 / 0.06, tau2=(math.log(1.05) / 0.06) ** 2 / 2)
    options = {"test": "z", "measure": "ratio", "omega": 1.05, "rounded_inputs": True}
    report = check(f"estimate,se,log_bf10\n0.3,0.1,{inside}\n0.3,0.1,40\n", **options)
    assert [row.verdict for row in report.rows] == ["right", "wrong"]

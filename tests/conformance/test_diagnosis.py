"""Deliberately broken implementations. Each is caught, and given its own cause."""

import math

import mpmath
import pytest
from scipy import special

from bffref import conformance, fast
from bffref.conformance.asking import suite
from bffref.conformance.diagnosis.editing.named import NAMED
from verification.accuracy.textbook import scipy_log_bf10
from verification.checker import noise as noisy
from verification.checker.named_mistakes import (
    BROKEN,
    EVERYDAY,
    ONE_SIDED,
    as_printed,
    implementation,
    is_caught_and_named,
    one_sided_z,
    reporting,
)


def causes(report):
    return {cause.id: cause.explains for cause in report.causes}


def test_every_mistake_has_a_broken_implementation():
    tested = {cause for cause, _ in BROKEN} | {"one-sided-z-proof-root-two"}
    assert tested == {mistake.id for mistake in NAMED}


@pytest.mark.parametrize(("cause", "function"), BROKEN)
@pytest.mark.sweep(keep=6)
def test_a_mistake_is_caught_by_its_vectors_and_named(cause, function):
    tests = {v.rows[0]["test"] for v in suite.select(tier="everyday") if v.catches == cause}
    assert is_caught_and_named(cause, function, min(tests, key=["chi2", "f", "z", "t"].index))


@pytest.mark.parametrize(
    ("cause", "bracket"),
    [
        ("one-sided-z-proof-root-two", one_sided_z(1, 2)),
        ("one-sided-z-table-parameter", one_sided_z(0.5, 1)),
    ],
)
def test_a_misprint_is_named_even_where_it_gives_a_negative_bayes_factor(cause, bracket):
    log_bf10 = as_printed("z", ONE_SIDED, bracket)
    report = conformance.check(
        lambda *args, **keywords: float(mpmath.exp(log_bf10(*args, **keywords)).real),
        test="z",
        returns="bf10",
        **EVERYDAY,
    )
    assert causes(report) == {cause: report.failed}
    assert all(row.verdict == "wrong" for row in report.rows if row.catches == cause)
    assert any(row.answer.startswith("-") for row in report.rows) == ("root" in cause)


def test_a_correct_implementation_passes_every_vector():
    report = conformance.check(implementation(), level=None, groups=True, tolerance=1e-13)
    assert (report.passed, report.causes) == (report.total, ())
    assert report.total >= 1000
    assert conformance.check(implementation(convention="mode"), convention="mode", **EVERYDAY)


def test_mistakes_in_different_tests_are_all_named():
    chi2, t = BROKEN[2][1], BROKEN[0][1]

    def function(test, *args, **keywords):
        return (chi2 if test == "chi2" else t)(test, *args, **keywords) + (test == "f") * 0.123

    report = conformance.check(function, tier="everyday")
    assert causes(report).keys() == {"chi2-tau4", "two-sided-t-odd-term"}
    assert report.unexplained == sum(row.test == "f" for row in report.rows)


def test_rounding_is_named_and_then_accepted():
    function = reporting(lambda log: f"{log:.3f}")
    report = conformance.check(function, tier="everyday")
    assert causes(report) == {"rounding": report.failed}
    assert conformance.check(function, tier="everyday", rounded=True)


def test_a_mistake_is_named_through_rounding():
    report = conformance.check(
        lambda *args, **keywords: f"{float(BROKEN[0][1](*args, **keywords)):.3f}",
        test="t",
        tier="everyday",
    )
    assert causes(report).keys() == {"two-sided-t-odd-term", "rounding"}
    assert report.unexplained == 0


@pytest.mark.parametrize("noise", ["large", "to two decimals", "sometimes NaN", "always 0.0"])
def test_noise_is_given_no_cause(noise):
    report = noisy.report_on(noise, test="chi2")
    assert report.causes == ()
    assert report.unexplained == report.failed > 5


def test_only_is_said_when_other_cases_show_it():
    def whole_r_in(*tests, chi2_error=0):
        def function(test, stat, r, **inputs):
            r = max(1, int(r)) if test in tests else r
            return fast.log_bf10(test, stat, r=r, **inputs) + chi2_error * (test == "chi2") / stat

        report = conformance.check(function, test="chi2,f", tier="everyday")
        return report.causes[0].description

    assert whole_r_in("f").startswith("In F cases only: r is rounded down")
    assert whole_r_in("f", "chi2", chi2_error=0.0123).startswith("In F cases: r is rounded down")


@pytest.mark.parametrize(
    "answer",
    [
        lambda log, stat, df: math.nan if df > 100 else log,  # beside those where Γ overflows
        lambda log, stat, df: log + 0.37 * (stat < 0),  # beside those whose terms cancel
    ],
)
def test_a_limit_of_floating_point_does_not_collect_another_causes_failures(answer):
    def function(test, stat, df, **inputs):
        return answer(fast.log_bf10(test, stat, df=df, **inputs), stat, df)

    report = conformance.check(function, test="t", alternative="greater", tier="everyday,large")
    assert (report.causes, report.unexplained) == ((), report.failed)


@pytest.mark.parametrize(
    ("answer", "cause", "note"),
    [
        ("-0.6534264", "bf01-for-bf10", None),
        ("-0.7", None, "bf01-for-bf10 fits, perhaps by chance"),
    ],
)
def test_a_lone_match_is_named_only_if_it_is_close(tmp_path, answer, cause, note):
    path = tmp_path / "one.csv"
    path.write_text(f"z,tau2,r,log_bf10\n2,1,0,{answer}\n")  # the truth is 1 − log(2)/2
    (row,) = conformance.check_file(path).rows
    assert (row.cause, row.note) == (cause, note)


def test_overflow_and_cancellation_are_only_likely():
    report = conformance.check(scipy_log_bf10, tier=["everyday", "large"])
    assert {cause.id: cause.likely for cause in report.causes} == {
        "overflow": True,
        "cancellation": True,
    }


def test_a_gamma_function_that_overflows_is_recognised():
    def function(test, stat, *, df, alternative, **others):
        gamma = special.gamma(df / 2 + 1) if alternative != "two-sided" else 1
        log_bf10 = fast.log_bf10(test, stat, df=df, alternative=alternative, **others)
        return log_bf10 if math.isfinite(gamma) else math.nan

    report = conformance.check(function, test="t", tier=["everyday", "large"])
    assert causes(report) == {"gamma-overflow": report.failed}

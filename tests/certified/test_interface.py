"""What a caller sees: types, precision, threads, errors, and holding a value against its proof."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import flint
import mpmath
import pytest

from bffref import AccuracyError, InputError, certified, exact
from bffref.cases.case import make_case
from bffref.certified import evaluate
from bffref.exact.evaluate import combined_log_bf10
from bffref.support.rationals import mpf_as_fraction
from verification.figures import ROOT

AWAY = {"test": "t", "stat": -40, "df": 5000, "tau2": 500, "r": "2.3", "alternative": "greater"}
NULL = make_case("z", 3, tau2=0)


@pytest.fixture
def callers_precision():
    before = flint.ctx.prec
    flint.ctx.prec = 7
    with mpmath.workprec(5):
        yield
        assert (flint.ctx.prec, mpmath.mp.prec) == (7, 5)
    flint.ctx.prec = before


def test_the_ends_are_ordinary_mpfs():
    ends = certified.log_bf10(**AWAY)
    assert type(ends) is tuple
    assert [type(end) for end in ends] == [mpmath.mpf] * 2


@pytest.mark.parametrize(
    "case", [AWAY, {"test": "z", "stat": 2, "tau2": 3, "prior": "inverse-moment"}]
)
def test_the_callers_precision_is_neither_read_nor_changed(case, request):
    usual = certified.log_bf10(**case)
    request.getfixturevalue("callers_precision")
    assert certified.log_bf10(**case) == usual
    with pytest.raises(AccuracyError):
        certified.log_bf10("z", 5, tau2=3, r="1e100")


def test_threads_get_what_they_would_alone(callers_precision):
    def enclose(digits):
        return certified.log_bf10(**AWAY, digits=digits)

    wanted = [3, 120, 20, 60] * 4
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            together = list(pool.map(enclose, wanted))
    finally:
        sys.setswitchinterval(interval)
    assert together == list(map(enclose, wanted[:4])) * 4


@pytest.mark.parametrize(
    ("change", "argument"),
    [
        ({"digits": 2001}, "digits"),
        ({"tau2": -1}, "tau2"),
        ({"shape": 1}, "shape"),
        ({"prior": "inverse-moment"}, "r"),
    ],
)
def test_bad_input_is_named(change, argument):
    with pytest.raises(InputError) as error:
        certified.log_bf10(**AWAY | change)
    assert error.value.argument == argument


def test_without_python_flint_it_imports_and_a_call_says_what_to_install():
    code = (
        "import sys; sys.modules['flint'] = None\n"
        "from bffref import certified\n"
        "assert not {'bffref.exact', 'bffref.fast', 'bffref.formulas.integrals'} & {*sys.modules}\n"
        "certified.log_bf10('z', 2, tau2=0)"
    )
    run = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert run.stderr.splitlines()[-1].startswith("ImportError: certified values need python-flint")
    assert '"certify" extra' in run.stderr


@pytest.mark.parametrize("sign", [1, -1])
def test_a_value_is_confirmed_within_its_promise_and_contradicted_beyond(sign):
    case, truth = make_case(**AWAY), exact.log_bf10(**AWAY)
    with mpmath.workdps(50):
        within, beyond = (truth * (1 + sign * mpmath.mpf(e)) for e in ("0.99e-20", "1.1e-20"))
    assert evaluate.confirm_combined([case], within, 20) == certified.log_bf10(**AWAY, digits=20)
    with pytest.raises(evaluate.Contradiction, match=r"proved to lie between about -34\.93935"):
        evaluate.confirm_combined([case], beyond, 20)


def test_only_zero_is_confirmed_at_a_proved_zero():
    assert evaluate.confirm_combined([NULL], mpmath.mpf(0), 50) == (0, 0)
    for wrong in ("1e-900", "nan", "inf"):
        with pytest.raises(evaluate.Contradiction):
            evaluate.confirm_combined([NULL], mpmath.mpf(wrong), 50)


def test_a_group_keeps_its_digits_when_its_logs_cancel():
    # At r = 0 and τ² = 1 each log is z²/4 − log √2, and these squares add to 4·log 2, nearly.
    with mpmath.workdps(60):
        z = mpmath.nstr(mpmath.sqrt(4 * mpmath.log(2) - 1), 40)
    cases = [make_case("z", stat, tau2=1, r=0) for stat in (1, z)] + [NULL]
    with mpmath.workdps(120):
        truth = (1 + mpmath.mpf(z) ** 2) / 4 - mpmath.log(2)
    lower, upper = evaluate.confirm_combined(cases, combined_log_bf10(cases, 30), 30)
    assert lower < truth < upper
    lower, upper = map(mpf_as_fraction, (lower, upper))
    assert (upper - lower) * 10**30 < abs(lower) < Fraction("1e-38")
    with pytest.raises(evaluate.Contradiction):
        evaluate.confirm_combined(cases[:1], truth, 30)

"""Windows, macOS and other libraries' numbers, by simulation."""

import copy
import io
import math
import os
import pickle
import sys

import psutil
import pytest

from bffref import InputError, conformance, fast
from bffref.conformance.asking import shell, suite
from bffref.conformance.asking.retries import Program
from tests.shell import THEN, python


@pytest.fixture(scope="module")
def report():
    return conformance.check(lambda *a, **k: -fast.log_bf10(*a, **k), test="chi2", tier="everyday")


@pytest.mark.parametrize("has_sessions", [True, False])
def test_a_hang_stops_the_whole_tree(monkeypatch, has_sessions):
    if not has_sessions:
        monkeypatch.delattr(os, "getsid", raising=False)
    sleeper = "import os, time; print(os.getpid()); time.sleep(60)"
    command = f"{python(sleeper)}{THEN}exit 1"
    run = shell.run(command, "", 1.5, lambda _: 0)
    assert run.hung
    pid = int(run.output)
    assert not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE


def test_a_file_that_is_still_held_does_not_hide_the_result(monkeypatch, tmp_path):
    def held(*_, **__):
        raise OSError(32, "being used by another process")

    command = python("print('oops', file=sys.stderr); sys.exit(3)")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with monkeypatch.context() as patched:
        patched.setattr(os, "rmdir", held)
        assert shell.run(command, "", 60, len).failure.endswith("status 3: oops")


def test_a_command_that_cmd_cannot_find_is_an_error():
    said = "'Rscript' is not recognized as an internal or external command,"
    program = Program(python(f"sys.exit({said!r})"), suite.select()[:1], 60)
    with pytest.raises(InputError, match="cannot be run: 'Rscript' is not"):
        list(program.answers())


def test_a_report_prints_under_cp1252(report, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", stream)
    print(report, flush=True)
    assert b"BF01 is confused with BF10" in stream.buffer.getvalue()


def test_a_report_survives_pickle_and_copy(report):
    for again in (pickle.loads(pickle.dumps(report)), copy.deepcopy(report), copy.copy(report)):
        assert (again, again.to_dict()) == (report, report.to_dict())


class Mpfr(float):
    """As gmpy2's, whose `_mpf_` has the precision last and no special form for 0, NaN or ∞."""

    @property
    def _mpf_(self):
        if not (self and math.isfinite(self)):
            return 0, 0, 1, 1
        mantissa, exponent = math.frexp(abs(self))
        return int(self < 0), int(mantissa * 2**53), exponent - 53, 53


@pytest.mark.parametrize(
    ("value", "verdict"),
    [(0, "wrong"), (math.nan, "not finite"), (-math.inf, "not finite"), (None, "right")],
)
def test_an_mpfr_is_an_answer(value, verdict):
    def function(*args, **keywords):
        return Mpfr(fast.log_bf10(*args, **keywords) if value is None else value)

    assert conformance.check(function, tier="trivial", test="chi2").rows[0].verdict == verdict

"""Experiments on programs whose mistakes lie around the formulas."""

import os
import random
import time
from types import SimpleNamespace

import numpy as np
import pytest

from bffref import conformance, fast
from bffref.conformance.asking import callables
from bffref.conformance.probing import trials
from verification.checker import control_flow

# Where a function cannot be forked, as on Windows, every probe of one comes with this warning.
if not callables.can_fork():
    pytestmark = pytest.mark.filterwarnings("ignore:the function cannot be given a new process")
needs_fork = pytest.mark.skipif(not callables.can_fork(), reason="it needs a new process")


def right(test, stat, *, r, df, df2, alternative, tau2=None, **design):
    if tau2 is None:
        tau2 = fast.tau2(test, r=r, df=df, **design)
    return np.sum(
        fast.log_bf10(test, stat, tau2=tau2, r=r, df=df, df2=df2, alternative=alternative)
    )


def probed(function, **options):
    usual = {"test": "chi2", "tier": "everyday", "level": "omega", "diagnosis": False}
    return conformance.check(function, probe=True, **usual | options)


def wrong_if(condition):
    return lambda test, stat, **given: right(test, stat, **given) + 0.37 * condition(stat, given)


def column(probe, name):
    return [[row[name] for row in rows] for rows in (probe.failing, probe.passing)]


@pytest.mark.parametrize(
    ("mistake", "options"),
    [
        ("z-past-100", {"test": "t", "alternative": "two-sided", "diagnosis": False}),
        ("stale-cache", {"test": "f", "diagnosis": False}),
        ("rounded-tau2", {"test": "z"}),
    ],
)
@pytest.mark.sweep(keep=1)
def test_a_running_program_gets_a_true_cause_or_probe(mistake, options):
    report, is_true = control_flow.outcome(mistake, **options)
    assert is_true, report


def test_a_right_program_is_asked_nothing_more(tmp_path):
    def logged(*args, **keywords):
        with (tmp_path / "calls").open("a") as file:
            file.write(".")
        return right(*args, **keywords)

    report = probed(logged, tier="trivial")
    assert (report.probes, len((tmp_path / "calls").read_text())) == ((), report.total)


def test_a_failure_is_shrunk_to_round_inputs_in_the_simplest_design():
    function = wrong_if(lambda _, given: (given["df"] or 0) > 150)
    [probe] = probed(function, test="t", alternative="less").probes
    filled = {name: cell for name, cell in probe.failing[0].items() if cell and name != "id"}
    assert filled == {
        **{"test": "t", "alternative": "less", "stat": "2", "df": "151", "omega": "0.5"},
        **{"r": "1", "design": "one-sample", "n": "152"},
    }
    assert column(probe, "df") == [["151"], ["150"]]


def test_a_group_whose_studies_pass_is_shrunk_to_two():
    def all_but_the_first(test, stat, n, df, **given):
        stat, n, df = (x[1:] if isinstance(x, list) else x for x in (stat, n, df))
        return right(test, stat, n=n, df=df, **given)

    [probe] = probed(all_but_the_first, groups=True, tier="large", design="counts").probes
    assert (probe.kind, column(probe, "group")[1]) == ("group", [None, None])
    assert column(probe, "stat")[0] == column(probe, "stat")[1]
    assert probe.description.endswith("So the fault is in combining them.")


def test_a_linear_models_n_follows_its_df():
    [probe] = probed(wrong_if(lambda _, given: given["df2"] > 60), test="f").probes
    assert (column(probe, "df2"), column(probe, "n")) == ([["61"], ["60"]], [["67"], ["66"]])


def omega_only(test, stat, omega, **given):
    return right(test, stat, omega=omega, **given) + 0.37 * (stat > 9)


@pytest.mark.parametrize(
    ("function", "side"),
    [
        (wrong_if(lambda _, given: given.get("n", 0) > 70), "before τ²"),
        (wrong_if(lambda stat, _: stat > 9), "after τ²"),
        (omega_only, None),
    ],
)
def test_the_side_of_tau2_is_said_only_of_a_program_that_takes_it(function, side):
    [probe] = probed(function).probes
    assert probe.description.endswith(f"{side}.") if side else "τ²" not in probe.description


@needs_fork
def test_a_cause_is_withdrawn_if_its_cases_pass_alone():
    sides = ["two-sided"]

    def leaky(test, stat, alternative, **given):
        sides.extend([alternative] * (test == "z" and alternative != "two-sided"))
        return right(
            test,
            stat,
            alternative=sides[-1] if alternative == "two-sided" else alternative,
            **given,
        )

    report = probed(leaky, test=["z", "t"], level="tau2", diagnosis=True)
    assert sides == ["two-sided"]
    [probe] = report.probes
    assert (report.causes, probe.kind, len(probe.failing)) == ((), "order", 2)
    assert probe.passing == probe.failing[1:]
    assert conformance.check(leaky, test=["z", "t"], tier="everyday").causes


@needs_fork
def test_a_first_call_that_is_wrong_is_a_matter_of_order():
    calls = []

    def cold(*args, **keywords):
        calls.append(None)
        return right(*args, **keywords) + (len(calls) == 1)

    [probe] = probed(cold).probes
    assert (probe.kind, len(probe.failing), len(probe.passing)) == ("order", 1, 2)


@needs_fork
def test_an_error_that_needs_an_earlier_call_is_given_its_sequence():
    seen = set()

    def function(test, stat, **given):
        if given["df"] == 3 and 1 in seen:
            raise RuntimeError("the table is too small")
        seen.add(given["df"])
        return right(test, stat, **given)

    [probe] = probed(function).probes
    assert (probe.kind, column(probe, "df")) == ("order", [["1", "3"], ["3"]])


def test_an_erratic_program_is_not_said_to_depend_on_order():
    [probe] = probed(lambda *a, **k: right(*a, **k) + random.SystemRandom().random()).probes
    assert (probe.kind, probe.passing) == ("case", [])
    assert "No sequence of calls was found" in probe.description


def test_one_error_is_not_shrunk_to_another():
    def function(test, stat, **given):
        if given["n"] == 20:
            raise OverflowError("another fault")
        return right(test, stat, **given) if stat < 30 else 1 / 0

    probe = probed(function, design="counts").probes[0]
    assert (column(probe, "stat"), "ZeroDivision" in probe.description) == ([["30"], ["29"]], True)


@pytest.mark.parametrize(
    ("fault", "said"), [(lambda: os._exit(1), "crashed"), (lambda: time.sleep(99), "timed out")]
)
@needs_fork
def test_a_function_that_dies_or_hangs_on_a_new_case_loses_only_that_one(monkeypatch, fault, said):
    monkeypatch.setattr(conformance, "DEFAULT_TIMEOUT", 1)

    def function(test, stat, **given):
        if given["omega"] == 0.5:
            fault()
        return right(test, stat, **given) + (given["df"] > 5)

    [probe] = probed(function, r=1.5).probes
    assert column(probe, "df") == [["6"], ["5"]]
    assert said not in probe.description


def test_probes_stop_at_their_limit_and_say_so(monkeypatch):
    monkeypatch.setattr(trials, "MAX_BATCHES", 2)
    [probe] = probed(wrong_if(lambda stat, _: stat > 9)).probes
    assert (float(probe.failing[0]["stat"]) > 9, probe.passing) == (True, [])
    assert probe.description.endswith("stopped at their limit.")


def test_at_a_fine_tolerance_only_doubles_are_asked():
    function = wrong_if(lambda stat, _: stat < 1.8)
    [probe] = probed(function, level="tau2", tolerance="9e-14").probes
    assert column(probe, "stat") == [["1.5"], ["2"]]


def test_on_macos_a_function_is_not_forked_and_so_not_blamed_for_a_crash(monkeypatch):
    parent, wrong = os.getpid(), wrong_if(lambda _, given: given["df"] > 5)

    def unsafe_to_fork(*args, **keywords):
        return wrong(*args, **keywords) if os.getpid() == parent else os._exit(1)

    monkeypatch.setattr(callables, "sys", SimpleNamespace(platform="darwin"))
    with pytest.warns(UserWarning, match="new process"):
        report = probed(unsafe_to_fork)
    assert report.verdicts["not answered"] == 0
    assert [column(probe, "df") for probe in report.probes] == [[["6"], ["5"]]]


@needs_fork
def test_a_finding_that_holds_for_every_test_is_given_once():
    totals = [0]

    def total_not_reset(*args, **keywords):
        totals.append(totals[-1] + right(*args, **keywords))
        return totals[-1]

    [probe] = probed(total_not_reset, test=None, tier="trivial").probes
    assert (probe.kind, len(probe.also_in)) == ("order", 4)  # The first test has the first call.
    assert probe.description.endswith("one-sided t, chi2 and f found the same.")

"""`symbolic.derive` and `bffref derive`. tests/derivations runs all six of the paper's forms."""

import json
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import mpmath
import pytest
import sympy as sp

from bffref import InputError, exact, integral, symbolic
from bffref.cli import run
from bffref.formulas import closed_forms
from bffref.symbolic import build, deriving
from bffref.symbolic.time_limit import call_within

NORMAL = "exp(-lam**2/(2*tau2))"


@pytest.fixture
def in_this_process(monkeypatch):
    """Starting an interpreter would take longer than the derivation."""
    monkeypatch.setattr(build, "call_within", lambda _, function, *given: function(*given))


def relative_gap(formula, point, log_bf10):
    value = formula.subs({name: sp.Rational(number) for name, number in point.items()})
    with mpmath.workdps(40):
        return abs(mpmath.mpf(value.evalf(40)) / mpmath.exp(log_bf10) - 1)


def test_the_formula_is_in_the_symbols_of_bf10_and_has_the_evaluators_value():
    formula = symbolic.derive("z", "less")
    assert sp.simplify(formula - symbolic.bf10("z", "less")) == 0
    point = {"stat": "2.5", "tau2": "3", "r": "0"}
    assert relative_gap(formula, point, exact.log_bf10("z", **point, alternative="less")) < 1e-30


def test_the_derivation_loads_no_closed_form_and_no_evaluator():
    program = (
        "import runpy, sys; runpy.run_path(sys.argv[1]);"
        "print(*(name for name in sys.modules if name.startswith('bffref.')))"
    )
    command = [sys.executable, "-c", program, deriving.__file__]
    loaded = subprocess.run(command, capture_output=True, check=True, text=True).stdout.split()
    formulas = ("notation", "prior", "moment_prior", "sampling_densities")
    allowed = {"errors", "support", "support.loading", "formulas"}
    allowed |= {f"formulas.{name}" for name in formulas}
    assert {name.removeprefix("bffref.") for name in loaded} == allowed
    assert not re.search(r"^ +(import|from) \w", Path(deriving.__file__).read_text("utf-8"), re.M)


def test_the_command_shows_the_steps_the_assumptions_and_the_check(capsys):
    def output(*options):
        assert run(["derive", "chi2", *options]) == 0
        return capsys.readouterr().out

    text, latex, record = output(), output("--latex"), json.loads(output("--json"))
    assert [step["name"] for step in record["steps"]][-5:] == ["I_i", "T_i", "R_i", "S_1", "BF_10"]
    assert all(f"{step['name']} = {step['value']}" in text for step in record["steps"])
    assert (record["difference"], record["condition"], record["latex"]) == ("0", None, latex[:-1])
    assert sp.simplify(sp.sympify(record["bf10"]) - symbolic.bf10("chi2")) == 0
    for account in (text, latex):
        assert "Tonelli" in account and account.endswith("is symbolically 0.\n")
    assert r"{}_1F_1\left(\frac{k}{2} + r; \frac{k}{2}; " in latex


@pytest.mark.parametrize("test", ["z", "t", "chi2", "f"])
def test_latex_needs_no_special_encoding(test):
    steps = (deriving.Step(deriving._SAMPLING_DENSITY[test], sp.Symbol("p_j"), sp.S.One),)
    assert symbolic.Derivation(test, "two-sided", None, steps, 1, sp.true, 0, ()).latex().isascii()


def test_a_changed_closed_form_fails_the_command(monkeypatch, capsys):
    right = closed_forms.chi2
    monkeypatch.setattr(closed_forms, "chi2", lambda *given: replace(right(*given), power=given[2]))
    assert run(["derive", "chi2"]) == 1
    assert "does NOT simplify to 0" in capsys.readouterr().out


def test_a_normal_prior_gives_the_textbook_formula_from_any_thread():
    lam, tau2 = sp.symbols("lam tau2")
    with ThreadPoolExecutor(1) as thread:
        density = sp.exp(-(lam**2) / (2 * tau2))
        found = thread.submit(symbolic.derivation, "z", density=density).result()
    # Under this prior z is normal with variance 1 + τ².
    stat = sp.Symbol("stat")
    textbook = sp.exp(stat**2 / 2 - stat**2 / (2 * (1 + tau2))) / sp.sqrt(1 + tau2)
    assert sp.simplify(found.bf10 / textbook) == 1
    assert (found.difference, len(found.confirmed_at)) == (None, 2)
    assert found.latex().isascii()


@pytest.mark.parametrize(
    ("test", "side", "density", "given"),
    [
        ("z", "two-sided", f"(1 - lam + lam**2)*{NORMAL}", {"tau2": "9"}),
        ("z", "less", f"(1 + lam)**2*{NORMAL}", {"tau2": "9"}),
        ("z", "two-sided", "2**(-lam**2)", {}),
        ("t", "two-sided", f"(2 if lam > 0 else 1)*{NORMAL}", {"tau2": "9", "df": "4"}),
        ("t", "greater", f"(1 - exp(-lam**2))*{NORMAL}", {"tau2": "9", "df": "4"}),
        ("chi2", "two-sided", "lam**df*(lam - tau2)**2*exp(-lam/3)", {"tau2": "9", "df": "4"}),
        ("f", "two-sided", "exp(-lam) + lam*exp(-lam/tau2)", {"tau2": "9", "df": "4", "df2": "6"}),
    ],
)
@pytest.mark.sweep(keep=1)
def test_another_prior_agrees_with_the_integral(in_this_process, test, side, density, given):
    formula = symbolic.derive(test, side, density)
    point = {"stat": "-3.5" if test in "zt" else "3.5", **given}
    expected = integral.log_bf10(test, **point, alternative=side, density=density)
    assert relative_gap(formula, point, expected) < 1e-18


@pytest.mark.parametrize(
    ("test", "density", "inside", "outside"),
    [
        pytest.param("chi2", "lam**(r - 3)*exp(-lam)", "2.5", "1.5", id="improper"),
        pytest.param("z", "exp(-r*lam**2)", "1", "0", id="flat"),
        pytest.param("z", "r*exp(-lam**2) + (1 - r)*exp(-lam**2/9)", "1", "2", id="negative"),
        pytest.param("z", "lam**(2*r)*exp(-lam**2)", "3", "1.25", id="complex"),
    ],
)
@pytest.mark.sweep(keep=1)
def test_a_formula_has_no_value_where_its_density_is_none(
    in_this_process, test, density, inside, outside
):
    formula = symbolic.derive(test, density=density)
    point = {"stat": "2", "r": inside} | ({"df": "3"} if test == "chi2" else {})
    assert relative_gap(formula, point, integral.log_bf10(test, **point, density=density)) < 1e-18
    assert formula.subs("r", sp.Rational(outside)) is sp.nan


@pytest.mark.parametrize(
    ("side", "density", "reason"),
    [
        ("two-sided", "1/(tau2 + lam**2)", "not those of a hypergeometric series.*`integral"),
        ("two-sided", "1", "may be improper"),
        ("two-sided", "exp(lam**2/4)", "may be improper"),
        ("greater", f"{NORMAL}/lam**1.5", "may be improper"),
        ("two-sided", f"(1 - lam**2)*{NORMAL}", "never negative"),
        ("two-sided", f"lam*{NORMAL}", "is negative"),
        ("less", f"(lam > 0)*{NORMAL}", "is 0 wherever"),
        ("two-sided", "exp(-lam**2/df)", "uses df"),
        ("two-sided", "__import__('os')", "calls __import__"),
    ],
)
def test_what_has_no_formula_is_refused(in_this_process, side, density, reason):
    with pytest.raises(InputError, match=reason) as raised:
        symbolic.derive("z", side, density)
    assert raised.value.argument == "density"


def test_a_mistake_of_sympys_is_caught_by_the_integral(in_this_process, monkeypatch):
    right = deriving.hypergeometric
    monkeypatch.setattr(deriving, "hypergeometric", lambda ratio: right(ratio * 1000000 / 1000001))
    with pytest.raises(InputError, match="disagrees with the integral"):
        symbolic.derive("z", density=NORMAL)


@pytest.mark.parametrize(
    ("ratio", "reason"),
    [
        (deriving.i + 1, "converges"),
        (2 * (deriving.i + 3) / (deriving.i + 1), "converges"),
        (1 / (deriving.i + 1) / (deriving.i - 3), "finite at every index"),
    ],
)
def test_a_series_that_diverges_or_has_a_pole_is_not_summed(ratio, reason):
    with pytest.raises(deriving.NoFormula, match=reason):
        deriving.hypergeometric(ratio)


def test_a_call_that_does_not_end_is_stopped():
    with pytest.raises(TimeoutError):
        call_within(0.1, time.sleep, 3600)


def test_running_out_of_time_names_the_integral(monkeypatch, capsys):
    monkeypatch.setattr(build, "SECONDS_FOR_A_DENSITY", 0.01)
    assert run(["derive", "z", "--density", NORMAL]) == 2
    assert re.search("found none in 0.01 seconds.*bffref integrate", capsys.readouterr().err)


@pytest.mark.usefixtures("in_this_process")
def test_a_density_with_cases_in_a_parameter_has_the_right_formula_in_each():
    formula = symbolic.derive("z", density="exp(-lam**2*min(r + 1, 3.5))")
    for r, rate in ((1, 2), (3, sp.Rational(7, 2))):
        variance = 1 / sp.S(2 * rate)
        truth = sp.exp(2 * variance / (1 + variance)) / sp.sqrt(1 + variance)
        assert sp.simplify(formula.subs({"stat": 2, "r": r}) - truth) == 0


@pytest.mark.usefixtures("in_this_process")
def test_there_is_no_value_where_a_parameter_makes_the_density_0():
    formula = symbolic.derive("chi2", density="(r - 1)*exp(-lam)")
    assert formula.subs({"stat": 2, "df": 2, "r": 1}) is sp.nan
    value = formula.subs({"stat": 2, "df": 2, "r": 2})
    assert sp.hyperexpand(value) == 2 * sp.exp(sp.Rational(1, 3)) / 3

import csv
import subprocess
import sys
from pathlib import Path

import mpmath
import pytest
import sympy as sp

from bffref import InputError, errata, exact, symbolic

NAMES = ("stat", "tau2", "r", "df", "df2")
stat, tau2, r, df, df2 = sp.symbols(NAMES)
half = sp.S.Half

with (Path(__file__).parents[1] / "data" / "log_bf10.csv").open(encoding="utf-8") as file:
    # The last row of moderate size for each test and alternative.
    REFERENCE = {
        (row["test"], row["alternative"] or "two-sided"): row
        for row in csv.DictReader(file)
        if all(0 < abs(float(row[name] or 1)) < 100 for name in NAMES)
    }


@pytest.mark.parametrize("test", ["z", "t", "chi2", "f"])
def test_substituting_and_lambdifying_give_the_reference_values(test):
    for side in ("two-sided", "greater", "less") if test in "zt" else ("two-sided",):
        row, expr = REFERENCE[test, side], symbolic.bf10(test, side)
        given = {name: sp.Rational(row[name]) for name in NAMES if row[name]}
        assert expr.free_symbols == set(sp.symbols(list(given)))
        with mpmath.workdps(100):
            expected = mpmath.exp(mpmath.mpf(row["log_bf10"]))
            function = sp.lambdify(list(given), expr, "mpmath")
            assert abs(function(*map(mpmath.mpf, given.values())) / expected - 1) < 1e-30
            assert abs(mpmath.mpf(expr.subs(given).evalf(40)) / expected - 1) < 1e-30


def test_an_auditors_formula_in_plain_symbols_cancels():
    x = tau2 * df * stat / ((df2 + df * stat) * (1 + tau2))
    own = sp.hyper([(df + df2) / 2, r + df / 2], [df / 2], x) / (1 + tau2) ** (df / 2 + r)
    assert sp.simplify(symbolic.bf10("f") - own) == 0
    assert sp.simplify(symbolic.bf10("f") - own.subs(r, r + 1)) != 0


def test_an_auditors_formula_in_the_papers_symbols_cancels():
    z, tau = sp.Symbol("z", real=True), sp.Symbol("tau", positive=True)
    y = tau * z / sp.sqrt(2 + 2 * tau**2)
    odd = 2 * y * sp.gamma(r + 1) / sp.gamma(r + half) * sp.hyper([r + 1], [3 * half], y**2)
    own = (sp.hyper([r + half], [half], y**2) + odd) / (1 + tau**2) ** (r + half)
    assert sp.simplify(symbolic.bf10("z", "greater").subs({"stat": z, "tau2": tau**2}) - own) == 0


@pytest.mark.parametrize(
    ("arguments", "blamed"),
    [
        (("U",), "test"),
        (("z", "up"), "alternative"),
        (("f", "less"), "alternative"),
        (("z", "less", "normal"), "prior"),
    ],
)
def test_bad_input(arguments, blamed):
    with pytest.raises(InputError) as raised:
        symbolic.bf10(*arguments)
    assert raised.value.argument == blamed


@pytest.mark.parametrize(
    ("test", "side", "value", "given"),
    [
        ("z", "two-sided", "0.5", {"tau2": 3000, "shape": 1}),  # every term is tiny
        ("z", "less", 1, {"tau2": 3, "shape": 3}),
        ("t", "greater", -1, {"tau2": 2, "shape": 3, "df": 30}),
        ("chi2", "two-sided", 4, {"tau2": 3, "shape": 5, "df": 3}),
        ("f", "two-sided", 1, {"tau2": 3, "shape": 3, "df": 2, "df2": 40}),
    ],
)
def test_the_inverse_moment_series_sums_to_the_evaluators_value(test, side, value, given):
    series = symbolic.bf10(test, side, prior="inverse-moment")
    assert series.free_symbols == {stat, *sp.symbols(list(given))}
    expected = exact.bf10(test, value, alternative=side, prior="inverse-moment", **given)
    assert (
        abs(series.subs({"stat": sp.Rational(value), **given}).evalf(12) / float(expected) - 1)
        < 1e-10
    )


NOT_FORMULAS = {
    "range-of-r",
    "variance-written-as-sigma",
    *(f"{place}-prior-arguments" for place in ("stroop", "one-sided-t", "moments")),
}


@pytest.mark.parametrize("finding", errata.FINDINGS, ids=lambda finding: finding.id)
def test_a_findings_formulas_give_its_counterexample(finding):
    if finding.id in NOT_FORMULAS:
        with pytest.raises(InputError, match="not a formula"):
            symbolic.finding(finding.id)
        return
    at = {sp.Symbol(name): sp.sympify(text, rational=True) for name, text in finding.at.items()}
    for side, value in zip(symbolic.finding(finding.id), finding.counterexample(), strict=True):
        assert side.free_symbols <= set(at)
        with mpmath.workdps(40):
            assert abs(side.subs(at).doit().evalf(40) / value - 1) < 1e-30


def test_the_printed_t_formula_is_the_mean_of_two_proved_ones():
    t, tau, nu = sp.Symbol("t", real=True), *sp.symbols("tau nu", positive=True)
    names = {"t": t, "tau": tau, "nu": nu, "stat": t, "tau2": tau**2, "df": nu}
    printed, correct = (side.subs(names) for side in symbolic.finding("two-sided-t-odd-term"))
    two_sided, greater = (symbolic.bf10("t", side).subs(names) for side in ("two-sided", "greater"))
    assert sp.simplify(correct - two_sided) == 0
    assert sp.simplify(2 * printed - two_sided - greater) == 0


def test_needs_no_derivations(tmp_path):
    program = (
        "import sys; sys.modules['derivations'] = None;"
        "from bffref import symbolic; print(symbolic.bf10('z'))"
    )
    finished = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, capture_output=True, check=True, text=True
    )
    assert sp.sympify(finished.stdout) == symbolic.bf10("z")

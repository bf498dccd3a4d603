"""`integral.log_bf10` against stored values, the closed forms, and priors built to fool it."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import mpmath
import pytest
import sympy

from bffref import AccuracyError, InputError, exact, integral
from bffref.bayes_factor import integrated
from bffref.cli import run
from tests import sweeps
from verification.accuracy import hard_densities, inverse_moment

with (Path(__file__).parent.parent / "data" / "other_priors.csv").open(newline="") as file:
    OTHER_PRIORS = [{name: x for name, x in row.items() if x} for row in csv.DictReader(file)]


def assert_has_digits(value, truth, digits):
    with mpmath.workdps(60):
        assert abs(value / mpmath.mpf(truth) - 1) * 10**digits < 1


@pytest.mark.sweep(keep=2)
@pytest.mark.parametrize("row", OTHER_PRIORS)
def test_stored_values_under_other_priors(row):
    arguments = {name: cell for name, cell in row.items() if name != "log_bf10"}
    assert_has_digits(integral.log_bf10(**arguments), row["log_bf10"], 20)


@pytest.mark.sweep(keep=2)
@pytest.mark.parametrize("row", inverse_moment.reference_rows())
def test_stored_values_under_the_inverse_moment_prior(row):
    _, arguments, truth = row
    assert_has_digits(integral.log_bf10(**arguments, digits=8), truth, 8)


@pytest.mark.sweep(keep=3)
@pytest.mark.parametrize("kind", hard_densities.KINDS)
def test_densities_built_to_fool_it(kind):
    for seed in range(sweeps.size(1, 12)):
        assert hard_densities.verdict(kind, seed, sweeps.size((4,), (3, 20))) == "right"


def z_ratio(lam):
    return mpmath.exp(1.5 * lam - lam * lam / 2)


@pytest.mark.sweep(keep=3)
@pytest.mark.parametrize(
    ("density", "function", "cuts"),
    [
        ("exp(-lam)/(1 + exp(-lam))**2", lambda x: mpmath.sech(x / 2) ** 2, [-60, 0, 60]),
        (
            "exp(-lam**2/2)*(1 + erf(3*lam))",
            lambda x: mpmath.npdf(x) * mpmath.ncdf(18**0.5 * x),
            None,
        ),
        ("exp(lam - exp(lam))", lambda x: mpmath.exp(x - mpmath.exp(x)), [-60, -5, 0, 5]),
        ("log(1 + 2/lam**2)", lambda x: mpmath.log1p(2 / x**2), None),
        ("(1 + 1e-60*lam**2)**-1e60", lambda x: mpmath.exp(-x * x), None),
        ("exp(1e30 - lam**2)", lambda x: mpmath.exp(-x * x), None),
        ("(lam > 0)*sqrt(lam)*exp(-lam)", lambda x: x**0.5 * mpmath.exp(-x), [0, 5, 60]),
        ("sqrt(max(0, 4 - lam**2))", lambda x: (4 - x * x) ** 0.5, [-2, 2]),
        ("1/gamma(1 + abs(lam))", lambda x: mpmath.rgamma(1 + abs(x)), [-30, 0, 30]),
        (
            "(2 + sin(lam))/cosh(lam)",
            lambda x: (2 + mpmath.sin(x)) * mpmath.sech(x),
            range(-40, 41, 5),
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_formulas_that_overflow_or_cancel_when_taken_as_written(density, function, cuts):
    """The truth is mpmath's quadrature of a tame form of the same function."""
    cuts = list(cuts or [-mpmath.inf, -3, 0, 3, mpmath.inf])
    bf10 = mpmath.quad(lambda x: z_ratio(x) * function(x), cuts) / mpmath.quad(function, cuts)
    assert_has_digits(integral.log_bf10("z", 1.5, density=density, digits=6), mpmath.log(bf10), 6)


@pytest.mark.sweep(keep=1)
@pytest.mark.parametrize(
    "part",
    [
        "(1 < lam < 1 + 1e-30)*1e15/(2*sqrt(lam - 1))",
        "1e-12/(pi*(1e-24 + (lam - 1)**2))",
        "max(0, 1e20 - 1e40*abs(lam - 1))",
    ],
)
def test_half_the_mass_within_a_hair_of_one_point(part):
    value = integral.log_bf10("z", 1.5, density=f"{part} + exp(-lam**2/2)/sqrt(2*pi)", digits=4)
    assert_has_digits(value, mpmath.log((z_ratio(1) + mpmath.exp(9 / 16) / 2**0.5) / 2), 4)


@pytest.mark.parametrize(
    ("part", "ratio_there"),
    [
        ("exp(-(log(lam) - 400)**2)/(lam*sqrt(pi))", 0),
        ("exp(-(log(lam) + 400)**2)/(lam*sqrt(pi))", 1),
        ("(300 < log(lam) < 301)/lam", 0),
    ],
)
def test_half_the_mass_far_beyond_every_number_in_the_formula(part, ratio_there):
    density = f"{part} + 2/(pi*(1 + lam**2))"
    value = integral.log_bf10("z", 1.5, density=density, alternative="greater", digits=4)
    cauchy = mpmath.quad(lambda x: z_ratio(x) / (1 + x * x), [0, 3, 20]) * 2 / mpmath.pi
    assert_has_digits(value, mpmath.log((cauchy + ratio_there) / 2), 4)


def test_a_sympy_density_with_parameters_on_one_side():
    lam, tau2, r = sympy.symbols("lam tau2 r")
    case = {"test": "t", "stat": 6, "df": 3, "tau2": 2, "r": "0.5", "alternative": "less"}
    density = abs(lam) ** (2 * r) * sympy.exp(-(lam**2) / (2 * tau2))
    assert_has_digits(
        integral.log_bf10(**case, density=density, digits=6), exact.log_bf10(**case), 6
    )


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"density": "1"}, "improper.*infinity"),
        ({"density": "exp(-lam**2) + 1e-30"}, "improper"),
        ({"density": "exp(-lam**2)/abs(lam)"}, "improper.*goes to 0"),
        ({"density": "(0 < lam < 2)/abs(lam - 1/3)"}, "improper.*0.333"),
        ({"density": "exp(-lam**2/2 + abs(lam)**2.01/100)"}, "improper"),
        ({"density": "1/(1 + lam**2) + exp(-5000)"}, "improper"),
        ({"density": "exp(lam)"}, "improper.*to infinity"),
        ({"density": "lam*exp(-lam**2)"}, "negative"),
        ({"density": "(1 - lam**2/1e8)*exp(-lam**2)"}, "negative"),
        ({"density": "exp(-lam**2)*(1 - 2*(30 < lam < 30 + 1e-9))"}, "negative at lam = 30"),
        ({"density": "sqrt(lam)*exp(-lam**2)"}, "not a real number"),
        ({"density": "1 < lam < 2", "alternative": "less"}, "0 for every lam below 0"),
        ({"density": "1/(tau2 + lam**2)"}, "tau2 is missing"),
        ({"density": "1/(df + lam**2)"}, "uses df"),
        ({"density": "1/(1 + lam**2)", "prior": "inverse-moment"}, "both given"),
        ({}, "tau2 is missing"),
    ],
    ids=str,
)
def test_what_is_no_prior_is_refused(arguments, reason):
    with pytest.raises(InputError, match=reason):
        integral.log_bf10("z", 1, digits=2, **arguments)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"density": "lam == 2"}, "point mass"),
        ({"density": "1/((1 + abs(lam))*log(2 + abs(lam)))"}, "too slowly"),
        ({"tau2": 1, "stat": "1e400"}, "over 1e50"),
        ({"tau2": 1, "digits": 400}, "300 decimal places"),
    ],
    ids=str,
)
def test_what_is_out_of_reach_is_refused(arguments, reason):
    with pytest.raises(AccuracyError, match=reason):
        integral.log_bf10("z", **{"stat": 1, "digits": 2} | arguments)


def test_it_loads_no_closed_form_and_no_other_evaluator():
    code = (
        "import sys; from bffref import integral; integral.log_bf10('z', 1, tau2=1, digits=1);"
        "print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "bffref.integral.rule" in loaded
    for name in ("exact", "fast", "certified", "formulas.closed_forms", "formulas.integrals"):
        assert f"bffref.{name}" not in loaded


def test_the_command_shows_the_closed_form_and_fails_if_it_differs(capsys, monkeypatch):
    command = ["integrate", "F(2, 82) = 4.05", "--omega", "0.3", "--digits", "5", "--json"]
    assert run(command) == 0
    shown = json.loads(capsys.readouterr().out)
    assert shown["log_bf10"] == shown["closed_form"]
    monkeypatch.setattr(integrated.closed_forms, "log_bf10", lambda *_: mpmath.mpf(1))
    assert run(command[:-1]) == 1
    assert "DOES NOT agree" in capsys.readouterr().out


def test_the_command_says_what_a_density_does_not_use(capsys):
    assert (
        run(["integrate", "z", "-2", "--density", "-3 < lam < -1", "--tau2", "9", "--digits", "4"])
        == 0
    )
    printed = capsys.readouterr()
    assert "not used by the density: tau2" in printed.err
    truth = mpmath.log((mpmath.ncdf(1) - mpmath.ncdf(-1)) / 2 / mpmath.npdf(2))
    assert f"log BF10     {float(truth):.3f}\n" in printed.out

import subprocess
import sys
from fractions import Fraction
from functools import cache, partial

import pytest
from flint import arb

from bffref import exact
from verification.accuracy import exact_evidence, independent
from verification.accuracy.domain import draw_cases
from verification.accuracy.independent import ROUTES, Contradiction, confirm, confirms, enclose
from verification.figures import ROOT

BOTH = ["quadrature", "arb"]
ORDINARY = [
    {"test": "z", "stat": "2.5", "tau2": "3", "r": "2"},
    {"test": "z", "stat": 9.0, "tau2": Fraction(25, 2), "alternative": "less"},
    {"test": "t", "stat": "2.5", "tau2": "3", "r": "2", "df": "20"},
    {"test": "t", "stat": "-40", "tau2": "500", "r": "2.3", "df": "5000", "alternative": "greater"},
    {"test": "chi2", "stat": "12.65", "tau2": "0.7", "r": "0.3", "df": "6"},
    {"test": "f", "stat": "4.05", "tau2": "9", "r": "9.99", "df": "2", "df2": "82"},
]


@pytest.mark.parametrize("case", [*draw_cases(18, seed=7), *exact_evidence.reference_cases()[::31]])
@pytest.mark.sweep(keep=3)
def test_both_routes_confirm_the_exact_evaluator(case):
    assert confirm(case, exact.log_bf10(**case, digits=40), 40) == BOTH


def test_arb_confirms_it_at_the_corners_and_across_the_domain():
    for case in [*exact_evidence.corner_cases(), *draw_cases(150, seed=8)]:
        assert confirms("arb", case, exact.log_bf10(**case, digits=30), 30), case


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("case", ORDINARY)
def test_each_route_rejects_a_value_just_outside_the_tolerance(case, route, monkeypatch):
    truth = Fraction(enclose(case, 40).mid().str(40, radius=False))
    # The four verdicts need the same integral.
    once = cache(partial(ROUTES[route], case))
    monkeypatch.setitem(ROUTES, route, lambda _, digits: once(digits))
    for sign in (1, -1):
        assert confirms(route, case, truth * (1 + sign * Fraction("0.8e-20")), 20)
        with pytest.raises(Contradiction, match=f"^{route} gives"):
            confirms(route, case, truth * (1 + sign * Fraction("1.2e-20")), 20)


def test_a_float_is_taken_as_the_double_it_is():
    case = {"test": "z", "stat": "0.1", "tau2": 3}
    with pytest.raises(Contradiction):
        confirm(case | {"stat": 0.1}, exact.log_bf10(**case), 30)


def test_quadrature_declines_a_log_too_near_zero_and_arb_does_not():
    case = {"test": "chi2", "stat": "5", "tau2": "1e-300", "r": "1", "df": "2"}
    assert confirm(case, "3e-300", 40) == ["arb"]  # τ²(r + k/2)(h/k − 1), to first order


def test_only_arb_confirms_a_bayes_factor_that_is_one_by_coincidence():
    # BF = (1 + τ²)⁻¹(1 − x)⁻² with x = ½; an estimate of 0 has no relative accuracy.
    case = {"test": "f", "stat": 2, "tau2": 3, "r": 0, "df": 2, "df2": 2}
    assert confirm(case, 0, 10) == ["arb"]


def test_a_point_prior_gives_exactly_zero():
    case = {"test": "z", "stat": 2, "tau2": 0}
    assert confirm(case, 0, 40) == BOTH
    with pytest.raises(Contradiction):
        confirm(case, "1e-900", 40)


def test_the_routes_import_neither_evaluator():
    code = (
        "import sys, verification.accuracy.independent;"
        "sys.exit('bffref.exact' in sys.modules or 'bffref.fast' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def test_the_report_passes_only_if_every_case_is_confirmed(monkeypatch, capsys):
    def passes():
        return exact_evidence.report({"one": [exact_evidence.judge(ORDINARY[0])]})

    assert passes()
    assert "| one | 1 | arb | 1 | 0 | 0 |" in capsys.readouterr().out
    monkeypatch.setitem(independent.ROUTES, "arb", lambda *_: arb(1))
    assert not passes()
    assert "| one | 1 | arb | 0 | 0 | 1 |" in capsys.readouterr().out
    for route in BOTH:
        monkeypatch.setitem(independent.ROUTES, route, lambda *_: None)
    assert not passes()
    assert "| one | 1 | arb | 0 | 1 | 0 |" in capsys.readouterr().out

"""ω → τ², in fractions and in floats. Expected values are Table 2 worked by hand."""

from fractions import Fraction

import numpy as np
import pytest

from bffref import InputError, exact, fast

both = pytest.mark.parametrize("evaluator", [exact, fast])
ROWS = [
    ("z", {"omega": "0.5", "n": 100, "r": 2}, "25/4"),
    ("t", {"omega": "0.5", "n": 100, "r": 2}, "25/4"),
    ("t", {"omega": "0.5", "df": 99, "design": "one-sample", "r": 2}, "25/4"),
    ("z", {"omega": "0.3", "n1": 30, "n2": 60, "r": "1.5"}, "3/5"),
    ("t", {"omega": "0.3", "n1": 30, "n2": 60, "n": 90, "df": 88, "r": "1.5"}, "3/5"),
    ("t", {"omega": "0.5", "n": 50, "predictors": 3}, "23/4"),
    ("chi2", {"omega": "0.1", "n": 700, "df": 6}, "7"),
    ("chi2", {"omega": "0.1", "n": 700, "df": 6, "design": "likelihood-ratio", "r": 5}, "3"),
    ("chi2", {"omega_vector": [0.5, -0.25, -0.25], "n": 80, "df": 2}, "15"),
    ("f", {"omega": "0.5", "n": 84, "df": 2}, "21/2"),
    ("f", {"omega": "0.5", "n": 84, "df": 2, "convention": "mode"}, "21"),
    ("f", {"omega_vector": [0.5, -0.5], "n": 84, "df": 2}, "21/2"),
    ("z", {"omega": 0, "n": 10}, "0"),
]


@pytest.mark.parametrize(("test", "arguments", "expected"), ROWS)
def test_table_2(test, arguments, expected):
    assert exact.tau2(test, **arguments) == Fraction(expected)
    assert fast.tau2(test, **arguments) == pytest.approx(float(Fraction(expected)), rel=1e-15)


@both
@pytest.mark.parametrize(
    ("test", "arguments", "argument"),
    [
        ("z", {"n": 10, "r": 0}, "r"),
        ("chi2", {"n": 10, "df": 1, "r": 0.5}, "r"),
        ("z", {}, "n"),
        ("t", {"df": 9}, "n"),
        ("t", {"n1": 10}, "n2"),
        ("t", {"n": 10, "df": 10}, "df"),
        ("t", {"n": 1}, "n"),
        ("t", {"n": 10, "n1": 4, "n2": 5}, "n"),
        ("t", {"n": 10, "predictors": 1.5}, "predictors"),
        ("z", {"n": 10, "design": "regression"}, "design"),
        ("z", {"n": 10, "omega": -1}, "omega"),
        ("chi2", {"n": 10}, "df"),
        ("f", {"n": 10, "df": 2, "convention": "other"}, "convention"),
        ("f", {"n": 10, "df": 2, "omega_vector": [1, 1]}, "omega_vector"),
        ("z", {"n": 10, "omega": None, "omega_vector": [1]}, "omega_vector"),
    ],
)
def test_a_design_that_gives_no_tau2_is_refused(evaluator, test, arguments, argument):
    with pytest.raises(InputError) as caught:
        evaluator.tau2(test, **{"omega": 0.5} | arguments)
    assert caught.value.argument == argument


@both
def test_the_vector_must_have_a_component_for_each_df(evaluator):
    with pytest.raises(InputError, match="components"):
        evaluator.tau2("f", omega_vector=[1, 1, 1], n=10, df=2)


def test_the_float_designs_broadcast():
    tau2 = fast.tau2("z", [[1.0], [2.0]], n=[8, 16, np.nan], r=2)
    np.testing.assert_array_equal(tau2, [[2, 4, np.nan], [8, 16, np.nan]])
    with pytest.raises(InputError, match=r"^r\[1\] "):
        fast.tau2("z", 1, n=8, r=[1, 0])

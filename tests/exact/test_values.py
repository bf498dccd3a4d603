"""Values known by other routes: the reference table, Arb's enclosures and elementary forms."""

import csv
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bffref import AccuracyError, exact
from bffref.cases.case import make_case
from bffref.exact import evaluate
from bffref.support.formatting import significant
from tests import strategies
from verification.accuracy.domain import VARIANTS
from verification.accuracy.independent import confirms

with (Path(__file__).parent.parent / "data" / "log_bf10.csv").open(newline="") as file:
    REFERENCE = list(csv.DictReader(file))


def arguments(row):
    return {name: cell for name, cell in row.items() if cell and name not in ("zone", "log_bf10")}


@pytest.mark.parametrize("zone", ["everyday", "large", "extreme"])
def test_every_reference_row_matches_to_the_last_digit(zone):
    rows = [row for row in REFERENCE if row["zone"] == zone]
    assert len(rows) == 120
    for row in rows:
        value = exact.log_bf10(**arguments(row), digits=48)
        assert Decimal(significant(value, 40)) == Decimal(row["log_bf10"]), row


@pytest.mark.parametrize("variant", VARIANTS)
@settings(max_examples=60)
@given(data=st.data(), digits=st.sampled_from([1, 5, 16, 50]))
def test_arb_confirms_the_promised_digits(variant, data, digits):
    case = data.draw(strategies.cases(variant))
    value = exact.log_bf10(**case, digits=digits)
    if value == 0:  # no ball has relative accuracy there, so look either side of it
        below, above = (case | {"stat": case["stat"] * (1 + step)} for step in (-1e-9, 1e-9))
        assert exact.log_bf10(**below) * exact.log_bf10(**above) < 0
    else:
        assert confirms("arb", case, value, digits)


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        (
            {"stat": -20, "df": 500, "tau2": 50, "r": 1, "alternative": "greater"},
            "-13.52888891165814",
        ),
        (
            {"stat": -40, "df": 5000, "tau2": 500, "r": "2.3", "alternative": "greater"},
            "-34.93935207345231",
        ),
        ({"stat": 150, "df": "1e5", "tau2": 5000, "r": "2.3"}, "10142.55565087774"),
    ],
)
def test_cases_that_defeat_the_textbook_formula(case, expected):
    assert mpmath.nstr(exact.log_bf10("t", **case), 16) == expected


@pytest.mark.parametrize(
    "case",
    [
        {"test": "z", "stat": 3, "tau2": "1e800", "r": "2.5"},
        {"test": "z", "stat": 3, "tau2": "1e-800", "r": "2.5", "alternative": "less"},
        {"test": "z", "stat": 1, "tau2": "1e-300"},  # the first-order term vanishes too
        {"test": "t", "stat": "1e6", "df": "1e9", "tau2": "1e12", "r": "9999.5"},
        {"test": "t", "stat": "1e6", "df": "1e9", "tau2": 7, "r": 3000, "alternative": "less"},
        {"test": "t", "stat": "1e400", "df": "0.5", "tau2": 3, "r": "0.3"},
        {"test": "f", "stat": "1e12", "df": "1e4", "df2": "0.5", "tau2": "1e12", "r": "0.1"},
    ],
)
def test_arb_confirms_the_edges_of_the_domain_and_beyond(case):
    assert confirms("arb", case, exact.log_bf10(**case, digits=50), 50)


@pytest.mark.parametrize("case", [arguments(row) for row in REFERENCE[:51:17]])
def test_a_thousand_digits(case):
    """`python -m verification thousand_digits` has more, whose gamma functions take seconds."""
    assert confirms("arb", case, exact.log_bf10(**case, digits=1000), 1000)


def test_relative_accuracy_holds_at_a_crossing():
    # At r = 0, log BF = τ²z²/(2(1 + τ²)) − ½·log(1 + τ²), which is zero at z² = 2·log 2 for τ² = 1.
    with mpmath.workdps(200):
        z = Fraction(mpmath.nstr(mpmath.sqrt(2 * mpmath.ln2), 80))
        expected = mpmath.mpf(z.numerator) ** 2 / z.denominator**2 / 4 - mpmath.ln2 / 2
        assert abs(expected) < 1e-79
        assert abs(exact.log_bf10("z", z, tau2=1, r=0) / expected - 1) < mpmath.mpf("1e-50")


def test_a_point_prior_gives_exactly_zero():
    assert exact.log_bf10("t", 5, df=3, tau2=0, alternative="less") == 0
    assert exact.bf10("f", 5, df=3, df2=9, tau2=0) == 1


def test_a_bayes_factor_of_exactly_one_gives_exactly_zero():
    # BF = (1 + τ²)⁻¹(1 − x)⁻², with x = ½.
    assert exact.log_bf10("f", 2, df=2, df2=2, tau2=3, r=0) == 0


def test_bf10_keeps_its_digits_however_large():
    value = exact.bf10("z", 10**6, tau2=1, r=0, digits=30)
    with mpmath.workdps(80):
        assert abs(value / (mpmath.exp(10**12 // 4) / mpmath.sqrt(2)) - 1) < mpmath.mpf("1e-30")


def test_what_cannot_be_established_is_refused():
    with pytest.raises(AccuracyError, match="too close to 0"):
        exact.log_bf10("z", 1, tau2="1e-9000")
    with pytest.raises(AccuracyError, match="too large"):
        exact.bf10("z", "1e5000", tau2=1)


@pytest.mark.parametrize("places", [5, 60, 798])
def test_a_combination_keeps_its_digits_when_its_studies_cancel(places):
    # At r = 0 and τ² = 1, log BF = z²/4 − ½·log 2, so z = 0 and z² = 4·log 2 sum to 0.
    with mpmath.workdps(900):
        z = Fraction(mpmath.nstr(2 * mpmath.sqrt(mpmath.ln2), places))
        expected = mpmath.mpf(z.numerator) ** 2 / z.denominator**2 / 4 - mpmath.ln2
        pair = [make_case("z", stat, tau2=1, r=0) for stat in (0, z)]
        try:
            assert abs(mpmath.mpf(evaluate.combined_log_bf10(pair, 20)) / expected - 1) < 1e-20
        except AccuracyError:
            assert places > 768  # the most that it pays for

from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy import stats

import bffref
from bffref.cases.numerals import StoredNumber
from bffref.reading.printed import printed_range


@pytest.mark.parametrize(
    ("typed", "low", "high"),
    [
        ("2.5", "2.45", "2.55"),
        ("2.50", "2.495", "2.505"),
        (" −.50 ", "-0.505", "-0.495"),
        ("2.50e1", "24.95", "25.05"),
        ("1E-3", "0.0005", "0.0015"),
        ("100", "99.5", "100.5"),
        ("-0.00", "-0.005", "0.005"),
        ("1/3", "1/3", "1/3"),
        (3, "2.5", "3.5"),
        (0.1, "0.05", "0.15"),
        (np.float32(2.3), "2.25", "2.35"),
        (Decimal("2.500"), "2.4995", "2.5005"),
        (Fraction(2), "2", "2"),
        (mpmath.mpf(2.5), "2.5", "2.5"),
    ],
)
def test_half_a_unit_of_the_last_digit(typed, low, high):
    assert printed_range(typed, "stat") == (Fraction(low), Fraction(high))


@pytest.mark.parametrize(
    ("stored", "number_format", "half"),
    [
        (2.5, "0.00", "0.005"),
        (2.5, "General", "0.05"),
        (3.0, "General", "0.5"),
        (300, "General", "0.5"),
        (3, "#,##0.0", "0.05"),
        (0, ".000", "0.0005"),
        (2.4987, "0.00", "0.00005"),  # it has more digits than it shows
        (2.5, "0.0##", "0.05"),
        (-2.5, "0.0_);[Red]\\(0.000\\)", "0.0005"),
        (2.5, '"0.0000 "0.00"*"', "0.005"),
        (0.05, "0.0%", "0.0005"),
        (12000, "0.00E+00", "50"),
        (12000, "##0.0E+0", "50"),
        (1e-7, "0.0E+00", "5e-9"),
    ],
)
def test_a_workbook_cell_has_the_digits_of_its_format(stored, number_format, half):
    cell = StoredNumber(stored)
    cell.number_format = number_format
    centre = Fraction(str(stored))
    assert printed_range(cell, "stat") == (centre - Fraction(half), centre + Fraction(half))


@pytest.mark.parametrize(
    ("given", "low", "high"),
    [
        ({"test": "t(39) = 2.50"}, 2.495, 2.505),
        ({"test": "chi2", "stat": "0.0", "df": 2}, 0, 0.05),
        ({"test": "z", "estimate": "-0.31", "se": "0.1"}, -0.315 / 0.05, -0.305 / 0.15),
        ({"test": "z", "estimate": "0.0", "se": "1/2"}, -0.1, 0.1),
        ({"test": "z", "p": ".05"}, stats.norm.isf(0.0275), stats.norm.isf(0.0225)),
        ({"test": "t", "p": "1.00", "df": 9}, 0, stats.t.isf(0.4975, 9)),
        ({"test": "z", "p": "0.2", "estimate": -3}, stats.norm.ppf(0.075), stats.norm.ppf(0.125)),
        ({"correlation": "0.3", "n": 27}, 1.25 / (1 - 0.25**2) ** 0.5, 1.75 / (1 - 0.35**2) ** 0.5),
    ],
)
def test_the_range_of_a_statistic_in_any_form(given, low, high):
    found = bffref.bf(**given, tau2=2, digits=10, rounded_inputs=True).stat_range
    assert list(map(float, found)) == pytest.approx([low, high], rel=1e-12)


@pytest.mark.parametrize("prior", ["moment", "inverse-moment"])
@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
@pytest.mark.parametrize("stat", [-2, 0, 1])
def test_the_extremes_are_those_of_a_scan(stat, alternative, prior):
    given = {"df": 12, "tau2": 3, "alternative": alternative, "prior": prior}
    scan = bffref.fast.log_bf10("t", np.linspace(stat - 0.5, stat + 0.5, 21), **given)
    found = bffref.bf("t", stat, **given, digits=12, rounded_inputs=True).log_bf10_range
    assert list(map(float, found)) == pytest.approx([scan.min(), scan.max()], rel=1e-9)

"""Plans with a threshold of the null's own, and with groups of unequal size."""

import math

import pytest
from matplotlib.figure import Figure
from scipy import optimize, stats

from bffref import InputError, exact
from bffref.cases.designs import DESIGNS
from bffref.planning import plan
from tests.cases.test_new_records import Triads
from verification.planning.planning_looks import simulated_p

GIVEN = {"test": "t", "omega": 0.5, "effect": 0.4, "threshold": 10}


def by_scipy(n_eff, df, effect, bf10):
    """The chance of a Bayes factor above `bf10`. At ω = ½ and r = 1, τ² is N/8."""

    def excess(t):
        return float(exact.log_bf10("t", t, df=df, tau2=n_eff / 8, digits=15)) - math.log(bf10)

    critical, law = optimize.brentq(excess, 0, 5), stats.nct(df, math.sqrt(n_eff) * effect)
    return law.sf(critical) + law.cdf(-critical)


def test_each_threshold_and_each_group_has_its_own_part():
    study = plan(**GIVEN, null_threshold=3, allocation=2, n=45)
    assert (study.n, study.n1, study.n2, study.design) == (45, 90, 45, "two-sample")
    assert study.for_alternative == pytest.approx(by_scipy(30, 133, 0.4, 10), abs=1e-9)
    assert study.for_null == pytest.approx(1 - by_scipy(30, 133, 0.4, 1 / 3), abs=1e-9)
    assert "BF10 ≤ 1/3 " in str(study) and not study.notes
    ax = study.plot(Figure().add_subplot())
    assert dict(ax.lines[1].get_xydata())[45] == pytest.approx(study.for_null)
    assert "1/3" in ax.lines[1].get_label() and "n₁ = 2·n₂" in ax.get_xlabel()


def test_a_true_nulls_power_is_for_its_own_threshold():
    given = {"omega": 0.25, "effect": 0, "power": 0.95}
    assert plan("z", **given, threshold=100, null_threshold=6).n == 997  # Pawel and Held's


@pytest.mark.parametrize(
    ("allocation", "n", "n1", "is_rounded"),
    [(1.5, 25, 38, True), ("3:2", 24, 36, False), (1.1, 10, 11, False), (1 / 3, 31, 11, True)],
)
def test_the_first_group_is_rounded_up_and_that_is_said(allocation, n, n1, is_rounded):
    study = plan(**GIVEN, allocation=allocation, n=n)
    assert (study.n1, study.df) == (n1, n1 + n - 2)
    assert study.for_alternative == plan(**GIVEN, n1=n1, n2=n).for_alternative
    assert any(f"n1 is {n1} and not" in note for note in study.notes) == is_rounded


def test_a_comma_in_an_allocation_is_a_decimal_mark_and_is_warned_of():
    with pytest.warns(UserWarning, match="the one number 2.1; write a ratio with a colon"):
        assert plan(**GIVEN, allocation="2,1", n=10).n1 == 21


def test_a_power_counts_the_whole_people_of_both_groups():
    study = plan(**GIVEN, allocation="2/3", power=0.8)

    def chance(n2):
        n1 = math.ceil(2 * n2 / 3)
        return by_scipy(n1 * n2 / (n1 + n2), n1 + n2 - 2, 0.4, 10)

    assert chance(study.n - 1) < 0.8 <= chance(study.n)
    assert study.for_alternative == pytest.approx(chance(study.n), abs=1e-9)


def test_looks_whose_ratio_the_rounding_changes():
    given = GIVEN | {"design": "two-sample", "allocation": 0.3, "looks": [4, 6, 11], "omega": 1.5}
    given |= {"effect": 1, "threshold": 3, "null_threshold": 1.5}
    study = plan(**given)
    assert [look["n1"] for look in study.looks] == [2, 2, 4]
    reaches_last = 1 - sum(look["for_alternative"] + look["for_null"] for look in study.looks[:2])
    assert study.expected_n1 == pytest.approx(2 + 2 * reaches_last)
    assert simulated_p(given, studies=40_000, seed=1) > 1e-3


def test_a_toy_design_has_a_power(monkeypatch):
    monkeypatch.setitem(DESIGNS, "triads", Triads())
    n = plan(**GIVEN, design="triads", power=0.8).n
    before, at = (by_scipy(size / 3, size / 3 - 2, 0.4, 10) for size in (n - 1, n))
    assert before < 0.8 <= at


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"null_threshold": "1/6"}, "give 6 for BF10 ≤ 1/6"),
        ({"threshold": None, "null_threshold": 6}, "threshold is missing"),
        ({"threshold": "10, 6"}, "one number, not '10, 6'.* null_threshold="),
        ({"allocation": 0}, "allocation must be greater than 0"),
        ({"allocation": 1e4}, "allocation must be from 1/1000 to 1000"),
        ({"allocation": 2, "design": "paired"}, "two groups, not the one-sample design"),
        ({"allocation": 2, "test": "f", "df": 1}, "two groups, not the linear-model design"),
        ({"allocation": 2, "n": None, "n1": 10, "n2": 5}, "does not go with n1"),
        ({"allocation": 2, "n": None, "se": 0.1}, "allocation does not apply to an estimate"),
        ({"n": None, "power": 0.8, "predictors": "1e400"}, "predictors must be at most"),
    ],
)
def test_refusals(change, message):
    with pytest.raises(InputError, match=message):
        plan(**GIVEN | {"n": 20} | change)

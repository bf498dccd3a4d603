"""A new design, or a new family of priors, works through its record alone."""

import math
from fractions import Fraction

import pytest
from scipy import optimize, stats

import bffref
from bffref import exact, fast
from bffref.cases.designs import DESIGNS, Design, Sizes
from bffref.cases.families import FAMILIES
from bffref.cases.samples import Sample
from bffref.formulas.inverse_moment_prior import InverseMomentPrior


class Triads(Design):
    """A toy in which three people give one observation."""

    name, other_names = "triads", "trios"
    tests, size_names, measures = ("z", "t"), ("n",), ("d",)
    n_formula, df_formula = "n/3", "n/3 - 2"

    def effective_n(self, study):
        return study.sizes.n / 3

    def t_df(self, sizes):
        return sizes.n / 3 - 2


@pytest.fixture
def triads(monkeypatch):
    monkeypatch.setitem(DESIGNS, "triads", Triads())


def by_hand(stat, omega):
    """With n = 120, N is 40 and df is 38, and at r = 1 τ² is Nω²/2."""
    return float(exact.log_bf10("t", stat, df=38, tau2=20 * Fraction(omega) ** 2))


def test_a_toy_design_in_bf(triads):
    result = bffref.bf("t", "2.5", design="Trios", n=120, omega="0.5", measure="d")
    assert (result.design, result.df, result.tau2) == ("triads", 38, 5)
    assert float(result.log_bf10) == by_hand("2.5", "0.5")
    assert "triads design, n = 120" in result.sentence


@pytest.mark.parametrize("in_floats", [False, True])
def test_a_toy_design_in_table(triads, in_floats):
    rows = {"t": [2.5, -1.0], "n": [120, 120]}
    found = bffref.table(rows, design="triads", omega=0.5, fast=in_floats)
    assert list(found["log_bf10"]) == pytest.approx([by_hand(t, 0.5) for t in rows["t"]], rel=1e-12)


def test_a_toy_design_in_curve(triads):
    found = bffref.curve("t", 2.5, design="triads", n=120, omega=[0.25, 0.5])
    assert list(found.log_bf10) == pytest.approx([by_hand(2.5, w) for w in (0.25, 0.5)], rel=1e-12)


def test_a_toy_design_in_plan(triads):
    found = bffref.plan("t", design="triads", n=120, omega=0.5, effect=0.4, threshold=3)
    critical = optimize.brentq(lambda t: by_hand(t, 0.5) - math.log(3), 1, 5, xtol=1e-12)
    law = stats.nct(38, math.sqrt(40) * 0.4)
    assert found.for_alternative == pytest.approx(law.sf(critical) + law.cdf(-critical), abs=1e-8)


def test_a_design_that_lacks_a_formula_borrows_none(monkeypatch):
    class Forgetful(Triads):
        t_df = Design.t_df

    monkeypatch.setitem(DESIGNS, "triads", Forgetful())
    with pytest.raises(NotImplementedError, match="triads design does not give a t test its df"):
        bffref.bf("t", 2.5, design="triads", n=120, omega=0.5)


@pytest.mark.parametrize("design", DESIGNS.values(), ids=str)
def test_a_designs_formulas_as_text_are_its_methods(design):
    numbers = {"n": 101, "n1": 37, "n2": 53, "predictors": 7, "df": 93, "se": Fraction(1, 11)}
    numbers = {name: Fraction(value) for name, value in numbers.items()}
    sizes = Sizes(**{name: numbers[name] for name in design.size_names})
    sample = Sample(design.tests[0], design, sizes, numbers["df"], numbers["se"] ** 2)
    assert eval(design.n_formula, {}, numbers) == sample.effective_n()
    if "t" in design.tests and design.size_names:
        assert eval(design.df_formula, {}, numbers) == design.t_df(sizes)


class Namesake(InverseMomentPrior):
    name, other_names = "namesake", ""


def test_two_families_may_both_take_a_shape(monkeypatch):
    monkeypatch.setitem(FAMILIES, "namesake", Namesake)
    for prior in ("inverse-moment", "namesake"):
        # With shape 1, a statistic of 0 gives −√(2τ).
        assert exact.log_bf10("z", 0, tau2=8, prior=prior, shape=1) == pytest.approx(-4)
        assert fast.log_bf10("z", 0, tau2=8, prior=prior, shape=1) == pytest.approx(-4)
        assert f"{prior} prior of shape 1" in bffref.bf("z", 0, tau2=8, prior=prior).sentence
    with pytest.raises(bffref.InputError, match='prior="inverse-moment" or prior="namesake"'):
        exact.log_bf10("z", 0, tau2=8, shape=1)


def test_a_family_with_no_module_in_an_evaluator_is_refused(monkeypatch):
    class Unwritten(Namesake):
        module = "unwritten"

    monkeypatch.setitem(FAMILIES, "namesake", Unwritten)
    with pytest.raises(bffref.InputError, match="exact evaluator does not take the namesake"):
        exact.log_bf10("z", 0, tau2=8, prior="namesake")

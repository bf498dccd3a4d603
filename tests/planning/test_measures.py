import math

import pytest
from matplotlib.figure import Figure
from scipy import stats

from bffref import InputError, exact
from bffref.planning import plan

ANOVA = {"test": "f", "df": 2, "threshold": 10}
TRIAL = {"test": "z", "measure": "ratio", "se": 0.1, "omega": 0.75, "effect": 0.8, "threshold": 6}


def chances(study):
    return pytest.approx((study.for_alternative, study.for_null), abs=1e-10)


@pytest.mark.parametrize("convention", ["published", "mode"])
@pytest.mark.parametrize(("measure", "value"), [("f", "1/4"), ("f2", "1/16"), ("eta2", "1/17")])
def test_three_groups_at_a_medium_effect(measure, value, convention):
    given = ANOVA | {"measure": measure, "omega": value, "effect": value, "convention": convention}
    assert plan(**given, power=0.8).n == 266
    study = plan(**given, n=120)
    assert study.for_alternative == pytest.approx(0.405717, abs=5e-7)
    assert study.effect == pytest.approx(0.25 / math.sqrt(2))
    assert study.omega == pytest.approx(0.25 if convention == "published" else study.effect)
    assert study.measure == measure
    assert study.omega_in_measure == study.effect_in_measure == 1 / int(value[2:])
    assert not study.notes


def test_one_number_on_two_scales_is_warned_of():
    given = ANOVA | {"omega": 0.25, "effect": 0.25}
    study = plan(**given, power=0.8)
    assert (study.n, study.measure, study.omega_in_measure) == (120, "f", 0.25)
    assert study.effect_in_measure == pytest.approx(math.sqrt(2) / 4)
    assert "different scales" in study.notes[0] and 'measure="f"' in study.notes[0]
    assert "0.25 (Cohen's f = 0.354)" in str(study)
    for change in ({"convention": "mode"}, {"effect": 0}, {"omega": None, "tau2": 2}):
        assert not plan(**given | change, n=50).notes


def test_cohens_w_is_given_or_shown():
    given = {"test": "chi2", "df": 4, "n": 300, "threshold": 3}
    on_w, plain = (
        plan(**given, measure="w", omega=0.3, effect=0.2),
        plan(**given, omega=0.15, effect=0.1),
    )
    assert (on_w.for_alternative, on_w.for_null) == chances(plain)
    assert "mode of w² at Cohen's w = 0.3" in str(on_w)
    assert "omega = 0.15 (mode of w² at Cohen's w = 0.3)" in str(plain)
    title = on_w.plot(Figure().add_subplot()).get_title("left")
    assert "Cohen's w = 0.2" in title and "ω" not in title


@pytest.mark.parametrize(
    ("measure", "value"), [("correlation", -0.6), ("eta2", 0.36), ("f2", 0.5625), ("f", 0.75)]
)
def test_a_regression_effect_on_the_side_less(measure, value):
    given = {"test": "t", "predictors": 1, "n": 20, "alternative": "less", "threshold": 6}
    study = plan(**given, measure=measure, omega=value, effect=value)
    assert (study.for_alternative, study.for_null) == chances(
        plan(**given, omega=0.75, effect=-0.75)
    )


def test_a_correlation_is_a_regression_with_one_predictor():
    given = {"measure": "correlation", "omega": 0.3, "effect": 0.3, "threshold": 10, "power": 0.8}
    assert plan("t", **given) == plan("t", predictors=1, **given)


def test_cohens_d_goes_with_looks_and_an_uncertain_effect():
    given = {"omega": 0.5, "effect": 0.4, "effect_sd": 0.1, "threshold": 3, "looks": [12, 30]}
    assert plan("t", measure="d", **given).looks == plan("t", **given).looks


@pytest.mark.parametrize("df", [None, 7])
@pytest.mark.parametrize("sd", [0, 0.2])
def test_an_estimate_of_a_ratio(df, sd):
    test = "t" if df else "z"
    study = plan(**TRIAL | {"test": test}, df=df, effect_sd=sd)
    tau2, critical = math.log(0.75) ** 2 / (2 * 0.1**2), study.critical_for_alternative
    assert float(exact.log_bf10(test, critical, tau2=tau2, df=df)) == pytest.approx(math.log(6))
    shift, scale = math.log(0.8) / 0.1, math.hypot(1, sd / 0.1)
    law = stats.nct(df, shift / scale, scale=scale) if df else stats.norm(shift, scale)
    assert study.for_alternative == pytest.approx(law.sf(critical) + law.cdf(-critical), abs=1e-9)
    assert (study.design, study.n, study.se, study.df) == ("estimate", None, 0.1, df)
    assert (study.effect_in_measure, study.effect) == (0.8, pytest.approx(math.log(0.8)))


def test_an_estimate_in_its_own_units_is_a_mean_of_known_variance():
    study = plan("z", variance=4, omega=5, effect=3, threshold=6)  # 25 observations with sd 10
    same = plan("z", n=25, omega=0.5, effect=0.3, threshold=6)
    assert (study.for_alternative, study.for_null) == chances(same)
    ax = study.plot(Figure().add_subplot())
    assert ax.get_xlabel() == "Standard error of the estimate"
    assert dict(ax.lines[0].get_xydata())[2] == pytest.approx(same.for_alternative)


def test_a_ratio_of_1_is_the_null():
    assert plan(**TRIAL | {"effect": 1}).misleading == "for_alternative"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"power": 0.8}, "power does not apply to an estimate"),
        ({"se": None, "looks": [10, 20]}, "looks does not apply to an estimate"),
        ({"n": 50}, "n does not apply to an estimate"),
        ({"se": None}, "se is missing"),
        ({"variance": 0.04}, "se and variance are both given"),
        ({"test": "t"}, "df is missing"),
        ({"design": "two-sample"}, "for the estimate design"),
        ({"test": "chi2", "df": 2}, "with a z or t test"),
        ({"se": 1e200}, "se must be from"),
        ({"effect": None}, "or 1 for a true null"),
        ({"effect": 0}, "effect must be greater than 0"),
        ({"effect": "1e400"}, "effect is too large"),
        ({"omega": 1}, "BF10 is always 1"),
        ({"alternative": "greater"}, "contradicts the alternative"),
        ({"se": None, "n": 50, "measure": "w"}, 'measure="d"'),
        (
            {"test": "t", "se": None, "n": 50, "predictors": 1, "measure": "eta2", "effect_sd": 1},
            "cannot be normal",
        ),
    ],
)
def test_refusals(change, message):
    with pytest.raises(InputError, match=message):
        plan(**TRIAL | change)


def test_spellings_are_those_of_every_other_door():
    usual = plan("t", design="two-sample", n=20, omega=0.5, effect=0.25, threshold=2.5)
    spelled = {"design": "Two sample", "alternative": "two.sided", "n": 20.0}
    assert plan("T", **spelled, omega="0,5", effect="1/4", threshold="5/2") == usual


@pytest.mark.parametrize(
    ("change", "phrases"),
    [
        ({"alternative": "less"}, ["mode at d = -0.5,", "True effect  d = 0.4"]),
        ({"effect": -0.4}, ["mode at |d| = 0.5,", "True effect  d = -0.4"]),
        ({"threshold": "1.00000000000000000001"}, ["BF10 ≥ 1.00000000000000000001 "]),
        ({"threshold": "1.000000001"}, ["BF10 ≥ 1.000000001 ", "BF10 ≤ 1/1.000000001 "]),
        (
            {"measure": "ratio", "n": None, "se": 1e-9, "omega": "1.000000002", "effect": 1},
            ["mode of the log ratio at a ratio of 1.000000002 or its inverse,"],
        ),
    ],
)
def test_the_text_has_the_priors_side_and_rounds_nothing_to_1(change, phrases):
    given = {"measure": "d", "n": 40, "omega": 0.5, "effect": 0.4, "threshold": 3}
    text = str(plan("z", **given | change))
    assert [phrase for phrase in phrases if phrase not in text] == []


@pytest.mark.parametrize("design", [{"n": 40, "design": "one-sample"}, {"n1": 20, "n2": 30}])
def test_a_correlation_in_another_design_is_refused_as_a_measure(design):
    with pytest.raises(InputError, match=r'a correlation is no measure .* measure="d"'):
        plan("t", **design, measure="correlation", omega=0.3, effect=0.3, threshold=3)

import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure

from bffref import InputError
from bffref.planning import plan
from verification.planning.planning import (
    KINDS,
    PRIORS,
    draw_plans,
    error,
    search_agrees,
    simulated_p,
)

TWO_GROUPS = {"test": "t", "design": "two-sample", "omega": 0.5, "effect": 0.5, "threshold": 5}
AWAY = {"test": "t", "alternative": "greater", "omega": 0.25, "effect": -0.05, "threshold": 3}
DRAWN = [one for prior in PRIORS for one in draw_plans(len(KINDS), prior, seed=3)]


@pytest.mark.parametrize(("effect", "n"), [(0.25, 302), (0, 997)])
def test_the_sizes_that_pawel_and_held_published(effect, n):
    assert plan("z", omega=0.25, effect=effect, threshold=6, power=0.95).n == n


def test_the_chances_that_bfpwr_gives():
    true, null = (plan("z", n=200, omega=0.25, effect=e, threshold=10) for e in (0.25, 0))
    assert true.for_alternative == pytest.approx(0.78423198371959, abs=1e-11)
    assert null.for_null == pytest.approx(0.55889436387283, abs=1e-11)


def test_an_uncertain_effect_gives_the_known_figures():
    assert plan("z", omega=0.25, effect=0.25, effect_sd=0.05, threshold=6, power=0.95).n == 429
    chance = plan(**TWO_GROUPS, n=100, effect_sd=0.1).for_alternative
    assert chance == pytest.approx(0.79510409, abs=1e-8)


@pytest.mark.parametrize("alternative", ["two-sided", "less"])
def test_an_uncertain_effect_averages_the_chances_of_known_ones(alternative):
    given = AWAY | {"alternative": alternative, "predictors": 2, "n": 50}
    nodes, weights = np.polynomial.hermite_e.hermegauss(16)
    known = [plan(**given | {"effect": -0.05 + 0.1 * x}) for x in nodes]
    mean = np.average([(one.for_alternative, one.for_null) for one in known], 0, weights)
    study = plan(**given, effect_sd=0.1)
    assert (study.for_alternative, study.for_null) == pytest.approx(mean, abs=1e-9)


def test_a_power_beyond_the_limit_is_explained():
    given = {"alternative": "less", "omega": 0.5, "effect": -0.3, "effect_sd": 0.3, "threshold": 6}
    beyond = plan("z", **given, power=0.85)
    assert beyond.n is None
    assert "beyond the limit of 0.84134475" in " ".join(str(beyond).split())  # Φ(1)
    assert plan("z", **given, power=0.84).n > 10**5


def test_an_uncertain_effect_about_0_is_not_the_null():
    study = plan("z", omega=0.5, effect=0, effect_sd=0.5, threshold=6, power=0.8)
    assert 0.8 <= study.for_alternative < 0.801


def test_n_is_the_size_of_a_group():
    result = plan(**TWO_GROUPS, n=100)
    assert result == plan(**TWO_GROUPS, n1=100, n2=100)
    assert (result.n, result.df, result.tau2) == (100, 198, 6.25)
    chances = result.for_alternative, result.for_null, result.inconclusive
    assert chances == pytest.approx((0.842993891, 0.008935087, 0.148071022), abs=1e-9)


@pytest.mark.parametrize("given", DRAWN)
@pytest.mark.sweep(keep=10)
def test_chances_agree_with_simulation(given):
    assert simulated_p(given, draws=3000, seed=1) > 1e-4


@pytest.mark.parametrize("given", DRAWN[::4])
def test_chances_agree_with_mpmath(given):
    assert error(given) < 1e-8


@pytest.mark.parametrize("given", DRAWN[1:22:5])
def test_the_least_n_is_the_first_of_every_n(given):
    assert search_agrees(given, tried_up_to=200, seed=1)[0]


def test_a_critical_value_past_the_fast_evaluators_domain():
    # At 1 df and r = 1, BF10 levels off at (1 + 2τ²)/√(1 + τ²), and t has Cauchy's tails.
    given = {"test": "t", "design": "one-sample", "n": 2, "tau2": 1e10, "effect": 0.5}
    given["threshold"] = (1 + 2e10) / (1 + 1e10) ** 0.5 * (1 - 1e-3)
    assert plan(**given).critical_for_alternative > 1e6
    assert plan(**given).for_alternative > 1e-7
    assert error(given) < 1e-10


def test_a_critical_value_that_the_exact_evaluator_cannot_follow_to_the_end():
    # At 1 df, log BF10 is about √τ²·log t here, so no t that can occur is evidence.
    result = plan("t", n=2, tau2=1e-8, prior="inverse-moment", effect=0.1, threshold=10)
    assert (result.critical_for_alternative, result.inconclusive) == (None, 1)
    assert "no statistic up to 1,000,000,000,000 in magnitude" in result.notes[0]


def test_a_paired_design_is_called_that():
    result = plan("t", design="paired", n=20, omega=0.5, effect=0.5, threshold=3)
    assert result == plan("t", n=20, omega=0.5, effect=0.5, threshold=3)
    assert "paired t test" in str(result) and "n = 20 pairs" in str(result)
    assert result.plot(Figure().add_subplot()).get_title("left").startswith("Paired t test, two-")


def test_a_threshold_that_only_a_statistic_of_0_meets():
    # BF10(0) = (1 + τ²)^(−3/2) = 1/8. A float's rounding would give the null a chance of 1e-8.
    result = plan("z", n=24, omega=0.5, effect=0, threshold=8)
    assert (result.critical_for_null, result.for_null) == (0, 0)


def test_too_small_a_study_is_never_conclusive():
    result = plan("t", n=2, alternative="less", omega=0.5, effect=-0.5, threshold=10)
    assert (result.critical_for_alternative, result.critical_for_null) == (None, None)
    assert (result.for_alternative, result.for_null, result.inconclusive) == (0, 0, 1)
    assert str(result).count("never") == 2


def test_a_chance_that_rises_and_falls():
    at = {n: plan(**AWAY, n=n).for_alternative for n in (13, 14, 15, 16, 17, 19, 20)}
    assert at[13] < 0.038 <= at[14] and at[20] < 0.038 <= at[19]
    reached, unreached = plan(**AWAY, power=0.038), plan(**AWAY, power=0.8)
    assert reached.n == 14
    assert "at n = 20 it is too low again" in reached.notes[-1]
    assert (unreached.n, unreached.for_alternative) == (None, None)
    assert (unreached.best_n, unreached.best_chance) == (16, max(at.values()))
    assert str(unreached).startswith("No n from 2 to 1,000,000,000 has a chance of 80%")


@pytest.mark.parametrize(
    ("given", "n"),
    [
        ({"test": "t", "predictors": 5000, "omega": 0.5, "effect": 0.5, "threshold": 10}, 5056),
        ({"test": "f", "df": 5000, "omega": 0.05, "effect": 0.05, "threshold": 3}, 5003),
    ],
)
def test_the_search_starts_at_the_designs_own_least_size(given, n):
    assert plan(**given, power=0.8).n == n
    assert plan(**given, n=n - 1).for_alternative < 0.8 <= plan(**given, n=n).for_alternative


@pytest.mark.parametrize("predictors", [990, 1000, 10**6, 2 * 10**9])
def test_each_predictor_costs_one_observation(predictors):
    given = {"omega": 0.5, "effect": 0.5, "threshold": 10, "power": 0.8}
    assert plan("t", predictors=predictors, **given).n == predictors + 56


def test_an_f_tests_df2_follows_n_unless_it_is_given():
    given = {"df": 2, "omega": 0.3, "effect": 0.2, "threshold": 3, "power": 0.8}
    free, fixed = plan("f", **given), plan("f", **given, df2=10)
    assert (free.df2, fixed.df2) == (free.n - 3, 10)
    assert fixed.n > free.n
    assert "df2 is held fixed" in fixed.notes[-1]


def test_components_give_their_root_mean_square():
    given = {"df": 2, "n": 50, "effect": 0.2, "threshold": 3}
    assert plan("chi2", omega_vector=["0.1", "0.7"], **given) == plan("chi2", omega="0.5", **given)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"effect": None}, "effect is missing"),
        ({"threshold": None}, "threshold is missing"),
        ({"threshold": 0.1}, "threshold must be greater than 1"),
        ({"n": None}, "n or power is missing"),
        ({"power": 0.8}, "n and power are both given"),
        ({"n": None, "power": 80}, "power must be from"),
        ({"n": None, "power": 0.8, "df": 9}, "df and power are both given"),
        ({"n1": 5, "n2": 5}, "n is the size of each group"),
        ({"n": None, "n1": 20, "n2": 30, "df": 40.5}, "Welch"),
        ({"n": None, "n1": 20, "test": "z"}, "n2 is missing"),
        ({"omega": 0}, "BF10 is always 1"),
        ({"n": 1e10}, "df must be from"),
        ({"effect": 1e9}, "non-centrality must be from"),
        ({"n": None, "power": 0.8, "r": 1e6}, "r must be from"),
        ({"effect_sd": -0.1}, "effect_sd must be 0 or more"),
        ({"effect_sd": 1e9}, "standard deviation must be from"),
        ({"test": "chi2", "design": None, "df": 2, "effect_sd": 0.1}, "effect_sd= is for z and t"),
        ({"shape": 2}, "shape does not apply"),
        ({"test": "chi2", "design": None, "df": 2, "effect": -1}, "effect must be 0 or more"),
        ({"test": "f", "design": None, "df": 19}, "n is too small"),
        ({"test": "f", "design": None}, "df is missing"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(InputError, match=message):
        plan(**TWO_GROUPS | {"n": 20} | change)


def test_a_plan_survives_pickle_and_shows_in_a_notebook():
    result = plan(**TWO_GROUPS, n=100)
    copy = pickle.loads(pickle.dumps(result))
    assert (copy, repr(copy)) == (result, repr(result))
    assert "BF<sub>10</sub> ≥ 5" in copy._repr_html_()
    assert ">0.84299389</td>" in copy._repr_html_()


def test_the_plot_passes_through_the_plan():
    result = plan(**TWO_GROUPS, n1=30, n2=60)
    ax = result.plot(Figure().add_subplot())
    drawn = [dict(line.get_xydata())[30] for line in ax.lines[:3]]
    assert drawn == pytest.approx([result.for_alternative, result.for_null, result.inconclusive])
    assert "n₂ = 2·n₁" in ax.get_xlabel()

import re
from dataclasses import replace
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy import optimize

from bffref import AccuracyError, InputError, bf, exact
from bffref.errata import FINDINGS, find, printed_bf10
from bffref.errata.evaluation import notation, numerics
from bffref.errata.evaluation.laws import stroop_sites
from bffref.support.precision import bits_for, working_bits
from derivations.audit.stroop import range_over_rounding
from derivations.prover.proof import Proof

# An id is a promise, so the list may only grow.
IDS = {
    "result": """
        two-sided-t-odd-term one-sided-z-table-parameter one-sided-z-proof-root-two
        linear-model-divisor multinomial-cells-for-df""",
    "step": """
        f-alternative-rate-constant f-null-rate-statement f-null-rate-proof-sign
        t-rate-confluent-approximation f-rate-confluent-approximation t-rate-sum-inverted
        two-sided-z-power-of-two t-null-density-scale t-odd-series-coefficient
        one-sided-t-dropped-power one-sided-z-limit-variable chi2-integrand-rate
        moments-sampling-error stroop-r-estimate z-mean-missing-one z-conditional-variance
        z-variance-missing-r t-variance-cross-term t-variance-missing-shape
        chi2-moments-prior-scale chi2-variance-power-of-n f-mean-prior-scale
        f-variance-missing-two""",
    "notation": """
        range-of-r variance-written-as-sigma stroop-prior-arguments one-sided-t-prior-arguments
        moments-prior-arguments two-sided-t-constant-c t-rate-lower-parameter chi2-rate-statistic
        f-rate-argument moments-df-order""",
}


def test_ids_are_stable_and_the_gravest_come_first():
    expected = [(id, consequence) for consequence, ids in IDS.items() for id in ids.split()]
    assert [(finding.id, finding.consequence) for finding in FINDINGS] == expected


@pytest.mark.parametrize("finding", FINDINGS, ids=lambda finding: finding.id)
def test_counterexample_separates_printed_from_correct(finding):
    printed, correct = finding.counterexample()
    assert abs(printed / correct - 1) > 0.01
    formulas = " ".join([finding.printed, finding.correct, *finding.where.values()])
    used = set(re.findall(r"\w+", formulas)) | ({"r", "tau"} if "theta" in formulas else set())
    assert set(finding.at) <= used


@pytest.mark.parametrize(
    ("id", "test", "more", "rounded"),
    [
        ("two-sided-t-odd-term", "t", {"df": 20}, ["6.559184", "4.3732006"]),
        (
            "one-sided-z-table-parameter",
            "z",
            {"alternative": "greater"},
            ["9.6073311", "11.526093"],
        ),
        ("one-sided-z-proof-root-two", "z", {"alternative": "greater"}, ["13.913062", "11.526093"]),
    ],
)
def test_counterexample_matches_the_evaluators(id, test, more, rounded):
    values = find(id).counterexample()
    assert [mpmath.nstr(value, 8) for value in values] == rounded
    with mpmath.workdps(50):
        assert abs(values.printed / printed_bf10(id, "2.5", tau2=3, r=2, **more) - 1) < 1e-30
        assert abs(values.correct / exact.bf10(test, "2.5", tau2=3, r=2, **more) - 1) < 1e-30


def test_counterexamples_with_expectations():
    assert mpmath.nstr(find("stroop-r-estimate").counterexample().correct, 6) == "10.5225"
    # θ is gamma with shape 5/2 and scale 6, so its mean is 15 and its variance 90.
    printed, correct = find("z-conditional-variance").counterexample()
    assert max(abs(printed - 4 * 90), abs(correct - 2 * (1 + 2 * 15))) < 1e-30


@pytest.mark.parametrize(
    ("id", "squares"),
    [
        ("variance-written-as-sigma", (16, 256)),
        # The mode of J(a, b) is √(2ab), and here τ² = 3 and r = 2.
        ("stroop-prior-arguments", (5 / 6, 12)),
        ("one-sided-t-prior-arguments", (24, 12)),
        ("moments-prior-arguments", (2 / 3, 12)),
        ("range-of-r", (0, 1)),
    ],
)
def test_what_is_not_a_number_still_has_a_counterexample(id, squares):
    assert [float(value) ** 2 for value in find(id).counterexample()] == pytest.approx(squares)


@pytest.mark.parametrize("ddof", [0, 1])
def test_the_stroop_finding_gives_the_range_that_a_search_finds(ddof):
    t, n = np.array([(float(site["t"]), int(site["nu"]) + 1) for site in stroop_sites()]).T

    def estimate(t):
        return np.mean(t**2 / n) ** 2 / np.var(t**2 / n, ddof=ddof) - 0.5

    box = optimize.Bounds(t - 0.005, t + 0.005)
    least = optimize.minimize(estimate, t, bounds=box).fun
    greatest = -optimize.minimize(lambda t: -estimate(t), t, bounds=box).fun
    assert f"{least:.3f} to {greatest:.3f}" in find("stroop-r-estimate").explanation
    assert [*map(float, range_over_rounding(Proof(), ddof))] == pytest.approx([least, greatest])


def test_counterexample_ignores_the_callers_precision():
    with mpmath.workdps(5):
        coarse = replace(FINDINGS[0]).counterexample()  # A copy has kept no values.
        assert mpmath.mp.dps == 5
    assert coarse == FINDINGS[0].counterexample()


@pytest.mark.parametrize(
    ("id", "hint"), [("two-sided-t-odd", "did you mean two-sided-t-odd-term"), (None, "lists them")]
)
def test_unknown_id(id, hint):
    with pytest.raises(InputError, match=hint) as raised:
        find(id)
    assert raised.value.argument == "id"


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("Integral(exp(u/x), u, -oo, 0)", Fraction(1, 4)),
        ("Integral(exp(-(u + 3)**2), u, -oo, oo)/sqrt(pi)", 1),
        ("hyp2f1(2, 3, 3, x)", Fraction(16, 9)),
    ],
)
def test_notation_evaluates_series_and_integrals(formula, value):
    with working_bits(bits_for(40)):
        result = notation.evaluate(formula, {"x": "1/4"}, numerics.FUNCTIONS)
        assert abs(result * value.denominator / value.numerator - 1) < 1e-35


def test_a_divergent_integral_is_an_error():
    with working_bits(53), pytest.raises(AccuracyError):
        notation.evaluate("Integral(1/(1 + u), u, 0, oo)", {}, numerics.FUNCTIONS)


def test_the_f_rate_finding_gives_the_limit_that_the_evaluator_approaches():
    finding, n = find("f-alternative-rate-constant"), 10**9
    assert finding.at == {"gamma": "0.25", "delta": "1"}
    far = exact.log_bf10("f", Fraction(n, 4 * 3), df=3, df2=n, tau2=n, digits=10) / n
    assert [*map(float, finding.counterexample())] == pytest.approx([1, float(far)], rel=1e-6)


def test_no_order_or_approximation_is_said_to_be_refuted_at_a_point():
    about_limits = [f for f in FINDINGS if "O_p" in f.printed or f.id.endswith("approximation")]
    assert len(about_limits) == 5
    for finding in about_limits:
        assert finding.evidence and not finding.to_dict()["counterexample"]["refutes"]


@pytest.mark.parametrize(
    ("id", "at"),
    [
        ("t-rate-confluent-approximation", {"t": "sqrt(n)", "nu": "n"}),
        ("f-rate-confluent-approximation", {"f": "n/2", "k": "2", "m": "n"}),
    ],
)
def test_the_two_sides_of_an_approximation_grow_at_the_rates_given(id, at):
    finding = find(id)
    names = {**finding.where, **at, "tau": "sqrt(n)", "r": "1"}

    def growth(formula):  # A difference leaves out the constant, and most of the power of n.
        near, far = (
            notation.evaluate(f"log({formula})", names | {"n": n}, numerics.FUNCTIONS)
            for n in ("1000", "2000")
        )
        return float(far - near) / 1000

    assert "0.25," in finding.evidence and "0.3466" in finding.evidence
    with working_bits(60):
        rates = [growth(finding.printed), growth(finding.correct)]
    assert rates == pytest.approx([0.25, 0.3466], abs=1e-3)


def test_the_divisor_4_makes_f_on_one_df_agree_with_t():
    t = bf("t", 2, n=50, omega="0.3").log_bf10
    published, mode = (
        bf("f", 4, df=1, df2=49, n=50, omega="0.3", convention=convention).log_bf10
        for convention in ("published", "mode")
    )
    assert abs(published - t) < 1e-40 < 0.1 < abs(mode - t)


def test_the_sampling_error_finding_gives_the_medians_that_a_simulation_finds():
    n = np.array([int(site["nu"]) + 1 for site in stroop_sites()])
    random, shape = np.random.default_rng(1), (20_000, len(n))

    def median_estimate(omega):
        z = random.normal(np.sqrt(n) * omega, size=shape)
        x = z**2 / (random.chisquare(n - 1, shape) / (n - 1)) / n
        return np.median(x.mean(axis=1) ** 2 / x.var(axis=1) - 0.5)

    # Under the normal-moment prior of order r, (effect/mode)² is gamma with shape r + ½ and rate r.
    at_r_10 = median_estimate(0.89 * np.sqrt(random.gamma(10.5, 1 / 10, shape)))
    evidence = find("moments-sampling-error").evidence
    assert f"median estimate of {at_r_10:.1f}." in evidence
    assert f"median of {median_estimate(0.89):.0f}." in evidence


def test_notation_is_not_python():
    with pytest.raises(SyntaxError):
        notation.evaluate("x.real", {"x": "1"}, numerics.FUNCTIONS)

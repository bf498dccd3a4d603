"""The sentences of `bf` and `curve`, which share their wording."""

import math
import subprocess
import sys

import pytest

import bffref

pytestmark = pytest.mark.filterwarnings("ignore:.*is taken as")


def test_a_whole_sentence(z_curve):
    result = bffref.bf("z = 2.10", n1=40, n2=40, omega=0.5)
    assert result.sentence == (
        "Under a two-sided moment prior of order r = 1, with its mode at |d| = 0.5, z = 2.10 "
        f"(two-sample design, n1 = 40, n2 = 40) gave BF10 = {math.exp(z_curve(0.5, 2.1, 20)):.2f}, "
        "in favour of the alternative."
    )
    assert result.to_dict()["sentence"] == result.sentence
    assert result.sentence in str(result).splitlines()


@pytest.mark.parametrize(
    ("given", "phrases"),
    [
        (
            {"test": "t(39) = -2,10", "n": 40, "alternative": "less"},
            ["one-sided (negative)", "d = -0.3", "t(39) = -2.10 (one-sample design, n = 40)"],
        ),
        ({"test": "t", "stat": 2.123456789, "n": 40.0}, ["t(39) = 2.123 (", "n = 40)"]),
        (
            {"test": "r(40) = .30", "measure": "correlation"},
            ["of order 1,", "|ρ| = 0.3", "r(40) = .30 (Pearson correlation, n = 42)"],
        ),
        (
            {"correlation": "0.30", "n": 50, "predictors": 3},
            ["partial r(46) = 0.30 (regression design, n = 50, 3 predictors)", "Cohen's f = 0.3"],
        ),
        (
            {"test": "z", "estimate": "0.50", "se": "0.20", "design": "estimate"},
            ["an estimate of 0.50 with SE = 0.20 (z test)", "an effect of ±0.3"],
        ),
        (
            {"test": "b = 0.40, SE = 0.10, z = 4.0", "measure": "ratio"},
            ["z = 4.0 with SE = 0.10", "a ratio of 0.3 or its inverse"],
        ),
        ({"test": "t", "p": ".030", "n": 20}, ["a two-sided p = .030 (t(19) test, one-sample"]),
        ({"test": "chi2(6, N = 300) = 16"}, ["χ²(6) = 16 (N = 300)", "(Cohen's w = 0.735)"]),
        (
            {"test": "F(2, 82) = 4.05", "measure": "eta2", "prior": "inverse-moment"},
            ["an inverse-moment prior of shape 1", "partial η² = 0.3", "df1 + df2 + 1 = 85"],
        ),
    ],
)
def test_both_say_what_was_given(given, phrases):
    result = bffref.bf(**given, omega="0.3")
    size = abs(float(result.log_bf10))
    value = f"BF{'10' if result.log_bf10 > 0 else '01'} = {math.exp(size):#.3g}".rstrip(".")
    for sentence in (result.sentence, bffref.curve(**given, omega="0.3").sentence()):
        assert [phrase for phrase in [*phrases, value] if phrase not in sentence] == []


def test_a_design_that_is_not_known_is_not_stated():
    assert "τ² = 2, t(20) = 2.5 gave" in bffref.bf("t(20) = 2.5", tau2=2).sentence


def test_the_null_is_spoken_of_only_if_no_effect_is_favoured(z_curve):
    assert "null" not in bffref.curve("z", 2.1, n=80).sentence()
    sentence = bffref.curve("z", 0.4, n=60).sentence()
    d = float(sentence.partition("of 10 or more beyond |d| = ")[2].rstrip("."))
    assert z_curve(d, 0.4, 60) < -math.log(10) < z_curve(d - 0.001, 0.4, 60)


def test_bf_makes_its_sentence_without_numpy():
    code = "import bffref, sys; bffref.bf('z', 2, n=9, omega=1).sentence; print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "numpy" not in run.stdout.split()


@pytest.mark.parametrize(("measure", "symbol"), [("correlation", "|ρ|"), ("eta2", "η²")])
def test_an_effect_is_not_rounded_to_the_end_of_its_measure(measure, symbol):
    given = {"n": 12, "predictors": 1, "measure": measure, "omega": "0.99999999"}
    curve = bffref.curve("t", 300, **given)
    for sentence in (bffref.bf("t", 300, **given).sentence, curve.sentence()):
        assert f"{symbol} = 0.99999999" in sentence
    top = float(curve.sentence().rpartition(" = ")[2].rstrip("."))
    assert 1 - top == pytest.approx(1 - curve.max.omega_in_measure, rel=0.05)
    assert f"at {symbol.strip('|')} = 0.99999999:" in curve.summary()


def test_the_estimate_of_a_ratio_is_called_its_log():
    result = bffref.bf("z", estimate="0.60", se="0.2", measure="ratio", omega=2)
    assert "a log ratio of 0.60 with SE = 0.2" in result.sentence


@pytest.mark.parametrize(("df", "is_welch"), [("45.3", True), ("47", True), ("48", False)])
def test_welchs_test_is_said_to_be_approximate(df, is_welch):
    sentence = bffref.bf("t", 2.1, df=df, n1=20, n2=30, omega=0.3).sentence
    assert ("Welch's df, which makes the Bayes factor approximate" in sentence) == is_welch

"""Typed results, stand-ins for a statistic, and what a study says of itself."""

from fractions import Fraction

import mpmath
import pytest

from bffref import InputError
from bffref.reading.fields import read_fields
from bffref.reading.studies import make_study, study_from_fields


def warnings_of(study):
    return tuple(caveat.text() for caveat in study.caveats if not caveat.is_note)


def fields_of(text):
    return read_fields({"stat": text})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Welch's t(41.7) = - 2.1, d = 0.5.", "test t stat -2.1 df 41.7"),
        ("t₂₈ = 2.1.", "test t stat 2.1 df 28"),
        ("t = 2.5 (df = 83)", "test t stat 2.5 df 83"),
        ("F2,82 = 4.05, f = 0.3", "test f stat 4.05 df 2 df2 82"),
        ("F = 4, num df = 2, denom df = 82", "test f stat 4 df 2 df2 82"),
        ("F = 4, df = 2, 82, p<.05", "test f stat 4 df 2 df2 82"),
        ("Chi square(2, N = 1,200) = 5**", "test chi2 stat 5 df 2 n 1200"),
        ("χ 2 (1) = 3.5, 95% CI [1.2, 3]", "test chi2 stat 3.5 df 1"),
        ("r = .3, n = 50, p = .03", "correlation .3 n 50"),
        ("b = 0.4, SE = 0.1, p < .001", "estimate 0.4 se 0.1"),
    ],
)
def test_a_typed_result(text, expected):
    words = expected.split()
    assert fields_of(text) == dict(zip(words[::2], words[1::2], strict=True), reported=text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("F(1, 9) < 1", "bound"),
        ("p < .001", "bound"),
        ("z = 1; z = 2", "more than"),
        ("t(9) = 2.1 and 3.4", "more than"),
        ("x = 2", "not a"),
    ],
)
def test_what_is_not_one_result(text, message):
    with pytest.raises(InputError, match=message):
        fields_of(text)


def test_a_remark_is_doubted_until_it_is_acted_on():
    fields = fields_of("t(39) = 2.1, one-tailed")
    assert "one-tailed" in warnings_of(study_from_fields(fields))[0]
    assert warnings_of(study_from_fields(fields | {"alternative": "greater"})) == ()


@pytest.mark.parametrize("p", ["0.999999", "0.3", "1e-30", "1e-3000"])
def test_p_gives_all_the_digits_that_it_claims(p):
    """Against the tails that are elementary, and for z against mpmath's normal distribution."""
    tails = [
        ("z", {}, lambda x: 2 * mpmath.ncdf(-x)),
        ("t", {"df": 1}, lambda x: 2 * mpmath.acot(x) / mpmath.pi),
        ("chi2", {"df": 4}, lambda x: (1 + x / 2) * mpmath.exp(-x / 2)),
        ("f", {"df": 2, "df2": 500}, lambda x: (1 + x / 250) ** -250),
    ]
    for test, df, tail in tails:
        study = make_study(test, p=p, digits=45, **df)
        assert "60 significant digits" in study.derived
        with mpmath.workdps(120):
            stat, step = (
                mpmath.mpf(study.stat.numerator) / study.stat.denominator,
                mpmath.mpf("1e-59"),
            )
            assert tail(stat * (1 + step)) < mpmath.mpf(p) < tail(stat * (1 - step))


def test_the_smallest_p():
    assert float(make_study("z", p="1e-10000").stat) == pytest.approx(214.570531426693)


def test_a_correlation_is_a_regression():
    study = make_study(correlation="-0.8", n=11)
    assert (study.test, study.stat, study.df, study.design.name) == ("t", -4, 9, "regression")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"test": "z", "p": "0.03", "alternative": "less"}, "sign"),
        ({"test": "z", "p": 0}, "above 0"),
        ({"test": "t", "stat": 2, "correlation": "0.3"}, "both given"),
        ({"test": "z", "estimate": 2}, "se is missing"),
        ({"correlation": 1, "n": 9}, "between"),
        ({"test": "t", "stat": 2, "n1": 20, "n2": 35, "df": "18.9"}, "Welch"),
        ({"test": "t", "stat": 2, "n1": 20, "n2": 35, "df": "53.1"}, "Welch"),
    ],
)
def test_what_gives_no_study(arguments, message):
    with pytest.raises(InputError, match=message):
        make_study(**arguments)


def test_what_is_assumed_is_said():
    equal = make_study("t", 2, n=60, design="two-sample")
    assert (equal.effective_n(), equal.df, warnings_of(equal)) == (15, 58, ())
    assert "equal groups of 30" in equal.caveats[0].text()
    welch = make_study("t", 2, n1=20, n2=35, df=19)
    assert welch.df == 19
    assert "approximation" in warnings_of(welch)[0]
    assert make_study("z", p="0.5", estimate=-3, alternative="less").stat < 0


@pytest.mark.parametrize(
    ("test", "stat", "dfs"),
    [("t", "87", (400_000, None)), ("t", "17.5", (10**9, None)), ("f", "40", (12, 10**5))],
)
def test_a_far_tail_on_many_df_against_quadrature(test, stat, dfs):
    k, m = (1, dfs[0]) if test == "t" else dfs
    with mpmath.workdps(60):
        start = mpmath.mpf(stat) ** 2 if test == "t" else k * mpmath.mpf(stat)

        def log_density(s):  # of kF
            a, b = mpmath.mpf(k) / 2, mpmath.mpf(m) / 2
            return (
                (a - 1) * mpmath.log(s / m)
                - (a + b) * mpmath.log1p(s / m)
                - mpmath.log(m * mpmath.beta(a, b))
            )

        peak = log_density(start)
        points = [start + step for step in (0, 4, 20, 100, 400)]
        p = mpmath.exp(peak) * mpmath.quad(lambda s: mpmath.exp(log_density(s) - peak), points)
        study = make_study(test, p=mpmath.nstr(p, 50), df=dfs[0], df2=dfs[1], digits=20)
    assert abs(study.stat - Fraction(stat)) < Fraction(1, 10**30)

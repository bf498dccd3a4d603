"""Ratios, intervals and other forms of p. Expected values come from SciPy's quantiles."""

import math
import random

import pytest
from scipy import stats

import bffref
from bffref import InputError, exact

ON_A_RATIO = {"measure": "ratio", "omega": "1.5"}


def by_hand(estimate, se, df=None, effect=None, **others):
    tau2 = ((effect or math.log(1.5)) / se) ** 2 / 2
    value = exact.log_bf10("t" if df else "z", estimate / se, df=df, tau2=tau2, **others)
    return pytest.approx(float(value), rel=1e-11)


def log_se(lower, upper, level=0.95):
    return math.log(upper / lower) / (2 * stats.norm.isf((1 - level) / 2))


@pytest.mark.parametrize(
    ("text", "level"),
    [
        ("HR 0.78 (95% CI 0.64 to 0.95)", 0.95),
        ("OR = 0.78, 95% CI [0.64, 0.95]", 0.95),
        ("hazard ratio, 0.78; 95% confidence interval [CI], 0.64 to 0.95; P=0.01", 0.95),
        ("HR 0·78, 95% CI 0·64–0·95; p=0·014", 0.95),
        ("aOR 0,78 (0,64–0,95)", 0.95),
        ("RR: 0.78 (90% CI: 0.64-0.95)", 0.9),
        ("adjusted odds ratio (aOR) 0.78, CI99% = [.64; .95]", 0.99),
        ("GMR 0.78 (90% Wald CI 0.64 to 0.95)", 0.9),
        ("HR 0.78 (90 percent confidence interval, 0.64 to 0.95)", 0.9),
        ("HR 0.78 (0.64 to 0.95), 90% CI", 0.9),
        ("HR 0.78 (0.64-0.95; 99% CI)", 0.99),
        ("HR (90% CI): 0.78 (0.64, 0.95)", 0.9),
        ("the risk ratio was 0.78 (97.5% CI, 0.64 to 0.95)", 0.975),
    ],
)
def test_a_ratio_as_it_is_printed(text, level):
    expected = by_hand(math.log(0.78), log_se(0.64, 0.95, level))
    assert float(bffref.bf(text, **ON_A_RATIO).log_bf10) == expected
    assert bffref.table({"stat": [text]}, **ON_A_RATIO)["log_bf10"][0] == expected


@pytest.mark.parametrize("fast", [False, True])
@pytest.mark.parametrize(
    ("columns", "level"),
    [
        ({"ratio": "0.78", "lower": "0.64", "upper": "0.95"}, 0.95),
        ({"ratio": "0.78", "lower": "0.64", "upper": "0.95", "level": "90%"}, 0.9),
        ({"OR": "0.78", "L90": "0.64", "U90": "0.95"}, 0.9),
        ({"exp(coef)": "0.78", "lower .95": "0.64", "upper .95": "0.95"}, 0.95),
        ({"RR": "0.78", "2.5 %": "0.64", "97.5 %": "0.95"}, 0.95),
        ({"Hazard ratio": "0.78", "99% CI": "0.64 to 0.95"}, 0.99),
        ({"HR": "0.78", "lower": "0.64", "upper 90% CI": "0.95"}, 0.9),
        ({"HR": "0.78", "CI 2.5%": "0.64", "CI 97.5%": "0.95"}, 0.95),
        ({"HR (97.5% CI)": "0.78 (0.64-0.95)"}, 0.975),
        ({"OR": "0.78", "OR (95% CI)": "(0.64, 0.95)"}, 0.95),
        ({"Adjusted HR (90% CI)": "0.78 (0.64–0.95)"}, 0.9),
    ],
)
def test_a_ratio_in_columns(tmp_path, columns, level, fast):
    lines = (";".join(["arm", *columns]), ";".join(["A", *columns.values()]))
    (path := tmp_path / "in.csv").write_text("\n".join(lines), encoding="utf-8")
    found = bffref.table(path, **ON_A_RATIO, fast=fast)["log_bf10"][0]
    assert found == by_hand(math.log(0.78), log_se(0.64, 0.95, level))


def test_keywords_and_a_side():
    given = {"ratio": 0.78, "lower": 0.64, "upper": 0.95, "measure": "ratio", "omega": 2 / 3}
    for side in ("less", "two-sided"):
        result = bffref.bf(**given, alternative=side)
        assert (result.test, result.design) == ("z", "estimate")
        assert float(result.log_bf10) == by_hand(
            math.log(0.78), log_se(0.64, 0.95), alternative=side
        )


@pytest.mark.parametrize("df", [None, 9])
def test_a_difference_with_its_interval(df):
    se = 1.8 / (stats.t(df) if df else stats.norm).isf(0.025)
    results = [
        bffref.bf(estimate="-2.4", lower="-4.2", upper="-0.6", df=df, design="estimate", omega=2),
        bffref.bf("MD −2.4 (95% CI −4.2 to −0.6)", df=df, design="estimate", omega=2),
    ]
    assert [float(one.log_bf10) for one in results] == [by_hand(-2.4, se, df, 2)] * 2


@pytest.mark.parametrize(
    "given",
    [
        {"stat": "OR = 8.0, SE = 4.0, p = .000032"},
        {"stat": "OR = 8.0, SE = 4.0, 95% CI [3.00, 21.3]"},
        {"stat": "OR = 8.0, SE = 0.50, p = .000032"},
        {"ratio": "8.0", "se": "4.0", "p": "3.2e-5"},
        {"ratio": "8.0", "ratio_se": "4.0"},
        {"ratio": "8.0", "se": "0.5"},
    ],
)
def test_a_ratios_own_se_is_known_by_what_stands_beside_it(given):
    assert float(bffref.bf(**given, **ON_A_RATIO).log_bf10) == by_hand(math.log(8), 0.5)


def test_a_ratios_own_se_beside_its_z():
    result = bffref.bf("OR = 8.0, SE = 4.0, z = 4.16", **ON_A_RATIO)
    assert float(result.log_bf10) == by_hand(4.16 * 0.5, 0.5)
    with pytest.warns(UserWarning, match="taken as that of its log"):
        bffref.bf("OR = 8.0, SE = 4.0", **ON_A_RATIO)


@pytest.mark.parametrize("fast", [False, True])
@pytest.mark.parametrize("is_own", [False, True])
def test_a_column_of_se_has_one_scale_even_where_a_row_cannot_show_it(is_own, fast):
    rng = random.Random(1)
    ratios = [1.02, 0.99, *(round(math.exp(rng.gauss(0, 0.7)), 2) for _ in range(6))]
    ses = [round(rng.uniform(0.1, 0.4), 2) for _ in ratios]
    columns = {
        "Odds ratio": ratios,
        "Std. err.": [ratio * se if is_own else se for ratio, se in zip(ratios, ses, strict=True)],
        "P>|z|": [
            f"{2 * stats.norm.sf(abs(math.log(ratio)) / se):.3f}"
            for ratio, se in zip(ratios, ses, strict=True)
        ],
    }
    found = bffref.table(columns, **ON_A_RATIO, fast=fast)["log_bf10"]
    assert list(found) == [by_hand(math.log(x), se) for x, se in zip(ratios, ses, strict=True)]


def test_a_ratio_with_only_its_p():
    se = math.log(2) / stats.norm.isf(0.005)
    result = bffref.bf("RR = 0.5, p = .01", measure="ratio", omega=2 / 3, alternative="less")
    assert float(result.log_bf10) == by_hand(math.log(0.5), se, alternative="less")


def test_a_p_stays_the_source_where_it_was_enough():
    expected = pytest.approx(float(exact.log_bf10("z", stats.norm.isf(0.005), tau2=2)))
    typed = bffref.bf("z", "HR = 0.78 (95% CI 0.64 to 0.95), p = .01", tau2=2)
    columns = {"HR": [0.78], "lower": [0.64], "upper": [0.95], "p": [0.01]}
    assert [float(typed.log_bf10), *bffref.table(columns, test="z", tau2=2)["log_bf10"]] == [
        expected
    ] * 2


def test_a_forgotten_log_shows_in_the_sentence():
    sentence = bffref.bf("z", estimate="0.78", se="0.1", **ON_A_RATIO).sentence
    assert "that is a ratio of 2.18 (95% CI 1.79 to 2.65)" in sentence


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"estimate": "1.90", "lower": "1.10", "upper": "3.28"}, "so that is a ratio"),
        ({"ratio": 2, "lower": 0.1, "upper": 1.3}, "outside its interval"),
        ({"ratio": 2, "lower": 3, "upper": 1}, "lower must be below upper"),
        ({"ratio": -2, "se": 1}, "ratio must be greater than 0"),
        ({"ratio": 2, "lower": 1}, "upper is missing"),
        ({"ratio": 2, "lower": 1, "upper": 4, "level": 0.05}, "level must be from 0.5"),
        ({"ratio": 2, "estimate": 0.7, "se": 1}, "both given"),
        ({"stat": "HR 0.78 (0.64 to 0.95) and HR 0.9 (0.7 to 1.2)"}, "more than one result"),
        ({"stat": "log2 HR 0.78 (95% CI 0.64 to 0.92)"}, "is not a result such as"),
        ({"stat": "HR 0.78 (95% CI 0.64 to 0.95; 90% CI 0.66 to 0.92)"}, "level must be"),
        ({"test": "chi2", "df": 1, "ratio": 2, "se": 1}, "is a z or t statistic"),
    ],
)
def test_what_cannot_be_a_ratio_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        bffref.bf(**given, tau2=1)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"ratio": "2.00", "lower": "0.50", "upper": "3.50", **ON_A_RATIO}, "not symmetric"),
        ({"stat": "OR 1.00 (95% CI 1.00-1.01), p<0.001", "tau2": 2}, "too few digits"),
        ({"ratio": "0.500", "lower": "0.420", "upper": "0.580", "tau2": 2}, "not symmetric"),
        ({"ratio": 2, "lower": 1, "upper": 4, "omega": 1.5}, "omega is taken as the log"),
        (
            {"test": "z", "estimate": "0.75", "se": "0.2", "lower": "0.51", "upper": "1.11"}
            | ON_A_RATIO,
            "with ratio and se",
        ),
    ],
)
def test_a_doubtful_ratio_is_warned_of(given, message):
    with pytest.warns(UserWarning, match=message):
        bffref.bf(**given)


def test_a_design_of_estimates_passes_over_a_chi2():
    columns = {
        "GENPOS": [7],
        "N": [900],
        "BETA": [-0.2],
        "SE": [0.1],
        "CHISQ": [4],
        "LOG10P": [1.342],
    }
    found = bffref.table(columns, design="estimate", omega=0.3)
    assert (found["design_used"][0], found["log_bf10"][0]) == (
        "estimate",
        by_hand(-0.2, 0.1, None, 0.3),
    )


@pytest.mark.parametrize("exponent", [1e-9, 1.3, 250])
def test_minus_log10_p(exponent):
    z = (
        math.sqrt(stats.chi2.ppf(-math.expm1(-exponent * math.log(10)), 1))
        if exponent < 1
        else stats.norm.isf(10**-exponent / 2)
    )
    assert float(bffref.bf("z", minus_log10_p=exponent, tau2=2).stat) == pytest.approx(z, rel=1e-9)
    found = bffref.table({"-log10(p)": [exponent]}, test="z", tau2=2)
    assert found["stat_used"][0] == pytest.approx(z, rel=1e-9)


@pytest.mark.parametrize("p", [2.87e-7, 0.5, 0.9])
@pytest.mark.parametrize(("side", "sign"), [("greater", 1), ("less", -1)])
def test_a_one_sided_p(p, side, sign):
    results = [
        bffref.bf("t", one_sided_p=p, df=12, tau2=2, alternative=side),
        bffref.bf("t", f"p = {p} (one-sided)", df=12, tau2=2, alternative=side),
    ]
    expected = pytest.approx(sign * stats.t.isf(p, 12), abs=1e-9)
    assert [float(one.stat) for one in results] == [expected] * 2


@pytest.mark.parametrize("name", ["log OR", "ln(HR) =", "logRR", "log odds ratio:", "ARR"])
def test_the_log_of_a_ratio_is_no_ratio(name):
    result = bffref.bf(f"{name} 1.50 (95% CI 1.20 to 1.80)", tau2=2)
    assert float(result.stat) == pytest.approx(1.5 / 0.3 * stats.norm.isf(0.025))


@pytest.mark.parametrize("side", ["less", "greater"])
def test_a_ratio_with_a_one_sided_p(side):
    result = bffref.bf("HR 0.78, one-sided p = 0.02", tau2=2, alternative=side)
    assert float(result.stat) == pytest.approx(stats.norm.ppf(0.02))


def test_only_the_heading_of_an_interval_has_a_level():
    columns = {"HR at 90 days": [0.78], "lower": [0.64], "upper": [0.95]}
    found = bffref.table(columns, column={"ratio": "HR at 90 days"}, **ON_A_RATIO)
    assert found["log_bf10"][0] == by_hand(math.log(0.78), log_se(0.64, 0.95))


@pytest.mark.parametrize("fast", [False, True])
@pytest.mark.parametrize(
    ("last", "message"),
    [
        ("Death (99% CI),0.8,0.66,0.97", "99% is not acted on"),
        ("Age,1.00,1.00,1.01", "too few digits"),
        ("Note. These are 99% CIs.,,,", "99% is not acted on"),
    ],
)
def test_one_doubtful_row_among_many(tmp_path, last, message, fast):
    rows = ["A,0.78,0.64,0.95"] * 12
    (path := tmp_path / "in.csv").write_text("\n".join(["x,HR,lower,upper", *rows, last, *rows]))
    with pytest.warns(UserWarning, match=message):
        bffref.table(path, **ON_A_RATIO, fast=fast)


def test_the_range_of_a_ratio_with_its_own_se_includes_its_turning_point():
    low, _ = bffref.bf(ratio="0.4", ratio_se="1/20", tau2=1, rounded_inputs=True).stat_range
    assert float(low) == pytest.approx(-20 / math.e, rel=1e-14)


@pytest.mark.parametrize(
    "given",
    [
        {"stat": "t(20) = 2.5, p = .5", "n1": 10},
        {"stat": "F(1, 30) = 0.00, p = .30 (one-tailed)"},
        {"test": "chi2", "stat": 0, "df": 1, "one_sided_p": 0.02},
    ],
)
def test_an_odd_disagreement_is_still_a_warning(given):
    with pytest.warns(UserWarning, match="disagrees with p"):
        bffref.bf(**given, tau2=1)


def test_an_empty_ratio_is_named_as_the_cause():
    columns = {"HR": ["0.78", "NA"], "lower": [0.64] * 2, "upper": [0.95] * 2, "p": [0.014] * 2}
    with pytest.raises(InputError, match="column ratio: ratio is missing"):
        bffref.table(columns, **ON_A_RATIO)

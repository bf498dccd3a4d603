"""R's tests bring their statistic, df, side and design, or are refused.

`r_htests.json` has what reticulate 1.46 passed to Python for each call in R 4.5.3, less three
tables of `chisq.test`. The expected statistics are SciPy's, from the same data.
"""

import json
from pathlib import Path

import pytest
from scipy import stats

import bffref
from bffref import InputError, exact, fast

R = json.loads((Path(__file__).parent.parent / "data" / "r_htests.json").read_text())
X = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0]  # R's `sleep`
Y = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4]
W = [  # R's `PlantGrowth`
    [4.17, 5.58, 5.18, 6.11, 4.50, 4.61, 5.17, 4.53, 5.33, 5.14],
    [4.81, 4.17, 4.41, 3.59, 5.87, 3.83, 6.03, 4.89, 4.32, 4.69],
    [6.31, 5.12, 5.54, 5.50, 5.37, 5.29, 4.92, 6.15, 5.80, 5.26],
]
WELCH, GROUPS = stats.ttest_ind(X, Y, equal_var=False), {"n1": 10, "n2": 10}
CHI2 = stats.chi2_contingency([[12, 7, 6], [5, 9, 11]])[0]
Z = (0.3 - 0.5) / (0.25 / 50) ** 0.5
# For each call: what is given beside it, and what the study is then to be.
STUDIES = {
    "t.test(x)": ({}, {"test": "t", "stat": stats.ttest_1samp(X, 0)[0], "n": 10}),
    't.test(x, y, paired = TRUE, alternative = "less")': (
        {},
        {"test": "t", "stat": stats.ttest_rel(X, Y)[0], "n": 10, "alternative": "less"},
    ),
    't.test(x, y, var.equal = TRUE, alternative = "greater")': (
        {},
        {"test": "t", "stat": stats.ttest_ind(X, Y)[0], **GROUPS, "alternative": "greater"},
    ),
    "t.test(x, y)": (GROUPS, {"test": "t", "stat": WELCH[0], "df": WELCH.df, **GROUPS}),
    "cor.test(x, y)": ({}, {"correlation": stats.pearsonr(X, Y)[0], "n": 10}),
    "chisq.test(m)": ({}, {"test": "chi2", "stat": CHI2, "df": 2, "n": 50}),
    "chisq.test(m, simulate.p.value = TRUE)": (
        {"df": 2},
        {"test": "chi2", "stat": CHI2, "df": 2, "n": 50},
    ),
    "prop.test(c(15, 25), c(50, 50), correct = FALSE)": (
        {"n": 100},
        {"test": "chi2", "stat": 0.2**2 / (0.4 * 0.6 * 2 / 50), "df": 1, "n": 100},
    ),
    **{
        f'prop.test(15, 50, alternative = "{side}", correct = FALSE)': (
            {"n": 50},
            {"test": "z", "stat": Z, "n": 50, "alternative": side},
        )
        for side in ("less", "greater")
    },
    "kruskal.test(w ~ g)": (
        {"n": 30},
        {"test": "chi2", "stat": stats.kruskal(*W)[0], "df": 2, "n": 30},
    ),
    "oneway.test(w ~ g, var.equal = TRUE)": (
        {},
        {"test": "f", "stat": stats.f_oneway(*W)[0], "df": 2, "df2": 27, "n": 30},
    ),
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("call", STUDIES)
def test_a_result_gives_the_study_that_it_is_of(call):
    beside, study = STUDIES[call]
    expected = float(bffref.bf(**study, omega=0.4).log_bf10)
    assert float(bffref.bf(R[call], **beside, omega=0.4).log_bf10) == pytest.approx(expected, 1e-12)


def test_the_design_is_the_results_unless_the_effect_is_in_its_own_units():
    paired = R['t.test(x, y, paired = TRUE, alternative = "less")']
    assert "paired design" in bffref.bf(paired, omega=0.5).sentence
    own_units = bffref.bf(R["t.test(x)"], design="estimate", omega=1)
    assert float(own_units.tau2) == pytest.approx(1 / (2 * stats.sem(X) ** 2))
    with pytest.warns(UserWarning, match="two equal groups of 10"):
        bffref.bf(R['t.test(x, y, var.equal = TRUE, alternative = "greater")'], omega=0.5)


def test_the_evaluators_and_a_curve_take_results():
    anova, one = R["oneway.test(w ~ g, var.equal = TRUE)"], R["t.test(x)"]
    expected = float(exact.log_bf10("f", stats.f_oneway(*W)[0], df=2, df2=27, tau2=2))
    assert float(exact.log_bf10("f", anova, tau2=2)) == pytest.approx(expected)
    assert fast.log_bf10("f", [anova, anova], tau2=2) == pytest.approx([expected] * 2)
    expected = 2 * float(bffref.bf("t", stats.ttest_1samp(X, 0)[0], n=10, omega=0.5).log_bf10)
    assert bffref.curve([one, one], omega=0.5, combine="separate").log_bf10[0] == pytest.approx(
        expected
    )


@pytest.mark.parametrize(
    ("call", "beside", "message"),
    [
        ("wilcox.test(x, y, exact = FALSE)", {}, "not known to hold"),
        ('cor.test(x, y, method = "spearman", exact = FALSE)', {}, "not known to hold"),
        ('cor.test(x, y, method = "kendall", exact = FALSE)', {}, "not known to hold"),
        ("fisher.test(m)", {}, "not known to hold"),
        ("var.test(x, y)", {}, "no non-central F"),
        ("t.test(c(0, 0, 0))", {}, "NaN for its statistic"),
        ("t.test(x, y)", {}, "give n1=, n2="),
        ("oneway.test(w ~ g)", {}, "give n="),
        ("chisq.test(m, simulate.p.value = TRUE)", {}, "df is missing"),  # Its NA arrives as True.
        ("chisq.test(m)", {"n": 60}, "has n = 50"),
        ("t.test(x)", {"design": "two-sample"}, "must be one-sample or estimate"),
        ("t.test(x)", {"n": 11}, "contradicts n"),
        ("oneway.test(w ~ g, var.equal = TRUE)", {"df2": 29}, "has df2 = 27"),
    ],
)
def test_refusals(call, beside, message):
    with pytest.raises(InputError, match=message):
        bffref.bf(R[call], **beside, omega=0.4)

import copy
import inspect
import json
import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy import stats

import bffref
from bffref import InputError
from bffref.cli import run
from bffref.cli.bf import command

SAMPLE = np.array([0.3, 1.2, -0.4, 0.9, 1.7, 0.1, 0.8, -0.2, 1.1, 0.6])


@pytest.mark.parametrize("z", ["0.3", "2.5", "1e5"])
def test_every_digit_survives_pickle_and_copy(z):
    result = bffref.bf("z", z, n=40, omega="0.5")
    with mpmath.workdps(90):
        y = mpmath.mpf(z) ** 2 * 5 / 6
        log = mpmath.log1p(y) + y / 2 - 1.5 * mpmath.log(6)
        expected = (log, mpmath.exp(log), mpmath.exp(-log))
    for one in (result, pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert str(one) == str(result)
        with mpmath.workdps(90):
            ours = (one.log_bf10, one.bf10, one.bf01)
            assert max(abs(a / b - 1) for a, b in zip(ours, expected, strict=True)) < 1e-50


def test_it_says_what_was_used():
    result = bffref.bf("f", "4.05", df=2, df2=82, n=85, omega="0.3", r=2, digits=10)
    assert (result.stat, result.tau2) == (Fraction("4.05"), Fraction("1.9125"))
    assert (result.prior, result.r, result.shape, result.alternative) == ("moment", 2, None, None)
    used = "F(2, 82) = 4.05, linear-model, published convention, Cohen's f of 0.3, "
    used += "r=2, omega=0.3, tau2=1.9125)"
    assert repr(result).endswith(used)
    assert "F(2, 82) = 4.05" in result._repr_html_()


def test_the_command_prints_the_same_result(capsys):
    result = bffref.bf("t(29) = 0.2", n=30, omega="0.5", alternative="less")
    arguments = ["bf", "t(29) = 0.2", "--n", "30", "--omega", "0.5", "--alternative", "less"]
    assert run(arguments) == 0
    assert capsys.readouterr().out == f"{result}\n"
    assert (
        str(result)
        .splitlines()[2]
        .endswith(f"BF01 = {float(result.bf01):.4g}, in favour of the null")
    )
    assert run([*arguments, "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == result.to_dict()


def test_it_takes_every_option_of_the_command():
    options = {option.name for option in command.params} - {"first", "second", "as_json", "quiet"}
    assert options | {"stat"} == set(inspect.signature(bffref.bf).parameters)


def test_each_form_of_a_statistic_gives_the_same():
    test = stats.ttest_1samp(SAMPLE, 0)
    t, se = float(test.statistic), stats.sem(SAMPLE)
    expected = float(bffref.bf("t", t, n=10, omega=0.5).log_bf10)
    forms = [
        {"test": "t", "stat": test},
        {"test": f"t(9) = {t!r}, p = .02"},
        {"test": "t", "stat": f"t = {t!r}"},
        {"test": "t", "estimate": SAMPLE.mean(), "se": se},
        {"test": "t", "p": test.pvalue},
    ]
    for form in forms:
        result, curve = bffref.bf(**form, n=10, omega=0.5), bffref.curve(**form, n=10, omega=0.5)
        assert [float(result.log_bf10), *curve.log_bf10] == pytest.approx([expected] * 2, 1e-11)
        assert (result.derived is None) == ("se" not in form and "p" not in form)
        assert (curve.derived[0] is None) == (result.derived is None)


def test_a_correlation_is_a_regression():
    fit = stats.linregress(np.arange(10), SAMPLE)
    result = bffref.bf(correlation=fit.rvalue, n=10, omega=0.3)
    assert (result.test, result.design, result.df) == ("t", "regression", 8)
    assert float(result.stat) == pytest.approx(fit.slope / fit.stderr)


def test_a_result_object_brings_its_df():
    table = stats.chi2_contingency([[12, 5, 7], [9, 14, 3]])
    assert bffref.bf("chi2", table, n=50, omega=0.2).df == 2
    welch = stats.ttest_ind(SAMPLE, 3 * SAMPLE[:6], equal_var=False)
    with pytest.warns(UserWarning, match="Welch") as caught:
        assert bffref.bf("t", welch, n1=10, n2=6, omega=0.5).df == welch.df
    assert caught[0].filename == __file__


def test_several_result_objects_are_several_studies():
    samples = np.array([SAMPLE, SAMPLE**2])
    along_an_axis = stats.ttest_1samp(samples, 0, axis=1)
    expected = bffref.curve("t", along_an_axis.statistic, n=10, omega=0.4).study_log_bf10
    typed = [f"t(9) = {t!r}" for t in along_an_axis.statistic.tolist()]
    for given in (("t", along_an_axis), ("t", [stats.ttest_1samp(x, 0) for x in samples]), [typed]):
        curve = bffref.curve(*given, design="one-sample", omega=0.4)
        np.testing.assert_allclose(curve.study_log_bf10, expected, rtol=1e-13)


def test_a_remark_in_a_typed_result_is_not_dropped():
    with pytest.warns(UserWarning, match="one-tailed"):
        bffref.bf("t(29) = 2.1, one-tailed", n=30, omega=0.5)
    assert bffref.bf("t(29) = 2.1, one-tailed", n=30, omega=0.5, alternative="two-sided")


@pytest.mark.parametrize(
    ("arguments", "keywords", "message"),
    [
        (["t(83) = 9.38"], {"df": 80}, "df is 83 in .* but is given as 80"),
        (["z", "t(83) = 9.38"], {}, "test is t in .* but is given as 'z'"),
        (["t(83) = 9.38", 2], {}, "stat is 9.38 in"),
        (["F < 1"], {}, "is a bound"),
        (["z", stats.ttest_1samp(SAMPLE, 0)], {}, "from a t test, not a z test"),
        (["t", 2], {"correlation": 0.3}, "both given"),
        (["z", 2], {"shape": 2}, "shape does not apply to the moment prior"),
        (["z", 2], {"prior": "inverse-moment", "r": 1}, "r does not apply"),
        (["z", [1, 2]], {}, "stat must be a finite real number"),
        ([], {}, "stat is missing"),
    ],
)
def test_bad_arguments(arguments, keywords, message):
    with pytest.raises(InputError, match=message):
        bffref.bf(*arguments, **keywords, tau2=1)

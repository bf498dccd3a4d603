from fractions import Fraction

import numpy as np
import pytest

import bffref

pytestmark = pytest.mark.filterwarnings("ignore:sampling error")


@pytest.mark.parametrize(("ddof", "expected"), [(0, 10.5225), (1, 9.9714)])
def test_stroop(stroop, ddof, expected):
    assert bffref.curve(**stroop, r="mom", ddof=ddof).r == pytest.approx(expected, abs=5e-5)


# In each, stat²/n or stat/n is 1/2 and 1, so mean²/variance is 9, or 9/2 with ddof = 1.
@pytest.mark.filterwarnings("ignore:the studies have opposite signs")
@pytest.mark.parametrize(
    ("test", "stat", "given", "half_k"),
    [
        ("z", [2, -3], {"n": [8, 9]}, 0.5),
        ("t", [2, 3], {"n1": [16, 12], "n2": [16, 36]}, 0.5),
        ("t", [2, 3], {"n": [11, 13], "predictors": [2, 3]}, 0.5),
        ("chi2", [10, 30], {"n": [20, 30], "df": 3}, 1.5),
        ("f", [10, 30], {"n": [20, 30], "df": 4, "df2": [15, 25]}, 2),
    ],
)
def test_by_hand(test, stat, given, half_k):
    for ddof, ratio in enumerate((9, 4.5)):
        assert bffref.curve(test, stat, **given, r="mom", ddof=ddof).r == ratio - half_k


def test_the_estimate_does_not_limit_the_digits():
    # z²/n is 1 and 4, so r = 25/9 − 1/2.
    estimated, given = (
        bffref.curve("z", [3, 6], n=9, r=r, omega=1, digits=40).log_bf10[0]
        for r in ("mom", Fraction(41, 18))
    )
    assert abs((estimated - given) / given) < 1e-40


@pytest.mark.parametrize(
    ("test", "stat", "given", "message"),
    [
        ("z", 2, {"n": 9}, "from one study"),
        ("z", [2, -4], {"n": [9, 36]}, "variance is 0"),
        ("z", 0.1 * np.sqrt([10, 20, 30]), {"n": [10, 20, 30]}, "variance .* is almost 0"),
        ("z", [0, 0, 0, 5], {"n": 9}, r"is -0\.1667, and this design needs r > 0"),
        ("z", [0, 0, 5], {"n": 9}, "is 0, and this design needs r > 0"),
        ("chi2", [0, 5], {"n": 9, "df": 1}, r"is 0\.5, and this design needs r > 0\.5"),
        ("chi2", [1, 3], {"n": 9, "df": 10}, "is -1, "),
        ("chi2", [4, 5], {"n": 9, "df": [2, 3]}, "the same df"),
        ("z", [2, 3], {"n": 9, "ddof": 2}, "ddof must be 0 or 1"),
    ],
)
def test_no_usable_estimate_is_an_error_and_never_a_clamp(test, stat, given, message):
    with pytest.raises(bffref.InputError, match=message):
        bffref.curve(test, stat, **given, r="mom")

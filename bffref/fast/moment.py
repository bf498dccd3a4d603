"""log BF₁₀ under the paper's priors: the log of the bracket, less (r + k/2)·log(1 + τ²)."""

from bffref.fast import elementary, selector
from bffref.fast.arrays import Values
from bffref.fast.forms import Even, OneSided, even_form
from bffref.fast.inputs import Arguments, Range
from bffref.fast.logarithm import log1p
from bffref.formulas.notation import SIDED_TESTS

_SIGNED, _SQUARED, _NUMERATOR, _DENOMINATOR = (-1e6, 1e6), (0, 1e12), (1, 1e4), (0.5, 1e9)
_PRIOR = {"tau2": (0, 1e12), "r": (0, 1e4)}
DOMAIN: dict[str, dict[str, Range]] = {
    "z": {"stat": _SIGNED, **_PRIOR},
    "t": {"stat": _SIGNED, **_PRIOR, "df": _DENOMINATOR},
    "chi2": {"stat": _SQUARED, **_PRIOR, "df": _NUMERATOR},
    "f": {"stat": _SQUARED, **_PRIOR, "df": _NUMERATOR, "df2": _DENOMINATOR},
}


def even_form_of(test: str, arguments: Arguments) -> Even:
    stat, tau2, r, df, df2 = arguments
    if test in SIDED_TESTS:
        return even_form(stat * stat, tau2, r, 1, df)
    return even_form(stat if test == "chi2" else df * stat, tau2, r, df, df2)


def log_bf10(test: str, alternative: str, arguments: Arguments) -> Values:
    even = even_form_of(test, arguments)
    if alternative == "two-sided":
        if elementary.applies(even, arguments.tau2):
            return elementary.log_bf10(even, arguments.tau2)
        log_bracket = selector.log_even(even)
    else:
        toward = arguments.stat if alternative == "greater" else -arguments.stat
        log_bracket = selector.log_one_sided(OneSided(*even, toward))
    value = log1p(arguments.tau2)
    value *= -even.r - even.c
    value += log_bracket
    return value

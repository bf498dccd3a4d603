"""Result objects of scipy.stats, known by their class's name so that SciPy need not be loaded."""

from collections.abc import Mapping
from typing import Any, Protocol

from bffref.cases.case import is_scipy_result
from bffref.cases.values import number
from bffref.errors import InputError
from bffref.support import messages
from bffref.support.rationals import quoted, to_float

# Any other result's statistic, such as an odds ratio or a rank sum, is none of ours.
_TEST_OF_RESULT = {
    **dict.fromkeys(("Ttest", "Ttest_ind", "BrunnerMunzel", "PearsonR"), "t"),
    **dict.fromkeys(("F_oneway", "Levene"), "f"),
    **dict.fromkeys(("Ranksums", "Skewtest", "Kurtosistest"), "z"),
    **dict.fromkeys(("Power_divergence", "Chi2Contingency", "Kruskal", "Bartlett"), "chi2"),
    **dict.fromkeys(("Friedmanchisquare", "Fligner", "MedianTest", "Normaltest"), "chi2"),
    "AlexanderGovern": "chi2",
}


class TestResult(Protocol):
    """A result object of scipy.stats."""

    @property
    def statistic(self) -> object: ...


def evaluator_arguments(test: str, stat: Any, df: Any, side: str | None) -> tuple[Any, Any, str]:
    """The statistic, df and side in a result, or in a list of them, beside those given."""
    if isinstance(stat, list | tuple) and stat and is_scipy_result(stat[0]):
        each = (evaluator_arguments(test, result, df, side) for result in stat)
        stats, dfs, sides = zip(*each, strict=True)
        if len(set(sides)) > 1:
            raise InputError("the results have different sides", "stat", "contradiction")
        return stats, dfs if df is None and None not in dfs else df, sides[0]
    if not is_scipy_result(stat):
        return stat, df, side or "two-sided"
    given = {"test": test, "df": df} | ({"alternative": side} if side else {})
    found = with_result(given, stat)
    if "stat" not in found:
        raise InputError("the result holds a correlation, which bffref.bf takes", "stat")
    return found["stat"], found.get("df"), found.get("alternative", "two-sided")


def with_result(fields: Mapping[str, Any], result: Any) -> dict[str, Any]:
    """The fields, with the result's test, statistic, df and side. Each may be an array.

    Its p-value goes into `own_p`, to be held against a df that the caller gives.
    """
    kind = type(result).__name__
    if (test := _TEST_OF_RESULT.get(kind.removesuffix("Result"))) is None:
        advice = ": if it has a Pearson correlation, give that" if hasattr(result, "rvalue") else ""
        raise InputError(f"a {kind} is not known to hold a z, t, chi2 or f{advice}", "stat")
    if fields.get("test", test) != test:
        message = f"a {kind} is from a {test} test, not a {fields['test']} test"
        raise InputError(message, "stat", "contradiction")
    is_correlation = kind == "PearsonRResult"
    name = "correlation" if is_correlation else "stat"
    found = {"test": test, name: result.statistic}
    own_df = (
        result._n - 2 if is_correlation else getattr(result, "df", getattr(result, "dof", None))
    )
    if own_df is None:
        found["own_p"] = result.pvalue
    else:
        found["df"] = _df(own_df, fields.get("df"), kind)
    if test in ("z", "t") and (side := _side(result, test, fields.get("df"))) != "two-sided":
        if (given := fields.get("alternative", side)) != side:
            messages.warn(f"the {kind} has the alternative {side}, but {given} is used, as given")
        found["alternative"] = given
    if name in fields:
        message = f"{name} is given beside a {kind}, which has its own"
        raise InputError(message, name, "contradiction")
    return {**fields, **found}


def _df(own: Any, given: Any, kind: str) -> Any:
    import numpy as np

    if given is None:  # Welch's formula can miss a whole number by a rounding error
        return np.where(abs(own - np.round(own)) < 1e-14 * own, np.round(own), own)[()]
    floats = given if np.ndim(given) else to_float(number(given, "df"))
    if np.any(abs(own - np.asarray(floats)) >= 1):  # Welch's df is often rounded
        message = f"df is given as {quoted(given)}, but the {kind} has df = {own}"
        raise InputError(message, "df", "contradiction")
    return given


def _side(result: Any, test: str, df: Any) -> str:
    """Most results do not record their side, but their p-value shows it."""
    import numpy as np
    from scipy import special

    if (recorded := getattr(result, "_alternative", None)) is not None:
        side = np.ravel(recorded)[0]
        return str(side) if isinstance(side, str) else ("two-sided", "greater", "less")[int(side)]
    if test == "t" and (df is None or np.ndim(df)):
        return "two-sided"
    stat, nu = np.asarray(result.statistic), np.inf if test == "z" else to_float(number(df, "df"))
    below, above = special.stdtr(nu, stat), special.stdtr(nu, -stat)
    p_values = {"two-sided": 2 * np.minimum(below, above), "greater": above, "less": below}
    return min(p_values, key=lambda side: np.nansum(abs(p_values[side] - result.pvalue)))

"""The result objects of scipy.stats, and the way in for those and for R's.

A result is known by its class's name. Few results record their side, so the side is found from the
result's own p: it is the alternative under which the statistic has that p.
"""

from collections.abc import Mapping
from typing import Any, Protocol

from bffref.cases.case import is_r_result, is_test_result
from bffref.cases.designs import stated_design
from bffref.cases.samples import SAMPLE_NUMBERS, make_sample
from bffref.errors import InputError
from bffref.formulas.notation import SIDED_TESTS
from bffref.reading import library_results, r_results
from bffref.reading.library_results import Result
from bffref.support import messages
from bffref.support.loading import LOADING, load

# Any other result's statistic, such as an odds ratio or a rank sum, is none of ours.
_TEST_OF_RESULT = {
    **dict.fromkeys(("Ttest", "Ttest_1samp", "Ttest_ind", "Ttest_rel"), "t"),
    **dict.fromkeys(("BrunnerMunzel", "PearsonR"), "t"),
    **dict.fromkeys(("F_oneway", "Levene"), "f"),
    **dict.fromkeys(("Ranksums", "Skewtest", "Kurtosistest"), "z"),
    **dict.fromkeys(("Power_divergence", "Chi2Contingency", "Kruskal", "Bartlett"), "chi2"),
    **dict.fromkeys(("Friedmanchisquare", "Fligner", "MedianTest", "Normaltest"), "chi2"),
    "AlexanderGovern": "chi2",
}
_SIDE_OF_CODE = {-1: "less", 0: "two-sided", 1: "greater"}  # as a TtestResult records it
# A side explains a p if their logs differ by under this share, which allows for a rounded df.
_LOG_P_TOLERANCE = 0.01
_SMALLEST_P = 1e-300  # Any smaller one may have underflowed.


class TestResult(Protocol):
    """A result object of scipy.stats."""

    @property
    def statistic(self) -> object: ...


def with_result(fields: Mapping[str, Any], result: Any) -> dict[str, Any]:
    """A study's fields, with those that a result of SciPy's or of R's gives."""
    return library_results.for_study(fields, _read(result, fields))


def evaluator_arguments(test: str, stat: Any, df: Any, df2: Any, side: str | None) -> list[Any]:
    """The statistic, df, df2 and side in a result, or in a list of them, beside those given."""
    if isinstance(stat, list | tuple) and not is_test_result(stat):
        each = (evaluator_arguments(test, result, df, df2, side) for result in stat)
        stats, dfs, df2s, sides = zip(*each, strict=True)
        if len(set(sides)) > 1:
            raise InputError("the results have different sides", "stat", "contradiction")
        return [stats, _given_or_own(df, dfs), _given_or_own(df2, df2s), sides[0]]
    if not is_test_result(stat):  # a plain number in a list of results
        return [stat, df, df2, side or "two-sided"]
    arguments = {"test": test, "df": df, "df2": df2, "alternative": side}
    given = {name: value for name, value in arguments.items() if value is not None}
    found = library_results.for_evaluator(given, _read(stat, given))
    return [found["stat"], found.get("df"), found.get("df2"), found.get("alternative", "two-sided")]


def _given_or_own(given: Any, own: tuple[Any, ...]) -> Any:
    return own if given is None and all(df is not None for df in own) else given


def _read(result: Any, given: Mapping[str, Any]) -> Result:
    if is_r_result(result):
        return r_results.read(result)
    name = type(result).__name__
    if (test := _TEST_OF_RESULT.get(name.removesuffix("Result"))) is None:
        advice = ": if it has a Pearson correlation, give that" if hasattr(result, "rvalue") else ""
        raise InputError(f"a {name} is not known to hold a z, t, chi2 or f{advice}", "stat")
    library_results.check_has_value(name, result.statistic)
    found = Result(name, test, result.statistic, result.pvalue)
    if name == "PearsonRResult":
        found = found._replace(stat=None, correlation=result.statistic, df=result._n - 2)
    elif name == "BrunnerMunzelResult":  # Its statistic alone is negative if x is the greater.
        found = found._replace(stat=-result.statistic)
    else:
        found = found._replace(df=getattr(result, "df", getattr(result, "dof", None)))
    if test not in SIDED_TESTS:
        return found
    return found._replace(side=_recorded_side(result) or _side_by_p(found, given))


def _recorded_side(result: Any) -> str | None:
    """It is a word or a code. Along an axis, it is NaN wherever the statistic is."""
    recorded = load("numpy").ravel(getattr(result, "_alternative", [])).tolist()
    sides = (one if isinstance(one, str) else _SIDE_OF_CODE.get(one) for one in recorded)
    return next(filter(None, sides), None)


def _side_by_p(result: Result, given: Mapping[str, Any]) -> str:
    """The side whose p is nearest to the result's own. A doubtful one is warned of."""
    np, special = load("numpy"), load("scipy.special")
    try:
        df = _t_df(given) if result.test == "t" else np.inf
        below, above = special.stdtr(df, result.stat), special.stdtr(df, -result.stat)
    except ValueError:  # The caller refuses a df that is missing or bad, and says why.
        return "two-sided"
    p_values = {"two-sided": 2 * np.minimum(below, above), "greater": above, "less": below}
    own = np.log(np.maximum(result.p, _SMALLEST_P))
    misfits = {
        side: np.nanmax(abs(np.log(np.maximum(p, _SMALLEST_P)) - own) / np.maximum(1, -own))
        for side, p in p_values.items()
    }
    side, runner_up, _ = sorted(misfits, key=misfits.__getitem__)
    # Where the p has underflowed, the two-sided test fits it just as one of the others does.
    is_tied = side == "two-sided" and misfits[side] == misfits[runner_up]
    if "alternative" not in given and (is_tied or misfits[side] > _LOG_P_TOLERANCE):
        messages.warn(
            f"the {result.name} does not record its side, and its p does not show it; it is taken "
            f"as {side}, so give {messages.option('alternative')}"
        )
    return side


def _t_df(given: Mapping[str, Any]) -> Any:
    """The df that is given, or that the sizes give, in floats."""
    with LOADING:
        from bffref.fast.inputs import IN_FLOATS, as_numbers

    if "df" in given:
        return as_numbers(given["df"], "df")
    names = (*SAMPLE_NUMBERS, "se", "variance")
    numbers = {name: as_numbers(given[name], name) for name in names if name in given}
    return make_sample("t", stated_design(given), numbers, "published", IN_FLOATS).df

"""The results of R's `t.test` and its kin, which R calls an htest.

reticulate passes one as a dict, without its class and without the name of its statistic. So a
result is known by its `method`, the title that R prints above it, which R never translates.
"""

import math
import re
from collections.abc import Mapping
from typing import Any

from bffref.cases.designs import (
    COUNTS,
    ESTIMATE,
    LINEAR_MODEL,
    ONE_SAMPLE,
    REGRESSION,
    TWO_SAMPLE,
)
from bffref.cases.spellings import usual
from bffref.errors import InputError
from bffref.reading.library_results import Result, check_has_value
from bffref.support.loading import load
from bffref.support.rationals import quoted

_ONE_MEAN = {"test": "t", "designs": (ONE_SAMPLE, ESTIMATE)}
_TWO_MEANS = {"test": "t", "designs": (TWO_SAMPLE, REGRESSION, ESTIMATE)}
_ANOVA = {"test": "f", "designs": (LINEAR_MODEL,)}
# What each title says of its result. The first pattern that matches a title's start is taken.
_METHODS: dict[str, dict[str, Any]] = {
    "One Sample t-test": _ONE_MEAN,
    "Paired t-test": {**_ONE_MEAN, "design_name": "paired"},
    "Two Sample t-test": _TWO_MEANS,
    "Welch Two Sample t-test": {**_TWO_MEANS, "df_gives_sizes": False},
    "Pearson's product-moment correlation": {"test": "t"},
    r"One-way analysis of means \(not assuming": {**_ANOVA, "df_gives_sizes": False},
    "One-way analysis of means|Quade test": _ANOVA,
    "Pearson's Chi-squared test|Chi-squared test for given": {"test": "chi2", "designs": (COUNTS,)},
    r"\d+-sample (?:proportions test|test for .*proportions)": {"test": "chi2"},
    "Chi-squared Test for Trend|McNemar's Chi-squared": {"test": "chi2"},
    "Mantel-Haenszel chi-squared|Cochran-Mantel-Haenszel": {"test": "chi2"},
    "Kruskal-Wallis|Friedman rank sum|Bartlett test|Fligner-Killeen": {"test": "chi2"},
    "Box-Pierce|Box-Ljung": {"test": "chi2"},
    "Mood two-sample": {"test": "z"},
}
_VARIANCE_RATIO = "F test to compare two variances"


def read(htest: Mapping[str, Any]) -> Result:
    method = " ".join(htest["method"].split())
    facts = next((facts for title, facts in _METHODS.items() if re.match(title, method)), None)
    if facts is None or htest.get("statistic") is None:
        why = ""
        if method == _VARIANCE_RATIO:
            why = ": under its alternative, a ratio of variances is no non-central F"
        message = f"R's {quoted(method)} is not known to hold a z, t, chi2 or f{why}"
        raise InputError(message, "stat")
    name = f"result of R's {method}"
    check_has_value(name, htest["statistic"])
    result = Result(
        name,
        stat=htest["statistic"],
        p=htest["p.value"],
        side=usual("alternative", htest.get("alternative", "two-sided")),
        correlation=htest.get("estimate") if "correlation" in method else None,
        n=_total(htest["observed"]) if "observed" in htest else None,
        se=htest.get("stderr"),
        **_degrees_of_freedom(htest.get("parameter")),
        **facts,
    )
    return _signed_root(result) if result.test == "chi2" and result.side != "two-sided" else result


def _degrees_of_freedom(parameter: Any) -> dict[str, Any]:
    """An F test has two. A test whose p was simulated has NA, and so none.

    By its type, R's NA arrives as NaN, as the least integer, or as True, which must not pass for 1.
    """
    given = [] if parameter is None else load("numpy").ravel(parameter).tolist()
    known = [df for df in given if df > 0 and not isinstance(df, bool)]
    return dict(zip(("df", "df2"), known, strict=False))


def _total(counts: Any) -> float:
    return float(load("numpy").asarray(counts, float).sum())


def _signed_root(result: Result) -> Result:
    """A one-sided test of proportions prints a χ², but its p is that of the χ²'s signed root.

    That z points towards the alternative just when the p is below a half.
    """
    is_positive = (result.p < 0.5) == (result.side == "greater")
    root = math.sqrt(result.stat)
    return result._replace(test="z", stat=root if is_positive else -root, df=None)

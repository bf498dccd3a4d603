"""A fitted statsmodels model, as a frame with a row for each coefficient.

Fits are known by the names of their classes, so that statsmodels need not be loaded to ask.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bffref.cases.designs import ESTIMATE, REGRESSION, Design, stated_design
from bffref.errors import InputError
from bffref.support import messages
from bffref.support.loading import load

_KNOWN = {
    *("RegressionResults", "GLMResults", "DiscreteResults"),
    *("MixedLMResults", "PHRegResults", "RLMResults"),
}


def is_fitted(source: object) -> bool:
    return type(source).__module__.startswith("statsmodels.")


def coefficients(fitted: Any, options: Mapping[str, str]) -> Any:
    """A pandas frame of the fit's tests. It has a design too, unless the `options` state one."""
    if _KNOWN.isdisjoint(_classes(fitted)) or np.ndim(fitted.params) != 1:
        raise InputError(
            f"the {type(fitted).__name__} is not a fitted regression, GLM, mixed model or Cox "
            "model with one response",
            "source",
        )
    # A mixed model's parameters end with its variances, for which a Wald test does not hold.
    count = len(getattr(fitted, "fe_params", fitted.params))
    columns = {name: np.asarray(values)[:count] for name, values in _wald_tests(fitted).items()}
    if fitted.use_t:
        columns["df"] = _df(fitted)
    if stated_design(options) is None:
        design = _design(fitted)
        columns["design"] = np.array(design.name)
        if "tau2" not in options:
            _warn_of_the_effects_scale(fitted, design)
    pandas = load("pandas")  # statsmodels has loaded it already
    # A fit to plain arrays loses the names of its terms when its data are removed.
    terms = fitted.model.exog_names or range(count)
    return pandas.DataFrame(columns, pandas.Index(terms[:count], name="term"))


def _wald_tests(fitted: Any) -> dict[str, Any]:
    try:
        tests = {"estimate": fitted.params, "se": fitted.bse}
        return tests | {"t" if fitted.use_t else "z": fitted.tvalues}
    except (TypeError, AttributeError):
        if fitted.model.endog is not None:
            raise
        raise InputError(
            "the fit has no standard errors, since remove_data() was called before they were "
            "worked out: fit it again, or read its bse before you remove its data",
            "source",
        ) from None


def _design(fitted: Any) -> Design:
    """Least squares is a regression if its t tests have the residual df. All else is estimates."""
    is_least_squares = _is_linear(fitted) and "QuantRegResults" not in _classes(fitted)
    has_usual_t = fitted.use_t and _df(fitted) == fitted.df_resid
    return REGRESSION if is_least_squares and has_usual_t else ESTIMATE


def _warn_of_the_effects_scale(fitted: Any, design: Design) -> None:
    """Whoever fits a linear model may expect ω to be Cohen's f, which holds only for a plain t."""
    estimate = messages.option(design=ESTIMATE.name)
    if design == REGRESSION and fitted.cov_type != "nonrobust":
        messages.warn(
            f"the fit has a robust covariance ({fitted.cov_type}), but the regression design takes "
            f"omega as Cohen's f, which assumes the usual one; give {estimate} for omega in each "
            f"coefficient's own units, or {messages.option(design=REGRESSION.name)} to confirm it"
        )
    elif design == ESTIMATE and _is_linear(fitted):
        messages.warn(
            "for this fit omega is in each coefficient's own units, and is not "
            f"Cohen's f; {estimate} confirms it"
        )


def _is_linear(fitted: Any) -> bool:
    classes = _classes(fitted)
    return "RegressionResults" in classes and "GLMResults" not in classes


def _df(fitted: Any) -> Any:
    """With clustered standard errors, a fit's tests have fewer df than its residuals do."""
    return getattr(fitted, "df_resid_inference", fitted.df_resid)


def _classes(fitted: Any) -> set[str]:
    """The names of the result's class and of its bases. Most results come inside a wrapper."""
    return {base.__name__ for base in type(getattr(fitted, "_results", fitted)).__mro__}

"""A fitted statsmodels regression or GLM, as a frame with a row for each coefficient."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bffref.cases.designs import ESTIMATE
from bffref.errors import InputError
from bffref.support import messages

_KNOWN = {"RegressionResults", "GLMResults", "DiscreteResults"}


def is_fitted(source: object) -> bool:
    return type(source).__module__.startswith("statsmodels.")


def coefficients(fitted: Any, options: Mapping[str, str]) -> Any:
    """Least squares gives a t in the regression design. Any other fit gives estimates."""
    import pandas  # which statsmodels needs

    kinds = {base.__name__ for base in type(getattr(fitted, "_results", fitted)).__mro__}
    if kinds.isdisjoint(_KNOWN) or np.ndim(fitted.params) != 1:
        message = f"the {type(fitted).__name__} is not a fitted regression or GLM with one response"
        raise InputError(message, "source")
    columns = {"estimate": np.asarray(fitted.params), "se": np.asarray(fitted.bse)}
    columns["t" if fitted.use_t else "z"] = np.asarray(fitted.tvalues)
    df = getattr(fitted, "df_resid_inference", fitted.df_resid)
    if fitted.use_t:
        columns["df"] = df
    if "design" not in options and options.get("measure") != "ratio":
        is_linear = "RegressionResults" in kinds and "GLMResults" not in kinds
        is_least_squares = is_linear and "QuantRegResults" not in kinds
        is_plain = is_least_squares and fitted.use_t and df == fitted.df_resid
        columns["design"] = np.array("regression" if is_plain else ESTIMATE.name)
        if is_linear and not is_plain and "tau2" not in options:
            messages.warn(
                "for this fit omega is in each coefficient's own units, and is not "
                f"Cohen's f; {messages.option(design=ESTIMATE.name)} confirms it"
            )
    return pandas.DataFrame(columns, pandas.Index(fitted.model.exog_names, name="term"))

"""The float evaluator, for simulations, curves and millions of statistics.

It has the same shape as `exact`. `evaluate` checks the arguments and walks through them in blocks,
`moment` and `inverse_moment` each serve one family of priors, `selector` picks a method for each
element, and each method has a file of its own.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bffref.cases.case import check_df_given, choose_family, unpacked
from bffref.cases.defaults import TWO_SIDED, UNSTATED_FLOAT
from bffref.cases.families import DEFAULT_FAMILY
from bffref.fast import evaluate, scales
from bffref.fast.inputs import Arguments

__all__ = ["log_bf10", "tau2"]


def log_bf10(
    test: str,
    stat: ArrayLike,
    *,
    tau2: ArrayLike,
    r: ArrayLike = UNSTATED_FLOAT,
    df: ArrayLike | None = None,
    df2: ArrayLike | None = None,
    alternative: str = TWO_SIDED,
    prior: str = DEFAULT_FAMILY,
    shape: ArrayLike = UNSTATED_FLOAT,
) -> NDArray[np.float64]:
    """The natural log of the Bayes factor, as float64. Every numeric argument broadcasts.

    The error is at most 1e-13·S, where S = max(1, |log BF|, (r + k/2)·log(1 + τ²)) and k = 1
    for z and t. With `prior="inverse-moment"`, which takes `shape` in place of `r`, it is at most
    1e-12·max(1, |log BF|, √τ). NaN gives NaN for that element, and scalars give a scalar.
    A value outside the domain raises InputError. A result of SciPy or R may stand for `stat`.

    >>> log_bf10("t", [-2.5, 2.5], df=20, tau2=3, r=2, alternative="greater").round(4)
    array([-6.6976,  2.1685])
    >>> round(float(log_bf10("t", 150, df=1e5, tau2=5000, r=2.3)), 8)
    10142.55565088
    """
    test, stat, df, df2, alternative = unpacked(test, stat, df, df2, alternative)
    check_df_given(test, df, df2)
    family, shape = choose_family(prior, r, shape)
    values: NDArray[np.float64] = evaluate.log_bf10(
        family, test, alternative, Arguments(stat, tau2, shape, df, df2)
    )
    return values


def tau2(
    test: str,
    omega: ArrayLike | None = None,
    *,
    r: ArrayLike = UNSTATED_FLOAT,
    design: str | None = None,
    n: ArrayLike | None = None,
    n1: ArrayLike | None = None,
    n2: ArrayLike | None = None,
    predictors: ArrayLike | None = None,
    df: ArrayLike | None = None,
    omega_vector: ArrayLike | None = None,
    convention: str = "published",
    prior: str = DEFAULT_FAMILY,
    shape: ArrayLike = UNSTATED_FLOAT,
    se: ArrayLike | None = None,
) -> NDArray[np.float64]:
    """`exact.tau2` in floats, broadcasting. The last axis of `omega_vector` holds its components.

    >>> tau2("t", [0.2, 0.5], n1=50, n2=50)
    array([0.5  , 3.125])
    """
    numbers = {"omega": omega, "omega_vector": omega_vector, "df": df}
    sizes = {"n": n, "n1": n1, "n2": n2, "predictors": predictors, "se": se}
    family, shape = choose_family(prior, r, shape)
    values: NDArray[np.float64] = scales.tau2(
        test, design, convention, family, shape, numbers | sizes
    )
    return values

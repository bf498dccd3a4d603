"""One Bayes factor, with all that went into it."""

from collections.abc import Sequence
from typing import Any

from bffref.bayes_factor.result import BayesFactor
from bffref.cases.defaults import TWO_SIDED, UNSTATED
from bffref.cases.families import DEFAULT_FAMILY
from bffref.reading.scipy_results import TestResult
from bffref.reading.self_check import check_alone
from bffref.reading.studies import make_study
from bffref.support.precision import check_digits
from bffref.support.rationals import Real

__all__ = ["BayesFactor", "bf"]


def bf(
    test: str | TestResult | None = None,
    stat: Real | TestResult | None = None,
    *,
    df: Real | None = None,
    df2: Real | None = None,
    alternative: str = TWO_SIDED,
    design: str | None = None,
    n: Real | None = None,
    n1: Real | None = None,
    n2: Real | None = None,
    predictors: Real | None = None,
    convention: str = "published",
    estimate: Real | None = None,
    se: Real | None = None,
    correlation: Real | TestResult | None = None,
    p: Real | None = None,
    tau2: Real | None = None,
    omega: Real | None = None,
    omega_vector: Sequence[Real] | None = None,
    prior: str = DEFAULT_FAMILY,
    r: Real = UNSTATED,
    shape: Real = UNSTATED,
    digits: int = 50,
    certify: bool = False,
    rounded_inputs: bool = False,
    measure: str | None = None,
    variance: Real | None = None,
    ratio: Real | None = None,
    lower: Real | None = None,
    upper: Real | None = None,
    level: Real | None = None,
    ratio_se: Real | None = None,
    minus_log10_p: Real | None = None,
    one_sided_p: Real | None = None,
) -> BayesFactor:
    """The Bayes factor for an effect against none, from a z, t, χ² or F statistic.

    Give `test` as "z", "t", "chi2" or "f" with its `stat`; or in place of both, a typed result or
    a result object of scipy.stats. If you have no statistic, one of these can stand for it:

    - an `estimate` with its `se` or `variance`, or with its interval from `lower` to `upper`;
    - a `ratio` of odds, risks or hazards with its interval, the `se` of its log, its own
      `ratio_se`, or its `p`. An interval's `level` is 0.95 unless it is given;
    - a `correlation` with `n`;
    - a `p`, which is two-sided for z and t, or `minus_log10_p`, or `one_sided_p`.

    Any of them that is given beside the statistic is compared with it.

    The prior has its mode at the effect `omega`, which needs the sample sizes, or has the scale
    `tau2`. `omega` is in the paper's units, or on a `measure`: "d", "correlation", "f", "f2",
    "eta2", "w" or "ratio". The prior is the paper's moment prior of order `r`, or with
    `prior="inverse-moment"` one with a `shape`. Numbers are taken exactly, so write "0.1" for
    a tenth.

    `certify` adds a proved enclosure, and raises an ArithmeticError if the value is outside it.
    `rounded_inputs` adds the least and greatest log BF₁₀ over the statistics that round to the one
    given. A float counts as its shortest repr, so write "2.50" to keep the last zero.

    >>> result = bf("t", 2.5, n=40, omega=0.5)
    >>> round(float(result.bf10), 3), result.df, result.tau2
    (4.87, Fraction(39, 1), Fraction(5, 1))

    A hazard ratio with its interval, against a prior that expects a ratio of 0.8 or its inverse:

    >>> f"{bf('HR 0.78 (95% CI 0.64 to 0.95)', omega='0.8', measure='ratio').bf10:.2f}"
    '7.19'

    A null result, typed as a paper has it:

    >>> f"{bf('F(2, 82) = 0.31', n=85, omega='0.25', measure='f').bf01:.2f}"
    '8.64'

    All that a printed t = 2.50 tells:

    >>> result = bf("t", "2.50", n=40, omega=0.5, rounded_inputs=True)
    >>> [round(float(end), 4) for end in result.log_bf10_range]
    [1.5708, 1.5953]
    """
    given: dict[str, Any] = {"df": df, "df2": df2, "alternative": alternative, "design": design}
    given |= {"n": n, "n1": n1, "n2": n2, "predictors": predictors, "convention": convention}
    given |= {"estimate": estimate, "se": se, "variance": variance, "correlation": correlation}
    given |= {"p": p, "tau2": tau2, "omega": omega, "omega_vector": omega_vector}
    given |= {"ratio": ratio, "lower": lower, "upper": upper, "level": level, "ratio_se": ratio_se}
    given |= {"minus_log10_p": minus_log10_p, "one_sided_p": one_sided_p}
    given |= {"measure": measure, "prior": prior, "r": r, "shape": shape}
    study = make_study(test, stat, digits=check_digits(digits), **given)
    result = BayesFactor(study, certify, rounded_inputs)
    check_alone(study)
    return result

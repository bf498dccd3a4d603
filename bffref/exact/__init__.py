"""The authoritative evaluator, which gives Bayes factors to any number of digits.

Read it in this order. `evaluate` raises the precision until the error is small enough. `moment`
takes a case to its closed form, which is (1 + τ²)^(−power) times a *bracket*. The bracket is an
*even* hypergeometric series, plus an *odd* term in a one-sided test. `selector` picks the method
for the bracket, and each method has a file of its own. `inverse_moment` does the same work for the
second family of priors.
"""

from collections.abc import Sequence
from fractions import Fraction

from bffref.cases import effects
from bffref.cases.case import check_df_given, check_test, make_case, make_prior
from bffref.cases.defaults import TWO_SIDED, UNSTATED
from bffref.cases.designs import ESTIMATE
from bffref.cases.families import DEFAULT_FAMILY
from bffref.cases.rules import EXACTLY
from bffref.cases.samples import make_sample
from bffref.cases.spellings import usual
from bffref.cases.values import check_choice, check_one_given, positive
from bffref.errors import InputError
from bffref.exact import evaluate
from bffref.formulas.table_2 import CONVENTIONS
from bffref.support.precision import MAX_DIGITS, check_digits, for_caller, mpf
from bffref.support.rationals import Real, ResultFraction

__all__ = ["MAX_DIGITS", "bf10", "log_bf10", "tau2"]


def log_bf10(
    test: str,
    stat: Real,
    *,
    tau2: Real,
    r: Real = UNSTATED,
    df: Real | None = None,
    df2: Real | None = None,
    alternative: str = TWO_SIDED,
    digits: int = 50,
    prior: str = DEFAULT_FAMILY,
    shape: Real = UNSTATED,
) -> mpf:
    """The natural log of the Bayes factor, as an mpf with relative error below 10^−digits.

    `test` is "z", "t", "chi2" or "f". `df` is ν for t and k for χ² and F; `df2` is m for F.
    `prior` is "moment", the paper's, with order `r`; or "inverse-moment", with `shape`.
    Numbers are taken exactly, so write "0.1" for a tenth: 0.1 is the nearest double.
    Raises InputError for bad input, and AccuracyError rather than return a doubtful value.

    >>> from mpmath import nstr
    >>> nstr(log_bf10("t", "2.5", df=20, tau2=3, r=2), 10)
    '1.475495145'

    A statistic that points the other way, where the formula's two terms all but cancel:

    >>> nstr(log_bf10("t", -40, df=5000, tau2=500, r="2.3", alternative="greater"), 16)
    '-34.93935207345231'

    χ² on one degree of freedom is the square of z:

    >>> log_bf10("chi2", 9, df=1, tau2=2) == log_bf10("z", 3, tau2=2)
    True

    Under the inverse-moment prior with shape 1, a statistic of 0 gives −√(2τ):

    >>> nstr(log_bf10("t", 0, df=9, tau2=8, prior="inverse-moment"), 10)
    '-4.0'
    """
    case = make_case(
        test,
        stat,
        tau2=tau2,
        r=r,
        df=df,
        df2=df2,
        alternative=alternative,
        prior=prior,
        shape=shape,
    )
    return for_caller(evaluate.log_bf10(case, check_digits(digits)))


def bf10(
    test: str,
    stat: Real,
    *,
    tau2: Real,
    r: Real = UNSTATED,
    df: Real | None = None,
    df2: Real | None = None,
    alternative: str = TWO_SIDED,
    digits: int = 50,
    prior: str = DEFAULT_FAMILY,
    shape: Real = UNSTATED,
) -> mpf:
    """The Bayes factor itself, with relative error below 10^−digits; see `log_bf10`.

    >>> from mpmath import nstr
    >>> nstr(bf10("z", "2.5", tau2=3, r=2, alternative="greater"), 9)
    '11.5260929'
    """
    case = make_case(
        test,
        stat,
        tau2=tau2,
        r=r,
        df=df,
        df2=df2,
        alternative=alternative,
        prior=prior,
        shape=shape,
    )
    return for_caller(evaluate.bf10(case, check_digits(digits)))


def tau2(
    test: str,
    omega: Real | None = None,
    *,
    r: Real = UNSTATED,
    design: str | None = None,
    n: Real | None = None,
    n1: Real | None = None,
    n2: Real | None = None,
    predictors: Real | None = None,
    df: Real | None = None,
    omega_vector: Sequence[Real] | None = None,
    convention: str = "published",
    prior: str = DEFAULT_FAMILY,
    shape: Real = UNSTATED,
    se: Real | None = None,
) -> Fraction:
    """The τ² of Table 2 for a standardized effect, as an exact fraction.

    For χ² and F, `omega` is the root mean square ω̃ of the effect's `df` components; or give
    the components as `omega_vector`. `convention` is for the linear model: "published" divides
    by 4, and "mode" by 2, which puts the prior's mode at λ = nω′ω. For two samples, a total
    `n` alone means equal groups, and `df` may be Welch's. The design "estimate" takes `se`.

    >>> tau2("t", "0.5", n=84), tau2("f", "0.5", n=84, df=2, convention="mode")
    (Fraction(21, 2), Fraction(21, 1))
    """
    check_one_given(omega=omega, omega_vector=omega_vector)
    test, _ = check_test(test)
    if test == "f" and n is None:
        raise InputError("n is missing: omega needs n in the linear-model design", "n", "missing")
    convention = check_choice(convention, "convention", CONVENTIONS)
    given = {"df": df, "n": n, "n1": n1, "n2": n2, "predictors": predictors}
    if usual("design", design) == ESTIMATE.name:
        given["se"] = se
    numbers = {name: positive(usual(name, x), name) for name, x in given.items() if x is not None}
    sample = make_sample(test, design, numbers, convention, EXACTLY)
    check_df_given(test, sample.df, 1 if test == "f" else None)  # Given n, τ² does not need df2.
    exact_prior = make_prior(prior, r, shape)
    squared = effects.squared_in_papers_units(sample, omega, omega_vector)
    return ResultFraction(effects.tau2(sample, squared, exact_prior))

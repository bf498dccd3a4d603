"""Bayes factors with a proof: enclosures in Arb's ball arithmetic, from the `certify` extra."""

from bffref.cases.case import make_case
from bffref.cases.defaults import TWO_SIDED, UNSTATED
from bffref.cases.families import DEFAULT_FAMILY
from bffref.certified import evaluate
from bffref.support.precision import check_digits, mpf
from bffref.support.rationals import Real

__all__ = ["log_bf10"]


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
) -> tuple[mpf, mpf]:
    """Two mpfs, `(lower, upper)`, that are proved to enclose the natural log of the Bayes factor.

    The arguments are those of `exact.log_bf10`, and numbers are taken exactly. The ends are rounded
    outwards, and differ by less than 10^−digits of either. They are both 0 if, and only if,
    log BF₁₀ is proved to be exactly 0. Raises AccuracyError if no such pair can be proved,
    InputError for bad input, and ImportError without python-flint.

    >>> from mpmath import nstr
    >>> lower, upper = log_bf10("t", "2.5", df=20, tau2=3, r=2, digits=8)
    >>> nstr(lower, 10), nstr(upper, 10)
    ('1.475495145', '1.475495146')

    A statistic that points the other way, where the formula's two terms all but cancel:

    >>> ends = log_bf10("t", -40, df=5000, tau2=500, r="2.3", alternative="greater")
    >>> [nstr(end, 20) for end in ends]
    ['-34.939352073452310267', '-34.939352073452310267']

    Under the inverse-moment prior of shape 1, log BF₁₀ at z = 0 is −√(2τ):

    >>> lower, upper = log_bf10("z", 0, tau2=8, prior="inverse-moment")
    >>> lower < -4 < upper
    True

    With τ² = 0 the two hypotheses are the same:

    >>> log_bf10("z", 3, tau2=0)
    (mpf('0.0'), mpf('0.0'))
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
    lower, upper = evaluate.combined_log_bf10([case], check_digits(digits))
    return lower, upper

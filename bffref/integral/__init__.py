"""Bayes factors by quadrature of likelihood × prior: a second opinion, and any prior you like.

Nothing here uses a closed form of the paper, or another evaluator. To read the code, start with
`evaluate`, and then `quadrature` and `regions`.
"""

from typing import Any

from bffref.cases.case import make_case
from bffref.cases.defaults import MOMENT, TWO_SIDED, UNSTATED
from bffref.densities import density_in_place_of
from bffref.errors import InputError
from bffref.integral import evaluate
from bffref.support.precision import check_digits, for_caller, mpf
from bffref.support.rationals import Real

__all__ = ["log_bf10"]


def log_bf10(
    test: str,
    stat: Real,
    *,
    tau2: Real | None = None,
    r: Real = UNSTATED,
    df: Real | None = None,
    df2: Real | None = None,
    alternative: str = TWO_SIDED,
    digits: int = 20,
    prior: str = MOMENT,
    shape: Real = UNSTATED,
    density: Any = None,
) -> mpf:
    """The natural log of the Bayes factor, by numerical integration over the non-centrality.

    The arguments are those of `exact.log_bf10`. The relative error is below 10^−digits, by an
    estimate and not by a proof. Raises AccuracyError if that cannot be reached.

    `density` is a prior of your own: a formula in `lam`, the non-centrality, as text in Python's
    syntax or as a SymPy expression. It may use `tau2`, `r`, `df` and `df2`, and need not be
    normalised. A one-sided test keeps its own side of it. `tau2` is then needed only if the
    formula uses it. Raises InputError if the density is improper, negative or always 0.

    >>> from mpmath import exp, nstr
    >>> nstr(log_bf10("t", "2.5", df=20, tau2=3, r=2), 10)
    '1.475495145'

    The default Cauchy prior of R's BayesFactor, on Student's sleep data:

    >>> nstr(exp(log_bf10("t", "-4.0621277", df=9, tau2=5, density="1/(tau2 + lam**2)")), 7)
    '17.25888'

    A prior that is uniform on an interval, far from the statistic:

    >>> nstr(log_bf10("z", 1, density="40 < lam < 41"), 10)
    '-763.664218'
    """
    formula = density_in_place_of(density, prior, shape)
    if tau2 is None:
        if formula is None or "tau2" in formula.names:
            raise InputError("tau2 is missing: the prior needs it as its scale", "tau2", "missing")
        tau2 = 1  # A case must have one, and this prior does not read it.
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
    return for_caller(evaluate.log_bf10(case, check_digits(digits), formula))

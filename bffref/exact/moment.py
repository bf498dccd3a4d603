"""log BF₁₀ under the paper's priors: the log of the bracket, less power·log(1 + τ²)."""

from bffref.cases.case import Case
from bffref.exact import polynomial, selector
from bffref.exact.estimate import GUARD_BITS, Estimate, log1p
from bffref.formulas.closed_forms import ClosedForm, closed_form
from bffref.formulas.moment_prior import MomentPrior
from bffref.support.precision import mp, to_mpf


def form_of(case: Case) -> ClosedForm:
    r = case.prior.shape
    return closed_form(case.test, case.stat, case.tau2, r, case.df, case.df2, case.alternative)


def estimate(case: Case, bits: int) -> Estimate:
    """The error covers the bracket's own error, and the rounding of the subtraction."""
    form = form_of(case)
    bracket = selector.log_bracket(form, bits)
    penalty = to_mpf(form.power) * log1p(to_mpf(form.tau2))
    rounding = mp.ldexp(penalty + abs(bracket.value), -bits - GUARD_BITS // 2)
    return Estimate(bracket.value - penalty, bracket.error + rounding)


def is_exactly_one(case: Case) -> bool:
    """Say whether exact arithmetic shows that BF₁₀ = 1, which no precision could show.

    Only a two-sided t or F test under the paper's priors is known to give 1 at a τ² above 0.
    """
    if not isinstance(case.prior, MomentPrior):
        return False
    form = form_of(case)
    return form.odd is None and polynomial.equals_power(form.even, 1 + form.tau2, form.power)

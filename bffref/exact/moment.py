"""log BF₁₀ under the paper's priors, from its closed form."""

from bffref.cases.case import Case
from bffref.exact import polynomial, selector
from bffref.exact.estimate import GUARD_BITS, Estimate, log1p
from bffref.formulas.closed_forms import ClosedForm, closed_form
from bffref.support.precision import mp, to_mpf


def form_of(case: Case) -> ClosedForm:
    r = case.prior.shape
    return closed_form(case.test, case.stat, case.tau2, r, case.df, case.df2, case.alternative)


def estimate(case: Case, bits: int) -> Estimate:
    form = form_of(case)
    bracket = selector.log_bracket(form, bits)
    penalty = to_mpf(form.power) * log1p(to_mpf(form.tau2))
    rounding = mp.ldexp(penalty + abs(bracket.value), -bits - GUARD_BITS // 2)
    return Estimate(bracket.value - penalty, bracket.error + rounding)


def is_exactly_one(case: Case) -> bool:
    """Under any other prior, no such case is known but for τ = 0."""
    if case.prior.name != "moment" or (form := form_of(case)).odd is not None:
        return False
    return polynomial.equals_power(form.even, 1 + form.tau2, form.power)

"""A ball for log BF₁₀ under the paper's priors: the log of the bracket, less power·log(1 + τ²)."""

import math
from itertools import islice

from bffref.cases.case import Case
from bffref.certified import expansion, selector
from bffref.certified.balls import arb, ball, rational
from bffref.formulas.closed_forms import ClosedForm, Hypergeometric, closed_form
from bffref.formulas.moment_prior import MomentPrior

# Past these, whole powers of fractions are too long to compare.
_MAX_EXACT_ORDER = 200
_MAX_EXACT_BITS = 2_000_000


def form_of(case: Case) -> ClosedForm:
    return closed_form(case.test, case.stat, case.tau2, case.r, case.df, case.df2, case.alternative)


def enclose(case: Case, bits: int) -> arb:
    form = form_of(case)
    return selector.log_bracket(form, bits) - ball(form.power) * ball(form.tau2).log1p()


def is_exactly_one(case: Case) -> bool:
    """Say whether exact arithmetic shows that BF₁₀ = 1, which no ball can show.

    At a whole order n, ₂F₁(c + n, b; c; x) is (1 − x)^−b times a fraction.
    """
    if not isinstance(case.prior, MomentPrior):
        return False
    form = form_of(case)
    if form.odd or form.even.b is None:
        return False
    a, b, c, x = form.even.a, form.even.b, form.even.c, form.even.x
    length = sum(n.bit_length() for number in (form.tau2, x) for n in number.as_integer_ratio())
    for order, other in ((a - c, b), (b - c, a)):
        root = other.denominator * form.power.denominator
        if order.denominator > 1 or order > _MAX_EXACT_ORDER:
            continue
        if root * (a + b) * length > _MAX_EXACT_BITS:
            continue
        moments = expansion.whole_moments(Hypergeometric(c + order, other, c, x), rational)
        fraction = next(islice(moments, int(order), None))
        fraction /= math.prod(rational(c + j) for j in range(int(order)))
        penalty = rational(1 + form.tau2) ** int(form.power * root)
        return bool(fraction**root == penalty * rational(1 - x) ** int(other * root))
    return False

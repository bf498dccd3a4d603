"""log BF₁₀ under the inverse-moment prior, by a series of Bessel functions or by an integral.

This file picks between the two. Both are valid, so its thresholds affect only speed. Throughout the
package, `a` is half the prior's shape, and `tau` is its scale.
"""

import math
from fractions import Fraction

from bffref.cases.case import Case
from bffref.errors import AccuracyError
from bffref.exact.estimate import GUARD_BITS, Estimate, log1p
from bffref.exact.inverse_moment import quadrature, series
from bffref.formulas.likelihoods import Likelihood
from bffref.support.precision import mp, size_in_bits, working_bits

# Past these, far outside the domain, either method would look like a hang.
_MAX_SHAPE, _MAX_PARAMETER_BITS = 20_000, 200
# The likelihood of t and F is quick to evaluate, and its series long, when m is small.
_MAX_TERMS_BEFORE_QUADRATURE, _MAX_SMALL_DF = 300_000, 5000
_MAX_DF_IN_QUADRATURE = 20_000  # in the domain, the series serves long before this
_MAX_TERMS_WITH_CANCELLATION, _MAX_CANCELLED_BITS = 20_000, 500


def estimate(case: Case, bits: int) -> Estimate:
    likelihood = Likelihood.of(case.test, case.stat, case.df, case.df2)
    a, tau = case.prior.shape / 2, case.tau2
    parameters = (tau, likelihood.c, likelihood.b or a, likelihood.x, 1 / likelihood.decay, 1 / a)
    if 2 * a > _MAX_SHAPE or max(map(size_in_bits, parameters)) > _MAX_PARAMETER_BITS:
        raise AccuracyError("the inputs are too far outside the inverse-moment prior's domain")
    toward = case.stat * {"two-sided": 0, "greater": 1, "less": -1}[case.alternative]
    if toward < 0:
        return _log_away(likelihood, a, tau, bits)
    if toward > 0:
        return _log_toward(likelihood, a, tau, bits)
    return _log_even(likelihood, a, tau, bits)


def _log_even(likelihood: Likelihood, a: Fraction, tau: Fraction, bits: int) -> Estimate:
    """This is for a two-sided test, whose series has only the terms at whole s."""
    m = math.inf if likelihood.b is None else 2 * (likelihood.b - likelihood.c)
    terms = _MAX_TERMS_BEFORE_QUADRATURE if m <= _MAX_SMALL_DF else series.MAX_TERMS
    if series.converges_within(likelihood, tau, terms, bits):
        return series.log_bf10(likelihood, a, tau, 0, bits)
    if m > _MAX_DF_IN_QUADRATURE:
        raise AccuracyError("the statistic or tau2 is too large for the inverse-moment prior")
    return quadrature.log_even(likelihood, a, tau, bits)


def _log_toward(likelihood: Likelihood, a: Fraction, tau: Fraction, bits: int) -> Estimate:
    """This is for a one-sided test whose statistic points towards the alternative."""
    if series.converges_within(likelihood, tau, _MAX_TERMS_BEFORE_QUADRATURE, bits):
        return series.log_bf10(likelihood, a, tau, 1, bits)
    # The two sides average to the two-sided value, and the other side is below its value at 0.
    even = _log_even(likelihood, a, tau, bits)
    at_zero = series.log_bf10(likelihood._replace(x=Fraction(0)), a, tau, 0, 10)
    with working_bits(bits + GUARD_BITS):
        # The smaller the other side is, the fewer of its bits count.
        bits_of_other = bits - math.floor(even.value - at_zero.value - 1)
        other, error = mp.zero, mp.ldexp(1, -bits)
        if bits_of_other > 0:
            log_other, other_error = _log_away(likelihood, a, tau, bits_of_other + 2)
            other = mp.exp(log_other - even.value)
            error = other * other_error
        value = even.value + log1p(1 - other)
        rounding = mp.ldexp(abs(even.value), -bits - GUARD_BITS // 2)
        return Estimate(value, 3 * (even.error + error) + rounding)


def _log_away(likelihood: Likelihood, a: Fraction, tau: Fraction, bits: int) -> Estimate:
    """This is for a one-sided test whose statistic points away, so that the series cancels."""
    limit = max(_MAX_CANCELLED_BITS, 2 * bits)
    if series.converges_within(likelihood, tau, max(_MAX_TERMS_WITH_CANCELLATION, 8 * bits), bits):
        # Over the first term, the result is about 1/even or more, so twice even's bits cancel.
        cancelled = math.ceil(3 * series.log_growth(likelihood, a, tau)) + 8
        if cancelled <= limit:
            found = series.log_bf10(likelihood, a, tau, -1, bits + cancelled)
            if mp.isfinite(found.error):
                return found
    return quadrature.log_away(likelihood, a, tau, bits)

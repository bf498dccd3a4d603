"""The choice of a method for a bracket. Every method is valid, so thresholds affect only speed.

The cheap methods are tried first, within a *budget* of terms, and then again within a larger one.
An integral, which always works but is slow, comes last.
"""

import math
from dataclasses import replace

from bffref.exact import (
    asymptotic,
    continuation,
    contour,
    far_opposite,
    opposite,
    polynomial,
    quadratic,
    series,
)
from bffref.exact.estimate import GUARD_BITS, Estimate, log1p
from bffref.formulas.closed_forms import ClosedForm, Hypergeometric
from bffref.support.precision import mp, size_in_bits, working_bits

# A polynomial term, in mpf arithmetic, costs about this many of the series' integer terms.
_POLYNOMIAL_TERM_COST = 20
_COST_OF_CHOOSING = 100
_MAX_DEGREE = 20_000
# mpmath's gamma function takes seconds to prepare much more precision than is asked for.
_MAX_CANCELLED_BITS = 500


def log_bracket(form: ClosedForm, bits: int) -> Estimate:
    """The result is the bracket's log. Its odd term is negative if the statistic points away."""
    if form.odd is None or form.odd.stat == 0:
        return log_even(form.even, bits)
    if form.odd.stat < 0:
        return _log_opposite(form, bits)
    if _is_short(form.even, _budgets(bits)[0], bits):
        return series.log_one_sided(form, bits)
    return _by_reflection(form, bits)


def log_even(even: Hypergeometric, bits: int) -> Estimate:
    """The result is the log of the even series, which is the whole bracket of a two-sided test."""
    r = even.a - even.c
    polynomial_cost = _POLYNOMIAL_TERM_COST * int(r) if r.denominator == 1 else math.inf
    if polynomial_cost <= _COST_OF_CHOOSING:
        return polynomial.log_even(even, bits)
    for budget in _budgets(bits):
        if _is_short(even, int(min(budget, polynomial_cost)), bits):
            return series.log_even(even, bits)
        if polynomial_cost <= budget:
            return polynomial.log_even(even, bits)
        for expansion in (asymptotic, continuation):
            estimate: Estimate | None = expansion.log_even(even, bits, _signed(even, budget))
            if estimate:
                return estimate
    if polynomial_cost <= _POLYNOMIAL_TERM_COST * _MAX_DEGREE:
        return polynomial.log_even(even, bits)
    return contour.log_even(even, bits)


def _log_opposite(form: ClosedForm, bits: int) -> Estimate:
    """This is for a statistic that points away from the alternative, where even and odd cancel."""
    assert form.odd is not None
    for budget in _budgets(bits):
        estimate = (
            _by_difference(form, bits, budget)
            or far_opposite.log_opposite(form.odd, bits, _signed(form.even, budget))
            or quadratic.log_opposite(form.odd, bits, _positive(form.even, budget))
        )
        if estimate:
            return estimate
    return opposite.log_opposite(form.odd, bits)


def _budgets(bits: int) -> tuple[int, int]:
    """The two budgets are in terms of a series.

    The first takes about the time of a few gamma functions, and the second that of an integral.
    """
    integral = max(20_000, bits * bits)
    return min(integral // 24, series.MAX_TERMS // 2), min(integral, series.MAX_TERMS // 2)


def _positive(even: Hypergeometric, budget: int) -> int:
    """A budget buys this many terms of `series`. Parameters far outside the domain slow them."""
    return budget // (1 + size_in_bits(even.a + (even.b or 0)) // 200)


def _signed(even: Hypergeometric, budget: int) -> int:
    """A budget buys this many terms of `partial_sum`.

    Those terms are slower, since each carries its error and keeps every digit of the inputs.
    """
    numbers = (even.a, even.b or 0, even.x)
    length = sum(n.numerator.bit_length() + n.denominator.bit_length() for n in numbers)
    return budget // (2 + length // 1000)


def _is_short(even: Hypergeometric, budget: int, bits: int) -> bool:
    return series.converges_within(even, _positive(even, budget), bits)


def _by_difference(form: ClosedForm, bits: int, budget: int) -> Estimate | None:
    """Subtract the odd term from the even series, or return None if too many bits would cancel."""
    if not _is_short(form.even, budget, bits):
        return None
    # The bracket is usually above 1/even, so about twice even's bits cancel.
    cancelled = math.ceil(3 * float(log_even(form.even, 10).value))
    if cancelled > max(_MAX_CANCELLED_BITS, bits):
        return None
    if not _is_short(form.even, _budgets(bits)[1], bits + cancelled):
        return None
    estimate = series.log_one_sided(form, bits + cancelled + 8)
    return estimate if mp.isfinite(estimate.error) else None


def _by_reflection(form: ClosedForm, bits: int) -> Estimate:
    """Find the bracket as 2·even − bracket(−y). Little cancels, as bracket(−y) < 1 < even."""
    assert form.odd is not None
    even = log_even(form.even, bits)
    with working_bits(bits + GUARD_BITS):
        if even.value > bits:
            other, error = mp.zero, mp.ldexp(1, -bits)
        else:
            mirrored = replace(form, odd=replace(form.odd, stat=-form.odd.stat))
            log_other, error = _log_opposite(mirrored, bits)
            other = mp.exp(log_other - even.value)
        value = even.value + log1p(1 - other)
        return Estimate(value, 3 * (even.error + error) + mp.ldexp(value, -bits - GUARD_BITS // 2))

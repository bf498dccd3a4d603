"""The choice of a method for a bracket. Every ball is true, so thresholds affect only speed."""

import math

from bffref.certified import connection, expansion, series, wronskian
from bffref.certified.balls import accurate_to, arb, ball, rough
from bffref.errors import AccuracyError
from bffref.formulas.closed_forms import ClosedForm, Hypergeometric

_SHORT_SERIES = 4000  # terms, beyond one for each bit
_MAX_CANCELLED_BITS = 100_000


def log_bracket(form: ClosedForm, bits: int) -> arb:
    if form.even.x == 0:
        return arb(0)
    if form.odd is None:
        return log_even(form.even, bits)
    levels = wronskian.depth(form.even, bits)
    return by_both_series(form, bits) if levels is None else by_wronskian(form, bits, levels)


def log_even(even: Hypergeometric, bits: int) -> arb:
    value = series.log_even(even, bits, _SHORT_SERIES + bits)
    for method in (expansion.log_even, connection.log_even, series.log_even):
        if value is None:
            value = method(even, bits)
    if value is None:
        raise _out_of_reach()
    return value


def by_wronskian(form: ClosedForm, bits: int, levels: int) -> arb:
    assert form.odd is not None
    _, following = wronskian.derivative(form.even)
    even, next_even = log_even(form.even, bits), log_even(following, bits)
    with accurate_to(bits):
        opposite = wronskian.log_opposite(form.even, even, next_even, levels)
        if form.odd.stat < 0:
            return opposite
        return even + (2 - (opposite - even).exp()).log()  # B(y) + B(−y) = 2E(y)


def by_both_series(form: ClosedForm, bits: int) -> arb:
    """Add the even series and the odd term, with enough precision for what cancels."""
    assert form.odd is not None
    if form.odd.stat < 0:
        # By Jensen's inequality, the bracket is at least exp(−weight).
        cancelled = rough(log_even(form.even, 8) + _weight(form.even, 8)) / math.log(2)
        if not cancelled < _MAX_CANCELLED_BITS:
            raise _out_of_reach()
        bits += math.ceil(cancelled)
    sums = []
    for each in (form.even, form.odd.series):
        if (terms := series.length(each, bits)) is None:
            raise _out_of_reach()
        with accurate_to(bits):
            sums.append(series.after_one(each, terms))
    with accurate_to(bits):
        odd = _weight(form.even, bits) * (1 + sums[1])
        return (sums[0] + odd if form.odd.stat > 0 else sums[0] - odd).log1p()


def _weight(even: Hypergeometric, bits: int) -> arb:
    with accurate_to(bits):
        return wronskian.slope_at_zero(even) * ball(even.x).sqrt()


def _out_of_reach() -> AccuracyError:
    return AccuracyError(
        "no enclosure of log BF10 can be had at a modest cost: r or the degrees of freedom are too "
        "far outside the domain"
    )

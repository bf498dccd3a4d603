"""The choice of a method for a bracket: for each element, the cheapest that is accurate there."""

from typing import NamedTuple

import numpy as np

from bffref.fast import asymptotic, contour, error_function, euler, opposite, polynomial, series
from bffref.fast.arrays import Values, first_that_applies, some
from bffref.fast.forms import Even, OneSided
from bffref.fast.gamma import half_step

# bracket(y) + bracket(−y) = 2·even and bracket(−|y|) ≤ 1, so past this it is under 1e-15 of them.
_LOG_EVEN_ALONE = 34
# bracket(−|y|) ≥ exp(−weight), so up to this at most two digits cancel in even − odd.
_MAX_OPPOSING_WEIGHT = 2


def log_even(form: Even) -> Values:
    return first_that_applies(
        form,
        (polynomial.applies, polynomial.log_even),
        (euler.applies, euler.log_even),
        (asymptotic.applies, asymptotic.log_even),
        (series.applies, series.log_even),
        (None, contour.log_even),
    )


def log_one_sided(form: OneSided) -> Values:
    return first_that_applies(
        form,
        (_suits_error_function, error_function.log_one_sided),
        (lambda part: part.stat >= 0, _log_agreeing),
        (_opposes_weakly, _log_even_less_odd),
        (None, opposite.log_opposite),
    )


class _WithEven(NamedTuple):
    """This is a `OneSided` with the log of its even series."""

    r: Values
    c: Values
    signal: Values
    b: Values | None
    odds: Values
    stat: Values
    log_even: Values

    def form(self) -> OneSided:
        return OneSided(*self[:-1])


def _log_agreeing(form: OneSided) -> Values:
    """This is for a statistic that points towards the alternative."""
    return first_that_applies(
        _WithEven(*form, log_even(form.even())),
        (lambda part: part.log_even > _LOG_EVEN_ALONE, lambda part: part.log_even + np.log(2)),
        (lambda part: series.applies(part.form().odd()), _log_even_plus_odd),
        (None, _log_by_reflection),
    )


def _log_even_plus_odd(known: _WithEven) -> Values:
    return np.log(np.exp(known.log_even) + _odd_term(known.form()))


def _log_by_reflection(known: _WithEven) -> Values:
    other = np.exp(opposite.log_opposite(known.form()) - known.log_even)
    return known.log_even + np.log(2 - other)


def _opposes_weakly(form: OneSided) -> Values:
    """Γ(s + ½)/Γ(s) < √s, so the odd term's weight is under 2·√((r + ½)·signal)."""
    return 4 * (form.r + 0.5) * form.signal < _MAX_OPPOSING_WEIGHT**2


def _suits_error_function(form: OneSided) -> Values:
    inside = error_function.applies(form)
    return inside & ((form.stat >= 0) | _opposes_weakly(form)) if some(inside) else False


def _log_even_less_odd(form: OneSided) -> Values:
    return np.log(series.total(form.even()) - _odd_term(form))


def _odd_term(form: OneSided) -> Values:
    """The result is the odd series times its weight, at |y|."""
    gammas = half_step(form.r + 0.5) * (1 if form.b is None else half_step(form.b))
    return 2 * gammas * np.sqrt(form.y_squared()) * series.total(form.odd())

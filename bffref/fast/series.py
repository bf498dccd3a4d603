"""The method that sums the even series as it is written, with terms that are all positive."""

from typing import NamedTuple

import numpy as np

from bffref.fast.arrays import Values
from bffref.fast.forms import Even
from bffref.fast.summation import sum_series

# If terms fall by 0.7 from the 100th on, 100 more reach 1e-16. Longer sums lose to an integral.
_PROBE_TERM, _PROBE_RATIO, _MAX_TERMS = 100, 0.7, 216


class Terms(NamedTuple):
    a: Values
    c: Values
    bx: Values
    x: Values | None

    @classmethod
    def of(cls, form: Even) -> "Terms":
        if form.b is None:
            return cls(form.c + form.r, form.c, form.signal, None)
        x = form.odds / (1 + form.odds)
        return cls(form.c + form.r, form.c, form.b * x, x)


def next_term(term: Values, terms: Terms, j: int) -> Values:
    a, c, bx, x = terms
    term *= (a + j) / ((c + j) * (j + 1))
    term *= bx if x is None else bx + j * x
    return term


def applies(form: Even) -> Values:
    return next_term(1.0, Terms.of(form), _PROBE_TERM) < _PROBE_RATIO


def total(form: Even) -> Values:
    return sum_series(Terms.of(form), next_term, _MAX_TERMS)


def log_even(form: Even) -> Values:
    return np.log(total(form))

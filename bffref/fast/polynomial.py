"""The even series for whole r: a polynomial with positive terms (DLMF 13.2.39 and 15.8.1)."""

import numpy as np

from bffref.fast.arrays import Values, is_array, largest
from bffref.fast.forms import Even
from bffref.fast.logarithm import log, log1p

# Term ratios stay under 2e12 in the domain, so this many of them cannot overflow.
MAX_DEGREE = 20


def applies(form: Even) -> Values:
    return (form.r <= MAX_DEGREE) & (np.floor(form.r) == form.r)


def log_even(form: Even) -> Values:
    value = log(total(form))
    value += growth(form)
    return value


def growth(form: Even) -> Values:
    """The result is the log of the series at r = 0, which is the factor outside the polynomial."""
    return form.signal if form.b is None else form.b * log1p(form.odds)


def total(form: Even) -> Values:
    r, c, signal, b, odds = form
    later = None
    for j in reversed(range(int(largest(r)))):
        # Where r varies, the factor r − j starts Horner's rule at each element's own degree.
        if j == 0:
            ratio = r / c
            ratio *= signal
        else:
            remaining = np.maximum(r - j, 0) if is_array(r) else r - j
            ratio = remaining / (j + 1) / (c + j)
            ratio *= signal if b is None else signal + j * odds
        if later is not None:
            ratio *= later
        ratio += 1
        later = ratio
    return 1.0 if later is None else later

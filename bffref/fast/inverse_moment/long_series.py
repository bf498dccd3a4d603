"""A series with too many terms to add: the first are summed, and the rest integrated over s.

A smooth window shares the terms between the two. Those in the integral change so smoothly with s
that their sum and their integral agree (Poisson's summation formula).
"""

import numpy as np
from scipy import special

from bffref.fast.arrays import Values, take
from bffref.fast.inverse_moment import series
from bffref.fast.inverse_moment.terms import Terms, log_term

# In log s: the window's middle and its width. It is 0 or 1 to 1e-17 beyond six widths.
_MIDDLE, _WIDTH = np.log(160), 0.15
_FIRST, _LAST = _MIDDLE - 6 * _WIDTH, _MIDDLE + 6 * _WIDTH
_SEARCH_NODES, _NODES, _MAX_NODES = 24, 48, 4096
_LOG_NEGLIGIBLE = -38


def log_sum(terms: Terms, start: float) -> Values:
    early = series.log_sum(terms, start, int(np.exp(_LAST)), _early_share)
    low, high = _span(terms)
    result, left, nodes = np.full(len(low), np.nan), np.arange(len(low)), _NODES
    while len(left) and nodes <= _MAX_NODES:
        step = (high[left] - low[left]) / nodes
        v = low[left] + step * np.arange(nodes + 1)[:, None]
        heights = _log_integrand(take(terms, left), v)
        fine, coarse = (
            np.logaddexp(early[left], special.logsumexp(heights[::by], 0) + np.log(by * step))
            for by in (1, 2)
        )
        # Halving the step at least squares the error, once the window is resolved.
        agree = (abs(fine - coarse) < 1e-8 + 1e-13 * abs(fine)) & (step < _WIDTH / 2)
        result[left[agree]] = fine[agree]
        left, nodes = left[~agree], 2 * nodes
    return result


def _early_share(s: Values) -> Values:
    return special.erfc((np.log(s) - _MIDDLE) / _WIDTH) / 2


def _log_integrand(terms: Terms, v: Values) -> Values:
    """The integral is over v = log s, which has a row for each node and a column for each case."""
    return log_term(terms, np.exp(v)) + v + special.log_ndtr((v - _MIDDLE) * (2**0.5 / _WIDTH))


def _span(terms: Terms) -> tuple[Values, Values]:
    """Close in on the range of v in which the integrand is not negligible."""
    mean = 2 * terms.x * (1 if terms.b is None else terms.b)
    low = np.full(len(terms.a), _FIRST)
    high = np.log((8 * mean + 4 * np.sqrt(terms.tau * (1 + mean)) + 800) / terms.decay)
    cases, place = np.arange(len(low)), np.linspace(0, 1, _SEARCH_NODES + 1)[:, None]
    while True:
        v = low + (high - low) * place
        heights = _log_integrand(terms, v)
        counts = heights > heights.max(0) + _LOG_NEGLIGIBLE
        first = np.maximum(counts.argmax(0) - 1, 0)
        last = np.minimum(_SEARCH_NODES + 1 - counts[::-1].argmax(0), _SEARCH_NODES)
        low, high = v[first, cases], v[last, cases]
        if (last - first).min() > _SEARCH_NODES // 2:
            return low, high

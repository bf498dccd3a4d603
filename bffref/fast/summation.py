"""The loop that sums a series for many elements at once, and drops each as it converges."""

from collections.abc import Callable

import numpy as np

from bffref.fast.arrays import Bundle, Values, length, take

# Testing for convergence costs as much as a term does.
_TERMS_PER_TEST = 8
# Within each series' region, the tail is at most a few times the last term.
_NEGLIGIBLE = 2e-16


def sum_series(
    bundle: Bundle, advance: Callable[[Values, Bundle, int], Values], max_terms: int
) -> Values:
    """Add to 1 the terms that `advance(term j, bundle, j)` gives. Too few `max_terms` give NaN."""
    size = length(bundle)
    if size is None:
        floats: list[Values] = [None if member is None else float(member) for member in bundle]
        return _sum_one(type(bundle)(*floats), advance, max_terms)

    result, left = np.full(size, np.nan), np.arange(size)
    term, total = np.ones(size), np.ones(size)
    for j in range(max_terms):
        term = advance(term, bundle, j)
        total += term
        if (j + 1) % _TERMS_PER_TEST == 0:
            going = np.abs(term) > _NEGLIGIBLE * total
            # Compacting costs several terms, so wait until it is worth that.
            if np.count_nonzero(going) <= len(left) // 2 or j + 1 == max_terms:
                result[left] = total
                index = np.flatnonzero(going)
                left = left[index]
                if not len(left):
                    return result
                term, total, bundle = term[index], total[index], take(bundle, index)
            else:
                # A sum that has converged gets no more terms, so none depends on its neighbours.
                term *= going
    result[left] = np.nan
    return result


def _sum_one(
    bundle: Bundle, advance: Callable[[Values, Bundle, int], Values], max_terms: int
) -> Values:
    term = total = 1.0
    for j in range(max_terms):
        term = advance(term, bundle, j)
        total += term
        if (j + 1) % _TERMS_PER_TEST == 0 and abs(term) <= _NEGLIGIBLE * total:
            return np.float64(total)
    return np.float64(np.nan)

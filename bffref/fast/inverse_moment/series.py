"""The series term by term, by the moments' recurrence, dropping each case as it converges."""

from collections.abc import Callable

import numpy as np
from scipy import special

from bffref.fast.arrays import FUNCTIONS, Values, take
from bffref.fast.gamma import log_gamma_ratio
from bffref.fast.inverse_moment.terms import Terms
from bffref.formulas.inverse_moment_prior import ratio_above, ratio_below, term_ratio_bound

MAX_TERMS = 2048
# Term ratios stay under 1e14 in the domain, so this many of them cannot overflow.
_BLOCK = 16
_LOG_NEGLIGIBLE = -37


def applies(terms: Terms) -> Values:
    """Say whether the last quarter of the terms alone falls far enough."""
    bound = term_ratio_bound(FUNCTIONS, terms.likelihood(), 0.75 * MAX_TERMS, terms.tau)
    return np.log(bound) * (MAX_TERMS / 4) < _LOG_NEGLIGIBLE - 4


def log_sum(
    terms: Terms,
    start: float,
    count: int = MAX_TERMS,
    weights: Callable[[Values], Values] | None = None,
) -> Values:
    """The result is log Σ C(s)·M(s), over at most `count` of s = start, start + 1, ….

    `start` is 0 or ½. `weights` gives the share of each term that is to be counted.
    """
    log_first, head = _first_moments(terms, start)
    if start:
        log_gammas = 0 if terms.b is None else log_gamma_ratio(terms.b, 0.5)
        log_first = log_first + np.log(4 * terms.x) / 2 + log_gammas
    size = len(log_first)
    result, left = np.zeros(size), np.arange(size)
    # A term over the first is term·2^exponent, as it may underflow and then rise again.
    term, exponent, ratio, done = np.ones(size), np.zeros(size), head[0], 0
    while len(left) and done < count:
        # Until s passes a, one step may take a term through the whole range of floats.
        s = start + done + np.arange(1.0 if done < len(head) else _BLOCK)
        shares = np.ones(len(s)) if weights is None else weights(s + 1)
        likelihood, total = terms.likelihood(), np.zeros(len(left))
        for at, share in zip(s.tolist(), shares.tolist(), strict=True):
            ratio = ratio_above(ratio, at, terms.a, terms.tau)
            if done < len(head):
                ratio = np.where(np.isnan(known := head[done][left]), ratio, known)
            term *= ratio * likelihood.ratio(at)
            total += term if share == 1 else share * term
        result[left] = np.logaddexp(result[left], exponent * np.log(2) + np.log(total))
        term, shift = np.frexp(term)
        exponent, done = exponent + shift, done + len(s)
        if done > len(head):
            bound = term_ratio_bound(FUNCTIONS, likelihood, start + done, terms.tau)
            log_tail = exponent * np.log(2) + np.log(term * bound / np.maximum(0, 1 - bound))
            going = np.flatnonzero(log_tail > result[left] + _LOG_NEGLIGIBLE)
            left, terms = left[going], take(terms, going)
            term, exponent, ratio = term[going], exponent[going], ratio[going]
    return log_first + result


def _first_moments(terms: Terms, start: float) -> tuple[Values, list[Values]]:
    """The result is log M(start), and M(s + 1)/M(s) for each s from `start`, with NaN past s = a.

    The recurrence is stable away from s = a in both directions, so it starts there.
    """
    a, tau, w = terms.a, terms.tau, np.sqrt(2 * terms.tau)
    steps = np.maximum(0, np.floor(a - start))
    order = a - start - steps
    lowest = special.kve(order, w)
    ratio = w * special.kve(1 - order, w) / lowest
    # M(s) at the lowest order, each step down taking one factor τ/(j + order) of τᵃ/Γ(a) with it
    scaled = 2 * (w / 2) ** order * lowest * tau**start * special.rgamma(a - steps + 1)
    scaled *= np.where(steps > 0, 1, a)
    head: list[Values] = []
    for i in reversed(range(int(steps.max()) + 1)):
        lowered = i < steps
        ratio = np.where(lowered, ratio_below(ratio, start + i + 1, a, tau), ratio)
        scaled *= np.where(lowered, tau / ratio / (a - i if i else 1), 1)
        head.insert(0, np.where(i <= steps, ratio, np.nan))
    return np.log(scaled) - w, head

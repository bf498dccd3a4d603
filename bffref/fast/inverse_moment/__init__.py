"""log BF₁₀ under the inverse-moment prior: for each element, the cheapest accurate method."""

from collections.abc import Callable
from functools import partial

import numpy as np

from bffref.fast.arrays import Values, first_that_applies, length, take
from bffref.fast.inputs import Arguments, Range
from bffref.fast.inverse_moment import long_series, opposite, series
from bffref.fast.inverse_moment.terms import Terms
from bffref.formulas.likelihoods import Likelihood

_SIGNED, _SQUARED, _NUMERATOR, _DENOMINATOR = (-1e3, 1e3), (0, 1e6), (1, 1e4), (0.5, 1e9)
_PRIOR = {"tau2": (0, 1e9), "shape": (0.5, 100)}
DOMAIN: dict[str, dict[str, Range]] = {
    "z": {"stat": _SIGNED, **_PRIOR},
    "t": {"stat": _SIGNED, **_PRIOR, "df": _DENOMINATOR},
    "chi2": {"stat": _SQUARED, **_PRIOR, "df": _NUMERATOR},
    "f": {"stat": _SQUARED, **_PRIOR, "df": _NUMERATOR, "df2": _DENOMINATOR},
}

# Each case has a column of nodes, and this many columns fit in the processor's cache.
_CASES_AT_ONCE = 2048
# The other side is below the value at a statistic of 0, so past this it is lost in rounding.
_LOG_EVEN_ALONE = 36
# Even less odd is used only where it is at least this share of even.
_LEAST_SHARE = 0.06
_TINY_TAU = 1e-280  # below this the moments' ratios would underflow


def log_bf10(test: str, alternative: str, arguments: Arguments) -> Values:
    stat, tau, shape, df, df2 = arguments
    side = {"two-sided": 0, "greater": stat, "less": -stat}[alternative]
    size = length(arguments)
    parts = (*Likelihood.of(test, stat, df, df2), shape / 2, tau, np.sign(side))
    terms = Terms(*(None if part is None else np.full(size or 1, part, float) for part in parts))
    values = _log_bf10(terms)
    return values if size else values[0]


def _log_bf10(terms: Terms) -> Values:
    return first_that_applies(
        terms,
        (lambda part: part.tau == 0, lambda part: part.tau),
        (lambda part: part.tau < _TINY_TAU, _log_rescaled),
        (lambda part: part.side == 0, _log_even),
        (lambda part: part.side > 0, _log_toward),
        (_opposes_weakly, _log_even_less_odd),
        (None, lambda part: _in_pieces(opposite.log_bf10, part)),
    )


def _log_rescaled(terms: Terms) -> Values:
    """Only the prior's tail, which is proportional to τᵃ, keeps BF₁₀ from 1."""
    log_share = terms.a * (np.log(terms.tau) - np.log(_TINY_TAU))
    larger = _log_bf10(terms._replace(tau=np.full_like(terms.tau, _TINY_TAU)))
    return np.logaddexp(np.log(-np.expm1(log_share)), log_share + larger)


def _log_sum(terms: Terms, start: float) -> Values:
    return first_that_applies(
        terms,
        (series.applies, lambda part: series.log_sum(part, start)),
        (None, lambda part: _in_pieces(partial(long_series.log_sum, start=start), part)),
    )


def _log_even(terms: Terms) -> Values:
    return _log_sum(terms, 0)


def _log_toward(terms: Terms) -> Values:
    even = _log_even(terms)
    odd = even.copy()
    if len(near := np.flatnonzero(even < _LOG_EVEN_ALONE)):
        odd[near] = _log_sum(take(terms, near), 0.5)
    return np.logaddexp(even, odd)


def _opposes_weakly(terms: Terms) -> Values:
    """Guess from about z times the posterior's typical λ. The method then checks the guess."""
    square = 4 * terms.x * (1 if terms.b is None else terms.b)
    return (square * np.sqrt(2 * terms.tau) < 3) & (square < 9)


def _log_even_less_odd(terms: Terms) -> Values:
    even = _log_even(terms)
    share = -np.expm1(_log_sum(terms, 0.5) - even)
    return np.where(share >= _LEAST_SHARE, even + np.log(share), np.nan)


def _in_pieces(method: Callable[[Terms], Values], terms: Terms) -> Values:
    starts = range(0, len(terms.a), _CASES_AT_ONCE)
    return np.concatenate([method(take(terms, slice(at, at + _CASES_AT_ONCE))) for at in starts])

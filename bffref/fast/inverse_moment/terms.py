"""The terms C(s)·M(s) of BF₁₀, for flat arrays of cases."""

from typing import NamedTuple

import numpy as np
from scipy import special

from bffref.fast.arrays import Values
from bffref.fast.gamma import log_gamma_ratio, stirling_remainder
from bffref.fast.inverse_moment.bessel import log_scaled_k
from bffref.formulas.likelihoods import Likelihood


class Terms(NamedTuple):
    """These hold a `Likelihood`, the prior, and the statistic's sign if the prior has a side."""

    c: Values
    b: Values | None
    x: Values
    decay: Values
    a: Values
    tau: Values
    side: Values

    def likelihood(self) -> Likelihood:
        return Likelihood(*self[:4])


def log_term(terms: Terms, s: Values) -> Values:
    """The result is log[C(s)·M(s)] at any real s > a. Large numbers were cancelled by hand."""
    c, b, x, decay, a, tau, _ = terms
    p = s - a
    # M(s)/(2ˢ·Γ(s + 1))
    log_moment = a * np.log(tau / 2) - special.gammaln(a) - log_gamma_ratio(p + 1, a)
    log_moment = log_moment + log_scaled_k(p, np.sqrt(2 * tau))
    # (2x)ˢ·(b)ₛ/(c)ₛ, by Stirling's formula
    top = c + s
    remainders = stirling_remainder(c) - stirling_remainder(top)
    if b is None:
        return log_moment + s * (np.log(2 * x / top) + 1) - (c - 0.5) * np.log1p(s / c) + remainders
    r = b - c
    log_twice_x = np.where(decay < 0.5, np.log1p(-decay), np.log(2 * x))
    rate = np.where(r < top, log_twice_x + np.log1p(r / top), np.log(2 * x * (b + s) / top))
    leading = s * rate + r * np.log1p(s / b) - (c - 0.5) * np.log1p(r * s / (c * (b + s)))
    return log_moment + leading + remainders + stirling_remainder(b + s) - stirling_remainder(b)

"""The inverse-moment prior, which is not in the paper.

With u = λ² for z and t, and u = λ for χ² and F, u is inverse-gamma with shape a = ν/2 and scale τ.
Users give ν as `shape`, and τ as `tau2`. With C(s) from `likelihoods`,

    BF₁₀ = Σ C(s)·M(s),    M(s) = E[uˢ e^(−u/2)].
"""

from bffref.formulas.likelihoods import Likelihood
from bffref.formulas.notation import SIDED_TESTS, Functions, Number
from bffref.formulas.prior import Prior


class InverseMomentPrior(Prior):
    name, other_names, module = "inverse-moment", "imom invm invmoment", "inverse_moment"
    shape_name, shape_word, shape_may_be_zero = "shape", "shape", False

    def log_density(self, fn: Functions, test: str, lam: Number, tau2: Number, k: Number) -> Number:
        a, u = self.shape / 2, lam * lam if test in SIDED_TESTS else lam
        return a * fn.log(tau2 / u) - fn.loggamma(a) - tau2 / u - fn.log(abs(lam))

    def mode_per_tau2(self, test: str, k: Number) -> Number:
        return 2 / (self.shape + (1 if test in SIDED_TESTS else 2))

    def rate(self, tau2: Number) -> Number:
        return tau2

    def rate_power(self) -> Number:
        return self.shape / 2

    def penalty(self, fn: Functions, tau2: Number, k: Number) -> Number:
        return fn.sqrt(tau2)


def moment(fn: Functions, s: Number, a: Number, tau: Number) -> Number:
    """M(s)."""
    w = fn.sqrt(2 * tau)
    return 2 * tau**a / fn.gamma(a) * w ** (s - a) * fn.besselk(s - a, w)


def ratio_above(ratio: Number, s: Number, a: Number, tau: Number) -> Number:
    """M(s + 1)/M(s) from M(s)/M(s − 1). For s ≥ a nothing cancels."""
    return 2 * (s - a) + 2 * tau / ratio


def ratio_below(ratio: Number, s: Number, a: Number, tau: Number) -> Number:
    """M(s)/M(s − 1) from M(s + 1)/M(s). For s ≤ a nothing cancels."""
    return 2 * tau / (ratio + 2 * (a - s))


def term_ratio_bound(fn: Functions, likelihood: Likelihood, s: Number, tau: Number) -> Number:
    """No term of BF₁₀ from s on is more than this times the one before it.

    The terms may fall and then rise to a second hump, so a small term alone shows nothing.
    """
    return likelihood.ratio(s) * (s + 1 + fn.sqrt((s + 1) ** 2 + 2 * tau))

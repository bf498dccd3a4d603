"""The paper's priors on the non-centrality λ: their densities, in logs, and their modes.

`fn` supplies log, loggamma and sqrt, from mpmath, SymPy or NumPy and SciPy.
"""

from bffref.formulas.notation import SIDED_TESTS, Functions, Number
from bffref.formulas.prior import Prior


class MomentPrior(Prior):
    """The normal-moment prior for z and t, and the gamma prior for χ² and F. Its shape is r."""

    name, other_names, module = "moment", "mom normalmoment", "moment"
    shape_name, shape_word, shape_may_be_zero = "r", "order", True

    def log_density(self, fn: Functions, test: str, lam: Number, tau2: Number, k: Number) -> Number:
        if test in SIDED_TESTS:
            return log_normal_moment(fn, lam, tau2, self.shape)
        return log_gamma_prior(fn, lam, tau2, self.shape, k)

    def mode_per_tau2(self, test: str, k: Number) -> Number:
        return mode_per_tau2(test, self.shape, k)

    def rate(self, tau2: Number) -> Number:
        return 1 / tau2

    def rate_power(self) -> Number:
        return (2 * self.shape + 1) / 2

    def penalty(self, fn: Functions, tau2: Number, k: Number) -> Number:
        return (self.shape + k / 2) * fn.log1p(tau2)


def mode_per_tau2(test: str, r: Number, k: Number) -> Number:
    return 2 * r if test in SIDED_TESTS else 2 * (k / 2 + r - 1)


def log_normal_moment(fn: Functions, lam: Number, tau2: Number, r: Number) -> Number:
    """Equation (1), J(λ | τ², r), for λ ≠ 0. J⁺ and J⁻ are twice this on their half-lines."""
    shape = (2 * r + 1) / 2
    log_constant = shape * fn.log(2 * tau2) + fn.loggamma(shape)
    return 2 * r * fn.log(abs(lam)) - lam * lam / (2 * tau2) - log_constant


def log_gamma_prior(fn: Functions, lam: Number, tau2: Number, r: Number, k: Number) -> Number:
    """G(λ | k/2 + r, 1/(2τ²)), with shape and rate, for λ > 0."""
    shape = k / 2 + r
    log_constant = shape * fn.log(2 * tau2) + fn.loggamma(shape)
    return (shape - 1) * fn.log(lam) - lam / (2 * tau2) - log_constant


def normal_moment_mode(fn: Functions, tau2: Number, r: Number) -> Number:
    """The mode of J⁺. That of J⁻ is its negative, and J has both."""
    return fn.sqrt(mode_per_tau2("z", r, None) * tau2)


def gamma_prior_mode(tau2: Number, r: Number, k: Number) -> Number:
    """The mode when k/2 + r ≥ 1. Otherwise the density is unbounded at 0."""
    return mode_per_tau2("chi2", r, k) * tau2

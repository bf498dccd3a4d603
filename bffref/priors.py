"""The priors on the non-centrality λ, J, J⁺, J⁻ and gamma, and their modes, to any precision."""

from collections.abc import Callable
from fractions import Fraction

from bffref.cases.values import check_choice, non_negative, number, positive
from bffref.errors import AccuracyError
from bffref.formulas import moment_prior
from bffref.formulas.notation import ALTERNATIVES
from bffref.support.precision import (
    Mpf,
    bits_for,
    check_digits,
    for_caller,
    mp,
    mpf,
    size_in_bits,
    to_mpf,
    working_bits,
)
from bffref.support.rationals import Real

__all__ = ["gamma_density", "gamma_mode", "normal_moment_density", "normal_moment_modes"]

# Covers the logarithms of the inputs (below 2¹⁷) that multiply a shape, and all rounding.
_GUARD_BITS = 48
_MAX_EXPONENT_BITS = 10_000


def normal_moment_density(
    lam: Real, *, tau2: Real, r: Real = 1, alternative: str = "two-sided", digits: int = 50
) -> mpf:
    """J(λ | τ², r) of equation (1); J⁺ for "greater" and J⁻ for "less".

    >>> float(normal_moment_density(0, tau2=1, r=0))  # the standard normal
    0.3989422804014327
    """
    alternative = check_choice(alternative, "alternative", ALTERNATIVES)
    at, tau2, r = number(lam, "lam"), positive(tau2, "tau2"), non_negative(r, "r")
    digits = check_digits(digits)
    outside = {"two-sided": False, "greater": at < 0, "less": at > 0}[alternative]
    if outside or (at == 0 and r > 0):
        return for_caller(mp.zero)

    def log_density() -> Mpf:
        log_sides = 0 if alternative == "two-sided" else mp.log(2)
        if at == 0:
            return log_sides - mp.log(2 * mp.pi * to_mpf(tau2)) / 2
        return log_sides + moment_prior.log_normal_moment(mp, *map(to_mpf, (at, tau2, r)))

    return _exponential(log_density, r + at * at / tau2, digits)


def gamma_density(lam: Real, *, tau2: Real, df: Real, r: Real = 1, digits: int = 50) -> mpf:
    """The χ² and F tests' prior: gamma with shape k/2 + r and rate 1/(2τ²), where k is `df`.

    >>> float(gamma_density(0, tau2=2, df=2, r=0))  # an exponential with mean 4
    0.25
    """
    at, tau2, r = number(lam, "lam"), positive(tau2, "tau2"), non_negative(r, "r")
    k, digits = positive(df, "df"), check_digits(digits)
    shape = k / 2 + r
    if at < 0 or (at == 0 and shape > 1):
        return for_caller(mp.zero)
    if at == 0 and shape < 1:
        return for_caller(mp.inf)

    def log_density() -> Mpf:
        if at == 0:
            return -mp.log(2 * to_mpf(tau2))
        return moment_prior.log_gamma_prior(mp, *map(to_mpf, (at, tau2, r, k)))

    return _exponential(log_density, shape + at / tau2, digits)


def normal_moment_modes(
    *, tau2: Real, r: Real = 1, alternative: str = "two-sided", digits: int = 50
) -> tuple[mpf, ...]:
    """The modes in increasing order: ±√(2r)·τ for J, and one of them for J⁺ or J⁻.

    >>> [float(mode) for mode in normal_moment_modes(tau2=2, r=4)]
    [-4.0, 4.0]
    """
    alternative = check_choice(alternative, "alternative", ALTERNATIVES)
    tau2, r = positive(tau2, "tau2"), non_negative(r, "r")
    signs = {"two-sided": (-1, 1) if r else (1,), "greater": (1,), "less": (-1,)}[alternative]
    with working_bits(bits_for(check_digits(digits)) + _GUARD_BITS):
        mode = moment_prior.normal_moment_mode(mp, to_mpf(tau2), to_mpf(r))
        return tuple(for_caller(sign * mode) for sign in signs)


def gamma_mode(*, tau2: Real, df: Real, r: Real = 1, digits: int = 50) -> mpf:
    """The gamma prior's mode: 2τ²(k/2 + r − 1), or 0 where that is negative.

    >>> float(gamma_mode(tau2=3, df=4))
    12.0
    """
    mode = moment_prior.gamma_prior_mode(
        positive(tau2, "tau2"), non_negative(r, "r"), positive(df, "df")
    )
    with working_bits(bits_for(check_digits(digits)) + _GUARD_BITS):
        return for_caller(to_mpf(max(mode, 0)))


def _exponential(log_density: Callable[[], Mpf], largest_term: Fraction, digits: int) -> mpf:
    """exp turns absolute error into relative error, so the terms' whole bits are paid for."""
    whole_bits = size_in_bits(largest_term)
    if whole_bits > _MAX_EXPONENT_BITS:
        raise AccuracyError("lam/tau2, r or df is too large for the density to be evaluated")
    with working_bits(bits_for(digits) + whole_bits + _GUARD_BITS):
        return for_caller(mp.exp(log_density()))

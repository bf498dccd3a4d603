"""The method that sums BF₁₀ = Σ C(s)·M(s), with a bound on the tail.

C(s) is a coefficient of the likelihood's power series, and M(s) is a moment of the prior. Two of
the moments come from Bessel functions, and the rest from their recurrence.
"""

import math
from fractions import Fraction
from types import SimpleNamespace

from bffref.errors import AccuracyError
from bffref.exact.estimate import GUARD_BITS, Estimate
from bffref.exact.inverse_moment.bessel import besselk
from bffref.formulas.inverse_moment_prior import moment, ratio_above, ratio_below, term_ratio_bound
from bffref.formulas.likelihoods import Likelihood
from bffref.support.precision import Mpf, mp, size_in_bits, to_mpf, working_bits

MAX_TERMS = 2**21
_HALF = Fraction(1, 2)
_FUNCTIONS = SimpleNamespace(besselk=besselk, gamma=mp.gamma, sqrt=mp.sqrt)
# A term is rescaled, and the tail looked at, each time that it has moved by this many bits.
_DRIFT_BITS = 32


def converges_within(likelihood: Likelihood, tau: Fraction, terms: int, bits: int) -> bool:
    """Say whether the last third of `terms` terms alone falls by the working precision."""
    with working_bits(GUARD_BITS):
        bound = term_ratio_bound(mp, _in_mpf(likelihood), 2 * terms // 3, to_mpf(tau))
        return bool(bound == 0 or terms // 3 * mp.log(bound, 2) < -bits)


def log_bf10(likelihood: Likelihood, a: Fraction, tau: Fraction, side: int, bits: int) -> Estimate:
    """The terms at s = ½, 3/2, … have the sign `side`, which is 0 for a two-sided test.

    If they are negative, the error shows what cancels.
    """
    with working_bits(bits + GUARD_BITS + _DRIFT_BITS + _size_bits(likelihood, a, tau)):
        even, odd = _sum(likelihood, Fraction(0), a, tau)[1], mp.zero
        if side:
            odd = _in_mpf(likelihood).first_odd(mp) * _sum(likelihood, _HALF, a, tau)[1]
        total, error = even + side * odd, mp.ldexp(even + odd, -bits)
        if total <= 4 * error:
            return Estimate(mp.zero, mp.inf)
        return Estimate(mp.ln(total), 2 * error / total)


def log_growth(likelihood: Likelihood, a: Fraction, tau: Fraction) -> float:
    """The result is roughly the log of the two-sided sum over its first term."""
    with working_bits(GUARD_BITS + _DRIFT_BITS + _size_bits(likelihood, a, tau)):
        first, total = _sum(likelihood, Fraction(0), a, tau)
        return float(mp.ln(total / first))


def _sum(likelihood: Likelihood, start: Fraction, a: Fraction, tau: Fraction) -> tuple[Mpf, Mpf]:
    """The result is M(start), and Σ C(s)·M(s)/C(start) over s = start, start + 1, …."""
    # The recurrence is stable away from s = a in both directions, so it starts there.
    steps = max(0, math.floor(a - start))
    s, a_, tau_ = start + steps, to_mpf(a), to_mpf(tau)
    first, following = (moment(_FUNCTIONS, to_mpf(at), a_, tau_) for at in (s, s + 1))
    ratios = [following / first]
    for below in range(steps):
        ratios.insert(0, ratio_below(ratios[0], to_mpf(s - below - a), 0, tau_))
        first /= ratios[0]
    ratios.append(ratio_above(ratios[-1], to_mpf(s + 1 - a), 0, tau_))
    ratios.append(ratio_above(ratios[-1], to_mpf(s + 2 - a), 0, tau_))

    total = term = first
    for i, ratio in enumerate(ratios):
        term *= to_mpf(likelihood.ratio(start + i)) * ratio
        total += term
    return first, _with_rest(total, term, ratios[-1], s + 3, likelihood, a, tau)


def _with_rest(
    total: Mpf,
    term: Mpf,
    ratio: Mpf,
    s: Fraction,
    likelihood: Likelihood,
    a: Fraction,
    tau: Fraction,
) -> Mpf:
    """Add to `total` the terms after `term`, which is the one at s. `ratio` is M(s)/M(s − 1) ≥ 2.

    The loop is `ratio_above` and `Likelihood.ratio` in fixed point, which is ten times as quick.
    """
    bits, rough = mp.prec, _in_mpf(likelihood)
    one = 1 << bits
    order, moment_ratio = int(2 * (s - a) * one), int(mp.ldexp(ratio, bits))
    twice_tau, lower = int(2 * tau * one * one), int((likelihood.c + s) * one)
    upper = int(2 * likelihood.x * (1 if likelihood.b is None else likelihood.b + s) * one)
    upper_step = 0 if likelihood.b is None else int(2 * likelihood.x * one)
    two, smallest, largest = 2 * one, one >> _DRIFT_BITS, one << _DRIFT_BITS
    exponent = mp.mag(term) - bits if term else 0
    scaled, run = int(mp.ldexp(term, -exponent)), 0
    for twice_next in range(int(2 * s) + 2, 4 * MAX_TERMS, 2):
        moment_ratio = order + twice_tau // moment_ratio
        scaled = (scaled * moment_ratio >> bits) * upper // (lower * twice_next)
        run += scaled
        order, upper, lower = order + two, upper + upper_step, lower + one
        if not smallest < scaled < largest:
            total += mp.ldexp(run, exponent)
            bound = term_ratio_bound(mp, rough, mp.mpf(twice_next) / 2, to_mpf(tau))
            if mp.ldexp(scaled, exponent + bits) <= (1 - bound) * total:
                return total
            shift = scaled.bit_length() - bits
            scaled = scaled >> shift if shift > 0 else scaled << -shift
            exponent, run = exponent + shift, 0
    raise AccuracyError(f"the series has not converged after {2 * MAX_TERMS:,} terms")


def _in_mpf(likelihood: Likelihood) -> Likelihood:
    return Likelihood(*(None if part is None else to_mpf(part) for part in likelihood))


def _size_bits(likelihood: Likelihood, a: Fraction, tau: Fraction) -> int:
    """K, Γ and fixed point magnify a rounding error by about this many bits."""
    return size_in_bits(tau) // 2 + size_in_bits(a + (likelihood.b or 0))

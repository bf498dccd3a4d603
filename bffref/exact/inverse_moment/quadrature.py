"""BF₁₀ = ∫ L(u)·π(u) du by the trapezoid rule in v = log u, where the series is long or cancels.

The integrand may have two humps, one at the prior's mode and one at the likelihood's. Its log is
a concave part plus a monotone one, which bounds it on every cell, so neither hump can be missed.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

from bffref.errors import AccuracyError
from bffref.exact import selector
from bffref.exact.estimate import GUARD_BITS, Estimate
from bffref.exact.inverse_moment.chi_mean import ChiMean
from bffref.formulas.closed_forms import ClosedForm, Hypergeometric, OddTerm
from bffref.formulas.integrals import positive_root
from bffref.formulas.likelihoods import Likelihood
from bffref.support.precision import Mpf, mp, size_in_bits, to_mpf, working_bits
from bffref.support.rationals import mpf_as_fraction

_HALF = Fraction(1, 2)
_MAX_NODES_PER_BIT = 40
_SHORT_SERIES = 25  # up to this b·x·u, the likelihood's own series is the quickest way to it
# Past these it would look like a hang: bits, where each node is itself a series or an integral, and
# the length in v of the plateau that a tiny τ leaves.
_MAX_BITS, _MAX_SPAN = 1200, 140


def log_even(likelihood: Likelihood, a: Fraction, tau: Fraction, bits: int) -> Estimate:
    """For t and F, L(u) = e^(−decay·u/2) · e^(−xu)·₁F₁(b; c; xu), and the last factor rises."""
    c, b, x, decay = likelihood
    _check_bits(bits)

    def rising(u: Mpf, bits: int) -> Estimate:
        argument = x * mpf_as_fraction(u)
        value, error = selector.log_even(Hypergeometric(b, None, c, argument), bits)
        return Estimate(value - to_mpf(argument), error)

    return _log_integral(rising, a, tau, decay, b - c, bits)


def log_away(likelihood: Likelihood, a: Fraction, tau: Fraction, bits: int) -> Estimate:
    """This is for a statistic that points away, where L(u) is e^(−u/2) times a falling factor.

    For t, that factor is a mean over t's denominator, and is also a one-sided z test's bracket.
    """
    c, b, x, _ = likelihood
    if b is not None:
        _check_bits(bits)
    chi_mean = None if b is None else ChiMean(b, bits)

    def falling(u: Mpf, bits: int) -> Estimate:
        if b is None:
            return Estimate(-2 * mp.sqrt(to_mpf(x) * u), mp.zero)
        if chi_mean is not None and to_mpf(x * b) * u > _SHORT_SERIES:
            return chi_mean.log_at(mp.sqrt(2 * to_mpf(x) * u), bits)
        square = x * mpf_as_fraction(u)
        odd = OddTerm(-1, square, (b,), Hypergeometric(b + _HALF, None, 3 * _HALF, square))
        return selector.log_bracket(ClosedForm(0, 0, Hypergeometric(b, None, c, square), odd), bits)

    return _log_integral(falling, a, tau, Fraction(1), 4 * x * (b or 1) + (b or 0), bits)


def _check_bits(bits: int) -> None:
    if bits > _MAX_BITS:
        raise AccuracyError(
            "this case is too slow at so many digits under the inverse-moment prior: ask for fewer"
        )


def _log_integral(
    monotone: Callable[[Mpf, int], Estimate],
    a: Fraction,
    tau: Fraction,
    decay: Fraction,
    pull: Fraction,
    bits: int,
) -> Estimate:
    """The result is the log of the prior's mean of exp(monotone(u) − decay·u/2).

    The caller must see to it that |u·monotone′(u)| ≤ `pull` + 1 + decay·u/4, from which the ends of
    the range are found. The cells are halved, and those whose ceiling is negligible are dropped,
    until two successive sums agree.
    """
    size_bits = size_in_bits((tau + a + pull + bits) / decay)
    with working_bits(bits + GUARD_BITS + size_bits):
        a_, tau_, rate = to_mpf(a), to_mpf(tau), to_mpf(decay / 2)
        # Both ends lie where the integrand has fallen by the precision, and goes on falling.
        reach = 8 * (a_ + to_mpf(pull) + mp.sqrt(tau_ * rate) + bits)
        left, right = mp.ln(tau_ / reach), mp.ln(reach / rate)
        top = mp.ln(positive_root(mp, rate, a_, tau_))

        def concave(v: Mpf) -> Mpf:
            u = mp.exp(v)
            return -a_ * v - tau_ / u - rate * u

        @cache
        def parts(v: Mpf) -> tuple[Mpf, Mpf, Mpf]:
            return concave(v), *monotone(mp.exp(v), bits + size_bits)

        def height(v: Mpf) -> Mpf:
            return parts(v)[0] + parts(v)[1]

        def ceiling(low: Mpf, high: Mpf) -> Mpf:
            highest = concave(top) if low < top < high else max(parts(low)[0], parts(high)[0])
            return highest + max(parts(low)[1], parts(high)[1])

        # Halving from here passes through the step that a broad integrand needs.
        step = mp.ldexp(round(2**16 * 12 / (bits + 20)), int(mp.mag(right - left)) - 12)
        origin = step * mp.floor(left / step)
        cells = [origin + i * step for i in range(int((right - origin) / step) + 1)]
        previous = mp.inf
        while parts.cache_info().currsize < _MAX_NODES_PER_BIT * max(bits, 100):
            peak = max(map(height, cells))
            floor = peak - (bits + 8) * mp.ln2 + mp.ln(min(1, step))
            cells = [low for low in cells if ceiling(low, low + step) > floor]
            if step < 4 and len(cells) * step > _MAX_SPAN:
                raise AccuracyError("tau2 is too small for the inverse-moment prior's integral")
            value = peak + mp.ln(step * mp.fsum(mp.exp(height(v) - peak) for v in cells))
            # Two steps agree to all the bits, so the finer one's error is far below that.
            if abs(value - previous) <= mp.ldexp(1, -bits):
                error = mp.ldexp(2, -bits) + max(parts(v)[2] for v in cells)
                return Estimate(value + a_ * mp.ln(tau_) - mp.loggamma(a_), error)
            previous, step = value, step / 2
            cells = [half for low in cells for half in (low, low + step)]
    raise AccuracyError(f"the integral did not converge to {bits} bits in its limit of nodes")

"""The trapezoid rule for an analytic integrand that falls away from a peak at 0."""

from collections.abc import Callable

from bffref.errors import AccuracyError
from bffref.support.precision import Mpf, mp

# The domain's hardest cases take a third of this.
_MAX_NODES_PER_BIT = 80
# Working precision that huge parameters may add before a case is refused as too slow.
_MAX_EXTRA_BITS = 3000

# An integrand returns its value and a bound on its magnitude, which unlike the value has no zeros.
Integrand = Callable[[Mpf], tuple[Mpf, Mpf]]


def integrate_half_line(integrand: Integrand, bits: int) -> Mpf:
    """Integrate from 0 to ∞, to `bits` bits, an even function that decays at least exponentially.

    Halving the step about squares the error. The result is accepted only when two successive
    steps agree to all `bits` bits, so the error of the finer one is far below that.
    """
    if mp.prec > bits + _MAX_EXTRA_BITS:
        raise AccuracyError("r or the degrees of freedom are too large to integrate in good time")
    nodes_left = _MAX_NODES_PER_BIT * max(bits, 100)
    peak, peak_magnitude = integrand(mp.zero)
    negligible = mp.ldexp(peak_magnitude, -bits - 16)

    def sum_from(start: Mpf, spacing: Mpf) -> Mpf:
        nonlocal nodes_left
        total, at = mp.zero, start
        while nodes_left:
            nodes_left -= 1
            value, magnitude = integrand(at)
            total, at = total + value, at + spacing
            if magnitude < negligible:
                return total
        raise AccuracyError(f"the integral did not converge to {bits} bits in its limit of nodes")

    # Three halvings from here reach the step that a typical integrand needs.
    step = mp.ldexp(round(2**16 * 30 / (bits + 20)), -16)
    integral = step * (peak / 2 + sum_from(step, step))
    while True:
        finer = (integral + step * sum_from(step / 2, step)) / 2
        if abs(finer - integral) <= mp.ldexp(finer, -bits):
            return finer
        integral, step = finer, step / 2

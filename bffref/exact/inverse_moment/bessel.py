"""The Bessel function K, for an order from −2 to 2.

mpmath takes a whole order as a limit, which costs seconds, and the commonest shapes need orders 0
and 1. Those come from the series for K₀ (DLMF 10.31.2) and the Wronskian (DLMF 10.28.2).
"""

from bffref.support.precision import Mpf, mp, working_bits


def besselk(order: Mpf, w: Mpf) -> Mpf:
    """The result has the working precision, but for the rounding of its last steps."""
    # Past the second bound, mpmath sums the expansion in 1/w, whatever the order.
    if abs(order) not in (0, 1) or w > mp.prec:
        return mp.besselk(order, w)
    # K is about e^(−w) and its terms eʷ; the Wronskian then cancels no more than a factor of w.
    with working_bits(mp.prec + int(3 * w) + 16):
        square, term, harmonic, k = w * w / 4, mp.one, mp.zero, 0
        i0, i1, weighted = mp.one, mp.one, mp.zero
        while k <= w or term > mp.eps:
            k += 1
            term, harmonic = term * square / (k * k), harmonic + mp.one / k
            i0, i1, weighted = i0 + term, i1 + term / (k + 1), weighted + term * harmonic
        k0 = weighted - (mp.ln(w / 2) + mp.euler) * i0
        return (1 / w - k0 * i1 * w / 2) / i0 if order else k0

"""The Clenshaw–Curtis rule on [0, 1]. Doubling its order keeps every node, and adds one between."""

from functools import lru_cache

from bffref.support.precision import Mpf, mp


@lru_cache(maxsize=64)
def nodes_and_weights(order: int, bits: int) -> tuple[list[Mpf], list[Mpf]]:
    """The order is even, and there is one node more than that. Both ends are nodes."""
    with mp.workprec(bits):
        cosines = [mp.cospi(mp.mpf(i) / order) for i in range(2 * order)]
        # These are the integrals of the even Chebyshev polynomials. The first and last count half.
        integrals = [mp.mpf(2) / (1 - k * k) for k in range(0, order + 1, 2)]
        integrals[0] /= 2
        integrals[-1] /= 2
        weights = [
            mp.fdot(integrals, (cosines[k * i % (2 * order)] for k in range(0, order + 1, 2)))
            / order
            for i in range(order // 2 + 1)
        ]
        weights[0] /= 2
        return [(1 - cosine) / 2 for cosine in cosines[: order + 1]], weights + weights[-2::-1]

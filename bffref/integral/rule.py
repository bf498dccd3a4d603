"""The Clenshaw–Curtis rule on [0, 1], and an estimate of its error.

The rule of order n integrates the polynomial of degree n through n + 1 nodes, which include both
ends. Doubling the order keeps every node, and adds one between each two.
"""

from dataclasses import dataclass
from functools import lru_cache

from bffref.support.precision import Mpf, mp

# A symmetric function has no odd coefficients, and any one may be small by chance.
_LAST_COEFFICIENTS = 4


@dataclass(frozen=True)
class Rule:
    nodes: list[Mpf]
    weights: list[Mpf]
    last_coefficients: list[list[Mpf]]  # for each, the weights that give it

    def integral(self, heights: list[Mpf]) -> Mpf:
        return mp.fdot(self.weights, heights)

    def error(self, heights: list[Mpf]) -> Mpf:
        """The largest of the polynomial's last Chebyshev coefficients.

        Those of a smooth function fall geometrically, so this is about the polynomial's distance
        from the function. The error of its integral is usually far smaller.
        """
        return max(abs(mp.fdot(weights, heights)) for weights in self.last_coefficients)


@lru_cache(maxsize=64)
def rule_of_order(order: int, bits: int) -> Rule:
    with mp.workprec(bits):
        cosines = [mp.cospi(mp.mpf(i) / order) for i in range(2 * order)]

        def share(i: int) -> Mpf:
            """In sums over the nodes or the degrees, the first and the last count half."""
            return mp.mpf(0.5) if i in (0, order) else mp.one

        def coefficient(degree: int) -> list[Mpf]:
            scale = 2 * share(degree) / order
            return [scale * share(i) * cosines[degree * i % (2 * order)] for i in range(order + 1)]

        # The integral of the Chebyshev polynomial of degree k is 1/(1 − k²), or 0 for an odd k.
        degrees = range(0, order + 1, 2)
        integrals = [2 * share(k) / (order * (1 - k * k)) for k in degrees]
        weights = [
            share(i) * mp.fdot(integrals, (cosines[k * i % (2 * order)] for k in degrees))
            for i in range(order + 1)
        ]
        nodes = [(1 - cosine) / 2 for cosine in cosines[: order + 1]]
        return Rule(nodes, weights, [coefficient(order - i) for i in range(_LAST_COEFFICIENTS)])

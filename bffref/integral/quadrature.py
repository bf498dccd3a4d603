"""Integrates over all of 0 < |λ| < ∞, by always refining the region with the greatest error."""

import heapq
from collections import deque
from itertools import count

from bffref.integral.integrand import Integrand
from bffref.integral.prior import PriorSide
from bffref.integral.regions import Region, whole_range
from bffref.integral.stretch import Stretch
from bffref.support.precision import Mpf, mp

_MAX_OPERATIONS_ON_SIGNS = 20_000


def integrate(integrands: list[Integrand], bits: int) -> Mpf:
    """The sum of their integrals, with an estimated relative error below 2^−bits."""
    heap: list[tuple[Mpf, int, Region]] = []
    order, total = count(), mp.zero
    regions = [region for integrand in integrands for region in whole_range(integrand)]
    while True:
        for region in regions:
            heapq.heappush(heap, (-region.error, next(order), region))
            total += region.value
        worst = heap[0][-1]
        if worst.error <= mp.ldexp(total, -bits):
            total = mp.fsum(region.value for *_, region in heap)  # free of old rounding errors
            if mp.fsum(region.error for *_, region in heap) <= mp.ldexp(total, -bits):
                return total
        heapq.heappop(heap)
        total -= worst.value
        regions = worst.refined()


def refuse_if_negative(prior: PriorSide) -> None:
    """Look for a negative or undefined value, even where the prior has no mass to speak of.

    Bounds clear most formulas at once. They cannot clear one that touches 0 by cancellation, such
    as lam**2 - 2*lam + 1, so the search is limited. `integrate` checks each of its nodes too.
    """
    doubtful = deque([Stretch(mp.exp(-prior.reach), mp.exp(prior.reach))])
    for _ in range(_MAX_OPERATIONS_ON_SIGNS // prior.length):
        if not doubtful:
            return
        stretch = doubtful.popleft()
        if prior.over(stretch.low, stretch.high).low < 0 and stretch.extra_bits < mp.prec - 8:
            halves = stretch.halves()
            prior.refuse_if_invalid(halves[0].high)
            doubtful.extend(halves)

"""The range of the method-of-moments estimate of r when each study's ratio x has a range.

With T and Q the sums of x and of x², the estimate falls as Q/T² rises. It is not monotone in any
one x: the slope of Q/T² has the sign of x − Q/T.
"""

import heapq
import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from bffref.formulas.estimators import moment_estimate
from bffref.reading.printed import Range
from bffref.support.precision import Mpf, mp, to_mpf, working_bits

_BITS = 200
# The search for the least estimate stops once it has looked at this many ratios in all.
_MOST_STEPS = 50_000

_Box = list[tuple[Mpf, Mpf]]


def estimate_range(ratios: Sequence[Range], k: Fraction, ddof: int) -> tuple[float, float]:
    """The least and the greatest estimate.

    The greatest is attained, or is infinite where the studies may all show one effect.
    The least is attained too, unless the search is cut short; it is then a little too low.
    """
    count = len(ratios)
    with working_bits(_BITS):

        def estimate(spread: Mpf) -> float:
            variance = (spread - mp.one / count) / (count - ddof)  # in units of T²
            if variance <= 0:
                return math.inf
            return float(moment_estimate(mp.one / count, variance, to_mpf(k)))

        box = [(to_mpf(low), to_mpf(high)) for low, high in sorted(ratios, key=sum, reverse=True)]
        top = min(high for _, high in ratios)
        may_agree = top > 0 and max(low for low, _ in ratios) <= top
        return estimate(_most_spread(box)), math.inf if may_agree else estimate(_least_spread(box))


def _least_spread(box: _Box) -> Mpf:
    """The least Q/T². By its slope, each x is then as near as it can be to one number c."""
    ends = [(low, 1) for low, _ in box] + [(high, -1) for _, high in box]
    ends.sort(key=lambda end: (end[0], -end[1]))
    # As c rises, `free` of the x equal it, and the sums are of the others.
    total, squares = _sums(box)
    least, free = mp.one, 0
    for (start, change), (stop, _) in pairwise(ends):
        free += change
        total, squares = total - change * start, squares - change * start * start
        c = min(max(squares / total, start), stop) if total > 0 else stop
        if total + free * c > 0:
            least = min(least, (squares + free * c * c) / (total + free * c) ** 2)
    return least


def _most_spread(box: _Box) -> Mpf:
    """The greatest Q/T², by branch and bound. It is quasi-convex, so that is at a corner."""
    bound, inside = _chord_bound(box)
    queue = [(-bound, 0, inside, box)]
    for step in range(1, _MOST_STEPS // len(box), 2):
        _, _, at, best = queue[0]
        if at is None:
            break
        heapq.heappop(queue)
        for order, end in enumerate(best[at], step):
            part = [*best[:at], (end, end), *best[at + 1 :]]
            bound, inside = _chord_bound(part)
            heapq.heappush(queue, (-bound, order, inside, part))
    return -queue[0][0]


def _chord_bound(box: _Box) -> tuple[Mpf, int | None]:
    """The greatest Q/T² if each x² were its chord, and the one x, if any, that is then at no end.

    A chord's slope is low + high. So at each T, Q is greatest if the x rise in the box's order.
    """
    total, squares = _sums(box)
    if not total:  # all but one x can be 0
        return mp.one, None
    best: tuple[Mpf, int | None] = squares / total**2, None
    for at, (low, high) in enumerate(box):
        if (width := high - low) > 0:
            slope = low + high
            rise = total - 2 * squares / slope  # at which Q/T² turns
            if 0 < rise < width:
                turn = (squares + slope * rise) / (total + rise) ** 2
                best = (turn, at) if turn > best[0] else best
            total, squares = total + width, squares + slope * width
            best = (squares / total**2, None) if squares / total**2 >= best[0] else best
    return best


def _sums(box: _Box) -> tuple[Mpf, Mpf]:
    """T and Q, with each x at its lower end."""
    lows = [low for low, _ in box]
    return mp.fsum(lows), mp.fsum(lows, squared=True)

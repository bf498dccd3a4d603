"""How far towards 0 and towards ∞ the density is examined before its tail is extrapolated.

The numbers in a formula usually say where its features lie, but not always. The second term of
`1/(1 + lam**2) + exp(-(log(lam) - 400)**2)/lam` has its mass at e⁴⁰⁰, and nothing shows of it much
nearer. So the far range is searched for a place at which the mass comes back.
"""

from collections import deque
from functools import lru_cache

from bffref.densities.tree import Tree
from bffref.integral.prior import PriorSide
from bffref.support.precision import mp

_FURTHEST = 2**20  # the greatest |log x| that is searched
_MAX_STRETCHES = 200
_BITS = 96


@lru_cache(maxsize=256)
def log_edge(formula: Tree, side: int, direction: int) -> int:
    """The log x at which the tail begins: towards ∞ if `direction` is 1, or towards 0 if it is −1.

    The mass in a unit of log x is x times the density. The tail begins past every place at which
    that is found to be higher than at the usual edge. Bounds only guide the search, since they can
    be far too wide, and it takes the value at a point to move the edge.
    """
    with mp.workprec(_BITS):
        prior = PriorSide(formula, side)
        reach = prior.reach
        edge = mp.exp(direction * reach)
        level = 2 * edge * prior.near(edge).high
        doubtful = deque([(mp.mpf(reach), mp.mpf(_FURTHEST))])
        for _ in range(_MAX_STRETCHES):
            if not doubtful:
                break
            near, far = doubtful.popleft()
            low, high = sorted(mp.exp(direction * end) for end in (near, far))
            if far <= reach or high * prior.over(low, high).high <= level:
                continue
            middle = mp.sqrt(near * far)
            x = mp.exp(direction * middle)
            if x * prior.near(x).low > level:
                reach = max(reach, int(2 * middle))
            doubtful += [(near, middle), (middle, far)]
    return direction * reach

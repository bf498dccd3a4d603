"""How fast the tail of a hypergeometric series falls, and so how many terms it needs."""

import math
from collections.abc import Callable

from bffref.certified.balls import arb, rough_log2


def ratio_bound(a: arb, b: arb | None, c: arb, x: arb, j: int) -> arb:
    """From term j on, each term over the one before it is at most this.

    The bound holds because each factor (p + j)/(q + j) of that ratio moves steadily towards 1.
    """
    last = 1 / arb(j + 1) if b is None else ((b + j) / (j + 1)).max(1)
    return x * ((a + j) / (c + j)).max(1) * last


def terms_needed(bound: Callable[[int], arb], bits: int, most: int) -> int | None:
    """Terms whose ratios are `bound` have fallen by `bits` after about this many of them.

    The result is None if they have not done so by the term `most`.
    """
    j, fallen = 0, 0.0
    while j < most:
        stride = 1 + j // 8
        fall = -rough_log2(bound(j))
        if fall > 0:
            # The tail is about 1/fall times its first term.
            left = bits - fallen + max(0, 1 - math.log2(fall))
            if left < stride * fall:
                return j + max(1, math.ceil(left / fall))
            fallen += stride * fall
        j += stride
    return None

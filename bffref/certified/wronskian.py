"""A one-sided bracket B(−y), whose two terms cancel, from its differential equation.

B and its even part E solve the same equation, so their Wronskian W is elementary, and

    B(−y) = W(y) / (E′(y) + E(y)·R),    R = B′(−y)/B(−y).

Every derivative of B is positive. Differentiating the equation makes R a continued fraction of
positive terms, which therefore lies between any two successive convergents.
"""

import math
from dataclasses import replace

from bffref.certified.balls import HALF, accurate_to, arb, ball, rising, rough
from bffref.certified.expansion import log_at_order_zero
from bffref.formulas.closed_forms import Hypergeometric
from bffref.formulas.notation import Number


def equation(a: Number, b: Number | None, y: Number, rest: Number, n: Number) -> tuple[Number, ...]:
    """The result is (p, q, s) such that p·B⁽ⁿ⁾ = q·B⁽ⁿ⁺¹⁾ + s·B⁽ⁿ⁺²⁾ at −y. `rest` is 1 − y²."""
    if b is None:
        return 4 * a + 2 * n, 2 * y, 1
    return (2 * a + n) * (2 * b + n), (2 * (a + b + n) + 1) * y, rest


def derivative(even: Hypergeometric) -> tuple[Number, Hypergeometric]:
    """E′(y) is y times this factor and this series."""
    if even.b is None:
        return 4 * even.a, replace(even, a=even.a + 1, c=even.c + 1)
    return 4 * even.a * even.b, replace(even, a=even.a + 1, b=even.b + 1, c=even.c + 1)


def growth(even: Hypergeometric) -> Hypergeometric:
    """This series at order 0 is W(y)/W(0), which is eˣ or (1 − x)^−(a+b+½). W(0) is B′(0)."""
    return replace(even, a=even.c, b=None if even.b is None else even.a + even.b + HALF)


def slope_at_zero(even: Hypergeometric) -> arb:
    """The result is B′(0). The odd term is B′(0)·y times its series."""
    return 2 * rising(even.a, HALF) * (1 if even.b is None else rising(even.b, HALF))


def depth(even: Hypergeometric, bits: int) -> int | None:
    """The fraction must start this far down. It is None if y is too small to converge soon."""
    with accurate_to(0):
        arguments = _arguments(even)
        levels, gained = 0, 0.0
        while levels < 4 * bits:
            stride = 1 + levels // 4
            levels += stride
            p, q, s = equation(*arguments, levels)
            gained += stride * 2 * rough((q / (2 * (p * s).sqrt())).asinh()) / math.log(2)
            if gained > bits:
                return levels + 2
    return None


def log_opposite(even: Hypergeometric, log_even: arb, log_next: arb, levels: int) -> arb:
    """The result is log B(−y), from the logs of E and of `derivative`'s series."""
    factor, _ = derivative(even)
    scaled_slope = ball(factor) * ball(even.x).sqrt() * (log_next - log_even).exp()
    log_wronskian = slope_at_zero(even).log() + log_at_order_zero(growth(even))
    return log_wronskian - log_even - (scaled_slope + ratio(even, levels)).log()


def ratio(even: Hypergeometric, levels: int) -> arb:
    """Enclose R. The ratio left off lies between 0 and p/q, and each level is monotone in it."""
    arguments = _arguments(even)
    p, q, _ = equation(*arguments, levels)
    one, other = arb(0), p / q
    for n in reversed(range(levels)):
        p, q, s = equation(*arguments, n)
        one, other = p / (q + s * one), p / (q + s * other)
    return one.union(other)


def _arguments(even: Hypergeometric) -> tuple[arb, arb | None, arb, arb]:
    b = None if even.b is None else ball(even.b)
    return ball(even.a), b, ball(even.x).sqrt(), ball(1 - even.x)

"""Arb's balls: a midpoint and a radius that between them always hold the true value.

Precision decides only how wide a ball is, never whether it is true. Arb's NaN is the whole line.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

try:
    from flint import acb, arb, arb_poly, ctx, fmpq
except ImportError:  # the algebra can still be imported, and so derived
    acb = arb = arb_poly = fmpq = object
    ctx = None

__all__ = ["acb", "arb", "arb_poly"]

# Methods work this far above the accuracy asked of them. Logs reach 1e12 in the domain, and
# rounding builds up over a million terms.
GUARD_BITS = 64
HALF = Fraction(1, 2)

_lock = threading.RLock()


def require_flint() -> None:
    if ctx is None:
        raise ImportError(
            "certified values need python-flint: run pip install python-flint, or install bffref "
            'with its "certify" extra'
        )


@contextmanager
def accurate_to(bits: int) -> Iterator[None]:
    """Hold python-flint's one precision, for one thread, and then put it back."""
    require_flint()
    with _lock:
        before = ctx.prec
        ctx.prec = bits + GUARD_BITS
        try:
            yield
        finally:
            ctx.prec = before


def rational(number: Fraction | int) -> fmpq:
    return fmpq(number.numerator, number.denominator)


def ball(number: Fraction | int) -> arb:
    return arb(rational(number))


def rising(a: Fraction, n: Fraction) -> arb:
    """The result is Γ(a + n)/Γ(a), for a > 0 and a + n > 0."""
    return (ball(a + n).lgamma() - ball(a).lgamma()).exp()


def bits_lost_near_whole(number: Fraction) -> int:
    """So many more bits are ample for two terms that cancel, each with a pole at whole numbers."""
    return 3 * int(1 / (abs(number - round(number)) or 1)).bit_length()


def rough(value: arb) -> float:
    """The float serves only to predict a cost. No float enters an enclosure."""
    return float(value.mid())


def rough_log2(value: arb) -> float:
    return rough(value.log() / arb.const_log2())

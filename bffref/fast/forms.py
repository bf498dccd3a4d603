"""The closed forms rewritten so that no float is formed by subtracting near-equal numbers.

Building one takes only + − × ÷, so `derivations` can show that it equals its closed form.
"""

from typing import NamedTuple

from bffref.fast.arrays import Values


class Even(NamedTuple):
    """This stands for ₂F₁(c+r, b; c; x), with `odds` = x/(1 − x) and `signal` = b·odds.

    With no `b` it is the limit as b → ∞, ₁F₁(c+r; c; signal), and `odds` is 0.
    """

    r: Values
    c: Values
    signal: Values
    b: Values | None = None
    odds: Values = 0


class OneSided(NamedTuple):
    """A one-sided bracket has the fields of its even series, in which c = ½, and the statistic."""

    r: Values
    c: Values
    signal: Values
    b: Values | None
    odds: Values
    stat: Values

    def even(self) -> Even:
        return Even(*self[:-1])

    def odd(self) -> Even:
        """The odd series has the even one's form, but its r may be negative."""
        if self.b is None:
            return Even(self.r - self.c, self.c + 1, self.signal)
        b = self.b + self.c
        return Even(self.r - self.c, self.c + 1, b * self.odds, b, self.odds)

    def y_squared(self) -> Values:
        return self.signal if self.b is None else self.odds / (1 + self.odds)


def even_form(square: Values, tau2: Values, r: Values, k: Values, m: Values | None) -> Even:
    """`square` is z², t², the χ² statistic or k·F; z and t have k = 1, and t has m = ν."""
    if m is None:
        signal = tau2 / (1 + tau2)
        signal *= square
        signal *= 0.5
        return Even(r, 0.5 * k, signal)
    b, odds = 0.5 * (k + m), tau2 * square / (m * (1 + tau2) + square)
    return Even(r, 0.5 * k, b * odds, b, odds)

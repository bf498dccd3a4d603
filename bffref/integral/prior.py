"""One side of a prior's density, with a case's numbers in it: its values, and bounds on them."""

import math
from fractions import Fraction
from functools import cache

from bffref.densities import spans
from bffref.densities.points import HUGE, POINTS
from bffref.densities.spans import SPANS, Span
from bffref.densities.tree import VARIABLE, Operation, Tree, evaluate, names_in, parts
from bffref.errors import InputError
from bffref.support.precision import Mpf, mp

# The density is examined for |log λ| up to this, or to twice the log of a number in its formula.
# The module `reach` looks for mass that lies further out.
_LEAST_REACH = 256
_MAX_CONSTANT_BITS = (
    1000  # A constant beyond this, such as gamma(5000), is taken for a mere factor.
)
# A value whose binary exponent is beyond this has overflowed or underflowed.
_EXTREME_EXPONENT = int(HUGE) // 4


class PriorSide:
    """The density at λ = side·x, for x > 0. Every method works at the current precision."""

    def __init__(self, tree: Tree, side: int) -> None:
        self.formula, self.side = tree, side
        self._constants: dict[str, Tree] = {}
        self._tree = self._with_constants_named(tree)
        self._constants_at = cache(self._evaluate_constants)
        self.length = len(list(parts(self._tree)))
        # A feature of the density can be only as narrow or as far out as its numbers make it.
        self.detail_bits = max(map(_detail_bits, parts(tree)))
        self.reach = max(_LEAST_REACH, int(2 * math.log(2) * self.detail_bits))

    def at(self, x: Mpf) -> Mpf:
        _, values = self._constants_at(mp.prec)
        value = evaluate(self._tree, POINTS, values | {VARIABLE: self.side * x})
        if not value >= 0:
            self.refuse_if_invalid(x)
        return abs(value)  # Any other negative value is a rounding error.

    def over(self, low: Mpf, high: Mpf) -> Span:
        constants, _ = self._constants_at(mp.prec)
        ends = sorted(mp.fmul(self.side, end, exact=True) for end in (low, high))
        span: Span = evaluate(self._tree, SPANS, constants | {VARIABLE: spans.variable(*ends)})
        return span

    def near(self, x: Mpf) -> Span:
        """Over all that x may have been before it was rounded."""
        error = mp.ldexp(x, 2 - mp.prec)
        return self.over(x - error, x + error)

    def is_known(self, x: Mpf, bits: int) -> bool:
        """Whether the current precision gives the density at x to so many bits."""
        span = self.refuse_if_invalid(x)
        has_overflowed = mp.mag(span.least_magnitude) > _EXTREME_EXPONENT
        return bool(span.is_within(bits) or _has_underflowed(span) or has_overflowed)

    def upper_bound(self, x: Mpf) -> Mpf:
        span = self.near(x)
        return mp.zero if _has_underflowed(span) else span.high

    def refuse_if_invalid(self, x: Mpf) -> Span:
        span = self.near(x)
        if span.is_undefined:
            advice = "Use abs(lam), or a condition such as (lam > 0)*sqrt(lam)"
            raise InputError(f"density is not a real number {self.place(x)}. {advice}", "density")
        if span.high < 0:
            raise InputError(f"density is negative {self.place(x)}", "density")
        return span

    def place(self, x: Mpf) -> str:
        return f"at lam = {mp.nstr(self.side * x, 8)}"

    def _with_constants_named(self, tree: Tree) -> Tree:
        """Each part that is free of λ becomes a name, so that it is worked out only once."""
        if not names_in(tree):
            name = f"constant {len(self._constants)}"
            self._constants[name] = tree
            return name
        if isinstance(tree, Operation):
            return Operation(tree.name, tuple(map(self._with_constants_named, tree.arguments)))
        return tree

    def _evaluate_constants(self, bits: int) -> tuple[dict[str, Span], dict[str, Mpf]]:
        with mp.workprec(bits):
            bounds = {name: evaluate(tree, SPANS, {}) for name, tree in self._constants.items()}
            return bounds, {name: (span.low + span.high) / 2 for name, span in bounds.items()}


def _has_underflowed(span: Span) -> bool:
    return bool(mp.mag(span.greatest_magnitude) < -_EXTREME_EXPONENT)


def _detail_bits(part: Tree) -> int:
    """The bits in a fraction's numerator or denominator, or in another constant's magnitude."""
    if isinstance(part, Fraction):
        return max(part.numerator.bit_length(), part.denominator.bit_length())
    if names_in(part):
        return 0
    value = evaluate(part, POINTS, {})
    return min(abs(mp.mag(value)), _MAX_CONSTANT_BITS) if value and mp.isfinite(value) else 0

"""Confirm a step numerically, inside the range of its symbols and at the edges."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import mpmath
import sympy as sp

from bffref.errors import AccuracyError
from bffref.support.precision import Mpf, bits_for, mp, working_bits
from derivations.prover import numeric
from derivations.prover.normal_form import Expr, Unproved
from derivations.prover.numeric import Point, Undefined

WORKING_DIGITS, AGREED_DIGITS, AGREED_AT_EDGES = 30, 22, 8
# A limit is confirmed at the first n, where even an error of order 1/√n is below the tolerance.
_LARGE_N, _LESS_LARGE_N, _LIMIT_WORKING_DIGITS = sp.Integer(10) ** 60, sp.Integer(10) ** 30, 160
_GUARD_DIGITS = WORKING_DIGITS - AGREED_DIGITS


class Confirmation(NamedTuple):
    text: str
    has_provisos: bool = False  # if so, a point at which a side is undefined is passed over

    def equal(self, left: Expr, right: Expr) -> None:
        def holds(point: Point, digits: int) -> bool:
            gaps = []
            for working in _precisions(digits, left, right):
                here, there = (numeric.value(side, point, working) for side in (left, right))
                gaps.append(abs(here - there))
                # A gap that closes as digits are added is rounding error.
                if agree(here, there, digits) or gaps[-1] * 10**digits < gaps[0]:
                    return True
            return False

        self._at_each_point(holds, left, right)

    def at_least(self, left: Expr, right: Expr, *, strictly: bool = False) -> None:
        def holds(point: Point, digits: int) -> bool:
            for working in _precisions(digits, left, right):
                here, there = (numeric.value(side, point, working) for side in (left, right))
                is_above = not mp.im(here - there) and mp.re(here - there) > 0
                if is_above or (not strictly and agree(here, there, digits)):
                    return True
            return False

        self._at_each_point(holds, left, right)

    def tends(self, sequence: Expr, n: Expr, end: Expr) -> None:
        def holds(point: Point, digits: int) -> bool:
            def at(size: Expr) -> Mpf:
                return numeric.value(sequence, {**point, n: size}, _LIMIT_WORKING_DIGITS)

            far, there = at(_LARGE_N), numeric.value(end, point, _LIMIT_WORKING_DIGITS)
            # An error of order n^−ε, or 1/log n, can only be seen to fall.
            return (
                agree(far, there, digits) or abs(far - there) < abs(at(_LESS_LARGE_N) - there) * 0.8
            )

        self._at_each_point(holds, sequence, end, without=n)

    def _at_each_point(
        self, holds: Callable[[Point, int], bool], *sides: Expr, without: Expr = None
    ) -> None:
        symbols = set().union(*(side.free_symbols for side in sides)) - {without}
        inside = [numeric.sample_point(symbols, which) for which in (0, 1)]
        edges = numeric.edge_points(symbols, few=_is_costly(*sides))
        confirmed = 0
        for point in (*inside, *edges):
            try:
                if not holds(point, AGREED_DIGITS if point in inside else AGREED_AT_EDGES):
                    raise Unproved(f"{self.text} Numerically, it fails at {point}.")
                confirmed += 1
            except Undefined:
                if not self.has_provisos:
                    raise
            except AccuracyError:  # plain quadrature and summation cannot reach every edge
                if point in inside:
                    raise
        if not confirmed:
            raise Unproved(f"{self.text} It is defined at no point that was tried.")


def _is_costly(*sides: Expr) -> bool:
    return any(side.has(sp.Integral, sp.Sum) for side in sides)


def _precisions(digits: int, *sides: Expr) -> Iterator[int]:
    """More digits are tried only after a disagreement, which cancellation might explain."""
    for multiple in (1, 2) if _is_costly(*sides) else (1, 4, 20):
        yield multiple * (digits + _GUARD_DIGITS)


def require_agreement(text: str, left: Mpf, right: Mpf, digits: int = AGREED_DIGITS) -> None:
    if not agree(left, right, digits):
        raise Unproved(f"{text} Numerically, {mpmath.nstr(left, 25)} ≠ {mpmath.nstr(right, 25)}.")


def agree(left: Mpf, right: Mpf, digits: int) -> bool:
    """To `digits` significant digits, or decimal places when one side is exactly zero."""
    with working_bits(bits_for(digits + 20)):
        left, right = mp.convert(left), mp.convert(right)
        magnitude = max(abs(left), abs(right)) if left and right else 1
        return bool(mp.isfinite(magnitude) and abs(left - right) * 10**digits <= magnitude)

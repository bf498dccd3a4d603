"""Close integrals and infinite sums, checking the conditions under which that is valid."""

from functools import cache

import sympy as sp

from derivations.prover import domain, kernels
from derivations.prover.normal_form import (
    Expr,
    Unproved,
    is_nonnegative,
    is_positive,
    is_zero,
    terms_of,
)
from derivations.prover.ranges import fresh, is_declared, pieces
from derivations.prover.series import LateStart, Series, term_ratio

_LATEST_START = 12


@cache
def closed(expr: Expr) -> Expr:
    """`expr` with every integral and sum replaced by its value."""
    if not expr.has(sp.Integral, sp.Sum):
        return expr
    if not isinstance(expr, sp.Integral | sp.Sum):
        return expr.func(*map(closed, expr.args))
    domain.provisos(expr)  # refuses a pole within the range
    if isinstance(expr, sp.Integral):
        return sp.Add(*(_half_line(*piece) for piece in pieces(expr)))
    sums = (closed(term) if i is None else _sum(closed(term), i) for term, i in pieces(expr))
    return sp.Add(*sums)


def by_series(integral: Expr, term: Expr, index: Expr) -> Expr:
    """The value of an integral over (0, ∞) whose integrand is Σ term, where signs may alternate.

    A series is closed only inside its radius, so it converges absolutely and may be split. Its
    even terms must then keep one sign, and so must its odd ones.
    """
    [(u, *ends)] = integral.limits
    if ends != [0, sp.oo] or not is_declared(u, positive=True):
        raise Unproved(f"{u} is not declared to range over (0, ∞), with those limits")
    total = sp.Sum(term, (index, 0, sp.oo))
    if domain.provisos(total) or not is_zero(closed(total) - integral.function):
        raise Unproved(f"the series is not shown to be the integrand of {integral}")
    halves = (sp.Sum(term.subs(index, 2 * index + odd), (index, 0, sp.oo)) for odd in (0, 1))
    return sp.Add(*(closed(sp.Integral(half, (u, 0, sp.oo))) for half in halves))


def slope(expr: Expr, v: Expr) -> Expr:
    """The derivative, once `expr` is shown to be smooth for all v ≥ 0."""
    if not is_declared(v, nonnegative=True):
        raise Unproved(f"{v} is not declared to range over [0, ∞)")
    for part in sp.preorder_traversal(expr):
        if part.is_Pow:
            is_smooth = is_positive(part.base) or (part.exp.is_Integer and part.exp > 0)
        elif isinstance(part, sp.log):
            is_smooth = is_positive(part.args[0])
        else:
            is_smooth = isinstance(part, sp.Symbol | sp.Add | sp.Mul | sp.exp)
        if part.has(v) and not is_smooth:
            raise Unproved(f"{part} is not shown to be smooth in {v}")
    if any(proviso.expr.has(v) for proviso in domain.provisos(expr)):
        raise Unproved(f"{expr} is not shown to be defined for every {v}")
    return expr.diff(v)


def _sum(term: Expr, index: Expr) -> Expr:
    return sp.Add(*(_series(part, index, _LATEST_START) for part in terms_of(term)))


def _series(term: Expr, index: Expr, patience: int) -> Expr:
    try:
        return Series.of(term, index).total()
    except LateStart:
        if not patience:
            raise
        return term.subs(index, 0) + _series(term.subs(index, index + 1), index, patience - 1)


@cache
def _half_line(integrand: Expr, u: Expr) -> Expr:
    if integrand.is_Add:
        return sp.Add(*(_half_line(part, u) for part in integrand.args))
    for factor in sp.Mul.make_args(integrand):
        if factor.is_Add and factor.has(sp.Sum) and u in factor.free_symbols:
            return sp.Add(*(_half_line(integrand / factor * part, u) for part in factor.args))
        if isinstance(factor, sp.Sum) and u in factor.free_symbols:
            rest = integrand / factor
            return sp.Add(*(_term_by_term(rest, *piece, u) for piece in pieces(factor)))
    parts = (part for term in terms_of(closed(integrand)) for part in _by_power(term, u))
    return sp.Add(*(_kernel(part, u) for part in parts))


def _term_by_term(factor: Expr, term: Expr, index: Expr, u: Expr) -> Expr:
    """∫ factor·Σ term. Tonelli's theorem allows the swap when the terms keep one sign."""
    if index is None:
        return _half_line(factor * term, u)
    j = fresh(factor * term, index.name, integer=True, nonnegative=True)
    term = factor * term.subs(index, j)
    ratio, first = term_ratio(term, j), term.subs(j, 0).as_independent(u, as_Add=False)[1]
    has_poles = any(proviso.expr.has(j, u) for proviso in domain.provisos(ratio))
    if has_poles or not (is_nonnegative(ratio) and is_nonnegative(first)):
        raise Unproved("the terms are not shown to keep one sign")
    return _sum(_half_line(term, u), j)


def _by_power(term: Expr, u: Expr) -> list[Expr]:
    """Split a term at the plus signs of its factors that are polynomials in u."""
    factors = sp.Mul.make_args(term)
    polynomial = sp.Mul(*(f for f in factors if f.is_Add and f.has(u) and f.is_polynomial(u)))
    return [term / polynomial * c * u**j for (j,), c in sp.Poly(polynomial, u).terms()]


def _kernel(f: Expr, u: Expr) -> Expr:
    slopes = kernels.elasticity_by_power(f, u)
    if set(slopes) - {0} != {1, 2}:
        return kernels.integral(f, u)
    # A normal kernel: expand its linear part.
    j, b = fresh(f, "j", integer=True, nonnegative=True), slopes[1]
    terms = ((b * u) ** n / sp.factorial(n) for n in (2 * j, 2 * j + 1))
    return sp.Add(*(_term_by_term(f * sp.exp(-b * u), term, j, u) for term in terms))

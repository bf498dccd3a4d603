"""Leading behaviour as one symbol tends to infinity, the others being fixed.

An expression is written as (c + o(1)) times a scale. The coefficient c may be 0 for some values
of the other symbols, so a rule that divides by c, or takes its log, first shows that it is not.
"""

from functools import cache
from typing import NamedTuple

import sympy as sp

from derivations.prover import domain
from derivations.prover.normal_form import (
    Expr,
    Unproved,
    in_lowest_terms,
    is_nonnegative,
    is_positive,
    is_rational,
    is_real,
    is_zero,
    reduced,
)
from derivations.prover.ranges import fresh
from derivations.prover.series import Series


class _Leading(NamedTuple):
    """(coefficient + o(1)) · n^power · (log n)^logs · gammas, a product of powers of Γ(slope·n)."""

    coefficient: Expr
    power: Expr = sp.S.Zero
    logs: Expr = sp.S.Zero
    gammas: Expr = sp.S.One

    def is_below(self, other: "_Leading") -> bool:
        """Its scale is negligible beside the other's."""
        gap = other.power - self.power
        is_smaller = is_positive(gap) or (
            is_nonnegative(gap) and is_positive(other.logs - self.logs)
        )
        return self.gammas == other.gammas and is_smaller

    def is_level_with(self, other: "_Leading") -> bool:
        gaps = (self.power - other.power, self.logs - other.logs)
        return self.gammas == other.gammas and all(map(is_zero, gaps))


_ONE = _Leading(sp.S.One)


@cache
def limit(expr: Expr, n: Expr) -> Expr:
    """The limit, which must be finite."""
    leading = _leading(*_over_positive_reals(expr, n))
    if leading.is_level_with(_ONE):
        return reduced(leading.coefficient)
    if leading.is_below(_ONE):
        return sp.S.Zero
    raise Unproved(f"{expr} is not shown to have a finite limit")


def eventual_provisos(expr: Expr, n: Expr) -> domain.Provisos:
    """What must hold for `expr` to be defined at every large n."""
    found = domain.provisos(expr)
    for proviso in (p for p in found if p.expr.has(n)):
        leading = _leading(*_over_positive_reals(proviso.expr, n))
        if proviso.condition == domain.NONZERO:
            holds = not domain.nonzero(reduced(leading.coefficient))
        else:
            holds = proviso.condition == domain.NO_POLE and is_positive(leading.coefficient)
        if not holds:
            raise Unproved(f"for large {n}, it is not shown that {proviso}")
    return frozenset(p for p in found if not p.expr.has(n))


def _over_positive_reals(expr: Expr, n: Expr) -> tuple[Expr, Expr]:
    if not n.is_Symbol or n.is_positive is False:
        raise Unproved(f"{n} is not a symbol that can grow")
    large = n if n.is_positive and not n.is_integer else fresh(expr, n.name, positive=True)
    return expr.subs(n, large), large


@cache
def _leading(expr: Expr, n: Expr) -> _Leading:
    if not expr.has(n):
        return _Leading(expr)
    if is_rational(expr):
        return _of_rational(expr, n)
    if expr.is_Mul:
        c, powers, logs, gammas = zip(*(_leading(factor, n) for factor in expr.args), strict=True)
        return _Leading(sp.Mul(*c), sp.Add(*powers), sp.Add(*logs), sp.Mul(*gammas))
    if expr.is_Add:
        return _dominant([_leading(term, n) for term in expr.args])
    if expr.is_Pow and not expr.exp.has(n):
        return _of_power(expr.base, expr.exp, n)
    if expr.is_Pow and is_zero(limit(expr.base, n) - 1):  # log(1 + ε) ~ ε
        return _Leading(sp.exp(limit(expr.exp * (expr.base - 1), n)))
    if isinstance(expr, sp.exp):
        return _Leading(sp.exp(limit(expr.exp, n)))
    if isinstance(expr, sp.log):
        return _of_log(expr.args[0], n)
    if isinstance(expr, sp.beta):
        return _leading(expr.rewrite(sp.gamma), n)
    if isinstance(expr, sp.gamma) and expr.args[0].is_polynomial(n):
        slope, shift = sp.expand(expr.args[0].diff(n)), expr.args[0].subs(n, 0)
        if not slope.has(n) and is_positive(slope):  # Γ(z + s) ~ Γ(z)·zˢ, DLMF 5.11.12
            return _Leading(slope**shift, _real(shift), gammas=sp.gamma(slope * n))
    if isinstance(expr, sp.hyper):
        return _Leading(_term_by_term(Series.within(expr), n))
    raise Unproved(f"no rule gives the leading behaviour of {expr}")


def _of_rational(expr: Expr, n: Expr) -> _Leading:
    top, bottom = (sp.Poly(part, n) for part in sp.fraction(sp.together(in_lowest_terms(expr))))
    if top.is_zero:
        return _Leading(sp.S.Zero)
    # Where a factor of every coefficient of the denominator is 0, there is no sequence at all.
    if domain.nonzero(sp.cancel(bottom.LC() / sp.gcd_list(bottom.coeffs()))):
        raise Unproved(f"the leading coefficient {bottom.LC()} is not shown to be nonzero")
    return _Leading(top.LC() / bottom.LC(), sp.Integer(top.degree() - bottom.degree()))


def _of_power(base: Expr, exponent: Expr, n: Expr) -> _Leading:
    c, power, logs, gammas = _leading(base, n)
    if not is_nonnegative(exponent) and domain.nonzero(reduced(c)):
        raise Unproved(f"the leading coefficient {c} is not shown to be nonzero")
    if not (exponent.is_integer or is_positive(c) or is_nonnegative(base)):
        raise Unproved(f"{base} is not shown to keep off the branch cut")
    return _Leading(c**exponent, power * _real(exponent), logs * exponent, gammas**exponent)


def _real(exponent: Expr) -> Expr:
    """Every scale is positive. Under a complex exponent it would wind across the branch cuts."""
    if not (exponent.is_real or (is_rational(exponent) and is_real(exponent))):
        raise Unproved(f"the exponent {exponent} is not shown to be real")
    return exponent


def _of_log(argument: Expr, n: Expr) -> _Leading:
    leading = _leading(argument, n)
    if not is_positive(leading.coefficient) or (leading.logs, leading.gammas) != (0, 1):
        raise Unproved(f"{argument} is not shown to be a positive multiple of a power of {n}")
    if not is_zero(leading.power):
        return _Leading(leading.power, logs=sp.S.One)
    if is_zero(leading.coefficient - 1):  # log(1 + ε) ~ ε
        return _leading(argument - 1, n)
    return _Leading(sp.log(leading.coefficient))


def _dominant(terms: list[_Leading]) -> _Leading:
    for highest in terms:
        kept = [term for term in terms if not term.is_below(highest)]
        if all(term.is_level_with(highest) for term in kept):
            return highest._replace(coefficient=sp.Add(*(term.coefficient for term in kept)))
    raise Unproved("no part of a sum is shown to dominate")


def _term_by_term(series: Series, n: Expr) -> Expr:
    """The limit of a series, by dominated convergence.

    With fixed lower parameters and at most one growing upper one, a, the term ratio depends on n
    only through (a + j)·x. If a·x converges then x → 0, so for large n that is below a constant
    plus εj, which gives a convergent series above all of them. With none, continuity suffices.
    """
    growing = [a for a in series.upper if a.has(n)]
    diverges = len(series.upper) > len(series.lower) + 1
    if len(growing) > 1 or diverges or any(c.has(n) for c in series.lower):
        raise Unproved(f"no dominating series is known for {series}")
    for a in growing:
        if not (is_positive(_leading(a, n).coefficient) and _ONE.is_below(_leading(a, n))):
            raise Unproved(f"{a} is not shown to grow")
    fixed = [a for a in series.upper if not a.has(n)]
    return series._replace(upper=fixed, x=limit(sp.Mul(series.x, *growing), n)).total()

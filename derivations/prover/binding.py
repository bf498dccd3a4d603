"""Finds a bound variable that is declared to be something that its range does not keep.

SymPy reasons from declarations alone. If k is declared positive, it takes Sum(k, (k, -3, -1)) to
be positive. The rules ask SymPy about signs, so such an expression must never reach them.
"""

from functools import cache
from typing import Any

import sympy as sp


@cache
def false_declaration(expr: Any) -> str | None:
    """Why the declarations of the bound variables in `expr` cannot be believed, or else None."""
    for part in expr.args:
        if reason := false_declaration(part):
            return reason
    if isinstance(expr, sp.Sum | sp.Integral):
        for variable, *ends in expr.limits:
            if fact := _fact_not_kept(variable, _covers(ends, is_sum=isinstance(expr, sp.Sum))):
                return f"{variable} is declared {fact}, which its range in {expr} does not keep"
    elif _binds_a_variable(expr):
        return f"no rule follows the variable that {expr} binds"
    return None


def _binds_a_variable(expr: Any) -> bool:
    """True of a Product, Limit, Subs or Lambda, and of anything else that hides a symbol."""
    if isinstance(expr, sp.Limit) or getattr(expr, "bound_symbols", None):
        return True
    return any(not part.free_symbols <= expr.free_symbols for part in expr.args)


def _covers(ends: list[Any], *, is_sum: bool) -> list[Any]:
    """Expressions that each take every value of the range. What one of them always is, is kept.

    The ends of an integral's range are left out, since two points add nothing to it.
    """
    if len(ends) != 2:
        return []
    start, stop = ends
    if (start, stop) == (-sp.oo, sp.oo):
        return [sp.Dummy(integer=True) if is_sum else sp.Dummy(real=True)]
    length = stop - start
    is_in_steps = length.is_integer or length is sp.oo
    if not length.is_extended_nonnegative or (is_sum and not is_in_steps):
        return []
    offset = sp.Dummy(integer=True, nonnegative=True) if is_sum else sp.Dummy(positive=True)
    return [end + side * offset for end, side in ((start, 1), (stop, -1)) if end.is_real]


def _fact_not_kept(variable: Any, covers: list[Any]) -> str | None:
    """One such fact, preferring the kind that a person declares to one that SymPy infers."""
    facts = variable.assumptions0.items()
    for fact, holds in sorted(facts, key=lambda item: (not item[1], "extended" in item[0], item)):
        if fact != "commutative" and all(getattr(c, f"is_{fact}") is not holds for c in covers):
            return str(fact) if holds else f"not {fact}"
    return None

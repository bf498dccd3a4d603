"""Symbols that are shown in place of an expression, and written out before any check."""

from functools import cache
from typing import Any

import sympy as sp

from derivations.prover.normal_form import Expr, with_true_declarations


class Abbreviation(sp.Symbol):  # type: ignore[misc]
    """It carries its value, so two things that are given one name stay two things."""

    __slots__ = ("value",)
    value: Expr

    def __new__(cls, name: str, value: Expr) -> Any:
        symbol = sp.Symbol.__xnew__(cls, name)
        symbol.value = sp.sympify(value)
        return symbol

    def _hashable_content(self) -> tuple[Any, ...]:
        return (*super()._hashable_content(), self.value)

    @classmethod
    def class_key(cls) -> Any:
        return sp.Symbol.class_key()  # so that it is printed in a symbol's place


def in_full(expr: Expr) -> Expr:
    """Every step reads its expressions through this, so it is where a bad one is refused."""
    return _in_full(sp.sympify(expr))


@cache
def _in_full(expr: Expr) -> Expr:
    values = {a: _in_full(a.value) for a in expr.atoms(Abbreviation)}
    return with_true_declarations(sp.sympify(expr.xreplace(values)))

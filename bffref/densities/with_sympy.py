"""Turns a SymPy expression into a formula's tree, and back. Neither direction parses any text."""

import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce
from typing import Any

import sympy

from bffref.densities import building
from bffref.densities.building import refusal
from bffref.densities.from_text import read_decimal, read_name
from bffref.densities.tree import FUNCTIONS, System, Tree, evaluate

# SymPy works out powers and factorials of numbers exactly, as soon as they are written.
_MAX_EXACT_BITS = 200_000
_MAX_FACTORIAL = 10_000

_JOINED: dict[type, Callable[[Tree, Tree], Tree]] = {
    sympy.Add: building.add,
    sympy.Mul: building.multiply,
    sympy.Pow: building.power,
    sympy.And: building.both,
    sympy.Or: building.either,
}


def read_expression(expression: Any, depth: int = 0) -> Tree:
    building.check_depth(depth)

    def read(*children: Any) -> list[Tree]:
        return [read_expression(child, depth + 1) for child in children]

    kind = type(expression)
    if expression is sympy.true or expression is sympy.false:
        return Fraction(bool(expression))
    if isinstance(expression, sympy.Rational):
        return building.number(Fraction(int(expression.p), int(expression.q)))
    if isinstance(expression, sympy.Float):
        return read_decimal(str(expression))  # It means the decimal that SymPy shows.
    if isinstance(expression, sympy.Symbol):
        return read_name(expression.name)
    if expression is sympy.pi or expression is sympy.E:
        return read_name(str(expression))
    if kind in _JOINED:
        return reduce(_JOINED[kind], read(*expression.args))
    if kind is sympy.ITE:
        return building.choose(*read(*expression.args))
    if kind is sympy.Not:
        return building.opposite(*read(*expression.args))
    if isinstance(expression, sympy.Rel):
        return building.COMPARISONS[expression.rel_op](*read(*expression.args))
    if kind is sympy.Piecewise:
        pairs = (read(*piece.args) for piece in expression.args)
        return building.piecewise([(value, condition) for value, condition in pairs])
    if kind is sympy.Heaviside:  # Its second argument is its value at one point.
        return building.call("heaviside", read(expression.args[0]))
    if kind is getattr(sympy, kind.__name__, None) and expression.args:
        building.function_named(kind.__name__)
        return building.call(kind.__name__, read(*expression.args))
    raise refusal(f"cannot hold SymPy's {kind.__name__}")


def to_expression(tree: Tree, symbols: Mapping[str, Any]) -> Any:
    return evaluate(tree, _SYMPY, symbols)


def _check_affordable(bases: list[Any], exponent: Any) -> None:
    numbers = [number for base in bases for number in base.atoms(sympy.Rational)]
    bits = max((max(abs(number.p), number.q).bit_length() for number in numbers), default=0)
    if any(bits * abs(number) > _MAX_EXACT_BITS for number in exponent.atoms(sympy.Rational)):
        raise refusal("holds a power that is too large to work with exactly")


def _power(base: Any, exponent: Any) -> Any:
    _check_affordable([base], exponent)
    return base**exponent


def _exp(argument: Any) -> Any:
    _check_affordable(list(argument.atoms(sympy.log)), argument)  # exp(n·log(x)) becomes xⁿ.
    return sympy.exp(argument)


def _factorial_like(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def guarded(argument: Any) -> Any:
        if argument.is_Rational and abs(argument) > _MAX_FACTORIAL:
            raise refusal("holds a gamma function that is too large to work with exactly")
        return function(argument)

    return guarded


_SYMPY: System = {
    **{name: getattr(sympy, name) for name in FUNCTIONS if name != "abs"},
    "abs": sympy.Abs,
    "exp": _exp,
    "gamma": _factorial_like(sympy.gamma),
    "loggamma": _factorial_like(sympy.loggamma),
    "number": lambda value: sympy.Rational(value.numerator, value.denominator),
    "pi": lambda: sympy.pi,
    "add": operator.add,
    "multiply": operator.mul,
    "power": _power,
    "if_positive": lambda a, then, otherwise: sympy.Piecewise((then(), a > 0), (otherwise(), True)),
}

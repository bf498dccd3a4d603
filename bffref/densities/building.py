"""Builds the trees of formulas, and refuses one that would be too costly to evaluate.

Both readers build through these functions, so text and SymPy's expressions obey the same limits.
A condition is a tree whose value is 1 where it holds and 0 elsewhere, as in Python.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce
from itertools import islice

from bffref.densities.tree import FUNCTIONS, Operation, Tree, parts
from bffref.errors import InputError

MAX_DEPTH = 60
MAX_PARTS = 2000
MAX_NUMBER_DIGITS = 1000
_LARGEST_NUMBER = 10**MAX_NUMBER_DIGITS

ZERO, ONE, HALF = Fraction(0), Fraction(1), Fraction(1, 2)


def refusal(reason: str) -> InputError:
    return InputError(f"density {reason}", "density")


def too_many_digits() -> InputError:
    return refusal(f"holds a number of over {MAX_NUMBER_DIGITS} digits")


def check_depth(depth: int) -> None:
    if depth > MAX_DEPTH:
        raise refusal(f"is nested more than {MAX_DEPTH} deep")


def number(value: Fraction) -> Fraction:
    if max(abs(value.numerator), value.denominator) > _LARGEST_NUMBER:
        raise too_many_digits()
    return value


def operation(name: str, *arguments: Tree) -> Tree:
    tree = Operation(name, arguments)
    if next(islice(parts(tree), MAX_PARTS, None), None) is not None:
        raise refusal(f"has more than {MAX_PARTS} numbers, names and operations")
    check_depth(_depth(tree) // 3)  # One written operation becomes up to three in the tree.
    return tree


def _depth(tree: Tree) -> int:
    return 1 + max(map(_depth, tree.arguments), default=0) if isinstance(tree, Operation) else 0


def add(a: Tree, b: Tree) -> Tree:
    if isinstance(a, Fraction) and isinstance(b, Fraction):
        return number(a + b)
    return a if b == 0 else b if a == 0 else operation("add", a, b)


def multiply(a: Tree, b: Tree) -> Tree:
    if isinstance(a, Fraction) and isinstance(b, Fraction):
        return number(a * b)
    return a if b == 1 else b if a == 1 else operation("multiply", a, b)


def power(base: Tree, exponent: Tree) -> Tree:
    if isinstance(base, Fraction) and isinstance(exponent, Fraction):
        if base == 0 and exponent < 0:
            raise refusal("divides by 0")
        decades = math.log10(abs(base.numerator) or 1) - math.log10(base.denominator)
        if abs(Fraction(decades) * exponent) > MAX_NUMBER_DIGITS:
            raise too_many_digits()
        bits = max(abs(base.numerator), base.denominator).bit_length()
        if exponent.denominator == 1 and bits * abs(exponent) < _LARGEST_NUMBER.bit_length():
            return base**exponent.numerator
    if base == CONSTANTS["e"]:
        return operation("exp", exponent)
    return operation("power", base, exponent)


def negate(a: Tree) -> Tree:
    return multiply(-ONE, a)


def subtract(a: Tree, b: Tree) -> Tree:
    return add(a, negate(b))


def divide(a: Tree, b: Tree) -> Tree:
    return multiply(a, power(b, -ONE))


def if_positive(a: Tree, then: Tree, otherwise: Tree) -> Tree:
    if isinstance(a, Fraction):
        return then if a > 0 else otherwise
    return operation("if_positive", a, then, otherwise)


def choose(condition: Tree, then: Tree, otherwise: Tree) -> Tree:
    """`then if condition else otherwise`. As in Python, any number but 0 counts as true."""
    if _is_condition(condition) and isinstance(condition, Operation):
        a, first, second = condition.arguments
        return if_positive(a, choose(first, then, otherwise), choose(second, then, otherwise))
    if isinstance(condition, Fraction):
        return then if condition else otherwise
    return if_positive(operation("abs", condition), then, otherwise)


def _is_condition(tree: Tree) -> bool:
    if isinstance(tree, Operation) and tree.name == "if_positive":
        return all(map(_is_condition, tree.arguments[1:]))
    return tree in (ZERO, ONE)


def both(a: Tree, b: Tree) -> Tree:
    return choose(a, b, ZERO)


def either(a: Tree, b: Tree) -> Tree:
    return choose(a, ONE if _is_condition(a) else a, b)


def opposite(a: Tree) -> Tree:
    return choose(a, ZERO, ONE)


def _larger(a: Tree, b: Tree) -> Tree:
    return if_positive(subtract(a, b), a, b)


def _smaller(a: Tree, b: Tree) -> Tree:
    return if_positive(subtract(a, b), b, a)


CONSTANTS: dict[str, Tree] = {"pi": Operation("pi"), "e": Operation("exp", (ONE,))}

COMPARISONS: dict[str, Callable[[Tree, Tree], Tree]] = {
    ">": lambda a, b: if_positive(subtract(a, b), ONE, ZERO),
    "<": lambda a, b: if_positive(subtract(b, a), ONE, ZERO),
    ">=": lambda a, b: if_positive(subtract(b, a), ZERO, ONE),
    "<=": lambda a, b: if_positive(subtract(a, b), ZERO, ONE),
    "==": lambda a, b: choose(subtract(a, b), ZERO, ONE),
    "!=": lambda a, b: choose(subtract(a, b), ONE, ZERO),
}

_OF_ONE: dict[str, Callable[[Tree], Tree]] = {
    **{name: partial(operation, name) for name in FUNCTIONS},
    "sqrt": lambda a: power(a, HALF),
    "sign": lambda a: if_positive(a, ONE, if_positive(negate(a), -ONE, ZERO)),
    "heaviside": lambda a: if_positive(a, ONE, ZERO),
}
_OF_SEVERAL = {"max": _larger, "min": _smaller}


def call(written: str, arguments: list[Tree]) -> Tree:
    """A function by name. SymPy's capitals, as in `Abs` and `Max`, mean the same."""
    name = function_named(written)
    if name in _OF_SEVERAL:
        if len(arguments) < 2:
            raise refusal(f"calls {written} with fewer than two arguments")
        return reduce(_OF_SEVERAL[name], arguments)
    if len(arguments) != 1:
        raise refusal(f"calls {written} with {len(arguments)} arguments, but it takes one")
    return _OF_ONE[name](*arguments)


def function_named(written: str) -> str:
    known = sorted([*_OF_ONE, *_OF_SEVERAL])
    if written.lower() not in known:
        raise refusal(f"calls {written}, which is not one of {', '.join(known)}")
    return written.lower()


def piecewise(pieces: list[tuple[Tree, Tree]]) -> Tree:
    """The value of the first pair (value, condition) whose condition holds, or else 0."""
    tree: Tree = ZERO
    for value, condition in reversed(pieces):
        tree = choose(condition, value, tree)
    return tree

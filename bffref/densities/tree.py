"""A formula as a tree of operations, and its value in any system of numbers."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

VARIABLE = "lam"
PARAMETERS = ("tau2", "r", "df", "df2")
FUNCTIONS = (
    *("exp", "log", "abs", "gamma", "loggamma", "erf", "erfc"),
    *("sinh", "cosh", "tanh", "sin", "cos", "atan"),
)


@dataclass(frozen=True)
class Operation:
    """`name` is one of `FUNCTIONS`, or one of these, shown with their arguments:

        pi()    add(a, b)    multiply(a, b)    power(a, b)    if_positive(a, then, otherwise)

    Everything else is written with them. Every comparison becomes `if_positive`, so a formula
    can jump only where the first argument of one crosses 0.
    """

    name: str
    arguments: tuple["Tree", ...] = ()


# A leaf is an exact number, or the name of the variable or of a parameter.
Tree: TypeAlias = Operation | Fraction | str

# A system of numbers has a function for each operation, and "number" to convert a fraction.
System: TypeAlias = Mapping[str, Callable[..., Any]]


def evaluate(tree: Tree, system: System, values: Mapping[str, Any]) -> Any:
    """The value of a tree. `if_positive` gets its branches as functions, to call if it needs to."""
    if isinstance(tree, str):
        return values[tree]
    if not isinstance(tree, Operation):
        return system["number"](tree)
    if tree.name == "if_positive":
        condition, then, otherwise = tree.arguments
        return system["if_positive"](
            evaluate(condition, system, values),
            lambda: evaluate(then, system, values),
            lambda: evaluate(otherwise, system, values),
        )
    return system[tree.name](*[evaluate(one, system, values) for one in tree.arguments])


def parts(tree: Tree) -> Iterator[Tree]:
    """The tree itself, and every tree within it."""
    waiting = [tree]
    while waiting:
        yield (part := waiting.pop())
        if isinstance(part, Operation):
            waiting.extend(part.arguments)


def names_in(tree: Tree) -> frozenset[str]:
    return frozenset(part for part in parts(tree) if isinstance(part, str))

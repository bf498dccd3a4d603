"""The prior's formula, from a density or one of our families, with a case's numbers in it."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial
from types import SimpleNamespace
from typing import Any

from bffref.cases.case import Case
from bffref.densities import Density, building
from bffref.densities.tree import FUNCTIONS, VARIABLE, Operation, Tree
from bffref.errors import InputError


def formula_of_density(case: Case, density: Density) -> Tree:
    known = {"tau2": case.tau2, case.prior.shape_name: case.prior.shape}
    known |= {"df": case.df, "df2": case.df2}
    for name in sorted(density.names):
        if known.get(name) is None:
            message = f"density uses {name}, which this {case.test} test does not have"
            raise InputError(message, "density", "inapplicable")
    return _with_numbers(density.tree, {name: Fraction(known[name]) for name in density.names})


def _with_numbers(tree: Tree, numbers: Mapping[str, Fraction]) -> Tree:
    """The formula with numbers for its parameters.

    Their arithmetic is exact, so `3*r == 1` can hold, and `lam**(3*r)` can be a whole power.
    """
    if not isinstance(tree, Operation):
        return numbers.get(tree, tree) if isinstance(tree, str) else tree
    arguments = tuple(_with_numbers(one, numbers) for one in tree.arguments)
    match tree.name, arguments:
        case "add", (Fraction() as a, Fraction() as b):
            return a + b
        case "multiply", (Fraction() as a, Fraction() as b):
            return a * b
        case "power", (Fraction() as a, -1) if a:
            return 1 / a
        case "power", (Fraction() as a, Fraction() as b) if not a and b < 0:
            raise InputError("density divides by 0 with these values of its parameters", "density")
        case "abs", (Fraction() as a,):
            return abs(a)
        case "if_positive", (Fraction() as a, then, otherwise):
            return then if a > 0 else otherwise
    return Operation(tree.name, arguments)


def formula_of_family(case: Case) -> Tree:
    """The density of the case's own prior, from `formulas`, as a formula like any other."""
    lam, tau2, df, shape = map(_Recorded, (VARIABLE, "tau2", "df", "shape"))
    log_density = type(case.prior)(shape).log_density(_RECORDING, case.test, lam, tau2, df)
    numbers = {"tau2": case.tau2, "df": case.df or Fraction(1), "shape": case.prior.shape}
    return _with_numbers(Operation("exp", (log_density.tree,)), numbers)


def _recorded(build: Callable[..., Tree], *numbers: Any) -> "_Recorded":
    return _Recorded(build(*(x.tree if isinstance(x, _Recorded) else Fraction(x) for x in numbers)))


def _operators(build: Callable[[Tree, Tree], Tree]) -> tuple[Any, Any]:
    """The methods for a number on the left of an operator, and on its right."""
    return (lambda a, b: _recorded(build, a, b)), (lambda b, a: _recorded(build, a, b))


class _Recorded:
    """A number whose arithmetic is written down as a tree, and not carried out."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree

    __add__, __radd__ = _operators(building.add)
    __sub__, __rsub__ = _operators(building.subtract)
    __mul__, __rmul__ = _operators(building.multiply)
    __truediv__, __rtruediv__ = _operators(building.divide)
    __pow__, __rpow__ = _operators(building.power)

    def __neg__(self) -> "_Recorded":
        return _recorded(building.negate, self)

    def __abs__(self) -> "_Recorded":
        return _recorded(partial(building.operation, "abs"), self)


_RECORDING = SimpleNamespace(
    **{name: partial(_recorded, partial(building.operation, name)) for name in FUNCTIONS},
    sqrt=lambda a: a**building.HALF,
)

"""A prior of the user's own: a formula for its density, read as data and never run as code."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bffref.cases.defaults import is_stated
from bffref.cases.families import DEFAULT_FAMILY
from bffref.densities.building import refusal
from bffref.densities.from_text import read_text
from bffref.densities.points import POINTS
from bffref.densities.tree import VARIABLE, Tree, evaluate, names_in
from bffref.errors import InputError
from bffref.support.loading import load
from bffref.support.precision import Mpf


@dataclass(frozen=True)
class Density:
    """A formula in `lam`, the non-centrality. It need not be normalised."""

    text: str
    tree: Tree

    @property
    def names(self) -> frozenset[str]:
        """The parameters that it uses, among tau2, r, df and df2."""
        return names_in(self.tree) - {VARIABLE}

    def at(self, values: Mapping[str, Mpf]) -> Mpf:
        """Its value in the private mpmath context, given `lam` and each of its `names`."""
        return evaluate(self.tree, POINTS, values)

    def as_sympy(self, symbols: Mapping[str, Any]) -> Any:
        """The formula as a SymPy expression, given a symbol for `lam` and each of its `names`."""
        return load("bffref.densities.with_sympy").to_expression(self.tree, symbols)


def read_density(density: object) -> Density:
    """Read text in Python's syntax, or a SymPy expression. Raises InputError for anything else.

    >>> sorted(read_density("1/(tau2 + lam**2)").names)
    ['tau2']
    """
    if isinstance(density, Density):
        return density
    if isinstance(density, str):
        text = " ".join(density.split())
        return Density(text, read_text(text))
    sympy = sys.modules.get("sympy")  # Whoever holds an expression has loaded SymPy.
    if sympy is not None and isinstance(density, sympy.Basic):
        tree = load("bffref.densities.with_sympy").read_expression(density)
        return Density(str(density), tree)
    kind = type(density).__name__
    raise refusal(f"must be a formula in lam, as text or a SymPy expression, not of type {kind}")


def density_in_place_of(density: object, prior: object, shape: object) -> Density | None:
    """Read a density, if one is given. It cannot go with the arguments that choose a family."""
    if density is None:
        return None
    if prior not in (None, DEFAULT_FAMILY) or is_stated(shape):
        name = "shape" if is_stated(shape) else "prior"
        message = f"density and {name} are both given: a density is the whole prior"
        raise InputError(message, name, "contradiction")
    return read_density(density)

"""Formulas as an author writes them, so that the text which is shown is the text which is proved.

SymPy reorders and multiplies out whatever it is given. So the six derivations and the audit keep
their formulas as text, in the notation of `bffref.errata.evaluation.notation`. The derivations
spell it as the paper does: with Greek letters, ^ and ² for powers, q[i] for a subscript, and a bar
in p(t | λ).
"""

import ast
from collections.abc import Mapping
from typing import Any

import sympy as sp

from bffref.errata.evaluation import notation
from bffref.symbolic import expressions
from derivations.model import symbols
from derivations.prover.normal_form import Expr
from derivations.prover.proof import Proof, Step

NAMES: dict[str, Expr] = {
    **{s.name: s for s in vars(symbols).values() if isinstance(s, sp.Symbol)},
    **{s.name: s for s in sp.symbols("mu sigma n_1 n_2 omega_norm theta s v", positive=True)},
    "lam": symbols.lam,
    "r": symbols.r,
}
_SPELLING = {
    "λ": "lam", "ν": "nu", "τ": "tau", "π": "pi", "χ²": "chi2", "ψ": "psi", "Γ": "Gamma",
    "^": "**", "²": "**2", "₁₀": "_10", "₀": "_0",
}  # fmt: skip
_AS_CALLS = {"](": ", ", "[": "(", "]": ")", " |": ","}


def formula(
    text: str, where: Mapping[str, Any] | None = None, law: notation.Law | None = None
) -> Expr:
    """The SymPy expression. `where` gives a name an expression, more text or a function."""
    return expressions.read(text, {**NAMES, **(where or {})}, law)


def in_python(text: str) -> str:
    return _replaced(text, _SPELLING)


def written(text: str, **where: Any) -> Expr:
    """The expression for a formula in the paper's spelling."""
    return formula(_as_calls(text), where)


def _as_calls(text: str) -> str:
    return _replaced(in_python(text), _AS_CALLS)


def _replaced(text: str, replacements: Mapping[str, str]) -> str:
    for old, new in replacements.items():
        text = text.replace(old, new)
    return text


class Working:
    """Steps of a proof, given as text. Each side is an abbreviation, named by its own text."""

    def __init__(self, proof: Proof, **where: Any) -> None:
        self._proof, self._where = proof, where

    def define(self, name: str, value: Expr) -> None:
        """Give a meaning, without showing it, to a name such as a, q[i] or p(t | λ)."""
        value = self._proof.in_full(value)
        match notation.parse(_as_calls(name)):
            case ast.Name(plain):
                self._where[plain] = value
            case ast.Call(ast.Name(function), arguments):
                parameters = tuple(self._value(ast.unparse(a)) for a in arguments)
                earlier: Any = self._where.get(function)

                def at(*given: Expr) -> Expr:
                    if all(parameter.is_Symbol for parameter in parameters):
                        return value.xreplace(dict(zip(parameters, given, strict=True)))
                    # Only the instance that was named, such as M[2*i], takes the new value.
                    return value if given == parameters else earlier(*given)

                self._where[function] = at

    def let(self, text: str, name: str, meaning: str) -> Expr:
        """Define a name and show the definition; gives the symbol that stands for it."""
        self.define(name, self._value(meaning))
        return self._proof.let(text, _label(name), self._shown(meaning))

    def equal(self, text: str, left: str, right: str) -> None:
        self._proof.equal(text, self._shown(left), self._shown(right))

    def evaluate(self, text: str, name: str, value: str) -> None:
        """Prove a simpler value for a defined name, and use it from here on."""
        self.equal(text, name, value)
        self.define(name, self._value(value))

    def positive(self, text: str, expr: str) -> None:
        self._proof.positive(text, self._shown(expr))

    def matches(self, text: str, left: str, right: Expr) -> None:
        """An equality that is proved like any other, but that its sentence is enough to show."""
        self._proof.equal(text, self._value(left), right)
        self._proof.steps[-1] = Step(text)

    def _value(self, text: str) -> Expr:
        return written(text, **self._where)

    def _shown(self, text: str) -> Expr:
        return self._proof.abbreviate(_label(text), self._value(text))


def _label(text: str) -> str:
    """A lone name, such as m₀, is an ordinary symbol."""
    return in_python(text) if in_python(text).isidentifier() else text

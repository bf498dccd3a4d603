"""Every small change to a formula's source makes its derivation fail.

The numerical confirmations are off, so it is the algebra that must notice.
"""

import ast
import copy
import inspect
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple
from unittest import mock

from bffref.cases import designs
from bffref.fast import forms, gamma
from bffref.formulas import (
    closed_forms,
    estimators,
    integrals,
    moment_prior,
    sampling_densities,
    table_2,
)
from derivations.catalogue import CLAIMS
from derivations.model import distributions

OTHER_OPERATOR: dict[type, Any] = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.Pow: ast.Mult,
}

# A function, and claims of which one must fail whenever it is changed.
TARGETS: list[tuple[Any, list[str]]] = [
    (closed_forms.two_sided_z, ["two-sided-z"]),
    (closed_forms.one_sided_z, ["one-sided-z"]),
    (closed_forms.two_sided_t, ["two-sided-t"]),
    (closed_forms.one_sided_t, ["one-sided-t"]),
    (closed_forms.chi2, ["chi2"]),
    (closed_forms.f, ["f"]),
    (
        closed_forms.closed_form,
        ["one-sided-z", "two-sided-z", "one-sided-t", "two-sided-t", "chi2", "f"],
    ),
    (closed_forms.OddTerm.y, ["one-sided-z"]),
    (closed_forms.OddTerm.weight, ["one-sided-z"]),
    (closed_forms.ClosedForm.bracket, ["one-sided-z"]),
    (closed_forms.ClosedForm.value, ["chi2"]),
    (moment_prior.log_normal_moment, ["two-sided-z"]),
    (moment_prior.log_gamma_prior, ["chi2"]),
    (moment_prior.normal_moment_mode, ["prior-normal-moment-modes"]),
    (moment_prior.gamma_prior_mode, ["prior-gamma-mode"]),
    (sampling_densities.normal, ["two-sided-z"]),
    (sampling_densities.central_chi2, ["chi2"]),
    (sampling_densities.chi2_term, ["chi2"]),
    (distributions.normal, ["two-sided-z"]),
    (distributions.central_chi2, ["two-sided-t"]),
    (distributions.noncentral_chi2, ["chi2"]),
    (distributions.noncentral_t, ["two-sided-t"]),
    (distributions.noncentral_f, ["f"]),
    (designs.TwoSample.effective_n, ["design-two-sample-t"]),
    (designs.Regression.t_df, ["design-regression"]),
    (table_2.convention_divisor, ["design-counts", "design-linear-model-published"]),
    (moment_prior.mode_per_tau2, ["prior-normal-moment-modes", "prior-gamma-mode"]),
    (table_2.squared_effect, ["design-one-sample-z", "design-counts"]),
    (table_2.tau2_from_squared_effect, ["design-counts", "design-linear-model-published"]),
    (estimators.moment_estimate, ["estimator-chi2"]),
    (forms.even_form, ["fast-form-chi2", "fast-form-f"]),
    (gamma.log_gamma_ratio, ["fast-gamma-ratios"]),
    (integrals.offsets_from_saddle, ["contour-saddle-1f1"]),
    (integrals.Mode.for_z, ["opposite-mode-z", "opposite-peak-z"]),
]
# SymPy's own derivation must notice a changed closed form too, without the prover's help.
FOR_SYMPY: list[tuple[Any, list[str]]] = [
    (function, [f"{id}-by-sympy" for id in ids])
    for function, ids in TARGETS
    if function.__module__ == closed_forms.__name__
]


class Mutant(NamedTuple):
    description: str
    definition: str
    module_source: str


def changes(node: ast.AST, parameters: set[str]) -> Iterator[ast.expr]:
    """What may replace one node: a number, operator, sign or parameter, changed."""
    match node:
        case ast.Constant(int() | float() as number):
            yield ast.Constant(number + 1)
        case ast.BinOp(left, op, right):
            yield ast.BinOp(left, OTHER_OPERATOR[type(op)](), right)
        case ast.UnaryOp(ast.USub(), operand):
            yield operand
        case ast.Name(name, ast.Load()) if name in parameters:
            yield ast.BinOp(ast.Constant(2), ast.Mult(), node)


def sites(node: ast.AST) -> Iterator[Any]:
    """All nodes, but for the argument of `_half_like`, of which only the type is used."""
    if not (isinstance(node, ast.Call) and ast.unparse(node.func) == "_half_like"):
        yield node
        for child in ast.iter_child_nodes(node):
            yield from sites(child)


class Replace(ast.NodeTransformer):
    def __init__(self, old: ast.AST, new: ast.AST) -> None:
        self.old, self.new = old, new

    def visit(self, node: ast.AST) -> ast.AST:
        same = (type(node), place(node)) == (type(self.old), place(self.old))
        return copy.deepcopy(self.new) if same else self.generic_visit(node)


def place(node: ast.AST) -> list[int | None]:
    return [
        getattr(node, name, None)
        for name in ("lineno", "col_offset", "end_lineno", "end_col_offset")
    ]


def mutants(function: Any) -> Iterator[Mutant]:
    """Each changed definition of the function, with the source of its module around it."""
    source = inspect.getsource(sys.modules[function.__module__])
    lines = source.splitlines()
    definition = next(
        node
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.FunctionDef)
        and (node.name, min([node.lineno, *(each.lineno for each in node.decorator_list)]))
        == (function.__name__, function.__code__.co_firstlineno)
    )
    definition.decorator_list = []
    numeric = {
        a.arg
        for a in definition.args.args
        if a.annotation and ast.unparse(a.annotation) in ("Number", "Expr", "Values")
    }
    for node in (node for statement in definition.body for node in sites(statement)):
        for new in changes(node, numeric):
            changed = ast.unparse(Replace(node, new).visit(copy.deepcopy(definition)))
            indented = [" " * definition.col_offset + line for line in changed.splitlines()]
            whole = [*lines[: definition.lineno - 1], *indented, *lines[definition.end_lineno :]]
            yield Mutant(
                f"line {node.lineno}: {ast.unparse(node)} → {ast.unparse(new)}",
                changed,
                "\n".join(whole),
            )


@contextmanager
def replaced(function: Any, definition: str, module_source: str) -> Iterator[None]:
    """Change the function both as imported and as `on_symbols` reads it."""
    function, module = getattr(function, "__func__", function), sys.modules[function.__module__]
    names = dict(vars(module))
    exec("from __future__ import annotations\n" + definition, names)
    original, read = function.__code__, inspect.getsource
    function.__code__ = names[function.__name__].__code__
    try:
        with mock.patch("inspect.getsource", lambda m: module_source if m is module else read(m)):
            yield
    finally:
        function.__code__ = original


def all_as_recorded(ids: list[str]) -> bool:
    return all(CLAIMS[id].run(confirming=False).as_recorded for id in ids)


def survivors(function: Any, ids: list[str], chosen: Iterable[Mutant]) -> list[str]:
    found = []
    for mutant in chosen:
        with replaced(function, mutant.definition, mutant.module_source):
            if all_as_recorded(ids):
                found.append(mutant.description)
    return found


def main() -> bool:
    count, faults = 0, []
    for function, ids in (*TARGETS, *FOR_SYMPY):
        each = list(mutants(function))
        count += len(each)
        found = survivors(function, ids, each) if all_as_recorded(ids) else ["fails unchanged"]
        faults += [f"{function.__qualname__}: {fault}" for fault in found]
    print(f"{count} changed formulas, {len(faults)} faults", *faults, sep="\n")
    return not faults

"""Every small change to the evaluators' source, and how to put one into a running process."""

import ast
import copy
import gc
import importlib
import inspect
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

from verification.figures import ROOT

PACKAGES = ("exact", "fast", "formulas")
_PAIRS: list[tuple[Any, Any]] = [
    *((ast.Add, ast.Sub), (ast.Mult, ast.Div), (ast.LShift, ast.RShift), (ast.BitAnd, ast.BitOr)),
    *((ast.Lt, ast.GtE), (ast.Gt, ast.LtE), (ast.Eq, ast.NotEq), (ast.And, ast.Or)),
    ("min", "max"),
]
_OTHER = {ast.Pow: ast.Mult, ast.FloorDiv: ast.Mult} | dict(_PAIRS) | {b: a for a, b in _PAIRS}


class Mutant(NamedTuple):
    key: str  # has no line number, so that it survives edits elsewhere
    path: Path
    statement: ast.stmt  # the innermost that holds the change
    old: Any
    new: Any

    def acts_on_import(self) -> bool:
        """Whether it is in a constant, or in a function that computes one."""
        function = self.key.split()[1].removesuffix(":")
        constants = (ast.unparse(s) for s in parse(self.path).body if isinstance(s, ast.Assign))
        return self.statement.col_offset == 0 or any(f"{function}(" in each for each in constants)

    def tree(self) -> ast.Module:
        return ast.fix_missing_locations(_with(parse(self.path), self.old, self.new))  # type: ignore[no-any-return]


def sources() -> list[Path]:
    return sorted(path for name in PACKAGES for path in (ROOT / "bffref" / name).rglob("*.py"))


def parse(path: Path) -> ast.Module:
    return ast.parse(path.read_text(encoding="utf-8"))


def module_of(path: Path) -> ModuleType:
    name = ".".join(path.relative_to(ROOT).with_suffix("").parts)
    return importlib.import_module(name.removesuffix(".__init__"))


def mutants_of(path: Path) -> Iterator[Mutant]:
    seen: Counter[str] = Counter()
    for top in parse(path).body:
        for owner in top.body if isinstance(top, ast.ClassDef) else [top]:
            if isinstance(owner, ast.FunctionDef):
                name, statements = owner.name, owner.body
            elif isinstance(owner, ast.Assign) and owner is top:
                name, statements = ast.unparse(owner.targets[0]), [owner]
            else:
                continue
            for statement, parent, old in (site for s in statements for site in _sites(s, s, s)):
                if (new := _changed(old)) is None:
                    continue
                shown = parent if isinstance(old, ast.Constant | ast.Name) else old
                versions = shown, _with(copy.deepcopy(shown), old, new)
                change = " → ".join(ast.unparse(node).splitlines()[0] for node in versions)
                key = f"{path.relative_to(ROOT / 'bffref').as_posix()} {name}: {change}"
                seen[key] += 1
                numbered = key if seen[key] == 1 else f"{key} #{seen[key]}"
                yield Mutant(numbered, path, statement, old, new)


def _sites(node: Any, statement: Any, parent: Any) -> Iterator[tuple[Any, Any, Any]]:
    """Each node that computes something: not a message, an assertion or an annotation."""
    if isinstance(node, ast.Raise | ast.Assert | ast.JoinedStr | ast.arguments):
        return
    statement = node if isinstance(node, ast.stmt) else statement
    yield statement, parent, node
    for child in ast.iter_child_nodes(node):
        if child not in (getattr(node, "annotation", None), getattr(node, "returns", None)):
            yield from _sites(child, statement, node)


def _changed(node: Any) -> Any:
    new = copy.copy(node)
    match node:
        case ast.Constant(int() | float() as value) if not isinstance(value, bool):
            new.value = value + 1
        case ast.BinOp() | ast.AugAssign() | ast.BoolOp() if type(node.op) in _OTHER:
            new.op = _OTHER[type(node.op)]()
        case ast.Compare(ops=[first, *rest]) if type(first) in _OTHER:
            new.ops = [_OTHER[type(first)](), *rest]
        case ast.Name("min" | "max"):
            new.id = _OTHER[node.id]
        case ast.UnaryOp(ast.USub() | ast.Not() | ast.Invert(), operand):
            return operand
        case _:
            return None
    return new


def _with(tree: Any, old: Any, new: Any) -> Any:
    def place(node: Any) -> list[Any]:
        return [type(node), *(getattr(node, name, None) for name in old._attributes)]

    class Replace(ast.NodeTransformer):
        def visit(self, node: ast.AST) -> Any:
            return new if place(node) == place(old) else self.generic_visit(node)

    return Replace().visit(tree)


def live_functions() -> list[FunctionType]:
    """The evaluators' functions and methods, all imported."""
    files = {module_of(path).__file__ for path in sources()}
    functions = (thing for thing in gc.get_objects() if type(thing) is FunctionType)
    return [f for f in functions if f.__code__.co_filename in files and "<" not in f.__qualname__]


def replace_functions(path: Path, tree: ast.Module, functions: list[FunctionType]) -> None:
    """Swap their code in place, so that every name that is bound to one sees the change."""

    def within(code: CodeType) -> Iterator[CodeType]:
        for inner in code.co_consts:
            if isinstance(inner, CodeType):
                yield from (inner, *within(inner))

    file = inspect.getfile(module_of(path))
    codes = {code.co_qualname: code for code in within(compile(tree, file, "exec"))}
    for function in functions:
        if function.__code__.co_filename == file:
            function.__code__ = codes[function.__code__.co_qualname]


def install(mutant: Mutant, functions: list[FunctionType]) -> None:
    """Change this process for good: its code, its constants and the source that proofs read."""
    module, tree, read = module_of(mutant.path), mutant.tree(), inspect.getsource
    replace_functions(mutant.path, tree, functions)
    inspect.getsource = lambda thing: ast.unparse(tree) if thing is module else read(thing)  # type: ignore[assignment]
    if mutant.acts_on_import():
        before = dict(vars(module))
        constants: list[ast.stmt]
        constants = [s for s in tree.body if isinstance(s, ast.Assign | ast.AnnAssign)]
        exec(compile(ast.Module(constants, []), str(mutant.path), "exec"), vars(module))
        for other in (m for name, m in sys.modules.items() if name.startswith("bffref")):
            for name in before.keys() & vars(other).keys():
                if vars(other)[name] is before[name] and _imports(other, module, name):
                    vars(other)[name] = vars(module)[name]


def _imports(importer: ModuleType, module: ModuleType, name: str) -> bool:
    return name.isupper() and any(
        isinstance(node, ast.ImportFrom)
        and node.module == module.__name__
        and name in (alias.name for alias in node.names)
        for node in parse(Path(inspect.getfile(importer))).body
    )

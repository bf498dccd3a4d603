"""Write docs/python.md from the signatures and docstrings: run `python docs/reference.py`."""

import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

import bffref

PAGE = Path(__file__).with_name("python.md")
_INTRODUCTION = """\
# Python reference

Every public name, generated from its docstring by `python docs/reference.py`. Keywords mean what
the options of the same names do. Except in `fast`, a number may also be text, a `Fraction`, a
`Decimal` or an mpf, and is [taken exactly](evaluating.md#from-python)."""
_ORDER = (
    "bf BayesFactor table curve Curve Curves Densities plan Plan Plans InputError AccuracyError "
    "exact fast certified integrate Integrated integral"
)


def render() -> str:
    names = dict.fromkeys([*_ORDER.split(), *bffref.__all__])
    blocks = (block for name in names for block in _entry(name, getattr(bffref, name)))
    return "\n\n".join([_INTRODUCTION, *blocks]) + "\n"


def _entry(name: str, value: object, level: str = "##") -> Iterator[str]:
    yield f"{level} `{name}`"
    if inspect.isfunction(value):
        yield f"`{_signature(name, value)}`"
    if isinstance(value, ModuleType | type) or inspect.isfunction(value):
        yield from _paragraphs(inspect.getdoc(value) or "")
    elif isinstance(value, tuple):
        yield f"A tuple of every `{type(value[0]).__name__}`."
    else:
        yield f"`{value!r}`"
    if isinstance(value, ModuleType):
        for member in value.__all__:
            yield from _entry(f"{name}.{member}", getattr(value, member), "###")
    elif isinstance(value, type) and (methods := list(_methods(value))):
        yield "\n".join(methods)


def _methods(kind: type) -> Iterator[str]:
    for name, method in inspect.getmembers(kind, inspect.isfunction):
        if (name == "__call__" or name[0] != "_") and method.__module__.startswith("bffref"):
            summary = " ".join((inspect.getdoc(method) or "").split(">>>")[0].split())
            yield f"- `{_signature(name, method)}` {summary}".rstrip()


def _signature(name: str, function: object) -> str:
    """Without the types, which an editor shows and which would hide the names here."""
    assert callable(function)
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return f"{name.rpartition('.')[2]}{inspect.Signature(bare)}"


def _paragraphs(docstring: str) -> Iterator[str]:
    for paragraph in filter(None, docstring.split("\n\n")):
        if paragraph.startswith(">>>"):
            yield f"```pycon\n{paragraph}\n```"
        else:
            yield f"```text\n{paragraph}\n```" if re.search(r"\S {2,}\S", paragraph) else paragraph


if __name__ == "__main__":
    PAGE.write_text(render(), encoding="utf-8", newline="\n")

"""An edit in a maintainer's words, and as an id."""

import re
from collections.abc import Sequence

from bffref.conformance.diagnosis.editing.chain import Chain, Kind
from bffref.conformance.diagnosis.editing.edits import COMMON, INFINITE, PRINTED, RARE, Edit, Place
from bffref.conformance.diagnosis.editing.expressions import Expression, parse, shown, simplified
from bffref.conformance.diagnosis.editing.recomputing import located

_VERBS = {parse(template): verb for template, verb in (COMMON | RARE | INFINITE | PRINTED).items()}
_STATISTICS = {"z": "z", "t": "t", "chi2": "h", "f": "F"}
_SPELLED = {
    "+": "plus",
    "-": "minus",
    "*": "times",
    "/": "over",
    "**": "to",
    "_": "",
    "_0": "first",
    "_1": "second",
    "neg": "minus",
}
_MEANINGS = {"k": "k is the df", "m": "m is the denominator df", "p": "p counts the predictors"}
_PLAIN_NAMES = ("series", "odd", "terms", "bf")
_PLACES_OF_R = {"formula-r": "the formula", "design-tau2": "τ²"}


def id_of(edit: Edit) -> str:
    if edit.named:
        return edit.named.id
    (step, path), template = edit.changes[0]
    if step == "terms":
        return "truncated-series"
    if _is_swap(edit):
        return f"{step}-swapped-with-{edit.changes[1][0][0]}"
    if template.head in ("_0", "_1"):
        return f"{step}-part-dropped"
    how = _VERBS.get(template, "").removeprefix("is ") or _spelled(template)
    how = how if len(how) < 32 else "altered"
    words = f"{step} {'part' * bool(path)} {how}".replace("½", "half").replace("√", "root ")
    return "-".join(re.findall(r"[^\W_]+", words.replace("1/2", "half")))


def all_described(edits: Sequence[Edit], kinds: Sequence[Kind]) -> str:
    """Two edits to one formula are shown together, since neither alone gives the program's."""
    chain, own = located(kinds[0], edits)
    changes = [change for edit in own for change in edit.changes]
    steps = {step for (step, _), _ in changes}
    if len(own) == 2 and len(steps) == 1 and not any(edit.named for edit in own):
        changes.sort(key=lambda change: -len(change[0][1]))  # from the inside out
        return _against_the_right(chain, changes)
    return "; and ".join(_described(edit, kinds) for edit in edits)


def _described(edit: Edit, kinds: Sequence[Kind]) -> str:
    """As it shows in these kinds of case. A sentence, without its capital and its full stop."""
    if edit.named:
        return f"{edit.named.id} ({(edit.named.description + which_way(edit)).rstrip('.')})"
    found = [(chain, own[0]) for kind in kinds for chain, own in [located(kind, [edit])] if own]
    sentences = dict.fromkeys(_in_full(*each) for each in found)
    if len(sentences) == 1:
        return next(iter(sentences))
    symbols = (
        {"stat": "statistic"} if len({kind.test for kind in kinds}) > 1 else _symbols(found[0][0])
    )
    return _briefly(*found[0], symbols)


def which_way(edit: Edit) -> str:
    """For a named mistake that can go either way, a sentence that says which."""
    if not edit.changes:
        return ""
    (step, _), template = edit.changes[0]
    if step.endswith("tau2") and template in _VERBS:
        return f" Here τ² {_VERBS[template]}."
    is_in_one_place = template == parse("1") and step in _PLACES_OF_R
    return f" Here it is in {_PLACES_OF_R[step]}." if is_in_one_place else ""


def _in_full(chain: Chain, edit: Edit) -> str:
    (id, path), template = edit.changes[0]
    step = next(step for step in chain.steps if step.id == id)
    is_general = not path and (template in _VERBS or not step.formula.operands) and id != "answer"
    is_general &= id != "df" or template in map(parse, INFINITE)
    if len({id for (id, _), _ in edit.changes}) > 1 or is_general:
        return _briefly(chain, edit, _symbols(chain))
    return _against_the_right(chain, edit.changes)


def _against_the_right(chain: Chain, changes: Sequence[tuple[Place, Expression]]) -> str:
    step = next(step for step in chain.steps if step.id == changes[0][0][0])
    edited = step.formula
    for (_, path), template in changes:
        edited = edited.edited(path, template)
    return f"{step.title} is {_contrast(chain, simplified(edited), step.formula, _symbols(chain))}"


def _contrast(chain: Chain, new: Expression, old: Expression, symbols: dict[str, str]) -> str:
    """With the meaning of each letter that a reader could not be expected to know."""
    steps = [step for step in reversed(chain.form) if step.name not in _PLAIN_NAMES]
    meanings = {step.name: f"{step.name} = {shown(step.formula, symbols)}" for step in steps}
    meanings |= _MEANINGS | ({"stat": "h is the statistic"} if symbols["stat"] == "h" else {})
    used = dict.fromkeys(part.head for formula in (new, old) for _, part in formula.parts())
    key = ", ".join(meanings[name] for name in used if name in meanings)
    contrast = f"{shown(new, symbols)} but should be {shown(old, symbols)}"
    return f"{contrast}, where {key}" if key else contrast


def _briefly(chain: Chain, edit: Edit, symbols: dict[str, str]) -> str:
    steps = {step.id: step for step in chain.steps}
    (id, path), template = edit.changes[0]
    title, formula = steps[id].title, steps[id].formula
    if _is_swap(edit):
        return f"{title} and {steps[edit.changes[1][0][0]].title} are swapped"
    if id == "terms":
        return f"the series stops after {template.head} terms"
    if len({id for (id, _), _ in edit.changes}) > 1:
        title = "the closed form, wherever it occurs,"
    elif not path and template in _VERBS:
        return f"{title} {_VERBS[template]}"
    elif not path and template.head not in ("_0", "_1"):
        own = Expression({"bf": "bf", "answer": "itself"}.get(id, steps[id].name))
        return f"{title} is replaced by {shown(own.edited((), template), symbols)}"
    # A lone number says little without its neighbour.
    at = path[:-1] if formula.at(path).number is not None and path else path
    old = formula.at(at)
    new = simplified(old.edited(path[len(at) :], template))
    return f"a part of {title} is {_contrast(chain, new, old, symbols)}"


def _symbols(chain: Chain) -> dict[str, str]:
    return {"stat": _STATISTICS[chain.kind.test]}


def _is_swap(edit: Edit) -> bool:
    return len({template for _, template in edit.changes}) > 1


def _spelled(template: Expression) -> str:
    if not any(part.head.startswith("_") for _, part in template.parts()):
        return f"is {_words(template)}"
    return _words(template)


def _words(template: Expression) -> str:
    head = _SPELLED.get(template.head, template.head)
    operands = list(map(_words, template.operands))
    return f" {head} ".join(operands) if len(operands) == 2 else " ".join([head, *operands])

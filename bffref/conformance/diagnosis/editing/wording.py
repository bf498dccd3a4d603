"""An edit in a maintainer's words, and as an id.

One edit may apply to several tests, whose formulas differ. A sentence is given for them all only if
it is true of each. Otherwise each test gets its own.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import combinations

from bffref.conformance.diagnosis.editing.chain import Chain, Kind, Step
from bffref.conformance.diagnosis.editing.edits import COMMON, INFINITE, PRINTED, RARE, Edit, Place
from bffref.conformance.diagnosis.editing.expressions import Expression, parse, shown, simplified
from bffref.conformance.diagnosis.editing.recomputing import located
from bffref.conformance.diagnosis.subsets import TEST_SYMBOLS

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
_PLAIN_NAMES = ("series", "odd", "terms", "bf")  # These need no definition.
_PLACES_OF_R = {"formula-r": "the formula", "design-tau2": "τ²"}
# The ways in which kinds of case are told apart, the plainest first.
_LABELS: tuple[Callable[[Kind], str], ...] = (
    lambda kind: TEST_SYMBOLS.get(kind.test, kind.test),
    lambda kind: f"the {kind.design} design" if kind.design else "cases with no design",
    lambda kind: "one side" if kind.one_sided else "two sides",
    lambda kind: f"the {kind.family.name} prior",
    lambda kind: f"the {kind.convention} convention",
    lambda kind: f"the column {kind.column}",
)


def id_of(edit: Edit) -> str:
    if edit.named:
        return edit.named.id
    (step, path), template = edit.changes[0]
    if step == "terms":
        return "truncated-series"
    if _is_swap(edit):
        return f"{step}-swapped-with-{edit.changes[1][0][0]}"
    if _drops_an_operand(template):
        return f"{step}-part-dropped"
    how = _VERBS.get(template, "").removeprefix("is ") or _spelled(template)
    words = " ".join([step, "part" if path else "", how if len(how) < 32 else "altered"])
    words = words.replace("½", "half").replace("1/2", "half").replace("√", "root ")
    return "-".join(re.findall(r"[^\W_]+", words))


def all_described(edits: Sequence[Edit], kinds: Sequence[Kind]) -> str:
    """One edit or a pair, as it shows in these kinds of case. There is no capital or full stop."""
    steps = {step for edit in edits for (step, _), _ in edit.changes}
    if len(edits) == 2 and len(steps) == 1 and not any(edit.named for edit in edits):
        # Two edits to one formula are shown together, since neither alone gives the program's.
        found = _located_in(kinds, edits)
        return _kind_by_kind({kind: _together(*where) for kind, where in found.items()})
    return "; and ".join(_described(edit, kinds) for edit in edits)


def which_way(edit: Edit) -> str:
    """For a named mistake that can go either way, a sentence that says which."""
    if not edit.changes:
        return ""
    (step, _), template = edit.changes[0]
    if step.endswith("tau2") and template in _VERBS:
        return f" Here τ² {_VERBS[template]}."
    is_in_one_place = template == parse("1") and step in _PLACES_OF_R
    return f" Here it is in {_PLACES_OF_R[step]}." if is_in_one_place else ""


def _located_in(
    kinds: Sequence[Kind], edits: Sequence[Edit]
) -> dict[Kind, tuple[Chain, list[Edit]]]:
    """For each kind that has any of these edits, its chain and its own versions of them."""
    found = {kind: located(kind, edits) for kind in kinds}
    return {kind: (chain, own) for kind, (chain, own) in found.items() if own}


def _described(edit: Edit, kinds: Sequence[Kind]) -> str:
    """In the fullest words that are true of every kind, or else kind by kind."""
    if edit.named:
        return f"{edit.named.id} ({(edit.named.description + which_way(edit)).rstrip('.')})"
    found = {kind: (chain, own[0]) for kind, (chain, own) in _located_in(kinds, [edit]).items()}
    in_full = {kind: _in_full(*where) for kind, where in found.items()}
    brief = {kind: _briefly(*where, _symbols(where[0])) for kind, where in found.items()}
    neutral = [_briefly(*where, {"stat": "statistic"}) for where in found.values()]
    of_any_series = [re.sub(r"the (odd term's )?[₁₂]F₁", r"the \1series", text) for text in neutral]
    for sentences in (in_full.values(), brief.values(), neutral, of_any_series):
        if len(set(sentences)) == 1:
            return next(iter(sentences))
    return _kind_by_kind(brief)


def _kind_by_kind(sentences: Mapping[Kind, str]) -> str:
    """Each different sentence once, after the cases that it is true of."""
    different = list(dict.fromkeys(sentences.values()))
    if len(different) == 1:
        return different[0]
    for labels in (each for count in (1, 2, 3) for each in combinations(_LABELS, count)):
        names = {kind: " with ".join(label(kind) for label in labels) for kind in sentences}
        sentence_of = {names[kind]: sentence for kind, sentence in sentences.items()}
        if all(sentence_of[names[kind]] == sentence for kind, sentence in sentences.items()):
            whose = {s: [name for name in sentence_of if sentence_of[name] == s] for s in different}
            return "; ".join(f"for {' and '.join(whose[each])}, {each}" for each in different)
    return "; or, in other cases, ".join(different)


def _together(chain: Chain, edits: Sequence[Edit]) -> str:
    changes = [change for edit in edits for change in edit.changes]
    changes.sort(key=lambda change: -len(change[0][1]))  # They are made from the inside out.
    return _against_the_right(chain, changes)


def _in_full(chain: Chain, edit: Edit) -> str:
    """With the step's whole formula, unless a few words say it as well."""
    (id, path), template = edit.changes[0]
    if path or id == "answer":
        is_plain = False
    elif id == "df":  # "Too large by 1" would not say which formula the program has.
        is_plain = template in map(parse, INFINITE)
    else:
        is_plain = template in _VERBS or not _step(chain, id).formula.operands
    if is_plain or _is_in_several_steps(edit):
        return _briefly(chain, edit, _symbols(chain))
    return _against_the_right(chain, edit.changes)


def _briefly(chain: Chain, edit: Edit, symbols: dict[str, str]) -> str:
    """With only the part that is changed."""
    (id, path), template = edit.changes[0]
    step = _step(chain, id)
    title = step.title
    if _is_swap(edit):
        return f"{title} and {_step(chain, edit.changes[1][0][0]).title} are swapped"
    if id == "terms":
        return f"the series stops after {template.head} terms"
    if _is_in_several_steps(edit):
        title = "the closed form, wherever it occurs,"
    elif not path and template in _VERBS:
        return f"{title} {_VERBS[template]}"
    elif not path and not _drops_an_operand(template):
        own = Expression({"bf": "bf", "answer": "itself"}.get(id, step.name))
        return f"{title} is replaced by {shown(own.edited((), template), symbols)}"
    # A lone number says little without its neighbour.
    at = path[:-1] if path and step.formula.at(path).number is not None else path
    old = step.formula.at(at)
    new = simplified(old.edited(path[len(at) :], template))
    return f"a part of {title} is {_contrast(chain, new, old, symbols)}"


def _against_the_right(chain: Chain, changes: Sequence[tuple[Place, Expression]]) -> str:
    """One step's formula with these changes, beside the right one."""
    step = _step(chain, changes[0][0][0])
    edited = step.formula
    for (_, path), template in changes:
        edited = edited.edited(path, template)
    return f"{step.title} is {_contrast(chain, simplified(edited), step.formula, _symbols(chain))}"


def _contrast(chain: Chain, new: Expression, old: Expression, symbols: dict[str, str]) -> str:
    """Both formulas, with the meaning of each letter that a reader may not know."""
    steps = [step for step in reversed(chain.form) if step.name not in _PLAIN_NAMES]
    meanings = {step.name: f"{step.name} = {shown(step.formula, symbols)}" for step in steps}
    meanings |= _MEANINGS
    if symbols["stat"] == "h":
        meanings["stat"] = "h is the statistic"
    used = dict.fromkeys(part.head for formula in (new, old) for _, part in formula.parts())
    key = ", ".join(meanings[name] for name in used if name in meanings)
    contrast = f"{shown(new, symbols)} but should be {shown(old, symbols)}"
    return f"{contrast}, where {key}" if key else contrast


def _step(chain: Chain, id: str) -> Step:
    return next(step for step in chain.steps if step.id == id)


def _symbols(chain: Chain) -> dict[str, str]:
    return {"stat": _STATISTICS[chain.kind.test]}


def _is_swap(edit: Edit) -> bool:
    return len({template for _, template in edit.changes}) > 1


def _is_in_several_steps(edit: Edit) -> bool:
    return len({id for (id, _), _ in edit.changes}) > 1


def _drops_an_operand(template: Expression) -> bool:
    return template.head in ("_0", "_1")


def _spelled(template: Expression) -> str:
    """A template in words, for an id."""
    keeps_the_value = any(part.head.startswith("_") for _, part in template.parts())
    return _words(template) if keeps_the_value else f"is {_words(template)}"


def _words(template: Expression) -> str:
    head = _SPELLED.get(template.head, template.head)
    operands = list(map(_words, template.operands))
    return f" {head} ".join(operands) if len(operands) == 2 else " ".join([head, *operands])

"""Every edit that is searched: each kind of edit, at each place in a chain where it can be made."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from functools import cache
from typing import NamedTuple, TypeAlias

from bffref.conformance.diagnosis.editing.chain import ELEMENTARY, Chain, Step
from bffref.conformance.diagnosis.editing.expressions import (
    Expression,
    Path,
    parse,
    regrouped,
    unbracketed,
)
from bffref.conformance.diagnosis.editing.named import EVERY_DF, NAMED, Named

Place: TypeAlias = tuple[str, Path]  # a step's id, and a part of its formula

# Templates, in which `_` is the right value and `_0` and `_1` are its operands, with their verbs.
# Of edits that come to the same, the one whose kind is earlier here is reported.
COMMON = {
    "2*_": "is doubled",
    "_/2": "is halved",
    "_ + 1": "is too large by 1",
    "_ - 1": "is too small by 1",
    "_ + 1/2": "is too large by ½",
    "_ - 1/2": "is too small by ½",
    "_**2": "is squared",
    "sqrt(_)": "is replaced by its square root",
}
RARE = {
    "-_": "has the wrong sign",
    "abs(_)": "loses its sign",
    "1/_": "is inverted",
    "_ + 2": "is too large by 2",
    "_ - 2": "is too small by 2",
    "4*_": "is multiplied by 4",
    "_/4": "is divided by 4",
    "sqrt(2)*_": "is multiplied by √2",
    "_/sqrt(2)": "is divided by √2",
    "floor(_)": "is rounded down",
    "ceil(_)": "is rounded up",
    "round(_)": "is rounded",
}
# The same slips in a program that works in logs.
_IN_LOGS = (
    "_*exp(1)",
    "_/exp(1)",
    "_*exp(1/2)",
    "_/exp(1/2)",
    "exp(log(_)**2)",
    "exp(_)",
    "log(_)",
)
_WITH_A_NUMBER = ("_*{}", "_/{}", "_ + {}", "_ - {}")
_OTHER_OPERATORS = ("_0 + _1", "_0 - _1", "_1 - _0", "_0*_1", "_0/_1", "_0**_1")
_COMMON_CONSTANTS, _RARE_CONSTANTS = ("1", "2", "1/2"), ("0", "3/2", "3", "4", "10", "pi", "exp(1)")
_NUMBERS = ("n", "n1", "n2", "p", "N", "nu", "k", "m", "r", "shape", "omega", "tau2", "stat")
# Other sizes that are to hand, by the number that they need.
_SIZES = {
    "n": ("n - 1",),
    "n2": (
        *("n1 + n2", "(n1 + n2)/2", "(n1 + n2)/4", "n1 + n2 - 2"),
        *("min(n1, n2)", "max(n1, n2)", "sqrt(n1*n2)", "n1 - 1"),
    ),
}
_TERM_COUNTS = (*range(2, 62), *(n + i for n in (64, 75, 80, 100, 128, 150, 200) for i in (0, 1)))
_TERM_COUNTS += tuple(n + i for n in (250, 256, 300, 400, 500, 1000) for i in (0, 1))
# Steps that are no quantities, and so take only these edits.
_ONLY = {"side": ("1", "-1", "sign(stat)", "1/2"), "terms": tuple(map(str, _TERM_COUNTS))}
# Further edits of the last two steps, which come after a group's studies are combined.
_ALSO = {
    "bf": ("_/(1 + _)", "_**(1/log(2))", "_**(1/studies)"),
    "answer": ("-2*_", "10*_", "10*_/log(10)", "2*_/log(10)", "-_/log(10)", "exp(-_)"),
}
# Edits of one input: the limits in which t is z and F is χ², as nearly as `fast` reaches them, and
# a value that is passed on as it was printed.
INFINITE = {"10**9": "is taken as infinite"}
PRINTED = {f"round(_*{10**n})/{10**n}": f"is rounded to {10.0**-n:.{n}f}" for n in range(1, 5)}
_OF_INPUT = {"df": INFINITE, "df2": INFINITE, "tau2": PRINTED, "stat": PRINTED}
_SWAPS = (("formula-k", "df2"), ("k", "df2"), ("series-a", "series-c"), ("series-b", "series-c"))

# A cost is −log of the share of prior belief that an edit gets, and so the price of the search.
# A chain has up to about 20 named edits, 1,500 common ones and 8,000 rare ones.
_NAMED_COST, COMMON_COST, _RARE_COST = math.log(20), math.log(1500), math.log(16_000)


class Edit(NamedTuple):
    """One slip: the template that it applies at each place where it shows."""

    key: Hashable  # the same for this edit in every chain
    changes: tuple[tuple[Place, Expression], ...]  # several where one slip shows in several places
    cost: float
    named: Named | None = None

    @property
    def step(self) -> str:
        """The id of the first step that it changes."""
        return self.changes[0][0][0]

    @property
    def path(self) -> Path:
        """The way to the part of that step that it changes. This is empty for the whole step."""
        return self.changes[0][0][1]

    @property
    def is_common(self) -> bool:
        return self.cost < _RARE_COST

    @property
    def is_elementary(self) -> bool:
        return any(step.startswith(ELEMENTARY) for (step, _), _ in self.changes)

    @property
    def is_reporting(self) -> bool:
        """Whether it comes after a group's studies are combined."""
        return any(
            step == "answer" or (step, path) == ("bf", ()) for (step, path), _ in self.changes
        )


EVERY_DF_EDIT = Edit(EVERY_DF.id, (), _NAMED_COST, EVERY_DF)


@cache
def named_edits(chain: Chain) -> dict[Hashable, Edit]:
    """The forms of the named mistakes that this chain has, by their keys."""
    steps, edits = {step.id: step for step in chain.steps}, []
    for rank, named in enumerate(NAMED):
        for form in named.forms:
            if form.step not in steps or not form.where(chain.kind):
                continue
            paths: list[Path] = [()]
            if form.within:
                parts = steps[form.step].formula.parts()
                paths = [(*path, 1) for path, part in parts if part == parse(form.within)]
            if changes := tuple(((form.step, path), parse(form.template)) for path in paths):
                key = named.id, form.step, form.template
                edits.append(Edit(key, changes, _NAMED_COST + rank / 1000, named))
    return {edit.key: edit for edit in edits}


@cache
def all_edits(chain: Chain) -> dict[Hashable, Edit]:
    """Every edit of this chain, named or not, by its key."""
    steps = {step.id: step for step in chain.steps}
    known = {*chain.kind.numbers, *(step.name for step in chain.inputs)}
    numbers = tuple(name for name in _NUMBERS if name in known)
    edits = [edit for step in chain.steps for edit in _edits_of(step, numbers)]
    # A part such as 1 + τ² occurs in several steps, and a program may work it out only once.
    in_form: dict[Expression, list[Place]] = defaultdict(list)
    for step in chain.form:
        for path, part in step.formula.parts():
            in_form[part].append((step.id, path))
    for part, places in in_form.items():
        if part.operands and len({id for id, _ in places}) > 1:
            last = chain.form[-1]
            edits += _edits_at(places, (last.id, "throughout", part), last, part, numbers)
    for one, other in _SWAPS:
        if one in steps and other in steps:
            swapped = ((one, steps[other].name), (other, steps[one].name))
            changes = tuple(((id, ()), parse(f"right_{name}")) for id, name in swapped)
            edits.append(Edit(("swap", one, other), changes, COMMON_COST))
    return named_edits(chain) | {edit.key: edit for edit in edits}


@cache
def _edits_of(step: Step, numbers: tuple[str, ...]) -> list[Edit]:
    """The edits of one step: at each part, and throughout the step for a part that recurs."""
    edits = _edits_at([(step.id, ())], step.id, step, step.formula, numbers)
    seen: dict[Expression, list[Place]] = defaultdict(list)
    for path, part in step.formula.parts():
        # An edit inside sign() can only flip or zero it, which an edit of an input says plainly.
        is_in_sign = any(step.formula.at(path[:n]).head == "sign" for n in range(len(path)))
        if path and part.head not in _ONLY and not is_in_sign:
            edits += _edits_at(
                [(step.id, path)], (step.id, part, len(seen[part])), step, part, numbers
            )
            seen[part].append((step.id, path))
    for part, places in seen.items():
        if len(places) > 1 and part.number is None:
            edits += _edits_at(places, (step.id, part), step, part, numbers)
    for path, part in step.formula.parts():
        for other in unbracketed(part):
            edits.append(Edit((step.id, part, other), (((step.id, path), other),), COMMON_COST + 1))
    # A program may group a product's factors otherwise, which matters unless it only scales one.
    for product in regrouped(step.formula):
        is_shrinkage = product.operands[1] == parse("tau2/(1 + tau2)")
        cost = 1 + (COMMON_COST if is_shrinkage else _RARE_COST)
        for template in list(COMMON)[2:]:
            formula = product.edited((1,), parse(template))
            edits.append(Edit((step.id, formula), (((step.id, ()), formula),), cost))
    return edits


def _edits_at(
    places: list[Place], key: Hashable, step: Step, part: Expression, numbers: tuple[str, ...]
) -> list[Edit]:
    """An edit for each template that suits this part, to be made at all of these places."""
    # Slight costs break ties between edits that come to the same. They favour the general form, a
    # whole step, the reported value, and a template that comes early.
    tie = 0.0
    if step.id.startswith(ELEMENTARY):
        tie += 0.5
    _, path = places[0]
    if path:
        tie += 0.35 + 0.02 * len(places)
    if step.id == "answer":
        tie -= 0.1
    key = repr(key)  # which is quicker to look up than a tree
    return [
        Edit(
            (key, template),
            tuple([(place, parse(template)) for place in places]),
            cost + tie + math.log1p(rank) / 10,
        )
        for rank, (template, cost) in enumerate(_templates(step, part, numbers))
    ]


def _templates(
    step: Step, part: Expression, numbers: tuple[str, ...]
) -> Iterator[tuple[str, float]]:
    """What may be done to one part of a step, each with its cost. `numbers` are those to hand."""
    if step.id in _ONLY:
        cost = COMMON_COST if step.id == "side" else _RARE_COST
        yield from ((template, cost) for template in _ONLY[step.id])
        return
    is_whole, arity = part is step.formula, len(part.operands)
    can_drop_an_operand = arity <= 2 and part.head != "product"
    common = [f"_{at}" for at in range(arity)] if can_drop_an_operand else []
    common += COMMON
    rare = list(RARE)
    if arity:
        rare += _IN_LOGS
    if arity == 2:
        rare += _OTHER_OPERATORS
    if is_whole:
        rare += [*_ALSO.get(step.id, ()), *_OF_INPUT.get(step.id, ())]
    # Another number may be put in its place, but not once a group's studies have been combined.
    if step.id not in _ALSO:
        sizes = [size for name in numbers for size in _SIZES.get(name, ())]
        others = [number for number in (*numbers, *sizes) if parse(number) != part]
        is_quantity = is_whole or (not arity and part.number is None)
        if is_quantity:
            common += [*_COMMON_CONSTANTS, *others]
        else:
            rare += [*_COMMON_CONSTANTS, *others]
        if part.number is None:
            rare += [template.format(number) for number in numbers for template in _WITH_A_NUMBER]
        rare += _RARE_CONSTANTS
    yield from ((template, COMMON_COST) for template in common)
    yield from ((template, _RARE_COST) for template in rare)

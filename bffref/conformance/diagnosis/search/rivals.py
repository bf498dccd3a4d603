"""The other edits that fit the same answers: those that come to the same, and those that do not."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from bffref.conformance.diagnosis.editing.edits import Place
from bffref.conformance.diagnosis.editing.mixing import Mixture
from bffref.conformance.diagnosis.search.comparison import CaseTable, agree
from bffref.conformance.diagnosis.search.evidence import Candidate, Support
from bffref.fast.arrays import Values

# A rival within this log Bayes factor of the best is not ruled out.
_UNDECIDED = np.log(20)
# Two candidates are compared at up to this many other cases. They come to the same if they agree
# in over this share of them, since rounding may part them in a few.
_CASES_COMPARED, _SHARE_AGREED = 20, 0.8


class Explanation(NamedTuple):
    """A candidate that is believed, with the others that fit its cases."""

    support: Support
    equivalents: list[Candidate]  # other edits that come to the same
    rivals: list[Candidate]  # those that do not, but that these cases cannot tell from it


def with_rivals(table: CaseTable, support: Support, pool: Iterable[Candidate]) -> Explanation:
    """Sort the candidates that still fit by whether they would differ on other cases."""
    best = support.candidate
    telling = support.explains & (best.fit.evidence > 0)
    alive = [other for other in pool if _is_alive(other, support, telling, table)]
    alive.sort(key=lambda other: other.cost)
    own, *others = _elsewhere(table, [best, *alive], np.flatnonzero(telling)[:_CASES_COMPARED])
    with_values = list(zip(alive, others, strict=True))
    # Beside a named mistake, a rival that has a name stands for any that has none.
    named = [values for other, values in with_values if other.is_named and best.is_named]
    equivalents, rivals = [], []
    rivals_values: list[Values] = []
    for other, values in with_values:
        listed = rivals_values if other.is_named else [*rivals_values, *named]
        if _come_to_the_same(own, values):
            equivalents.append(other)
        elif not any(_come_to_the_same(values, earlier) for earlier in listed):
            rivals.append(other)
            rivals_values.append(values)
    return Explanation(support, equivalents, rivals)


def _is_alive(other: Candidate, support: Support, telling: Values, table: CaseTable) -> bool:
    """Whether another candidate fits as well as the best, and is not far less likely."""
    best = support.candidate
    if other is best or (telling & ~other.fit.matches).any():
        return False
    passes = support.subset.covers & ~table.fails
    if (passes & other.fit.misses & ~best.fit.misses).any():
        return False
    if other.is_named or other.gain_needed < best.gain_needed + _UNDECIDED:
        return True
    # A costly edit is still a rival if it needs no subset where the best one does. If the only
    # fractional r is 1.5, "r is rounded down" rivals "r is taken as 1 where it is fractional".
    if support.subset.phrases and not other.fit.misses.any():
        return True
    # So is a common edit at the same place that gives the very same values.
    is_alike = _places(other) == _places(best) and other.edits[0].is_common
    return is_alike and bool(agree(other.values, best.values)[telling].all())


def _come_to_the_same(one: Values, other: Values) -> bool:
    return bool(agree(one, other).mean() > _SHARE_AGREED)


def _elsewhere(table: CaseTable, candidates: list[Candidate], cases: Values) -> Values:
    """The candidates' values at other statistics and effects, where only equals agree."""
    if len(cases) == 0 or len(candidates) == 1:
        return np.zeros((len(candidates), 1), complex)
    answered = [table.cases[at] for at in cases]
    moved = Mixture([(each.kinds, list(map(_moved, each.studies))) for each in answered])
    return moved.recompute([c.edits for c in candidates], np.zeros(len(cases), complex))


def _moved(study: dict[str, float]) -> dict[str, float]:
    """A nearby study. A whole r is left alone, since an edit may only apply at such an r."""
    factors = {
        "stat": 0.917,
        "tau2": 0.873,
        "omega": 0.873,
        "r": 1.73 if study.get("r", 1) % 1 else 1,
    }
    return {name: x * factors.get(name, 1) for name, x in study.items()}


def _places(candidate: Candidate) -> list[Place]:
    """Where it edits the chain. A τ² that is given and one that comes from ω are one place."""
    changes = (change for edit in candidate.edits for change in edit.changes)
    return [(id.removeprefix("design-"), path) for (id, path), _ in changes]

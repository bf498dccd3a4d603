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


class Explanation(NamedTuple):
    support: Support
    equivalents: list[Candidate]  # other edits that come to the same
    rivals: list[Candidate]  # those that do not, but that these cases cannot tell from it


def with_rivals(table: CaseTable, support: Support, pool: Iterable[Candidate]) -> Explanation:
    best = support.candidate
    telling = support.explains & (best.fit.evidence > 0)

    def is_alive(other: Candidate) -> bool:
        if other is best or (telling & ~other.fit.matches).any():
            return False
        if (other.fit.misses & ~best.fit.misses & support.subset.covers & ~table.fails).any():
            return False
        at_one_place = _places(other) == _places(best)
        coincides = (
            at_one_place
            and other.edits[0].is_common
            and agree(other.values, best.values)[telling].all()
        )
        # A costly edit is still a rival if it needs no subset where the best one does. If the only
        # fractional r is 1.5, "r is rounded down" rivals "r is taken as 1 where it is fractional".
        needs_no_subset = support.subset.phrases and not other.fit.misses.any()
        is_as_cheap = other.gain_needed < best.gain_needed + _UNDECIDED
        return bool(other.is_named or coincides or needs_no_subset or is_as_cheap)

    alive = sorted(filter(is_alive, pool), key=lambda c: c.cost)
    own, *others = _elsewhere(table, [best, *alive], np.flatnonzero(telling)[:20])
    same = [agree(own, other).mean() > 0.8 for other in others]
    named = [x for c, x in zip(alive, others, strict=True) if c.is_named and best.is_named]
    rivals: list[tuple[Candidate, Values]] = []
    for other, values, is_same in zip(alive, others, same, strict=True):
        seen = [x for _, x in rivals] + ([] if other.is_named else named)
        if not (is_same or any(agree(values, x).mean() > 0.8 for x in seen)):
            rivals.append((other, values))
    equivalents = [other for other, is_same in zip(alive, same, strict=True) if is_same]
    return Explanation(support, equivalents, [rival for rival, _ in rivals])


def _elsewhere(table: CaseTable, candidates: list[Candidate], cases: Values) -> Values:
    """Their values at other statistics and effects, where only true equals still agree."""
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

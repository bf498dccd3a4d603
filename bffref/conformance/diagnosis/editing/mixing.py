"""Recomputing problems of many kinds, among them groups that mix designs, sides or tests."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from bffref.conformance.diagnosis.editing.arithmetic import OPERATIONS, from_log
from bffref.conformance.diagnosis.editing.chain import Kind
from bffref.conformance.diagnosis.editing.edits import EVERY_DF_EDIT, Edit
from bffref.conformance.diagnosis.editing.recomputing import (
    Batch,
    Studies,
    at_every_df,
    recompute_each,
    reported,
)
from bffref.fast.arrays import Values


class Mixture:
    """A mixed group is recomputed kind by kind, and the product of its parts is then reported."""

    def __init__(self, problems: Sequence[tuple[Sequence[Kind], Studies]]) -> None:
        # A problem of one kind is a whole. A mixed group has a part for each of its kinds.
        wholes: dict[Kind, dict[int, Studies]] = defaultdict(dict)
        parts: dict[Kind, dict[int, Studies]] = defaultdict(dict)
        self._mixed: dict[int, list[Batch]] = defaultdict(list)
        for at, (kinds, studies) in enumerate(problems):
            if len(set(kinds)) == 1:
                wholes[kinds[0]][at] = studies
                continue
            for kind in dict.fromkeys(kinds):
                own = [study for study, its in zip(studies, kinds, strict=True) if its == kind]
                parts[kind._replace(column="bf10")][at] = own
                self._mixed[at].append(Batch.of(kind, [own]))
        self._wholes, self._parts = _batches(wholes), _batches(parts)

    def recompute(self, candidates: Sequence[tuple[Edit, ...]], right: Values) -> Values:
        """BF₁₀ for each candidate and problem. `right` has a value for each problem."""
        values = np.tile(right, (len(candidates), 1))
        for places, batch in self._wholes:
            values[:, places] = recompute_each(batch, candidates, values[:, places])

        # In a mixed group, the early edits apply to each part, and the late ones to their product.
        early = [tuple(e for e in edits if not e.is_reporting) for edits in candidates]
        late = [tuple(e for e in edits if e.is_reporting) for edits in candidates]
        products = from_log(np.zeros(values.shape))
        for places, batch in self._parts:
            part = recompute_each(batch, early)
            products[:, places] = OPERATIONS["*"](products[:, places], part)
        for at, batches in self._mixed.items():
            values[:, at] = reported(batches[0].kind, late, products[:, at])
            if (EVERY_DF_EDIT,) in candidates:
                values[candidates.index((EVERY_DF_EDIT,)), at] = at_every_df(batches, right[at])
        return values


def _batches(by_kind: dict[Kind, dict[int, Studies]]) -> list[tuple[list[int], Batch]]:
    """For each kind, the places of its problems, and those problems as a batch."""
    return [(list(own), Batch.of(kind, list(own.values()))) for kind, own in by_kind.items()]

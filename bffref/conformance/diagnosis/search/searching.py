"""The search itself: named edits, then single ones, then pairs, while failures are left."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from bffref.conformance.diagnosis.editing.chain import Kind, chains_of
from bffref.conformance.diagnosis.editing.edits import COMMON_COST, EVERY_DF_EDIT, Edit, named_edits
from bffref.conformance.diagnosis.editing.mixing import Mixture
from bffref.conformance.diagnosis.search import screening
from bffref.conformance.diagnosis.search.comparison import CaseTable, agree
from bffref.conformance.diagnosis.search.evidence import (
    NEEDED,
    Candidate,
    Support,
    gain,
    most_gain,
    support_for,
)
from bffref.conformance.diagnosis.search.rivals import Explanation, with_rivals
from bffref.fast.arrays import Values
from bffref.support.messages import progress

# Pairs are slow, so a test gets only this many searches that find nothing, and only one once the
# tests together have had the second number.
_FRUITLESS, _FRUITLESS_IN_ALL = 2, 4
# In units of S. If every error is smaller than this, no pair of edits is the cause.
_SLIGHT = 1e-5
# If this many single cases of a kind all pass, no pair is sought for its groups.
_ENOUGH_SINGLES = 4
# If a named edit has this many strong matches and hardly a miss, no rival to it is sought.
_FIRM = 4


class Search:
    def __init__(self, table: CaseTable) -> None:
        self._table = table
        self._problems = Mixture([(case.kinds, case.studies) for case in table.cases])
        self._pool: dict[tuple[Hashable, ...], Candidate] = {}
        self._chosen: list[Support] = []
        self._fruitless: Counter[tuple[str, bool]] = Counter()

    def explanations(self) -> list[Explanation]:
        table = self._table
        present = dict.fromkeys(kind for case in table.cases for kind in case.kinds)
        named = {e.key: e for kind in present for e in named_edits(chains_of(kind)[0]).values()}
        self._consider([(edit,) for edit in (*named.values(), EVERY_DF_EDIT)])
        kinds = sorted(table.places, key=lambda kind: -table.match_worth[table.places[kind]].sum())
        searches = [
            (seek, kind) for seek in (self._seek_singles, self._seek_pairs) for kind in kinds
        ]
        for seek, kind in progress(searches, len(searches), "search"):
            seek(kind)
        return [each for support in self._chosen for each in self._explanations_of(support)]

    def _seek_singles(self, kind: Kind) -> None:
        while self._could_show(1, left := self._left(firmly=True)):
            if not self._consider(screening.singles(self._table, kind, left)):
                break

    def _seek_pairs(self, kind: Kind) -> None:
        table, test = self._table, (kind.test, kind.one_sided)
        for candidate, _, explains, _, _ in self._chosen:
            # What one edit leaves over may be the slight effect of another.
            if len(candidate.edits) == 1:
                inexact = explains & candidate.fit.loose & ~table.is_hard
                self._consider(screening.beside(candidate.edits, table, kind, inexact))
        while self._is_worth_pairs(kind):
            known = [edit for support in self._chosen for edit in support.candidate.edits]
            if known and self._consider(screening.beside(known, table, kind, self._left())):
                continue
            allowed = _FRUITLESS if self._fruitless.total() < _FRUITLESS_IN_ALL else 1
            if self._fruitless[test] >= allowed or not self._could_show(2, self._left()):
                break
            found = screening.pairs(table, kind, self._left(), self._fruitless[test])
            self._fruitless[test] += not self._consider(found)

    def _could_show(self, edits: int, left: Values) -> bool:
        """Whether the failures left could support so many edits, or a rival to a named one."""
        needed = edits * COMMON_COST + NEEDED
        return most_gain(self._table, left) > needed or bool((left & ~self._left()).any())

    def hints(self, unexplained: Values) -> Iterable[tuple[str, Values]]:
        """Named edits with too little evidence to be believed, but with none against them."""
        for edits, _, _, fit in self._pool.values():
            if len(edits) == 1 and edits[0].named and not (fit.misses & unexplained).any():
                yield edits[0].named.id, fit.matches & unexplained & np.isfinite(self._table.given)

    def _left(self, firmly: bool = False) -> Values:
        """The unexplained failures. `firmly` adds those of named edits that are in doubt."""
        left = self._table.fails.copy()
        for candidate, subset, explains, tried, _ in self._chosen:
            telling = np.count_nonzero(
                explains & ~self._table.is_round & (self._table.match_worth > NEEDED)
            )
            is_firm = telling >= _FIRM and explains.sum() >= 0.98 * tried and not subset.phrases
            left &= ~(explains & (is_firm or not (firmly and candidate.is_named)))
        return left

    def _is_worth_pairs(self, kind: Kind) -> bool:
        left = self._left() & (self._table.match_worth > 0) & ~self._table.is_hard
        places, cases = self._table.places[kind], self._table.cases
        # Groups are slow to search, and a mistake in a formula shows in single cases too.
        singles = [at for at in places if len(cases[at].studies) == 1]
        if len(singles) >= _ENOUGH_SINGLES and not self._table.fails[singles].any():
            return False
        return any(left[at] and cases[at].error > _SLIGHT for at in places)

    def _consider(self, found: Sequence[tuple[Edit, ...]]) -> bool:
        """Try these on every case. True if more is then explained."""
        before = self._left().sum()
        if self._add_to_pool(found):
            self._choose()
        return bool(self._left().sum() < before)

    def _add_to_pool(self, found: Sequence[tuple[Edit, ...]]) -> bool:
        """With their values for every case. True if any was new."""
        found = [tuple(sorted(edits, key=lambda edit: edit.cost)) for edits in found]
        new = list({key: e for e in found if (key := _key(e)) not in self._pool}.values())
        table = self._table
        if not new:
            return False
        general = [tuple(edit for edit in edits if not edit.is_elementary) for edits in new]
        values = self._problems.recompute(every := list(dict.fromkeys(new + general)), table.truth)
        for edits, others, row in zip(new, general, values, strict=False):
            if others != edits:  # a program may keep the general form for other orders
                is_elementary = table.has_r_of_1 | table.fit(row).matches
                row = np.where(is_elementary, row, values[every.index(others)])
            cost = sum(edit.cost for edit in edits)
            self._pool[_key(edits)] = Candidate(edits, cost, row, table.fit(row))
        return True

    def _choose(self) -> None:
        """The best supported candidate explains its cases, and so on for the rest."""
        self._chosen = []
        while best := self._best():
            best = self._simplest(best)
            # Named edits keep their names even where one unnamed edit would cover several.
            named = self._supports(c for c in self._pool.values() if c.is_named)
            within = [s for s in named if (s.explains & best.explains).any()]
            covered = np.any([s.explains for s in within], axis=0)
            if within and not (best.explains & ~covered & (best.candidate.fit.evidence > 0)).any():
                best = max(within, key=lambda support: support.margin)
            self._chosen.append(best)

    def _best(self) -> Support | None:
        left, best, pool = self._left(), None, self._pool.values()
        bounds = [(gain(self._table, c, left).sum() - c.gain_needed, c) for c in pool]
        for bound, candidate in sorted(bounds, key=lambda pair: -pair[0]):
            if bound <= (best.margin if best else 0):
                break
            support = support_for(self._table, candidate, left)
            if support and not (best and best.margin >= support.margin):
                best = support
        return best

    def _simplest(self, best: Support) -> Support:
        """Of edits that come to the same, one may win by sharing a program's rounding errors."""
        cases, values = best.explains & ~self._table.is_hard, best.candidate.values
        simpler = [c for c in self._pool.values() if c.cost < best.candidate.cost and cases.any()]
        same = (c for c in simpler if agree(c.values, values)[cases].all())
        supports = [best, *self._supports(same)]
        as_plain = [s for s in supports if len(s.subset.phrases) <= len(best.subset.phrases)]
        return min(as_plain, key=lambda support: support.candidate.cost)

    def _supports(self, candidates: Iterable[Candidate]) -> list[Support]:
        left = self._left()
        return [support for c in candidates if (support := support_for(self._table, c, left))]

    def _explanations_of(self, support: Support) -> list[Explanation]:
        """If a pair is two mistakes, a case that only one affects is counted under that one."""
        pair, left, parts = support.candidate, support.explains, []
        if len(pair.edits) == 1:
            return [self._with_rivals(support)]
        self._add_to_pool([(edit,) for edit in pair.edits])
        singles = [self._pool[(edit.key,)] for edit in pair.edits]
        # Two edits may only be a way to spell one mistake, such as min(n₁, n₂)/2. Then they are in
        # one formula, or undo each other in cases that pass, and neither is true by itself.
        passes = support.subset.covers & ~self._table.fails & ~pair.fit.misses
        in_one_formula = len({edit.step for edit in pair.edits}) == 1
        is_named = any(single.is_named for single in singles)
        if (in_one_formula and not is_named) or all((s.fit.misses & passes).any() for s in singles):
            return [self._with_rivals(support)]
        for single, other in zip(singles, reversed(singles), strict=True):
            # Where the pair gives no value, the other edit is idle only if it changes nothing.
            is_idle = ~np.isnan(pair.values) | agree(other.values, self._table.truth)
            if (own := left & is_idle & agree(single.values, pair.values)).any():
                part = support._replace(candidate=single, explains=own, tried=int(own.sum()))
                parts.append(self._with_rivals(part))
                left = left & ~own
        if not left.any():
            return parts
        tried = support.tried - sum(part.support.tried for part in parts)
        both = self._with_rivals(support._replace(explains=left, tried=tried))
        return [both, *(part if both.rivals else part._replace(rivals=[]) for part in parts)]

    def _with_rivals(self, support: Support) -> Explanation:
        return with_rivals(self._table, support, self._pool.values())


def _key(edits: tuple[Edit, ...]) -> tuple[Hashable, ...]:
    return tuple(edit.key for edit in edits)

"""The order of the search: named edits, then single ones, then pairs, while failures are left.

The package's docstring has the method and its invariants.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence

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
# If every error is smaller than this, in units of S, no pair of edits is the cause.
_SLIGHT = 1e-5
# If this many single cases of a kind all pass, no pair is sought for its groups.
_ENOUGH_SINGLES = 4
# A named edit is firm if it has this many strong matches, and matches this share of its cases.
_FIRM_MATCHES, _FIRM_SHARE = 4, 0.98


class Search:
    """The candidates that have been tried on every case, and those of them that are believed."""

    def __init__(self, table: CaseTable) -> None:
        self._table = table
        self._problems = Mixture([(case.kinds, case.studies) for case in table.cases])
        self._pool: dict[tuple[Hashable, ...], Candidate] = {}
        self._chosen: list[Support] = []
        self._fruitless: Counter[tuple[str, bool]] = Counter()  # by test, and whether one-sided

    def explanations(self) -> list[Explanation]:
        table = self._table
        present = dict.fromkeys(kind for case in table.cases for kind in case.kinds)
        named = {e.key: e for kind in present for e in named_edits(chains_of(kind)[0]).values()}
        self._consider([(edit,) for edit in (*named.values(), EVERY_DF_EDIT)])
        # The kind whose failures are worth most goes first, since its cause may serve the others.
        kinds = sorted(table.places, key=lambda kind: -table.match_worth[table.places[kind]].sum())
        searches = [
            (seek, kind) for seek in (self._seek_singles, self._seek_pairs) for kind in kinds
        ]
        for seek, kind in progress(searches, len(searches), "search"):
            seek(kind)
        return [each for support in self._chosen for each in self._explanations_of(support)]

    def hints(self, unexplained: Values) -> Iterator[tuple[str, Values]]:
        """Named edits with too little evidence to be believed but none against, and their cases."""
        for candidate in self._pool.values():
            named, fit = candidate.edits[0].named, candidate.fit
            if named and candidate.is_named and not (fit.misses & unexplained).any():
                yield named.id, fit.matches & unexplained & np.isfinite(self._table.given)

    def _unexplained(self) -> Values:
        """The failures that no chosen candidate explains."""
        unexplained = self._table.fails.copy()
        for support in self._chosen:
            unexplained &= ~support.explains
        return unexplained

    def _in_doubt(self) -> Values:
        """The failures that a named edit explains, but not so firmly that no rival need be sought.

        A named edit is believed on less evidence than any other. So it may have taken the place of
        the real mistake, which only a search among its own cases would find.
        """
        in_doubt = np.full(len(self._table.fails), False)
        for support in self._chosen:
            if support.candidate.is_named and not self._is_firm(support):
                in_doubt |= support.explains
        return in_doubt

    def _is_firm(self, support: Support) -> bool:
        table = self._table
        strong = support.explains & ~table.is_round & (table.match_worth > NEEDED)
        return bool(
            strong.sum() >= _FIRM_MATCHES
            and support.explains.sum() >= _FIRM_SHARE * support.tried
            and not support.subset.phrases
        )

    def _could_support(self, count: int) -> bool:
        """Whether the unexplained failures hold evidence enough for so many edits."""
        return most_gain(self._table, self._unexplained()) > count * COMMON_COST + NEEDED

    def _seek_singles(self, kind: Kind) -> None:
        while self._could_support(1) or self._in_doubt().any():
            failures = self._unexplained() | self._in_doubt()
            if not self._consider(screening.singles(self._table, kind, failures)):
                break

    def _seek_pairs(self, kind: Kind) -> None:
        table, test = self._table, (kind.test, kind.one_sided)
        for support in self._chosen:
            # Where one edit matches only loosely, what it leaves may be the effect of another.
            if len(support.candidate.edits) == 1:
                inexact = support.explains & support.candidate.fit.loose & ~table.is_hard
                self._consider(screening.beside(support.candidate.edits, table, kind, inexact))
        while self._is_worth_pairs(kind):
            # It is far quicker to find a partner for an edit that is known than to find both.
            known = [edit for support in self._chosen for edit in support.candidate.edits]
            if known and self._consider(screening.beside(known, table, kind, self._unexplained())):
                continue
            allowed = _FRUITLESS if self._fruitless.total() < _FRUITLESS_IN_ALL else 1
            if self._fruitless[test] >= allowed or not self._could_support(2):
                break
            found = screening.pairs(table, kind, self._unexplained(), self._fruitless[test])
            if not self._consider(found):
                self._fruitless[test] += 1

    def _is_worth_pairs(self, kind: Kind) -> bool:
        table = self._table
        usable = self._unexplained() & (table.match_worth > 0) & ~table.is_hard
        places = table.places[kind]
        # Groups are slow to search, and a mistake in a formula shows in single cases too.
        singles = [at for at in places if len(table.cases[at].studies) == 1]
        if len(singles) >= _ENOUGH_SINGLES and not table.fails[singles].any():
            return False
        return any(usable[at] and table.cases[at].error > _SLIGHT for at in places)

    def _consider(self, found: Sequence[tuple[Edit, ...]]) -> bool:
        """Try these on every case, and say whether more is then explained."""
        before = self._unexplained().sum()
        if self._add_to_pool(found):
            self._choose()
        return bool(self._unexplained().sum() < before)

    def _add_to_pool(self, found: Sequence[tuple[Edit, ...]]) -> bool:
        """Work out their values for every case, and say whether any of them was new."""
        table = self._table
        in_order = (tuple(sorted(edits, key=lambda edit: edit.cost)) for edits in found)
        by_key = {_key(edits): edits for edits in in_order}
        new = [edits for key, edits in by_key.items() if key not in self._pool]
        if not new:
            return False
        # A program with a slip in its form for r = 1 may use the general form for other orders.
        # There, its answers are those of the candidate's other edit alone.
        general = {edits: tuple(e for e in edits if not e.is_elementary) for edits in new}
        needed = list(dict.fromkeys([*new, *general.values()]))
        values_of = dict(zip(needed, self._problems.recompute(needed, table.truth), strict=True))
        for edits in new:
            values = values_of[edits]
            if general[edits] != edits:
                is_elementary = table.has_r_of_1 | table.fit(values).matches
                values = np.where(is_elementary, values, values_of[general[edits]])
            cost = sum(edit.cost for edit in edits)
            self._pool[_key(edits)] = Candidate(edits, cost, values, table.fit(values))
        return True

    def _choose(self) -> None:
        """Start afresh. The best supported candidate explains its cases, and so on for the rest."""
        self._chosen = []
        while best := self._best():
            self._chosen.append(self._named_in_place_of(self._simplest(best)))

    def _best(self) -> Support | None:
        """The candidate with the widest margin on the unexplained failures, if any has one."""
        unexplained, best = self._unexplained(), None
        # A candidate's margin is at most what it would be with no miss. Finding a subset is slow,
        # so candidates are taken in the order of that ceiling, until none can beat the best.
        ceilings = [
            (gain(self._table, candidate, unexplained).sum() - candidate.gain_needed, candidate)
            for candidate in self._pool.values()
        ]
        for ceiling, candidate in sorted(ceilings, key=lambda pair: -pair[0]):
            if ceiling <= (best.margin if best else 0):
                break
            support = support_for(self._table, candidate, unexplained)
            if support and (best is None or support.margin > best.margin):
                best = support
        return best

    def _simplest(self, best: Support) -> Support:
        """The cheapest of the edits that come to the same as the best.

        The best may have won only by sharing the program's rounding errors.
        """
        cases, winner = best.explains & ~self._table.is_hard, best.candidate
        if not cases.any():
            return best
        cheaper = (other for other in self._pool.values() if other.cost < winner.cost)
        same = (other for other in cheaper if agree(other.values, winner.values)[cases].all())
        supports = [best, *self._supports(same)]
        as_plain = [s for s in supports if len(s.subset.phrases) <= len(best.subset.phrases)]
        return min(as_plain, key=lambda support: support.candidate.cost)

    def _named_in_place_of(self, best: Support) -> Support:
        """Named edits keep their names, even where one unnamed edit would cover several of them."""
        named = self._supports(other for other in self._pool.values() if other.is_named)
        overlapping = [support for support in named if (support.explains & best.explains).any()]
        if not overlapping:
            return best
        covered = np.any([support.explains for support in overlapping], axis=0)
        telling = best.explains & (best.candidate.fit.evidence > 0)
        if (telling & ~covered).any():
            return best
        return max(overlapping, key=lambda support: support.margin)

    def _supports(self, candidates: Iterable[Candidate]) -> list[Support]:
        unexplained = self._unexplained()
        supports = (support_for(self._table, candidate, unexplained) for candidate in candidates)
        return [support for support in supports if support]

    def _explanations_of(self, support: Support) -> list[Explanation]:
        """If a pair is two mistakes, a case that only one affects is counted under that one."""
        pair = support.candidate
        if len(pair.edits) == 1:
            return [self._with_rivals(support)]
        self._add_to_pool([(edit,) for edit in pair.edits])
        singles = [self._pool[(edit.key,)] for edit in pair.edits]
        if self._is_one_mistake(support, singles):
            return [self._with_rivals(support)]
        parts, need_both = [], support.explains
        for single, other in zip(singles, reversed(singles), strict=True):
            # Where the pair gives no value, the other edit is idle only if it changes nothing.
            other_is_idle = ~np.isnan(pair.values) | agree(other.values, self._table.truth)
            own = need_both & other_is_idle & agree(single.values, pair.values)
            if own.any():
                part = support._replace(candidate=single, explains=own, tried=int(own.sum()))
                parts.append(self._with_rivals(part))
                need_both = need_both & ~own
        if not need_both.any():
            return parts
        tried = support.tried - sum(part.support.tried for part in parts)
        both = self._with_rivals(support._replace(explains=need_both, tried=tried))
        if not both.rivals:  # The cases that need both edits rule out the rivals of either.
            parts = [part._replace(rivals=[]) for part in parts]
        return [both, *parts]

    def _is_one_mistake(self, support: Support, singles: Sequence[Candidate]) -> bool:
        """Whether a pair is only a way to spell one mistake, such as min(n₁, n₂)/2.

        Then its edits are in one formula, or undo each other in cases that pass.
        """
        pair = support.candidate
        is_in_one_formula = len({edit.step for edit in pair.edits}) == 1
        if is_in_one_formula and not any(single.is_named for single in singles):
            return True
        passes = support.subset.covers & ~self._table.fails & ~pair.fit.misses
        return all((single.fit.misses & passes).any() for single in singles)

    def _with_rivals(self, support: Support) -> Explanation:
        return with_rivals(self._table, support, self._pool.values())


def _key(edits: tuple[Edit, ...]) -> tuple[Hashable, ...]:
    return tuple(edit.key for edit in edits)

"""From thousands of edits and millions of pairs, the few that reproduce a few telling cases.

Candidates are handled in bulk, as `picks`: an array with a row for each candidate, which holds the
indices of its one or two edits in a list of `edits`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bffref.conformance.diagnosis.editing.chain import Chain, Kind, chains_of
from bffref.conformance.diagnosis.editing.edits import Edit, all_edits, named_edits
from bffref.conformance.diagnosis.editing.recomputing import recompute
from bffref.conformance.diagnosis.search.comparison import CaseTable
from bffref.fast.arrays import Values

_TEST_CASES = 10
# At most this many candidates are kept after the first test case, and after all of them.
_AFTER_ONE, _AFTER_ALL = 10_000, 30
# How far the test cases' evidence may fall short of a candidate's cost: other cases may make it up.
_SHORTFALL = 2


def singles(table: CaseTable, kind: Kind, failures: Values) -> list[tuple[Edit, ...]]:
    """Any one edit that has no name. The named ones have been tried on every case already."""
    found = []
    for chain, places in _test_cases(table, kind, failures):
        edits = _edits_of(chain)
        found += _best(table, chain, places, edits, np.arange(len(edits))[:, None])
    return found


def beside(
    known: Sequence[Edit], table: CaseTable, kind: Kind, failures: Values
) -> list[tuple[Edit, ...]]:
    """Any edit together with one that is `known` from other cases."""
    found = []
    for chain, places in _test_cases(table, kind, failures):
        here = all_edits(chain)
        own = list({edit.key: here[edit.key] for edit in known if edit.key in here}.values())
        others = [*_edits_of(chain), *named_edits(chain).values()]
        picks = np.argwhere(np.full((len(own), len(others)), True))
        picks[:, 1] += len(own)  # In the list of edits, the others follow those that are known.
        found += _best_matching_one(places[0], table, chain, places, own + others, picks)
    return found


def pairs(table: CaseTable, kind: Kind, failures: Values, attempt: int) -> list[tuple[Edit, ...]]:
    """Any two common edits. Each attempt starts from another test case."""
    found = []
    # Where most failures have another r, the elementary form is not their cause.
    own = [at for at in table.places[kind] if failures[at]]
    chains = 2 if table.has_r_of_1[own].mean() > 0.5 else 1
    for chain, places in _test_cases(table, kind, failures)[:chains]:
        common = sorted((e for e in all_edits(chain).values() if e.is_common), key=lambda e: e.cost)
        # Sorted by step, most blocks of pairs share their early steps, which then cost one row.
        order = {step.id: at for at, step in enumerate(chain.steps)} | {"side": -1}
        edits = _distinct(table, chain, places[::3], common)
        edits.sort(key=lambda edit: order[edit.step])
        picks = np.transpose(np.triu_indices(len(edits), 1))
        if chain != chains_of(kind)[0]:  # the general chain has had the other pairs
            picks = picks[np.array([edit.is_elementary for edit in edits])[picks].any(axis=1)]
        first = places[3 * attempt % len(places)]
        found += _best_matching_one(first, table, chain, places, edits, picks)
    return found


class _Flaws(NamedTuple):
    """What makes a failure a poor one to screen with, the worst first."""

    is_awkward: bool
    is_weak: bool  # whether a match with it would be worth little
    is_plain: bool  # whether it has an r or a df at which different formulas agree
    weakness: float


def _test_cases(table: CaseTable, kind: Kind, failures: Values) -> list[tuple[Chain, list[int]]]:
    """For each chain, varied failures that are easy to compute and hard to match by chance."""
    usable = [at for at in table.places[kind] if failures[at] and table.match_worth[at]]
    at_r_of_1 = [at for at in usable if table.has_r_of_1[at]]
    weak = np.median(table.match_worth[usable]) / 2 if usable else 0

    def flaws(at: int) -> _Flaws:
        studies = table.cases[at].studies
        return _Flaws(
            is_awkward=table.is_hard[at] or table.is_round[at] or len(studies) > 1,
            is_weak=table.match_worth[at] < weak,
            is_plain=studies[0].get("r") == 1 or studies[0].get("k") in (1, 2),
            weakness=-table.match_worth[at],
        )

    chosen = []
    for chain, among in zip(chains_of(kind), (usable, at_r_of_1), strict=False):
        sound = [at for at in among if not (flaws(at).is_awkward or flaws(at).is_weak)]
        good = sorted(among, key=flaws)[: max(_TEST_CASES, len(sound))]
        if good:
            steps = np.unique(np.linspace(0, len(good) - 1, _TEST_CASES).astype(int))
            chosen.append((chain, [good[i] for i in steps]))
    return chosen


def _edits_of(chain: Chain) -> list[Edit]:
    """The unnamed edits. Of the chain for r = 1, only those that the general chain lacks."""
    is_general = chain == chains_of(chain.kind)[0]
    return [e for e in all_edits(chain).values() if not e.named and (is_general or e.is_elementary)]


def _distinct(table: CaseTable, chain: Chain, places: list[int], edits: list[Edit]) -> list[Edit]:
    """The first of the edits that have the same effect, leaving out those with none."""
    picks = np.arange(-1, len(edits))[:, None]  # Row 0 has no edit, and row i has edit i − 1.
    values = recompute(chain, table.batch(chain.kind, places), edits, picks)
    with np.errstate(all="ignore"):
        logs = np.round(np.arcsinh(values.real), 9)
    # A negative Bayes factor is set far apart from any log, as is the lack of a value.
    effects = np.nan_to_num(np.where(values.imag < 0, logs + 1000, logs), nan=1e9)
    firsts = sorted(np.unique(effects, axis=0, return_index=True)[1])
    return [edits[row - 1] for row in firsts if row > 0 and np.isfinite(logs[row]).any()]


def _costs(edits: Sequence[Edit], picks: Values) -> Values:
    return np.array([edit.cost for edit in edits])[picks].sum(axis=1)


def _best_matching_one(
    first: int,
    table: CaseTable,
    chain: Chain,
    places: list[int],
    edits: Sequence[Edit],
    picks: Values,
) -> list[tuple[Edit, ...]]:
    """As `_best`, for so many candidates that most must first be dropped on a single case."""
    if len(picks):
        values = recompute(chain, table.batch(chain.kind, [first]), edits, picks)
        picks = picks[table.may_match(values, [first])[:, 0]]
    return _best(table, chain, places, edits, picks[np.argsort(_costs(edits, picks))[:_AFTER_ONE]])


def _best(
    table: CaseTable, chain: Chain, places: list[int], edits: Sequence[Edit], picks: Values
) -> list[tuple[Edit, ...]]:
    """The candidates whose evidence from these cases most exceeds their cost."""
    if not len(picks):
        return []
    values = recompute(chain, table.batch(chain.kind, places), edits, picks)
    worth = table.fit(values, places).evidence.sum(axis=1) - _costs(edits, picks)
    best = np.argsort(-worth, kind="stable")[:_AFTER_ALL]
    return [tuple(edits[i] for i in picks[at]) for at in best if worth[at] > -_SHORTFALL]

"""From thousands of edits and millions of pairs, the few that reproduce a few telling cases."""

from collections.abc import Sequence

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
        known_here, others = all_edits(chain), _edits_of(chain) + list(named_edits(chain).values())
        own = list({e.key: known_here[e.key] for e in known if e.key in known_here}.values())
        picks = np.argwhere(np.full((len(own), len(others)), True)) + np.array([0, len(own)])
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


def _test_cases(table: CaseTable, kind: Kind, failures: Values) -> list[tuple[Chain, list[int]]]:
    """For each chain, varied failures that are easy to compute and hard to match by chance."""
    usable = [at for at in table.places[kind] if failures[at] and table.match_worth[at]]
    at_r_of_1 = [at for at in usable if table.has_r_of_1[at]]
    weak = np.median(table.match_worth[usable]) / 2 if usable else 0

    def flaws(at: int) -> tuple[bool, bool, bool, float]:
        studies = table.cases[at].studies
        plain = studies[0].get("r") == 1 or studies[0].get("k") in (1, 2)
        awkward = table.is_hard[at] or table.is_round[at] or len(studies) > 1
        return awkward, table.match_worth[at] < weak, plain, -table.match_worth[at]

    chosen = []
    for chain, among in zip(chains_of(kind), (usable, at_r_of_1), strict=False):
        ranked = sorted(among, key=flaws)
        good = ranked[: max(_TEST_CASES, sum(not any(flaws(at)[:2]) for at in ranked))]
        steps = np.unique(np.linspace(0, len(good) - 1, _TEST_CASES).astype(int))
        chosen += [(chain, [good[i] for i in steps])] if good else []
    return chosen


def _edits_of(chain: Chain) -> list[Edit]:
    is_general = chain == chains_of(chain.kind)[0]
    return [e for e in all_edits(chain).values() if not e.named and (is_general or e.is_elementary)]


def _distinct(table: CaseTable, chain: Chain, places: list[int], edits: list[Edit]) -> list[Edit]:
    """The first of the edits that have the same effect, leaving out those with none."""
    picks = np.arange(-1, len(edits))[:, None]
    values = recompute(chain, table.batch(chain.kind, places), edits, picks)
    with np.errstate(all="ignore"):
        effects = np.round(np.arcsinh(values.real), 9) + 1000 * (values.imag < 0)
    firsts = np.unique(np.nan_to_num(effects, nan=1e9), axis=0, return_index=True)[1]
    return [edits[at - 1] for at in sorted(firsts) if at and np.isfinite(effects[at]).any()]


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
    if len(picks):
        values = recompute(chain, table.batch(chain.kind, [first]), edits, picks)
        picks = picks[table.may_match(values, [first])[:, 0]]
    return _best(table, chain, places, edits, picks[np.argsort(_costs(edits, picks))[:_AFTER_ONE]])


def _best(
    table: CaseTable, chain: Chain, places: list[int], edits: Sequence[Edit], picks: Values
) -> list[tuple[Edit, ...]]:
    if not len(picks):
        return []
    values = recompute(chain, table.batch(chain.kind, places), edits, picks)
    worth = table.fit(values, places).evidence.sum(axis=1) - _costs(edits, picks)
    best = np.argsort(-worth, kind="stable")[:_AFTER_ALL]
    return [tuple(edits[i] for i in picks[at]) for at in best if worth[at] > -_SHORTFALL]

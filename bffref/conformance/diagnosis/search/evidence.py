"""Whether to believe an edit. Thousands are tried, so some will match a few answers by chance.

Every quantity here is a natural log. An edit *gains* log(1/chance) from each failure that it
reproduces. It *costs* log(1/prior), and so does the subset of cases that it is said to apply to.
Gain less cost is then a log Bayes factor for the edit against noise.
"""

import math
from typing import NamedTuple

import numpy as np

from bffref.conformance.diagnosis.editing.edits import Edit
from bffref.conformance.diagnosis.search.comparison import CaseTable, Fit
from bffref.conformance.diagnosis.subsets import Subset
from bffref.fast.arrays import Values

# The log Bayes factor that a cause needs. That of an unnamed edit leaves room for errors that are
# not independent from case to case.
NEEDED_IF_NAMED, NEEDED = math.log(20), math.log(1000)
# One case that an edit misses cancels this many that it matches: more if the matches are rough,
# which is to say that each has a chance of over 1 in 10,000.
_MATCHES_PER_MISS, _ROUGH_MATCHES_PER_MISS, _ROUGH = 8, 40, math.log(1e4)
# Fewer matches than this may be a coincidence, if other cases of the same tests do not fit.
_FEW = 4
# The gain of a match that is no evidence, so that the case still counts as explained.
_TOKEN = 1e-3


class Candidate(NamedTuple):
    """One edit or a pair, with the Bayes factor that it gives for each case."""

    edits: tuple[Edit, ...]
    cost: float
    values: Values
    fit: Fit

    @property
    def is_named(self) -> bool:
        return len(self.edits) == 1 and self.edits[0].named is not None

    @property
    def gain_needed(self) -> float:
        return self.cost + (NEEDED_IF_NAMED if self.is_named else NEEDED)


class Support(NamedTuple):
    """A candidate that is believed, with the cases that it is believed of."""

    candidate: Candidate
    subset: Subset
    explains: Values
    tried: int  # the cases in its subset that it would change
    margin: float  # of its gain over what is needed


def gain(table: CaseTable, candidate: Candidate, unexplained: Values) -> Values:
    """The gain from each case. An answer counts once, lest a constant gain from each repeat."""
    matched = np.flatnonzero(candidate.fit.matches & unexplained)
    firsts = matched[np.unique(table.answer_ids[matched], return_index=True)[1]]
    gains = np.zeros(len(unexplained))
    gains[matched] = _TOKEN
    gains[firsts] += candidate.fit.evidence[firsts]
    return gains


def most_gain(table: CaseTable, cases: Values) -> float:
    """What an edit would gain if it matched them all."""
    most = np.zeros(len(cases))
    np.maximum.at(most, table.answer_ids[cases], table.match_worth[cases])
    return float(most.sum())


def support_for(table: CaseTable, candidate: Candidate, unexplained: Values) -> Support | None:
    """None unless, in some subset of the cases, its matches outweigh its misses and its cost."""
    gains, needed = gain(table, candidate, unexplained), candidate.gain_needed
    if gains.sum() < needed:
        return None
    per_match = gains.sum() / np.count_nonzero(gains > _TOKEN)
    per_miss = per_match * (_MATCHES_PER_MISS if per_match > _ROUGH else _ROUGH_MATCHES_PER_MISS)
    misses = candidate.fit.misses & (unexplained | ~table.fails)
    subset = table.subsets.best(gains - per_miss * misses)
    explains = subset.covers & (gains > 0)
    if subset.worth < needed or _is_coincidence(table, subset, explains, misses):
        return None
    if not candidate.is_named and _are_too_few(table, candidate, explains, unexplained):
        return None
    tried = int(np.count_nonzero(explains | (subset.covers & candidate.fit.misses)))
    # An edit to a step that only some tests have pays nothing for naming those tests. To rank the
    # others fairly against it, that cost is given back, all but enough to break a tie.
    margin = subset.worth + 0.999 * subset.tests_cost - needed
    return Support(candidate, subset, explains, tried, margin)


def _are_too_few(
    table: CaseTable, candidate: Candidate, explains: Values, unexplained: Values
) -> bool:
    """Whether a few matches may just be where the real mistake agrees with this one.

    That is likely if this one also matches failures that are explained already, or if it leaves
    many more failures in the same tests than it explains.
    """
    if explains.sum() >= _FEW:
        return False
    overlaps = (candidate.fit.evidence[~unexplained] > NEEDED).any()
    left = unexplained & ~explains & ~table.is_hard & table.subsets.in_tests_of(explains)
    return bool(overlaps or left.sum() > 2 * explains.sum())


def _is_coincidence(table: CaseTable, subset: Subset, explains: Values, misses: Values) -> bool:
    """Whether the subset may be just where another mistake agrees with this one, as at r = 1."""
    left_out = misses & ~subset.covers
    not_round = np.count_nonzero(explains & ~table.is_round)
    if left_out.any() and not not_round:
        return True
    # These are the cases left out that probably run the same code. A case that passes in another
    # design may well have code of its own.
    same_code = left_out & table.subsets.in_tests_of(explains)
    same_code &= table.fails | np.isin(table.designs, table.designs[explains])
    if same_code.any() and not_round < _FEW:
        return True
    return bool(subset.special and np.count_nonzero(same_code & table.fails) > not_round / 10)

"""A program's answers side by side, and how closely an edit's values reproduce them."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bffref.conformance.diagnosis.answered import AnsweredCase
from bffref.conformance.diagnosis.editing.arithmetic import from_log
from bffref.conformance.diagnosis.editing.chain import Kind
from bffref.conformance.diagnosis.editing.recomputing import Batch
from bffref.conformance.diagnosis.subsets import Subsets
from bffref.fast.arrays import Values

# A close match is within this, relative to max(1, |log BF₁₀|).
_CLOSE = 1e-9
# A program may have small errors of its own besides the mistake. A loose match is within the first
# of these on that same scale, and within the second as a share of the whole error.
_LOOSE, _SHARE_OF_ERROR = 1e-4, 1e-3
# The relative error that doubles and a library leave in each term of a sum that cancels.
_ROUNDOFF = 1e-13


class Fit(NamedTuple):
    """How an edit's values meet the answers, case by case."""

    evidence: Values  # log(1/chance) of the match, or 0 where there is none
    matches: Values  # failures that it reproduces, including those where neither has a value
    misses: Values  # answers, right or wrong, that it would have changed and does not reproduce
    loose: Values  # matches that are not close


class CaseTable:
    """Each attribute is an array with an entry for each answered case."""

    def __init__(self, cases: Sequence[AnsweredCase], tolerance: float) -> None:
        def column(name: str) -> Values:
            return np.array([getattr(case, name) for case in cases])

        self.cases, self.subsets = cases, Subsets([case.features for case in cases])
        self.truth, self.given = from_log(column("truth")), column("given")
        self._low, self._high, self._negative = column("low"), column("high"), column("negative")
        self.fails = ~(column("is_right") | column("right_as_printed"))
        self.designs = np.array([str(case.kinds[0].design) for case in cases])
        self.has_r_of_1 = np.array([all(s.get("r") == 1 for s in case.studies) for case in cases])
        self._points_away = np.array(
            [any(s["side"] * s["stat"] < 0 for s in case.studies) for case in cases]
        )
        self.is_round = np.array([all(map(_is_round, case.studies)) for case in cases])
        # Cases that have the same answer have the same number here.
        self.answer_ids = np.unique([" ".join(c.answer) for c in cases], return_inverse=True)[1]
        # Where floating point is strained, the program or the search may be off for that reason.
        self.is_hard = np.array([bool(case.limits) or abs(case.truth) > 600 for case in cases])
        with np.errstate(all="ignore"):
            self._size = np.maximum(1, np.nan_to_num(abs(self.given), posinf=1))
            roundoff = _ROUNDOFF * np.exp(column("log_cancelling"))
            self._slack = _CLOSE * self._size + np.minimum(roundoff, 0.01)
            # A right answer speaks against an edit only if the edit would have failed the check.
            scale = np.fmax(self._size, column("distance") / column("error"))
            self._allowed = np.where(self.fails, 0, tolerance * scale)
            self._error = np.where(self._negative, 1, np.fmin(column("distance"), self._size))
            self._width = column("half_width") + self._slack
            # A wrong value lands within `width` of the answer with a chance of about width/error.
            worth = np.nan_to_num(np.log(self._error / self._width), posinf=0).clip(0)
        self.match_worth = worth * (self.fails & np.isfinite(self.given))
        # A group that mixes kinds is left out, since the edits are sought one kind at a time.
        self.places: dict[Kind, list[int]] = defaultdict(list)
        for at, case in enumerate(cases):
            if len(set(case.kinds)) == 1:
                self.places[case.kinds[0]].append(at)

    def batch(self, kind: Kind, places: Sequence[int]) -> Batch:
        return Batch.of(kind, [self.cases[at].studies for at in places])

    def may_match(self, values: Values, at: Sequence[int]) -> Values:
        """A quick test, which lets through all that `fit` would match."""
        reach = 2 * self._width[at] + _LOOSE * self._size[at]
        return abs(values.real - self.given[at]) <= reach

    def fit(self, values: Values, at: Values = slice(None)) -> Fit:
        """`values` are Bayes factors as wide numbers, with the cases `at` along their last axis."""
        logs, is_negative = values.real, values.imag < 0
        fails, given, slack = self.fails[at], self.given[at], self._slack[at]
        with np.errstate(all="ignore"):
            gap = np.maximum(self._low[at] - logs, logs - self._high[at])
            gap[is_negative != self._negative[at]] = np.inf
            close = gap <= slack + self._allowed[at]
            reach = np.minimum(_LOOSE * self._size[at], _SHARE_OF_ERROR * self._error[at])
            loose = (gap <= reach) & fails & ~close
            # A loose match is worth less, by the digits in which it differs.
            lost = np.log(np.fmax(1, 10 ** np.ceil(np.log10(gap)) / self._width[at]))
            evidence = np.where(close, self.match_worth[at], (self.match_worth[at] - lost) * loose)
            changes = ~(abs(logs - self.truth.real[at]) <= slack) | is_negative
        # A change that cancelling terms could hide still counts if it gives the very answer.
        changes |= fails & (gap <= np.minimum(_CLOSE * self._size[at], reach))
        neither_has_value = ~np.isfinite(given) & (is_negative | ~(abs(logs) <= 709))
        matches = fails & changes & (close | loose | (neither_has_value & ~self.is_hard[at]))
        matches |= fails & np.isnan(given) & is_negative
        excused = (self.is_hard[at] & (fails | np.isnan(logs))) | ~np.isfinite(given)
        excused |= self._points_away[at] & fails & np.isnan(logs) & ~is_negative
        evidence = np.nan_to_num(evidence, posinf=0, neginf=0).clip(0) * matches
        return Fit(evidence, matches, changes & ~(close | matches | excused), loose)


def agree(one: Values, other: Values) -> Values:
    return np.isclose(one.real, other.real, 1e-8, 1e-8, equal_nan=True)


def _is_round(numbers: dict[str, float]) -> bool:
    """Different edits may agree at round numbers, as doubling and squaring do at τ² = 2."""
    doubled = (round(2 * numbers.get(name, 0), 9) for name in ("stat", "tau2", "omega"))
    return all(x % 1 == 0 and abs(x) <= 20 for x in doubled)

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
# A factor of the Bayes factor may overflow beyond the first |log BF₁₀|, and it does by the second.
_STRAINED, _OVERFLOWS = 600, 709


class Fit(NamedTuple):
    """How an edit's values meet the answers, case by case."""

    evidence: Values  # log(1/chance) of the match, or 0 where there is none
    matches: Values  # failures that it reproduces, including those where neither has a value
    misses: Values  # answers, right or wrong, that it would have changed and does not reproduce
    loose: Values  # matches that are not close


class CaseTable:
    """The answered cases. Most attributes are arrays, with an entry for each case."""

    def __init__(self, cases: Sequence[AnsweredCase], tolerance: float) -> None:
        def column(name: str) -> Values:
            return np.array([getattr(case, name) for case in cases])

        self.cases, self.subsets = cases, Subsets([case.features for case in cases])
        self.truth, self.given = from_log(column("truth")), column("given")
        self._low, self._high, self._negative = column("low"), column("high"), column("negative")
        self.fails = ~(column("is_right") | column("right_as_printed"))
        self.designs = np.array([str(case.kinds[0].design) for case in cases])
        self.has_r_of_1 = np.array([all(s.get("r") == 1 for s in case.studies) for case in cases])
        self.points_away = np.array(
            [any(s["side"] * s["stat"] < 0 for s in case.studies) for case in cases]
        )
        self.is_round = np.array([all(map(_is_round, case.studies)) for case in cases])
        # Cases that have the same answer have the same number here.
        self.answer_ids = np.unique([" ".join(c.answer) for c in cases], return_inverse=True)[1]
        # Where floating point is strained, the program or the search may be off for that reason.
        self.is_hard = np.array([bool(c.limits) or abs(c.truth) > _STRAINED for c in cases])
        with np.errstate(all="ignore"):
            self._magnitude = np.maximum(1, np.nan_to_num(abs(self.given), posinf=1))
            roundoff = _ROUNDOFF * np.exp(column("log_cancelling"))
            # The slack is what rounding may put between the program's value and the search's.
            self._slack = _CLOSE * self._magnitude + np.minimum(roundoff, 0.01)
            # A right answer speaks against an edit only if the edit would have failed the check.
            scale = np.fmax(self._magnitude, column("distance") / column("error"))
            self._allowed = np.where(self.fails, 0, tolerance * scale)
            self._error = np.where(self._negative, 1, np.fmin(column("distance"), self._magnitude))
            self._width = column("half_width") + self._slack
            # A wrong value lands within `width` of the answer with a chance of about width/error.
            worth = np.nan_to_num(np.log(self._error / self._width), posinf=0).clip(0)
        # This is the evidence that a close match with each case would give.
        self.match_worth = np.where(self.fails & np.isfinite(self.given), worth, 0)
        # A group that mixes kinds is left out, since the edits are sought one kind at a time.
        self.places: dict[Kind, list[int]] = defaultdict(list)
        for at, case in enumerate(cases):
            if len(set(case.kinds)) == 1:
                self.places[case.kinds[0]].append(at)

    def batch(self, kind: Kind, places: Sequence[int]) -> Batch:
        return Batch.of(kind, [self.cases[at].studies for at in places])

    def may_match(self, values: Values, at: Sequence[int]) -> Values:
        """A quick test, which lets through all that `fit` would match."""
        reach = 2 * self._width[at] + _LOOSE * self._magnitude[at]
        return abs(values.real - self.given[at]) <= reach

    @np.errstate(all="ignore")
    def fit(self, values: Values, at: Values = slice(None)) -> Fit:
        """`values` are Bayes factors as wide numbers, with the cases `at` along their last axis."""
        logs, is_negative = values.real, values.imag < 0
        fails, given, is_hard = self.fails[at], self.given[at], self.is_hard[at]
        magnitude, slack, worth = self._magnitude[at], self._slack[at], self.match_worth[at]

        # The gap is how far a value lies outside the range that would print as the answer did.
        gap = np.maximum(self._low[at] - logs, logs - self._high[at])
        gap[is_negative != self._negative[at]] = np.inf
        close = gap <= slack + self._allowed[at]
        reach = np.minimum(_LOOSE * magnitude, _SHARE_OF_ERROR * self._error[at])
        loose = fails & ~close & (gap <= reach)

        # An edit says nothing of a case whose value it leaves alone. But a change that cancelling
        # terms could hide still counts, if it gives the very answer.
        is_unchanged = (abs(logs - self.truth.real[at]) <= slack) & ~is_negative
        is_the_very_answer = fails & (gap <= np.minimum(_CLOSE * magnitude, reach))
        changes = ~is_unchanged | is_the_very_answer

        # An edit also reproduces a NaN or an infinity, if it would give no value there either.
        has_no_value = is_negative | np.isnan(logs) | (abs(logs) > _OVERFLOWS)
        neither_has_value = ~np.isfinite(given) & has_no_value & ~is_hard
        is_log_of_negative = np.isnan(given) & is_negative
        matches = fails & ((changes & (close | loose | neither_has_value)) | is_log_of_negative)

        # A disagreement is not held against the edit where either side may have lost its digits.
        not_computed = np.isnan(logs)
        cancelled_away = self.points_away[at] & fails & not_computed & ~is_negative
        excused = ~np.isfinite(given) | (is_hard & (fails | not_computed)) | cancelled_away
        misses = changes & ~close & ~matches & ~excused

        # A loose match is worth less, by the digits in which it differs.
        lost = np.log(np.fmax(1, 10 ** np.ceil(np.log10(gap)) / self._width[at]))
        evidence = np.where(close, worth, np.where(loose, worth - lost, 0))
        evidence = np.nan_to_num(evidence, posinf=0, neginf=0).clip(0)
        return Fit(np.where(matches, evidence, 0), matches, misses, loose)


def agree(one: Values, other: Values) -> Values:
    """Where two rows of wide numbers are the same but for rounding."""
    return np.isclose(one.real, other.real, 1e-8, 1e-8, equal_nan=True)


def _is_round(numbers: dict[str, float]) -> bool:
    """Different edits may agree at round numbers, as doubling and squaring do at τ² = 2."""
    doubled = (round(2 * numbers.get(name, 0), 9) for name in ("stat", "tau2", "omega"))
    return all(x % 1 == 0 and abs(x) <= 20 for x in doubled)

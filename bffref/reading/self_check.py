"""The verdict on how studies were read, from holding each against its own witnesses."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from bffref.errors import InputError
from bffref.formulas.notation import SIDED_TESTS
from bffref.reading import stand_ins
from bffref.reading.studies import Study
from bffref.reading.witnesses import (
    ADJUSTED,
    PValue,
    Ratio,
    Statistic,
    Verdict,
    Witness,
    witnesses_in,
)
from bffref.support import messages

_MOST_KEPT, _MOST_LISTED = 20, 10
# Another reading explains a file if it fits this share of the rows tried.
_NEARLY_ALL = 0.9


class _Compared(NamedTuple):
    place: str
    study: Study
    witnesses: Sequence[Witness]  # of one kind, and the first is the one to quote
    ratios: Sequence[Ratio]  # that could be the statistic instead

    def text(self) -> str:
        contrast = self.witnesses[0].contrast(self.study)
        return f"{self.place}: {contrast}" if self.place else contrast


@dataclass
class _Tally:
    """How many rows had one verdict, and the first few of them."""

    count: int = 0
    first: list[_Compared] = field(default_factory=list)


class _Rereading(NamedTuple):
    """Another way to read the rows. What is not given stays as it was."""

    test: str | None = None
    sides: tuple[str, ...] = ()
    ratio: int | None = None  # which of a row's estimates over its se is the statistic

    def fits(self, row: _Compared) -> bool:
        if row.study.test not in SIDED_TESTS:
            return False
        read = Statistic.of(row.study)
        try:
            values = read.values if self.ratio is None else row.ratios[self.ratio].values()
        except (InputError, IndexError):  # the row has no such ratio
            return False
        test = self.test or read.test
        dfs = read.dfs if test == "t" else (None,)
        other = Statistic(test, values, dfs, read.df2s, self.sides or read.sides)
        # Almost any reading agrees with p > .05.
        p_values = (one for one in row.witnesses if isinstance(one, PValue))
        telling = (p for p in p_values if not re.search("[>≥]", p.text))
        return any(p.compare(other) is Verdict.AGREES for p in telling)

    def explains(self, rows: list[_Compared]) -> bool:
        return sum(map(self.fits, rows)) >= _NEARLY_ALL * len(rows)


def _as_arguments(test: str, ratio: Ratio | None) -> str:
    return f"the test {test}, " + (f"with {ratio.name} and no statistic" if ratio else "with no df")


class SelfCheck:
    """`add` each study, then `finish` to say what was found.

    `options_for(test, ratio)` words the options for another reading, and `statistic` names the
    one that was taken.
    """

    def __init__(
        self,
        options_for: Callable[[str, Ratio | None], str] = _as_arguments,
        statistic: str = "the statistic",
    ) -> None:
        self._options_for, self._statistic = options_for, statistic
        self._tallies: dict[tuple[type, Verdict], _Tally] = defaultdict(_Tally)
        self.has_other_reading = False  # that the p-values agree with, once `finish` has found it
        self._adjusted = 0  # p-values that are too large, as adjusted ones may well be

    def add(
        self, place: str, study: Study, others: Iterable[Witness] = (), is_adjusted: bool = False
    ) -> None:
        """Of several p-values in a row, one that agrees is enough."""
        if not (witnesses := [*witnesses_in(study), *others]):
            return
        try:
            statistic = Statistic.of(study)
        except (InputError, ArithmeticError):  # such as a correlation that may round from 1
            return
        is_adjusted = is_adjusted or bool(ADJUSTED.search(study.fields.get("reported", "")))
        ratios = [one for one in witnesses if isinstance(one, Ratio) and not one.of_log]
        for kind in (PValue, Ratio):
            heard = [
                (witness, verdict)
                for witness in witnesses
                if isinstance(witness, kind) and (verdict := witness.compare(statistic))
            ]
            if not heard:
                continue
            heard.sort(key=lambda pair: pair[1] is not Verdict.AGREES)
            verdict = heard[0][1]
            if is_adjusted and (kind, verdict) == (PValue, Verdict.TOO_LARGE):
                self._adjusted += 1
                continue
            tally = self._tallies[kind, verdict]
            tally.count += 1
            if len(tally.first) < _MOST_KEPT:
                tally.first.append(_Compared(place, study, [one for one, _ in heard], ratios))

    def has_compared(self, kind: type) -> bool:
        return any(self._tallies[kind, verdict].count for verdict in Verdict)

    def is_confirmed(self, kind: type = PValue) -> bool:
        """Whether most of the witnesses of this kind agree."""
        right, wrong = self._right_and_wrong(kind)
        return right.count > wrong.count

    def finish(self, is_adjusted: bool = False, is_sample: bool = False, way_out: str = "") -> None:
        """`is_adjusted` is whether a note says that the p-values are.

        `way_out` ends the advice where they disagree, and no other reading explains them.
        """
        if is_adjusted:
            self._adjusted += self._tallies.pop((PValue, Verdict.TOO_LARGE), _Tally()).count
        if count := self._adjusted:
            messages.note(f"{count:,} of the p-values are taken as adjusted, and are not compared")
        for kind in (PValue, Ratio):
            if doubt := self._report(kind, "sampled rows" if is_sample else "rows", way_out):
                messages.warn(doubt)
                return  # which is said only once

    def _right_and_wrong(self, kind: type) -> tuple[_Tally, _Tally]:
        large = self._tallies[kind, Verdict.TOO_LARGE]
        small = self._tallies[kind, Verdict.TOO_SMALL]
        wrong = _Tally(large.count + small.count, large.first + small.first)
        return self._tallies[kind, Verdict.AGREES], wrong

    def _report(self, kind: type, unit: str, way_out: str) -> str | None:
        """Say that the rows agree, or list a few slips. Or else return the doubt to warn of."""
        right, wrong = self._right_and_wrong(kind)
        if not (total := right.count + wrong.count):
            return None
        names = " or ".join(dict.fromkeys(r.witnesses[0].name for r in wrong.first or right.first))
        rows = f"{total:,} {unit}"
        if not wrong.count:
            where = f" in all {rows} that were compared" if total > 1 else ""
            messages.note(f"{self._statistic} as read agrees with {names}{where}")
            return None
        advice = self._other_reading(wrong.first, right.first) if kind is PValue else ""
        self.has_other_reading |= bool(advice)
        is_common = wrong.count > right.count or wrong.count > max(_MOST_LISTED, total / 4)
        if not (is_common or (advice and wrong.count > 2)):
            messages.warn(_slips(wrong, names, rows))
            return None
        where = f" in {wrong.count:,} of {rows}" if total > 1 else ""
        said = f"{self._statistic} disagrees with {names}{where}: {wrong.first[0].text()}"
        if all(map(self._is_harmless, wrong.first)):
            messages.note(f"{said}. They are not used, and the p agrees")
            return None
        advice = advice or self._usual_advice(wrong.first[0], way_out)
        return f"{said}. The reading is in doubt: {advice}"

    def _is_harmless(self, row: _Compared) -> bool:
        """Such as a mean that was tested against a value other than 0, beside its se."""
        witness, study = row.witnesses[0], row.study
        is_guessed = isinstance(witness, Ratio) and witness.positions is not None
        is_unused = not study.variance and study.alternative == "two-sided"
        return is_guessed and is_unused and self.is_confirmed()

    def _other_reading(self, wrong: list[_Compared], right: list[_Compared]) -> str:
        """The options for the first other reading under which the p-values agree."""
        for other in _rereadings(wrong[0]):
            if not (other.explains(wrong) and other.explains(right)):
                continue
            if other.test is None:
                options = " or ".join(messages.option(alternative=side) for side in other.sides)
                return f"it agrees as a one-sided p, for which give {options}"
            ratio = None if other.ratio is None else wrong[0].ratios[other.ratio]
            what = f"{other.test} from {ratio.name}" if ratio else other.test
            return f"it agrees with a {what}, for which give {self._options_for(other.test, ratio)}"
        return ""

    def _usual_advice(self, row: _Compared, way_out: str) -> str:
        if isinstance(witness := row.witnesses[0], Ratio):
            if self.is_confirmed() or witness.of_log:
                return "check the sign of the estimate, and that the standard error is on its scale"
            options = self._options_for(row.study.test, witness)
            return f"if their ratio is the statistic, give {options}"
        if "correlation" in row.study.fields:
            return (
                "the correlation must be Pearson's, and for a partial one give "
                f"{messages.option('predictors')} as 1 more than the covariates{way_out}"
            )
        return f"check the test, its df, and that the statistic is one{way_out}"


def check_alone(study: Study) -> None:
    """Say all that there is to say of a study that comes by itself."""
    for caveat in study.caveats:
        caveat.say()
    if study.derived:
        messages.note(study.derivation)
    check = SelfCheck()
    check.add("", study)
    check.finish()
    used = {"p"} if check.has_compared(PValue) else set()
    if check.has_compared(Ratio) or study.variance:
        used |= {"estimate", "se", "variance"}
    if unused := [name for name in stand_ins.spare(study.fields) if name not in used]:
        messages.warn(f"not used, either for the statistic or to check it: {', '.join(unused)}")


def _rereadings(row: _Compared) -> Iterator[_Rereading]:
    """The likeliest first."""
    own = row.study.test
    # A df that the row gives speaks for a t. One that was only inferred from n does not.
    tests = (own, "z") if "df" in row.study.fields else ("z", own)
    for ratio in range(len(row.ratios)):
        for test in dict.fromkeys(tests):
            yield _Rereading(test, ratio=ratio)
    if own == "t" and "correlation" not in row.study.fields:
        yield _Rereading("z")
    for sides in (("greater",), ("less",), ("greater", "less")):
        yield _Rereading(sides=sides)


def _slips(wrong: _Tally, names: str, rows: str) -> str:
    in_order = sorted(wrong.first, key=lambda row: (len(row.place), row.place))  # 9 before 10
    lines = [row.text() for row in in_order[:_MOST_LISTED]]
    if more := wrong.count - len(lines):
        lines.append(f"and {more:,} more")
    summary = f"{wrong.count:,} of {rows} disagree with their own {names}, which may be slips"
    return "\n  ".join([f"{summary} in the source:", *lines])

"""The verdict on how studies were read, from holding each against its own witnesses."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from bffref.errors import InputError
from bffref.reading import rereadings, stand_ins
from bffref.reading.rereadings import Compared, Rereading
from bffref.reading.studies import Study
from bffref.reading.witnesses import (
    ADJUSTED,
    Interval,
    PValue,
    Quotient,
    Statistic,
    Verdict,
    Witness,
    witnesses_in,
)
from bffref.support import messages
from bffref.support.rationals import rounded_towards, to_text

_MOST_KEPT, _MOST_LISTED = 20, 10
_KINDS = (PValue, Quotient, Interval)  # the surest first
# A change in log BF₁₀ below this is one of under a tenth in the Bayes factor.
_LITTLE = 0.1


@dataclass
class _Tally:
    """How many rows had one verdict, and the first few of them with the largest of the rest."""

    count: int = 0
    first: list[Compared] = field(default_factory=list)

    def add(self, row: Compared) -> None:
        self.count += 1
        if len(self.first) < _MOST_KEPT:
            self.first.append(row)
        elif abs(row.study.stat) > abs(self.first[-1].study.stat):
            self.first[-1] = row  # A misreading matters most for the largest statistic.


def _as_arguments(test: str, quotient: Quotient | None) -> str:
    if quotient is None:
        return f"the test {test}, with no df"
    return f"the test {test}, with {' and '.join(quotient.fields)} and no statistic"


class SelfCheck:
    """`add` each study, then `finish` to say what was found.

    `options_for(test, quotient)` words the options for another reading, and `statistic` names the
    one that was taken.
    """

    def __init__(
        self,
        options_for: Callable[[str, Quotient | None], str] = _as_arguments,
        statistic: str = "the statistic",
    ) -> None:
        self._options_for, self._statistic = options_for, statistic
        self._tallies: dict[tuple[type, Verdict], _Tally] = defaultdict(_Tally)
        self._close = _Tally()  # The p-values of these rows agree on a slightly different df.
        self.adjusted = 0  # p-values that are too large, as adjusted ones may well be
        self.has_warned = False  # that the reading is in doubt

    def add(
        self,
        place: str,
        study: Study,
        others: Iterable[Witness] = (),
        is_adjusted: bool = False,
        quotients: Sequence[Quotient] = (),
    ) -> None:
        """Compare one study. Of several witnesses of a kind, one that agrees is enough.

        `others` are witnesses from outside its fields, and `quotients` other possible statistics.
        """
        if not (witnesses := [*witnesses_in(study), *others]):
            return
        try:
            statistic = Statistic.of(study)
        except (InputError, ArithmeticError):  # such as a correlation that may round from 1
            return
        is_adjusted = is_adjusted or bool(ADJUSTED.search(study.fields.get("reported", "")))
        quotients = quotients or _own_quotients(study, witnesses)
        for kind in _KINDS:
            heard = [
                (witness, verdict)
                for witness in witnesses
                if isinstance(witness, kind) and (verdict := witness.compare(statistic))
            ]
            if not heard:
                continue
            heard.sort(key=lambda pair: pair[1] is not Verdict.AGREES)
            row, verdict = Compared(place, study, [one for one, _ in heard], quotients), heard[0][1]
            if is_adjusted and (kind, verdict) == (PValue, Verdict.TOO_LARGE):
                self.adjusted += 1
                continue
            if kind is PValue and verdict is not Verdict.AGREES and _is_close(row, statistic):
                self._close.add(row)
            else:
                self._tallies[kind, verdict].add(row)

    def has_compared(self, kind: type) -> bool:
        return any(tally.count for tally in self._right_and_wrong(kind))

    def is_confirmed(self, kind: type = PValue) -> bool:
        """Whether most of the witnesses of this kind agree."""
        right, wrong = self._right_and_wrong(kind)
        return right.count > wrong.count

    def rules_out(self, df_of: Callable[[Study], Fraction]) -> bool:
        """Whether some p that agrees with its t would not, if the t had another df."""
        rows = self._tallies[PValue, Verdict.AGREES].first
        others = ((row, df_of(row.study)) for row in rows if row.study.test == "t")
        return any(df <= 0 or not Rereading("t", df=df).fits(row) for row, df in others)

    def finish(self, is_adjusted: bool = False, is_sample: bool = False, way_out: str = "") -> None:
        """`is_adjusted` is whether a note says that the p-values are.

        `way_out` ends the advice where they disagree, and no other reading explains them.
        """
        if is_adjusted:
            self.adjusted += self._tallies.pop((PValue, Verdict.TOO_LARGE), _Tally()).count
        if count := self.adjusted:
            messages.note(f"{count:,} of the p-values are taken as adjusted, and are not compared")
        for kind in _KINDS:
            if doubt := self._report(kind, "sampled rows" if is_sample else "rows", way_out):
                messages.warn(doubt)
                self.has_warned = True
                return  # One doubt is enough.

    def _right_and_wrong(self, kind: type) -> tuple[_Tally, _Tally]:
        right = self._tallies[kind, Verdict.AGREES]
        wrong = [self._tallies[kind, verdict] for verdict in (Verdict.TOO_LARGE, Verdict.TOO_SMALL)]
        if kind is PValue and self._close.count:
            # Among many that are far off, a few p-values come close by chance.
            if sum(tally.count for tally in wrong) > self._close.count + right.count:
                wrong.append(self._close)
            else:
                right = _Tally(right.count + self._close.count, right.first)
        firsts = [row for tally in wrong for row in tally.first]
        return right, _Tally(sum(tally.count for tally in wrong), firsts)

    def _report(self, kind: type, unit: str, way_out: str) -> str | None:
        """Say that the rows agree, or list a few slips. Or else return the doubt to warn of."""
        right, wrong = self._right_and_wrong(kind)
        if not (total := right.count + wrong.count):
            return None
        quoted_rows = wrong.first or right.first or self._close.first
        # One p that agrees is enough, so where a row disagrees, all of its p-values do.
        shown = None if wrong.first and kind is PValue else 1
        names = " or ".join(
            dict.fromkeys(w.name for row in quoted_rows for w in row.witnesses[:shown])
        )
        rows = f"{total:,} {unit}"
        if not wrong.count:
            where = f" in all {rows} that were compared" if total > 1 else ""
            remark = self._on_close_rows() if kind is PValue else ""
            messages.note(f"{self._statistic} as read agrees with {names}{where}{remark}")
            return None
        where = f" in {wrong.count:,} of {rows}" if total > 1 else ""
        said = f"{self._statistic} disagrees with {names}{where}: {wrong.first[0].text()}"
        others_agree = self.is_confirmed(PValue) or self.is_confirmed(Quotient)
        if kind is Interval and others_agree and not wrong.first[0].study.se_sets_tau2:
            messages.note(f"{said}. The interval is not used, and other numbers agree")
            return None
        other = None if kind is Quotient else rereadings.explaining(wrong.first, right.first)
        is_common = wrong.count > right.count or wrong.count > max(_MOST_LISTED, total / 4)
        if not (is_common or (other and wrong.count > 2)):
            messages.warn(_slips(wrong, names, rows))
            return None
        if all(map(self._is_harmless, wrong.first)):
            messages.note(f"{said}. They are not used, and the p agrees")
            return None
        if other is None:
            return f"{said}. The reading is in doubt: {self._usual_advice(wrong.first[0], way_out)}"
        advice, change = self._advice(other, wrong.first[0]), _change_under(other, wrong.first)
        if change is not None and change < _LITTLE:
            return f"{said}; {advice}. {_how_little(change).capitalize()}"
        return f"{said}. The reading is in doubt: {advice}"

    def _on_close_rows(self) -> str:
        """What fits the p-values that are only close, and how little that matters."""
        if not (rows := self._close.first):
            return ""
        dfs: list[tuple[Study, Fraction | None]] = []
        for row in rows:
            ends = rereadings.close_dfs(row.study) or ()
            best = rereadings.df_of_a_t([row]) if row.study.test == "z" else None
            dfs += [(row.study, df) for df in ([best] if best else ends)]
        if rows[0].study.test == "t":
            remark = ", if a whole df is Welch's with its decimals left off"
        elif df := rereadings.df_of_a_t(rows):
            remark = f", if the z is really a t on many df, such as {int(df):,}"
        else:
            remark = ", if the z is really a t on many df"
        change = rereadings.largest_change(dfs)
        return f"{remark}; {'that matters little' if change is None else _how_little(change)}"

    def _is_harmless(self, row: Compared) -> bool:
        """Whether an estimate/se that disagrees can be passed over: it is unused, and the p agrees.

        That happens for a mean that was tested against a value other than 0.
        """
        witness, study = row.witnesses[0], row.study
        is_guessed = isinstance(witness, Quotient) and witness.headings is not None
        is_unused = not study.variance and study.alternative == "two-sided"
        return is_guessed and is_unused and self.is_confirmed()

    def _advice(self, other: Rereading, row: Compared) -> str:
        """The options for a reading under which the witnesses agree."""
        if other.test is None:
            options = " or ".join(messages.option(alternative=side) for side in other.sides)
            return f"it agrees as a one-sided p, for which give {options}"
        if other.df:
            options = f"{self._options_for('t', None)} and its {messages.option('df')}"
            return f"it agrees with a t on about {to_text(other.df)} df, for which give {options}"
        quotient = None if other.quotient is None else row.quotients[other.quotient]
        what = f"{other.test} from {quotient.name}" if quotient else other.test
        return f"it agrees with a {what}, for which give {self._options_for(other.test, quotient)}"

    def _usual_advice(self, row: Compared, way_out: str) -> str:
        witness, study = row.witnesses[0], row.study
        if isinstance(witness, Interval):
            return "check the interval's level, and that the standard error is on its scale"
        if isinstance(witness, Quotient):
            fitting = (one for one in row.quotients if "ratio" in one.fields)
            read = Statistic.of(study)
            if ratio := next((q for q in fitting if q.compare(read) is Verdict.AGREES), None):
                options = self._options_for(study.test, ratio)
                return f"it agrees with {ratio.name}, for which give {options}"
            if self.is_confirmed() or "ratio" in witness.fields:
                return "check the sign of the estimate, and that the standard error is on its scale"
            return f"if their ratio is the statistic, give {self._options_for(study.test, witness)}"
        if "correlation" in study.fields:
            return (
                "the correlation must be Pearson's, and for a partial one give "
                f"{messages.option('predictors')} as 1 more than the covariates{way_out}"
            )
        if "lower" in stand_ins.SOURCES[stand_ins.source_of(study.fields)]:
            return f"check the interval's level, and that the p is from the same Wald test{way_out}"
        return f"check the test, its df, and that the statistic is one{way_out}"


def check_alone(study: Study) -> None:
    """Say all that there is to say of a study that comes by itself."""
    for caveat in study.caveats:
        caveat.say()
    if study.origin:
        messages.note(study.derivation)
    if remark := study.on_one_df():
        messages.note(remark)
    check = SelfCheck()
    check.add("", study)
    check.finish()
    checked_by = {
        PValue: stand_ins.P_FIELDS,
        Quotient: ("estimate", "ratio", "se", "variance", "ratio_se"),
    }
    used = {
        name for kind, names in checked_by.items() if check.has_compared(kind) for name in names
    }
    if "lower" in study.fields and "upper" in study.fields:
        used |= {"estimate", "ratio", "lower", "upper", "level"}
    if study.variance:
        used |= {"estimate", "ratio"}
    spare = stand_ins.spare(study.fields, needs_se=study.variance is not None)
    if unused := [name for name in spare if name not in used]:
        messages.warn(f"not used, either for the statistic or to check it: {', '.join(unused)}")


def _own_quotients(study: Study, witnesses: Sequence[Witness]) -> list[Quotient]:
    """Each reading of the study's own estimate and standard error: as they stand, or as a ratio."""
    pairs = [one for one in witnesses if isinstance(one, Quotient)]
    needs = stand_ins.SOURCES[stand_ins.source_of(study.fields)]
    if len(needs) == 2:
        pairs.append(Quotient((needs[0], needs[1]), tuple(study.fields[name] for name in needs)))
    return [other for pair in pairs[:1] for other in readings_of(pair)]


def readings_of(pair: Quotient) -> list[Quotient]:
    """The quotient itself, and the same two numbers taken as a ratio with a standard error."""
    spreads = ("variance",) if "variance" in pair.fields else ("se", "ratio_se")
    fields = dict.fromkeys([pair.fields, *(("ratio", spread) for spread in spreads)])
    return [pair._replace(fields=each) for each in fields]


def _is_close(row: Compared, statistic: Statistic) -> bool:
    if not (dfs := rereadings.close_dfs(row.study)):
        return False
    other = statistic._replace(test="t", dfs=dfs)
    return any(witness.compare(other) is Verdict.AGREES for witness in row.witnesses)


def _change_under(other: Rereading, rows: Sequence[Compared]) -> float | None:
    """How far log BF₁₀ moves under a reading that changes only a z to a t, or a t to a z."""
    if other.test is None or other.quotient is not None:
        return None
    return rereadings.largest_change([(row.study, other.df) for row in rows])


def _how_little(change: float) -> str:
    shown = rounded_towards(max(change, 1e-6), 1, up=True)
    return f"in the rows tried, that would change the log of the result by at most {shown:f}"


def _slips(wrong: _Tally, names: str, rows: str) -> str:
    in_order = sorted(wrong.first, key=lambda row: (len(row.place), row.place))  # 9 before 10
    lines = [row.text() for row in in_order[:_MOST_LISTED]]
    if more := wrong.count - len(lines):
        lines.append(f"and {more:,} more")
    summary = f"{wrong.count:,} of {rows} disagree with their own {names}, which may be slips"
    return "\n  ".join([f"{summary} in the source:", *lines])

"""Other ways to read a row whose witnesses disagree with it, and how much they would matter."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from bffref.errors import AccuracyError, InputError
from bffref.exact import evaluate
from bffref.formulas.notation import SIDED_TESTS
from bffref.reading.printed import Range
from bffref.reading.studies import Study, case_of
from bffref.reading.witnesses import Interval, PValue, Quotient, Statistic, Verdict, Witness
from bffref.support.rationals import to_decimal

# Another reading explains a file if it fits this share of the rows tried.
_NEARLY_ALL = 0.9
_LEAST_DF, _MOST_DF = 2, 10**7
_LARGEST_Z = 30  # Past this, the tail of a t on many df is slow to compute.


class Compared(NamedTuple):
    """A row, with what it was held against."""

    place: str
    study: Study
    witnesses: Sequence[Witness]  # of one kind, and the first is the one to quote
    quotients: Sequence[Quotient]  # that could be the statistic instead

    def text(self) -> str:
        contrast = self.witnesses[0].contrast(self.study)
        return f"{self.place}: {contrast}" if self.place else contrast


class Rereading(NamedTuple):
    """Another way to read the rows. What is not given stays as it was."""

    test: str | None = None
    sides: tuple[str, ...] = ()
    quotient: int | None = None  # which of a row's quotients is the statistic
    df: Fraction | None = None

    def fits(self, row: Compared) -> bool:
        if row.study.test not in SIDED_TESTS:
            return False
        read = Statistic.of(row.study)
        try:
            values = read.values if self.quotient is None else row.quotients[self.quotient].values()
        except (InputError, IndexError):  # The row has no such quotient.
            return False
        test = self.test or read.test
        dfs = (self.df,) if self.df else read.dfs if test == "t" else (None,)
        other = Statistic(test, values, dfs, read.df2s, self.sides or read.sides)
        witnesses = row.witnesses
        if self.quotient is not None and "ratio" in row.quotients[self.quotient].fields:
            # The estimate is now taken as a ratio, so an interval that shows it to be one agrees.
            witnesses = [
                w._replace(estimate=None) if isinstance(w, Interval) else w for w in witnesses
            ]
        telling = (one for one in witnesses if not isinstance(one, PValue) or one.is_telling)
        return any(witness.compare(other) is Verdict.AGREES for witness in telling)

    def explains(self, rows: Sequence[Compared]) -> bool:
        return sum(map(self.fits, rows)) >= _NEARLY_ALL * len(rows)


def explaining(wrong: Sequence[Compared], right: Sequence[Compared]) -> Rereading | None:
    """The likeliest other reading under which the witnesses of all these rows agree."""
    others = (one for one in _rereadings(wrong) if one.explains(wrong) and one.explains(right))
    return next(others, None)


def _rereadings(rows: Sequence[Compared]) -> Iterator[Rereading]:
    study, is_p = rows[0].study, isinstance(rows[0].witnesses[0], PValue)
    # A df that the row gives speaks for a t. One that was only inferred from n does not.
    tests = (study.test, "z") if "df" in study.fields or not is_p else ("z", study.test)
    for quotient in range(len(rows[0].quotients)):
        for test in dict.fromkeys(tests):
            yield Rereading(test, quotient=quotient)
    if not is_p:
        return
    if study.test == "t" and "correlation" not in study.fields:
        yield Rereading("z")
    for sides in (("greater",), ("less",), ("greater", "less")):
        yield Rereading(sides=sides)
    # Some df fits any one p that is too large for a z, so it takes several rows to show a t.
    if len(rows) > 2 and (df := df_of_a_t(rows)):
        yield Rereading("t", df=df)


def close_dfs(study: Study) -> tuple[Fraction, Fraction | None] | None:
    """The range of df on which a t is all but the same as the test that was read, if there is one.

    A t on many df is often printed as a z, and Welch's df as a whole number.
    """
    if study.test == "z":
        # From this many df on, a t and a z with the same p differ by under 5%. None is infinite.
        least = max(Fraction(100), 5 * (study.stat**2 + 1))
        return (least, None) if abs(study.stat) < _LARGEST_Z else None
    df, sizes = study.df, study.sizes
    if study.test != "t" or "df" not in study.fields or df % 1 or df < _LEAST_DF:
        return None
    is_exact = (
        not study.design.missing_size(sizes) and sizes.given() and study.design.t_df(sizes) == df
    )
    return None if is_exact else (df - Fraction(1, 2), df + 1)  # It was rounded, or cut short.


def df_of_a_t(rows: Sequence[Compared]) -> Fraction | None:
    """A round df on which the p of the largest z among these rows is that of a t."""
    usable = [row for row in rows if row.study.test == "z" and abs(row.study.stat) < _LARGEST_Z]
    if not usable:
        return None
    row = max(usable, key=lambda each: abs(each.study.stat))
    read, low, high = Statistic.of(row.study), math.log(_LEAST_DF), math.log(_MOST_DF)
    for _ in range(20):
        df = Fraction(to_decimal(Fraction(math.exp(middle := (low + high) / 2)), 2))
        # Narrowed to its middle, the statistic leads to the df that fits best.
        point = read._replace(test="t", values=Range(row.study.stat, row.study.stat), dfs=(df,))
        verdict = row.witnesses[0].compare(point)
        if verdict is Verdict.AGREES:
            break
        low, high = (low, middle) if verdict is Verdict.TOO_LARGE else (middle, high)
    return df if Rereading("t", df=df).fits(row) else None


def largest_change(rows: Sequence[tuple[Study, Fraction | None]]) -> float | None:
    """How far log BF₁₀ moves if each study is a t on the df beside it, or a z where that is None.

    It is None if the studies have no prior of their own, as those of a curve do not.
    """
    with suppress(InputError, AccuracyError):
        changes = []
        for study, df in rows:
            case = case_of(study)
            other = replace(case, test="t" if df else "z", df=df)
            before, after = (evaluate.log_bf10_to_places(each, 12) for each in (case, other))
            changes.append(abs(float(after) - float(before)))
        return max(changes)
    return None

"""What the words in a row's unread cells, and in their headings, say against its reading."""

import re
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property

from bffref.cases.spellings import fold
from bffref.reading import estimates, remarks
from bffref.reading.studies import Study
from bffref.reading.typed_intervals import levels_in
from bffref.support.messages import option
from bffref.support.rationals import quoted, to_text
from bffref.tables.checks.witness_columns import BOUND, NAMES_P
from bffref.tables.header import Header
from bffref.tables.rows import Row
from bffref.tables.totals import is_summary_label

_YES = r"true|t|yes|y|x|1(?:\.0)?|wahr|vrai|ja|oui|s[ií]"
_NO = r"false|f|no|n|0(?:\.0)?|falsch|faux|nein|non"
# A heading, as folded, and a cell under it that together say something.
_FLAGS = (
    (r".*(?:one|1)(?:side|tail).*|directional", _YES, "one-sided"),
    (r"hypothesis|h[1a]", r"positive|negative|.* [<>] .*", "one-sided"),
    (r".*(?:two|2)(?:side|tail).*", _NO, "one-sided"),
    (
        r"(?!.*(?:two|2|detail))(?:.*tail|(?:n|num|test)?side(?!effect)).*",
        r"1(?:\.0)?|one|left|right|upper|lower",
        "one-sided",
    ),
    (
        r".*(?:two|2)(?:sample|group).*|(?:is)?(?:independent|unpaired|between|welch).{0,8}",
        _YES,
        "two-sample",
    ),
    (r"(?:is)?(?:paired|onesample|within).{0,8}", _NO, "two-sample"),
    (r"(?:n|no|num|number)?(?:of)?(?:groups|samples|arms)", r"2(?:\.0)?|two", "two-sample"),
)
# Tests whose statistic, which R and others head just "statistic", is none of ours.
_OTHER_TEST = re.compile(r"Wilcox|Whitney|Spearman's|Kendall's|Shapiro-|Smirnov")
# Correlations of ranks, for which the t of a regression does not hold.
_RANK_CORRELATION = re.compile(r"(?i:kendall|spearman|\btau\b)")
# Read in bulk, a subtotal in the middle of a table is looked for only if it has one of these.
_SUMMARY_STEMS = ("total", "overall", "pooled", "summary", "combined")


def on_other_level(text: str, study: Study) -> str | None:
    """A warning if some words give a confidence level that the study's interval does not have."""
    if "lower" not in study.fields:
        return None
    level = to_text(100 * estimates.level_of(study.fields))
    if others := levels_in(text) - {level}:
        said = f"{min(others)}% is not acted on, and the interval's level is {level}%"
        return f"{said}; to change that, give {option('level')} or a column level"
    return None


class UnreadWords:
    """`once(topic, message)` warns the first time that a topic is met."""

    def __init__(self, header: Header, once: Callable[[Hashable, str], None]) -> None:
        self._header, self._once = header, once

    def check(self, row: Row) -> None:
        for at in self._watched:
            cell = row.cells[at]
            if cell and (self._flags[at] or self._may_say_something(cell)):
                self._check_cell(row, at)

    def meanings(
        self, cells_at: Callable[[int], Sequence[str]], numeric: set[int]
    ) -> list[list[Hashable]]:
        """For each column that could earn a warning, what each of its cells says."""
        said: list[list[Hashable]] = []
        for at in (at for at in self._watched if self._flags[at] or at not in numeric):
            cells = cells_at(at)
            if self._flags[at] or self._may_say_something("\n".join(cells)):
                meaning = {cell: self._meaning(at, cell) for cell in set(cells)}
                said.append([meaning[cell] for cell in cells])
        return said

    def _may_say_something(self, text: str) -> bool:
        """A quick test of a whole column, which has a cell on each line."""
        lower = text.lower()
        return bool(
            remarks.made_in(text)
            or any(stem in lower for stem in _SUMMARY_STEMS)
            or ("%" in text and levels_in(text))
            or (any(sign in text for sign in "<>≤≥") and BOUND.search(text))
            or (self._is_test_assumed and _OTHER_TEST.search(text))
            or (self._may_have_correlations and _RANK_CORRELATION.search(text))
        )

    def _meaning(self, at: int, cell: str) -> tuple[Hashable, ...]:
        """All that a cell says. Most say nothing, and then every part of this is false."""
        said = tuple(remarks.made_in(self._spoken(at, cell)))
        patterns = (BOUND, _OTHER_TEST, _RANK_CORRELATION)
        return (
            said,
            is_summary_label(cell),
            frozenset(levels_in(cell)),
            *(bool(pattern.search(cell)) for pattern in patterns),
        )

    def _spoken(self, at: int, cell: str) -> str:
        flags = self._flags[at]
        return next((said for cells, said in flags if cells.fullmatch(cell.strip())), cell)

    def _check_cell(self, row: Row, at: int) -> None:
        heading, cell = self._header.headings[at], row.cells[at]
        where = f"row {row.number}, column {quoted(heading)}"
        study, name = row.study, heading or str(at + 1)
        ignore, names_test = option(ignore=name), at == self._header.positions.get("test")
        way = option(column={"test": name}) if names_test else ignore
        for remark in remarks.made_in(self._spoken(at, cell)):
            is_stated = remark.field in self._header.positions and remark.field in study.fields
            value = str(getattr(study, remark.field))
            if not is_stated and remark.is_unheeded(study.test, value, study.fields):
                warning = remark.caveat(cell, value).text()
                self._header.warned_of.add(at)
                self._once((at, remark), f"{where}: {warning}; {way} says that it is right")
        if "correlation" in study.fields and _RANK_CORRELATION.search(cell):
            message = f"the correlation of {quoted(cell)} may not be Pearson's, but is taken as it"
            self._once((at, "ranks"), f"{where}: {message}; {ignore} says that it is right")
        elif self._is_test_assumed and "reported" not in study.fields and _OTHER_TEST.search(cell):
            message = f"the statistic of {quoted(cell)} may be no {study.test}, but is taken as one"
            self._once((at, "other test"), f"{where}: {message}; {ignore} says that it is right")
        if on_level := on_other_level(cell, study):
            self._once((at, "level"), f"{where}: {on_level}; {ignore} says that it is right")
        if BOUND.search(cell) and not NAMES_P.search(" ".join(self._header.headings[at : at + 2])):
            self._once(
                (at, "bound"),
                f"{where}: {quoted(cell)} may make the statistic a bound, but it is taken as a "
                f"value; give {option(column={'relation': name})} to refuse such rows, or {ignore}",
            )

    @cached_property
    def _may_have_correlations(self) -> bool:
        """A column `stat` of words may hold typed correlations, which are never read in bulk."""
        header = self._header
        typed = header.first_cells(header.positions["stat"]) if "stat" in header.positions else []
        is_by_layout = any(layout.by_test for layout in header.layouts)
        return "correlation" in header.positions or is_by_layout or "=" in "".join(typed)

    @cached_property
    def _is_test_assumed(self) -> bool:
        """Whether neither the statistic's heading nor a column says which test it is."""
        positions = self._header.positions
        return "stat" in positions and "test" not in positions and not self._header.test

    @cached_property
    def _watched(self) -> list[int]:
        """The unread columns, and one that names the test in words that may say more."""
        header = self._header
        named = [header.positions["test"]] if "test" in header.positions else []
        return [at for at in (*header.unread(), *named) if at not in header.declared]

    @cached_property
    def _flags(self) -> list[list[tuple[re.Pattern[str], str]]]:
        return [
            [
                (re.compile(cells, re.IGNORECASE), said)
                for headings, cells, said in _FLAGS
                if re.fullmatch(headings, fold(heading)) and not NAMES_P.search(heading)
            ]
            for heading in self._header.headings
        ]

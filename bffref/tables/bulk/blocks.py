"""A block of rows, from its cells to its log Bayes factors.

Rows that are alike are settled together. A row goes to the reader of single rows if it is odd,
breaks a rule, or is the first of its kind, so that every message comes from there, in row order.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bffref.bayes_factor import bounds
from bffref.cases.case import Case
from bffref.errors import AccuracyError, InputError
from bffref.fast import evaluate
from bffref.fast.inputs import Arguments
from bffref.formulas.prior import Prior
from bffref.reading.fields import CASE_FIELDS
from bffref.reading.rounding import extremes, statistic_range
from bffref.reading.stand_ins import GUARD_DIGITS
from bffref.reading.studies import Study
from bffref.support import messages
from bffref.support.rationals import to_float, to_text
from bffref.tables.bulk import groups
from bffref.tables.bulk.cells import Cells, FrameCells, TextCells
from bffref.tables.evaluation import Entry, entry_of
from bffref.tables.reader import CaseFile
from bffref.tables.results import Part
from bffref.tables.rows import Row

# A derived statistic gets GUARD_DIGITS more than this: the 15 digits that a double is sure of.
DIGITS = 15 - GUARD_DIGITS
_TEXT_DIGITS = 17
# Fewer rows than this are quicker singly.
SMALLEST_GROUP = 8
# A group whose first few rows are all bad is likely bad throughout.
_MOST_MODELS = 5
# The rows that are held against their own p-values: the first hundred, and then ever fewer.
_COMPARED = frozenset([*range(100), *(round(100 * 1.05**step) for step in range(400))])
# A result of these names is a float, even where it comes from a single row's text.
_FLOATS = ("tau2_used", "df_used", "stat_used", "omega_in_measure")


def parts(file: CaseFile, rounded_inputs: bool, as_text: bool) -> Iterator[Part]:
    """Without `as_text` the source is a frame, which keeps its own cells and is one block."""
    if not as_text:
        yield _Work(file, 0, FrameCells(file), rounded_inputs).part()
        return
    total = sum(1 for _ in file.records.blocks()) if messages.shows_progress() else None
    for first, block in messages.progress(file.records.blocks(), total, "block"):
        yield _Work(file, first, TextCells(file, block), rounded_inputs).part()


class _Work:
    """One block on its way to results. A row is known by its position `at` in the block."""

    def __init__(self, file: CaseFile, first: int, cells: Cells, rounded_inputs: bool) -> None:
        self._file, self._first, self._cells = file, first, cells
        self._size = size = cells.size
        self._floats: dict[str, Any] = {}  # results by column, and the evaluator's arguments
        self._float_names = (*_FLOATS, "omega") if "measure" in file.reader.defaults else _FLOATS
        # Rows that are settled together share their texts: each has an index into this list,
        # which is 0 for a row with no result.
        self._texts: list[Mapping[str, str]] = [{}]
        self._texts_of_row = np.zeros(size, np.int32)
        # For rounded inputs: the statistic's range as text, and its weakest and strongest values.
        self._ranges: dict[int, dict[str, str]] = {}
        self._extremes = np.empty((2, size)) if rounded_inputs else None
        # Each kind of row takes one call of the evaluator.
        self._kinds: dict[tuple[type[Prior], str, str], Any] = defaultdict(
            lambda: np.zeros(size, bool)
        )
        self._singly = np.ones(size, bool)  # the rows that the reader of single rows is to see
        self._kept = np.ones(size, bool)  # all but empty rows and notes

    def part(self) -> Part:
        for rows in self._cells.groups():
            if len(rows) >= SMALLEST_GROUP:
                self._settle_group(rows)
        self._settle_singly()
        for kind, rows in self._kinds.items():
            self._evaluate(kind, _selector(rows))
        kept = _selector(self._kept)
        numbers: Any = range(self._first, self._first + self._size)
        if not self._kept.all():
            numbers = np.array(numbers)[kept]
        return Part(numbers, self._cells.written(kept), self._columns(kept))

    def _settle_singly(self) -> None:
        start = self._first - self._file.records.first_row
        compared = {row - start for row in _COMPARED if 0 <= row - start < self._size}
        if self._file.witnesses.exist:
            self._singly[list(compared)] = True
        singly = np.flatnonzero(self._singly).tolist()
        self._file.cases += self._size - len(singly)  # it counts the others as it reads them
        for at in singly:
            self._settle_row(at, compare=at in compared)

    def _columns(self, kept: Any) -> dict[str, Any]:
        """The results of the rows that are kept, as `Part.named` holds them."""
        columns = {n: x[kept] for n, x in self._floats.items() if n not in Arguments._fields}
        texts_of_row = self._texts_of_row[kept]
        in_use = self._texts[1:] if texts_of_row.all() else self._texts
        for name in {name for texts in in_use for name in texts} - columns.keys():
            if len(values := {texts.get(name, "") for texts in in_use}) == 1:
                columns[name] = values.pop()
            else:
                choices = np.array([texts.get(name, "") for texts in self._texts], object)
                columns[name] = choices[texts_of_row].tolist()
        if self._ranges:
            ranges = [self._ranges.get(at, {}) for at in np.flatnonzero(self._kept).tolist()]
            for name in ("stat_low", "stat_high"):
                columns[name] = [ends.get(name, "") for ends in ranges]
        return columns

    def _settle_group(self, rows: NDArray[np.intp]) -> None:
        """The first good row is read exactly, as a model for the others."""
        cells, header = self._cells, self._file.header
        for at in rows[:_MOST_MODELS].tolist():
            with suppress(InputError, AccuracyError):
                model = self._file.row(self._first + at, cells.row(at)[: len(header.headings)])
                entry = entry_of(model, header, _TEXT_DIGITS)
                break
        else:
            return
        study, case = model.study, entry.case
        assert case is not None
        if not groups.can_settle(study) or (study.derived and self._extremes is not None):
            return
        rows = rows[np.searchsorted(rows, at) :]
        varying = {n: _taken(x, rows) for n, x in cells.numbers.items() if n in study.fields}
        settled = groups.settle(study, type(case.prior), varying, len(rows))
        if self._extremes is not None:
            typed = cells.texts("stat")
            for i in np.flatnonzero(settled.is_good).tolist():
                as_typed = replace(study, fields={"stat": typed[rows[i]]})
                try:
                    self._place_range(rows[i], case, as_typed)
                except InputError:
                    settled.is_good[i] = False
        if not len(good := _taken(rows, settled.is_good)):
            return
        for position, name in header.rewritten.items():
            if name in CASE_FIELDS and name not in varying:
                cells.write(position, good, entry.cells[position])
        results = {name: _taken(x, settled.is_good) for name, x in settled.results.items()}
        arguments = [_taken(values, settled.is_good) for values in settled.arguments]
        self._place(_run(good), entry, arguments, results)
        self._singly[_run(good)] = False
        # For their messages: the first row, and the first that earns each caveat.
        self._singly[good[0]] = True
        for holds in settled.caveats:
            self._singly[rows[holds & settled.is_good][:1]] = True

    def _settle_row(self, at: int, compare: bool) -> None:
        row = self._file.read(self._first + at, self._cells.row(at), compare)
        if row is None:
            self._kept[at] = False
            return
        if self._texts_of_row[at]:  # its group has settled it, and it was read for its messages
            return
        if not isinstance(row, Row):
            self._cells.write(slice(None), at, row)
            return
        self._cells.write(slice(None), at, row.cells)  # as they stay if the row proves bad
        with self._file.checking(row):
            entry = entry_of(row, self._file.header, _TEXT_DIGITS)
            assert entry.case is not None
            arguments, results = _in_floats(row.study, entry.case)
            if self._extremes is not None:
                self._place_range(at, entry.case, row.study)
            self._cells.write(slice(None), at, entry.cells)
            self._place(at, entry, arguments, results)

    def _place(
        self, rows: Any, entry: Entry, arguments: list[Any], results: Mapping[str, Any]
    ) -> None:
        case = entry.case
        assert case is not None
        self._kinds[type(case.prior), case.test, case.alternative][rows] = True
        for name, values in zip(Arguments._fields, arguments, strict=False):
            self._put(name, rows, values)
        self._texts_of_row[rows] = len(self._texts)
        self._texts.append(entry.named)
        for name in self._float_names:
            if text := entry.named.get(name):
                self._put(name, rows, results.get(name, float(text)))

    def _put(self, name: str, rows: Any, values: Any) -> None:
        """One group mostly has the whole block, and its arrays are then kept and not copied."""
        size = self._size
        if isinstance(rows, slice) and rows.indices(size)[:2] == (0, size):
            self._floats[name] = values if np.ndim(values) else np.broadcast_to(values, size)
            return
        if name not in self._floats:
            self._floats[name] = np.full(size, np.nan)
        self._floats[name][rows] = values

    def _place_range(self, at: int, case: Case, study: Study) -> None:
        assert self._extremes is not None
        stats, domain = statistic_range(study), evaluate.domain(type(case.prior), case.test)["stat"]
        self._extremes[:, at] = [_float(end.stat, "stat", *domain) for end in extremes(case, stats)]
        self._ranges[at] = bounds.statistic_fields(stats, _TEXT_DIGITS - GUARD_DIGITS)

    def _evaluate(self, kind: tuple[type[Prior], str, str], rows: Any) -> None:
        names = Arguments._fields[: len(evaluate.domain(*kind[:2]))]
        columns = (self._floats[name][rows] for name in names)
        # The evaluator is quicker with one r than with an array of equal ones.
        arguments = [x[0] if x[0] == x[-1] and (x == x[0]).all() else x for x in columns]
        stats = {"log_bf10": arguments[0]}
        if self._extremes is not None:
            stats |= zip(bounds.RANGE_FIELDS, self._extremes[:, rows], strict=True)
        for name, stat in stats.items():
            self._put(name, rows, evaluate.log_bf10(*kind, Arguments(stat, *arguments[1:])))


def _in_floats(study: Study, case: Case) -> tuple[list[float], dict[str, float]]:
    """A single row's arguments and results: as in a group, or failing that, rounded from exact."""
    family = type(case.prior)
    if groups.can_settle(study) and (settled := groups.settle(study, family, {}, 1)).is_good[0]:
        return list(map(float, settled.arguments)), settled.results
    exact: tuple[Any, ...] = (case.stat, case.tau2, case.prior.shape, case.df, case.df2)
    ranges = evaluate.domain(family, case.test).items()
    return [_float(x, name, *ends) for (name, ends), x in zip(ranges, exact, strict=False)], {}


def _float(value: Fraction, name: str, low: float, high: float) -> float:
    if not low <= (number := to_float(value)) <= high:
        allowed = f"from {low:g} to {high:g} with {messages.option(fast=True)}"
        raise InputError(f"{name} must be {allowed}, not {to_text(value)}", name)
    return number


def _taken(values: Any, chosen: Any) -> Any:
    """`chosen` is a mask or sorted positions. If it takes every value, none is copied."""
    is_all = chosen.all() if chosen.dtype == bool else np.size(values) == len(chosen)
    return values if is_all or not np.ndim(values) else values[chosen]


def _selector(mask: NDArray[np.bool_]) -> Any:
    """A slice copies nothing, where a mask that takes every row would."""
    return slice(None) if mask.all() else mask


def _run(rows: NDArray[np.intp]) -> Any:
    """Sorted positions, as a slice if they have no gap, which is far quicker to assign to."""
    return slice(rows[0], rows[-1] + 1) if rows[-1] - rows[0] + 1 == len(rows) else rows

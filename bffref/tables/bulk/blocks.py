"""The steps that take a block of rows from its cells to its log Bayes factors.

Groups come first, and give most rows their arguments. The reader of single rows then sees the rest,
with those whose messages are wanted. Last, each kind of test takes one call of the evaluator.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from bffref.bayes_factor import bounds
from bffref.cases.case import Case
from bffref.errors import AccuracyError, InputError
from bffref.fast import evaluate
from bffref.fast.inputs import Arguments
from bffref.formulas.prior import Prior
from bffref.reading.fields import CASE_FIELDS
from bffref.reading.rounding import extremes, rounding_of
from bffref.reading.stand_ins import GUARD_DIGITS
from bffref.reading.studies import Study
from bffref.support import messages
from bffref.support.rationals import to_float, to_text
from bffref.tables.bulk import groups
from bffref.tables.bulk.cells import Cells, FrameCells, TextCells
from bffref.tables.bulk.columns import FloatColumns, TextColumns
from bffref.tables.bulk.numbers import Floats, Mask, Numbers, Rows, index_of
from bffref.tables.bulk.sampling import EvenSample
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
# A result of these names is a float, even where it comes from a single row's text.
_FLOATS = ("tau2_used", "df_used", "stat_used", "omega_in_measure")


class _Kind(NamedTuple):
    """The rows of one kind take one call of the evaluator."""

    family: type[Prior]
    test: str
    alternative: str


def parts(file: CaseFile, rounded_inputs: bool, as_text: bool) -> Iterator[Part]:
    """Without `as_text` the source is a frame, which keeps its own cells and is one block."""
    sample = EvenSample()
    if as_text:
        total = sum(1 for _ in file.records.blocks()) if messages.shows_progress() else None
        for first, block in messages.progress(file.records.blocks(), total, "block"):
            yield _Block(file, first, TextCells(file, block), rounded_inputs).part(sample)
    else:
        yield _Block(file, 0, FrameCells(file), rounded_inputs).part(sample)
    for position, cells in sample.rows():
        file.witnesses.add(_row(file, file.records.first_row + position, cells))


def _row(file: CaseFile, number: int, cells: list[str]) -> Row:
    """Read a row without a word. A fault in it is raised."""
    return file.row(number, file.records.aligned(cells, file.header)[: len(file.header.headings)])


class _Block:
    """One block on its way to results. A row is known by its position `at` in the block."""

    def __init__(self, file: CaseFile, first: int, cells: Cells, rounded_inputs: bool) -> None:
        """`first` is the number of the block's first row."""
        self._file, self._first, self._cells = file, first, cells
        self._rounded_inputs, height = rounded_inputs, cells.height
        self._arguments, self._results = FloatColumns(height), FloatColumns(height)
        self._texts = TextColumns(height)
        self._float_names = (*_FLOATS, "omega") if "measure" in file.reader.defaults else _FLOATS
        self._stat_ranges: dict[int, dict[str, str]] = {}  # as text, with rounded inputs
        self._searched_ranges: dict[int, tuple[Any, Any]] = {}  # of log BF₁₀, where τ² moves
        self._kinds: dict[_Kind, Mask] = defaultdict(lambda: np.zeros(height, bool))
        self._singly = np.ones(height, bool)  # the rows that the reader of single rows is to see
        self._kept = np.ones(height, bool)  # all but empty rows and notes
        self._comparable = np.zeros(height, bool)  # the good rows that may have a witness

    def part(self, sample: EvenSample) -> Part:
        """Do every row, and offer the good ones to the `sample`."""
        for rows in self._cells.groups():
            if len(rows) >= SMALLEST_GROUP:
                self._do_group(rows)
        singly = np.flatnonzero(self._singly).tolist()
        self._file.cases += self._cells.height - len(singly)  # It counts the others as it reads.
        for at in singly:
            self._do_row(at)
        start = self._first - self._file.records.first_row
        sample.offer(start, np.flatnonzero(self._comparable), self._cells.row)
        for kind, mask in self._kinds.items():
            self._evaluate(kind, _where(mask))
        for at, ends in self._searched_ranges.items():
            for name, end in zip(bounds.RANGE_FIELDS, ends, strict=True):
                self._results.put(name, range(at, at + 1), np.float64(end))
        return self._gathered(_where(self._kept))

    def _do_group(self, rows: Rows) -> None:
        """Give results to the group's good rows. The others are left to be read singly."""
        if (found := self._first_good(rows)) is None:
            return
        rows, study, entry = found
        assert entry.case is not None
        if not groups.has_float_route(study) or not self._cells.hold_the_numbers_of(study):
            return
        if self._rounded_inputs and (study.origin or study.se_sets_tau2):
            return  # Such a range depends on more than the statistic's own cell.
        columns = {name: x for name, x in self._cells.numbers.items() if name in study.fields}
        worked = groups.work(
            Numbers(study, rows, columns, self._cells.text), type(entry.case.prior)
        )
        is_good = worked.is_good
        if self._rounded_inputs:
            self._put_ranges(rows, is_good, study, entry.case)
        if not is_good.any():
            return
        chosen = slice(None) if is_good.all() else is_good
        good = rows if is_good.all() else np.asarray(rows)[is_good]
        for position, name in self._file.header.rewritten.items():
            if name in CASE_FIELDS and name not in columns:
                self._cells.write(position, index_of(good), entry.cells[position])
        results = {name: _taken(values, chosen) for name, values in worked.results.items()}
        self._put(good, entry, [_taken(values, chosen) for values in worked.arguments], results)
        self._comparable[index_of(good)] = self._file.witnesses.exist
        self._singly[index_of(good)] = False
        self._singly[good[-1]] = True  # The last row may be a total, with notes below it.
        # The first row, and the first that earns each caveat, are read again for their messages.
        for holds in [is_good, *worked.caveats]:
            if np.any(holds) and (earns := holds & is_good).any():
                self._singly[rows[int(earns.argmax())]] = True

    def _first_good(self, rows: Rows) -> tuple[Rows, Study, Entry] | None:
        """Find the group's model, and return it with the rows from there on."""
        for skipped, at in enumerate(map(int, rows[:_MOST_MODELS])):
            with suppress(InputError, AccuracyError):
                model = _row(self._file, self._first + at, self._cells.row(at))
                return rows[skipped:], model.study, entry_of(model, self._file.header, _TEXT_DIGITS)
        return None

    def _do_row(self, at: int) -> None:
        """Read one row with all its messages, and give it results if its group has not."""
        row = self._file.read(self._first + at, self._cells.row(at), compare=False)
        self._comparable[at] = isinstance(row, Row)
        if row is None:
            self._kept[at] = False
            return
        if self._texts.has(at):
            return
        if not isinstance(row, Row):
            self._cells.write(slice(None), at, row)
            return
        self._cells.write(slice(None), at, row.cells)  # as they stay if the row proves bad
        with self._file.checking(row):
            entry = entry_of(row, self._file.header, _TEXT_DIGITS)
            assert entry.case is not None
            arguments, results = _in_floats(row.study, entry.case)
            if self._rounded_inputs:
                self._put_range(at, entry.case, row.study)
            self._cells.write(slice(None), at, entry.cells)
            self._put(range(at, at + 1), entry, arguments, results)

    def _put(
        self, rows: Rows, entry: Entry, arguments: list[Floats], results: Mapping[str, Floats]
    ) -> None:
        """Keep what these rows give. They share all in their `entry` that is not in `results`."""
        case = entry.case
        assert case is not None
        self._kinds[_Kind(type(case.prior), case.test, case.alternative)][index_of(rows)] = True
        for name, values in zip(Arguments._fields, arguments, strict=False):
            self._arguments.put(name, rows, values)
        self._texts.put(rows, entry.named)
        for name in self._float_names:
            if text := entry.named.get(name):
                self._results.put(name, rows, results.get(name, float(text)))

    def _put_ranges(self, rows: Rows, is_good: Mask, model: Study, case: Case) -> None:
        """Keep the range of each good row's statistic. A row that has none is no longer good."""
        for i in np.flatnonzero(is_good).tolist():
            at = int(rows[i])
            try:
                self._put_range(
                    at,
                    case,
                    replace(model, fields={**model.fields, "stat": self._cells.text("stat", at)}),
                )
            except InputError:
                is_good[i] = False

    def _put_range(self, at: int, case: Case, study: Study) -> None:
        """Keep the statistics that give this row's least and greatest log BF₁₀."""
        rounding, allowed = rounding_of(study), evaluate.domain(type(case.prior), case.test)
        stats = rounding.stats
        if rounding.se_factors:  # Then τ² moves too, and no two statistics give the extremes.
            self._searched_ranges[at] = bounds.log_bf10_range(case, rounding, _TEXT_DIGITS, False)
        ends = [_float(end.stat, "stat", *allowed["stat"]) for end in extremes(case, stats)]
        for name, stat in zip(bounds.RANGE_FIELDS, ends, strict=True):
            self._arguments.put(name, range(at, at + 1), stat)
        self._stat_ranges[at] = bounds.statistic_fields(stats, _TEXT_DIGITS - GUARD_DIGITS)

    def _evaluate(self, kind: _Kind, rows: Rows) -> None:
        names = Arguments._fields[1 : len(evaluate.domain(kind.family, kind.test))]
        others = [_single_if_equal(self._arguments.get(name, rows)) for name in names]
        statistics = {"log_bf10": "stat"}  # for each result, the argument that is its statistic
        if self._rounded_inputs:
            statistics |= {name: name for name in bounds.RANGE_FIELDS}
        for result, name in statistics.items():
            stat = _single_if_equal(self._arguments.get(name, rows))
            self._results.put(result, rows, evaluate.log_bf10(*kind, Arguments(stat, *others)))

    def _gathered(self, kept: Rows) -> Part:
        floats = self._results.arrays(kept)
        named = floats | self._texts.columns(kept, left_out=floats)
        if self._stat_ranges:
            ranges = [self._stat_ranges.get(at, {}) for at in kept]
            for name in ("stat_low", "stat_high"):
                named[name] = [ends.get(name, "") for ends in ranges]
        first = self._first
        numbers: Any = range(first, first + len(kept)) if isinstance(kept, range) else kept + first
        return Part(numbers, self._cells.written(index_of(kept)), named)


def _in_floats(study: Study, case: Case) -> tuple[list[float], dict[str, float]]:
    """A single row's arguments and results: as in a group, or failing that, rounded from exact."""
    family = type(case.prior)
    if groups.has_float_route(study) and (worked := groups.work(Numbers(study), family)).is_good[0]:
        results = {name: values.item() for name, values in worked.results.items()}
        return [values.item() for values in worked.arguments], results
    exact: tuple[Any, ...] = (case.stat, case.tau2, case.prior.shape, case.df, case.df2)
    ranges = evaluate.domain(family, case.test).items()
    return [_float(x, name, *ends) for (name, ends), x in zip(ranges, exact, strict=False)], {}


def _float(value: Fraction, name: str, low: float, high: float) -> float:
    """The nearest float, which must be in the fast evaluator's range for that argument."""
    if not low <= (number := to_float(value)) <= high:
        allowed = f"from {low:g} to {high:g} with {messages.option(fast=True)}"
        raise InputError(f"{name} must be {allowed}, not {to_text(value)}", name)
    return number


def _where(mask: Mask) -> Rows:
    return range(len(mask)) if mask.all() else np.flatnonzero(mask)


def _taken(values: Floats, chosen: Any) -> Floats:
    return values[chosen] if np.ndim(values) else values


def _single_if_equal(values: Floats) -> Floats:
    """The evaluator is quicker with one r than with an array of equal ones."""
    are_equal = np.ndim(values) and values[0] == values[-1] and (values == values[0]).all()
    return values[0] if are_equal else values

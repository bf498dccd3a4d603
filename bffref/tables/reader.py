"""The one reader of tables: from a file, a frame or a fitted model to rows that hold a study."""

import os
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from itertools import islice
from typing import Any, NamedTuple

from bffref.cases.effects import components
from bffref.errors import AccuracyError, InputError
from bffref.reading.fields import read_fields
from bffref.reading.studies import study_from_fields
from bffref.reading.witnesses import PValue
from bffref.support import messages
from bffref.support.loading import LOADING
from bffref.support.rationals import quoted, to_exact_text, to_fraction
from bffref.tables import own_output
from bffref.tables.account import Account
from bffref.tables.advice import Advice
from bffref.tables.bad_rows import BadRows, Fault
from bffref.tables.checks.assumptions import Assumptions
from bffref.tables.checks.column_samples import ColumnSamples
from bffref.tables.checks.row_warnings import RowWarnings
from bffref.tables.checks.witness_columns import WitnessColumns
from bffref.tables.columns import Choices
from bffref.tables.header import Header
from bffref.tables.records import Records, is_table_row, of_file
from bffref.tables.row_fields import FieldReader
from bffref.tables.rows import Row
from bffref.tables.sources import on_disk
from bffref.tables.totals import Totals

_MOST_NOTES = 100


class Dialect(NamedTuple):
    """What the user says of a table that does not say it itself."""

    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    column: Mapping[str, object] | Iterable[str] | None = ()  # a heading by name, or NAME=HEADING
    ignore: Iterable[object] | None = ()
    skip_bad_rows: bool = False


class CaseFile:
    """The rows of a table that hold a valid study, as `row.study`. Memory does not grow with them.

    Iterating says all that there is to say: how the table was read, and every warning, so the
    caller repeats none of them. Bad rows are held back, and listed in one error when the rows run
    out, or in a warning if they may be skipped. To add faults of your own to that list, validate
    inside the loop:

        for row in file:
            with file.checking(row):  # an InputError ends this block, and the loop goes on
                kept.append(case_of(row.study))
    """

    def __init__(
        self,
        records: Records,
        header: Header,
        dialect: Dialect,
        defaults: Mapping[str, str],
        asked: Mapping[str, str],
        digits: int,
        needs_prior: bool,
    ) -> None:
        self.records, self.header, self.digits = records, header, digits
        self.reader = FieldReader(records, header, dialect.decimal, defaults)
        samples = ColumnSamples(records, header)
        self.warnings = RowWarnings(header, defaults, samples)
        self.witnesses = WitnessColumns(records, header, self.reader)
        self._assumptions = Assumptions(header, defaults, samples, self.witnesses)
        self._advice = Advice(header, self.reader, samples, self.witnesses, needs_prior)
        self.names_rows = False  # A caller that shows each row's `label` sets this.
        self._totals = Totals(records, header)
        self._kinds: set[Hashable] = set()  # of the rows that have been met
        lender = self.reader.summary_rows.lender
        self._account = Account(header, defaults, asked, lender.field if lender else None)
        self.bad_rows = BadRows(header, records.first_row, dialect.skip_bad_rows)
        self.cases = 0  # met so far, good or bad
        # By their numbers, the rows of the file that are no part of its table.
        self.notes: dict[int, str] = {}
        if header.problem:
            raise self._with_advice(header.problem)

    def __iter__(self) -> Iterator[Row]:
        self.start()
        for number, cells in self.records.rows():
            if isinstance(row := self.read(number, cells), Row):
                yield row
        self.finish()

    def count(self) -> int:
        """Of the rows below the header that are not empty."""
        return sum(any(map(str.strip, cells)) for _, cells in self.records.rows())

    @contextmanager
    def checking(self, row: Row) -> Iterator[None]:
        try:
            yield
        except (InputError, AccuracyError) as fault:
            self.refuse(row.number, row.cells, fault)

    def ignore(self, column: str) -> None:
        """Treat a known column as any other, so that nothing in it is read."""
        self.header.declared.add(self.header.positions.pop(column))

    def label(self, row: Row) -> str:
        position = self.header.label_position
        return (position is not None and row.cells[position].strip()) or f"row {row.number}"

    # The steps of iterating, for a caller that keeps bad rows or reads some rows in bulk.

    def start(self) -> None:
        for number, cells in enumerate(self.records.title, 1):
            if is_table_row(cells) and not (self.records.delimiter == " " and cells[0][:1] == "#"):
                message = f"row {number} looks like part of a table, but is above the header in "
                message += f"row {self.records.header_row}"
                if not self.bad_rows.skip:
                    skip = messages.option(skip_bad_rows=True)
                    raise InputError(f"{message}; {skip} reads the later table alone")
                self.warnings.once("earlier table", f"{message}: the rows above that were skipped")
        self.warnings.check_columns()

    def read(self, number: int, cells: list[str], compare: bool = True) -> Row | list[str] | None:
        """A good row; or the cells of one that has no result; or None for what is no row.

        `compare` is whether to hold the row against its own p-value, or estimate and se.
        """
        if not any(map(str.strip, cells)):
            return None
        self.records.check_cells(number, cells)
        if self.records.is_note(number, cells, self.header):
            if len(self.notes) < _MOST_NOTES:
                self.notes[number] = " ".join(filter(None, cells))
            return None
        width = len(self.header.headings)
        if self.reader.summary_rows.is_no_case(number, cells):
            return (cells + [""] * width)[:width]
        self.cases += 1
        try:
            cells = self.records.aligned(cells, self.header)
            is_pushed = len(cells) > self.records.header_cells and cells[width - 1]
            if is_pushed and self.records.delimiter == ",":
                # An unquoted 1,234 pushes the later cells along, unseen if the last was empty.
                message = f"row {number} has more cells than the header; if a number in it has a"
                self.warnings.once("pushed", f"{message} comma, put that number in quotes")
            row = self.row(number, cells := cells[:width])
        except (InputError, AccuracyError) as fault:
            self.refuse(number, cells, fault)
            # Cells past the last heading are kept, in the last column.
            last = (self.records.delimiter or " ").join(filter(None, cells[width - 1 :]))
            return [*(cells + [""] * width)[: width - 1], last]
        self._note_kind(row)
        self.warnings.check(row)
        self._totals.check(number, row.cells)
        if compare:
            self.witnesses.add(row)
        return row

    def row(self, number: int, cells: list[str]) -> Row:
        """From a cell for each heading. This says nothing, and raises any fault."""
        return Row(number, cells, study_from_fields(self.reader.fields(number, cells), self.digits))

    def refuse(self, number: int, cells: list[str], fault: Fault) -> None:
        with self._advising():
            self.bad_rows.add(number, cells, fault)

    def finish(self) -> None:
        title = {number: " ".join(cells) for number, cells in enumerate(self.records.title, 1)}
        asides = title | self.notes
        for number, text in asides.items():
            self.warnings.check_aside(number, text)
        self.witnesses.finish(asides.values(), self.cases - self.bad_rows.count)
        if not self.witnesses.check.is_confirmed(PValue):
            self.warnings.check_layouts_test()
        with self._advising():
            self.bad_rows.report(self.cases)
        self._assumptions.warn()
        if not self.cases:
            return
        self._account.give(self.records.has_header, self.names_rows)
        for number, text in list(self.notes.items())[:3]:
            messages.note(f"row {number} is taken as no part of the table: {quoted(text)}")
        if len(self.notes) > 3:
            messages.note("so are some later rows")

    def _note_kind(self, row: Row) -> None:
        """Rows with the same fields and words are read alike, so the first stands for all."""
        study, prior = row.study, row.study.fields.get("prior")
        kind = (tuple(study.fields), study.test, study.alternative, study.design, prior)
        if kind not in self._kinds:
            self._kinds.add(kind)
            for listener in (self.warnings.check_kind, self._account.add, self._assumptions.add):
                listener(row)

    @contextmanager
    def _advising(self) -> Iterator[None]:
        """If every row lacks something, the error says all that they lack."""
        try:
            yield
        except InputError as error:
            if error.kind == "missing" and self.bad_rows.count >= self.cases:
                raise self._with_advice(error) from None
            raise

    def _with_advice(self, error: InputError) -> InputError:
        first_rows = islice(self.records.rows(), len(self.records.sample))
        return self._advice.completed(error, list(first_rows))


def is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


@contextmanager
def open_cases(
    source: Any,
    dialect: Dialect,
    options: Mapping[str, Any],
    digits: int = 50,
    priors: Mapping[str, Sequence[object] | None] | None = None,
) -> Iterator[CaseFile]:
    """`source` is a path, an example, "-" for standard input, or what `frames` takes.

    `options` are fields for every row, as a call gives them. `digits` are those of the results, for
    which a derived statistic must be good enough. `priors` has the values of prior, r and shape
    that the caller will apply for itself.
    """
    defaults = {name: _as_cell(name, value) for name, value in read_fields(options).items()}
    asked = {name: " and ".join(map(str, each)) for name, each in (priors or {}).items() if each}
    choices = Choices(dialect.column, dialect.ignore, defaults.get("test"))
    with ExitStack() as files:
        if is_path(source):
            # Windows cannot delete an open file, so the files close before their folder goes.
            path, scratch = files.enter_context(on_disk(os.fspath(source)))
            records = of_file(path, scratch, dialect.encoding, dialect.sheet, choices, files)
        else:
            with LOADING:
                from bffref.tables.frames import FrameRecords  # which loads NumPy

            records = FrameRecords(source, defaults)
        if records.sample:
            first_row, test = records.sample[0], defaults.get("test")
            choices = own_output.with_recorded(choices, records.headings, first_row, test)
        header = Header(records.headings, choices, defaults | asked, records.column)
        yield CaseFile(records, header, dialect, defaults, asked, digits, priors is None)


def _as_cell(name: str, value: Any) -> str:
    """A float is the shortest decimal that gives it, as it is in a frame or a workbook."""
    if isinstance(value, str):
        return value
    if name == "omega_vector":
        return " ".join(map(to_exact_text, components(value)))
    exact = to_fraction(value, name)  # which refuses NaN
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    return to_exact_text(exact)

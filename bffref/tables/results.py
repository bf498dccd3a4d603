"""The table that `bffref.table` writes: the source's own columns, other inputs, then results.

Either evaluator delivers its rows in *parts*. Which columns the table needs is known only after the
last part, since a column that no row fills is left out. The order of the columns is promised to
programs, so a new one goes after all the others.
"""

import json
import pickle
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any, NamedTuple, TextIO

from bffref.bayes_factor import bounds
from bffref.reading.fields import CASE_FIELDS
from bffref.reading.stand_ins import RATIO_AND_INTERVAL_FIELDS
from bffref.tables import own_output
from bffref.tables.reader import CaseFile
from bffref.tables.writer import distinct, write_columns

# The results that come before any sizes from a typed result's remarks, and those that come after.
_FIRST = ("tau2_used", "log_bf10", "bf10", "design_used", "df_used", "stat_used", "stat_text")
_LAST = (*bounds.FIELDS, "measure_used", "omega_in_measure")
RESULTS = (*_FIRST, *_LAST)
# These floats come from a few operations on short decimals, so their last two digits are noise.
_SHORTENED = ("tau2_used", "df_used", "omega", "omega_in_measure")


class Part(NamedTuple):
    """A part holds some rows of the table, by column."""

    numbers: Sequence[int]  # of the rows
    cells: list[Sequence[str]]  # the source's own columns
    named: dict[str, Any]  # the others, each a list of texts, one text for all, or a float array

    def texts(self, name: str) -> Sequence[str]:
        """The named column as the texts to write. A column that this part lacks is empty."""
        column = self.named.get(name, "")
        if isinstance(column, str):
            return [column] * len(self.numbers)
        if isinstance(column, list):
            return column
        floats = column.tolist()  # NaN, the one float that differs from itself, is an empty cell
        if name in _SHORTENED:  # Sample sizes repeat, and so these values do.
            shown = {value: f"{value:.15g}" for value in set(floats)}
            return [shown[value] if value == value else "" for value in floats]
        return [repr(value) if value == value else "" for value in floats]


class Results:
    """Rows wait on disk until all have succeeded, and the columns that they need are known."""

    def __init__(self, file: CaseFile, parts: Iterable[Part], spool: IO[bytes]) -> None:
        self._header, self._options, self._spool = file.header, file.reader.defaults, spool
        self._filled: set[str] = set()
        self._count = 0
        # A column of omega on a measure is written in the paper's units, so that it reads back.
        self._converted = {"omega"} if "measure" in self._options else set()
        for part in parts:
            self._filled.update(part.named)
            self._count += 1
            pickler = pickle.Pickler(spool)
            pickler.fast = True  # it need not remember each string, since no part holds itself
            pickler.dump(part)

    def by_heading(self) -> dict[str, list[str]]:
        table: dict[str, list[str]] = {heading: [] for heading in self._headings()}
        for columns in self._columns():
            for whole, cells in zip(table.values(), columns, strict=True):
                whole += cells
        return table

    def write_csv(self, stream: TextIO, destination: str | None) -> None:
        write_columns(stream, [[heading] for heading in self._headings()], destination)
        for columns in self._columns():
            write_columns(stream, columns, destination)

    def write_json(self, stream: TextIO) -> None:
        headings, separator = self._headings(), '{"rows": [\n'
        for columns in self._columns():
            for row in zip(*columns, strict=True):
                stream.write(separator + json.dumps(dict(zip(headings, row, strict=True))))
                separator = ",\n"
        stream.write("\n]}\n")

    def _added(self) -> list[str]:
        """The result is the names of the columns that follow the source's own, in their order."""
        header = self._header
        shown = (header.positions.keys() - self._converted) | set(header.rewritten.values())
        inputs = [name for name in CASE_FIELDS if name in self._filled and name not in shown]
        # Sizes from a typed result's remarks come last, where they move no other column.
        last = [name for name in ("n1", "n2") if name in inputs and name not in self._options]
        newer = [name for name in RATIO_AND_INTERVAL_FIELDS if name in inputs]
        results = [name for name in _FIRST if name in self._filled]
        asked = [name for name in _LAST if name in self._filled]
        first = [name for name in inputs if name not in (*last, *newer)]
        record = [own_output.RECORD] if any(header.unusual_choices()) else []
        return [*first, *results, *last, *asked, *newer, *record]

    def _headings(self) -> list[str]:
        """An earlier result among the source's columns is kept, with _input after its name."""
        usual, added = self._header.rewritten, self._added()
        names = (usual.get(at, heading) for at, heading in enumerate(self._header.headings))
        results = {*_FIRST, *self._filled.intersection(_LAST), own_output.RECORD}
        own = (f"{name}_input" if name in results else name for name in names)
        return [*distinct(own, taken=added), *added]

    def _columns(self) -> Iterator[list[Sequence[str]]]:
        """Yield each part as the columns to write, in the order of the headings."""
        self._spool.seek(0)
        added = self._added()
        record = own_output.record(*self._header.unusual_choices(), self._headings())
        for _ in range(self._count):
            part: Part = pickle.load(self._spool)
            part.named[own_output.RECORD] = record
            for at, name in self._header.rewritten.items():
                if name in self._converted:
                    part.cells[at] = part.texts(name)
            yield [*part.cells, *map(part.texts, added)]


@contextmanager
def gathered(file: CaseFile, parts: Iterable[Part]) -> Iterator[Results]:
    with tempfile.TemporaryFile() as spool:
        yield Results(file, parts, spool)

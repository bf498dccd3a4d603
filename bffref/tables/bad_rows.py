"""Rows that cannot be used, gathered so that the user learns of them all at once."""

from typing import NamedTuple

from bffref.errors import AccuracyError, InputError
from bffref.reading.fields import CASE_FIELDS, STUDY_FIELDS
from bffref.reading.stand_ins import SOURCES, STAND_IN_FIELDS, best_source, centre_of
from bffref.support.messages import option, warn
from bffref.support.rationals import quoted
from bffref.tables.header import Header
from bffref.tables.vocabulary import is_missing

Fault = InputError | AccuracyError

_MOST_LISTED = 20
# When as many rows as this are bad and none is good, the rest of a long file will not differ.
_HOPELESS = 10_000


class _BadRow(NamedTuple):
    number: int
    text: str  # the fault, with its column and cell
    remedy: str | None
    fault: Fault


class BadRows:
    def __init__(self, header: Header, first_row: int, skip: bool) -> None:
        self._header, self._first_row, self.skip = header, first_row, skip
        self.count = 0
        self._listed: list[_BadRow] = []
        self._sorts: set[tuple[str | None, str | None]] = set()  # each a field and a kind

    def add(self, number: int, cells: list[str], fault: Fault) -> None:
        self.count += 1
        self._sorts.add((getattr(fault, "argument", None), getattr(fault, "kind", None)))
        if len(self._listed) < _MOST_LISTED or number < self._listed[-1].number:
            self._listed.append(_BadRow(number, *self._described(cells, fault), fault))
            self._listed = sorted(self._listed, key=lambda row: row.number)[:_MOST_LISTED]
        is_every_row = self.count == number + 1 - self._first_row
        if self.count == _HOPELESS and is_every_row and not self.skip:
            summary = f"the first {self.count:,} rows cannot be used, so no more were read"
            raise self._error(summary, is_every_row)

    def report(self, rows: int) -> None:
        """Raise an error that lists them, or if they may be skipped and others remain, warn."""
        many = f"{self.count:,} rows"
        if self.count and (not self.skip or self.count >= rows):
            raise self._error(f"{many} cannot be used", is_every_row=self.count >= rows)
        if self.count:
            warn(
                self._listing(f"{many} were skipped", ["it was skipped"] if self.count == 1 else [])
            )

    def _error(self, summary: str, is_every_row: bool) -> Fault:
        ways = list(dict.fromkeys(row.remedy for row in self._listed if row.remedy))
        if not (self.skip or is_every_row):
            them = "it" if self.count == 1 else "them"
            ways.append(f"{option(skip_bad_rows=True)} goes on without {them}")
        message, first = self._listing(summary, ways), self._listed[0]
        if is_every_row and len(self._sorts) == 1 and self.count > 1:
            lines = [f"{summary}, all for one reason:", f"row {first.number}{first.text}", *ways]
            message = "\n  ".join(lines)
        if isinstance(first.fault, InputError):
            return InputError(message, first.fault.argument, first.fault.kind)
        return AccuracyError(message)

    def _listing(self, summary: str, ends: list[str]) -> str:
        numbers: dict[str, list[int]] = {}
        for row in self._listed:
            numbers.setdefault(row.text, []).append(row.number)
        lines = [", ".join(f"row {n}" for n in each) + text for text, each in numbers.items()]
        if self.count == 1:
            return "; ".join([*lines, *ends])
        if self.count > len(self._listed):
            lines.append(f"and {self.count - len(self._listed):,} more")
        return "\n  ".join([f"{summary}:", *lines, *ends])

    def _described(self, cells: list[str], fault: Fault) -> tuple[str, str | None]:
        """The text that follows the row's number, and any remedy."""
        if not isinstance(fault, InputError) or not (column := fault.argument):
            return f": {fault}", None
        said, positions = str(fault), self._header.positions
        size = next((name for name in ("n", "n1") if name in positions), None)
        lacks_df = (column, fault.kind) == ("df", "missing") and "df" not in positions
        is_t_by_size = lacks_df and self._header.test == "t"
        if is_t_by_size and size and is_missing(cells[positions[size]].strip()):
            column, said = size, f"{size} is missing: the t test needs its sizes, or df"
        if fault.kind == "missing" and column in ("test", "se"):
            # A row with an empty cell falls back on its p, and then lacks what a p does not give.
            source = (name for name in SOURCES[self._header.source or "stat"] if name in positions)
            if empty := next((n for n in source if is_missing(cells[positions[n]].strip())), None):
                column, said = empty, f"{empty} is missing"
        at = positions.get(column)
        if at is None or at >= len(cells):
            place = f", {option(column)}" if column == "measure" else f", column {column}"
            return f"{place}: {said}", _how_to_give(column) if fault.kind == "missing" else None
        heading, cell = self._header.headings[at], cells[at].strip()
        where = f"the cell under {quoted(heading)} is {quoted(cell) if cell else 'empty'}"
        text = f", column {column}: {said} ({where})"
        # Leaving a column unread cures a heading that misled, and would only hide a bad number.
        is_statistic = column in ("stat", "relation", *STAND_IN_FIELDS)
        offered = self._header.offered - {column}
        if column in ("se", "variance") and centre_of(best_source(offered)):
            is_statistic = False  # An interval can take its place.
        if not cell or is_statistic or (fault.kind == "contradiction" and column == "df"):
            return text, None
        remedy = f"{option(ignore=heading or str(at + 1))} leaves that column unread"
        is_needed = column in STUDY_FIELDS and fault.kind != "inapplicable"
        return text, remedy + (f", and {option(column)} can then give it" if is_needed else "")


def _how_to_give(column: str) -> str | None:
    if column == "tau2":
        return f"{option('omega')} or {option('tau2')} gives one to every row"
    for_every_row = f"{option(column)} or " if column not in ("stat", *STAND_IN_FIELDS) else ""
    by_column = option(column={column: "HEADING"})
    return f"{for_every_row}{by_column} gives {column}" if column in CASE_FIELDS else None

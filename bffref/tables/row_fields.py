"""From a row's cells to its fields: the known columns, under their usual names and spellings."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from itertools import chain

from bffref.cases.designs import DESIGNS, ESTIMATE, REGRESSION
from bffref.cases.spellings import usual
from bffref.errors import InputError
from bffref.formulas.notation import SIDED_TESTS, TESTS
from bffref.reading import stand_ins, typed, typed_intervals
from bffref.reading.fields import same_value
from bffref.reading.stand_ins import STAND_IN_FIELDS
from bffref.support.rationals import quoted
from bffref.tables import vocabulary
from bffref.tables.columns import matching
from bffref.tables.decimal_marks import FileNumerals
from bffref.tables.header import Header
from bffref.tables.records import Records
from bffref.tables.summary_rows import SummaryRows
from bffref.tables.workbook import Uncalculated, stripped

_PAIR = re.compile(r"\(?(\d[\d.]*)(?:, |; ?)(\d[\d.]*)\)?")  # an F test's df in one cell
_LETTERED = re.compile(r"(?<=\d) ?[*†‡ᵃᵇᶜa-d]+$")
JOINT_TEST = re.compile(r"_\d+DF\b")


class FieldReader:
    def __init__(
        self, records: Records, header: Header, decimal: str | None, defaults: Mapping[str, str]
    ) -> None:
        self._records, self._header, self.defaults = records, header, defaults
        cells = chain.from_iterable(records.sample)
        self._numerals = FileNumerals(decimal, records.delimiter, self._all_numerals, cells)
        self.summary_rows = SummaryRows(records, header, defaults)
        layouts = header.layouts[::-1]
        self._values = {name: value for one in layouts for name, value in one.values.items()}
        # The fields that a typed result needs to know of, to tell what its p is for.
        self._options = {**defaults, **({"test": ""} if "test" in header.positions else {})}
        self._has_intervals_in_cells = not header.offered <= header.positions.keys()
        self._by_test = {test: moves for one in layouts for test, moves in one.by_test.items()}
        self._level = header.level()
        self._names_ratio = (
            header.positions.get("ratio") in header.declared and "design" not in defaults
        )
        self._has_footnotes = any(one.footnotes for one in layouts)
        headed = (matching(one.joint_tests, header.headings) for one in layouts if one.joint_tests)
        # The columns that may name a row as a joint test.
        self.test_names = set(chain.from_iterable(headed)) - header.declared

    @property
    def is_plain(self) -> bool:
        """Whether each number in a row's fields is the one in its column of that row."""
        has_layout = self._by_test or self.summary_rows.may_exist
        has_text = self._has_intervals_in_cells or "reported" in self._header.positions
        has_other_source = not self.defaults.keys().isdisjoint(set(STAND_IN_FIELDS) - {"level"})
        return not (has_layout or has_other_source or has_text)

    def fields(self, number: int, cells: list[str]) -> dict[str, str]:
        fields = {"test": self._header.test} if self._header.test else {}
        parts = list(self._parts(cells))
        spare = self.spare([column for column, _ in parts], dict(parts).get("design"))
        for column, text in parts:
            if column not in spare:
                value = self.value(text, column)
                _merge(fields, column, value, "the cell and the statistic's column")
        self._apply_layouts(number, cells, fields)
        for name, value in self.defaults.items():
            if self._applies(name, value, fields):
                _merge(fields, name, value, "the cell and the option")
        self._fill_from_layouts(cells, fields)
        return fields

    def _fill_from_layouts(self, cells: list[str], fields: dict[str, str]) -> None:
        has_own_df = "df" in fields
        if self._level and "lower" in fields:
            fields.setdefault("level", self._level)
        for name, value in self._values.items():
            fields.setdefault(name, value)
        # A layout's df is for its own χ², and emmeans gives a z infinitely many.
        is_z = fields.get("test", "z" if "ratio" in fields else None) == "z"
        is_infinite = is_z and fields.get("df", "").lower() == "inf"
        if is_infinite or not (has_own_df or fields.get("test") == "chi2"):
            fields.pop("df", None)
        # A layout's sizes are left out where they could only contradict the row.
        needless = {"n1", "n2"} if fields.get("test") not in SIDED_TESTS else set()
        if fields.get("test") == "t" and {"df", "tau2"} <= fields.keys():
            needless = {"n"}
        for column in self._header.guessed & needless:
            fields.pop(column, None)
        for name in (cells[at].strip() for at in self.test_names):
            if JOINT_TEST.search(name) and (fields.get("test") in SIDED_TESTS or not has_own_df):
                message = f"{quoted(name)} is a joint test, with another test and df than the rest"
                raise InputError(message, "stat", "inapplicable")

    def spare(self, columns: Collection[str], design: str | None = None) -> list[str]:
        """The stand-ins that give no field, though they may check the statistic."""
        needs_se = self._header.needs_se or usual("design", design) == ESTIMATE.name
        return stand_ins.spare(columns, needs_se or self._names_ratio)

    def value(self, text: str, column: str) -> str:
        if isinstance(text, Uncalculated):
            raise InputError(
                f"the formula {quoted(text)} was never calculated: open the workbook in a "
                "spreadsheet program and save it",
                column,
            )
        if column in vocabulary.ANSWER_COLUMNS:
            return self._numerals.plain(text, column)
        if self._has_footnotes and column in vocabulary.NUMBER_COLUMNS and not text[-1:].isdigit():
            text = _LETTERED.sub("", text)
        value: str = usual(column, text, self._numerals)
        return value

    def _applies(self, name: str, value: str, fields: Mapping[str, str]) -> bool:
        """A convention or a design is for the rows whose test it fits."""
        test = fields.get("test", self.defaults.get("test", self._values.get("test")))
        if name == "design" and value in DESIGNS:
            if stand_ins.best_source(fields) == "correlation":
                return value == REGRESSION.name
            return test not in TESTS or test in DESIGNS[value].tests
        return name != "convention" or test == "f"

    def _parts(self, cells: list[str]) -> Iterator[tuple[str, str]]:
        """The filled cells of known columns, with a typed result taken apart."""
        for column, position in self._header.positions.items():
            text = stripped(cells[position])
            if (
                column == "stat"
                and text[:1] != "="
                and (report := typed.parts_of(text, self._options))
            ):
                yield from (*report, ("reported", text))
            elif column == "df" and (pair := _PAIR.fullmatch(text)):
                yield from zip(("df", "df2"), pair.groups(), strict=True)
            elif vocabulary.is_missing(text):
                continue
            elif column == "interval":
                yield from (typed_intervals.alone(text) or {"lower": text, "upper": text}).items()
            elif column in ("ratio", "estimate") and self._has_intervals_in_cells:
                yield from (typed_intervals.after_a_number(text, column) or {column: text}).items()
            else:
                yield column, text

    def _apply_layouts(self, number: int, cells: list[str], fields: dict[str, str]) -> None:
        if (relation := fields.pop("relation", "=")) != "=":
            bound = f"{fields.get('test', 'stat')} {relation} {fields.get('stat', '')}"
            raise typed.bound_error(bound, "relation")
        for old, new in self._by_test.get(fields.get("test", ""), {}).items():
            if old in fields:
                fields[new] = fields.pop(old)
                fields["test"] = "t"
        for name, text in self.summary_rows.lent(number, cells).items():
            if name not in fields or name in self._header.positions:  # a typed result has its own
                fields[name] = self.value(text, name)

    def _all_numerals(self) -> Iterator[tuple[str, str]]:
        """Each number that will be read, with its field, to tell the file's decimal mark by."""
        positions = self._header.positions
        numbers = vocabulary.NUMBER_COLUMNS.difference(self.spare(positions))
        wanted = [(column, at) for column, at in positions.items() if column in numbers]
        with suppress(InputError):  # a bad row is reported when its own turn comes
            for _, cells in self._records.rows():
                if len(cells) != self._records.header_cells or "=" in "".join(cells):
                    with suppress(InputError):
                        parts = list(self._parts(self._records.aligned(cells, self._header)))
                        yield from (part for part in parts if part[0] in numbers)
                else:
                    yield from ((column, cells[at]) for column, at in wanted if cells[at])


def _merge(fields: dict[str, str], name: str, value: str, sources: str) -> None:
    """Add a field that may be there already. One that differs is an error, not an override."""
    if not same_value(known := fields.setdefault(name, value), value):
        message = f"{name} is given as both {quoted(known)} and {quoted(value)}"
        raise InputError(f"{message}; {sources} must agree", name, "contradiction")

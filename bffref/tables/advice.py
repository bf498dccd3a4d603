"""The refusal of a table none of whose rows can be used: what was read, and all that is missing.

Where the table has p-values, they are tried against each column of numbers. If just one reading
fits them, the refusal gives the command for it. Otherwise it lists the candidates, and picks none.
"""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import permutations
from statistics import NormalDist
from typing import Any, NamedTuple

from bffref.cases.designs import SIZE_NAMES
from bffref.cases.spellings import test_of
from bffref.errors import AccuracyError, InputError
from bffref.formulas.notation import TESTS
from bffref.reading import stand_ins
from bffref.reading.studies import case_of, study_from_fields
from bffref.reading.witnesses import PValue, Statistic, Verdict
from bffref.support import messages
from bffref.support.messages import option
from bffref.tables import vocabulary
from bffref.tables.account import columns_read
from bffref.tables.checks.column_samples import ColumnSamples
from bffref.tables.checks.witness_columns import WitnessColumns
from bffref.tables.columns import listed
from bffref.tables.header import Header
from bffref.tables.row_fields import FieldReader
from bffref.tables.statistic_columns import SOURCE_COLUMNS

_MOST_ROWS, _MOST_COLUMNS = 8, 40
# Any valid value will do to get past a field that is missing, and so find the next one.
_STOPGAPS = {"stat": "1", "test": "z", "df": "2", "df2": "98", "se": "1", "omega": "0.5"}
_STOPGAPS |= {"n": "100", "n1": "50", "n2": "50", "predictors": "1", "estimate": "1"}
_NEEDED = {
    "stat": "the statistic",
    "test": "the test",
    "omega": "the effect that the alternative expects, or else tau2",
    "n": "the sample size",
    "se": "the standard error",
}


class Reading(NamedTuple):
    test: str
    columns: Mapping[str, int]  # the position of each field that gives the statistic
    df: str | None = None  # if the table has none


class Advice:
    def __init__(
        self,
        header: Header,
        reader: FieldReader,
        samples: ColumnSamples,
        witnesses: WitnessColumns,
        needs_prior: bool,
    ) -> None:
        self._header, self._reader, self._samples = header, reader, samples
        self._witnesses, self._needs_prior = witnesses, needs_prior

    def completed(self, error: InputError, sample: list[tuple[int, list[str]]]) -> InputError:
        """The error, with all else that the user needs to know. `sample` has the first rows."""
        width = len(self._header.headings)
        rows = [(number, cells + [""] * (width - len(cells))) for number, cells in sample]
        if not (cases := list(self._fields_of(rows))):
            return error
        fields, lines = cases[0][1], [str(error)]
        is_lost = self._header.problem is not None or "test" in self._missing(fields)
        readings = self._fitting(cases) if is_lost else []
        lines.append(f"Read: {columns_read(self._header, self._header.positions) or 'nothing'}")
        if missing := self._missing(fields):
            lines.append(f"Missing: {'; '.join(_NEEDED.get(name, name) for name in missing)}")
        if len(readings) == 1:
            options = self._options(readings[0])
            missing = self._missing(self._as(readings[0], *cases[0]))
            lines.append(f"The p-values fit one reading: {self._command(options, missing)}")
        elif readings:
            ways = (option(**self._options(one)) for one in readings[:6])
            lines.append(f"The p-values fit each of these: {', or '.join(ways)}")
        elif missing:
            if unread := [at for at in self._candidates() if at in self._header.unread()]:
                names = listed(map(self._header.name_at, unread), _MOST_COLUMNS)
                way = option(column={"NAME": "HEADING"})
                lines.append(f"These hold numbers and were not read, which {way} changes: {names}")
            if "stat" not in missing:
                lines.append(f"Fill in the capitals: {self._command({}, missing)}")
        source = readings[0].columns if len(readings) == 1 else fields
        if "n" in missing and "estimate" in source:
            way = option(design="estimate")
            lines.append(f"For an effect in the estimate's own units, give {way} in place of n")
        return InputError("\n  ".join(lines), error.argument, error.kind)

    def _fields_of(
        self, rows: list[tuple[int, list[str]]]
    ) -> Iterator[tuple[list[str], dict[str, str]]]:
        for number, cells in rows:
            with suppress(InputError):
                if any(cells) and not self._reader.summary_rows.is_no_case(number, cells):
                    yield cells, self._reader.fields(number, cells)

    def _missing(self, given: Mapping[str, str]) -> list[str]:
        """Every field that a row lacks, found by asking the rules themselves again and again."""
        fields, missing = dict(given), []
        if self._header.problem and stand_ins.best_source(fields) in (None, *stand_ins.P_FIELDS):
            fields["stat"], missing = _STOPGAPS["stat"], ["stat"]
        while True:
            try:
                study = study_from_fields(fields, 5)
                case_of(study) if self._needs_prior else study.effective_n()
                return missing
            except (InputError, AccuracyError) as fault:
                name = getattr(fault, "argument", None)
                name = "omega" if name == "tau2" else name
                if (
                    getattr(fault, "kind", None) != "missing"
                    or name not in _STOPGAPS.keys() - fields.keys()
                ):
                    return missing
                # Sizes give a t test its df, and an effect needs them anyway.
                if name == "df" and fields.get("test") == "t" and "tau2" not in fields:
                    name = "n" if fields.keys().isdisjoint((*SIZE_NAMES, "design")) else name
                missing.append(name)
                fields[name] = _STOPGAPS[name]

    def _candidates(self) -> list[int]:
        """The columns of numbers that could give the statistic."""
        header = self._header
        sources = [at for name, at in header.positions.items() if name in SOURCE_COLUMNS]
        free = set(header.unread()) - header.declared
        found = sorted({*free, *sources} - set(self._witnesses.p_columns))
        return list(filter(self._samples.holds_measurements, found))[:_MOST_COLUMNS]

    def _fitting(self, cases: list[tuple[list[str], dict[str, str]]]) -> list[Reading]:
        """The readings of the best form under which every p that was tried agrees."""
        rows = [(cells, fields, p) for cells, fields in cases if (p := self._exact_p(cells))]
        # Values that differ from one another tell more than the same one repeated.
        rows = list({p.text: (cells, fields, p) for cells, fields, p in rows}.values())[:_MOST_ROWS]
        if not rows:
            return []
        sources = stand_ins.SOURCES.items()
        forms = [needs for source, needs in sources if stand_ins.centre_of(source)]
        # The design `estimate` needs a standard error, which a bare statistic does not give.
        plain: list[tuple[str, ...]] = [("stat",), ("correlation",)]
        for form in [*forms, *plain] if self._header.needs_se else [*plain, *forms]:
            choices = (dict(zip(form, places, strict=True)) for places in self._choices(form, rows))
            if found := [one for each in choices if (one := self._test_that_fits(each, rows))]:
                return found
        return []

    def _exact_p(self, cells: list[str]) -> PValue | None:
        p = next(self._witnesses.p_values(cells), None)
        return p if p and vocabulary.float_of(p.text) > 0 and _z_of(p) > 0.1 else None

    def _choices(
        self, form: tuple[str, ...], rows: list[tuple[list[str], Any, PValue]]
    ) -> Iterator[tuple[int, ...]]:
        """The columns that could be these fields, by a rough test in floats that is quick."""
        floats = [(list(map(vocabulary.float_of, cells)), _z_of(p)) for cells, _, p in rows]
        for places in permutations(self._candidates(), len(form)):
            quotients = (_rough(form, [row[at] for at in places]) / z for row, z in floats)
            if len(form) == 1 or all(0.7 < quotient < 3 for quotient in quotients):
                yield places

    def _test_that_fits(
        self, columns: dict[str, int], rows: list[tuple[list[str], dict[str, str], PValue]]
    ) -> Reading | None:
        fields = rows[0][1]
        # A df in the table speaks for a t, which on many df fits the same p-values as a z.
        tests = ["t", "z", "chi2", "f"] if "df" in fields else ["z", "t", "chi2"]
        stated = fields.get("test") if "test" in self._reader.defaults else None
        heading = test_of(self._header.headings[columns["stat"]]) if "stat" in columns else None
        for test in [stated] if stated in TESTS else sorted(tests, key=lambda one: one != heading):
            reading = Reading(test, columns, "1" if test == "chi2" and "df" not in fields else None)
            if all(self._agrees(reading, *row) for row in rows):
                return reading
        return None

    def _agrees(
        self, reading: Reading, cells: list[str], fields: dict[str, str], p: PValue
    ) -> bool:
        try:
            study = study_from_fields(self._as(reading, cells, fields) | {"tau2": "1"}, 5)
            return p.compare(Statistic.of(study)) is Verdict.AGREES
        except (InputError, ArithmeticError):
            return False

    def _as(self, reading: Reading, cells: list[str], fields: Mapping[str, str]) -> dict[str, str]:
        """A row's fields under another reading."""
        kept = {name: text for name, text in fields.items() if name not in SOURCE_COLUMNS}
        with suppress(InputError):
            for name, at in reading.columns.items():
                kept[name] = self._reader.value(cells[at].strip(), name)
        return kept | {"test": reading.test} | ({"df": reading.df} if reading.df else {})

    def _options(self, reading: Reading) -> dict[str, Any]:
        """The options for a reading, beyond those that are given already."""
        header = self._header
        options: dict[str, Any] = {} if "test" in self._reader.defaults else {"test": reading.test}
        if any(header.positions.get(name) != at for name, at in reading.columns.items()):
            options["column"] = {name: header.name_at(at) for name, at in reading.columns.items()}
        return options | ({"df": reading.df} if reading.df else {})

    def _command(self, options: Mapping[str, Any], missing: list[str]) -> str:
        blanks = {name: "EFFECT" if name == "omega" else name.upper() for name in missing}
        in_columns = {name: "HEADING" for name in missing if name in SOURCE_COLUMNS}
        blanks = {name: blank for name, blank in blanks.items() if name not in in_columns}
        columns = options.get("column", {}) | in_columns
        return messages.call_with(
            **{**options, **({"column": columns} if columns else {}), **blanks}
        )


def _z_of(p: PValue) -> float:
    """Roughly the z whose two-sided p this is. It is NaN if the text is no such p."""
    value = vocabulary.float_of(p.text)
    value = 10 ** -min(value, 300) if p.is_minus_log10 else value
    return -NormalDist().inv_cdf(value / 2) if 1e-300 <= value < 1 else math.nan


def _rough(form: tuple[str, ...], numbers: list[float]) -> float:
    """Roughly the magnitude of the statistic that these numbers would give, or else NaN."""
    centre, *others = numbers
    try:
        if form[0] == "ratio":
            if "ratio_se" in form:
                return abs(math.log(centre)) * centre / others[0]
            centre = math.log(centre)
            others = list(map(math.log, others)) if "lower" in form else others
        if "lower" in form:
            return abs(centre) * 3.92 / (others[1] - others[0])
        return abs(centre) / (math.sqrt(others[0]) if "variance" in form else others[0])
    except (ValueError, ZeroDivisionError):
        return math.nan

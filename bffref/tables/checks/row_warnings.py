"""Warnings about a row's defaults and caveats, and about titles and notes. Each is given once."""

import math
import re
from collections.abc import Hashable, Mapping

from bffref.cases.designs import ONE_SAMPLE
from bffref.cases.families import DEFAULT_FAMILY, FAMILIES
from bffref.cases.spellings import fold
from bffref.formulas.notation import SIDED_TESTS
from bffref.reading import remarks, stand_ins
from bffref.reading.studies import Study
from bffref.support import messages
from bffref.support.messages import option
from bffref.support.rationals import quoted
from bffref.tables.checks import misleading_headings
from bffref.tables.checks.column_samples import ColumnSamples
from bffref.tables.checks.unread_words import UnreadWords, on_other_level
from bffref.tables.header import Header
from bffref.tables.rows import Row

_BOTH_P = re.compile("One-Sided p +Two-Sided p")  # SPSS always prints both
_ONE_SIDED = re.compile(r"(?:one|1)(?:side|tail)")


class RowWarnings:
    def __init__(self, header: Header, defaults: Mapping[str, str], samples: ColumnSamples) -> None:
        self._header, self._defaults, self._samples = header, defaults, samples
        self._topics: set[Hashable] = set()
        # The first study of each test, side and design, to hold a title or a note against.
        self._kinds: dict[tuple[str, str, str | None], Study] = {}
        self.words = UnreadWords(header, self.once)

    def check_columns(self) -> None:
        for message in misleading_headings.warnings(self._header, self._samples, self._defaults):
            messages.warn(message)

    def check_kind(self, row: Row) -> None:
        """Check what depends only on a row's test, side and design, and on which cells it fills."""
        study, fields = row.study, row.study.fields
        family = FAMILIES.get(fields.get("prior", DEFAULT_FAMILY))
        self._blank(row, family.shape_name if family else "shape", "1")
        self._blank(row, "prior", f"the {DEFAULT_FAMILY} prior")
        if study.test in SIDED_TESTS:
            self._blank(row, "alternative", "two-sided")
        if stand_ins.best_source(fields) == "p" and "reported" not in fields:
            self._check_p_as_source(row)
        is_stated = "design" in fields or "df" in fields
        if study.design == ONE_SAMPLE and "tau2" not in fields and not is_stated:
            if self._n_may_be_total():
                self._blank(row, "n1", "the one-sample design")
            self._blank(row, "predictors", "the one-sample design")
        design = study.design.name if study.design_matters else None
        self._kinds.setdefault((study.test, study.alternative, design), study)

    def check(self, row: Row) -> None:
        self.words.check(row)
        for caveat in row.study.caveats:
            if caveat.template not in self._topics:
                self._topics.add(caveat.template)
                caveat.say(f"row {row.number}")

    def check_aside(self, number: int, text: str) -> None:
        """A title or a note, once all the rows are known. It is heeded if any row heeds it."""
        studies = [study for study in self._kinds.values() if study.test in SIDED_TESTS]
        if not studies:
            return
        if all(warnings := [on_other_level(text, study) for study in studies]):
            self.once("level", f"row {number}: {warnings[0]}")
        for remark in remarks.made_in(_BOTH_P.sub("", text)):
            is_stated = remark.field in self._header.positions or remark.field in self._defaults
            unheeded = (
                remark.is_unheeded(s.test, str(getattr(s, remark.field)), s.fields) for s in studies
            )
            if not is_stated and all(unheeded):
                caveat = remark.caveat(text, str(getattr(studies[0], remark.field)))
                self.once(remark, f"row {number}: {caveat.text()}")

    def check_layouts_test(self) -> None:
        """A layout's test goes with its own statistic, and is only a guess for any other."""
        header = self._header
        own = next((one for one in header.layouts if one.source and "test" in one.values), None)
        if own is None or header.test or "test" in header.positions or "test" in self._defaults:
            return
        if stand_ins.SOURCES[own.source or ""][0] != stand_ins.SOURCES[header.source or "stat"][0]:
            messages.warn(
                f"the test {own.values['test']} is a guess: it goes with {own.name}'s own columns, "
                f"but the statistic is {quoted(header.source_headings()[0])}; give {option('test')}"
            )

    def once(self, topic: Hashable, message: str) -> None:
        if topic not in self._topics:
            self._topics.add(topic)
            messages.warn(message)

    def _check_p_as_source(self, row: Row) -> None:
        header = self._header
        if "stat" in header.positions:
            self.once("p", f"row {row.number} has no statistic, so one is derived from its p")
        heading = header.heading("p") if "p" in header.positions else ""
        if row.study.test in SIDED_TESTS and _ONE_SIDED.search(fold(heading)):
            message = f"column {quoted(heading)} is taken as a two-sided p, whatever its heading"
            way = option(column={"one_sided_p": heading})
            self.once(heading, f"{message}: if it is one-sided give {way}")

    def _n_may_be_total(self) -> bool:
        """n is no total in a file whose rows with two groups leave it empty."""
        columns = (self._samples.numbers_of(n, self._defaults.get(n, "")) for n in ("n", "n1"))
        beside_n1 = [n for n, n1 in zip(*columns, strict=True) if not math.isnan(n1)]
        return not beside_n1 or not all(map(math.isnan, beside_n1))

    def _blank(self, row: Row, column: str, default: str) -> None:
        if column in self._header.positions and column not in row.study.fields:
            where = f"row {row.number}, column {column}"
            self.once(column, f"{where}: empty cells are taken as {default}")

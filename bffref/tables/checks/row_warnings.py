"""Warnings about what a row leaves to a default or a guess. Each topic is warned of once.

They depend on a row's words and on which of its cells are filled, never on its numbers. So the
first of the rows that are alike in those ways can stand for them all.
"""

import re
from collections.abc import Hashable, Mapping

from bffref.cases.designs import ESTIMATE, ONE_SAMPLE
from bffref.cases.families import DEFAULT_FAMILY
from bffref.cases.spellings import fold
from bffref.formulas.notation import SIDED_TESTS
from bffref.reading import remarks, stand_ins
from bffref.reading.studies import Study
from bffref.support import messages
from bffref.support.messages import option
from bffref.support.rationals import quoted
from bffref.tables.checks.lookalike_columns import DESIGN_COLUMNS, Lookalikes
from bffref.tables.checks.unread_words import UnreadWords
from bffref.tables.columns import listed
from bffref.tables.header import Header
from bffref.tables.records import Records
from bffref.tables.rows import Row

_BOTH_P = re.compile("One-Sided p +Two-Sided p")  # SPSS always prints both
_ONE_SIDED = re.compile(r"(?:one|1)(?:side|tail)")


class RowWarnings:
    def __init__(self, records: Records, header: Header, defaults: Mapping[str, str]) -> None:
        self._header, self._defaults = header, defaults
        self._lookalikes = Lookalikes(records, header, defaults)
        self._topics: set[Hashable] = set()
        # The first study of each test, side and design, to hold a title or a note against.
        self._kinds: dict[tuple[str, str, str | None], Study] = {}
        self.words = UnreadWords(header, self.once)

    def check_columns(self) -> None:
        for message in self._lookalikes.among_the_read():
            messages.warn(message)

    def check(self, row: Row) -> None:
        study, fields = row.study, row.study.fields
        is_moment = fields.get("prior", DEFAULT_FAMILY) == DEFAULT_FAMILY
        self._blank(row, "r" if is_moment else "shape", "1")
        self._blank(row, "prior", f"the {DEFAULT_FAMILY} prior")
        if study.test in SIDED_TESTS:
            self._blank(row, "alternative", "two-sided")
        if stand_ins.best_source(fields) == "p" and "reported" not in fields:
            self._check_p_as_source(row)
        # With a df it is not a mere assumption, since a wrong design would contradict that.
        is_assumed = study.design_matters and study.design == ONE_SAMPLE
        is_assumed = is_assumed and fields.keys().isdisjoint(("design", "df"))
        if is_assumed:
            self._check_assumed_design(row)
        for column, message in self._lookalikes.among_the_unread:
            if column not in fields and (is_assumed or column not in DESIGN_COLUMNS):
                self.once(message, message)
        design = study.design.name if study.design_matters else None
        self._kinds.setdefault((study.test, study.alternative, design), study)
        self.words.check(row)
        for caveat in study.caveats:
            if caveat.template not in self._topics:
                self._topics.add(caveat.template)
                caveat.say(f"row {row.number}")

    def check_lacking(self, column: str | None) -> None:
        """A row is bad for want of this field, which an unread column may hold."""
        for wanted, message in self._lookalikes.among_the_unread:
            if wanted == column or (column in ("n", "df") and wanted in DESIGN_COLUMNS):
                self.once(message, message)

    def check_aside(self, number: int, text: str) -> None:
        """A title or a note, once all the rows are known. It is heeded if any row heeds it."""
        studies = [study for study in self._kinds.values() if study.test in SIDED_TESTS]
        if not studies:
            return
        for remark in remarks.made_in(_BOTH_P.sub("", text)):
            is_stated = remark.field in self._header.positions or remark.field in self._defaults
            unheeded = (
                remark.is_unheeded(s.test, str(getattr(s, remark.field)), s.fields) for s in studies
            )
            if not is_stated and all(unheeded):
                caveat = remark.caveat(text, str(getattr(studies[0], remark.field)))
                self.once(remark, f"row {number}: {caveat.text()}")

    def check_statistic(self) -> None:
        """For a table whose own p-values or estimates do not confirm its statistic."""
        for message in self._lookalikes.of_the_statistic():
            self.once(message, message)

    def check_layout(self) -> None:
        """A layout gives one whole reading, or says that it is guessing."""
        header, source = self._header, self._header.source or "stat"
        names = stand_ins.SOURCES[source]
        read = {name: header.heading(name) for name in names}
        own = next((one for one in header.layouts if one.source), None)
        if own is None:
            return
        said = f"{' with '.join(map(quoted, read.values()))} is read as {own.name}'s {source}"
        is_stated = header.test or "test" in header.positions or "test" in self._defaults
        is_own_source = stand_ins.SOURCES[own.source or source][0] == names[0]
        if not is_own_source:
            if "test" in own.values and not is_stated:
                messages.warn(
                    f"the test {own.values['test']} is a guess: it goes with {own.name}'s own "
                    f"columns, but the statistic is {quoted(read[names[0]])}; "
                    f"give {option('test')}"
                )
        elif not header.settled.isdisjoint(header.positions[name] for name in names):
            return
        elif rival := next((one for one in header.rival_layouts if one.source == "stat"), None):
            heading = rival.columns["stat"]
            other = option(**rival.values, column={"stat": heading})
            messages.warn(
                f"{said}, which is a guess: {option(column=read)} confirms it, and if "
                f"{quoted(heading)} is the statistic give {other}"
            )
        elif own.ambiguous and (others := self._lookalikes.unread_numbers()):
            messages.warn(
                f"{said}, which is a guess: the heading has other meanings, and the effect may "
                f"come from {listed(others, 6)}; {option(column=read)} confirms it"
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
            self.once(heading, f"{message}: give the statistic, or twice the one-sided p")

    def _check_assumed_design(self, row: Row) -> None:
        """A plain file of t and n is of one sample. Another program's seldom is."""
        header, study = self._header, row.study
        by_effect = "tau2" not in study.fields
        if by_effect:
            if self._lookalikes.n_may_be_total():
                self._blank(row, "n1", "the one-sample design")
            self._blank(row, "predictors", "the one-sample design")
        has_estimates = "estimate" in header.positions and "se" in header.positions
        is_foreign = header.layouts or has_estimates or "estimate" in study.fields
        is_regression = study.test == "t" and any(one.regression for one in header.layouts)
        if not (is_regression or (by_effect and is_foreign)):
            return
        ways = [f"{option(design='two-sample')} for two equal groups"]
        if study.test == "t":
            ways.insert(0, f"{option('predictors')}, covariates included, for a regression")
        if by_effect:
            ways.append(f"{option(design=ESTIMATE.name)} for omega in an estimate's own units")
        ways.append(f"{option(design='one-sample')} to confirm it")
        message = "nothing says that these are single samples, but that design is assumed"
        self.once("design", f"{message}: give {', or '.join(ways)}")

    def _blank(self, row: Row, column: str, default: str) -> None:
        if column in self._header.positions and column not in row.study.fields:
            where = f"row {row.number}, column {column}"
            self.once(column, f"{where}: empty cells are taken as {default}")

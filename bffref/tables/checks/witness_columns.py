"""The columns that can check a row's statistic: its p, its estimate with its se, its interval."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice, product

from bffref.cases.spellings import fold
from bffref.errors import InputError
from bffref.reading import estimates, stand_ins, typed_intervals
from bffref.reading.self_check import SelfCheck, readings_of
from bffref.reading.witnesses import (
    ADJUSTED,
    Interval,
    PValue,
    Quotient,
    Witness,
    quotient_in_words,
)
from bffref.support import messages
from bffref.support.messages import option
from bffref.support.rationals import quoted
from bffref.tables import statistic_columns, vocabulary
from bffref.tables.header import Header
from bffref.tables.records import Records
from bffref.tables.row_fields import FieldReader
from bffref.tables.rows import Row

BOUND = re.compile(r"^ *(?:[<>]=?|[≤≥]) *$", re.MULTILINE)  # a cell with a sign alone
NAMES_P = re.compile(r"(?<![a-z])(?:p|pval|pvalue|sig|prob)(?![a-z])", re.IGNORECASE)
# These are matched against a folded heading.
_P = re.compile(r".*p(?:val|value).*|(?:pr|prob)>.*|prob(?:t|z|f|chisq)|.*significance.*")
# An adjusted p, the p of another test in the same row, or a proportion.
_ANOTHER_P = re.compile(
    r"(?<!un)(?:adj|corr)|fwe|fdr|^bh|bh$|gg|hf|log|het|hwe|levene|shapiro|normal|spher|mauchly|perm"
    r"|boot|emp|exact|egger|^q|^prob$|^p(?:[0-2]|hat|prior|post|ctrl|control|treat\w*)$|male|men$"
    r"|success|event|miss|error|acc|prop"
)
_SPREADS = ("se", "variance", "ratio_se")
_MOST_PAIRS, _ROWS_FOR_SCALE = 8, 20


class WitnessColumns:
    """`add` each row, or a sample of them, and then `finish` to say what they showed."""

    def __init__(self, records: Records, header: Header, reader: FieldReader) -> None:
        self._header, self._reader = header, reader
        self._sample = [cells for cells in records.sample if len(cells) >= len(header.headings)]
        read = {
            at
            for name, at in header.positions.items()
            if name not in statistic_columns.STAND_IN_COLUMNS
        }
        free = [at for at in range(len(header.headings)) if at not in read | header.ignored]
        self._names = {
            at: f"{header.headings[at]} {records.subheadings[at]}".strip() for at in free
        }
        self._meanings = {at: self._meaning(at) for at in free}
        self.p_columns = [at for at in free if self._is_p(at)]
        self._interval = self._interval_columns()
        self._recognise_ratios_own_se()
        centres = self._with_meaning("estimate", "ratio")
        self._pairs = list(product(centres, self._with_meaning(*_SPREADS)))[:_MOST_PAIRS]
        name = self._source_in_words() if records.has_header else "the statistic"
        self.check = SelfCheck(self._options_for, name)
        self._unread = [at for at in header.unread() if at != header.label_position]
        self._rows_added = 0
        needs = stand_ins.SOURCES[header.source or "stat"]
        # Whether any column could check the statistic.
        self.exist = bool(
            (self.p_columns and header.source not in stand_ins.P_FIELDS)
            or (self._pairs and not stand_ins.centre_of(header.source))
            or (self._interval and "lower" not in needs)
        )

    def add(self, row: Row) -> None:
        self._rows_added += 1
        if self.exist or "reported" in row.study.fields or stand_ins.spare(row.study.fields):
            is_adjusted = any(ADJUSTED.search(row.cells[at]) for at in self._unread)
            pairs = list(self._quotients(row.cells))
            others = [other for pair in pairs for other in readings_of(pair)]
            witnesses = self._in(row, pairs)
            self.check.add(f"row {row.number}", row.study, witnesses, is_adjusted, others)

    def finish(self, asides: Iterable[str], good_rows: int) -> None:
        """`asides` are the title and the notes, which may say that the p-values are adjusted."""
        is_adjusted = any(one.adjusted for one in self._header.layouts)
        is_adjusted = is_adjusted or any(map(ADJUSTED.search, asides))
        headings = list(map(self._header.name_at, self.p_columns))
        way_out = f"; if the p is adjusted or another test's, give {option(ignore=headings)}"
        self.check.finish(is_adjusted, self._rows_added < good_rows, way_out if headings else "")

    def compared(self) -> set[int]:
        """The columns that have been accounted for as witnesses, whatever they showed."""
        header, found = self._header, set(self._interval.values())
        if header.source not in stand_ins.P_FIELDS:  # Any other p is then no rival to the source.
            headings = enumerate(header.headings)
            found |= {*self.p_columns, *(at for at, name in headings if NAMES_P.search(name))}
        if self.check.has_compared(Quotient):
            found.update(*self._pairs)
        return found

    def estimates_may_be_ratios(self) -> bool:
        """Whether every interval in the sample is as symmetric on the log scale as a ratio's is."""
        at, found = self._header.positions["estimate"], []
        for cells in self._sample:
            text = cells[at].strip()
            parts = typed_intervals.after_a_number(text, "estimate") or {
                "estimate": text,
                **self._ends(cells),
            }
            with suppress(KeyError, InputError):
                names = ("estimate", "lower", "upper")
                middle, lower, upper = (self._reader.value(parts[name], name) for name in names)
                found.append("ratio" in estimates.scales_of(middle, lower, upper))
        return bool(found) and all(found)

    def p_values(self, cells: list[str]) -> Iterator[PValue]:
        for at in self.p_columns:
            # statcheck keeps the < of p < .05 in the column before.
            has_sign = at > 0 and BOUND.match(cells[at - 1])
            text = cells[at - 1].strip() + cells[at] if has_sign else cells[at]
            yield PValue(quoted(self._names[at]), text, self._meanings[at] == "minus_log10_p")

    def _in(self, row: Row, pairs: list[Quotient]) -> Iterator[Witness]:
        """The row's witnesses, which leave out whatever its statistic came from."""
        study = row.study
        source = stand_ins.source_of(study.fields)
        centre = stand_ins.centre_of(source)
        if source not in stand_ins.P_FIELDS:
            yield from self.p_values(row.cells)
        for pair in () if centre else pairs:
            # An estimate may be a ratio, as broom's is once it is exponentiated. Its se may then be
            # its own, but that must not pass for agreement where the se is taken as the log's.
            is_se_used = study.variance is not None and pair.fields[1] != "ratio_se"
            yield from (q for q in readings_of(pair) if not (is_se_used and "ratio_se" in q.fields))
        if "lower" in stand_ins.SOURCES[source] or not (ends := self._ends(row.cells)):
            return
        name = " to ".join(map(self._quoted, self._interval.values()))
        interval = Interval(name, ends, study.fields["estimate"] if centre == "estimate" else None)
        # Beside a bare statistic, an interval may be that of any effect size, and need not agree.
        if centre or study.variance or interval.agrees_with(study):
            yield interval

    def _quotients(self, cells: list[str]) -> Iterator[Quotient]:
        for pair in self._pairs:
            fields = (self._meanings[pair[0]] or "", self._meanings[pair[1]] or "")
            with suppress(InputError):
                centre, spread = map(self._reader.value, (cells[at] for at in pair), fields)
                headings = (self._header.name_at(pair[0]), self._header.name_at(pair[1]))
                yield Quotient(fields, (centre, spread), headings)

    def _ends(self, cells: list[str]) -> dict[str, str]:
        """A row's interval, with the level that its heading or an option gives."""
        texts = {name: cells[at].strip() for name, at in self._interval.items()}
        if not texts or not (texts := typed_intervals.alone(texts.pop("interval", "")) or texts):
            return {}
        with suppress(InputError):
            ends = {name: self._reader.value(text, name) for name, text in texts.items()}
            level = self._header.level(self._interval.values())
            if "level" in self._header.positions:
                level = cells[self._header.positions["level"]]
            level = self._reader.defaults.get("level", level)
            return {**ends, "level": level} if level else ends
        return {}

    def _interval_columns(self) -> dict[str, int]:
        """The first interval's ends, or the column that holds both."""
        lower, upper, both = map(self._with_meaning, ("lower", "upper", "interval"))
        if lower and upper:
            return {"lower": lower[0], "upper": upper[0]}
        return {"interval": both[0]} if both else {}

    def _recognise_ratios_own_se(self) -> None:
        """Decide for the whole column, since a row whose ratio is near 1 cannot show it."""
        positions, ratios = self._header.positions, self._with_meaning("ratio")
        if not ("se" in positions and "ratio" in positions and ratios):
            return
        rows = map(self._numbers, self._sample)
        if statistic_columns.se_is_the_ratios_own(islice(rows, _ROWS_FOR_SCALE)):
            at = positions["ratio_se"] = positions.pop("se")
            self._meanings[at] = "ratio_se"
            messages.note(
                f"the rows show that {self._quoted(at)} is the ratio's own, not its log's"
            )

    def _numbers(self, cells: list[str]) -> dict[str, str]:
        """Those of a row that bear on the scale of its standard error."""
        headings, positions = self._header.headings, self._header.positions
        places = {vocabulary.column_of(heading) or "": at for at, heading in enumerate(headings)}
        places |= positions | ({"p": self.p_columns[0]} if self.p_columns else {})
        found = self._ends(cells)
        for name in ("ratio", "se", "stat", "p", "df"):
            with suppress(InputError):
                if name in places and vocabulary.is_number(cells[places[name]]):
                    found[name] = self._reader.value(cells[places[name]].strip(), name)
        return found

    def _with_meaning(self, *meanings: str) -> list[int]:
        """The columns that are read as one of these come first, and then those headed so."""
        found = (at for at, meaning in self._meanings.items() if meaning in meanings)
        return sorted(found, key=lambda at: at not in self._header.positions.values())

    def _meaning(self, at: int) -> str | None:
        read_as = (name for name, place in self._header.positions.items() if place == at)
        return next(read_as, vocabulary.any_column_of(self._header.headings[at]))

    def _is_p(self, at: int) -> bool:
        heading, folded = self._names[at], fold(self._names[at])
        if self._meanings[at] in ("p", "minus_log10_p"):
            return True
        is_another = _ANOTHER_P.search(folded) or ADJUSTED.search(heading)
        return not is_another and bool(_P.fullmatch(folded) or NAMES_P.search(heading))

    def _quoted(self, at: int) -> str:
        return quoted(self._header.name_at(at))

    def _source_in_words(self) -> str:
        needs = stand_ins.SOURCES[self._header.source or "stat"]
        names = list(map(quoted, self._header.source_headings()))
        if len(needs) == 2:
            return quotient_in_words(needs, *names)
        return f"{names[0]} with its interval" if "lower" in needs else "".join(names)

    def _options_for(self, test: str, quotient: Quotient | None) -> str:
        header = self._header
        chosen = {"stat": header.heading("stat")} if "stat" in header.positions else {}
        if quotient and quotient.headings:
            chosen = dict(zip(quotient.fields, quotient.headings, strict=True))
        # A z has no df, and no design with predictors.
        unwanted = ("df", "predictors") if test == "z" else ()
        ignored = [header.heading(name) for name in ("test", *unwanted) if name in header.positions]
        if "stat" in header.positions and "stat" not in chosen:
            ignored.append(header.heading("stat"))
        options = {"test": test, "column": chosen, "ignore": ignored}
        dropped = [name for name in unwanted if name in self._reader.defaults]
        without = f", without {option(*dropped)}" if dropped else ""
        return option(**{name: value for name, value in options.items() if value}) + without

"""The columns that can check a row's statistic: its p-value, and its estimate with its se."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import product

from bffref.cases.spellings import fold
from bffref.errors import InputError
from bffref.reading import stand_ins
from bffref.reading.self_check import SelfCheck
from bffref.reading.witnesses import ADJUSTED, PValue, Ratio, Witness
from bffref.support.messages import option
from bffref.support.rationals import quoted
from bffref.tables import vocabulary
from bffref.tables.header import Header
from bffref.tables.records import Records
from bffref.tables.row_fields import FieldReader
from bffref.tables.rows import Row

BOUND = re.compile(r"^ *(?:[<>]=?|[≤≥]) *$", re.MULTILINE)  # a cell with a sign alone
NAMES_P = re.compile(r"(?<![a-z])(?:p|pval|pvalue|sig|prob)(?![a-z])", re.IGNORECASE)
# These are matched against a folded heading.
_P = re.compile(r".*p(?:val|value).*|(?:pr|prob)>.*|prob(?:t|z|f|chisq)|significance.*")
_MINUS_LOG10_P = re.compile(r"(?:−|m|n|neg|minus)?log10p(?:val|value)?|(?:m|neg)logp|lp")
# An adjusted p, the p of another test in the same row, or a proportion.
_ANOTHER_P = re.compile(
    r"(?<!un)(?:adj|corr)|fwe|fdr|^bh|bh$|gg|hf|log|het|hwe|levene|shapiro|normal|spher|mauchly|perm"
    r"|boot|emp|exact|egger|^q|^prob$|^p(?:[0-2]|hat|prior|post|ctrl|control|treat\w*)$|male|men$"
    r"|success|event|miss|error|acc|prop"
)


class WitnessColumns:
    def __init__(self, records: Records, header: Header, reader: FieldReader) -> None:
        self._header, self._reader = header, reader
        read = {
            at for name, at in header.positions.items() if name not in stand_ins.STAND_IN_FIELDS
        }
        free = [at for at in range(len(header.headings)) if at not in read | header.ignored]
        self._names = {
            at: f"{header.headings[at]} {records.subheadings[at]}".strip() for at in free
        }
        self._p_columns = [at for at in free if self._is_p(at)]
        # Each may be a ratio, as broom's exponentiated estimate is. Some headings say that it is.
        plain = [at for at in free if self._meaning(at) == "estimate"]
        ratios = [at for at in free if vocabulary.is_ratio(header.headings[at])]
        estimates = [(at, False) for at in plain] + [(at, True) for at in (*plain, *ratios)]
        spreads = [at for at in free if self._meaning(at) in ("se", "variance")]
        self._pairs = list(product(estimates, spreads))[:8]
        source = stand_ins.SOURCES[header.source or "stat"]
        names = " over ".join(quoted(header.heading(name)) for name in source)
        self.check = SelfCheck(self._options_for, names if records.has_header else "the statistic")
        self._unread = [at for at in header.unread() if at != header.label_position]

    @property
    def exist(self) -> bool:
        has_ratio = self._pairs and not str(self._header.source).startswith("estimate")
        return bool(has_ratio or (self._p_columns and self._header.source != "p"))

    def add(self, row: Row) -> None:
        is_adjusted = any(ADJUSTED.search(row.cells[at]) for at in self._unread)
        self.check.add(f"row {row.number}", row.study, self._in(row), is_adjusted)

    def finish(self, asides: Iterable[str], is_sample: bool) -> None:
        is_adjusted = any(one.adjusted for one in self._header.layouts)
        is_adjusted = is_adjusted or any(map(ADJUSTED.search, asides))
        headings = [self._header.headings[at] or str(at + 1) for at in self._p_columns]
        way_out = f"; if the p is adjusted or another test's, give {option(ignore=headings)}"
        self.check.finish(is_adjusted, is_sample, way_out if headings else "")

    def _in(self, row: Row) -> Iterator[Witness]:
        """Not what the row's statistic came from."""
        source = stand_ins.source_of(row.study.fields)
        if source != "p":
            yield from self._p_values(row.cells)
        if not source.startswith("estimate"):
            yield from self._ratios(row.cells)

    def _p_values(self, cells: list[str]) -> Iterator[PValue]:
        for at in self._p_columns:
            # statcheck keeps the < of p < .05 in the column before.
            has_sign = at > 0 and BOUND.match(cells[at - 1])
            text = cells[at - 1].strip() + cells[at] if has_sign else cells[at]
            is_log = bool(_MINUS_LOG10_P.fullmatch(fold(self._names[at])))
            yield PValue(quoted(self._names[at]), text, is_log)

    def _ratios(self, cells: list[str]) -> Iterator[Ratio]:
        for (estimate, of_log), spread in self._pairs:
            kind, root = ("se", "") if self._meaning(spread) == "se" else ("variance", "√")
            with suppress(InputError):
                yield Ratio(
                    f"{quoted(self._names[estimate])} over {root}{quoted(self._names[spread])}",
                    self._reader.value(cells[estimate], "estimate"),
                    self._reader.value(cells[spread], kind),
                    kind,
                    (estimate, spread),
                    of_log,
                )

    def _meaning(self, at: int) -> str | None:
        read_as = (name for name, place in self._header.positions.items() if place == at)
        return next(read_as, vocabulary.any_column_of(self._header.headings[at]))

    def _is_p(self, at: int) -> bool:
        heading, folded = self._names[at], fold(self._names[at])
        if self._meaning(at) == "p" or _MINUS_LOG10_P.fullmatch(folded):
            return True
        is_another = _ANOTHER_P.search(folded) or ADJUSTED.search(heading)
        return not is_another and bool(_P.fullmatch(folded) or NAMES_P.search(heading))

    def _options_for(self, test: str, ratio: Ratio | None) -> str:
        header = self._header
        chosen = {"stat": header.heading("stat")} if "stat" in header.positions else {}
        if ratio and ratio.positions:
            estimate, spread = (header.headings[at] for at in ratio.positions)
            chosen = {"estimate": estimate, ratio.kind: spread}
        # A z has no df, and no design with predictors.
        unwanted = ("df", "predictors") if test == "z" else ()
        ignored = [header.heading(name) for name in ("test", *unwanted) if name in header.positions]
        options = {"test": test, "column": chosen, "ignore": ignored}
        dropped = [name for name in unwanted if name in self._reader.defaults]
        without = f", without {option(*dropped)}" if dropped else ""
        return option(**{name: value for name, value in options.items() if value}) + without

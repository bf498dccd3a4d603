"""Columns that may not be what they are taken for, judged from a sample of their rows."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from difflib import get_close_matches
from functools import cached_property
from itertools import combinations, islice

from bffref.cases.numerals import COUNT_FIELDS
from bffref.cases.spellings import fold, known_word, usual
from bffref.errors import InputError
from bffref.reading import stand_ins
from bffref.support.messages import option
from bffref.support.rationals import quoted
from bffref.tables import vocabulary
from bffref.tables.header import Header
from bffref.tables.records import Records
from bffref.tables.vocabulary import float_of

_ERROR = r"(?:se|sem|stderr|stderror|standarderror|sd|var|variance|v|vi|sei)"
_SIZE = r"(?:n|size|samplesize)"
_FIRST = r"(?:1|a|x|e|t|g1|gr(?:ou)?p[1a]|treat\w*|trt|exp\w*|interv\w*|cases?|patients?)"
_SECOND = r"(?:2|b|y|c|0|g2|gr(?:ou)?p[2b]|c(?:on)?tr?o?ls?|con|comp\w*|placebo)"
_EACH = r"n(?:per|each|in)?(?:group|arm|cell|condition)|groupsize"
# Headings that are too unsure to read, as folded.
_HINTS = {
    "n1": rf"{_SIZE}{_FIRST}|{_FIRST}{_SIZE}|{_EACH}",
    "n2": rf"{_SIZE}{_SECOND}|{_SECOND}{_SIZE}",
    "predictors": r"(?:n|no|num|number)?(?:of)?(?:pred(?!ict)|predictors|covar|regressor|ivs)\w*",
    "df": r"df(?:t|z|chi2|chisq|test|stat|effect|model)|(?:t|test)df|deg\w*free\w*",
    "df2": r"df(?:res|within|err|e)|ddf",
    "r": r"(?:prior)?order|priorr|rprior",
}
_WORTH_A_WARNING = ("design", "convention", "prior", "df", "df2", "n", "omega", "tau2")
DESIGN_COLUMNS = ("n1", "n2", "predictors")
_VALUES_SOUGHT, _MOST_ROWS_SEARCHED = 20, 100_000


class Lookalikes:
    """Holds some rows of a table, by column, with each cell as a float too: NaN if it is none."""

    def __init__(self, records: Records, header: Header, defaults: Mapping[str, str]) -> None:
        self._header, self._defaults, rows = header, defaults, _telling_rows(records, header)
        rows = [row + [""] * (len(header.headings) - len(row)) for row in rows]
        self._cells = [[row[at].strip() for row in rows] for at in range(len(header.headings))]
        self._numbers = [[float_of(cell) for cell in cells] for cells in self._cells]
        self._open = [at for at in header.unread() if at not in header.settled]

    def among_the_read(self) -> Iterator[str]:
        yield from self._correlation()
        yield from self._ratio_as_estimate()
        yield from self._measures_beside_omega()

    @cached_property
    def among_the_unread(self) -> list[tuple[str, str]]:
        """Each field that one may hold, with the warning for a row that lacks that field."""
        found = []
        parts = self._parts_of_n()
        if parts:
            first, second = (self._header.headings[at] for at in parts[:2])
            names = " and ".join(quoted(self._header.headings[at]) for at in parts)
            groups, ignore = option(column={"n1": first, "n2": second}), option(ignore=first)
            said = f"columns {names} sum to n but are not read, so the design is one-sample"
            found.append(("n1", f"{said}; if they are the groups give {groups}, or else {ignore}"))
        for at in self._open:
            heading = self._header.headings[at]
            if at not in parts and (column := self._likeness(at)):
                ways = f"{option(column={column: heading})}, or {option(ignore=heading)}"
                said = f"column {quoted(heading)} is not read, but looks like {column}"
                found.append((column, f"{said}: give {ways}"))
        return found

    def of_the_statistic(self) -> Iterator[str]:
        """For a table whose own p and estimate/se do not tell what its statistic is."""
        own, test = self._header.positions.get("stat"), self._test()
        if own is None or own in self._header.settled:
            return
        # In the estimate design, a standard error has its own reason to be there.
        if test in ("z", "t") and not self._header.needs_se:
            yield from self._own_error(own, test)
        if test == "z":
            yield from self._fisher(own)

    def unread_numbers(self) -> list[str]:
        """The headings of the unread columns that hold numbers, other than labels and years."""
        header = self._header
        return [
            header.headings[at]
            for at in self._open
            if at != header.label_position
            and not re.search(r"year|id$|^$", fold(header.headings[at]))
            and not all(map(math.isnan, self._numbers[at]))
        ]

    def n_may_be_total(self) -> bool:
        """It is not, in a file whose rows with two groups leave it empty."""
        pairs = zip(self._values("n"), self._values("n1"), strict=True)
        beside_n1 = [n for n, n1 in pairs if not math.isnan(n1)]
        return not beside_n1 or not all(map(math.isnan, beside_n1))

    def _values(self, column: str) -> list[float]:
        at = self._header.positions.get(column)
        default = [float_of(self._defaults.get(column, ""))] * len(self._cells[0])
        return default if at is None else self._numbers[at]

    def _measures_beside_omega(self) -> Iterator[str]:
        if "omega" not in self._header.positions or "measure" in self._defaults:
            return
        for at in self._open:
            heading = self._header.headings[at]
            if fold(heading) == "measure" and any(
                known_word("measure", c) for c in self._cells[at]
            ):
                yield (
                    f"column {quoted(heading)} is not read, so omega is in the paper's units: give "
                    f"{option('measure')} for a table of one measure, or {option(ignore=heading)}"
                )

    def _correlation(self) -> Iterator[str]:
        positions = self._header.positions
        if "r" not in positions or positions["r"] in self._header.settled:
            return
        values = [r for r in self._values("r") if not math.isnan(r)]
        odd = {r for r in values if r not in (0, 0.5, 1)}  # for an order of the prior
        if any(abs(r) > 1 for r in values) or (not odd and set(values) != {0.5}):
            return
        # A file that has the prior's scale has its order too, unless r varies as data do, or
        # agrees with the statistic.
        rows = zip(*map(self._values, ("r", "stat", "n", "df")), strict=True)
        agrees = any(
            abs(abs(r) - abs(t) / math.hypot(t, size**0.5)) < 0.02 and r not in (0, 0.5, 1)
            for r, t, *sizes in rows
            for size in sizes
            if size > 0
        )
        if (
            agrees
            or len(odd - {0.25, 0.75}) > 1
            or positions.keys().isdisjoint(("tau2", "omega", "omega_vector"))
        ):
            r = self._header.heading("r")
            yield (
                f"column {quoted(r)} is read as the prior's order, but looks like a correlation: "
                f"if it is one give {option(ignore=r)}, or else {option(column={'r': r})}"
            )

    def _ratio_as_estimate(self) -> Iterator[str]:
        if not str(self._header.source).startswith("estimate"):
            return
        if vocabulary.is_ratio(name := self._header.heading("estimate")):
            yield (
                f"column {quoted(name)} is tested against 0 as it stands, but looks like a ratio: "
                "give a column of its log, with the standard error of that log"
            )

    def _own_error(self, own: int, test: str) -> Iterator[str]:
        """A test statistic has no standard error, but an estimate such as Fisher's z has."""
        header = self._header
        name = f"(?:{re.escape(fold(header.headings[own]))}|{test})"
        for at, heading in enumerate(header.headings):
            is_its = re.fullmatch(f"{name}{_ERROR}|{_ERROR}(?:of)?{name}", fold(heading))
            is_near = test == "z" or at == own + 1
            is_error = vocabulary.any_column_of(heading) == "se" or fold(heading) == "sei"
            is_variance = test == "z" and fold(heading) in ("v", "vi", "var", "variance")
            is_bare = (is_near and is_error) or is_variance
            if at not in header.settled and (is_its or (is_bare and not self._has_estimate(at))):
                kind = "variance" if re.search("^v|v$|var", fold(heading)) else "se"
                yield (
                    f"column {quoted(header.headings[own])} is read as the statistic, but with "
                    f"{quoted(heading)} beside it looks like an estimate: if it is one give "
                    f"{option(test=test, column={'estimate': header.headings[own], kind: heading})}"
                    f", or else {option(ignore=heading)}"
                )

    def _fisher(self, own: int) -> Iterator[str]:
        """Fisher's z is atanh r, and is no test statistic even where it has no standard error."""
        header = self._header
        for at, heading in enumerate(header.headings):
            if vocabulary.any_column_of(heading) not in ("r", "correlation"):
                continue
            pairs = zip(self._numbers[own], self._numbers[at], strict=True)
            gaps = [abs(math.tanh(z) - r) for z, r in pairs if 0 < abs(r) < 1 and math.isfinite(z)]
            if gaps and max(gaps) < 0.008:
                z = header.headings[own]
                yield (
                    f"column {quoted(z)} is read as the statistic, but looks like Fisher's z of "
                    f"{quoted(heading)}: if it is give {option(column={'correlation': heading})}, "
                    f"or else {option(column={'stat': z})}"
                )

    def _test(self) -> str | None:
        """That of every row, if they have the same."""
        at = self._header.positions.get("test")
        cells = [] if at is None else filter(None, self._cells[at])
        tests = {usual("test", cell) for cell in cells}
        return self._header.test or (tests.pop() if len(tests) == 1 else self._defaults.get("test"))

    def _has_estimate(self, se: int) -> bool:
        """Whether another column is the estimate that this standard error belongs to."""
        own = self._header.positions["stat"]
        headings = [h for at, h in enumerate(self._header.headings) if at not in (own, se)]
        if any(vocabulary.any_column_of(h) == "estimate" or fold(h) == "yi" for h in headings):
            return True
        if any(map(vocabulary.is_ratio, headings)):
            return True
        products = [abs(a * b) for a, b in zip(self._numbers[own], self._numbers[se], strict=True)]
        for at in set(self._header.unread()) - {se}:
            pairs = zip(products, self._numbers[at], strict=True)
            gaps = [abs(abs(b) - a) - 0.1 * a for a, b in pairs if not math.isnan(a + b)]
            if gaps and max(gaps) < 0.01:
                return True
        return False

    def _parts_of_n(self) -> tuple[int, ...]:
        """Two or three unread columns that add up to n in most rows."""
        header = self._header
        spare = {header.positions[name] for name in stand_ins.spare(header.positions)}
        counts = [at for at in sorted({*self._open, *spare} - header.settled) if self._is_whole(at)]
        counts = counts[:30]
        for parts in (*combinations(counts, 2), *combinations(counts, 3)):
            rows = zip(self._values("n"), *(self._numbers[at] for at in parts), strict=True)
            gaps = [abs(n - sum(sizes)) for n, *sizes in rows if all(s > 0 for s in (n, *sizes))]
            if gaps and gaps.count(0) > len(gaps) / 2:
                return parts
        return ()

    def _is_whole(self, at: int) -> bool:
        values = [value for value in self._numbers[at] if not math.isnan(value)]
        return bool(values) and all(value >= 0 and value.is_integer() for value in values)

    def _likeness(self, at: int) -> str | None:
        """The known column that an unread one is like, in its heading and in what it holds."""
        heading = fold(self._header.headings[at])
        if vocabulary.any_column_of(heading) or heading in ("predictor", "prediction", "predicted"):
            return None
        column = next((c for c, hint in _HINTS.items() if re.fullmatch(hint, heading)), None)
        names = vocabulary.names_of((*_WORTH_A_WARNING, *DESIGN_COLUMNS))
        if column is None and len(heading) > 3:
            close = get_close_matches(heading, [name for name in names if len(name) > 3], 1, 0.8)
            column = names[close[0]] if close else None
        if column is None or column in self._header.positions or column in self._defaults:
            return None
        if column in COUNT_FIELDS:
            return column if self._is_whole(at) else None
        if column in vocabulary.NUMBER_COLUMNS:
            is_rank = heading == "order" and self._is_whole(at)
            return column if not is_rank and any(x >= 0 for x in self._numbers[at]) else None
        return column if any(known_word(column, c) for c in self._cells[at]) else None


def _telling_rows(records: Records, header: Header) -> list[list[str]]:
    """The first rows, and later ones that add variety to a column that might earn a warning."""
    rows = list(records.sample)
    read = [
        at for name, at in header.positions.items() if name in ("r", *stand_ins.STAND_IN_FIELDS)
    ]
    seen = {at: {row[at] for row in rows if at < len(row)} for at in (*header.unread(), *read)}
    with suppress(InputError):  # a fault is reported when its own turn comes
        for first, block in records.blocks():
            seen = {at: cells for at, cells in seen.items() if len(cells) < _VALUES_SOUGHT}
            if not seen or first > _MOST_ROWS_SEARCHED:
                break
            for at, cells in seen.items():
                new = {row[at]: row for row in block if at < len(row) and row[at] not in cells}
                rows += islice(new.values(), _VALUES_SOUGHT)
                cells.update(new)
    return rows

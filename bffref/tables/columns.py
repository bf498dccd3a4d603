"""Which column each heading may be read as, and how much a row of cells is like a header.

A heading can lay claim to a column in three ways. The surest is that the user names it, with
`--column`. Next, it may belong to a known program's layout. Last, it may be one of the column's
usual names. This file lists the claims, and `header.py` chooses among them.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from bffref.cases.spellings import fold, test_of
from bffref.errors import InputError
from bffref.reading import stand_ins
from bffref.support.messages import option
from bffref.support.rationals import quoted
from bffref.tables import layouts, vocabulary
from bffref.tables.layouts import Layout

# The ranks of claims, from the surest to the least sure.
NAMED, BY_LAYOUT, BY_NAME = range(3)
# A longer cell is prose. It is a heading only if the user names it.
_LONGEST_HEADING = 199


class Claim(NamedTuple):
    """The heading at `position` may be read as `column`, and `rank` says how sure that is."""

    rank: int
    column: str
    position: int


class HeaderScore(NamedTuple):
    """How much a row is like a header. Scores compare part by part, in this order."""

    is_header: bool = False  # Whether the row can be a header at all.
    named: int = 0  # How many of the headings that the user names are in the row.
    known: int = 0  # How many different columns its headings give.
    has_statistic: bool = False  # Whether one is the statistic itself, and not a stand-in for it.


NO_HEADER = HeaderScore()


class Choices:
    """What the user says of the columns, and of the test."""

    def __init__(
        self,
        columns: Mapping[str, object] | Iterable[str] | None,
        ignore: Iterable[object] | None,
        test: str | None,
    ) -> None:
        self.ignore = _texts(ignore)
        self.headings: dict[str, str] = {}
        self.test: str | None = None  # A choice such as t=HEADING gives the test too.
        self._test_option = test
        if isinstance(columns, Mapping):
            columns = [f"{name}={heading}" for name, heading in columns.items()]
        for choice in _texts(columns):
            name, equals, heading = choice.partition("=")
            if not equals or not (column := vocabulary.any_column_of(name)):
                raise InputError(
                    f"give {option(column={'NAME': 'HEADING'})}, not {quoted(choice)}; NAME is one "
                    f"of {', '.join(vocabulary.COLUMN_NAMES)}",
                    "column",
                )
            if self.headings.setdefault(column, heading) != heading:
                message = f"{option('column')} names two headings for {column}: give one"
                raise InputError(message, "column", "contradiction")
            self.test = test_of(name) or self.test

    def layouts(self, headings: list[str]) -> tuple[list[Layout], list[Layout]]:
        """Return the layouts that fit these headings: those in use, and those set aside."""
        fitted = layouts.fitting({fold(heading) for heading in headings})
        named = {fold(heading) for heading in self.headings.values()}
        return layouts.with_one_source(fitted, named, self._test_option)

    def claims(
        self, headings: list[str], cells: Callable[[int], Iterable[str]] = lambda _: ()
    ) -> tuple[list[Claim], set[int]]:
        """Return every claim of these headings, surest first, and the positions to leave unread.

        Headings may match a layout by chance, so it yields to what `cells(at)` shows of a column.
        """
        folded = [fold(heading) for heading in headings]
        claims = [
            Claim(NAMED, column, at)
            for column, heading in self.headings.items()
            for at in matching(heading, headings)
        ]
        taken = {claim.position for claim in claims} | self.ignored(headings)
        used, set_aside = self.layouts(headings)
        for layout in (*used, *set_aside):
            for column, heading in layout.columns.items():
                found = {at for at, name in enumerate(folded) if name == fold(heading)} - taken
                found = {at for at in found if vocabulary.may_hold(column, cells(at))}
                if layout in used:
                    claims += [Claim(BY_LAYOUT, column, at) for at in sorted(found)]
                taken |= found
            unread = {fold(heading) for heading in layout.ignore.split()}
            # A column that the layout ignores is read after all if it holds our own words.
            for at in (at for at, heading in enumerate(folded) if heading in unread):
                own = vocabulary.column_of(headings[at]) or ""
                if not any(vocabulary.is_word_of(own, cell) for cell in cells(at)):
                    taken.add(at)
        for at, heading in enumerate(headings):
            name = vocabulary.any_column_of(heading)
            if at not in taken and name and name != "relation":  # That word is too common to trust.
                claims.append(Claim(BY_NAME, name, at))
        return claims, taken - {claim.position for claim in claims}

    def ignored(self, headings: list[str]) -> set[int]:
        return {at for heading in self.ignore for at in matching(heading, headings)}

    def score(self, cells: list[str], below: Sequence[list[str]] = ()) -> HeaderScore:
        """Say how much a row is like a header.

        A header must offer a statistic or a stand-in for one, or have a heading that the user
        names. If the rows `below` it are given, the statistic's column must have a digit in them,
        so that an allele or an initial such as T does not pass for a heading.
        """
        headings = [self._as_heading(cell) for cell in cells]
        claims, _ = self.claims(headings)
        if below:
            claims = [
                claim
                for claim in claims
                if claim.column != "stat" or _has_digits(claim.position, len(cells), below)
            ]
        # Every row that is wide enough has a column 3, so a choice by number is no evidence.
        telling = [
            claim
            for claim in claims
            if claim.rank != NAMED or not self.headings[claim.column].isdigit()
        ]
        named = sum(claim.rank == NAMED for claim in telling)
        columns = {claim.column for claim in claims}
        if any(vocabulary.offers_interval(headings[claim.position]) for claim in claims):
            columns |= {"lower", "upper"}
        has_correlation = "r" in columns and not columns.isdisjoint(("n", "df"))
        if not (named or stand_ins.best_source(columns) or has_correlation):
            return NO_HEADER
        # Beside a number, a lone "t" is a case's test and not a heading, and so is a "b" with it.
        usual = {vocabulary.column_of(heading) for heading in headings} - {None}
        is_sure = named or len(usual) > 1 or any(claim.rank == BY_LAYOUT for claim in claims)
        if not is_sure and any(map(vocabulary.is_number, cells)):
            return NO_HEADER
        # In a wide table, a row of data may name several tests. Few headings are numbers.
        if below and not named and 4 * sum(map(vocabulary.is_number, cells)) > len(cells):
            return NO_HEADER
        # SPSS heads an interval's ends in a second row, which must not outscore the first.
        known = {claim.column for claim in telling} - vocabulary.LAST_RESORTS
        return HeaderScore(True, named=named, known=len(known), has_statistic="stat" in columns)

    def check(self, headings: list[str]) -> None:
        """Refuse a choice that names no heading, or a column's heading that is there twice."""
        given = [("column", heading) for heading in self.headings.values()]
        for name, heading in given + [("ignore", heading) for heading in self.ignore]:
            found = matching(heading, headings)
            if not found:
                message = f"no column is headed {quoted(heading)}; the file has {listed(headings)}"
                raise InputError(f"{option(name)}: {message}", name)
            if name == "column" and len(found) > 1:
                numbers = " or ".join(str(at + 1) for at in found)
                message = f"several columns are headed {quoted(heading)}: give {numbers} for it"
                raise InputError(f"{option(name)}: {message}", name, "ambiguous")

    def _as_heading(self, cell: str) -> str:
        is_prose = len(cell) > _LONGEST_HEADING and cell not in self.headings.values()
        return "" if is_prose else cell.strip()


def _has_digits(at: int, width: int, rows: Sequence[list[str]]) -> bool:
    """Say whether some row has a digit under the heading at `at`, of a header that is so wide."""
    # R's row names make a row longer than the header, and push its cells along.
    spans = (row[at : at + 1 + max(0, len(row) - width)] for row in rows)
    return any(re.search(r"\d", "".join(span)) for span in spans)


def _texts(given: object) -> list[str]:
    """Make a list of texts from an argument that may be None, one value or several."""
    if given is None:
        return []
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [str(given)]
    return list(map(str, given))


def matching(wanted: str, headings: list[str]) -> list[int]:
    """Find the columns headed exactly so, or failing that loosely so, or else of that number."""
    wanted = wanted.strip()
    return (
        [at for at, heading in enumerate(headings) if heading == wanted]
        or [at for at, heading in enumerate(headings) if fold(heading) == fold(wanted)]
        or [at for at in range(len(headings)) if wanted == str(at + 1)]
    )


def listed(headings: Iterable[str], most: int = 20) -> str:
    """Quote the first few of these for a message, and count the rest."""
    names = [quoted(heading) for heading in headings]
    shown = ", ".join(names[:most])
    return f"{shown} and {len(names) - most} more" if len(names) > most else shown

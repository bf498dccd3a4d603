"""Which heading is read as what: by the user's word, then a known layout, then its name."""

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

# How sure a reading is, surest first.
NAMED, BY_LAYOUT, BY_NAME = range(3)


class Claim(NamedTuple):
    rank: int
    column: str
    position: int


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
        self.test: str | None = None  # from a choice such as t=HEADING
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
        """Those in use, and those set aside."""
        fitted = layouts.fitting({fold(heading) for heading in headings})
        named = {fold(heading) for heading in self.headings.values()}
        return layouts.with_one_source(fitted, named, self._test_option)

    def claims(
        self, headings: list[str], cells: Callable[[int], Iterable[str]] = lambda _: ()
    ) -> tuple[list[Claim], set[int]]:
        """Every reading that the headings allow, surest first; and the columns to leave unread.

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
            if at not in taken and name and name != "relation":  # too common a word to trust
                claims.append(Claim(BY_NAME, name, at))
        return claims, taken - {claim.position for claim in claims}

    def ignored(self, headings: list[str]) -> set[int]:
        return {at for heading in self.ignore for at in matching(heading, headings)}

    def score(self, cells: list[str], below: Sequence[list[str]] = ()) -> int:
        """How much a row is like a header: 0 unless it has a statistic or a stand-in for one.

        The score is odd if it has the statistic itself. That heading must have digits in the rows
        `below` it, unlike an allele or an initial such as T.
        """
        headings = [cell.strip() if len(cell) < 200 else "" for cell in cells]
        claims, _ = self.claims(headings)

        def has_digits(at: int) -> bool:
            # R's row names make a row longer than the header, and push its cells along.
            spans = (row[at : at + 1 + max(0, len(row) - len(cells))] for row in below)
            return any(re.search(r"\d", "".join(span)) for span in spans)

        if below:
            claims = [c for c in claims if c.column != "stat" or has_digits(c.position)]
        columns = {claim.column for claim in claims}
        named = [c for c in claims if c.rank == NAMED and not self.headings[c.column].isdigit()]
        has_r = "r" in columns and not columns.isdisjoint(("n", "df"))
        if not (stand_ins.best_source(columns) or has_r or named):
            return 0
        known = {claim.column for claim in claims if claim.rank != NAMED or claim in named}
        # Beside a number, a lone "t" is a case's test and not a heading, and so is a "b" with it.
        usual = {vocabulary.column_of(heading) for heading in headings} - {None}
        is_sure = named or len(usual) > 1 or any(claim.rank == BY_LAYOUT for claim in claims)
        if not is_sure and any(map(vocabulary.is_number, cells)):
            return 0
        return 20 * len(named) + 2 * len(known) + (1 if "stat" in columns else 0)

    def check(self, headings: list[str]) -> None:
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


def _texts(given: object) -> list[str]:
    """From none, one or several."""
    if given is None:
        return []
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [str(given)]
    return list(map(str, given))


def matching(wanted: str, headings: list[str]) -> list[int]:
    """The columns headed just so, or failing that loosely so, or failing that of that number."""
    wanted = wanted.strip()
    return (
        [at for at, heading in enumerate(headings) if heading == wanted]
        or [at for at, heading in enumerate(headings) if fold(heading) == fold(wanted)]
        or [at for at in range(len(headings)) if wanted == str(at + 1)]
    )


def listed(headings: Iterable[str], most: int = 20) -> str:
    names = [quoted(heading) for heading in headings]
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if names[most:] else "")

"""A file's header, and the field that each column is read as.

`columns` lists every *claim*: a reading that a heading allows, with how sure it is. This module
narrows the claims in a fixed order, until no field has two columns:

1. A guess that the column's cells contradict is dropped.
2. The columns of an earlier result correct those beside them (`own_output`).
3. Of the forms in which the statistic is offered, one is chosen (`statistic_columns`).
4. Of rivals for one field, the surest wins. A tie is a `problem`, and is never broken by a guess.

What the user names always holds. Whether the rest was read rightly is judged later, in `checks`.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from itertools import islice

from bffref.cases.designs import ESTIMATE, stated_design
from bffref.cases.families import DEFAULT_FAMILY
from bffref.cases.spellings import fold, test_of
from bffref.errors import InputError
from bffref.reading import stand_ins
from bffref.reading.stand_ins import SOURCES, STAND_IN_FIELDS
from bffref.support.messages import option, warn
from bffref.support.rationals import quoted
from bffref.tables import intervals, own_output, statistic_columns, vocabulary
from bffref.tables.columns import BY_LAYOUT, NAMED, Choices, Claim, listed
from bffref.tables.statistic_columns import SOURCE_COLUMNS, STAND_IN_COLUMNS
from bffref.tables.vocabulary import float_of

_ROWS_SEEN = 100


class Header:
    """Maps each field to its column. The argument `cells(at)` gives a whole column.

    positions   of the columns that are read, by their usual names
    guessed     the names among those that only a layout gives
    declared    the positions that the user has named or ignored, of which there is no doubt
    ignored     the positions that are not even to check the statistic
    warned_of   the positions of unread columns that have had a warning of their own
    test        the one that the statistic's heading or the user's choice of it names
    problem     why no row can be read, if the columns do not give one statistic
    """

    def __init__(
        self,
        headings: list[str],
        choices: Choices,
        defaults: Mapping[str, str],
        cells: Callable[[int], Iterable[str]],
    ) -> None:
        choices.check(headings)
        self.headings, self._defaults, self.cells = headings, defaults, cells
        self._first_cells: dict[int, list[str]] = {}
        self.needs_se = stated_design(defaults) == ESTIMATE.name
        self.label_position = vocabulary.label_position(headings)
        self.layouts, _ = choices.layouts(headings)
        self.warned_of: set[int] = set()
        self.problem: InputError | None = None
        claims, self.ignored = choices.claims(headings, self.first_cells)
        self.declared = choices.ignored(headings) | {c.position for c in claims if c.rank == NAMED}
        claims = statistic_columns.without_numbered(claims, headings)
        statistics = [headings[claim.position] for claim in claims if claim.column == "stat"]
        names_source = any(c.rank == NAMED and c.column in SOURCE_COLUMNS for c in claims)

        claims = statistic_columns.by_their_cells(claims, self.first_cells)
        claims = own_output.corrected(claims, headings, self.ignored, defaults, cells)
        claims = statistic_columns.needed(claims, headings, defaults, self.first_cells)
        claims, yielded = statistic_columns.yielding_to_the_named(
            claims, defaults, self.first_cells
        )
        self.ignored |= {claim.position for claim in yielded if claim.column in _NO_WITNESSES}
        self.positions: dict[str, int] = {}
        self.guessed: set[str] = set()
        for column in dict.fromkeys(c.column for c in sorted(claims, key=lambda c: c.position)):
            if claim := self._choose([c for c in claims if c.column == column], claims):
                self.positions[column] = claim.position
                if claim.rank == BY_LAYOUT:
                    self.guessed.add(column)
        self._drop_unrelated()
        if not (self.problem or (names_source and self.source)):
            self._read_r_as_correlation_if_need_be()
        if self.source is None:
            self.problem = self.problem or missing_statistic(headings)
        self.test = choices.test or self._test_in(statistics)

    @property
    def offered(self) -> set[str]:
        """The fields that the columns give."""
        return statistic_columns.fields_offered(self.positions, self.first_cells)

    @property
    def source(self) -> str | None:
        """The best that the columns offer. A row with empty cells may fall back on another."""
        return stand_ins.best_source(self.offered)

    def source_headings(self) -> list[str]:
        """The headings of the columns that give the statistic."""
        needs = SOURCES[self.source or "stat"]
        names = [*needs, "interval"] if "lower" in needs else needs
        return [self.heading(name) for name in names if name in self.positions]

    def level(self, ends: Iterable[int] = ()) -> str | None:
        """The confidence level in the headings at `ends`, or else in those that are read."""
        names = ("lower", "upper", "interval", "ratio", "estimate")
        places = ends or [self.positions[name] for name in names if name in self.positions]
        return next(filter(None, (intervals.level_in(self.headings[at]) for at in places)), None)

    def unusual_choices(self) -> tuple[dict[str, int], list[int]]:
        """The columns that are read, and those that are not, against what their headings say."""
        meanings = list(map(vocabulary.any_column_of, self.headings))
        ignored = [at for at in self.unread() if meanings[at] and at in self.declared]
        named = {name: at for name, at in self.positions.items() if at in self.declared}
        # Once the test is written beside them, a p would be taken in place of a ratio or interval.
        needs = SOURCES[self.source or "stat"]
        has_rival_p = "p" in self.positions and ("ratio" in needs or "lower" in needs)
        has_unread_rival = any(meanings[at] in SOURCE_COLUMNS for at in self.unread())
        headings_suffice = all(
            meanings[at] == name and meanings.count(name) == 1 for name, at in named.items()
        )
        if has_rival_p:
            named |= {name: self.positions[name] for name in needs if name in self.positions}
        elif headings_suffice and not has_unread_rival:
            named = {}
        return named, ignored

    def heading(self, column: str) -> str:
        return self.headings[self.positions[column]]

    def name_at(self, at: int) -> str:
        """What an option would call a column: its heading, or its number if that is no help."""
        heading = self.headings[at]
        return heading if heading and self.headings.count(heading) == 1 else str(at + 1)

    def known_to_layouts(self) -> set[int]:
        """The columns that a layout in use is known to have, and to take no statistic from."""
        names = set()
        for layout in self.layouts:
            own = {*layout.marks.replace("|", " ").split(), *layout.ignore.split()}
            names |= set(map(fold, own)) - set(map(fold, layout.columns.values()))
        return {at for at, heading in enumerate(self.headings) if fold(heading) in names}

    def has_another_programs_headings(self) -> bool:
        """A layout may also fit our own headings, as that of an ANOVA table fits F and df."""
        headings = (self.headings[at] for at in self.known_to_layouts())
        return bool(self.guessed) or not all(map(vocabulary.any_column_of, headings))

    def first_cells(self, at: int) -> list[str]:
        if at not in self._first_cells:
            self._first_cells[at] = [cell.strip() for cell in islice(self.cells(at), _ROWS_SEEN)]
        return self._first_cells[at]

    def unread(self) -> list[int]:
        return [at for at in range(len(self.headings)) if at not in self.positions.values()]

    @cached_property
    def rewritten(self) -> dict[int, str]:
        """The columns that are written out under their usual names and spellings."""
        return {
            at: column
            for column, at in self.positions.items()
            if vocabulary.column_of(self.headings[at]) == column
        }

    def _test_in(self, statistics: list[str]) -> str | None:
        """A statistic's heading gives the test, even if its numbers have yielded to others."""
        at = self.positions.get("stat")
        is_overruled = "test" in self._defaults and (at is None or at in self.declared)
        if is_overruled or self.source == "correlation":
            return None
        tests = set(map(test_of, statistics if at is None else [self.headings[at]]))
        test = tests.pop() if len(tests) == 1 else None
        if at is None and self.needs_se and stand_ins.centre_of(self.source):
            return {"chi2": "z", "f": None}.get(test or "", test)  # A Wald χ² is the square of z.
        return test

    def _choose(self, rivals: list[Claim], claims: list[Claim]) -> Claim | None:
        """The claim that wins one field, if any does."""
        column = rivals[0].column
        if rivals[0].rank == NAMED:
            return rivals[0]
        # A layout fills gaps: it yields to an option, and to a heading that says the thing itself.
        found = [c for c in rivals if c.rank != BY_LAYOUT]
        if not found or (column in STAND_IN_FIELDS and len(found) < len(rivals)):
            return None if column in self._defaults else rivals[0]
        if len(found) == 1:
            return found[0]
        usual = [c for c in found if fold(self.headings[c.position]) == fold(column)]
        offered = {claim.column: claim.position for claim in claims}
        source = stand_ins.best_source(statistic_columns.fields_offered(offered, self.first_cells))
        needs = SOURCES.get(source or "", ())
        is_needed = column in needs or (column == "interval" and "lower" in needs)
        if (column in STAND_IN_COLUMNS and not is_needed) or column in ("prior", "shape"):
            return usual[0] if len(usual) == 1 else None
        headings = [self.headings[claim.position] for claim in found]
        names = " and ".join(map(quoted, headings[:8]))
        if len(usual) == 1:
            read, way = quoted(self.headings[usual[0].position]), option(column={column: "HEADING"})
            warn(f"of columns {names}, only {read} is read; choose with {way}")
            self.warned_of.update(claim.position for claim in found)
            return usual[0]
        # Headings that are alike can be told apart only by their numbers.
        are_distinct = len(set(headings)) == len(headings)
        each = headings if are_distinct else [claim.position + 1 for claim in found]
        ways = " or ".join(option(column={column: one}) for one in each[:8])
        message = (
            f"columns {names} both mean {column}; if one of them is that, choose it with {ways}"
        )
        self.problem = self.problem or InputError(message, column, "ambiguous")
        return None

    def _drop_unrelated(self) -> None:
        """`prior` and `shape` are common words, which count only where they name a family's."""
        at = self.positions.get("prior")
        if not (at is None or at in self.declared or any(map(vocabulary.is_prior, self.cells(at)))):
            del self.positions["prior"]
        family = self._defaults.get("prior", DEFAULT_FAMILY)
        has_shape = "prior" in self.positions or family != DEFAULT_FAMILY
        if not has_shape and self.positions.get("shape") not in self.declared:
            self.positions.pop("shape", None)

    def _read_r_as_correlation_if_need_be(self) -> None:
        """`r` is a correlation if the file has no other source of a statistic, or only a p."""
        at = self.positions.get("r")
        if at is None or at in self.declared or self.source not in (None, "p"):
            return
        if self.source == "p":
            is_t = self._defaults.get("test", "t") == "t" and "test" not in self.positions
            if not is_t or any(abs(float_of(r)) >= 1 for r in self.first_cells(at)):
                return
        self.positions["correlation"] = self.positions.pop("r")
        warn(
            "with no statistic in the file, column 'r' is read as a correlation and not as "
            f"the prior's order; {option(column={'correlation': 'r'})} confirms it"
        )


# When these yield to a source that the user names, they are taken to be of something else.
_NO_WITNESSES = ("stat", "estimate", "se", "variance", "correlation", "ratio", "ratio_se")


def missing_statistic(headings: list[str]) -> InputError:
    return InputError(
        "column stat is missing: no heading is stat, statistic, z, t, chi2 or F, nor estimate with "
        f"se, ratio with lower and upper, correlation or p. {statistic_columns.ways_to_name_it()}. "
        f"The file has {listed(headings, 60)}",
        "stat",
        "missing",
    )

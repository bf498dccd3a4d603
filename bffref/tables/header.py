"""A file's header, and the known column that each heading is."""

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
from bffref.tables import vocabulary
from bffref.tables.columns import BY_LAYOUT, NAMED, Choices, Claim, listed
from bffref.tables.vocabulary import float_of

_ROWS_SEEN = 100
_SOURCE_FIELDS = ("stat", *STAND_IN_FIELDS)


class Header:
    """`cells(at)` gives a whole column.

    positions   of the columns that are read, by their usual names
    guessed     the names among those that only a layout gives
    settled     the positions that the user has named or ignored, of which there is no doubt
    ignored     the positions that are not even to check the statistic
    test        the one that the statistic's heading or the user's choice of it names
    """

    def __init__(
        self,
        headings: list[str],
        choices: Choices,
        defaults: Mapping[str, str],
        cells: Callable[[int], Iterable[str]],
    ) -> None:
        choices.check(headings)
        self.headings, self._defaults, self._cells = headings, defaults, cells
        self.needs_se = stated_design(defaults) == ESTIMATE.name
        self.label_position = vocabulary.label_position(headings)
        self.layouts, self.rival_layouts = choices.layouts(headings)
        claims, self.ignored = choices.claims(headings, lambda at: islice(cells(at), _ROWS_SEEN))
        self.settled = choices.ignored(headings) | {c.position for c in claims if c.rank == NAMED}
        self.positions: dict[str, int] = {}
        self.guessed: set[str] = set()
        statistics = [headings[claim.position] for claim in claims if claim.column == "stat"]
        named = {claim.column for claim in claims if claim.rank == NAMED}
        claims = self._yielding_to(named.intersection(_SOURCE_FIELDS), claims)
        for column in dict.fromkeys(c.column for c in sorted(claims, key=lambda c: c.position)):
            if claim := self._choose([c for c in claims if c.column == column], claims):
                self.positions[column] = claim.position
                if claim.rank == BY_LAYOUT:
                    self.guessed.add(column)
        self._drop_unrelated()
        if named.isdisjoint(_SOURCE_FIELDS) or not self.source:
            self._settle_r()
        self.test = choices.test or self._test_in(statistics)

    @property
    def source(self) -> str | None:
        """The best that the columns offer. A row with empty cells may fall back on another."""
        return stand_ins.best_source(self.positions)

    def heading(self, column: str) -> str:
        return self.headings[self.positions[column]]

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
        is_overruled = "test" in self._defaults and (at is None or at in self.settled)
        if is_overruled or self.source == "correlation":
            return None
        tests = set(map(test_of, statistics if at is None else [self.headings[at]]))
        return tests.pop() if len(tests) == 1 else None

    def _yielding_to(self, named: set[str], claims: list[Claim]) -> list[Claim]:
        """A source of the statistic that the user names is the source. Guessed ones go unread."""
        columns = {claim.column for claim in claims}
        complete = [needs for needs in SOURCES.values() if columns.issuperset(needs)]
        # A named se or variance picks out one source, which a named estimate does not.
        chosen = [n for n in complete if n[-1] in named] or [n for n in complete if n[0] in named]
        needs_se = self.needs_se or ("design" in columns and "design" not in self._defaults)
        if not chosen:
            if named and complete and not (needs_se and "estimate" not in named):
                lacking = "se" if "estimate" in named else "estimate"
                warn(f"with no column for {lacking}, the statistic does not come from {min(named)}")
            rivals = {"se", "variance"} - named if named & {"se", "variance"} else set()
            return [claim for claim in claims if claim.column not in rivals]
        kept = named.union(chosen[0])
        if chosen[0] == ("p",):
            kept.add("estimate")  # for the sign
        if needs_se and kept.isdisjoint(("se", "variance")):
            kept |= {"se", "variance"}
        dropped = [c for c in claims if c.column in _SOURCE_FIELDS and c.column not in kept]
        self.ignored |= {claim.position for claim in dropped if claim.column != "p"}
        return [claim for claim in claims if claim not in dropped]

    def _choose(self, rivals: list[Claim], claims: list[Claim]) -> Claim | None:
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
        source = stand_ins.best_source({claim.column for claim in claims})
        is_spare = column in STAND_IN_FIELDS and column not in SOURCES.get(source or "", ())
        if is_spare or column in ("prior", "shape"):
            return usual[0] if len(usual) == 1 else None
        headings = [self.headings[claim.position] for claim in found]
        names = " and ".join(map(quoted, headings[:4]))
        if len(usual) != 1:
            first = headings[0] if len(set(headings)) > 1 else found[0].position + 1
            message = f"columns {names} both mean {column}; choose one, as "
            raise InputError(message + option(column={column: first}), column, "ambiguous")
        read, way = quoted(self.headings[usual[0].position]), option(column={column: "HEADING"})
        warn(f"of columns {names}, only {read} is read; choose with {way}")
        return usual[0]

    def _drop_unrelated(self) -> None:
        """`prior` and `shape` are common words, which count only where they name a family's."""
        at = self.positions.get("prior")
        if not (at is None or at in self.settled or any(map(vocabulary.is_prior, self._cells(at)))):
            del self.positions["prior"]
        family = self._defaults.get("prior", DEFAULT_FAMILY)
        has_shape = "prior" in self.positions or family != DEFAULT_FAMILY
        if not has_shape and self.positions.get("shape") not in self.settled:
            self.positions.pop("shape", None)

    def _settle_r(self) -> None:
        """`r` is a correlation if the file has no other source of a statistic, or only a p."""
        at = self.positions.get("r")
        if at is None or at in self.settled:
            is_correlation = False
        elif self.source == "p":
            is_t = self._defaults.get("test", "t") == "t" and "test" not in self.positions
            sizes = (abs(float_of(r)) for r in islice(self._cells(at), _ROWS_SEEN))
            is_correlation = is_t and not any(size >= 1 for size in sizes)
        else:
            is_correlation = self.source is None
        if is_correlation:
            self.positions["correlation"] = self.positions.pop("r")
            warn(
                "with no statistic in the file, column 'r' is read as a correlation and not as "
                f"the prior's order; {option(column={'correlation': 'r'})} confirms it"
            )
        elif self.source is None:
            raise missing_statistic(self.headings)


def missing_statistic(headings: list[str]) -> InputError:
    """An estimate named as the statistic would give a very wrong result, so that is not advised."""
    spreads = (heading for heading in headings if vocabulary.spread_of(heading))
    if spread := next(spreads, None):
        chosen = {"estimate": "HEADING", vocabulary.spread_of(spread): spread}
        way = f"{quoted(spread)} must belong to an estimate: name it with {option(column=chosen)}"
        if any(map(vocabulary.is_ratio, headings)):
            way += ", and for a ratio add a column of its log"
    else:
        way = (
            f"Name a test statistic with {option(column={'stat': 'HEADING'})}, or an effect and "
            f"its standard error with {option(column={'estimate': 'HEADING', 'se': 'HEADING'})}"
        )
    return InputError(
        "column stat is missing: no heading is stat, statistic, z, t, chi2 or F, nor estimate with "
        f"se, correlation or p. {way}. The file has {listed(headings)}",
        "stat",
        "missing",
    )

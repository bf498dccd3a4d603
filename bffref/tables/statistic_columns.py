"""Which columns give the statistic, where the headings offer it in more than one form."""

from collections.abc import Callable, Iterable, Mapping

from bffref.cases.designs import ESTIMATE, stated_design
from bffref.cases.spellings import fold, known_word, test_of
from bffref.formulas.notation import SIDED_TESTS
from bffref.reading import estimates, stand_ins, typed_intervals
from bffref.reading.stand_ins import SOURCES, STAND_IN_FIELDS
from bffref.support.messages import option, warn
from bffref.tables import vocabulary
from bffref.tables.columns import NAMED, Claim
from bffref.tables.vocabulary import LAST_RESORTS

STAND_IN_COLUMNS = (*STAND_IN_FIELDS, "interval")
SOURCE_COLUMNS = ("stat", *STAND_IN_COLUMNS)

Cells = Callable[[int], list[str]]  # the first cells of a column


def fields_offered(columns: Mapping[str, int], cells: Cells) -> set[str]:
    """The fields that these columns give. One cell may hold both ends of an interval."""
    centres = (name for name in ("ratio", "estimate") if name in columns)
    embedded = (
        typed_intervals.after_a_number(cell, name)
        for name in centres
        for cell in cells(columns[name])
    )
    has_interval = "interval" in columns or any(embedded)
    return {*columns, *(("lower", "upper") if has_interval else ())}


def without_numbered(claims: list[Claim], headings: list[str]) -> list[Claim]:
    """X2 is a way to write χ², but beside X1 it is only the second of some columns."""
    if "x1" not in map(fold, headings):
        return claims
    return [c for c in claims if c.rank == NAMED or fold(headings[c.position]) != "x2"]


def by_their_cells(claims: list[Claim], cells: Cells) -> list[Claim]:
    """The claims that the cells bear out. "OR (95% CI)" may head ratios, intervals or both."""
    kept = []
    for claim in claims:
        if claim.rank != NAMED and claim.column in (*LAST_RESORTS, "estimate"):
            texts = [cell for cell in cells(claim.position) if not vocabulary.is_missing(cell)]
            if claim.column in ("ratio", "estimate") and any(map(typed_intervals.alone, texts)):
                claim = claim._replace(column="interval")
            elif not _may_hold(claim.column, texts):
                continue
        kept.append(claim)
    return kept


def _may_hold(column: str, texts: list[str]) -> bool:
    if column == "interval":
        return any(map(typed_intervals.alone, texts))
    if column == "level":  # It is more often the level of a factor.
        levels = [vocabulary.float_of(text.strip(" %")) for text in texts]
        return bool(levels) and all(0.8 <= x < 1 or 80 <= x < 100 for x in levels)
    return column == "estimate" or vocabulary.may_hold(column, texts)


def needed(
    claims: list[Claim], headings: list[str], defaults: Mapping[str, str], cells: Cells
) -> list[Claim]:
    """Drop ratios and intervals if another column gives the statistic. They remain as witnesses."""
    columns = {claim.column: claim.position for claim in claims}
    named = {claim.column for claim in claims if claim.rank == NAMED}
    usual = columns.keys() - LAST_RESORTS
    tests = {test_of(headings[claim.position]) for claim in claims if claim.column == "stat"}
    designs = cells(columns["design"]) if "design" in columns else []
    if ESTIMATE.name in (known_word("design", cell) for cell in designs):
        return claims
    if stated_design(defaults) == ESTIMATE.name:
        # A χ² or F has no sign and no standard error, so an estimate beside it is the one meant.
        is_unsigned = bool(tests) and tests.isdisjoint((*SIDED_TESTS, None))
        others = stand_ins.best_source(fields_offered(columns, cells) - {"stat"})
        if is_unsigned and "stat" not in named and stand_ins.centre_of(others):
            return [claim for claim in claims if claim.column != "stat"]
        return claims
    if not named.isdisjoint(LAST_RESORTS):
        return claims
    source = stand_ins.best_source(usual)
    has_correlation = "r" in usual and not usual.isdisjoint(("n", "df"))
    options = {**defaults, **({"test": ""} if "test" in usual else {})}
    is_enough = source != "p" or stand_ins.p_is_enough(options)
    # An estimate that the user names is meant to be the source, with an interval if need be.
    needs_interval = "estimate" in named and "lower" in columns and not stand_ins.centre_of(source)
    if (has_correlation or (source and is_enough)) and not needs_interval:
        return [claim for claim in claims if claim.column not in LAST_RESORTS]
    return claims


def yielding_to_the_named(
    claims: list[Claim], defaults: Mapping[str, str], cells: Cells
) -> tuple[list[Claim], list[Claim]]:
    """A source of the statistic that the user names is the source, and guessed ones go unread.

    Returns the claims to keep, and those that had to yield.
    """
    columns = fields_offered({claim.column: claim.position for claim in claims}, cells)
    named = {claim.column for claim in claims if claim.rank == NAMED} & set(SOURCE_COLUMNS)
    if "interval" in named:
        named |= {"lower", "upper"}
    complete = [needs for needs in SOURCES.values() if columns.issuperset(needs)]
    # A named se or variance picks out one source, which a named estimate does not.
    chosen = [n for n in complete if n[-1] in named and n[0] in named]
    chosen = chosen or [n for n in complete if n[-1] in named]
    chosen = chosen or [n for n in complete if n[0] in named]
    needs_se = stated_design(defaults) == ESTIMATE.name or "ratio" in named
    needs_se = needs_se or ("design" in columns and "design" not in defaults)
    if not chosen:
        if named and complete and not (needs_se and "estimate" not in named):
            lacking = "se" if "estimate" in named else "estimate"
            warn(f"with no column for {lacking}, the statistic does not come from {min(named)}")
        rivals: set[str] = set()
        for alike in ({"se", "variance", "ratio_se"}, {"estimate", "ratio"}):
            rivals |= alike - named if alike & named else set()
        return [claim for claim in claims if claim.column not in rivals], []
    kept = named.union(chosen[0], ["level"])
    if chosen[0][0] in stand_ins.P_FIELDS and "ratio" not in kept:
        kept.add("estimate" if "estimate" in columns else "ratio")  # It gives the sign.
    if needs_se and not estimates.spread_fields(kept):
        kept |= {"se", "variance", *estimates.spread_fields(columns)}
    if "lower" in kept:
        kept.add("interval")
    yielded = [c for c in claims if c.column in SOURCE_COLUMNS and c.column not in kept]
    return [claim for claim in claims if claim not in yielded], yielded


def se_is_the_ratios_own(rows: Iterable[Mapping[str, str]]) -> bool:
    """Whether the rows show that the standard error beside a ratio is not that of its log."""
    findings = list(map(estimates.se_is_the_ratios_own, rows))
    return findings.count(True) > findings.count(False)


def ways_to_name_it() -> str:
    return (
        f"Name a test statistic with {option(column={'stat': 'HEADING'})}, an effect and its "
        f"standard error with {option(column={'estimate': 'HEADING', 'se': 'HEADING'})}, or a "
        "ratio and its interval with "
        f"{option(column=dict.fromkeys(('ratio', 'lower', 'upper'), 'HEADING'))}"
    )

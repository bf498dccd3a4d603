"""Three ways in which a table can mislead even when every column of numbers in it is read.

`assumptions` warns of any table with numbers that are not accounted for, so only these are left.
"""

import math
from collections.abc import Iterator, Mapping

from bffref.cases.spellings import known_word
from bffref.reading import stand_ins
from bffref.support.messages import option
from bffref.support.rationals import quoted
from bffref.tables import vocabulary
from bffref.tables.checks.column_samples import ColumnSamples
from bffref.tables.header import Header


def warnings(header: Header, samples: ColumnSamples, defaults: Mapping[str, str]) -> Iterator[str]:
    yield from _correlation_as_order(header, samples, defaults)
    yield from _ratio_as_estimate(header)
    yield from _unread_settings(header, samples, defaults)


def _correlation_as_order(
    header: Header, samples: ColumnSamples, defaults: Mapping[str, str]
) -> Iterator[str]:
    """The paper's r is the prior's order, but most people's r is a correlation."""
    if "r" not in header.positions or header.positions["r"] in header.declared:
        return
    values = {r for r in samples.numbers_of("r") if not math.isnan(r)}
    unusual = values - {0, 0.5, 1}  # for an order
    if any(abs(r) > 1 for r in values) or (not unusual and values != {0.5}):
        return
    columns = (
        samples.numbers_of(name, defaults.get(name, "")) for name in ("r", "stat", "n", "df")
    )
    agrees_with_t = any(
        r in unusual and abs(abs(r) - abs(t) / math.hypot(t, size**0.5)) < 0.02
        for r, t, *sizes in zip(*columns, strict=True)
        for size in sizes
        if size > 0
    )
    # A file that has the prior's scale has its order too, unless r varies as data do.
    has_scale = not header.positions.keys().isdisjoint(("tau2", "omega", "omega_vector"))
    if agrees_with_t or len(unusual - {0.25, 0.75}) > 1 or not has_scale:
        r = header.heading("r")
        yield (
            f"column {quoted(r)} is read as the prior's order, but looks like a correlation: "
            f"if it is one give {option(ignore=r)}, or else {option(column={'r': r})}"
        )


def _ratio_as_estimate(header: Header) -> Iterator[str]:
    """An estimate is tested against 0, so a ratio in its place is far off, and never negative."""
    if "estimate" not in header.positions or "estimate" in stand_ins.spare(header.offered):
        return
    if vocabulary.is_ratio(name := header.heading("estimate")):
        yield (
            f"column {quoted(name)} is tested against 0 as it stands, but looks like a ratio: "
            f"if it is one give {option(column={'ratio': name})} in its place"
        )


def _unread_settings(
    header: Header, samples: ColumnSamples, defaults: Mapping[str, str]
) -> Iterator[str]:
    """A column of our own words for a setting is meant to be read, whatever its heading."""
    for at in set(header.unread()) - header.declared:
        heading, words = header.headings[at], set(filter(None, samples.cells(at)))
        if heading.endswith(("_used", "_input")) or not words:
            continue
        for name in ("prior", "convention"):
            is_given = name in header.positions or name in defaults
            if not is_given and _are_settings(name, words):
                ways = f"{option(column={name: heading})}, or {option(ignore=heading)}"
                yield f"column {quoted(heading)} is not read, but looks like {name}: give {ways}"
        is_unmeasured = "omega" in header.positions and "measure" not in defaults
        if is_unmeasured and all(known_word("measure", word) for word in words):
            yield (
                f"column {quoted(heading)} is not read, so omega is in the paper's units: give "
                f"{option('measure')} for a table of one measure, or {option(ignore=heading)}"
            )


def _are_settings(name: str, words: set[str]) -> bool:
    """Words that only repeat the default, such as published, change nothing if they go unread."""
    known = {known_word(name, word) for word in words}
    return None not in known and not known <= {"moment", "published"}

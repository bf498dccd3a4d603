"""Rows that have a statistic, but whose label says that they sum up the other rows.

A meta-analysis ends in a row such as "Total (95% CI)" or "RE Model". Its Bayes factor may be just
what the user wants, so it gets one like any other row. But it is no further evidence, and a curve
that multiplies it in counts every study twice. So such a row is always warned of.
"""

import re

from bffref.support.messages import warn
from bffref.support.rationals import quoted
from bffref.tables.header import Header
from bffref.tables.records import Records

# A summary's label has one of these words, and no others but those that qualify it. So "Overall
# effect" is a summary's label, and "Overall survival" and "Total cholesterol" are not.
_SUMS_UP = re.compile(
    r"(?:sub)?totals?|overall|pooled|summary|combined|aggregated?|sum|mean|average|all"
    r"|meta(?:analysis|analytic)?|(?:random|fixed|common|equal)effects?|[rfec]emodel"
    r"|gesamt|insgesamt|summe|totale|totaal|合计|合計"
)
_QUALIFIES = re.compile(
    r"grand|sub|weighted|effects?|estimates?|results?|size|model|analysis|analytic|data|sample"
    r"|of|for|across|the|studies|trials|sites|labs|cohorts|experiments|groups?|subgroups?"
    r"|random|fixed|common|re|fe|iv|dl|d|l|i|v|m|h|mh|reml|ci|or|rr|hr|md|smd"
)
# These pairs are joined into one word before the words are looked up.
_PAIR = re.compile(r"\b(?:(random|fixed|common|equal) (?=effect)|([rfec]e) (?=model))")


def is_summary_label(label: str) -> bool:
    """Say whether a label is that of a row which sums up others.

    >>> [is_summary_label(x) for x in ("Total (95% CI)", "RE Model", "Total cholesterol")]
    [True, True, False]
    """
    # Whatever follows a bracket, a colon or a comma is a detail, such as (I² = 31%).
    name = re.split(r"[(\[:,;]", label[:200].casefold().lstrip("(["))[0]
    if not _SUMS_UP.search(name.replace(" ", "").replace("-", "")):
        return False  # Most labels end here, which saves time in a long table.
    words = _PAIR.sub(r"\1\2", " ".join(re.findall(r"[^\W\d_]+", name))).split()
    others = [word for word in words if not _SUMS_UP.fullmatch(word)]
    return len(others) < len(words) and all(map(_QUALIFIES.fullmatch, others))


class Totals:
    """Warns of the first row of a table that sums up others."""

    def __init__(self, records: Records, header: Header) -> None:
        self._sample, self._label_position = records.sample, header.label_position
        read = header.positions.values()
        self._unread = [at for at in range(len(header.headings)) if at not in read]
        self._has_warned = False

    def check(self, number: int, cells: list[str]) -> None:
        """Look at a row that gets a result. It has a cell for each heading."""
        if self._has_warned:
            return
        for at in self._naming_positions(cells):
            if is_summary_label(cells[at]) and not self._is_usual(at, cells[at]):
                self._has_warned = True
                warn(
                    f"row {number}: {quoted(cells[at].strip())} is counted as one more study, but "
                    "seems to sum up other rows; remove it before results are combined, or rename "
                    "it if it is a study of its own"
                )
                return

    def _naming_positions(self, cells: list[str]) -> list[int]:
        """Find the cells that may name a row: its label, and its first unread cell of words."""
        positions = [] if self._label_position is None else [self._label_position]
        worded = (at for at in self._unread if any(map(str.isalpha, cells[at])))
        first = next(worded, None)
        return positions if first is None or first in positions else [*positions, first]

    def _is_usual(self, at: int, cell: str) -> bool:
        """Say whether most rows have this cell, as they may have "Pooled" for their method."""
        alike = [row[at] for row in self._sample if at < len(row)].count(cell)
        return 2 * alike > len(self._sample)

"""Whether a point or a comma in a file's numerals is a decimal mark or a thousands separator.

Most numerals show it themselves: 2,5 and 0.125 can only have decimal marks. One such as 1,234 can
be read either way, so the file's other numerals, its delimiter and its column must decide. If they
do not, the numeral is refused, since a wrong guess is wrong by a factor of a thousand.
"""

import re
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from bffref.cases.numerals import (
    COUNT_FIELDS,
    EITHER_WAY,
    SIZE_FIELDS,
    Numerals,
    StoredNumber,
    decimal_mark_shown,
    tidy,
)
from bffref.cases.values import check_choice
from bffref.errors import InputError
from bffref.support.messages import option
from bffref.support.rationals import quoted
from bffref.tables.text import LIST

_MARKS = {"point": ".", "comma": ","}
# The decimal mark that goes with a delimiter. A workbook and a frame have none, and use points.
_USUAL_MARK = {",": ".", ";": ",", LIST: ".", None: "."}
# A file's habits show within this many numerals.
_SAMPLE = 50_000


class _Habits(NamedTuple):
    """The marks that a file's numerals use."""

    shown: set[str]  # Some numeral shows each of these to be a decimal mark.
    unclear: set[str]  # These are in numerals that can be read either way.


class FileNumerals(Numerals):
    """Reads numerals by the habits of their file, unless the user has `named` its decimal mark.

    `numerals()` yields every numeral that is read, with its column. `other_cells` are some cells of
    any column, read or not.
    """

    def __init__(
        self,
        named: str | None,
        delimiter: str | None,
        numerals: Callable[[], Iterable[tuple[str, str]]],
        other_cells: Iterable[str],
    ) -> None:
        self._named = None if named is None else _MARKS[check_choice(named, "decimal", _MARKS)]
        self._delimiter = delimiter
        self._numerals = numerals
        # SPSS gives a t and its df three decimals each, and only its .030 shows which mark it is.
        starts = (re.fullmatch(r"[-<]? ?0?([.,])\d+", cell.strip()) for cell in other_cells)
        self._shown_elsewhere = {start[1] for start in starts if start}

    def has_points(self) -> bool:
        return self._named == "." if self._named else "." in self._habits.shown

    def is_decimal(self, text: str, mark: str, name: str) -> bool:
        """Say whether `mark` is decimal in `text`, a numeral such as 1,234 in the column `name`."""
        if self._named:
            return mark == self._named
        # A count is whole, so its three digits after a decimal mark could only be zeros.
        may_be_decimal = name not in COUNT_FIELDS or text.endswith("000")
        if self._habits.shown:
            verdict = self._by_shown_marks(mark, name, may_be_decimal)
        else:
            verdict = self._by_custom(mark, name, may_be_decimal)
        if verdict is None:
            raise InputError(
                f"{quoted(text)} may have a decimal mark or a thousands separator: "
                f"give {option(decimal='point')} or {option(decimal='comma')}",
                name,
                "ambiguous",
            )
        return verdict

    def _by_shown_marks(self, mark: str, name: str, may_be_decimal: bool) -> bool | None:
        """Decide in a file where some numeral shows its decimal mark, or return None."""
        shown = self._habits.shown
        if len(shown) > 1:
            return None
        if mark not in shown:  # Only a sample size is trusted to have a thousands separator.
            return False if name in SIZE_FIELDS else None
        return True if may_be_decimal or self._is_plain_point(mark, name) else None

    def _by_custom(self, mark: str, name: str, may_be_decimal: bool) -> bool | None:
        """Decide in a file where no numeral that is read shows its decimal mark, or return None."""
        if self._is_plain_point(mark, name):
            return True
        usual, unclear = _USUAL_MARK.get(self._delimiter), self._habits.unclear
        is_size = name in SIZE_FIELDS
        if is_size and mark == "," and usual == "." and "." in unclear:
            return False  # An n of 1,234 beside a t of 2.345 has a thousands separator.
        is_only_mark = unclear == {mark} and mark in (usual, ".")
        # With nothing else to go on, an n of 1.000 in a file with semicolons may be a thousand.
        may_be_thousands = is_size and self._delimiter not in (",", None)
        if is_only_mark and may_be_decimal and not may_be_thousands:
            return True
        if self._shown_elsewhere == {mark} and name not in COUNT_FIELDS:
            return True
        return None

    def _is_plain_point(self, mark: str, name: str) -> bool:
        """Say whether this is a point where points are usual, in anything but a sample size."""
        return mark == "." == _USUAL_MARK.get(self._delimiter) and name not in SIZE_FIELDS

    @cached_property
    def _habits(self) -> _Habits:
        habits = _Habits(set(), set())
        for column, numeral in islice(self._numerals(), _SAMPLE):
            if numeral.isdigit() or isinstance(numeral, StoredNumber):
                continue
            text = tidy(numeral.strip())
            if mark := decimal_mark_shown(text):
                habits.shown.add(mark)
            elif either_way := EITHER_WAY.fullmatch(text):
                if either_way[1] == "," and column in COUNT_FIELDS and not text.endswith("000"):
                    habits.shown.add(".")  # A count is whole, so its comma is for thousands.
                else:
                    habits.unclear.add(either_way[1])
        return habits

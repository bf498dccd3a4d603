"""Which mark is decimal in a file's numerals. Only one like 1,234 needs the others to tell."""

import re
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import islice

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

_MARKS = {"point": ".", "comma": ","}
# A file's habits show within this many numerals.
_SAMPLE = 50_000


class FileNumerals(Numerals):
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
        self._elsewhere = {start[1] for start in starts if start}

    def has_points(self) -> bool:
        return self._named == "." if self._named else "." in self._marks[0]

    def is_decimal(self, text: str, mark: str, name: str) -> bool:
        if self._named:
            return mark == self._named
        is_size = name in SIZE_FIELDS
        usual = {",": ".", None: ".", "\n": ".", ";": ","}.get(self._delimiter)
        shown, unclear = self._marks
        # With commas between cells, a point is decimal unless some comma shows otherwise.
        if mark == usual == "." and "," not in shown and not is_size:
            return True
        # There, an n of 1,234 beside a t of 2.345 has a thousands separator.
        if mark == "," and usual == "." and is_size and not shown and "." in unclear:
            return False
        if shown == {mark} or (not shown and unclear == {mark} and mark in (usual, ".")):
            # With nothing else to go on, 1.000 in a file with semicolons may well be a thousand.
            doubtful = is_size and not shown and self._delimiter not in (",", None)
            if not doubtful and (name not in COUNT_FIELDS or text.endswith("000")):
                return True
        elif is_size and len(shown) == 1:  # the other mark is the decimal one
            return False
        if not shown and self._elsewhere == {mark} and name not in COUNT_FIELDS:
            return True
        raise InputError(
            f"{quoted(text)} may have a decimal mark or a thousands separator: "
            f"give {option(decimal='point')} or {option(decimal='comma')}",
            name,
            "ambiguous",
        )

    @cached_property
    def _marks(self) -> tuple[set[str], set[str]]:
        """The marks that the file shows to be decimal, and those that it uses unclearly."""
        shown, unclear = set(), set()
        for column, numeral in islice(self._numerals(), _SAMPLE):
            if numeral.isdigit() or isinstance(numeral, StoredNumber):
                continue
            if mark := decimal_mark_shown(text := tidy(numeral.strip())):
                shown.add(mark)
            elif either_way := EITHER_WAY.fullmatch(text):
                if either_way[1] == "," and column in COUNT_FIELDS and text[-3:] != "000":
                    shown.add(".")  # a count is whole, so its comma is for thousands
                else:
                    unclear.add(either_way[1])
        return shown, unclear

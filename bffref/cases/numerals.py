"""Numbers as people write them: decimal commas, thousands separators, typographic minus signs."""

import re
import unicodedata

from bffref.errors import InputError
from bffref.support.rationals import quoted

COUNT_FIELDS = ("n", "n1", "n2", "predictors")
SIZE_FIELDS = (*COUNT_FIELDS, "df", "df2")

EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")  # such as 1,234
_ONE_MARK = re.compile(r"[+-]?\d*([.,])\d*(?:[eE][+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_SIGNS = str.maketrans("−–‐‑﹣’", "-----'")
_TIMES_TEN = re.compile(r"\s*[×x*]\s*10\^")


class StoredNumber(str):
    """A number from a workbook or a frame, which has no locale: its point is a decimal point."""

    number_format: str | None = None  # a workbook's, such as "0.00", which shows 2.5 as 2.50


class Numerals:
    """Rewrites numerals with a decimal point. A file's other numbers can tell a subclass more."""

    def __init__(self, decimal_mark: str = ".") -> None:
        self._mark = decimal_mark

    def plain(self, text: str, name: str) -> str:
        """What is no numeral is left for validation to refuse.

        >>> [Numerals().plain(*x) for x in [("−2,5", "stat"), ("1,200", "n"), ("3 × 10^-4", "p")]]
        ['-2.5', '1200', '3e-4']
        """
        if text.isdigit() or isinstance(text, StoredNumber):
            return text
        text = tidy(text.strip())
        if either_way := EITHER_WAY.fullmatch(text):
            mark = either_way[1]
            return text.replace(mark, "." if self.is_decimal(text, mark, name) else "")
        if _ONE_MARK.fullmatch(text):
            if "," in text and name in SIZE_FIELDS and self.has_points():
                # Such as the 1,58 of t(1,58) = 2.5, which is a pair and not 1.58.
                message = f"{quoted(text)} is not one number where decimals have a point"
                raise InputError(message, name, "ambiguous")
            return text.replace(",", ".")
        if grouped := _GROUPED.fullmatch(text):
            return text.replace(grouped[1], "").replace(",", ".")
        return text

    def has_points(self) -> bool:
        return self._mark == "."

    def is_decimal(self, text: str, mark: str, name: str) -> bool:
        """Whether the mark in a numeral such as 1,234 is decimal, and not for thousands."""
        if mark == "." or (mark == self._mark and name not in COUNT_FIELDS):
            return True
        if name in SIZE_FIELDS:
            return False
        message = f"{name} is {quoted(text)}, with a decimal comma or a thousands separator"
        raise InputError(f"{message}: write it with neither", name, "ambiguous")


ALONE = Numerals()


def tidy(text: str) -> str:
    if not text.isascii():
        # Normalising a superscript would turn 10² into 102.
        text = "".join(
            char if unicodedata.category(char) == "No" else unicodedata.normalize("NFKC", char)
            for char in text.translate(_SIGNS)
        )
    return _TIMES_TEN.sub("e", text) if "^" in text else text


def decimal_mark_shown(text: str) -> str | None:
    """The decimal mark, if this numeral can be read in only one way."""
    if EITHER_WAY.fullmatch(text):
        return None
    if match := _ONE_MARK.fullmatch(text):
        return match[1]
    if match := _GROUPED.fullmatch(text):
        return match[2] or {".": ",", ",": "."}.get(match[1])
    return None

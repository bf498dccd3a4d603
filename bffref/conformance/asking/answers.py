"""Another program's answer, on whichever scale it was given, read as a natural log of BF₁₀."""

import decimal
import re
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from decimal import Decimal
from typing import NamedTuple

from bffref.reading.fields import same_value
from bffref.support.rationals import MAX_LENGTH, quoted

_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,17})?", re.ASCII)
# As C, R, Python, Julia, Java, mpmath and spreadsheets print them.
_INFINITE = re.compile(r"([+-]?)(?:inf|infinity|∞|1\.#inf0*)")
_NOT_A_NUMBER = re.compile(r"[+-]?(?:nan(?:\(\w*\))?|1\.#(?:ind|qnan)0*)|#num!|#div/0!")
_COMPLEX = re.compile(r"\(?[+-]?[\d.]+(?:e[+-]?\d+)? ?[+-] ?[\d.]+(?:e[+-]?\d+)?(?:j|i|im)\)?")
# As Fortran, Mathematica and a typeset table write an exponent.
_POWER_OF_TEN = re.compile(r"(?<=[\d.])(?:d|\*\^| ?[×x·*] ?10(?:\^|(?=[⁻⁺⁰¹²³⁴-⁹])))")
_REFUSAL = re.compile(r"not ?(?:yet )?(?:implemented|supported|offered)|unsupported", re.IGNORECASE)
# How a program may refuse an argument. The same errors can be accidents.
_REJECTION = re.compile(r"\b(?:ValueError|KeyError|InputError|ArgumentError)\b(?!: math)")
_SUPERSCRIPTS = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", "-+0123456789")


class Answer(NamedTuple):
    """What a program gave for one problem, as text."""

    texts: tuple[str, ...] = ()  # none if unanswered; several for a group answered study by study
    column: str = "log_bf10"  # which names the scale
    note: str = ""  # why there is no answer
    was_tried: bool = True  # False if the case was given up with others like it

    @property
    def is_declined(self) -> bool:
        """Whether the program said in so many words that it does not offer the case."""
        return bool(_REFUSAL.search(self.note))

    @property
    def may_be_declined(self) -> bool:
        """Whether the answer is empty, NA, left out, or a refusal of an argument.

        A program might decline a case in any of those ways, but not by a crash or a hang.
        """
        if self.texts:
            return False
        return self.note in ("", "left out") or bool(_REJECTION.search(self.note))


class LogAnswer(NamedTuple):
    """log |BF₁₀|, which may be infinite or NaN, and the range that would print the same."""

    log: Decimal
    low: Decimal
    high: Decimal
    negative: bool = False


def arithmetic(digits: int) -> AbstractContextManager[decimal.Context]:
    """Decimals hold a Bayes factor of any magnitude, and remember how many digits were printed."""
    return decimal.localcontext(
        decimal.Context(digits, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX, traps=[])
    )


def parse(text: str) -> Decimal | None:
    """The number in `text`, finite or not; None if it is something else."""
    if len(text := text.strip()) > MAX_LENGTH:
        return None
    plain, powers = _POWER_OF_TEN.subn("e", text.lower().replace("\N{MINUS SIGN}", "-"))
    if powers:  # a superscript anywhere else is a footnote's mark
        digits, _, exponent = plain.partition("e")
        plain = f"{digits}e{exponent.translate(_SUPERSCRIPTS)}"
    if _NUMBER.fullmatch(plain):
        return Decimal(plain)
    if infinite := _INFINITE.fullmatch(plain):
        return Decimal(f"{infinite[1]}Infinity")
    return Decimal("NaN") if _NOT_A_NUMBER.fullmatch(plain) or _COMPLEX.fullmatch(plain) else None


def answer_of(text: str, column: str) -> Answer:
    """The answer in one cell. If that holds no number, the note says what it does hold."""
    if text.lower().startswith("error") or _REFUSAL.search(text):  # the program's own words
        return Answer(column=column, note=text)
    if parse(text) is None:
        return Answer(column=column, note=f"garbled: {quoted(text)} is not a number")
    return Answer((text.strip(),), column)


def differ(answers: Sequence[Answer]) -> bool:
    """Whether a group's rows hold different numbers. Empty ones do not count."""
    given = [answer for answer in answers if answer.texts]
    return not all(
        answer.column == given[0].column and same_value(answer.texts[0], given[0].texts[0])
        for answer in given
    )


def are_by_study(groups: Iterable[Sequence[Answer]]) -> bool:
    """Whether most of the groups that can show it have each study's own answer on its row."""
    shown = [differ(rows) for rows in groups if sum(bool(row.texts) for row in rows) > 1]
    return 2 * sum(shown) > len(shown)


def for_group(answers: Sequence[Answer], *, by_study: bool) -> Answer:
    """One answer from a group's rows: given once or repeated, or else one for each study."""
    if failed := [answer for answer in answers if answer.note]:
        return failed[0]
    given = [answer for answer in answers if answer.texts]
    if not given:
        return answers[0]
    if not (by_study or differ(given)):
        return given[0]
    if len(given) < len(answers):
        return Answer(column=given[0].column, note="only some of the group's studies are answered")
    return Answer(tuple(answer.texts[0] for answer in given), given[0].column)


def read(answer: Answer) -> LogAnswer:
    """The answer as a log, to the precision of the enclosing `arithmetic`. A group's logs add."""
    parts = [_read(text, answer.column) for text in answer.texts]
    logs, lows, highs, negatives = zip(*parts, strict=True)
    log, low, high = (sum(each, Decimal(0)) for each in (logs, lows, highs))
    return LogAnswer(log, low, high, any(negatives))


def _read(text: str, column: str) -> LogAnswer:
    value = parse(text)
    assert value is not None
    half_unit = Decimal((0, (5,), int(value.as_tuple().exponent) - 1)) if value.is_finite() else 0
    negative = False
    if column in ("bf10", "bf01"):
        negative, magnitude = value < 0, value.copy_abs()
        ends = ((magnitude - half_unit).max(0), magnitude + half_unit)
        points = [value] * 3 if value.is_nan() else [x.ln() for x in (magnitude, *ends)]
    else:
        base = Decimal(10).ln() if column.startswith("log10") else 1
        points = [x * base for x in (value, value - half_unit, value + half_unit)]
    log, low, high = points
    if column.endswith("01"):
        return LogAnswer(-log, -high, -low, negative)
    return LogAnswer(log, low, high, negative)

"""One value, validated: a word among some choices, or an exact number. Any spelling will do."""

from collections.abc import Collection
from fractions import Fraction

from bffref.cases.numerals import ALONE
from bffref.cases.spellings import usual
from bffref.errors import InputError
from bffref.support.rationals import quoted, to_fraction, to_text


def check_choice(value: object, name: str, choices: Collection[str]) -> str:
    if not isinstance(word := usual(name, value), str) or word not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {quoted(value)}", name)
    return word


def number(value: object, name: str) -> Fraction:
    return to_fraction(ALONE.plain(value, name) if isinstance(value, str) else value, name)


def non_negative(value: object, name: str) -> Fraction:
    if (exact := number(value, name)) < 0:
        raise InputError(f"{name} must be 0 or more, not {to_text(exact)}", name)
    return exact


def positive(value: object, name: str) -> Fraction:
    if (exact := number(value, name)) <= 0:
        raise InputError(f"{name} must be greater than 0, not {to_text(exact)}", name)
    return exact


def check_one_given(**options: object) -> None:
    given = [name for name, value in options.items() if value is not None]
    first, second, *_ = options
    if not given:
        raise InputError(f"{first} or {second} is missing: give one of them", first, "missing")
    if len(given) > 1:
        message = f"{given[0]} and {given[1]} are both given: give one of them"
        raise InputError(message, given[1], "contradiction")

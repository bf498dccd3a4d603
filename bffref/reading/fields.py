"""The fields of a study: what was given, by name, with any whole result taken apart."""

from collections.abc import Mapping
from typing import Any, TypeAlias

from bffref.cases.case import is_test_result
from bffref.cases.defaults import is_stated
from bffref.cases.designs import SIZE_NAMES
from bffref.cases.numerals import Numerals, decimal_mark_shown
from bffref.cases.spellings import usual
from bffref.errors import InputError
from bffref.reading import scipy_results, typed
from bffref.reading.stand_ins import STAND_IN_FIELDS
from bffref.support.rationals import quoted, to_fraction

# Beside those below, `reported` has a typed result's text, and `measure` is only ever an option.
Fields: TypeAlias = Mapping[str, Any]

STUDY_FIELDS = ("test", "stat", "df", "df2", "alternative", "design", *SIZE_NAMES)
SCALE_FIELDS = ("tau2", "omega", "omega_vector")
PRIOR_FIELDS = ("r", "prior", "shape")
CASE_FIELDS = (*STUDY_FIELDS, "convention", *SCALE_FIELDS, *PRIOR_FIELDS, *STAND_IN_FIELDS)
_LEADING = ("stat", "estimate", "ratio")  # the numbers that show a typed result's decimal mark


def read_fields(arguments: Fields) -> dict[str, Any]:
    """The arguments of a call that were given, in their usual spellings.

    >>> read_fields({"test": "t(58) = 2,5", "n": None, "alternative": "two.sided"})
    {'alternative': 'two-sided', 'reported': 't(58) = 2,5', 'test': 't', 'stat': '2.5', 'df': '58'}
    """
    given = {name: _unwrapped(value) for name, value in arguments.items() if is_stated(value)}
    texts = [given.pop(name) for name in ("test", "stat") if typed.is_typed(given.get(name))]
    holders = ("test", "stat", "correlation")
    results = [given.pop(name) for name in holders if is_test_result(given.get(name))]
    if isinstance(vector := given.get("omega_vector"), str):
        given["omega_vector"] = vector.replace(",", " ")  # in an argument, commas part a list
    fields = {name: usual(name, value) for name, value in given.items()}
    for text in texts:
        fields["reported"], parts = text.strip(), typed.parts_of(text, fields)
        if not parts:
            message = (
                f"{quoted(text)} is not a result such as 't(83) = 9.38', 'F(2, 82) = 4.05' or "
                "'HR 0.78 (95% CI 0.64 to 0.95)'"
            )
            raise InputError(message, "stat")
        marks = [decimal_mark_shown(part) for name, part in parts if name in _LEADING]
        numerals = Numerals("," if "," in marks else ".")
        for name, part in parts:
            value = usual(name, part, numerals)
            if not same_value(known := fields.setdefault(name, value), value):
                message = f"{name} is {value} in {quoted(text)}, but is given as {quoted(known)}"
                raise InputError(message, name, "contradiction")
    for result in results:
        fields = scipy_results.with_result(fields, result)
    return fields


def _unwrapped(value: Any) -> Any:
    """An array of no dimensions, such as `np.asarray(2.5)`, stands for the one value in it."""
    is_bare = getattr(value, "shape", None) == () and hasattr(value, "__len__")
    return value[()] if is_bare and not isinstance(value, str) else value


def same_value(one: Any, other: Any) -> bool:
    """A float is the same as the decimal that it was typed as."""
    if one is other or (isinstance(one, str) and one == other):
        return True
    try:
        first, second = to_fraction(one, ""), to_fraction(other, "")
        is_float = isinstance(one, float) or isinstance(other, float)
        return float(first) == float(second) if is_float else first == second
    except (InputError, OverflowError):
        return False

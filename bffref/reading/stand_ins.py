"""Chooses the source of a study's statistic, and derives the statistic if it was not given.

An estimate, a ratio, a correlation or a p-value can *stand in* for it.
"""

import decimal
import re
from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import Any

from bffref.cases.designs import ESTIMATE, stated_design
from bffref.cases.values import non_negative, number, positive
from bffref.errors import InputError
from bffref.formulas.notation import SIDED_TESTS
from bffref.reading import estimates, p_values
from bffref.support.messages import option
from bffref.support.rationals import Real, quoted, square_root, to_decimal, to_text

RATIO_AND_INTERVAL_FIELDS = ("ratio", "lower", "upper", "level", "ratio_se")
P_FIELDS = ("p", "minus_log10_p", "one_sided_p")
STAND_IN_FIELDS = (
    *("estimate", "se", "correlation", "p", "variance"),
    *RATIO_AND_INTERVAL_FIELDS,
    *P_FIELDS[1:],
)
# Each source of a statistic with the fields that it needs, best first.
SOURCES = {
    "stat": ("stat",),
    "estimate/se": ("estimate", "se"),
    "estimate/√variance": ("estimate", "variance"),
    "ln(ratio)/se": ("ratio", "se"),
    "ln(ratio)/√variance": ("ratio", "variance"),
    "the ratio and its own se": ("ratio", "ratio_se"),
    "the ratio and its interval": ("ratio", "lower", "upper"),
    "the estimate and its interval": ("estimate", "lower", "upper"),
    "correlation": ("correlation",),
    **{name: (name,) for name in P_FIELDS},
}
# A derived statistic has this many more digits than the result, which may magnify its rounding.
GUARD_DIGITS = 15
_MOST_MINUS_LOG10_P = 10**6


def best_source(given: Collection[str]) -> str | None:
    for name, needs in SOURCES.items():
        if all(map(given.__contains__, needs)):
            return name
    return None


def centre_of(source: str | None) -> str | None:
    """The field that a source divides by a standard error: "estimate", "ratio" or None."""
    first = SOURCES[source][0] if source else None
    return first if first in ("estimate", "ratio") else None


def spare(given: Collection[str], needs_se: bool = False) -> list[str]:
    """The stand-ins that give no number. `needs_se` is whether the design is `estimate`."""
    if (source := best_source(given)) is None:
        return []
    used = set(SOURCES[source])
    if source in P_FIELDS:  # What a p lacks is a sign.
        used.add("estimate" if "estimate" in given else "ratio")
    if needs_se and not centre_of(source):
        used.update(estimates.spread_fields(given) or ["ratio"])
    if "lower" in used:
        used.add("level")
    return [name for name in STAND_IN_FIELDS if name in given and name not in used]


def p_is_enough(options: Mapping[str, Any]) -> bool:
    """Whether a p that is printed beside a ratio or an interval stays the source of the statistic.

    It does where the user has said which test it is from, and needs no sign or standard error.
    """
    is_two_sided = options.get("alternative", "two-sided") == "two-sided"
    return "test" in options and is_two_sided and stated_design(options) != ESTIMATE.name


def source_of(given: Collection[str]) -> str:
    """The name of the best source. Sources that contradict each other are refused."""
    if (source := best_source(given)) is None:
        raise _no_source(given)
    if "correlation" in given and source != "correlation":
        message = f"{source} and correlation are both given: give one of them"
        raise InputError(message, "correlation", "contradiction")
    for one, other in (("se", "variance"), ("se", "ratio_se"), ("estimate", "ratio")):
        if one in given and other in given:
            message = f"{one} and {other} are both given: give one of them"
            raise InputError(message, other, "contradiction")
    return source


def _no_source(given: Collection[str]) -> InputError:
    has_centre = "estimate" in given or "ratio" in given
    if has_centre and ("lower" in given or "upper" in given):
        lack, reason = "upper" if "lower" in given else "lower", "an interval has two ends"
    elif "ratio" in given:
        lack, reason = "se", "a ratio needs lower and upper, or the se of its log, or its p"
    elif "estimate" in given:
        lack, reason = "se", "the statistic is estimate/se, and lower and upper can stand for se"
    elif "se" in given or "variance" in given:
        lack, reason = "estimate", "the statistic is estimate/se"
    elif any(name in given for name in RATIO_AND_INTERVAL_FIELDS):
        lack, reason = "ratio", "give the ratio, or else the estimate, that the rest belongs to"
    else:
        lack = "stat"
        reason = (
            "give the test and its statistic, a result such as 't(83) = 9.38', "
            f"or {option('estimate')} with {option('se')}, or {option('ratio')} with "
            f"{option('lower', 'upper')}, or {option('correlation')}, or {option('p')}"
        )
    return InputError(f"{lack} is missing: {reason}", lack, "missing")


def implied_test(fields: Mapping[str, Any], source: str) -> str | None:
    """The test of a study that names none, if its source leaves no doubt of it."""
    if source == "correlation":
        return "t"
    has_sizes = any(name in fields for name in ("n", "n1", "n2"))
    if "ratio" in fields or ("lower" in SOURCES[source] and not has_sizes):
        return "t" if "df" in fields else "z"
    return None


def derive(
    given: Mapping[str, Real],
    test: str,
    alternative: str,
    df: Fraction | None,
    df2: Fraction | None,
    digits: int,
) -> tuple[Fraction, str]:
    """The statistic, good for a result of `digits` digits, and words for what it came from."""
    source, digits = source_of(given), digits + GUARD_DIGITS
    for name in SOURCES[source]:
        refuse_bound(given[name], name)
    if centre := centre_of(source):
        if test not in SIDED_TESTS:
            message = f"{source} is a z or t statistic, not {test}"
            raise InputError(message, centre, "inapplicable")
        stat, origin = _from_estimate(given, centre, df, digits), source
    elif source == "correlation":
        if abs(value := number(given[source], source)) >= 1:
            raise InputError(f"correlation must be between −1 and 1, not {to_text(value)}", source)
        stat = _times_root(value, (df or 0) / (1 - value * value), digits)
        origin = f"the correlation {to_text(value)}"
    else:
        p, sign, origin = _two_sided_p(given, source, test, alternative, digits)
        stat = sign * p_values.statistic(test, p, df, df2, digits)
    return stat, origin


def refuse_bound(value: object, name: str) -> None:
    if isinstance(value, str) and re.match(r"\s*[<>≤≥]", value):
        raise InputError(f"{quoted(value)} is a bound, and {name} must be a value", name)


def _from_estimate(
    given: Mapping[str, Real], centre: str, df: Fraction | None, digits: int
) -> Fraction:
    value = estimates.centre(given, centre, digits + 5)
    if "variance" in given:
        return _times_root(value, 1 / positive(given["variance"], "variance"), digits)
    if "se" not in given:
        stat = value / estimates.derived_se(given, df, digits + 5)
    else:
        stat = value / positive(given["se"], "se")
        if centre == "estimate":
            return stat  # This is a quotient of exact numbers, so all its digits are kept.
    return Fraction(to_decimal(stat, digits))


def _times_root(factor: Fraction, square: Fraction, digits: int) -> Fraction:
    return Fraction(to_decimal(factor * square_root(square, digits + 10), digits))


def _two_sided_p(
    given: Mapping[str, Real], source: str, test: str, alternative: str, digits: int
) -> tuple[Fraction, int, str]:
    """The two-sided p, the statistic's sign, and words for what was given."""
    value = non_negative(given[source], source) if source != "p" else number(given["p"], "p")
    if source == "one_sided_p":
        if test not in SIDED_TESTS:
            message = f"the {test} test has no sides: give its p-value as {option('p')}"
            raise InputError(message, source, "inapplicable")
        if not 0 < value < 1:
            raise InputError(f"{source} must be between 0 and 1, not {to_text(value)}", source)
        # A one-sided p is below a half when the statistic points to the alternative.
        is_positive = (value < Fraction(1, 2)) != (alternative == "less")
        if effect := _signed_effect(given):  # A paper's p is towards the side that it found.
            is_positive = effect > 0
        origin = f"the one-sided p = {to_text(value)}"
        return 2 * min(value, 1 - value), 1 if is_positive else -1, origin
    if source == "minus_log10_p":
        p, origin = _ten_to_minus(value, digits), f"−log10 p = {to_text(value)}"
    else:
        p, origin = _checked_p(value), f"p = {to_text(value)}"
    origin = f"the two-sided {origin}" if test in SIDED_TESTS else origin
    return p, _sign(given, source, test, alternative), origin


def _checked_p(value: Fraction) -> Fraction:
    if 0 < value <= 1:
        return value
    message = f"p must be above 0 and at most 1, not {to_text(value)}"
    if value == 0:
        message += ": 0 is a p-value that was rounded or underflowed"
    elif value > 1:
        message += "; if that is −log10 p, its name is minus_log10_p"
    raise InputError(message, "p")


def _ten_to_minus(exponent: Fraction, digits: int) -> Fraction:
    if exponent > _MOST_MINUS_LOG10_P:
        message = f"minus_log10_p must be at most {_MOST_MINUS_LOG10_P:,}: give the statistic"
        raise InputError(message, "minus_log10_p")
    # Near p = 1 the statistic depends on 1 − p, which keeps fewer digits than p has.
    digits += 12 + abs(to_decimal(exponent, 1).adjusted())
    context = decimal.Context(digits, Emin=decimal.MIN_EMIN, traps=[])
    return Fraction(context.power(10, to_decimal(-exponent, digits)))


def _signed_effect(given: Mapping[str, Real]) -> Fraction:
    """A number with the sign of the estimate or ratio that stands beside a p, or else 0."""
    if "ratio" in given:
        return positive(given["ratio"], "ratio") - 1
    return number(given.get("estimate", 0), "estimate")


def _sign(given: Mapping[str, Real], source: str, test: str, alternative: str) -> int:
    """A two-sided p has no sign, which an estimate or a ratio beside it supplies."""
    effect = _signed_effect(given)
    if alternative != "two-sided" and not effect:
        raise InputError(
            f"p does not give the statistic's sign, which the alternative {alternative} needs: "
            f"give the statistic, an estimate for its sign, or {option(alternative='two-sided')}. "
            f"If the p is itself one-sided, give it as {option('one_sided_p')}",
            source,
            "ambiguous",
        )
    return -1 if test in SIDED_TESTS and effect < 0 else 1

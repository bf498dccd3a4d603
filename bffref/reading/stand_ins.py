"""What stands for a missing statistic: an estimate with its se, a correlation, or a p-value."""

import re
from collections.abc import Collection, Mapping
from fractions import Fraction

from bffref.cases.values import number, positive
from bffref.errors import InputError
from bffref.formulas.notation import SIDED_TESTS
from bffref.support.messages import option
from bffref.support.rationals import Real, quoted, square_root, to_decimal, to_text

STAND_IN_FIELDS = ("estimate", "se", "correlation", "p", "variance")
# Each source of a statistic with the fields that it needs, best first.
SOURCES = {
    "stat": ("stat",),
    "estimate/se": ("estimate", "se"),
    "estimate/√variance": ("estimate", "variance"),
    "correlation": ("correlation",),
    "p": ("p",),
}
# A derived statistic has this many more digits than the result, which may magnify its rounding.
GUARD_DIGITS = 15


def best_source(given: Collection[str]) -> str | None:
    return next((name for name, needs in SOURCES.items() if all(n in given for n in needs)), None)


def spare(given: Collection[str]) -> list[str]:
    """The stand-ins that the best source has no use for. Beside p, an estimate gives the sign."""
    if (source := best_source(given)) is None:
        return []
    used = ("p", "estimate") if source == "p" else SOURCES[source]
    return [name for name in STAND_IN_FIELDS if name in given and name not in used]


def source_of(given: Collection[str]) -> str:
    """A spare p or estimate/se checks the statistic. Any other rival to it is refused."""
    if (source := best_source(given)) is None:
        for have, lack in (("estimate", "se"), ("se", "estimate"), ("variance", "estimate")):
            if have in given:
                message = f"{lack} is missing: the statistic is estimate/se"
                raise InputError(message, lack, "missing")
        raise InputError(
            "stat is missing: give the test and its statistic, a result such as 't(83) = 9.38', "
            f"or {option('estimate')} with {option('se')}, or {option('correlation')}, "
            f"or {option('p')}",
            "stat",
            "missing",
        )
    if "correlation" in given and source != "correlation":
        message = f"{source} and correlation are both given: give one of them"
        raise InputError(message, "correlation", "contradiction")
    if "se" in given and "variance" in given:
        raise InputError(
            "se and variance are both given: give one of them", "variance", "contradiction"
        )
    return source


def derive(
    given: Mapping[str, Real],
    test: str,
    alternative: str,
    df: Fraction | None,
    df2: Fraction | None,
    digits: int,
) -> tuple[Fraction, str]:
    """The statistic, good for a result of `digits` digits, and a sentence on how it came."""
    source, digits = source_of(given), digits + GUARD_DIGITS
    for name in SOURCES[source]:
        refuse_bound(given[name], name)
    first = SOURCES[source][0]
    value = number(given[first], first)
    if source.startswith("estimate"):
        if test not in SIDED_TESTS:
            message = f"{source} is a z or t statistic, not {test}"
            raise InputError(message, "estimate", "inapplicable")
        name = SOURCES[source][-1]
        spread = positive(given[name], name)
        if name == "se":
            stat = value / spread
            return stat, f"{test} = {to_text(stat)} is estimate/se, with all its digits kept"
        stat, origin = _times_root(value, 1 / spread, digits), source
    elif source == "correlation":
        if abs(value) >= 1:
            raise InputError(f"correlation must be between −1 and 1, not {to_text(value)}", source)
        stat = _times_root(value, (df or 0) / (1 - value * value), digits)
        origin = f"the correlation {to_text(value)}"
    else:
        from bffref.reading import p_values  # it needs mpmath, which `fast` does without

        if not 0 < value <= 1:
            hint = ": 0 is a p-value that was rounded or underflowed" if value == 0 else ""
            raise InputError(f"p must be above 0 and at most 1, not {to_text(value)}{hint}", "p")
        sign = _sign(number(given.get("estimate", 0), "estimate"), test, alternative)
        stat = sign * p_values.statistic(test, value, df, df2, digits)
        origin = f"{'the two-sided p' if test in SIDED_TESTS else 'p'} = {to_text(value)}"
    return stat, (
        f"{test} = {to_text(stat)} is derived, to {digits} significant digits, from {origin}, "
        "which is taken as exact"
    )


def refuse_bound(value: object, name: str) -> None:
    if isinstance(value, str) and re.match(r"\s*[<>≤≥]", value):
        raise InputError(f"{quoted(value)} is a bound, and {name} must be a value", name)


def _times_root(factor: Fraction, square: Fraction, digits: int) -> Fraction:
    return Fraction(to_decimal(factor * square_root(square, digits + 10), digits))


def _sign(estimate: Fraction, test: str, alternative: str) -> int:
    if alternative != "two-sided" and not estimate:
        raise InputError(
            f"p does not give the statistic's sign, which the alternative {alternative} needs: "
            f"give the statistic, an estimate for its sign, or {option(alternative='two-sided')}",
            "p",
            "ambiguous",
        )
    return -1 if test in SIDED_TESTS and estimate < 0 else 1

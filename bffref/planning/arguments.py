"""The arguments that only a plan has, each read and checked."""

from fractions import Fraction
from itertools import pairwise
from typing import Any

from bffref.cases import effects
from bffref.cases.designs import Design
from bffref.cases.measures import Measure
from bffref.cases.samples import Sample
from bffref.cases.values import non_negative, number, positive
from bffref.errors import InputError
from bffref.formulas.notation import SIDED_TESTS
from bffref.reading.grids import is_sequence, numbers_in
from bffref.support.messages import option, warn
from bffref.support.rationals import Real, quoted, square_root, to_float, to_text

MAX_LOOKS, MAX_EFFECTS = 500, 200
DIGITS = 30  # of an effect that is converted from a measure
_LEAST_POWER = Fraction(1, 10**6)
_MAX_ALLOCATION = 1000
# The measures that are, or whose log is, proportional to the non-centrality of z and t.
_MAY_BE_NORMAL = ("d", "f", "ratio")


def are_several(effect: Any) -> bool:
    """Whether `effect` is a list or a range. Text that can be one number, such as 0,5, is not."""
    if not isinstance(effect, str):
        return is_sequence(effect, "effect")
    return ":" in effect or ("," in effect and not _is_one_number(effect, "effect"))


def stated_effects(given: Any, measure: Measure | None) -> list[Fraction]:
    """The true effects as they were given, which is on the measure if there is one."""
    if given is None:
        null = measure.null if measure else 0
        message = f"effect is missing: give the true effect, or {null} for a true null"
        raise InputError(message, "effect", "missing")
    if not are_several(given):
        if _has_comma(given):
            as_list = option(effect=given.strip().replace(",", ", "))
            _warn_of_comma(given, "effect", f"for several effects, write {as_list}")
        return [number(given, "effect")]
    values = numbers_in(given, "effect", MAX_EFFECTS)
    if _has_comma(given) and len(set(values)) < len(values):  # as 0,2,0,5 does, for 0.2 and 0.5
        message = f"effect repeats a value in {quoted(given)}: commas separate the effects"
        raise InputError(f"{message}, so write decimals with a point", "effect", "ambiguous")
    return values


def standardized(
    stated: Fraction, sample: Sample, measure: Measure | None, alternative: str
) -> Fraction:
    """A true effect on the scale of ω in Table 2."""
    if measure is None:
        return stated if sample.test in SIDED_TESTS else non_negative(stated, "effect")
    if measure.is_signed:
        return measure.signed_magnitude(stated, "effect", DIGITS)
    # A measure with no sign, such as η², is taken to lie on the alternative's side.
    squared = measure.squared_magnitude(stated, "effect", DIGITS)
    magnitude = square_root(squared / effects.per_squared_omega(sample), DIGITS)
    return -magnitude if alternative == "less" else magnitude


def effect_sd(given: Real | None, test: str, measure: Measure | None) -> Fraction:
    if given is None:
        return Fraction(0)
    if test not in SIDED_TESTS:
        message = f"{option('effect_sd')} is for z and t tests, whose effect is one signed number"
        raise InputError(message, "effect_sd", "inapplicable")
    if measure and measure.name not in _MAY_BE_NORMAL:
        message = (
            f"{measure.label} is bounded, and so cannot be normal: with {option('effect_sd')}, "
            f"give the effects under {option(measure='f')}"
        )
        raise InputError(message, "effect_sd", "inapplicable")
    return non_negative(given, "effect_sd")


def thresholds(given: Any, for_null: Real | None) -> tuple[Fraction, Fraction]:
    """The thresholds of BF₁₀ and of BF₀₁. The second is the first, unless it is given."""
    meaning = "evidence is BF10 ≥ threshold for the alternative"
    if for_null is None:
        meaning += ", and ≤ 1/threshold for the null"
    if given is None:
        raise InputError(f"threshold is missing: {meaning}", "threshold", "missing")
    if _has_comma(given):
        advice = f"to give the null a threshold of its own, use {option('null_threshold')}"
        if not _is_one_number(given, "threshold"):
            message = f"threshold must be one number, not {quoted(given)}: {advice}"
            raise InputError(message, "threshold")
        _warn_of_comma(given, "threshold", advice)
    threshold = _threshold(given, "threshold", meaning)
    if for_null is None:
        return threshold, threshold
    meaning = "evidence for the null is BF01 ≥ null_threshold, so give 6 for BF10 ≤ 1/6"
    return threshold, _threshold(for_null, "null_threshold", meaning)


def power(given: Real) -> float:
    exact = number(given, "power")
    if not _LEAST_POWER <= Fraction(to_text(exact, 12)) <= 1 - _LEAST_POWER:
        message = f"power must be from 0.000001 to 0.999999, such as 0.8, not {to_text(exact, 12)}"
        raise InputError(message, "power")
    return to_float(exact)


def allocation(given: Any) -> Fraction:
    """The first group's size over the second's. It may be written 2, 3/2 or 3:2."""
    if isinstance(given, str) and given.count(":") == 1:
        first, second = (positive(part, "allocation") for part in given.split(":"))
        exact = first / second
    else:
        exact = positive(given, "allocation")
        if _has_comma(given):
            _warn_of_comma(given, "allocation", "write a ratio with a colon, such as 2:1")
    # The float 1.1 is just above 11/10, and would round a first group of 11 up to 12.
    ratio = exact.limit_denominator(10**9)
    if not Fraction(1, _MAX_ALLOCATION) <= ratio <= _MAX_ALLOCATION:
        span = f"from 1/{_MAX_ALLOCATION} to {_MAX_ALLOCATION}"
        raise InputError(f"allocation must be {span}, not {to_text(exact)}", "allocation")
    return ratio


def looks(given: object, test: str, design: Design) -> list[Fraction]:
    if not design.has_looks:
        message = f"looks are for z and t tests of one sample or two, not the {design} design"
        raise InputError(message, "looks", "inapplicable")
    sizes = numbers_in(given, "looks", MAX_LOOKS)
    least = 2 if test == "t" else 1
    for n in sizes:
        if n.denominator != 1 or n < least:
            message = f"looks must be whole numbers from {least}, not {to_text(n)}"
            raise InputError(message, "looks")
    for before, n in pairwise(sizes):
        if n <= before:
            message = f"looks must increase, but {to_text(n)} follows {to_text(before)}"
            raise InputError(f"{message}: each is the size so far", "looks")
    return sizes


def _threshold(given: Real, name: str, meaning: str) -> Fraction:
    exact = number(given, name)
    if exact <= 1:
        raise InputError(f"{name} must be greater than 1, not {to_text(exact)}: {meaning}", name)
    if to_float(exact) > 1e300:
        raise InputError(f"{name} must be at most 1e300, not {to_text(exact)}", name)
    return exact


def _has_comma(given: object) -> bool:
    return isinstance(given, str) and "," in given


def _is_one_number(text: str, name: str) -> bool:
    """Text such as 1,234 is one number, although it will be refused for having two readings."""
    try:
        number(text, name)
    except InputError as error:
        return error.kind == "ambiguous"
    return True


def _warn_of_comma(text: str, name: str, advice: str) -> None:
    value = to_text(number(text, name))
    warn(f"{name} {quoted(text.strip())} is read as the one number {value}; {advice}")

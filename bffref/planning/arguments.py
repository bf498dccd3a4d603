"""The arguments that only a plan has, each read and checked."""

from fractions import Fraction
from itertools import pairwise

from bffref.cases import effects
from bffref.cases.values import non_negative, number
from bffref.errors import InputError
from bffref.formulas.notation import SIDED_TESTS
from bffref.reading.grids import numbers_in
from bffref.reading.studies import Study
from bffref.support.messages import option
from bffref.support.rationals import Real, square_root, to_float, to_text

MAX_LOOKS = 500
_DIGITS = 30  # of an effect that is converted from a measure
_LEAST_POWER = Fraction(1, 10**6)
# The measures that are, or whose log is, proportional to the non-centrality of z and t.
_MAY_BE_NORMAL = ("d", "f", "ratio")


def effect(study: Study, given: Real | None) -> Fraction:
    """The true effect in the paper's units. It is given on the study's measure, if it has one."""
    measure, is_sided = study.measure(), study.test in SIDED_TESTS
    if given is None:
        null = measure.null if measure else 0
        message = f"effect is missing: give the true effect, or {null} for a true null"
        raise InputError(message, "effect", "missing")
    if measure is None:
        return (number if is_sided else non_negative)(given, "effect")
    if measure.is_signed:
        return measure.signed_magnitude(given, "effect", _DIGITS)
    # A measure with no sign, such as η², is taken to lie on the alternative's side.
    squared = measure.squared_magnitude(given, "effect", _DIGITS)
    size = square_root(squared / effects.per_squared_omega(study), _DIGITS)
    return -size if study.alternative == "less" else size


def effect_sd(study: Study, given: Real | None) -> Fraction:
    if given is None:
        return Fraction(0)
    if study.test not in SIDED_TESTS:
        message = f"{option('effect_sd')} is for z and t tests, whose effect is one signed number"
        raise InputError(message, "effect_sd", "inapplicable")
    if (measure := study.measure()) and measure.name not in _MAY_BE_NORMAL:
        message = (
            f"{measure.label} is bounded, and so cannot be normal: with {option('effect_sd')}, "
            f"give the effects under {option(measure='f')}"
        )
        raise InputError(message, "effect_sd", "inapplicable")
    return non_negative(given, "effect_sd")


def threshold(given: Real | None) -> Fraction:
    meaning = "evidence is BF10 ≥ threshold for the alternative, and ≤ 1/threshold for the null"
    if given is None:
        raise InputError(f"threshold is missing: {meaning}", "threshold", "missing")
    if (exact := number(given, "threshold")) <= 1:
        message = f"threshold must be greater than 1, not {to_text(exact)}: {meaning}"
        raise InputError(message, "threshold")
    if to_float(exact) > 1e300:
        raise InputError(f"threshold must be at most 1e300, not {to_text(exact)}", "threshold")
    return exact


def power(given: Real) -> float:
    exact = number(given, "power")
    if not _LEAST_POWER <= Fraction(to_text(exact, 12)) <= 1 - _LEAST_POWER:
        message = f"power must be from 0.000001 to 0.999999, such as 0.8, not {to_text(exact, 12)}"
        raise InputError(message, "power")
    return to_float(exact)


def looks(study: Study, given: object) -> list[Fraction]:
    if not study.design.has_looks:
        message = f"looks are for z and t tests of one sample or two, not the {study.design} design"
        raise InputError(message, "looks", "inapplicable")
    sizes, least = numbers_in(given, "looks", MAX_LOOKS), 2 if study.test == "t" else 1
    for n in sizes:
        if n.denominator != 1 or n < least:
            message = f"looks must be whole numbers from {least}, not {to_text(n)}"
            raise InputError(message, "looks")
    for before, n in pairwise(sizes):
        if n <= before:
            message = f"looks must increase, but {to_text(n)} follows {to_text(before)}"
            raise InputError(f"{message}: each is the size so far", "looks")
    return sizes

"""From the effect at the prior's mode to τ², and back. Every such conversion is made here.

An effect can be stated in three ways:

    ω           in the paper's units. For χ² and F it is the root mean square of k components.
    magnitude   Cohen's d, f or w, or the absolute value of an estimate. `measures` map to this.
    τ²          the prior's scale, which also depends on the sample and on the prior's shape.

All three are converted by way of the *squared effect*: ω² for z and t, and ω′ω for χ² and F.
That is a fraction whenever ω is one, so τ² is exact.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from bffref.cases import measures
from bffref.cases.measures import Measure
from bffref.cases.rules import EXACTLY, Enforcer
from bffref.cases.samples import Sample
from bffref.cases.spellings import usual
from bffref.cases.values import non_negative, number
from bffref.errors import InputError
from bffref.formulas import table_2
from bffref.formulas.notation import SIDED_TESTS, Number
from bffref.formulas.prior import Prior
from bffref.support.rationals import Real, square_root


def per_squared_omega(sample: Sample) -> Number:
    """The squared effect at ω = 1."""
    return table_2.squared_effect(sample.test, 1, sample.df)


def per_squared_magnitude(sample: Sample) -> int:
    """The squared effect that puts the prior's mode at a magnitude of 1."""
    return table_2.convention_divisor(sample.test, sample.convention)


def squared_effect(sample: Sample, omega: Number) -> Number:
    return table_2.squared_effect(sample.test, omega, sample.df)


def tau2(sample: Sample, squared: Number, prior: Prior, rules: Enforcer = EXACTLY) -> Number:
    """The τ² that puts the prior's mode at a squared effect."""
    test, df, n = sample.test, sample.df, sample.effective_n()
    rule = "greater than 0" if test in SIDED_TESTS else "greater than 1 − df/2"
    rules.refuse(
        prior.mode_per_tau2(test, df) <= 0,
        prior.shape_name,
        f"{{name}} must be {rule} with omega: otherwise the prior's mode is 0 for every tau2",
    )
    return table_2.tau2_from_squared_effect(test, squared, n, prior, df, sample.convention)


def squared_omega_at(sample: Sample, prior_scale: Number, prior: Prior) -> Number:
    """The ω² at the mode of a prior whose τ² is `prior_scale`: the way back from `tau2`."""
    return prior_scale / tau2(sample, per_squared_omega(sample), prior)


class Effect(NamedTuple):
    """The effect at the prior's mode, validated. What follows from a root or a log is rounded."""

    omega: Fraction | None  # in the paper's units; None if given by its components
    squared: Fraction
    measure: Measure | None  # the one given, or else Cohen's w or f for χ² and F
    value: Fraction | None  # on that measure


def on_measure(sample: Sample, measure: Measure, omega: Real | None, digits: int) -> Effect:
    """An effect that is stated on a measure, such as a correlation of 0.3."""
    if omega is None:
        message = "measure is the scale of omega, so it goes with that alone"
        raise InputError(message, "measure", "inapplicable")
    squared = measure.squared_magnitude(omega, "omega", digits) * per_squared_magnitude(sample)
    papers_omega = square_root(squared / per_squared_omega(sample), digits)
    return Effect(papers_omega, squared, measure, number(omega, "omega"))


def in_papers_units(sample: Sample, omega: Real | None, vector: object, digits: int) -> Effect:
    """An effect that is stated as ω, or as the `vector` of its components."""
    squared = squared_in_papers_units(sample, omega, vector)
    exact = number(omega, "omega") if vector is None else None
    if sample.test in SIDED_TESTS:
        return Effect(exact, squared, None, None)
    magnitude = square_root(squared / per_squared_magnitude(sample), digits)
    return Effect(exact, squared, measures.cohens(sample.design), magnitude)


def squared_in_papers_units(sample: Sample, omega: Real | None, vector: object) -> Number:
    """The squared effect, exactly, from ω or from the `vector` of its components."""
    if vector is None:
        return squared_effect(sample, non_negative(omega, "omega"))
    parts = components(vector)
    check_components(sample, len(parts), EXACTLY)
    return sum(part * part for part in parts)


def components(vector: object) -> list[Fraction]:
    """The numbers in `omega_vector`, which is a sequence or text."""
    name = "omega_vector"
    if isinstance(vector, str):
        vector = usual(name, vector).split()
    if not isinstance(vector, Iterable) or getattr(vector, "ndim", 1) == 0:
        raise InputError(f"{name} must be a sequence of numbers", name)
    return [number(part, name) for part in vector]


def check_components(sample: Sample, count: int, rules: Enforcer) -> None:
    """Refuse an `omega_vector` that has the wrong number of components for the design."""
    if sample.test in SIDED_TESTS:
        message = "omega_vector is for the chi2 and f tests; give omega"
        raise InputError(message, "omega_vector", "inapplicable")
    if sample.design.has_spare_components:
        is_wrong, wanted = sample.df > count, "at least df"
    else:
        is_wrong, wanted = sample.df != count, "df"
    message = f"{{name}} must have {wanted} = {{df}} components, not {count}"
    rules.refuse(is_wrong, "omega_vector", message, df=sample.df)

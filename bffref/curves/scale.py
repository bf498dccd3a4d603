"""The scale on which a curve's effects are given and shown.

A curve is computed against one number that is never negative, the *magnitude* of the effect at the
prior's mode. If a measure was asked for, that is the magnitude which `cases/measures.py` maps it
to. Otherwise it is the paper's ω. This module turns a magnitude into what is shown, and back.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bffref.bayes_factor.wording import digits_for, effect_in_words, short, sides_of
from bffref.cases import effects, measures
from bffref.cases.designs import ESTIMATE
from bffref.cases.values import non_negative, number
from bffref.reading.studies import Study
from bffref.support.formatting import significant
from bffref.support.precision import bits_for, for_result, mp, to_mpf, working_bits
from bffref.support.rationals import Real, rounded_towards

Floats = NDArray[np.float64]

_BENCHMARKS = ("small", "medium", "large")
GUARD_DIGITS = 30
LARGEST_LOG = 709.0  # of a float
_PAST_FLOATS = "an effect past the range of floats"
_three_digits = "{:.3g}".format


def unit_square(study: Study) -> Fraction:
    """The squared effect (ω², or ω′ω for χ² and F) at a magnitude of 1."""
    if "measure" in study.fields:
        return Fraction(effects.per_squared_magnitude(study))
    return Fraction(effects.per_squared_omega(study))


class Scale:
    """What the studies' effects are shown on.

    asked       the measure that the user named, if any
    shown       that measure, or else Cohen's d, f or w; None for an estimate in its own units, and
                for χ² or F studies in which one ω is a different w or f
    measure     `shown`, if results give values on it beside ω: for z and t, Cohen's is ω itself
    sign        −1 if effects are shown below the null
    """

    def __init__(self, studies: Sequence[Study]) -> None:
        self._first, self.sides = studies[0], sides_of(studies)
        asked, self._cohens = self._first.measure(), measures.cohens(self._first.design)
        # For each kind of study, the square of its Cohen's magnitude at ω = 1.
        self._squares = sorted(
            Fraction(effects.per_squared_omega(study)) / effects.per_squared_magnitude(study)
            for study in {(s.test, s.df, s.convention): s for s in studies}.values()
        )
        self._has_one_omega = self._squares[0] == self._squares[-1]
        self.asked = asked
        self.shown = asked or (self._cohens if self._has_one_omega else None)
        self.measure = self.shown if asked or not self.sides else None
        # The square of what turns a magnitude into the magnitude on `shown`.
        self._square = self._squares[0] if self.shown and not asked else Fraction(1)
        self.null = self.shown.null if self.shown else 0
        self.is_log = self.null == 1
        self.sign = -1 if self.sides == ["less"] and (not asked or asked.is_signed) else 1

    @property
    def name(self) -> str:
        """The name of what is shown, for an axis."""
        if self.shown:
            label = self.shown.label.removeprefix("a ")
            return label[0].upper() + label[1:]
        if self._first.design == ESTIMATE:
            return "Effect in the estimate's units"
        if self._first.test == "f":
            return f"RMS effect ω ({self._first.convention} convention)"
        return "RMS effect ω"

    def axis_label(self, has_negatives: bool) -> str:
        """The name, and the effect's sign if the measure cannot show it as it is."""
        if has_negatives and self.shown and not self.shown.is_signed:
            return f"{self.name}, with the effect's sign"
        if self.sides == ["less"] and not has_negatives:
            return f"{self.name}, of a negative effect"
        return self.name

    @property
    def either_way(self) -> str:
        """The words after the name, if a two-sided prior is on both sides of what is shown."""
        if "two-sided" not in self.sides or (self.shown and not self.shown.is_signed):
            return ""
        return ", or its inverse" if self.is_log else ", of either sign"

    def take_side_of(self, values: Floats) -> None:
        """Show a two-sided curve on the side of the null that all the given effects are on."""
        is_below = values.min() < self.null and values.max() <= self.null
        if self.sides == ["two-sided"] and is_below:
            self.sign = -1

    def magnitude_of(self, value: Real, digits: int | None = None) -> Fraction:
        """The magnitude of an effect as the user states it."""
        if not self.asked:
            return non_negative(value, "omega")
        magnitude = self.asked.signed_magnitude(value, "omega", (digits or 17) + GUARD_DIGITS)
        for side in self.sides:
            self.asked.check_side(number(value, "omega"), side)
        return abs(magnitude)

    def magnitude_at(self, value: float) -> float:
        """The magnitude at a place on an axis of `shown`; 0 on the other side of the null."""
        if self.sign * (value - self.null) <= 0:
            return 0
        effect = value if self.is_log else abs(value)
        magnitude = abs(self.shown.signed_magnitude(effect, "omega", 17)) if self.shown else effect
        return float(magnitude) / math.sqrt(self._square)

    def benchmarks(self) -> dict[str, float]:
        """The magnitude of a small, a medium and a large effect, where there are such."""
        values = zip(_BENCHMARKS, self.shown.benchmarks if self.shown else (), strict=False)
        return {name: self.magnitude_at(self.sign * value) for name, value in values}

    def omega(self, magnitude: Any, digits: int | None = None) -> Any:
        """The paper's ω for a magnitude or an array. It is NaN if it differs between studies."""
        if not self.asked:
            return magnitude
        if not self._has_one_omega:
            return magnitude * math.nan if isinstance(magnitude, np.ndarray) else math.nan
        if digits is None:
            return magnitude / math.sqrt(self._squares[0])
        with working_bits(bits_for(digits + GUARD_DIGITS)):
            return for_result(mp.convert(magnitude) / mp.sqrt(to_mpf(self._squares[0])))

    def values(self, magnitudes: Any) -> Any:
        """The values on `shown` of an array of moderate magnitudes."""
        signed = self.sign * math.sqrt(self._square) * magnitudes
        with np.errstate(over="ignore"):
            return self.shown.value(np, signed) if self.shown else signed

    def value(self, magnitude: Any, digits: int | None = None) -> Any:
        """The value on `shown` of any one magnitude: a float, or with `digits` an mpf."""
        with working_bits(bits_for((digits or 17) + GUARD_DIGITS)):
            magnitude = mp.convert(magnitude) * mp.sqrt(to_mpf(self._square))
            # A magnitude past the floats is infinite, at which a bounded measure would be NaN.
            signed = self.sign * min(magnitude, mp.mpf("1e400"))
            if self.is_log and magnitude > LARGEST_LOG:
                signed = self.sign * mp.inf
            value = self.shown.value(mp, signed) if self.shown else signed
            if digits and abs(signed) < 1e308:
                return for_result(value)
        return float(f"{float(value):.15g}")  # so that a magnitude made from 0.3 gives 0.3 back

    def place(self, magnitude: Any, figures: int = 7) -> str:
        """An effect as the user would state it, for a line of the summary."""
        value = self.value(magnitude) if self.asked else float(magnitude)
        return self._named(magnitude, f"{value:.{digits_for(self.asked, value, figures)}g}")

    def landmark(self, magnitude: Any, digits: int | None) -> str:
        """The `place` of a maximum or a crossing, which may lie past the range of floats."""
        value = self.value(magnitude, digits) if self.asked else magnitude
        if abs(value) in (0, math.inf):
            return self._named(magnitude, "(over 1e308)" if value else "(under 1e-300)")
        return (
            self._named(magnitude, significant(value, digits)) if digits else self.place(magnitude)
        )

    def bound(self, magnitude: float, way: int) -> str:
        """A `place` that is rounded away from the null, or if `way` is −1 towards it."""

        def write(value: float) -> str:
            return f"{_rounded(self.shown, value, way * (self.sign if self.asked else 1)):.15g}"

        if self._is_past_floats(magnitude):
            return _PAST_FLOATS
        return self._named(
            magnitude, write(self.value(magnitude) if self.asked else magnitude), write
        )

    def in_words(self, magnitude: Any, is_chosen: bool = False, is_bound: bool = False) -> str:
        """An effect for a sentence. A chosen ω stands beside the w or f that it amounts to."""
        if self._is_past_floats(magnitude):
            return _PAST_FLOATS
        value = self.value(magnitude)
        value = _rounded(self.shown, value, self.sign) if is_bound else value
        if not (self.shown or self.sides):
            omega = short(value, 6 if is_chosen else 3)
            return f"ω = {omega}{self._as_cohens(value)}"
        if is_chosen and self.measure and not self.asked:
            return f"ω = {short(magnitude)} ({self.in_words(magnitude)})"
        return effect_in_words(self.shown, value, self.sides, 6 if is_chosen else 3)

    def _is_past_floats(self, magnitude: Any) -> bool:
        return math.isinf(self.value(magnitude)) or (self.is_log and magnitude > LARGEST_LOG)

    def _named(
        self, magnitude: Any, text: str, write: Callable[[float], str] = _three_digits
    ) -> str:
        if self.asked:
            return f"{self.asked.symbol} = {text}"
        return f"omega = {text}{self._as_cohens(magnitude, write)}"

    def _as_cohens(self, omega: Any, write: Callable[[float], str] = _three_digits) -> str:
        """The w or f that ω amounts to, in brackets: a range, if the studies differ in it."""
        if not self._cohens or self._cohens.name == "d" or not 0 < omega < math.inf:
            return ""
        ends = (float(f"{float(omega) * math.sqrt(self._squares[at]):.15g}") for at in (0, -1))
        return f" ({self._cohens.symbol} = {' to '.join(dict.fromkeys(map(write, ends)))})"


def _rounded(measure: measures.Measure | None, value: float, way: int) -> float:
    """Round up or down to three digits, so that what holds beyond a value holds beyond its text.

    >>> _rounded(None, 1.2301, 1), _rounded(None, 0.5, 1), _rounded(None, -1.2301, -1)
    (1.24, 0.5, -1.24)
    """
    return float(rounded_towards(float(value), digits_for(measure, value, 3), up=way > 0))

"""The scale of a curve's effects.

A curve is computed against one number, its *size*: the size on the measure if one was asked for
(see `cases/measures.py`), and otherwise the paper's ω. This module turns it into what is shown.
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
    """ω², or ω′ω for χ² and F, at a size of 1."""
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
        # For each kind of study, the square of its Cohen's size at ω = 1.
        self._squares = sorted(
            Fraction(effects.per_squared_omega(study)) / effects.per_squared_magnitude(study)
            for study in {(s.test, s.df, s.convention): s for s in studies}.values()
        )
        self._has_one_omega = self._squares[0] == self._squares[-1]
        self.asked = asked
        self.shown = asked or (self._cohens if self._has_one_omega else None)
        self.measure = self.shown if asked or not self.sides else None
        # The square of what turns a size into the size on `shown`.
        self._square = self._squares[0] if self.shown and not asked else Fraction(1)
        self.null = self.shown.null if self.shown else 0
        self.is_log = self.null == 1
        self.sign = -1 if self.sides == ["less"] and (not asked or asked.is_signed) else 1

    @property
    def name(self) -> str:
        """For an axis."""
        if self.shown:
            label = self.shown.label.removeprefix("a ")
            return label[0].upper() + label[1:]
        if self._first.design == ESTIMATE:
            return "Effect in the estimate's units"
        convention = f" ({self._first.convention} convention)"
        return "RMS effect ω" + convention * (self._first.test == "f")

    def axis_label(self, has_negatives: bool) -> str:
        """The name, and the effect's sign if the measure cannot show it as it is."""
        if has_negatives and self.shown and not self.shown.is_signed:
            return f"{self.name}, with the effect's sign"
        return self.name + ", of a negative effect" * (self.sides == ["less"] and not has_negatives)

    @property
    def either_way(self) -> str:
        """Words to follow the name, if a two-sided prior is on both sides of what is shown."""
        if "two-sided" not in self.sides or (self.shown and not self.shown.is_signed):
            return ""
        return ", or its inverse" if self.is_log else ", of either sign"

    def take_side_of(self, values: Floats) -> None:
        """Show a two-sided curve on the side of the null that all the given effects are on."""
        if self.sides == ["two-sided"] and values.min() < self.null >= values.max():
            self.sign = -1

    def size_of(self, value: Real, digits: int | None = None) -> Fraction:
        """The size of an effect as the user states it."""
        if not self.asked:
            return non_negative(value, "omega")
        size = self.asked.signed_magnitude(value, "omega", (digits or 17) + GUARD_DIGITS)
        for side in self.sides:
            self.asked.check_side(number(value, "omega"), side)
        return abs(size)

    def size_at(self, value: float) -> float:
        """The size at a place on an axis of `shown`; 0 on the other side of the null."""
        if self.sign * (value - self.null) <= 0:
            return 0
        effect = value if self.is_log else abs(value)
        size = abs(self.shown.signed_magnitude(effect, "omega", 17)) if self.shown else effect
        return float(size) / math.sqrt(self._square)

    def benchmarks(self) -> dict[str, float]:
        """The size of a small, a medium and a large effect, where there are such."""
        values = zip(_BENCHMARKS, self.shown.benchmarks if self.shown else (), strict=False)
        return {name: self.size_at(self.sign * value) for name, value in values}

    def omega(self, size: Any, digits: int | None = None) -> Any:
        """In the paper's units, for a number or an array. NaN if it differs between the studies."""
        if not self.asked:
            return size
        if not self._has_one_omega:
            return size * math.nan if isinstance(size, np.ndarray) else math.nan
        if digits is None:
            return size / math.sqrt(self._squares[0])
        with working_bits(bits_for(digits + GUARD_DIGITS)):
            return for_result(mp.convert(size) / mp.sqrt(to_mpf(self._squares[0])))

    def values(self, sizes: Any) -> Any:
        """On `shown`, for an array of moderate sizes."""
        signed = self.sign * math.sqrt(self._square) * sizes
        with np.errstate(over="ignore"):
            return self.shown.value(np, signed) if self.shown else signed

    def value(self, size: Any, digits: int | None = None) -> Any:
        """On `shown`, for any one size: a float, or with `digits` an mpf."""
        with working_bits(bits_for((digits or 17) + GUARD_DIGITS)):
            size = mp.convert(size) * mp.sqrt(to_mpf(self._square))
            # A size past the floats is infinite, at which a bounded measure would be NaN.
            signed = self.sign * min(size, mp.mpf("1e400"))
            if self.is_log and size > LARGEST_LOG:
                signed = self.sign * mp.inf
            value = self.shown.value(mp, signed) if self.shown else signed
            if digits and abs(signed) < 1e308:
                return for_result(value)
        return float(f"{float(value):.15g}")  # so that a size made from 0.3 gives 0.3 back

    def place(self, size: Any, figures: int = 7) -> str:
        """For a line of the summary, as the user states effects."""
        value = self.value(size) if self.asked else float(size)
        return self._named(size, f"{value:.{digits_for(self.asked, value, figures)}g}")

    def landmark(self, size: Any, digits: int | None) -> str:
        """The `place` of a maximum or a crossing, which may lie past the range of floats."""
        value = self.value(size, digits) if self.asked else size
        if abs(value) in (0, math.inf):
            return self._named(size, "(over 1e308)" if value else "(under 1e-300)")
        return self._named(size, significant(value, digits)) if digits else self.place(size)

    def bound(self, size: float, way: int) -> str:
        """A `place` that is rounded away from the null, or if `way` is −1 towards it."""

        def write(value: float) -> str:
            return f"{_rounded(self.shown, value, way * (self.sign if self.asked else 1)):.15g}"

        if self._is_past_floats(size):
            return _PAST_FLOATS
        return self._named(size, write(self.value(size) if self.asked else size), write)

    def in_words(self, size: Any, is_chosen: bool = False, is_bound: bool = False) -> str:
        """For a sentence. A chosen ω is given as such, beside the w or f that it amounts to."""
        if self._is_past_floats(size):
            return _PAST_FLOATS
        value = self.value(size)
        value = _rounded(self.shown, value, self.sign) if is_bound else value
        if not (self.shown or self.sides):
            omega = short(value, 6 if is_chosen else 3)
            return f"ω = {omega}{self._cohens_size(value)}"
        if is_chosen and self.measure and not self.asked:
            return f"ω = {short(size)} ({self.in_words(size)})"
        return effect_in_words(self.shown, value, self.sides, 6 if is_chosen else 3)

    def _is_past_floats(self, size: Any) -> bool:
        return math.isinf(self.value(size)) or (self.is_log and size > LARGEST_LOG)

    def _named(self, size: Any, text: str, write: Callable[[float], str] = _three_digits) -> str:
        if self.asked:
            return f"{self.asked.symbol} = {text}"
        return f"omega = {text}{self._cohens_size(size, write)}"

    def _cohens_size(self, omega: Any, write: Callable[[float], str] = _three_digits) -> str:
        """The w or f that ω amounts to, in brackets: a range, if the studies differ in it."""
        if not self._cohens or self._cohens.name == "d" or not 0 < omega < math.inf:
            return ""
        ends = (float(f"{float(omega) * math.sqrt(self._squares[at]):.15g}") for at in (0, -1))
        return f" ({self._cohens.symbol} = {' to '.join(dict.fromkeys(map(write, ends)))})"


def _rounded(measure: measures.Measure | None, value: float, way: int) -> float:
    """Up or down to three digits, so that what holds beyond a value holds beyond its text.

    >>> _rounded(None, 1.2301, 1), _rounded(None, 0.5, 1), _rounded(None, -1.2301, -1)
    (1.24, 0.5, -1.24)
    """
    return float(rounded_towards(float(value), digits_for(measure, value, 3), up=way > 0))

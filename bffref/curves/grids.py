"""The effects at which a curve is listed."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from bffref.bayes_factor.wording import digits_for, short
from bffref.curves.landmarks import Landmarks, round_numbers_from
from bffref.curves.scale import GUARD_DIGITS, Floats, Scale
from bffref.errors import InputError
from bffref.fast.inputs import as_numbers, refuse_where
from bffref.reading.grids import numbers_in, one_or_more
from bffref.support import messages
from bffref.support.rationals import quoted, to_float

# Magnitudes are fractions if they are for the exact evaluator.
Magnitudes: TypeAlias = Sequence[Fraction] | Floats

# The default grid has this many steps, and its ends are chosen to make each a short decimal.
_STEPS = 300
# A grid as short as this is a choice of effects, to be listed and marked, and not a range.
_MAX_CHOSEN = 12
# Each study's own curve is held in memory, at 8 bytes a value.
_MAX_RANGE, _MAX_VALUES = 10**6, 10**8


class Grid(NamedTuple):
    magnitudes: Magnitudes
    values: Floats  # as the user states effects
    is_given: bool = True

    def chosen(self) -> list[int]:
        """The indices of the distinct effects, if the user gave only a few."""
        _, first = np.unique(np.array(self.magnitudes, dtype=float), return_index=True)
        return sorted(first.tolist()) if self.is_given and len(first) <= _MAX_CHOSEN else []


def given_grid(omega: Any, scale: Scale, digits: int | None, studies: int) -> Grid:
    """`omega` is a number, a sequence, or the text A,B,... or START:STOP:STEP."""
    if isinstance(omega, str):
        if re.fullmatch(r"-?\d+,\d+(,-?0,\d+)*", omega.strip()):
            messages.warn(
                f"omega {quoted(omega.strip())} is read as a list, with a comma between effects; "
                "if that is a decimal comma, write a point"
            )
        omega = numbers_in(omega, "omega", min(_MAX_RANGE, _MAX_VALUES // studies))
        if max(map(abs, omega)) > 1e308:
            raise InputError("omega must be at most 1e308 in a curve", "omega")
    grid = grid_of(one_or_more(omega, "omega"), scale, digits)
    scale.take_side_of(grid.values)
    return grid


def grid_of(values: Sequence[Any], scale: Scale, digits: int | None) -> Grid:
    floats = as_numbers(values, "omega").astype(float)
    if floats.ndim != 1 or not floats.size:
        raise InputError("omega must be a number or a flat, non-empty sequence", "omega")
    if not scale.asked:
        refuse_where(
            ~(np.isfinite(floats) & (floats >= 0)), floats, "omega", "finite and 0 or more"
        )
        if digits is None:
            return Grid(floats, floats)
    return Grid([scale.magnitude_of(value, digits) for value in values], floats)


def default_grid(landmarks: Sequence[Landmarks], scale: Scale, digits: int | None) -> Grid:
    """A grid of even steps, with finer ones around any peak that those would step over."""
    tops = [max(marks.display_range() for marks in landmarks)]
    for omega, _ in sorted((peak for marks in landmarks for peak in marks.peaks), reverse=True):
        if omega < 5 * tops[-1] / _STEPS:
            tops.append(round_numbers_from(10 * omega)[0])
    ends = [Fraction(str(top)) for top in tops]
    magnitudes = sorted({end * i / _STEPS for end in ends for i in range(_STEPS + 1)}, key=float)
    floats = np.array(magnitudes, dtype=float)
    if not (measure := scale.asked):
        return Grid(magnitudes, floats, is_given=False)
    # The values are rounded, so that those listed are exactly the ones evaluated.
    finite = filter(np.isfinite, scale.values(floats))
    texts = dict.fromkeys(short(x, digits_for(measure, x, 6)) for x in finite)
    values = list(filter(measure.allows, map(Fraction, texts)))
    magnitudes = [
        abs(measure.signed_magnitude(x, "omega", (digits or 17) + GUARD_DIGITS)) for x in values
    ]
    return Grid(magnitudes, np.array(list(map(to_float, values))), is_given=False)

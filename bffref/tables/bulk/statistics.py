"""A group's statistics and standard errors in floats: `reading.stand_ins`, for arrays.

A row for which floats give no value gets NaN. It is then read singly, which either finds the value
exactly or says what is wrong.
"""

from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from bffref.cases.values import number, positive
from bffref.errors import AccuracyError
from bffref.reading import estimates, stand_ins
from bffref.reading.studies import Study
from bffref.support.rationals import logarithm
from bffref.tables.bulk.numbers import Floats, Numbers

_DIGITS = 20  # of what is worked out exactly, before it is rounded to a float
# A difference that is under this share of its terms is taken from their text, and not from floats.
# So no statistic is off by more than a few parts in 10¹³.
_NARROW = 1e-3
_SMALLEST_SE = 1e-100  # whose square is still a double
_SMALLEST_P = 1e-300
_MOST_MINUS_LOG10_P = 1000  # Past this, SciPy's inverse loses digits.


def has_float_route(study: Study) -> bool:
    """Say whether this module can derive the statistic of a study like this one."""
    source = stand_ins.source_of(study.fields)
    if source in stand_ins.P_FIELDS:
        return study.test == "z"
    return source == "stat" or stand_ins.centre_of(source) is not None


def statistic(numbers: Numbers, df: Floats | None) -> Floats:
    source = stand_ins.source_of(numbers.model.fields)
    if source == "stat":
        return numbers["stat"]
    if source in stand_ins.P_FIELDS:
        return _z_from_p(numbers, source)
    se = standard_error(numbers, df)
    centre = _log_ratio(numbers) if stand_ins.centre_of(source) == "ratio" else numbers["estimate"]
    is_usable = (se > _SMALLEST_SE) & (se < np.inf)
    return np.where(is_usable, centre / se + 0.0, np.nan)  # The sum makes 0 of −0.


def standard_error(numbers: Numbers, df: Floats | None) -> Floats:
    """That of the estimate, or of the log of the ratio. `df` is that of a t test."""
    needs = estimates.spread_fields(numbers.model.fields)
    if "se" in needs:
        return numbers["se"]
    if "variance" in needs:
        return np.sqrt(numbers["variance"])
    if "ratio_se" in needs:
        return np.where(numbers["ratio"] > 0, numbers["ratio_se"] / numbers["ratio"], np.nan)
    if "lower" in needs:
        return _width(numbers, needs[0]) / (2 * _quantile(numbers.model, df))
    # The statistic is the log of the ratio over the se, so the se follows from those two.
    return abs(_log_ratio(numbers) / statistic(numbers, df))


def interval_warnings(numbers: Numbers) -> Floats:
    """For each row, how many warnings `estimates.check_interval` gives, or NaN if it refuses.

    That check depends on the digits that were printed. Floats pass the rows whose interval is well
    centred, whatever their digits, and the check itself sees the others.
    """
    names = estimates.spread_fields(numbers.model.fields)
    middle, lower, upper = (numbers[name] for name in names)
    logs = np.log(middle), np.log(lower), np.log(upper)
    off_centre = _off_centre(*logs) if names[0] == "ratio" else _off_centre(middle, lower, upper)
    is_plain = off_centre < 0.99 * float(estimates.LOPSIDED)
    # Numbers that are all positive may prove to be on the other scale.
    is_plain &= (lower <= 0) | (off_centre < 0.99 * float(estimates.OFF_CENTRE))
    # Whether an interval has too few digits can be seen only in its text, if its ends are round.
    unit = 10 ** np.floor(np.log10((upper - lower) * 0.99 / estimates.COARSE) + 1)
    is_round = abs(lower / unit - np.round(lower / unit)) < 1e-6
    is_plain &= ~is_round | (unit > 1.01 * float(estimates.COARSEST_PLACE))

    def count(*texts: str) -> int:
        return len(estimates.check_interval(dict(zip(names, texts, strict=True))))

    return numbers.exactly_where(~is_plain, names, count, 0.0)


def _off_centre(middle: Floats, lower: Floats, upper: Floats) -> Floats:
    """How far the centre is from the interval's midpoint, as a share of the width."""
    return abs(((lower + upper) / 2 - middle) / (upper - lower))


def _log_ratio(numbers: Numbers) -> Floats:
    logs = np.log(numbers["ratio"])
    return numbers.exactly_where(abs(logs) < _NARROW, ["ratio"], _exact_log, logs)


def _exact_log(ratio: str) -> Fraction:
    return logarithm(positive(ratio, "ratio"), _DIGITS)


def _width(numbers: Numbers, centre: str) -> Floats:
    """The interval's width, which about a ratio is on the log scale."""
    lower, upper = numbers["lower"], numbers["upper"]
    if centre == "ratio":
        width = np.where(lower > 0, np.log(upper / lower), np.nan)
    else:
        width = upper - lower
    is_narrow = abs(upper - lower) < _NARROW * abs(upper)
    return numbers.exactly_where(
        is_narrow, ["lower", "upper"], partial(_exact_width, centre), width
    )


def _exact_width(centre: str, lower: str, upper: str) -> Fraction:
    if centre == "ratio":
        return logarithm(positive(upper, "upper") / positive(lower, "lower"), _DIGITS)
    return number(upper, "upper") - number(lower, "lower")


def _quantile(model: Study, df: Floats | None) -> Floats:
    """How many standard errors an interval reaches to each side. A group has one level."""
    level = estimates.level_of(model.fields)
    if df is None:
        return float(estimates.quantile(level, None, _DIGITS))
    distinct, which = np.unique(df, return_inverse=True)
    quantiles = np.full(len(distinct), np.nan)
    for at in np.flatnonzero((distinct > 0) & (distinct < np.inf)):
        with suppress(AccuracyError):
            quantiles[at] = float(estimates.quantile(level, Fraction(distinct[at]), _DIGITS))
    return quantiles[which].reshape(np.shape(df))[()]


def _z_from_p(numbers: Numbers, source: str) -> Floats:
    """Near z = 0, the digits of z are those of `inside`: 1 less the two-sided p."""
    given = numbers[source]
    if source == "minus_log10_p":
        log_p = -given * np.log(10)
        inside, sign = -np.expm1(log_p), _sign(numbers)
        in_tail = -special.ndtri_exp(log_p - np.log(2))
        is_usable = (given >= 0) & (given <= _MOST_MINUS_LOG10_P)
    elif source == "p":
        inside, sign = _distance(numbers, source, Fraction(1)), _sign(numbers)
        in_tail, is_usable = -special.ndtri(given / 2), (given >= _SMALLEST_P) & (inside >= 0)
    else:  # A one-sided p is below a half when the statistic points to the alternative.
        below_half = _distance(numbers, source, Fraction(1, 2))
        tail = np.minimum(given, _distance(numbers, source, Fraction(1)))
        inside, in_tail, is_usable = 2 * abs(below_half), -special.ndtri(tail), tail >= _SMALLEST_P
        sign = np.sign(-below_half if numbers.model.alternative == "less" else below_half)
    magnitude = np.where(inside < 0.5, np.sqrt(2) * special.erfinv(inside), in_tail)
    return np.where(is_usable, sign * magnitude + 0.0, np.nan)


def _distance(numbers: Numbers, name: str, point: Fraction) -> Floats:
    """How far a field's value is below the `point`."""
    distance = float(point) - numbers[name]
    is_narrow = abs(distance) < _NARROW
    return numbers.exactly_where(is_narrow, [name], lambda x: point - number(x, name), distance)


def _sign(numbers: Numbers) -> Any:
    """A two-sided p takes its sign from a ratio or an estimate. A one-sided test must have one."""
    if "ratio" in numbers:
        effect = _log_ratio(numbers)
    else:
        effect = numbers["estimate"] if "estimate" in numbers else np.float64(0)
    if_zero = 1 if numbers.model.alternative == "two-sided" else np.nan
    return np.where(np.isfinite(effect), np.where(effect == 0, if_zero, np.sign(effect)), np.nan)

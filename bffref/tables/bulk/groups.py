"""A group's numbers, put through the rules for designs and priors all at once, in floats.

The rules are those of `cases`, which take arrays as well as fractions. A row that breaks one is
only marked here, and is then read singly for its message.
"""

from bisect import bisect_left
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from bffref.cases import effects, samples
from bffref.cases.designs import stated_design
from bffref.cases.measures import Measure
from bffref.cases.rules import Enforcer
from bffref.cases.samples import SAMPLE_NUMBERS, Sample
from bffref.errors import InputError, Kind
from bffref.fast.evaluate import domain, in_domain
from bffref.fast.inputs import within
from bffref.formulas.prior import Prior
from bffref.reading import estimates, stand_ins
from bffref.reading.studies import Study
from bffref.tables.bulk import statistics
from bffref.tables.bulk.numbers import Floats, Mask, Numbers, index_of

# A long group is worked in pieces. Their temporary arrays stay in the processor's cache and are
# reused, where those of a million rows would each be new memory, which is several times as slow.
_PIECE = 2**16
_SMALLEST_NUMBER = 1e-100  # whose square is still a double
# Past this, floats would lose a difference such as n − predictors, so such rows are read exactly.
_LARGEST_NUMBER = 1e15
# If the next float changes a squared effect by more than this share, it is taken from the text.
_MOST_CHANGE = 2e-13
# Each of these results is also an argument of the evaluator.
_ARGUMENT_OF_RESULT = {"stat_used": "stat", "tau2_used": "tau2", "df_used": "df"}


class Worked(NamedTuple):
    """What a group's numbers give. Each value is an array over its rows, or one for them all."""

    arguments: list[Floats]  # in the order of the fast evaluator's domain
    results: dict[str, Floats]  # by column
    is_good: Mask
    caveats: list[Any]  # for each caveat, whether the rows earn it


class _Marker(Enforcer):
    """This enforcer only marks the rows that break a rule."""

    def __init__(self, count: int) -> None:
        self.broken = np.zeros(count, bool)

    def refuse(self, bad: Any, name: str, message: str, kind: Kind = "invalid", **_: Any) -> None:
        self.mark(bad)

    def mark(self, bad: Any) -> None:
        if np.any(bad):  # NumPy is slow to combine an array with a single False.
            self.broken |= bad


def has_float_route(study: Study) -> bool:
    """Say whether rows like this one can be worked in floats. If not, each is read exactly."""
    has_text = "omega_vector" in study.fields or "reported" in study.fields
    return not has_text and statistics.has_float_route(study)


def work(numbers: Numbers, family: type[Prior]) -> Worked:
    """The rows that are not good have results too, which mean nothing."""
    count = len(numbers)
    results: dict[str, Floats] = {}
    caveats: dict[int, Any] = {}
    is_good = np.empty(count, bool)
    for start in range(0, count, _PIECE):
        part = slice(start, start + _PIECE)
        with np.errstate(all="ignore"):
            found, is_good[part], earned = _work_piece(numbers.piece(part), family)
        _fill(results, part, found, count, float)
        _fill(caveats, part, dict(enumerate(earned)), count, bool)
    derived = {_ARGUMENT_OF_RESULT.get(name): values for name, values in results.items()}
    arguments = [
        derived[name] if name in derived else _as_given(numbers, name)
        for name in domain(family, numbers.model.test)
    ]
    return Worked(arguments, results, is_good, list(caveats.values()))


def _fill(
    whole: dict[Any, Any], part: slice, piece: dict[Any, Any], count: int, kind: type
) -> None:
    """Add a piece's values to the group's. A value stays single while all the rows share it."""
    for name, values in piece.items():
        if name not in whole:
            whole[name] = np.empty(count, kind) if np.ndim(values) else values
        elif not np.ndim(whole[name]) and (np.ndim(values) or values != whole[name]):
            whole[name] = np.full(count, whole[name], kind)
        if np.ndim(whole[name]):
            whole[name][part] = values


def _as_given(numbers: Numbers, name: str) -> Floats:
    """An argument that is not derived. Only the prior's shape can be left out, and is then 1."""
    if name in numbers.columns:
        return numbers.columns[name][index_of(numbers.rows)]
    return numbers[name] if name in numbers else np.float64(1)


def _work_piece(numbers: Numbers, family: type[Prior]) -> tuple[dict[str, Floats], Mask, list[Any]]:
    """The result is the rows' results by column, which rows are good, and where caveats hold."""
    model, rules = numbers.model, _Marker(len(numbers))
    given = _design_and_prior(numbers, family, rules)
    named = stated_design(model.fields)
    sample = samples.make_sample(model.test, named, given, model.convention, rules)
    arguments = {family.shape_name: np.float64(1), **given, "df": sample.df}
    arguments["stat"] = statistics.statistic(numbers, sample.df)
    results = {} if sample.df is None else {"df_used": sample.df}
    if model.origin:
        results["stat_used"] = arguments["stat"]
    if by_effect := "tau2" not in numbers:
        squared, on_scales = _squared_effect(numbers, sample, given)
        arguments["tau2"] = effects.tau2(
            sample, squared, family(arguments[family.shape_name]), rules
        )
        results |= {"tau2_used": arguments["tau2"], **on_scales}
    caveats = [one.holds for one in samples.caveats(sample, given, by_effect)]
    if _uses_interval(model):
        warnings = statistics.interval_warnings(numbers)
        rules.mark(np.isnan(warnings))
        caveats.append(warnings > 0)
    # A piece is nearly always wholly in the domain, which its least and greatest values show.
    if not all(within(arguments[n], ends) for n, ends in domain(family, model.test).items()):
        rules.mark(~in_domain(family, model.test, arguments))
    return results, ~rules.broken, caveats


def _uses_interval(model: Study) -> bool:
    uses_se = model.variance or stand_ins.centre_of(stand_ins.source_of(model.fields))
    return bool(uses_se) and "lower" in estimates.spread_fields(model.fields)


def _design_and_prior(numbers: Numbers, family: type[Prior], rules: _Marker) -> dict[str, Floats]:
    """Their numbers, by field. A row is marked unless all are positive, since 0 is rare."""
    model, names = numbers.model, [*SAMPLE_NUMBERS, "tau2", family.shape_name]
    if "measure" not in numbers:  # A measure has its own rule for omega.
        names.append("omega")
    given = {name: numbers[name] for name in names if name in numbers}
    if model.variance and "variance" in numbers:
        given["variance"] = numbers["variance"]
    elif model.variance:
        df = samples.estimates_df(model.test, given, rules)
        given["se"] = statistics.standard_error(numbers, df)
    for values in given.values():
        if not within(values, (_SMALLEST_NUMBER, _LARGEST_NUMBER)):
            rules.mark(~((values >= _SMALLEST_NUMBER) & (values <= _LARGEST_NUMBER)))
    return given


def _squared_effect(
    numbers: Numbers, sample: Sample, given: dict[str, Floats]
) -> tuple[Floats, dict[str, Floats]]:
    """The squared effect, and the columns that show the effect on its two scales."""
    if measure := numbers.model.measure():
        omega = numbers["omega"]
        squared = _squared_on_measure(numbers, measure, omega)
        in_papers_units = np.sqrt(squared / effects.per_squared_omega(sample))
        return squared, {"omega": in_papers_units, "omega_in_measure": omega}
    squared = effects.squared_effect(sample, given["omega"])
    if not numbers.model.own_effect.measure:
        return squared, {}
    return squared, {"omega_in_measure": np.sqrt(squared / effects.per_squared_magnitude(sample))}


def _squared_on_measure(numbers: Numbers, measure: Measure, omega: Floats) -> Floats:
    """It is NaN for an omega that the measure, or the side of the test, does not allow."""
    model = numbers.model

    def in_floats(values: Floats) -> Floats:
        # A ratio's record takes its log in fractions. The other records need only arithmetic.
        square = np.log(values) ** 2 if measure.name == "ratio" else measure.square(values, 0)
        return square * effects.per_squared_magnitude(model)

    def is_allowed(value: float) -> bool:
        try:
            return bool(model.effect(value))
        except InputError:
            return False

    squared = np.where(_within_allowed(omega, is_allowed, model), in_floats(omega), np.nan)[()]
    is_touchy = abs(in_floats(np.nextafter(omega, np.inf)) - squared) > _MOST_CHANGE * squared
    return numbers.exactly_where(is_touchy, ["omega"], lambda x: model.effect(x).squared, squared)


def _within_allowed(omega: Floats, is_allowed: Callable[[float], bool], model: Study) -> Any:
    """Say where omega is allowed, by asking the exact rule of only a few values.

    The values that are allowed make an interval, which holds the model's. So its ends can be found
    by bisection, if they are not simply the least and the greatest.
    """
    if is_allowed(omega.min()) and is_allowed(omega.max()):
        return True
    values, own = np.unique(omega).tolist(), Numbers(model)["omega"]
    below, above = [x for x in values if x <= own], [x for x in values[::-1] if x >= own]
    least, greatest = (
        [*side, own][bisect_left(side, True, key=is_allowed)] for side in (below, above)
    )
    return (least <= omega) & (omega <= greatest) if is_allowed(own) else False

"""The numbers of rows that are alike, put through the rules for designs all at once, in floats."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bffref.cases import effects, samples
from bffref.cases.designs import stated_design
from bffref.cases.rules import Enforcer
from bffref.cases.samples import SAMPLE_NUMBERS, Sample
from bffref.cases.values import number
from bffref.errors import Kind
from bffref.fast.evaluate import domain, in_domain
from bffref.formulas.prior import Prior
from bffref.reading import stand_ins
from bffref.reading.studies import Study, effect_of
from bffref.support.rationals import to_float

Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]

_SMALLEST_P = 1e-300
_SMALLEST_NUMBER = 1e-100  # whose square is still a double
# Past this, floats would lose a difference such as n − predictors; such rows are read exactly.
_LARGEST_SIZE = 1e15


class Settled(NamedTuple):
    """For each row of a group, or one value for them all."""

    arguments: list[Any]  # in the order of the fast evaluator's domain
    results: dict[str, Any]  # by column
    is_good: Mask
    caveats: list[Any]  # where each holds


class _Marker(Enforcer):
    """Only marks the rows that break a rule. They are explained singly."""

    def __init__(self, count: int) -> None:
        self.broken = np.zeros(count, bool)

    def refuse(self, bad: Any, name: str, message: str, kind: Kind = "invalid", **_: Any) -> None:
        self.broken |= bad


def can_settle(study: Study) -> bool:
    source = stand_ins.best_source(study.fields)
    is_quick = source in ("stat", "estimate/se", "estimate/√variance") or (
        source == "p" and study.test == "z"
    )
    return is_quick and "omega_vector" not in study.fields


def settle(model: Study, family: type[Prior], varying: Mapping[str, Floats], count: int) -> Settled:
    """`model` is a valid study of the group, and `varying` has the numbers that differ from it."""
    test, rules, by_effect = model.test, _Marker(count), "tau2" not in model.fields
    source = stand_ins.source_of(model.fields)
    with np.errstate(all="ignore"):
        given = _design_and_prior(model, family, varying, rules)
        named = stated_design(model.fields)
        sample = samples.make_sample(test, named, given, model.convention, rules)
        numbers = {family.shape_name: np.float64(1), **given, "df": sample.df}
        numbers["stat"] = _statistic(source, model, varying)
        results = {} if sample.df is None else {"df_used": sample.df}
        if model.derived:
            results["stat_used"] = numbers["stat"]
        if by_effect:
            squared, on_scales = _squared_effect(model, given.get("omega"), sample)
            prior = family(numbers[family.shape_name])
            numbers["tau2"] = effects.tau2(sample, squared, prior, rules)
            results |= {"tau2_used": numbers["tau2"], **on_scales}
        is_good = ~rules.broken & in_domain(family, test, numbers)
        caveats = [one.holds for one in samples.caveats(sample, given, by_effect)]
    return Settled([numbers[name] for name in domain(family, test)], results, is_good, caveats)


def _floats(names: Iterable[str], model: Study, varying: Mapping[str, Floats]) -> dict[str, Any]:
    """Those of these fields that the group has, each as an array or as the model's one value."""
    fields = model.fields
    return {
        name: varying[name] if name in varying else np.float64(to_float(number(fields[name], name)))
        for name in names
        if name in fields
    }


def _design_and_prior(
    model: Study, family: type[Prior], varying: Mapping[str, Floats], rules: _Marker
) -> dict[str, Any]:
    """Their numbers. A row is marked unless all are positive: 0 is allowed for some, but rare."""
    names = [*SAMPLE_NUMBERS, "tau2", family.shape_name]
    if "measure" not in model.fields:  # on a measure, omega is the same for the whole group
        names.append("omega")
    given = _floats(names, model, varying)
    if model.variance:
        from_typed_result = {"variance": np.float64(to_float(model.variance))}
        given |= _floats(("se", "variance"), model, varying) or from_typed_result
    for values in given.values():
        rules.broken |= ~((values > _SMALLEST_NUMBER) & (values < _LARGEST_SIZE))
    return given


def _squared_effect(model: Study, omega: Any, sample: Sample) -> tuple[Any, dict[str, Any]]:
    """With the effect on the scale that it was not given on. On a measure, it is the model's."""
    effect = effect_of(model)
    assert effect is not None
    if "measure" in model.fields:
        squared = to_float(effect.squared)
        return squared, {"omega": np.sqrt(squared / effects.per_squared_omega(sample))}
    squared = effects.squared_effect(sample, omega)
    magnitude = np.sqrt(squared / effects.per_squared_magnitude(sample))
    return squared, {"omega_in_measure": magnitude} if effect.measure else {}


def _statistic(source: str, model: Study, varying: Mapping[str, Floats]) -> Any:
    """NaN where floats give none."""
    given = _floats(stand_ins.SOURCES[source], model, varying)
    if source == "stat":
        return given["stat"] + 0.0  # which makes 0 of −0
    if source != "p":
        se = given["se"] if source == "estimate/se" else np.sqrt(given["variance"])
        return np.where(
            (se > _SMALLEST_NUMBER) & (se < np.inf), given["estimate"] / se + 0.0, np.nan
        )
    from scipy.special import ndtri

    p, estimate = given["p"], _floats(["estimate"], model, varying).get("estimate", 1)
    is_usable = (p >= _SMALLEST_P) & (p < 1) & (estimate != 0) & np.isfinite(estimate)
    return np.where(is_usable, -np.sign(estimate) * ndtri(p / 2), np.nan)

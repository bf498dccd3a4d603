"""Curves as a printed summary, as a notebook's HTML, as JSON and as the rows of a CSV file."""

import html
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from bffref.curves import wording
from bffref.curves.analysis import Analysis
from bffref.curves.combination import COMMON
from bffref.support.formatting import favoured, html_table, significant, verdict
from bffref.tables.writer import distinct

Row = tuple[str, str]  # A result's name and its value. Text and HTML are both made from these.

_NOT_A_TEST = (
    "The maximum is not a test: it belongs to the prior that suits these data best, so it "
    "overstates the evidence."
)


def what_was_used(curve: Analysis) -> dict[str, Any]:
    first, (prior, method, profile) = curve.combination.studies[0], curve.chosen
    return {
        "prior": prior.name,
        "design": first.design.name,
        "convention": first.convention if first.test == "f" else None,
        **{"r": None, "shape": None, prior.shape_name: float(prior.shape)},
        "measure": curve.scale.measure and curve.scale.measure.name,
        "combine": curve.combine,
        "r_method": method,
        "r_interval": list(profile.interval) if profile else None,
        "r_at_limit": profile.at_limit if profile else None,
    }


def grid_columns(curve: Analysis) -> tuple[Any, Any]:
    """The grid as ω, and on the measure if there is one."""
    scale, magnitudes = curve.scale, np.array(curve.grid.magnitudes, dtype=float)
    if scale.asked:
        return scale.omega(magnitudes), curve.grid.values
    return magnitudes, scale.measure and scale.values(magnitudes)


def as_lines(curves: Sequence[Analysis], levels: Sequence[str]) -> Iterator[str]:
    """The sentences, which are the answer, and then the details of each curve."""
    yield from (f"{wording.sentence(curve)}\n" for curve in curves)
    yield _studies(curves[0])
    for curve in curves:
        yield f"\n{_prior(curve)}"
        yield from (f"  {name}: {value}" for name, value in _results(curve, levels))
    if any(curve.maximum[0] for curve in curves):
        yield f"\n{_NOT_A_TEST}"


def as_html(curve: Analysis) -> str:
    answer = f"<p>{html.escape(wording.sentence(curve))}</p>"
    table = html_table(f"{_studies(curve)}; {_prior(curve)}", _results(curve, []))
    caution = f"<p>{_NOT_A_TEST}</p>" if curve.maximum[0] else ""
    return answer + table + caution


def _studies(curve: Analysis) -> str:
    studies, scale = curve.combination.studies, curve.scale
    count = "1 study"
    if len(studies) > 1:
        count = f"{len(studies):,} studies, {wording.QUESTIONS[curve.combine]}"
    tests = " and ".join(sorted({study.test for study in studies}))
    parts = [f"{count}: {tests} test", f"{wording.design_in_words(studies)} design", *scale.sides]
    if scale.asked:
        parts.append(f"effects as {scale.asked.label}{scale.either_way}")
    elif studies[0].test == "f":
        parts.append(f"{studies[0].convention} convention")
    return ", ".join(parts)


def _prior(curve: Analysis) -> str:
    prior, method, profile = curve.chosen
    text = f"{prior.name} prior, {prior.shape_name} = {float(prior.shape):.6g}"
    if profile and profile.at_limit:
        return f"{text} (the {profile.at_limit} limit, where the likelihood is highest)"
    return f"{text} ({wording.METHODS[method].removeprefix('the ')})" if method else text


def _results(curve: Analysis, levels: Sequence[str]) -> Iterator[Row]:
    """The effects that the user chose come first, and the landmarks after them."""
    scale = curve.scale
    for i in curve.grid.chosen():
        value = f"log BF10 = {_log(curve, curve.total[i])}, {verdict(float(curve.total[i]))}"
        if ends := [_log(curve, edge[i]) for edge in _edges(curve).values()]:
            value += f"; over the rounding, log BF10 from {' to '.join(ends)}"
        yield f"at {scale.place(curve.grid.magnitudes[i])}", value
    for name, (magnitude, log_bf10) in curve.benchmarks.items():
        yield f"{name} effect, {scale.place(magnitude, 3)}", verdict(log_bf10)
    yield from _peaks(curve)
    for level in levels:
        yield from _crossings(curve, level)
    for bf01, magnitude in curve.plausible_null_beyond.items():
        yield f"the null is favoured by {bf01} or more", f"beyond {scale.bound(magnitude, 1)}"
    if profile := curve.chosen.profile:
        yield "95% profile interval of r", wording.interval_in_words(profile)
    if curve.band:
        yield from curve.band.rows(curve.digits)


def _peaks(curve: Analysis) -> Iterator[Row]:
    scale, (top, height) = curve.scale, curve.maximum
    if top:
        value = f"log BF10 = {_log(curve, height)}, {favoured(float(height))}"
        yield f"maximum at {scale.landmark(top, curve.digits)}", value
    else:
        yield "BF10 never rises above 1", "no effect favours the alternative"
    for magnitude, log_bf10 in curve.landmarks.peaks:
        if not math.isclose(magnitude, top, rel_tol=1e-3):
            value = f"log BF10 = {log_bf10:.7g}, {favoured(log_bf10)}"
            yield f"lower peak at {scale.place(magnitude)}", value


def _crossings(curve: Analysis, level: str) -> Iterator[Row]:
    """A level that the user asked for always gets a row, and the level 1 only if it is of use."""
    found = curve.crossings(level)
    places = [curve.scale.landmark(at, curve.digits) for at in found if at < curve.plausible_limit]
    if level == "1" and not places:
        return
    parts = [f"at {place}" for place in places]
    if len(places) < len(found):
        parts.append("past any plausible effect")
    yield f"BF10 crosses {level}", ", and ".join(parts) or "never"


def _edges(curve: Analysis) -> dict[str, Any]:
    return curve.band.columns() if curve.band else {}


def _log(curve: Analysis, value: Any) -> str:
    return significant(value, curve.digits) if curve.digits else f"{value or 0:.7g}"


def as_json(curves: Sequence[Analysis], levels: Sequence[str], each: bool) -> dict[str, Any]:
    whole = [_fields(curve, levels, each) for curve in curves]
    return whole[0] if len(whole) == 1 else {"curves": whole}


def _fields(curve: Analysis, levels: Sequence[str], each: bool) -> dict[str, Any]:
    scale, digits = curve.scale, curve.digits
    units = {"omega": scale.omega} | ({"omega_in_measure": scale.value} if scale.measure else {})

    def numbers(values: Any, digits: int | None = digits) -> list[Any]:
        return [_number(value, digits) for value in values]

    def at(magnitude: Any, digits: int | None = None) -> dict[str, Any]:
        return {name: _number(value(magnitude, digits), digits) for name, value in units.items()}

    def crossed(level: str) -> dict[str, Any]:
        places = [at(magnitude, digits) for magnitude in curve.crossings(level)]
        return {name: [place[name] for place in places] for name in units}

    (top, height), (omega, values) = curve.maximum, grid_columns(curve)
    fields: dict[str, Any] = what_was_used(curve) | {
        "studies": len(curve.labels),
        "max": at(top, digits) | {"log_bf10": _number(height, digits)},
        "peaks": [
            at(magnitude) | {"log_bf10": value} for magnitude, value in curve.landmarks.peaks
        ],
        "crossings": [{"threshold": level} | crossed(level) for level in levels],
        "effects": [
            {"size": name, **at(magnitude), "log_bf10": value}
            for name, (magnitude, value) in curve.benchmarks.items()
        ],
        "null_beyond": [
            {"bf01": bf01} | at(magnitude) for bf01, magnitude in curve.null_beyond.items()
        ],
        "sentence": wording.sentence(curve),
        "omega": numbers(omega, None),
        "omega_in_measure": scale.measure and numbers(values, None),
        "log_bf10": numbers(curve.total),
    }
    if each:
        fields["each"] = [
            {"label": label, "log_bf10": numbers(row)}
            for label, row in zip(curve.labels, curve.each, strict=True)
        ]
    if band := curve.band:
        fields |= {name: numbers(edge) for name, edge in band.columns().items()}
        fields["max_log_bf10_range"] = numbers(band.max_log_bf10)
        ranges = {"max_omega_bounds": band.max_omega, "r_range": band.r}
        ranges["max_omega_in_measure_bounds"] = band.max_omega_in_measure
        fields |= {name: ends and numbers(ends, None) for name, ends in ranges.items()}
    return fields


def _number(value: Any, digits: int | None) -> float | str | None:
    """A float, or with `digits` a string. JSON has no infinity or NaN, so those are null."""
    if not abs(value) < math.inf:
        return None
    return float(value) if digits is None else significant(value, digits)


def as_rows(curves: Sequence[Analysis], each: bool) -> Iterator[list[str]]:
    """The headings, and then a row for each effect under each prior.

    The columns `prior`, `shape` and `combine` are there only where they are not the defaults.
    """
    settings = list(map(what_was_used, curves))
    named = ["convention"] if settings[0]["convention"] else []
    named += ["prior", "shape"] if any(used["r"] is None for used in settings) else []
    labels = curves[0].labels if each else ()
    last = list(_edges(curves[0]))
    last += ["measure", "omega_in_measure"] if settings[0]["measure"] else []
    last += ["combine"] if curves[0].combine == COMMON else []
    yield [*distinct(["r", "omega", "log_bf10", *named, *labels], taken=last), *last]
    for curve, used in zip(curves, settings, strict=True):
        omega, values = grid_columns(curve)
        others = [*(curve.each if each else ()), *_edges(curve).values()]
        for i, log_bf10 in enumerate(curve.total):
            cells = [used["r"], _number(omega[i], None), _number(log_bf10, curve.digits)]
            cells += [used[name] for name in named]
            cells += [_number(column[i], curve.digits) for column in others]
            cells += [used["measure"], float(values[i])] if used["measure"] else []
            cells += [COMMON] if curve.combine == COMMON else []
            yield ["" if cell is None else str(cell) for cell in cells]

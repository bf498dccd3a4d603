"""Curves as a printed summary, as JSON and as the rows of a CSV file."""

import html
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from bffref.curves.analysis import Analysis
from bffref.support.formatting import favoured, html_table, significant, verdict
from bffref.tables.writer import distinct

_NOT_A_TEST = (
    "The maximum is not a test: it belongs to the prior that suits these data best, so it "
    "overstates the evidence."
)


def what_was_used(curve: Analysis) -> dict[str, Any]:
    first, prior = curve.replications.studies[0], curve.replications.prior
    shapes = {"r": None, "shape": None, prior.shape_name: float(prior.shape)}
    convention = first.convention if first.test == "f" else None
    measure = curve.scale.measure and curve.scale.measure.name
    used = {"prior": prior.name, "design": first.design.name, "convention": convention}
    return used | shapes | {"measure": measure}


def grid_columns(curve: Analysis) -> tuple[Any, Any]:
    """In the paper's units, and on the measure if there is one."""
    scale, sizes = curve.scale, np.array(curve.grid.sizes, dtype=float)
    if scale.asked:
        return scale.omega(sizes), curve.grid.values
    return sizes, scale.measure and scale.values(sizes)


def as_lines(curves: Sequence[Analysis], levels: Sequence[str]) -> Iterator[str]:
    yield _studies(curves[0])
    for curve in curves:
        yield f"\n{_prior(curve)}"
        yield from (f"  {line}" for line in _results(curve, levels))
        yield f"\n{curve.sentence()}"
    if any(curve.maximum[0] for curve in curves):
        yield f"\n{_NOT_A_TEST}"


def as_html(curve: Analysis) -> str:
    rows = [line.partition(": ")[::2] for line in _results(curve, [])]
    paragraphs = [curve.sentence(), *[_NOT_A_TEST] * bool(curve.maximum[0])]
    table = html_table(f"{_studies(curve)}; {_prior(curve)}", rows)
    return table + "".join(f"<p>{html.escape(text)}</p>" for text in paragraphs)


def _studies(curve: Analysis) -> str:
    studies, scale = curve.replications.studies, curve.scale
    count = "1 study" if len(studies) == 1 else f"{len(studies):,} studies"
    tests = " and ".join(sorted({study.test for study in studies}))
    parts = [f"{count}: {tests} test", f"{studies[0].design} design", *scale.sides]
    if scale.asked:
        parts.append(f"effects as {scale.asked.label}{scale.either_way}")
    elif studies[0].test == "f":
        parts.append(f"{studies[0].convention} convention")
    return ", ".join(parts)


def _prior(curve: Analysis) -> str:
    prior, method = curve.replications.prior, " (method of moments)" * curve.is_estimated
    return f"{prior.name} prior, {prior.shape_name} = {float(prior.shape):.6g}{method}"


def _results(curve: Analysis, levels: Sequence[str]) -> Iterator[str]:
    scale, (top, height) = curve.scale, curve.maximum
    for name, (size, log_bf10) in curve.benchmarks.items():
        yield f"{name} effect, {scale.place(size, 3)}: {verdict(log_bf10)}"
    for bf01, size in curve.null_beyond.items():
        yield f"the null is favoured by {bf01} or more: beyond {scale.bound(size, 1)}"
    if top:
        yield f"maximum at {scale.landmark(top, curve.digits)}: {_height(curve, height)}"
    else:
        yield "BF10 never rises above 1: no omega favours the alternative"
    for size, value in curve.landmarks.peaks:
        if not math.isclose(size, top, rel_tol=1e-3):
            yield f"lower peak at {scale.place(size)}: log BF10 = {value:.7g}, {favoured(value)}"
    for level in levels:
        if places := [scale.landmark(size, curve.digits) for size in curve.crossings(level)]:
            later = (text.partition(" = ")[2] for text in places[1:])
            yield f"BF10 = {level} at {', '.join([places[0], *later])}"
        elif level != "1":
            yield f"BF10 never crosses {level}"
    for i in curve.grid.chosen():
        ends = [_log(curve, edge[i]) for edge in _edges(curve).values()]
        band = f"; over the rounding, log BF10 from {' to '.join(ends)}" if ends else ""
        yield f"at {scale.place(curve.grid.sizes[i])}: {_height(curve, curve.total[i])}{band}"
    if curve.band:
        yield from (f"{name}: {value}" for name, value in curve.band.rows(curve.digits))


def _edges(curve: Analysis) -> dict[str, Any]:
    return curve.band.columns() if curve.band else {}


def _height(curve: Analysis, log_bf10: Any) -> str:
    return f"log BF10 = {_log(curve, log_bf10)}, {favoured(float(log_bf10))}"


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

    def at(size: Any, digits: int | None = None) -> dict[str, Any]:
        return {name: _number(value(size, digits), digits) for name, value in units.items()}

    def crossed(level: str) -> dict[str, Any]:
        places = [at(size, digits) for size in curve.crossings(level)]
        return {name: [place[name] for place in places] for name in units}

    (top, height), (omega, values) = curve.maximum, grid_columns(curve)
    fields: dict[str, Any] = what_was_used(curve) | {
        "studies": len(curve.labels),
        "max": at(top, digits) | {"log_bf10": _number(height, digits)},
        "peaks": [at(size) | {"log_bf10": value} for size, value in curve.landmarks.peaks],
        "crossings": [{"threshold": level} | crossed(level) for level in levels],
        "effects": [
            {"size": name, **at(size), "log_bf10": value}
            for name, (size, value) in curve.benchmarks.items()
        ],
        "null_beyond": [{"bf01": bf01} | at(size) for bf01, size in curve.null_beyond.items()],
        "sentence": curve.sentence(),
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
    """The columns `prior` and `shape` are there only when `r` alone does not name the priors."""
    settings = list(map(what_was_used, curves))
    named = ["convention"] if settings[0]["convention"] else []
    named += ["prior", "shape"] if any(used["r"] is None for used in settings) else []
    labels = curves[0].labels if each else ()
    last = [*_edges(curves[0]), *["measure", "omega_in_measure"] * bool(settings[0]["measure"])]
    yield [*distinct(["r", "omega", "log_bf10", *named, *labels], taken=last), *last]
    for curve, used in zip(curves, settings, strict=True):
        omega, values = grid_columns(curve)
        others = [*(curve.each if each else ()), *_edges(curve).values()]
        for i, log_bf10 in enumerate(curve.total):
            cells = [used["r"], _number(omega[i], None), _number(log_bf10, curve.digits)]
            cells += [used[name] for name in named]
            cells += [_number(column[i], curve.digits) for column in others]
            cells += [used["measure"], float(values[i])] if used["measure"] else []
            yield ["" if cell is None else str(cell) for cell in cells]

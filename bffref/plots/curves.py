"""Draws Bayes factor curves, one or several on the same axes."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib import cbook, rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.typing import ColorType

from bffref.bayes_factor.wording import digits_for, prior_in_words, short
from bffref.curves.analysis import Analysis
from bffref.curves.combination import COMMON, SEPARATE
from bffref.curves.scale import Floats, Scale
from bffref.plots import figures
from bffref.plots.effect_axis import mark_benchmarks, set_effect_ticks
from bffref.plots.evidence_axis import DECADE, label_evidence, set_evidence_limits
from bffref.plots.figures import COLOURS, DASHES, GREY
from bffref.plots.labels import Key, add_legend, label_point, lay_out, typeset

_MAX_LABELLED_MARKS = 6
_COMBINED = {SEPARATE: "separate effects", COMMON: "common effect"}


@dataclass
class _Drawn:
    """A curve with the artists that show it."""

    curve: Analysis
    line: Line2D
    study_lines: list[Line2D] = field(default_factory=list)
    study_bundle: LineCollection | None = None
    band: PolyCollection | None = None
    heading: str | None = None  # over the studies in the legend, if their prior needs naming


@dataclass
class _Scene:
    """What the axes hold. A new curve may change the view, so the guides are then made anew."""

    curves: list[_Drawn] = field(default_factory=list)
    levels: set[float] = field(default_factory=set)  # thresholds, as logs
    guides: list[Artist] = field(default_factory=list)


def draw(
    curves: Sequence[Analysis],
    ax: Axes | None,
    studies: bool,
    levels: Sequence[float],
    style: Mapping[str, Any],
) -> Axes:
    ax = ax or figures.new_axes()
    if (scene := _scene_of(ax)) is None:
        scene = vars(ax)["_bffref_scene"] = _Scene()
        ax.spines[["top", "right"]].set_visible(False)
        label_evidence(ax)
        set_effect_ticks(ax, curves[0].scale.is_log)
    labels = dict.fromkeys(_axis_label(drawn.curve.scale) for drawn in scene.curves)
    if (label := _axis_label(curves[0].scale)) not in labels:
        ax.set_xlabel("\n".join([*labels, label]), wrap=True)
    scene.levels.update(levels)
    for curve in curves:
        is_last = curve is curves[-1]
        scene.curves.append(_add_lines(ax, curve, len(scene.curves), studies and is_last, style))
    _refresh(ax)
    return ax


def _scene_of(ax: Axes) -> _Scene | None:
    """What has been drawn on the axes, or None if nothing has or they have been cleared since."""
    scene: _Scene = vars(ax).get("_bffref_scene", _Scene())
    return scene if any(drawn.line in ax.lines for drawn in scene.curves) else None


def _axis_label(scale: Scale) -> str:
    """The axis is where the prior is put, and is no estimate. The label says so, and the side."""
    if not scale.sides:
        return f"{scale.name} at the prior's mode of the non-centrality"
    if scale.sides == ["two-sided"]:
        side = f"two-sided{scale.either_way}"
    elif len(scale.sides) > 1:
        side = "the side differs between studies"
    elif scale.is_log:
        side = "one-sided, below 1" if scale.sides == ["less"] else "one-sided, above 1"
    else:
        side = "one-sided, negative" if scale.sides == ["less"] else "one-sided, positive"
    return f"Prior's mode: {scale.name} ({side})"


def _refresh(ax: Axes) -> None:
    """Redo the limits, lines and guides, here and on any axes that share x or y."""
    across, beside = (
        {one: scene for one in shared.get_siblings(ax) if (scene := _scene_of(one))}
        for shared in (ax.get_shared_x_axes(), ax.get_shared_y_axes())
    )
    views = [_view(drawn.curve) for scene in across.values() for drawn in scene.curves]
    ax.set_xlim(np.min(views), np.max(views))
    panels = across | beside
    limits = {one: _trace_all(scene, one.get_xlim()) for one, scene in panels.items()}
    lowest, highest = zip(*(limits[one] for one in beside), strict=True)
    set_evidence_limits(ax, min(lowest), max(highest))
    for one, scene in panels.items():
        while scene.guides:
            scene.guides.pop().remove()
        lay_out(one)
        effects = [_benchmarks(drawn.curve) for drawn in scene.curves]
        if effects[0] and effects.count(effects[0]) == len(effects):
            scene.guides += mark_benchmarks(one, effects[0])
        points, keys = _points(one, scene.curves)
        scene.guides += [*points, *_thresholds(one, scene.levels)]
        add_legend(one, keys)
    if ax.figure.figure.get_layout_engine():  # A legend below the axes leaves room for fewer ticks.
        set_evidence_limits(ax, min(lowest), max(highest))


def _benchmarks(curve: Analysis) -> dict[str, float]:
    return {
        name: curve.scale.value(magnitude) for name, magnitude in curve.scale.benchmarks().items()
    }


def _view(curve: Analysis) -> Floats:
    """The ends of the x axis. A long grid sets them; a few chosen effects are only kept in view."""
    magnitudes, marks = np.array(curve.grid.magnitudes, dtype=float), _marks(curve)
    if curve.grid.is_given and not marks:
        ends = np.array([magnitudes.min(), magnitudes.max()])
    else:
        ends = np.array([0, max([_end_of_view(curve), *(1.1 * at for at, _ in marks)])])
    return np.asarray(curve.scale.values(_drawable(curve, ends)))


def _drawable(curve: Analysis, magnitudes: Floats) -> Floats:
    """An axis needs floats, and a measure may be the square or the exponential of a magnitude."""
    return np.minimum(
        magnitudes, 200 if curve.scale.is_log else 1e150 if curve.scale.asked else 1e300
    )


def _end_of_view(curve: Analysis) -> float:
    """A little past a large effect and the last peak, or less if the curve falls much sooner."""
    peak = max((magnitude for magnitude, value in curve.landmarks.peaks if value > 0), default=0)
    fallen = curve.landmarks.display_range()
    if not (benchmarks := curve.scale.benchmarks()):
        return min(fallen, max(3 * peak, fallen / 3)) if peak else fallen
    small, _, large = benchmarks.values()
    usual = max(1.25 * large, 1.6 * peak)
    if fallen > usual / 8:
        return usual
    return max(fallen, 1.25 * small) if fallen > small / 4 else fallen


def _add_lines(
    ax: Axes, curve: Analysis, index: int, studies: bool, style: Mapping[str, Any]
) -> _Drawn:
    """Add a curve's lines with no points yet, for `_trace` to fill."""
    count = len(curve.labels)
    prior = prior_in_words(curve.combination.prior.name, curve.combination.prior.shape)
    if curve.chosen.method:
        profile = curve.chosen.profile
        prior += (
            f" (its {profile.at_limit} limit)" if profile and profile.at_limit else " (estimated)"
        )
    usual: dict[str, Any] = {
        "color": figures.colour_of_prior(index),
        "linestyle": DASHES[index % len(DASHES)],
        "linewidth": 0.18 * rcParams["font.size"],
        "zorder": 2.5,
        "label": f"{_COMBINED[curve.combine]}, {prior}" if count > 1 else prior,
    }
    (line,) = ax.plot([], [], **usual | cbook.normalize_kwargs(dict(style), Line2D))
    drawn = _Drawn(curve, line)
    if curve.edges:
        label = "" if index else "range over rounding"  # The legend needs it only once.
        drawn.band = PolyCollection(
            [], facecolors=line.get_color(), linewidths=0, alpha=0.25, label=label, zorder=2
        )
        ax.add_collection(drawn.band, autolim=False)
    if not studies or count == 1:
        return drawn
    under = f", {prior}" if index else ""
    for label, thin in zip(
        curve.labels, figures.styles_of_studies(ax, count, index + 1), strict=False
    ):
        drawn.study_lines += ax.plot([], [], label=figures.literal(label), linewidth=1, **thin)
    if drawn.study_lines:
        drawn.heading = f"each study alone{under}:" if index else None
    else:
        drawn.study_bundle = LineCollection(
            [], colors=COLOURS[-1], linewidths=0.6, rasterized=count > 200, zorder=1.5
        )
        drawn.study_bundle.set_label(f"each study alone{under}")
        ax.add_collection(drawn.study_bundle, autolim=False)
    return drawn


def _trace_all(scene: _Scene, view: tuple[float, float]) -> tuple[float, float]:
    """Fill the lines, and give the lowest and highest log BF₁₀ to show. A deep fall is cut off."""
    heights = np.concatenate([_trace(drawn, view) for drawn in scene.curves])
    needed = [*scene.levels, *(value for one in scene.curves for _, value in _marks(one.curve))]
    highest = max([heights.max(), *needed])
    floor = -max(4 * DECADE, highest / 3) if heights.max() > 0 else -math.inf
    return min([max(heights.min(), floor), *needed]), highest


def _trace(drawn: _Drawn, view: tuple[float, float]) -> Floats:
    """Fill a curve's lines, with finer steps where it leaves the null, and give the heights."""
    curve, scale = drawn.curve, drawn.curve.scale
    start, end = sorted(map(scale.magnitude_at, view))
    steps = np.concatenate([np.linspace(0, 1, 301), np.geomspace(1e-5, 0.05, 60)])
    # The line runs on to the grid's end, for whoever widens the view.
    beyond = np.geomspace(end or 1, max(end or 1, float(max(curve.grid.magnitudes))), 60)
    peak = np.clip(curve.landmarks.maximum()[0], start, end)
    magnitudes = np.concatenate([start + (end - start) * steps, beyond, [peak]])
    magnitudes = np.unique(_drawable(curve, magnitudes))
    effects, total = scale.values(magnitudes), curve.combination.total(magnitudes)
    drawn.line.set_data(effects, total)
    has_studies = drawn.study_lines or drawn.study_bundle is not None
    each = curve.combination.each(magnitudes) if has_studies else np.empty((0, len(magnitudes)))
    for line, values in zip(drawn.study_lines, each, strict=False):
        line.set_data(effects, values)
    if drawn.study_bundle is not None:
        drawn.study_bundle.set_segments([np.column_stack((effects, values)) for values in each])
    edges = [edge.total(magnitudes) for edge in curve.edges.curves] if curve.edges else []
    if drawn.band is not None:
        least, greatest = (np.column_stack((effects, values)) for values in edges)
        drawn.band.set_verts([np.vstack((least, greatest[::-1]))])
    return np.vstack([total, *edges, *each])[:, magnitudes <= end].ravel()


def _marks(curve: Analysis) -> list[tuple[float, float]]:
    """The magnitude and log BF₁₀ of each chosen effect."""
    return [(float(curve.grid.magnitudes[i]), float(curve.total[i])) for i in curve.grid.chosen()]


def _thresholds(ax: Axes, levels: set[float]) -> Iterator[Artist]:
    for level in sorted(filter(None, levels)):
        yield ax.axhline(level, color=GREY, linewidth=0.7, linestyle=(0, (5, 3)), zorder=1)
        text = re.sub(r"\.0+(?!\d)", "", typeset(level))  # a threshold is a round number
        yield label_point(ax, text, (max(ax.get_xlim(), key=abs), level), GREY)


def _points(ax: Axes, curves: list[_Drawn]) -> tuple[list[Artist], dict[Artist, list[Key]]]:
    """Put a square at each chosen effect and a dot at each maximum.

    Give those artists, and for each curve's line the keys that follow it in the legend.
    """
    start, end = ax.get_xlim()
    is_labelled = sum(len(_marks(drawn.curve)) for drawn in curves) <= _MAX_LABELLED_MARKS
    artists: list[Artist] = []
    keys: dict[Artist, list[Key]] = {drawn.line: [] for drawn in curves}
    for drawn in curves:
        scale, colour = drawn.curve.scale, drawn.line.get_color()
        for magnitude, value in _marks(drawn.curve):
            point = (scale.value(magnitude), value)
            artists.append(ax.add_line(_marker("s", colour, point)))
            text = typeset(value)
            if scale.measure and not scale.asked:  # The axis does not show this ω of χ² or F.
                text += f" at ω = {magnitude:.6g}"
            if is_labelled:
                artists.append(label_point(ax, text, point, colour))
        magnitude, top = drawn.curve.landmarks.maximum()
        if magnitude > 0 and start <= (effect := scale.value(magnitude)) <= end:
            artists.append(ax.add_line(_marker("o", colour, (effect, top))))
            text = f"maximum (not a test): {typeset(top)} at {_place(scale, effect)}"
            keys[drawn.line].append((_marker("o", colour), text))
    last = curves[-1]
    if any(_marks(drawn.curve) for drawn in curves):
        colour = last.line.get_color() if len(curves) == 1 else GREY
        keys[last.line].append((_marker("s", colour), "chosen effect"))
    if last.heading:
        keys[last.line].append((Line2D([], [], linestyle="none"), last.heading))
    return artists, keys


def _marker(shape: str, colour: ColorType, point: tuple[float, float] = (0, 0)) -> Line2D:
    """An open square ("s") or a filled dot ("o"), for the axes or for their legend."""
    return Line2D(
        [point[0]],
        [point[1]],
        color=colour,
        linestyle="none",
        marker=shape,
        markersize=0.5 * rcParams["font.size"],
        markerfacecolor="white" if shape == "s" else colour,
        zorder=3,
        clip_on=False,
    )


def _place(scale: Scale, effect: float) -> str:
    value = short(effect, digits_for(scale.shown, effect, 3)).replace("-", "−")
    if scale.shown:
        return f"{scale.shown.symbol} = {value}"
    return value if scale.sides else f"ω = {value}"

"""The legend and the labels of points, put where they cover the least."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox, ScaledTranslation
from matplotlib.typing import ColorType

from bffref.support.formatting import favoured

Key = tuple[Artist, str]  # an entry in a legend

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
# Offsets in points, best first. The far ones get a line back to their point.
_NEAR = [(5, 5), (-5, 5), (0, 7), (5, -5), (-5, -5), (0, -7), (7, 0), (-7, 0)]
_FAR = [(x, y) for rise in (16, 28, 40) for y in (rise, -rise) for x in (0, 12, -12)]
_CORNERS = ("upper right", "upper left", "lower left", "lower right")
_PLACES = (*_CORNERS, "lower center", "upper center", "center right", "center left")
_MOST_EXTENSIONS = 12
_OURS = "bffref-label"


def typeset(log_bf10: float) -> str:
    """The Bayes factor for the favoured hypothesis, with subscripts and a raised power.

    >>> typeset(30.0), typeset(-1.0)
    ('BF₁₀ = 1.07 × 10¹³', 'BF₀₁ = 2.72')
    """
    text = favoured(log_bf10, 3).replace("BF10", "BF₁₀").replace("BF01", "BF₀₁")
    return re.sub(r"e\+0*(\d+)", lambda power: " × 10" + power[1].translate(_RAISED), text)


def label_point(ax: Axes, text: str, point: tuple[float, float], colour: ColorType) -> Annotation:
    """Label a point. When the axes are drawn, `_Arranger` moves the label to a clear place."""
    return ax.annotate(
        text,
        point,
        (0, 0),
        textcoords="offset points",
        color=colour,
        fontsize="small",
        bbox={"facecolor": ax.get_facecolor(), "edgecolor": "none", "pad": 0.5, "alpha": 0.8},
        arrowprops={"arrowstyle": "-", "color": colour, "linewidth": 0.5, "shrinkA": 0},
        in_layout=False,
        zorder=2.8,  # over the lines, and under their dots
        gid=_OURS,
    )


def add_legend(ax: Axes, keys: Mapping[Artist, Sequence[Key]] | None = None) -> None:
    """Put a legend where it covers nothing. An artist's `keys` are entries that follow its own.

    If no place on the axes is clear, it goes below them. A figure with no layout engine would not
    make room there, so in that case the axes are extended upwards instead.
    """
    entries: list[Key] = []
    for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
        entries += [(handle, label), *(keys or {}).get(handle, ())]
    if old := ax.get_legend():
        old.remove()
    lay_out(ax)
    is_tall = _fit_legend(ax, entries, (1, 2), ax.bbox.width).height > 0.6 * ax.bbox.height
    if not any(isinstance(artist, _Arranger) for artist in ax.artists):
        ax.add_artist(_Arranger(ax))
    if ax.figure.figure.get_layout_engine():
        if is_tall or _place_legend(ax):
            _put_legend_below(ax, entries)
        return
    for panel in ax.get_shared_y_axes().get_siblings(ax):
        for count in range(_MOST_EXTENSIONS):
            if not _place_legend(panel, _PLACES[:2] if count else _PLACES):
                break
            bottom, top = panel.get_ylim()
            panel.set_ylim(bottom, top + 0.08 * (top - bottom))


def _fit_legend(ax: Axes, entries: Sequence[Key], columns: Sequence[int], width: float) -> Bbox:
    """Make a legend, and give its box. It has more columns only while it is tall and they fit.

    If even one column is wider than `width`, the text shrinks.
    """
    style: dict[str, Any] = {"edgecolor": "none", "framealpha": 0.85, "fancybox": False}
    style |= {"loc": _PLACES[0], "labelspacing": 0.3, "columnspacing": 1}
    handles, labels = zip(*entries, strict=True)

    def make(count: int, shrink: float = 1) -> Bbox:
        points = shrink * FontProperties(size="small").get_size_in_points()
        legend = ax.legend(handles, labels, ncols=count, fontsize=points, **style)
        legend.set(gid=_OURS, in_layout=False)
        return legend.get_window_extent()

    best = columns[0]
    for count in columns[1:]:
        if make(best).height < 0.3 * ax.bbox.height or make(count).width > width:
            break
        best = count
    return make(best, min(1, 0.95 * width / make(best).width))


def _put_legend_below(ax: Axes, entries: Sequence[Key]) -> None:
    _fit_legend(ax, entries, (1, 2, 3, 4), 1.1 * ax.bbox.width)
    legend, axis = ax.get_legend(), ax.xaxis.get_tightbbox()
    assert legend is not None
    depth = (ax.bbox.y0 - axis.y0) / ax.figure.dpi if axis else 0
    under_the_axis = ax.transAxes + ScaledTranslation(0, -depth, ax.figure.dpi_scale_trans)
    legend.set_loc("upper center")
    legend.set_bbox_to_anchor((0.5, 0), under_the_axis)
    legend.set(gid=None, in_layout=True)  # `_Arranger` now leaves it, and the layout makes room.
    lay_out(ax)


def lay_out(ax: Axes) -> None:
    """Give the axes the size that they will be drawn at."""
    figure: Any = ax.figure.figure  # the whole one, if they are in a subfigure
    if engine := figure.get_layout_engine():
        engine.execute(figure)


class _Arranger(Artist):
    """An artist that is drawn first, and places the legend and labels at the axes' final size."""

    zorder = -100

    def __init__(self, ax: Axes) -> None:
        super().__init__()
        self._ax = ax
        self.set_in_layout(False)

    def draw(self, renderer: object) -> None:
        _place_legend(ax := self._ax)
        taken = [legend.get_window_extent()] if (legend := ax.get_legend()) else []
        for label in ax.texts:
            if isinstance(label, Annotation) and label.get_gid() == _OURS:
                taken.append(_place_label(ax, label, taken))


def _place_legend(ax: Axes, places: Sequence[str] = _PLACES) -> float:
    """Move the legend to the best place, and give its cost. A user's legend is left alone."""
    if (legend := ax.get_legend()) is None or legend.get_gid() != _OURS:
        return 0

    def cost(place: Any) -> float:
        legend.set_loc(place)
        return _cost(ax, legend.get_window_extent().padded(3 * ax.figure.dpi / 72))

    return 0 if any(cost(place) == 0 for place in places) else cost(min(places, key=cost))


def _place_label(ax: Axes, label: Annotation, taken: list[Bbox]) -> Bbox:
    def move(offset: tuple[int, int]) -> Bbox:
        across, up = np.sign(offset) + 1
        label.set(
            position=offset,
            ha=("right", "center", "left")[across],
            va=("top", "center", "bottom")[up],
        )
        label.get_window_extent()  # which brings its position up to date, but takes in its line
        return Text.get_window_extent(label).padded(ax.figure.dpi / 72)

    def cost(offset: tuple[int, int]) -> float:
        box = move(offset)
        outside = max(ax.bbox.x0 - box.x0, box.x1 - ax.bbox.x1, 0)
        outside += max(ax.bbox.y0 - box.y0, box.y1 - ax.bbox.y1, 0)
        covers = 20 * box.count_overlaps(taken) + _cost(ax, box, label.xy)
        if outside > 0:
            covers += 100 + outside
        return float(covers + 0.15 if offset in _FAR else covers)

    assert label.arrow_patch is not None
    label.arrow_patch.set_visible(False)
    box = move(best := min(_NEAR + _FAR, key=cost))
    label.arrow_patch.set_visible(best in _FAR)
    return box


def _cost(ax: Axes, box: Bbox, own: tuple[float, float] | None = None) -> float:
    """How bad a box is: for what it covers, and for seeming to label a dot not its `own`."""
    total, around = 0.0, box.padded(7 * ax.figure.dpi / 72)
    for line in ax.lines:
        path = line.get_transform().transform_path(line.get_path())
        if len(path) > 1:  # guides lie below the curves, and count for less
            weight = 1 if line.get_zorder() > 1 else 0.3 * line.get_zorder()
            total += weight * path.intersects_bbox(box, filled=False)
        elif len(path) and tuple(np.ravel(line.get_xydata())) != own:
            total += 3 * around.count_contains(path.vertices) + 30 * box.count_contains(
                path.vertices
            )
    for collection in ax.collections:
        paths = map(ax.transData.transform_path, collection.get_paths()[:200])
        total += any(path.intersects_bbox(box, filled=False) for path in paths)
    return total

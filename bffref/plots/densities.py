"""Draws the prior of an effect with its posterior, or with that of each study."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from bffref.curves.densities import Densities
from bffref.curves.scale import Floats
from bffref.plots import figures
from bffref.plots.effect_axis import set_effect_ticks
from bffref.plots.labels import add_legend

_PRIOR, _POSTERIOR = "bffref-prior", "bffref-posterior"


def draw(studies: Sequence[Densities], labels: Sequence[str], ax: Axes | None) -> Axes:
    """Draw the first study's prior, dashed, and the posterior of each."""
    ax, caption = ax or figures.new_axes(), studies[0]._caption
    colour = figures.colour_of_prior(sum(line.get_gid() == _PRIOR for line in ax.lines))

    def plot(study: Densities, name: str, **style: object) -> None:
        order = np.argsort(study.effect)
        order = order[abs(study.effect[order]) <= caption.end] if name == "prior" else order
        density = getattr(study, name)[order]
        points = study.effect[order] * caption.stretch, density / caption.stretch
        ax.add_line(Line2D(*points, gid=f"bffref-{name}", **style))  # type: ignore[arg-type]

    prior = caption.prior.replace("= -", "= −")
    plot(studies[0], "prior", linestyle="--", color=colour, label=prior, zorder=3)
    styles = (
        [{"color": colour}] if len(studies) == 1 else figures.styles_of_studies(ax, len(studies), 1)
    )
    for i, (study, label) in enumerate(zip(studies, labels, strict=True)):
        if styles:
            text = figures.literal(label if len(studies) == 1 else f"posterior, {label}")
            plot(study, "posterior", label=text, **styles[i])
        else:
            text = "" if i else "each study's posterior"
            plot(study, "posterior", color=figures.COLOURS[-1], linewidth=0.7, label=text)
    set_effect_ticks(ax, caption.is_log)
    ax.set(xlabel=caption.axis, ylabel="Density of the log" if caption.is_log else "Density")
    ax.spines[["top", "right"]].set_visible(False)
    _set_limits(ax, caption.is_log)
    add_legend(ax)
    return ax


def _set_limits(ax: Axes, is_log: bool) -> None:
    """Make the view wide enough for the densities on all the axes that share x or y with these."""
    across, beside = (
        [
            line
            for one in shared.get_siblings(ax)
            for line in one.lines
            if line.get_gid() in (_PRIOR, _POSTERIOR)
        ]
        for shared in (ax.get_shared_x_axes(), ax.get_shared_y_axes())
    )
    visible = np.concatenate([_visible(line, is_log) for line in across])
    if len(set(visible)) > 1:
        start, end = visible.min(), visible.max()
        margin = 0.08 * (end - start)
        ends = (start - margin if start < 0 else 0, end + margin if end > 0 else 0)
        ax.set_xlim(*(np.exp(ends) if is_log else ends))
    top = max(np.fmax.reduce(line.get_ydata()) for line in beside)
    ax.set_ylim(0, 1.1 * top if top > 0 else 1)


def _visible(line: Line2D, is_log: bool) -> Floats:
    """The effects worth showing. A prior's tail can be too long to follow; fmax passes over NaN."""
    effect, density = np.asarray(line.get_xydata(), dtype=float).T
    effect = np.log(effect) if is_log else effect
    highest = np.fmax.reduce(density)
    shown: Floats = effect[density > highest / 200]
    if line.get_gid() == _PRIOR and highest > 0:
        shown = shown[abs(shown) <= 4 * abs(effect[np.nanargmax(density)])]
    return shown

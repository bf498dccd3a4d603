"""A horizontal axis of effects, with the small, medium and large ones marked above it."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.ticker import Locator, LogLocator, MaxNLocator, NullLocator, StrMethodFormatter

from bffref.plots.figures import GREY


def set_effect_ticks(ax: Axes, is_log: bool) -> None:
    """Set few enough ticks for a narrow figure, with plain numbers even on a log axis."""
    if not is_log:
        ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))
        return
    ax.set_xscale("log")
    ax.xaxis.set_major_locator(_RoundRatios())
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.xaxis.set_minor_locator(NullLocator())


class _RoundRatios(Locator):
    def __call__(self) -> Sequence[float]:
        assert self.axis is not None
        low, high = sorted(self.axis.get_view_interval())
        if high < 5 * low:
            return MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low, high)
        steps = (1, 2, 3, 5) if high < 30 * low else (1, 3) if high < 1000 * low else (1,)
        return LogLocator(subs=steps, numticks=6).tick_values(low, high)


def mark_benchmarks(ax: Axes, effects: Mapping[str, float]) -> list[Artist]:
    """Draw a dotted line at each effect, name it above the axes, and give the artists."""
    start, end = ax.get_xlim()
    shown = {name: at for name, at in effects.items() if start <= at <= end}
    lines = [
        ax.axvline(at, color="0.7", linewidth=0.7, linestyle=":", zorder=0) for at in shown.values()
    ]
    upper = ax.secondary_xaxis("top")
    upper.spines["top"].set_visible(False)
    upper.tick_params(labelsize="small", colors=GREY, length=0)
    letters = ax.bbox.width * 72 / ax.figure.dpi / FontProperties(size="small").get_size_in_points()
    gap = min(abs(right - left) for left, right in pairwise(effects.values()))
    if shown and letters * gap / (end - start) > 4.3:
        upper.set_ticks(list(shown.values()), list(shown))
    else:  # they are out of view, or too close together to be named one by one
        upper.set_ticks([])
        named = ", ".join(f"{name} {at:g}".replace("-", "−") for name, at in effects.items())
        upper.set_xlabel(named, color=GREY, fontsize="small", loc="right" if end <= 0 else "left")
    return [*lines, upper]

"""A vertical axis whose data are log BF₁₀, and whose labels are odds."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator

from bffref.plots.figures import GREY

DECADE = math.log(10)
# The odds that may be ticked within each power of 10, finest first, up to this power.
_LADDERS, _LAST_POWER_WRITTEN_OUT = ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3)), 3
_LEAST_SPAN = 1.3  # in logs, which has room for four ticks
# These shares of the axis are kept on each side of 1:1, for the words that say what it means.
_LEAST_BELOW, _LEAST_ABOVE = 0.21, 0.21


def label_evidence(ax: Axes) -> None:
    ax.set_ylabel("Bayes factor BF₁₀")
    ax.axhline(0, color=GREY, linewidth=0.8, zorder=1)
    ax.yaxis.set_major_locator(_RoundOdds())
    ax.yaxis.set_major_formatter(FuncFormatter(_odds))
    place = ax.get_subplotspec()
    if place and not place.is_last_col() and not ax.figure.figure.get_layout_engine():
        return  # nothing would keep these words off the next panel
    for text, way in (("favours\nalternative →", 1), ("favours\n← null", -1)):
        ax.annotate(
            text,
            (1, 0),
            (9, 4 * way),
            xycoords=("axes fraction", "data"),
            textcoords="offset points",
            rotation=90,
            va="bottom" if way > 0 else "top",
            multialignment="left" if way > 0 else "right",
            color=GREY,
            fontsize="small",
        )


def set_evidence_limits(ax: Axes, lowest: float, highest: float) -> None:
    """Show 1:1 and all between two log Bayes factors, up to the first tick above them."""
    lowest, highest = min(lowest, 0), max(highest, 0)
    span = max(highest - lowest, _LEAST_SPAN)
    spare = (span - (highest - lowest)) / 2
    bottom = min(lowest - spare - 0.04 * span, -_LEAST_BELOW * span)
    top = max(highest + spare + 0.05 * span, _LEAST_ABOVE * span)
    ticks = _RoundOdds()
    ticks.set_axis(ax.yaxis)
    while max(ticks.tick_values(bottom, top)) < highest:
        top += 0.01 * span
    ax.set_ylim(bottom, top)


class _RoundOdds(Locator):
    """The finest round odds for which there is room, or else powers of 10."""

    def __call__(self) -> Sequence[float]:
        assert self.axis is not None
        return self.tick_values(*self.axis.get_view_interval())

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        low, high = sorted((vmin / DECADE, vmax / DECADE))
        # Tick space counts two lines of text for each label.
        room = min(10, max(6, self.axis.get_tick_space() + 1)) if self.axis else 10
        if max(-low, high) < _LAST_POWER_WRITTEN_OUT + 0.3:
            for ladder in _LADDERS:
                if len(decades := [x for x in _rungs(ladder) if low <= x <= high]) <= room:
                    return [DECADE * decade for decade in decades]
        powers = MaxNLocator(room, integer=True, steps=[1, 2, 5, 10]).tick_values(low, high)
        return [DECADE * power for power in powers if low <= power <= high]


def _rungs(ladder: Sequence[float]) -> list[float]:
    """The base-10 logs of the ladder's odds, in both directions."""
    last = _LAST_POWER_WRITTEN_OUT
    upwards = [last, *(power + math.log10(odds) for power in range(last) for odds in ladder)]
    return sorted({*upwards, *(-rung for rung in upwards)})


def _odds(log_bf10: float, _: int | None = None) -> str:
    decades = log_bf10 / DECADE
    if abs(decades) > _LAST_POWER_WRITTEN_OUT + 0.01:
        return f"$10^{{{decades:.0f}}}$"
    odds = f"{10 ** abs(decades):.4g}"
    return f"{odds}:1" if decades >= 0 else f"1:{odds}"

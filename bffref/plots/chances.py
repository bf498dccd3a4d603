"""The figures of a plan: its chances against the sample size, or against the true effect."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import (
    FixedLocator,
    LogLocator,
    MaxNLocator,
    NullFormatter,
    PercentFormatter,
    StrMethodFormatter,
)

from bffref.fast.arrays import Values
from bffref.planning import chances, sample_size, wording
from bffref.planning.outcomes import Outcome
from bffref.planning.scenario import Scenario
from bffref.planning.setting import Setting
from bffref.planning.sizing import standard_error
from bffref.plots import plan_labels
from bffref.plots.figures import COLOURS, DASHES, GREY, new_axes

_POINTS = 300
_MOST_MARKS = 30
_VISIBLE = 2e-3  # A smaller difference between two chances cannot be seen.
_GUIDE: dict[str, Any] = {"color": GREY, "linewidth": 0.6, "zorder": 1}


def draw_against_size(outcome: Outcome, ax: Axes | None) -> Axes:
    """The three chances of one true effect, as the study grows."""
    ax = ax or new_axes()
    scenario, setting = outcome.scenario, outcome.scenario.setting
    if setting.sequential:
        _draw_looks(outcome, ax)
    elif outcome.size is None:
        _draw_every_size(scenario, ax)
    elif setting.sizing.is_estimate:
        _draw_standard_errors(scenario, standard_error(outcome.size), ax)
    else:
        _draw_sizes_about(scenario, float(outcome.size), ax)
    ax.set_xlabel(plan_labels.size_axis(setting))
    _finish_chances(outcome.power, ax)
    if setting.sequential:
        ax.set_ylabel("Cumulative chance of evidence")
    _title(plan_labels.title(scenario), ax, pad=16)
    _legend(ax, below=ax)
    return ax


def draw_against_effect(outcomes: Sequence[Outcome], ax: Axes | None) -> Axes:
    """The chances, the size or both, for several true effects."""
    ax = lowest = ax or new_axes()
    outcomes = sorted(outcomes, key=lambda outcome: _stated_effect(outcome.scenario))
    scenario, setting, power = outcomes[0].scenario, outcomes[0].scenario.setting, outcomes[0].power
    effects = np.array([_stated_effect(outcome.scenario) for outcome in outcomes])
    marks = {"marker": "o", "markersize": 3} if len(effects) <= _MOST_MARKS else {}
    if power and not setting.sequential:  # Each chance would only be the power.
        _draw_least_sizes(outcomes, effects, power, ax)
    else:
        values = np.array([chances.totals(outcome.looks) for outcome in outcomes]).T
        _draw_chances(setting, effects, values, ax, **marks)
        _finish_chances(power, ax)
    if setting.sequential:
        lowest = _panel_below(ax)
        _draw_expected_sizes(outcomes, effects, lowest, **marks)
        ax.set_ylabel("Chance of\nevidence")
    lowest.set_xlabel(plan_labels.effect_axis(scenario))
    _title(plan_labels.title_of_several(outcomes), ax, pad=8)
    _legend(ax, below=lowest)
    return ax


def _draw_looks(outcome: Outcome, ax: Axes) -> None:
    """The chances of having stopped by each size. Nothing changes between looks."""
    looks = outcome.looks
    n = np.array([0, *(look["n"] for look in looks)])
    values = np.array([chances.totals(looks[:count]) for count in range(len(n))]).T
    marks = list(range(1, len(n))) if len(looks) <= _MOST_MARKS else []
    style = {"drawstyle": "steps-post", "marker": "o", "markersize": 3, "markevery": marks}
    _draw_chances(outcome.scenario.setting, n, values, ax, **style)
    expected = chances.expected_size(looks)
    _mark_size(expected, f"expected size {expected:,.1f}", ax)
    span = n[-1] - n[1] or n[-1]
    ax.set_xlim(max(0, n[1] - 0.1 * span), n[-1] + 0.03 * span)
    _tick_at_looks(n[1:], ax)


def _tick_at_looks(looks: Values, ax: Axes) -> None:
    """Every look has a tick, and as many have a label as there is room for, round ones first."""
    low, high = ax.get_xlim()
    points_wide = 0.8 * 72 * ax.bbox.width / ax.figure.dpi
    characters = len(f"{looks[-1]:,}") + 1.5
    label_points = 0.65 * characters * float(ax.xaxis.label.get_fontsize())
    least_gap = (high - low) * label_points / points_wide
    labelled: list[int] = []
    roundest_first = sorted(looks.tolist(), key=_roundness, reverse=True)
    for n in (looks[-1], looks[0], *roundest_first):
        if all(abs(n - other) >= least_gap for other in labelled):
            labelled.append(n)
    ax.xaxis.set_major_locator(FixedLocator(sorted(labelled)))
    ax.xaxis.set_minor_locator(FixedLocator(looks))
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))


def _roundness(n: int) -> int:
    """The largest of 1, 5, 10, 50, 100 and so on that divides n."""
    steps: list[int] = [lead * 10**zeros for zeros in range(10) for lead in (1, 5)]
    return max(step for step in steps if n % step == 0)


def _draw_sizes_about(scenario: Scenario, planned: float, ax: Axes) -> None:
    """The chances at fixed sizes, up to twice the planned one."""
    spent = scenario.setting.sizing.spent
    last = spent + max(2 * (planned - spent), 20)
    n = np.union1d(np.linspace(spent, last, _POINTS).round(), [planned])
    n = n[scenario.allows(n) & (n > 0)]
    _draw_through(planned, scenario.setting, n, _at_fixed_sizes(scenario, n), ax)
    start = n[0] if n[0] > n[-1] / 4 else 0  # A design may need many observations to begin.
    ax.set_xlim(start, n[-1] + 0.02 * (n[-1] - start))
    ax.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))


def _draw_standard_errors(scenario: Scenario, planned: float, ax: Axes) -> None:
    """The chances of an estimate, up to twice the planned standard error."""
    se = np.union1d(np.linspace(0, 2 * planned, _POINTS)[1:], [planned])
    se = se[scenario.allows(se**-2)]
    _draw_through(planned, scenario.setting, se, _at_fixed_sizes(scenario, se**-2), ax)
    ax.set_xlim(0, 1.02 * se[-1])


def _draw_every_size(scenario: Scenario, ax: Axes) -> None:
    """No size has the power, so this draws those that were tried, until the chances level off."""
    tried = sample_size.sizes_to_try(scenario)
    n = np.unique(np.geomspace(tried[0], tried[-1], _POINTS).round())
    n = n[scenario.allows(n)]
    values = _at_fixed_sizes(scenario, n)
    is_changing = (abs(values - values[:, -1:]) > _VISIBLE).any(axis=0)
    last = min(3 * n[is_changing][-1], n[-1]) if is_changing.any() else n[-1]
    _draw_chances(scenario.setting, n, values, ax)
    ax.set(xscale="log", xlim=(n[0], max(last, 2 * n[0])))


def _draw_expected_sizes(
    outcomes: Sequence[Outcome], effects: Values, ax: Axes, **style: Any
) -> None:
    expected = [chances.expected_size(outcome.looks) for outcome in outcomes]
    ax.plot(effects, expected, color=COLOURS[3], clip_on=False, **style)
    ax.set_ylabel(f"Expected\n{plan_labels.size_symbol(outcomes[0].scenario.setting)}")
    _tick_about(expected, 4, ax)


def _tick_about(sizes: Sequence[float], most: int, ax: Axes) -> None:
    """Make the y axis run from a whole tick below the sizes to one above them."""
    locator = MaxNLocator(most, integer=True, steps=[1, 2, 5, 10])
    ticks = locator.tick_values(math.ceil(min(sizes) - 1), math.floor(max(sizes) + 1))
    ax.set(yticks=ticks, ylim=(ticks[0], ticks[-1]))
    ax.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))


def _draw_least_sizes(outcomes: Sequence[Outcome], effects: Values, power: float, ax: Axes) -> None:
    """The size that each effect needs. A true null asks for other evidence, and is drawn apart."""
    setting = outcomes[0].scenario.setting
    n = np.array([float(outcome.size or math.nan) for outcome in outcomes])
    is_null = np.array([outcome.scenario.seeks_null for outcome in outcomes])
    for_alternative, for_null, _ = plan_labels.endings(setting)
    for label, is_drawn, style, colour in (
        (for_alternative, ~is_null, "o-", COLOURS[1]),
        (for_null, is_null, "s", COLOURS[2]),
    ):
        sizes = np.where(is_drawn, n, np.nan)
        if np.isfinite(sizes).any():
            ax.plot(effects, sizes, style, color=colour, markersize=4, label=label)
    if (missed := effects[np.isnan(n)]).size:
        at_top: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "clip_on": False}
        ax.plot(missed, np.ones_like(missed), "x", color=GREY, label="no size is enough", **at_top)
    found = n[~np.isnan(n)]
    if not found.size:
        ax.set_yticks([])
    elif found.max() > 10 * found.min():
        ax.set_yscale("log")
        steps = (1, 2, 5) if found.max() < 1000 * found.min() else (1,)
        locator = LogLocator(subs=steps)
        ticks = np.asarray(locator.tick_values(found.min(), 10 * found.max()))
        ax.set_ylim(top=ticks[ticks > found.max()].min())
        ax.yaxis.set_major_locator(locator)
        ax.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        ax.yaxis.set_minor_formatter(NullFormatter())
    else:
        _tick_about(found.tolist(), 7, ax)
    symbol = plan_labels.size_symbol(setting)
    ax.set_ylabel(f"Least {symbol} for a chance\nof {wording.percentage(power)} of evidence")


def _at_fixed_sizes(scenario: Scenario, n: Values) -> Values:
    """The three chances, with NaN where their bounds are far enough apart to be seen."""
    found = []
    for for_null in (False, True):
        low, high = (chances.bound(scenario, n, for_null, side) for side in (-1, 1))
        found.append(np.where(high - low < _VISIBLE, (low + high) / 2, np.nan))
    return np.array([*found, 1 - sum(found)])


def _stated_effect(scenario: Scenario) -> float:
    """The true effect on the scale on which the user gave it."""
    if scenario.setting.is_measure_given and scenario.in_measure is not None:
        return scenario.in_measure
    return float(scenario.effect)


def _draw_through(planned: float, setting: Setting, x: Values, values: Values, ax: Axes) -> None:
    """Draw the chances, with a dot on each and a guide at the planned x."""
    marks = np.flatnonzero(x == planned).tolist()
    _draw_chances(setting, x, values, ax, marker="o", markevery=marks)
    _mark_size(planned, f"{planned:,.12g}", ax)


def _draw_chances(setting: Setting, x: Values, values: Values, ax: Axes, **style: Any) -> None:
    labels, colours = plan_labels.endings(setting), (COLOURS[1], COLOURS[2], COLOURS[0])
    for label, y, colour, dashes in zip(labels, values, colours, DASHES, strict=False):
        ax.plot(x, y, dashes, color=colour, label=label, **style)


def _finish_chances(power: float | None, ax: Axes) -> None:
    """Label an axis of chances, which reaches 100% unless that would leave much of it empty."""
    highest = max(ax.dataLim.ymax, power or 0)
    top = 1 if highest > 0.75 else 1.1 * highest
    ax.set(ylabel="Chance of evidence", ylim=(-0.02 * top, 1.02 * top))
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    if power is not None:
        ax.axhline(power, **_GUIDE)
        label = f" {wording.percentage(power)}"
        ax.text(1, power, label, transform=ax.get_yaxis_transform(), va="center", color=GREY)


def _mark_size(n: float, label: str, ax: Axes) -> None:
    ax.axvline(n, **_GUIDE)
    ax.text(n, 1.01, label, transform=ax.get_xaxis_transform(), ha="center", color=GREY)


def _panel_below(ax: Axes) -> Axes:
    """Give the lower part of `ax` to a new panel that has the same x axis."""
    place = ax.get_subplotspec()
    if place is None:  # The axes were placed by hand, and not in a grid.
        left, bottom, right, top = ax.get_position().extents
        place = ax.figure.add_gridspec(left=left, bottom=bottom, right=right, top=top)[0]
    grid = place.subgridspec(2, 1, height_ratios=(2, 1))
    ax.set_subplotspec(grid[0])
    ax.tick_params(labelbottom=False)
    panel: Axes = ax.figure.add_subplot(grid[1], sharex=ax)
    panel.spines[["top", "right"]].set_visible(False)
    return panel


def _title(text: str, ax: Axes, pad: float) -> None:
    ax.set_title(text, fontsize="medium", loc="left", pad=pad, wrap=True)


def _legend(ax: Axes, below: Axes) -> None:
    """Put the key to the lines of `ax` under the panel `below`."""
    below.legend(
        *ax.get_legend_handles_labels(),
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=4.2,
        ncols=3,
        frameon=False,
        fontsize="small",
        columnspacing=1,
    )

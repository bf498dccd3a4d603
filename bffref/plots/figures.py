"""What all figures share: their size, colours and fonts, and how they are saved."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

from bffref.errors import InputError
from bffref.support.drafts import replacing
from bffref.support.loading import LOADING
from bffref.support.messages import warn
from bffref.support.terminal import printable

# Okabe and Ito's colours, which colour-blind readers can tell apart; dashes serve in greyscale.
COLOURS = ("#000000", "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
DASHES = ("-", "--", "-.", ":")
_THIN_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1)))
_MOST_NAMED_STUDIES = 12
GREY = "0.4"  # for guides and their labels
FORMATS = (".png", ".svg", ".pdf")
SIZE, DPI = (6.4, 4.2), 300
_REAL_TEXT: Any = {"pdf.fonttype": 42, "ps.fonttype": 42, "svg.fonttype": "none"}


class ManuscriptFigure(Figure):
    """A figure that saves its text as text. Many journals refuse Matplotlib's Type 3 fonts."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with matplotlib.rc_context(_REAL_TEXT):
            super().savefig(*arguments, **options)


def new_axes() -> Axes:
    """Axes on a figure that pyplot knows, so that a notebook or `pyplot.show` shows it."""
    with LOADING:
        from matplotlib import pyplot

    return _axes_on(pyplot.figure(figsize=SIZE, layout="constrained", FigureClass=ManuscriptFigure))


def check_format(destination: str, name: str = "plot") -> str:
    suffix = Path(destination).suffix.lower()
    if suffix not in FORMATS:
        raise InputError(f"{name} must end in {', '.join(FORMATS)}, not {destination!r}", name)
    return suffix[1:]


@contextmanager
def saved_axes(destination: str, size: tuple[float, float], dpi: int) -> Iterator[Axes]:
    """Axes to draw on, which are then written whole or not at all. `size` is in inches."""
    # Text keeps its proportion to a figure narrower than a page, down to the 7 points of a column.
    points = max(7, min(10, 2 * size[0]))
    with (
        matplotlib.rc_context({"font.size": points}),
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.simplefilter("always", UserWarning)
        figure = ManuscriptFigure(figsize=size, layout="constrained")
        yield _axes_on(figure)
        with replacing(destination) as draft:
            figure.savefig(draft, format=check_format(destination), dpi=dpi)
    said = [str(one.message) for one in caught if not issubclass(one.category, DeprecationWarning)]
    for message in _in_our_words(said):
        warn(message)


def colour_of_prior(index: int) -> str:
    """A prior has the same colour on its curve as on its densities."""
    return COLOURS[index % len(COLOURS)]


def styles_of_studies(ax: Axes, count: int, priors: int) -> list[dict[str, Any]]:
    """A line's style for each study, in none of the priors' colours.

    When the colours run out, dashes take over. There are no styles if the legend has no room to
    name the studies beside the two entries of each prior and the key to the chosen effects.
    """
    colours = COLOURS[priors:][::-1]
    styles = [
        {"color": colour, "linestyle": dashes} for dashes in _THIN_DASHES for colour in colours
    ]
    most = min(_MOST_NAMED_STUDIES, len(styles), _room_in_legend(ax) - 2 * priors - 1)
    return styles[:count] if count <= most else []


def _room_in_legend(ax: Axes) -> int:
    """About how many entries fit in a legend that leaves the curves most of the figure."""
    letter = FontProperties(size="small").get_size_in_points() * ax.figure.dpi / 72
    columns = 2 if ax.bbox.width > 40 * letter else 1
    return columns * int(ax.bbox.height / letter / 3)


def literal(label: str) -> str:
    """A label that Matplotlib neither typesets as mathematics nor hides for its underscore."""
    text = printable(label if len(label) <= 40 else label[:39] + "…").replace("$", r"\$")
    return "\u200b" + text if text.startswith("_") else text


def _axes_on(figure: Figure) -> Axes:
    ax = figure.add_subplot()
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _in_our_words(messages: list[str]) -> Iterator[str]:
    """Matplotlib warns of each missing glyph every time that it measures or draws it."""
    missing = []
    for message in dict.fromkeys(messages):
        if glyph := re.match(r"Glyph (\d+) .*missing", message):
            missing.append(chr(int(glyph[1])))
        elif "constrained_layout not applied" in message:
            yield "the plot is too small for its labels: give a larger size"
        else:
            yield message
    if missing:
        yield (
            f"the plot's font has no glyph for {' '.join(dict.fromkeys(missing))}: change the "
            "label, or set font.family in a matplotlibrc file to a font that has"
        )

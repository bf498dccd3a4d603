"""The options of a command that draws, checked before its work begins."""

import re
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from bffref.cli import options as shared
from bffref.errors import InputError
from bffref.support.loading import LOADING
from bffref.support.rationals import quoted
from bffref.tables.writer import check_destination

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PER_INCH = {"in": 1, "cm": 2.54, "mm": 25.4}
_INCHES = (2, 50)
_MAX_PIXELS = 10**8


def plot_options(function: shared.Function) -> shared.Function:
    function = click.option(
        "--dpi", type=click.IntRange(30, 2400), help="A plot's dots an inch.  [default: 300]"
    )(function)
    function = click.option(
        "--plot-size",
        metavar="WxH",
        help="In inches, or as 17x11cm or 85x65mm.  [default: 6.4x4.2]",
    )(function)
    return click.option("--plot", metavar="FILE", help="Draw it as PNG, SVG or PDF.")(function)


def take_plots(
    options: dict[str, Any], *names: str, source: str | None = None
) -> dict[str, AbstractContextManager["Axes"]]:
    """Remove the plots' options. For each plot asked for, `with` gives axes and then saves them.

    No plot may replace the file `source`.
    """
    files = {name: file for name in names if (file := options.pop(name)) is not None}
    size_given, dpi = options.pop("plot_size"), options.pop("dpi")
    if not files:
        return {}
    try:
        with LOADING:
            from bffref.plots import figures
    except ImportError as error:
        raise InputError(str(error), next(iter(files))) from None
    for name, file in files.items():
        check_destination(file, figures.check_format(file, name), source)
    if len({Path(file).resolve() for file in files.values()}) < len(files):
        raise InputError("--plot and --densities name the same file: give each its own")
    size, dpi = figures.SIZE if size_given is None else _inches(size_given), dpi or figures.DPI
    if size[0] * size[1] * dpi**2 > _MAX_PIXELS:
        raise InputError(f"a plot has at most {_MAX_PIXELS:,} dots: lower its size or dpi", "dpi")
    return {name: figures.saved_axes(file, size, dpi) for name, file in files.items()}


def _inches(text: str) -> tuple[float, float]:
    number = r"\s*(\d+\.?\d*|\.\d+)\s*"
    if not (parts := re.fullmatch(f"{number}[x×,]{number}(in|cm|mm)?", text.strip().lower())):
        message = f"plot-size must be like 6x4, 17x11cm or 85x65mm, not {quoted(text)}"
        raise InputError(message, "plot_size")
    width, height = (float(side) / _PER_INCH[parts[3] or "in"] for side in parts.group(1, 2))
    least, most = _INCHES
    if not (least <= width <= most and least <= height <= most):
        message = f"plot-size must be from {least} to {most} inches a side, not {quoted(text)}"
        raise InputError(message, "plot_size")
    return width, height

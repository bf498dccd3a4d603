"""A pandas or Polars frame, a dict of columns or a fitted model, as rows like a file's."""

import math
import numbers
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np

from bffref.cases.numerals import StoredNumber
from bffref.errors import InputError
from bffref.reading.grids import is_sequence
from bffref.support.rationals import R_MISSING_INTEGER
from bffref.tables import models
from bffref.tables.records import Block, Records
from bffref.tables.writer import distinct

_BLOCK_ROWS = 256


class FrameRecords(Records):
    """Each of `columns` is an array of floats or integers, or else a list of cells."""

    def __init__(self, source: Any, defaults: Mapping[str, str]) -> None:
        self.source = models.coefficients(source, defaults) if models.is_fitted(source) else source
        named = _columns_of(self.source)
        if not named or len({len(column) for _, column in named}) > 1:
            lengths = ", ".join(f"{name} has {len(column)}" for name, column in named)
            message = f"source must have columns of one length: {lengths or 'it has none'}"
            raise InputError(message, "source")
        self.columns, self.height = [column for _, column in named], len(named[0][1])
        super().__init__([name for name, _ in named], self._text_blocks, 0)
        self.columns = self.columns[: len(self.headings)]

    @property
    def first_row(self) -> int:
        """Rows are named by their position, as in `iloc`."""
        return 0

    def cells(self, at: int, rows: slice = slice(None)) -> list[str]:
        column = self.columns[at][rows]
        return column if isinstance(column, list) else list(map(_cell, column.tolist()))

    def block(self, start: int, stop: int) -> Block:
        columns = (self.cells(at, slice(start, stop)) for at in range(len(self.columns)))
        return list(map(list, zip(*columns, strict=True)))

    def with_columns(self, added: Mapping[str, Any], earlier: Collection[str]) -> Any:
        """A copy of the source, of its own kind. A column may be one value for all rows.

        Its own columns with the names in `earlier` are kept, with _input after the name.
        """
        if isinstance(self.source, Mapping):
            renamed = _set_aside(list(self.source), earlier)
            table = {renamed.get(name, name): column for name, column in self.source.items()}
            for name, column in added.items():
                if isinstance(column, str):
                    table[name] = [column] * self.height
                else:
                    table[name] = np.full(self.height, column) if np.isscalar(column) else column
            return table
        frame = nw.from_native(self.source, eager_only=True)
        frame = frame.rename(_set_aside(frame.columns, earlier))
        return frame.with_columns(
            nw.lit(column).alias(name)
            if isinstance(column, str | float)
            else nw.new_series(name, column, backend=frame.implementation)
            for name, column in added.items()
        ).to_native()

    def _text_blocks(self) -> Iterator[Block]:
        return (self.block(at, at + _BLOCK_ROWS) for at in range(0, self.height, _BLOCK_ROWS))


def _set_aside(names: list[str], earlier: Collection[str]) -> dict[str, str]:
    old = [name for name in names if name in earlier]
    return dict(zip(old, distinct((f"{name}_input" for name in old), taken=names), strict=True))


def _columns_of(source: Any) -> list[tuple[str, Any]]:
    if isinstance(source, Mapping):
        # R passes a column of one row as a single value.
        given = {str(n): c if is_sequence(c, str(n)) else [c] for n, c in source.items()}
        return [(name, _column(column)) for name, column in given.items()]
    try:
        frame = nw.from_native(source, eager_only=True)
    except (TypeError, nw.exceptions.NarwhalsError) as error:
        raise InputError(
            "source must be a path, a pandas or Polars frame, a dict of columns or a fitted "
            f"statsmodels regression or GLM: {str(error).splitlines()[0]}",
            "source",
        ) from None
    named = [(str(series.name), _column(series.to_numpy())) for series in frame.iter_columns()]
    # Labels such as an ANOVA table's "Residual" are in pandas' index, as they are in `to_csv`.
    index: Any = nw.maybe_get_index(frame)
    if index is None or (index.nlevels == 1 and index.name is None and index.dtype.kind == "i"):
        return named
    levels = [index.get_level_values(at) for at in range(index.nlevels)]
    labels = [(str(level.name or ""), _column(level.to_numpy())) for level in levels]
    return [label for label in labels if label[0] not in frame.columns] + named


def _column(values: Any) -> Any:
    if np.ma.isMaskedArray(values):
        values = values.tolist()  # with None for what is masked
    # A list is left as it is, since NumPy would make text of numbers that stand beside text.
    if hasattr(values, "dtype") or set(map(type, values)) <= {int, float}:
        array = np.asarray(values)
        if array.dtype.kind in "iu" and (array == R_MISSING_INTEGER).any():
            return np.where(array == R_MISSING_INTEGER, np.nan, array)
        if array.dtype in (np.float16, np.float32):  # by way of text, or 2.1 would be 2.0999999
            return array.astype(str).astype(float)
        if array.dtype.kind in "iuf":
            return array
    return list(map(_cell, values))


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool | np.bool_):
        return str(value).upper()
    if isinstance(value, numbers.Integral):
        return "" if value == R_MISSING_INTEGER else str(value)
    if isinstance(value, float | np.floating):
        return "" if math.isnan(value) else StoredNumber(float(value))
    if isinstance(value, list | tuple | np.ndarray):  # an omega_vector
        return " ".join(map(_cell, value))
    return "" if value is None else str(value)  # pandas' own NA reads as a missing value

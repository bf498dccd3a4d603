"""A data frame, a dict of columns or a fitted model, read as rows like a file's.

narwhals gives one interface to the frames of pandas, Polars and pyarrow. A column of numbers stays
an array, so that `bulk` can use it as it is. Any other column becomes the text that a file would
hold, with an empty cell for each null.
"""

import math
import numbers
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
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
_ROWS_IN_A_PIECE = 2**15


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

    def check_cells(self, number: int, cells: Sequence[str]) -> None:
        """A very long cell suggests a stray quotation mark in a file, but is no fault here."""

    def cells(self, at: int, rows: slice = slice(None)) -> list[str]:
        """Some rows of the column at this position, as text."""
        column = self.columns[at][rows]
        if isinstance(column, list):
            return column
        return list(map(_cell if column.dtype.kind == "f" else str, column.tolist()))

    def block(self, start: int, stop: int) -> Block:
        columns = (self.cells(at, slice(start, stop)) for at in range(len(self.columns)))
        return list(map(list, zip(*columns, strict=True)))

    def with_columns(self, added: Mapping[str, Any], earlier: Collection[str]) -> Any:
        """A copy of the source, of its own kind. An added column may be one value for all rows.

        The source's own columns that are named in `earlier` are kept, with _input after the name.
        """
        if isinstance(self.source, Mapping):
            renamed = _set_aside(list(self.source), earlier)
            table = {renamed.get(name, name): column for name, column in self.source.items()}
            return table | {name: self._for_dict(column) for name, column in added.items()}
        frame = nw.from_native(self.source, eager_only=True)
        frame = frame.rename(_set_aside(frame.columns, earlier))
        columns = (_for_frame(frame, name, column) for name, column in added.items())
        return frame.with_columns(columns).to_native()

    def _for_dict(self, column: Any) -> Any:
        if isinstance(column, str):
            return [column] * self.height
        return np.full(self.height, column) if isinstance(column, float) else column

    def _text_blocks(self) -> Iterator[Block]:
        return (self.block(at, at + _BLOCK_ROWS) for at in range(0, self.height, _BLOCK_ROWS))


def _set_aside(names: list[str], earlier: Collection[str]) -> dict[str, str]:
    """New names for the columns that hold earlier results."""
    old = [name for name in names if name in earlier]
    return dict(zip(old, distinct((f"{name}_input" for name in old), taken=names), strict=True))


def _for_frame(frame: Any, name: str, column: Any) -> Any:
    """What narwhals takes as a new column of this frame."""
    if not isinstance(column, str | float):
        return nw.new_series(name, column, backend=frame.implementation)
    if isinstance(column, str) and frame.implementation.is_pandas():
        return nw.from_native(_repeated(frame, column), series_only=True).alias(name)
    return nw.lit(column).alias(name)


def _repeated(frame: Any, text: str) -> Any:
    """One text in every row, for pandas. Equal pieces of it can share their memory.

    Left to itself, pandas would take longer over this column than the Bayes factors take.
    """
    pandas = nw.get_native_namespace(frame)
    count, rest = divmod(len(frame), _ROWS_IN_A_PIECE)
    piece = pandas.Series(text, range(min(len(frame), _ROWS_IN_A_PIECE)))
    return pandas.concat([piece] * count + [piece[:rest]], ignore_index=True)


def _columns_of(source: Any) -> list[tuple[str, Any]]:
    """Each column with its heading, in the form that `FrameRecords` keeps."""
    if isinstance(source, Mapping):
        # R passes a column of one row as a single value.
        given = {str(n): c if is_sequence(c, str(n)) else [c] for n, c in source.items()}
        return [(name, _column(column)) for name, column in given.items()]
    frame = _frame(source)
    named = [(str(series.name), _column(series.to_native())) for series in frame.iter_columns()]
    # Labels such as an ANOVA table's "Residual" are in pandas' index, as they are in `to_csv`.
    index: Any = nw.maybe_get_index(frame)
    if index is None or (index.nlevels == 1 and index.name is None and index.dtype.kind == "i"):
        return named
    levels = [index.get_level_values(at) for at in range(index.nlevels)]
    labels = [(str(level.name or ""), _column(level.to_numpy())) for level in levels]
    return [label for label in labels if label[0] not in frame.columns] + named


def _frame(source: Any) -> Any:
    try:
        frame = nw.from_native(source, pass_through=True)
    except nw.exceptions.NarwhalsError as error:  # such as for two columns of one name
        raise InputError(f"source cannot be read: {str(error).splitlines()[0]}", "source") from None
    if isinstance(frame, nw.LazyFrame):
        message = "source is a lazy frame, whose rows are not worked out yet: collect it first"
        raise InputError(message, "source")
    if not isinstance(frame, nw.DataFrame):
        raise InputError(
            "source must be a path, a pandas or Polars frame, a pyarrow table, a dict of columns "
            f"or a fitted statsmodels model, not a {type(source).__name__}",
            "source",
        )
    return frame


def _column(values: Any) -> Any:
    """An array if the values are all numbers, and otherwise their cells."""
    series = nw.from_native(values, series_only=True, pass_through=True)
    if isinstance(series, nw.Series):
        values = _values_of(series)
    elif np.ma.isMaskedArray(values):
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


def _values_of(series: Any) -> Any:
    """A library's column as an array or a list, with NaN or None for each null."""
    if (array := _as_array(series)) is None:
        return series.to_list()
    if series.dtype.is_numeric() or not series.null_count():
        return array
    # The nulls are put back by hand, since pyarrow fills those of a dictionary with a category.
    is_null = series.is_null().to_numpy()
    if array.dtype.kind in "iuf":
        return np.where(is_null, np.nan, array)
    return [None if null else value for value, null in zip(array, is_null, strict=True)]


def _as_array(series: Any) -> Any:
    """None for a column that NumPy has no type for, such as one of 128-bit integers."""
    if series.dtype not in (nw.Int128, nw.UInt128):  # Some releases of Polars panic at these.
        with suppress(Exception):  # Each library has its own errors for the types that it declines.
            return series.to_numpy()
    return None


def _cell(value: Any) -> str:
    """A value as a file would hold it. A missing one is empty."""
    if isinstance(value, str):
        return value
    if isinstance(value, float | np.floating):
        return "" if math.isnan(value) else StoredNumber(float(value))
    if isinstance(value, bool | np.bool_):
        return str(value).upper()
    if isinstance(value, int | numbers.Integral):
        # Python refuses to print an int of thousands of digits, and prints any Decimal.
        return "" if value == R_MISSING_INTEGER else str(Decimal(int(value)))
    if isinstance(value, np.ndarray) and not value.ndim:
        return "" if np.ma.is_masked(value) else _cell(value[()])
    if isinstance(value, list | tuple | np.ndarray):  # an omega_vector
        return " ".join(map(_cell, value))
    return "" if value is None else str(value)  # pandas' own NA reads as a missing value

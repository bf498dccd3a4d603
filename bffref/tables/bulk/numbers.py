"""The numbers of a group of rows, by field: as floats, and as text where floats fall short."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bffref.cases.values import number
from bffref.errors import AccuracyError, InputError
from bffref.reading.studies import Study
from bffref.support.rationals import to_float

Floats: TypeAlias = Any  # an array with a float for each row, or one float for them all
Mask: TypeAlias = NDArray[np.bool_]
Rows: TypeAlias = range | NDArray[np.intp]  # positions in a block, in order


def index_of(rows: Rows) -> Any:
    """What picks these rows from an array. A slice copies nothing, so a range becomes one."""
    return slice(rows.start, rows.stop) if isinstance(rows, range) else rows


@dataclass(frozen=True)
class Numbers:
    """A field has the model's value in every row, unless it is one of the block's `columns`.

    So with the model alone, these are the numbers of a single row.
    """

    model: Study  # a valid study of the group
    rows: Rows = range(1)
    columns: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    cell: Callable[[str, int], str] | None = None  # the text in a column, at a position

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, name: str) -> bool:
        return name in self.model.fields

    def __getitem__(self, name: str) -> Floats:
        if name in self.columns:
            return np.asarray(self.columns[name][index_of(self.rows)], float)
        return np.float64(to_float(number(self.model.fields[name], name)))

    def piece(self, part: slice) -> "Numbers":
        return replace(self, rows=self.rows[part])

    def exactly_where(
        self, mask: Any, names: Sequence[str], exact: Callable[..., Any], values: Floats
    ) -> Floats:
        """The `values`, with those where `mask` holds worked out again from their rows' text.

        This is for the few rows in which a cell's rounding to a float would be magnified, as it is
        in the log of 1.0001. `exact` takes the text of each field in `names`. A row that it refuses
        gets NaN.
        """
        if not np.any(mask):
            return values

        @cache
        def value_of(*texts: str) -> np.float64:
            try:
                return np.float64(to_float(exact(*texts)))
            except (InputError, AccuracyError):
                return np.float64(np.nan)

        if self.columns.keys().isdisjoint(names):
            return value_of(*(self.model.fields[name] for name in names))
        values = np.full(len(self), values, float)
        for i in np.flatnonzero(mask).tolist():
            values[i] = value_of(*(self._text(name, self.rows[i]) for name in names))
        return values

    def _text(self, name: str, at: int) -> str:
        return (
            self.cell(name, at) if self.cell and name in self.columns else self.model.fields[name]
        )

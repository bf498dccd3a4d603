"""The results of a block, gathered into columns as its groups and single rows are done."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bffref.tables.bulk.numbers import Floats, Rows, index_of


class FloatColumns:
    """A row that was given no value has NaN.

    One group mostly has the whole block. Its array is then kept and not copied, and its one value
    for all rows stays a single value.
    """

    def __init__(self, height: int) -> None:
        self._height = height
        self._columns: dict[str, Floats] = {}

    def put(self, name: str, rows: Rows, values: Floats) -> None:
        if len(rows) == self._height:
            self._columns[name] = values
            return
        if name not in self._columns:
            self._columns[name] = np.full(self._height, np.nan)
        self._columns[name][index_of(rows)] = values

    def get(self, name: str, rows: Rows) -> Floats:
        values = self._columns[name]
        return values[index_of(rows)] if np.ndim(values) else values

    def arrays(self, rows: Rows) -> dict[str, Any]:
        """These rows of every column. A single value is repeated, in an array that is read-only."""
        columns = {name: self.get(name, rows) for name in self._columns}
        return {n: x if np.ndim(x) else np.broadcast_to(x, len(rows)) for n, x in columns.items()}


class TextColumns:
    """The rows of a group share their texts, so each row holds only an index to them."""

    def __init__(self, height: int) -> None:
        self._texts: list[Mapping[str, str]] = [{}]  # The first is for the rows with no result.
        self._index: Any = np.zeros(height, np.int32)

    def put(self, rows: Rows, texts: Mapping[str, str]) -> None:
        if len(rows) == len(self._index):
            self._index = np.broadcast_to(len(self._texts), len(rows))
        else:
            self._index[index_of(rows)] = len(self._texts)
        self._texts.append(texts)

    def has(self, at: int) -> bool:
        return bool(self._index[at])

    def columns(self, rows: Rows, left_out: Mapping[str, Any]) -> dict[str, str | list[str]]:
        """These rows of every column but those `left_out`. One text stands for equal ones."""
        index = self._index[index_of(rows)]
        in_use = self._texts[1:] if index.all() else self._texts
        columns: dict[str, str | list[str]] = {}
        for name in {name for texts in in_use for name in texts} - left_out.keys():
            if len(values := {texts.get(name, "") for texts in in_use}) == 1:
                columns[name] = values.pop()
            else:
                choices = np.array([texts.get(name, "") for texts in self._texts], object)
                columns[name] = choices[index].tolist()
        return columns

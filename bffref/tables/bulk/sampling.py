"""A sample of rows that is spread evenly over a table, whose length need not be known.

To hold a row against its own p-value takes about a millisecond, so only a sample is checked. Row i
has the rank frac(i·φ), where φ is the golden ratio, and the rows of lowest rank are kept. However
many rows there turn out to be, the gaps between those kept have at most three lengths, of which
the longest is under three times the shortest (the three-distance theorem). Unlike every kth row,
they do not fall into step with rows that alternate.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

SIZE = 256
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)  # 2⁶⁴·frac(φ), so that a product's overflow drops the whole


class EvenSample:
    def __init__(self) -> None:
        self._kept: list[tuple[int, int, list[str]]] = []  # each row's rank, position and cells

    def offer(self, start: int, rows: NDArray[np.intp], cells: Callable[[int], list[str]]) -> None:
        """Offer some `rows` of the block that begins `start` rows below the table's first.

        `cells` gives a row of the block, and is called only for those that are kept for now.
        """
        ranks = (rows + start).astype(np.uint64) * _GOLDEN
        lowest = np.argpartition(ranks, SIZE)[:SIZE] if len(ranks) > SIZE else slice(None)
        to_beat = self._kept[-1][0] if len(self._kept) == SIZE else 2**64
        offered = zip(ranks[lowest].tolist(), rows[lowest].tolist(), strict=True)
        self._kept += [(rank, start + at, cells(at)) for rank, at in offered if rank < to_beat]
        self._kept = sorted(self._kept)[:SIZE]

    def rows(self) -> list[tuple[int, list[str]]]:
        """Each sampled row's position and cells, in the order of the table."""
        return sorted((position, cells) for _, position, cells in self._kept)

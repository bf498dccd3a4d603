"""A table's results for a caller in Python, with each column of numbers as an array of floats.

An empty cell becomes NaN. A file comes back as a dict of the columns that would have been written,
and a frame as a copy with the results added.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from bffref.fast.inputs import as_numbers
from bffref.tables.frames import FrameRecords
from bffref.tables.reader import CaseFile
from bffref.tables.results import RESULTS, Part, gathered
from bffref.tables.vocabulary import NUMBER_COLUMNS, is_missing

_WORDS = ("design_used", "stat_text", "measure_used", "proof")
_NUMBERS = NUMBER_COLUMNS.union(RESULTS).difference(_WORDS)
_ADDED = (*RESULTS, "omega_used", "log_bf10_digits")
# A proved bound stays true only if it is rounded outwards.
_OUTWARDS = {"log_bf10_lower": -np.inf, "log_bf10_upper": np.inf}
_OUTWARDS |= {"log_bf10_least": -np.inf, "log_bf10_greatest": np.inf}


def of_file(file: CaseFile, parts: Iterable[Part], with_digits: bool) -> dict[str, Any]:
    """The result has the columns that would be written, with the file's own first."""
    with gathered(file, parts) as results:
        columns = results.by_heading()
    own = list(columns)[: len(file.header.headings)]
    as_typed = {name for at, name in enumerate(own) if at not in file.header.rewritten}
    table: dict[str, Any] = dict(columns)
    for name in _NUMBERS.intersection(columns):
        texts = columns[name]
        with suppress(ValueError):  # a column with a cell that is no number stays text
            if name in as_typed:
                texts = ["" if is_missing(x.strip()) else file.reader.value(x, name) for x in texts]
            table[name] = _floats(name, texts, "log_bf10_lower" in columns)
    if with_digits:
        table["log_bf10_digits"] = columns["log_bf10"]
    return table


def added_to_frame(file: CaseFile, each: Iterable[Part], with_digits: bool) -> Any:
    """The frame's own columns stay as they are, so ω in the paper's units is `omega_used`."""
    records, parts = file.records, [part._replace(cells=[]) for part in each]
    assert isinstance(records, FrameRecords)
    filled = {name for part in parts for name in part.named}
    is_proved = "log_bf10_lower" in filled

    def column(name: str, is_number: bool) -> Any:
        pieces = [part.named.get(name, "") for part in parts]
        if is_number:
            pieces = [_floats(name, piece, is_proved) for piece in pieces]
        if len(parts[0].numbers) == records.height:
            return pieces[0]
        # A row that no part has, such as an empty one, keeps this blank.
        whole = np.full(records.height, np.nan) if is_number else np.full(records.height, "", "O")
        for part, piece in zip(parts, pieces, strict=True):
            whole[part.numbers] = piece
        return whole if is_number else whole.tolist()

    added = {name: column(name, name in _NUMBERS) for name in RESULTS if name in filled}
    if "measure" in file.reader.defaults:
        added["omega_used"] = column("omega", is_number=True)
    if with_digits:
        added["log_bf10_digits"] = column("log_bf10", is_number=False)
    return records.with_columns(added, earlier=_ADDED)


def _floats(name: str, texts: Sequence[str] | Any, is_proved: bool) -> Any:
    """Convert a column of a `Part`. One text for all rows gives one float."""
    if isinstance(texts, np.ndarray):
        return texts if texts.flags.writeable else texts.copy()  # as one repeated value is not
    if isinstance(texts, str):
        return float(_floats(name, [texts], is_proved)[0])
    if name in RESULTS:  # a bf10 may be past the range of any input, and is then inf or 0
        values = np.array([float(text or "nan") for text in texts])
    else:
        values = as_numbers([text or "nan" for text in texts], name)
    return np.nextafter(values, _OUTWARDS[name]) if is_proved and name in _OUTWARDS else values

"""A row of a table that holds a study, and errors that say where it is."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from bffref.errors import InputError
from bffref.reading.studies import Study


class Row(NamedTuple):
    number: int  # in a file, counted from 1 and including the header, as a spreadsheet does
    cells: list[str]  # as read
    study: Study


@contextmanager
def at_row(number: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        column = f", column {error.argument}" if error.argument else ""
        raise error.at(f"row {number}{column}") from None
    except ArithmeticError as error:  # an AccuracyError, or a value that is proved wrong
        raise type(error)(f"row {number}: {error}") from error

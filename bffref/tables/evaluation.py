"""A table's rows through the exact evaluator, and the texts that are written beside any result.

This process reads the rows, in order, so that their messages are in order too. The evaluating is
shared among worker processes. Reading therefore limits the speed, and must stay cheap.
"""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import islice
from typing import NamedTuple

from bffref.bayes_factor.evidence import Evidence, effect_fields
from bffref.cases.case import Case
from bffref.errors import AccuracyError, InputError
from bffref.reading.fields import CASE_FIELDS
from bffref.reading.rounding import Rounding, rounding_of
from bffref.reading.stand_ins import GUARD_DIGITS
from bffref.reading.studies import case_of, effect_of
from bffref.support import messages
from bffref.support.parallel import map_chunks
from bffref.support.rationals import to_text
from bffref.tables.bad_rows import Fault
from bffref.tables.header import Header
from bffref.tables.reader import CaseFile
from bffref.tables.results import Part
from bffref.tables.rows import Row, at_row

_PART_ROWS = 100


class Entry(NamedTuple):
    """An entry is a row of the output. One that was skipped, or is no case, has only its cells."""

    number: int
    cells: list[str]
    named: Mapping[str, str] = {}  # the columns that are added to those cells
    case: Case | None = None
    fault: Fault | None = None
    rounding: Rounding | None = None  # what the printed numbers stand for
    derived: str | None = None  # an input that had to be rounded


def parts(file: CaseFile, certify: bool, rounded_inputs: bool, jobs: int) -> Iterator[Part]:
    """Yield the table's rows with their results. A row that proves bad is reported to the file."""
    evaluate = partial(evaluated, digits=file.digits, certify=certify)
    done = map_chunks(evaluate, _entries(file, rounded_inputs), jobs)
    total = file.count() if messages.shows_progress() else None
    remaining = iter(messages.progress(done, total, "row"))
    while rows := list(islice(remaining, _PART_ROWS)):
        for entry in rows:
            if entry.fault:
                file.refuse(entry.number, entry.cells, entry.fault)
        names = {name for entry in rows for name in entry.named}
        yield Part(
            [entry.number for entry in rows],
            list(zip(*(entry.cells for entry in rows), strict=True)),
            {name: [entry.named.get(name, "") for entry in rows] for name in names},
        )


def entry_of(row: Row, header: Header, digits: int) -> Entry:
    """The entry has the row's case, and all that is written for it but its Bayes factor."""
    study, case, effect = row.study, case_of(row.study), effect_of(row.study)
    given = {**study.fields, "test": study.test}
    if effect and study.test == "f":
        given["convention"] = study.convention
    named = {n: given[n] for n in CASE_FIELDS if n in given and n not in header.positions}
    named["design_used"] = study.design.name if study.design_matters else ""
    named["df_used"] = "" if study.df is None else to_text(study.df)
    if effect:
        named["tau2_used"] = to_text(case.tau2, digits)
    if effect and effect.measure:
        named |= {"measure_used": effect.measure.name} | effect_fields(study, effect, digits)
    if "measure" in given and effect and effect.omega is not None:
        named["omega"] = to_text(effect.omega, digits + GUARD_DIGITS)  # which gives the same result
    if study.origin:
        named["stat_used"] = to_text(study.stat, digits + GUARD_DIGITS)
    if "reported" in given:
        named["stat_text"] = given["reported"]
    cells = list(row.cells)
    given.setdefault("stat", given.get("reported", ""))  # a typed r or p stays as it was typed
    for at, column in header.rewritten.items():
        cells[at] = given.get(column, "")
    return Entry(row.number, cells, named, case, derived=study.rounded_input)


def evaluated(chunk: list[Entry], digits: int, certify: bool) -> list[Entry]:
    """Add each entry's results, or the fault that prevents them. This may run in a worker."""
    done = []
    for number, cells, named, case, _, rounding, derived in chunk:
        try:
            results = Evidence.of(case, digits, certify, rounding, derived).fields() if case else {}
            if not derived:  # a column for the usual case would say nothing
                results.pop("proof", None)
            done.append(Entry(number, cells, {**named, **results}))
        except (InputError, AccuracyError) as fault:
            done.append(Entry(number, cells, fault=fault))
        except ArithmeticError:  # a value that is proved wrong, which no option may skip
            with at_row(number):
                raise
    return done


def _entries(file: CaseFile, rounded_inputs: bool) -> Iterator[Entry]:
    """Yield an entry for each row. Once the run is bound to fail, the rest are only checked."""
    for number, cells in file.records.rows():
        if (row := file.read(number, cells)) is None:
            continue
        if not isinstance(row, Row):
            entry = Entry(number, row)
        else:
            entry = Entry(number, row.cells)  # as it stays if the row proves bad
            with file.checking(row):
                rounding = rounding_of(row.study) if rounded_inputs else None
                entry = entry_of(row, file.header, file.digits)._replace(rounding=rounding)
        if file.bad_rows.skip or not file.bad_rows.count:
            yield entry

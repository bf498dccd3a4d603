"""What a program is sent, and how its output is matched to the rows."""

import csv
import io
import re
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from bffref.cases.spellings import fold
from bffref.conformance.asking import suite
from bffref.conformance.asking.answers import Answer, answer_of, are_by_study, for_group
from bffref.conformance.asking.problems import Problem
from bffref.support.rationals import quoted, to_fraction, to_text
from bffref.tables.vocabulary import ANSWER_COLUMNS, column_of, is_missing

_MAX_LINE = 100_000
_RATIO, _DIGITS_SENT = re.compile(r"-?\d+/\d+"), 60


class Reply(NamedTuple):
    """What could be read from one run's output."""

    answers: dict[int, Answer]  # by the problem's place in the batch
    rows_seen: int  # that hold an answer, whether or not they could be matched
    stopped_at: int | None = None  # the place where the output breaks off, if it shows that
    fault: str = ""  # why an answer is missing


def input_rows(batch: Sequence[Problem]) -> list[dict[str, str]]:
    columns = ["id", "group", *suite.INPUT_COLUMNS, *suite.later_columns(batch)]
    return [{name: _as_decimal(row[name]) for name in columns} for row in suite.rows_of(batch)]


def _as_decimal(cell: str) -> str:
    """A number that was derived may be a ratio such as 5/3, which few programs could read."""
    return to_text(to_fraction(cell, "a cell"), _DIGITS_SENT) if _RATIO.fullmatch(cell) else cell


def request(batch: Sequence[Problem]) -> str:
    stream, rows = io.StringIO(), input_rows(batch)
    csv.writer(stream, lineterminator="\n").writerows([rows[0], *(row.values() for row in rows)])
    return stream.getvalue()


def reply(output: str, batch: Sequence[Problem], finished: bool, is_first: bool = True) -> Reply:
    """Read CSV with an answer column, by id if it has them; or a log BF₁₀ on each line.

    The program `finished` if it ended with no crash or hang. `is_first` is false for a retry.
    """
    lines = [line[:_MAX_LINE].replace("\0", "") for line in output.splitlines()]
    for start, line in enumerate(lines):
        if header := _header_in(line):
            delimiter, names, column = header
            table = [_row(row, delimiter, names, column) for row in lines[start + 1 :]]
            if "id" in names:
                return _by_id(table, batch, finished)
            return _by_order([answer for _, answer in table], batch, finished, is_first)
    # With no header, the lines are an id and an answer, or else a bare answer.
    column = ANSWER_COLUMNS[0]
    ids = {id for problem in batch for id in (problem.id, *problem.row_ids())}
    table = [_row(line, ",", ["id", column], column) for line in lines]
    if any(id in ids and (answer.is_declined or not answer.note) for id, answer in table):
        return _by_id(table, batch, finished)
    bare = [line.strip().strip('"') for line in lines]
    answers = [_answer(text, column) if text else _garbled("a blank line", column) for text in bare]
    return _by_order(answers, batch, finished, is_first)


def _header_in(line: str) -> tuple[str, list[str], str] | None:
    """The delimiter, the columns' names and the answers' column, if this line is a header."""
    if "bf" not in line.lower():  # The name of every answer column has it.
        return None
    for delimiter in ",\t; ":
        names = [column_of(cell) or fold(cell) for cell in _cells(line, delimiter)]
        column = next((name for name in ANSWER_COLUMNS if name in names), None)
        # Without "id", words divided by spaces are more likely a banner than a header.
        if column and ("id" in names or delimiter != " "):
            return delimiter, names, column
    return None


def _cells(line: str, delimiter: str) -> list[str]:
    """Each line is parsed alone, so that a stray quotation mark spoils only its own."""
    rows = csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True)
    return [cell.strip() for cell in next(rows, [])]


def _row(line: str, delimiter: str, names: list[str], column: str) -> tuple[str, Answer]:
    cells = _cells(line, delimiter)
    row = dict(zip(names, cells, strict=False))
    if any(cells[len(names) :]):
        answer = _garbled("more cells than headings, as from a decimal comma or row names", column)
    elif column not in row:
        answer = _garbled("a short line", column)
    else:
        answer = _answer(row[column].replace(",", ".") if delimiter == ";" else row[column], column)
    return row.get("id", ""), answer


def _by_id(table: list[tuple[str, Answer]], batch: Sequence[Problem], finished: bool) -> Reply:
    """Match answers to problems by their ids. A group may be answered by name or row by row."""
    found: dict[str, Answer] = {}
    for id, answer in table:
        if found.setdefault(id, answer) != answer:
            found[id] = _garbled("two answers for one id", answer.column)
    groups = [[found.get(id, Answer()) for id in problem.row_ids()] for problem in batch]
    by_study = are_by_study(groups)
    answers = {}
    for at, (problem, rows) in enumerate(zip(batch, groups, strict=True)):
        given = [id in found for id in problem.row_ids()]
        if problem.id in found and (found[problem.id].texts or not any(given)):
            answers[at] = found[problem.id]
        elif all(given) or (finished and any(given)):
            answers[at] = for_group(rows, by_study=by_study)
    if not answers:
        shown = f"garbled: {quoted(table[0][0])} is not an id that was sent" if table else ""
        return Reply({}, 0, fault=shown or "left out")

    seen, last = len(answers), max(answers)
    if finished:  # It chose to leave out the cases that it went past.
        answers = {at: answers.get(at, Answer()) for at in range(last + 1)}
    if last + 1 == len(batch):
        return Reply(answers, seen, fault="left out")
    if finished:  # A pipeline may hide a crash, so the last answer may have been cut short.
        del answers[last]
    return Reply(answers, seen, last + 1, "left out")


def _by_order(
    lines: list[Answer], batch: Sequence[Problem], finished: bool, is_first: bool
) -> Reply:
    """Match answers to problems by their order, but only if their number leaves no doubt."""
    rows = [len(problem.rows) for problem in batch]
    # Leaving out what is not an answer drops a banner or a warning.
    kept = [answer for answer in lines if not answer.note or answer.note == "not offered"]
    # Only a lone case can be sure that a garbled line is its own.
    is_own = finished and len(batch) == 1 and len(lines) == rows[0]
    given = lines if is_own else kept
    # A group may have one line. But among the many retries of a faulty program, some would lose
    # just enough lines to look like that, and every later answer would go to the wrong case.
    may_combine = finished and (is_first or len(batch) == 1) and len(lines) != sum(rows)
    has_one_per_row = len(given) == sum(rows)
    if has_one_per_row or (may_combine and len(given) == len(batch)):
        each = iter(given)
        groups = [list(islice(each, count if has_one_per_row else 1)) for count in rows]
        by_study = are_by_study(groups)
        answers = {at: for_group(rows, by_study=by_study) for at, rows in enumerate(groups)}
        return Reply(answers, len(kept))
    shown = next((f"; {a.note.removeprefix('garbled: ')}" for a in lines if a.note), "")
    stopped_at = len(kept) if not finished and 0 < len(kept) < len(batch) else None
    return Reply({}, len(kept), stopped_at, f"garbled: {len(kept)} answers in the output{shown}")


def _answer(text: str, column: str) -> Answer:
    return Answer(column=column) if is_missing(text) else answer_of(text, column)


def _garbled(what: str, column: str) -> Answer:
    return Answer(column=column, note=f"garbled: {what}")

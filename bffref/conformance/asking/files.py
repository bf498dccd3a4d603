"""The problems in a case file, and the answers that stand beside them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any

from bffref.cases.designs import ESTIMATE, SIZE_NAMES
from bffref.cases.families import DEFAULT_FAMILY
from bffref.cases.spellings import fold
from bffref.conformance.asking import suite
from bffref.conformance.asking.answers import (
    Answer,
    answer_of,
    are_by_study,
    differ,
    for_group,
    parse,
)
from bffref.conformance.asking.problems import Problem
from bffref.errors import InputError
from bffref.reading.fields import CASE_FIELDS
from bffref.reading.studies import case_of, plain_fields
from bffref.support.messages import warn
from bffref.support.rationals import quoted, to_exact_text
from bffref.tables.reader import CaseFile, Dialect, open_cases
from bffref.tables.rows import Row, at_row
from bffref.tables.vocabulary import ANSWER_COLUMNS

# How to read a file, and the values for its every row.
OPTIONS = (*Dialect._fields, *CASE_FIELDS)


def opened(source: Any, options: Mapping[str, Any]) -> AbstractContextManager[CaseFile]:
    dialect = Dialect(**{name: options[name] for name in Dialect._fields if name in options})
    return open_cases(source, dialect, {name: options.get(name) for name in CASE_FIELDS})


def problems_in(cases: CaseFile) -> list[Problem]:
    return [problem for problem, _ in _grouped(cases)]


def answered_problems_in(cases: CaseFile) -> list[tuple[Problem, Answer]]:
    columns = [column for column in ANSWER_COLUMNS if column in cases.header.positions]
    if not columns:
        raise InputError(
            f"the file has no answers to judge: it needs a column {', '.join(ANSWER_COLUMNS[:-1])} "
            f"or {ANSWER_COLUMNS[-1]}",
            ANSWER_COLUMNS[0],
        )
    if len(columns) > 1:
        warn(f"of columns {', '.join(columns)}, only the first that a row fills is judged")
    # The vectors may be answered row by row, whether through a file or by a running program.
    are_vectors = suite.EXPECTED_COLUMN in cases.header.headings
    groups = []
    for problem, rows in _grouped(cases):
        answers = [_answer_in(row, columns) for row in rows]
        printed = () if are_vectors else tuple(row.study.fields for row in rows)
        groups.append((replace(problem, printed=printed), answers))
        filled = [answer.column for answer in answers if answer.texts]
        if differ(answers) and not (are_vectors and len(set(filled)) == 1):
            with at_row(problem.row_numbers[-1]):
                message = "the group has different answers, and takes one combined answer"
                raise InputError(message, filled[0])
    by_study = are_by_study(answers for _, answers in groups)
    return [(problem, for_group(answers, by_study=by_study)) for problem, answers in groups]


def as_case_file(answered: Sequence[tuple[Problem, Answer]]) -> Iterator[list[str]]:
    """The rows of a file that is judged as these answers are."""
    problems = [problem for problem, _ in answered]
    columns = list(dict.fromkeys(a.column for _, a in answered if a.texts)) or [ANSWER_COLUMNS[0]]
    rows = suite.rows_of(problems)
    yield [*suite.COLUMNS, *suite.later_columns(problems), *columns]
    for problem, answer in answered:
        missing = "not offered" if answer.is_declined else "" if answer.may_be_declined else "error"
        texts = [str(parse(text)) for text in answer.texts] or [missing]
        own = answer.column if answer.texts else columns[0]
        for text in (texts + [""] * len(problem.rows))[: len(problem.rows)]:
            yield [*next(rows).values(), *(text if column == own else "" for column in columns)]


def _answer_in(row: Row, columns: list[str]) -> Answer:
    for column in columns:
        if column in row.study.fields:
            return answer_of(row.study.fields[column], column)
    return Answer(column=columns[0])


def _inputs_of(row: Row) -> dict[str, str]:
    """Validated, and as an adapter takes them: with the statistic, and not its stand-ins."""
    study, case, fields = row.study, case_of(row.study), plain_fields(row.study)
    inputs = {name: fields[name] for name in CASE_FIELDS if name in fields}
    if inputs.get("prior") == DEFAULT_FAMILY:
        del inputs["prior"]
    if study.derived or any(caveat.is_note for caveat in study.caveats if "n" not in inputs):
        found = {"stat": study.stat, "df": study.df, "df2": study.df2, **vars(study.sizes)}
        texts = {name: to_exact_text(value) for name, value in found.items() if value is not None}
        inputs = (inputs | texts if study.derived else texts | inputs) | {"test": study.test}
        inputs["design"] = study.design.name
    if study.design == ESTIMATE:  # an adapter has no column for a standard error
        inputs = {
            n: text for n, text in inputs.items() if n not in ("design", "omega", *SIZE_NAMES)
        }
        inputs |= {"tau2": to_exact_text(case.tau2)} | (
            {"df": to_exact_text(case.df)} if case.df else {}
        )
    return inputs


def _drop_incomplete(groups: dict[str | int, list[Row]], cases: CaseFile) -> None:
    """A group's answer is for all of its studies, so it cannot be judged with one skipped."""
    if not cases.bad_rows.count or (at := cases.header.positions.get("group")) is None:
        return
    kept = {row.number for rows in groups.values() for row in rows}
    for number, cells in cases.records.rows():
        name = "".join(cells[at : at + 1]).strip()
        if number not in kept and name in groups:
            del groups[name]
            warn(f"group {quoted(name)} is not judged, as its row {number} was skipped")


def _grouped(cases: CaseFile) -> list[tuple[Problem, list[Row]]]:
    groups: dict[str | int, list[Row]] = {}
    inputs = {}
    for row in cases:
        with cases.checking(row):
            inputs[row.number] = _inputs_of(row)
            groups.setdefault(row.study.fields.get("group", row.number), []).append(row)
    _drop_incomplete(groups, cases)
    if not groups:
        raise InputError("the file has a header but no case to judge")
    positions = {fold(heading): at for at, heading in enumerate(cases.header.headings)}

    def cell(row: Row, name: str) -> str | None:
        return row.cells[positions[name]].strip() or None if name in positions else None

    return [
        (
            Problem(
                key if isinstance(key, str) else cases.label(rows[0]),
                tuple(inputs[row.number] for row in rows),
                tuple(row.number for row in rows),
                cell(rows[0], "tier"),
                cell(rows[0], "catches"),
                is_derived=any(row.study.derived for row in rows),
            ),
            rows,
        )
        for key, rows in groups.items()
    ]

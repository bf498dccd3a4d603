"""The problems in a case file, and the answers that stand beside them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any

from bffref.cases.designs import SIZE_NAMES
from bffref.cases.families import DEFAULT_FAMILY
from bffref.cases.spellings import fold
from bffref.conformance.asking import own_density, suite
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
from bffref.reading.studies import Study, case_of, effect_of, plain_fields
from bffref.support.messages import note, warn
from bffref.support.rationals import quoted, to_exact_text
from bffref.tables.reader import CaseFile, Dialect, open_cases
from bffref.tables.rows import Row, at_row
from bffref.tables.vocabulary import ANSWER_COLUMNS

_FOR_EVERY_ROW = (*CASE_FIELDS, "measure")
# The options say how to read a file, and give values for its every row.
OPTIONS = (*Dialect._fields, *_FOR_EVERY_ROW, "density")


def problems_in(source: Any, options: Mapping[str, Any]) -> list[Problem]:
    """The cases of a file, for a program to answer."""
    with _opened(source, options) as cases:
        return [problem.written_out() for problem, _ in _grouped(cases, options.get("density"))]


def answered_problems_in(source: Any, options: Mapping[str, Any]) -> list[tuple[Problem, Answer]]:
    with _opened(source, options) as cases:
        columns = _answer_columns(cases)
        groups = _grouped(cases, options.get("density"))
        are_vectors = suite.EXPECTED_COLUMN in cases.header.headings
    answered = []
    for problem, rows in groups:
        answers = [_answer_in(row, columns) for row in rows]
        filled = [answer.column for answer in answers if answer.texts]
        # The vectors may be answered row by row, whether through a file or by a running program.
        may_differ = are_vectors and len(set(filled)) == 1
        if differ(answers) and not may_differ:
            with at_row(problem.row_numbers[-1]):
                message = "the group has different answers, and takes one combined answer"
                raise InputError(message, filled[0])
        if not are_vectors:  # A vector's statistic is exact, but any other may have been rounded.
            problem = replace(problem, printed=tuple(row.study.fields for row in rows))
        answered.append((problem, answers))
    by_study = are_by_study(answers for _, answers in answered)
    return [(problem, for_group(answers, by_study=by_study)) for problem, answers in answered]


def as_case_file(answered: Sequence[tuple[Problem, Answer]]) -> Iterator[list[str]]:
    """The rows of a file that is judged as these answers are."""
    problems = [problem for problem, _ in answered]
    columns = list(dict.fromkeys(a.column for _, a in answered if a.texts)) or [ANSWER_COLUMNS[0]]
    rows = suite.rows_of(problems)
    yield [*suite.COLUMNS, *suite.later_columns(problems), *columns]
    for problem, answer in answered:
        texts = iter([str(parse(text)) for text in answer.texts] or [_in_place_of(answer)])
        own = answer.column if answer.texts else columns[0]
        for _ in problem.rows:  # A group's one answer stands on its first row.
            text = next(texts, "")
            yield [*next(rows).values(), *(text if column == own else "" for column in columns)]


def _in_place_of(missing: Answer) -> str:
    """A cell that reads back as the same kind of missing answer."""
    if missing.is_declined:
        return "not offered"
    return "" if missing.may_be_declined else "error"


def _opened(source: Any, options: Mapping[str, Any]) -> AbstractContextManager[CaseFile]:
    dialect = Dialect(**{name: options[name] for name in Dialect._fields if name in options})
    for_every_row = {name: options.get(name) for name in _FOR_EVERY_ROW}
    if "density" not in options:
        return open_cases(source, dialect, for_every_row)
    # The reader's note is to name the density as the prior.
    priors = {"prior": [own_density.as_text(options["density"])]}
    return open_cases(source, dialect, for_every_row, priors=priors)


def _answer_columns(cases: CaseFile) -> list[str]:
    columns = [column for column in ANSWER_COLUMNS if column in cases.header.positions]
    if not columns:
        raise InputError(
            f"the file has no answers to judge: it needs a column {', '.join(ANSWER_COLUMNS[:-1])} "
            f"or {ANSWER_COLUMNS[-1]}",
            ANSWER_COLUMNS[0],
        )
    if len(columns) > 1:
        warn(f"of columns {', '.join(columns)}, only the first that a row fills is judged")
    return columns


def _answer_in(row: Row, columns: list[str]) -> Answer:
    for column in columns:
        if column in row.study.fields:
            return answer_of(row.study.fields[column], column)
    return Answer(column=columns[0])


def _grouped(cases: CaseFile, density: object) -> list[tuple[Problem, list[Row]]]:
    """Each problem with its rows. `density` is the option, if it was given."""
    for_every_row = None if density is None else own_density.as_text(density)
    positions = {fold(heading): at for at, heading in enumerate(cases.header.headings)}

    def cell(row: Row, name: str) -> str | None:
        """From a column that is the checker's own, and which the reader of tables leaves alone."""
        return (row.cells[positions[name]].strip() or None) if name in positions else None

    at = positions.get("density")
    has_formulas = at is not None and any(map(_is_formula, cases.header.cells(at)))
    if at is not None and has_formulas:
        cases.header.declared.add(at)  # The reader is not to warn that this column went unread.

    groups: dict[str | int, list[Row]] = {}  # by the group's name, or else by the row's number
    inputs = {}
    for row in cases:
        with cases.checking(row):
            key = row.study.fields.get("group", row.number)
            formula = _density_of(cell(row, "density"), for_every_row)
            inputs[row.number] = _inputs_of(row.study, formula)
            if key in groups and formula != inputs[groups[key][0].number].get("density"):
                raise InputError("the studies of a group must have the same density", "density")
            groups.setdefault(key, []).append(row)
    if has_formulas:
        note("a formula in the column density is that row's prior, in place of the one above")
    _drop_incomplete(groups, cases)
    if not groups:
        raise InputError("the file has a header but no case to judge")

    def problem_of(key: str | int, rows: list[Row]) -> Problem:
        return Problem(
            id=key if isinstance(key, str) else cases.label(rows[0]),
            rows=tuple(inputs[row.number] for row in rows),
            row_numbers=tuple(row.number for row in rows),
            tier=cell(rows[0], "tier"),
            catches=cell(rows[0], "catches"),
            is_from_file=True,
            is_derived=any(row.study.derived for row in rows),
        )

    return [(problem_of(key, rows), rows) for key, rows in groups.items()]


def _is_formula(cell: str) -> bool:
    """A column named density that holds no formula is about something else."""
    return "lam" in cell


def _density_of(cell: str | None, for_every_row: str | None) -> str | None:
    """A row's prior, from its own cell or from the option."""
    if cell is None or not _is_formula(cell):
        return for_every_row
    own = own_density.as_text(cell)
    if for_every_row and own.replace(" ", "") != for_every_row.replace(" ", ""):
        message = f"density is {quoted(own)} in the file, but is given as {quoted(for_every_row)}"
        raise InputError(message, "density", "contradiction")
    return own


def _inputs_of(study: Study, density: str | None) -> dict[str, str]:
    """A row's inputs, validated, in the columns that an adapter takes.

    An adapter has no column for a p, a standard error or a measure. So it gets the statistic in
    place of its stand-ins, and ω in the paper's units.
    """
    fields = plain_fields(study)
    inputs = {name: fields[name] for name in CASE_FIELDS if name in fields}
    if inputs.get("prior") == DEFAULT_FAMILY:
        del inputs["prior"]
    has_assumed_sizes = "n" not in inputs and any(caveat.is_note for caveat in study.caveats)
    if study.derived or has_assumed_sizes:
        found = {"stat": study.stat, "df": study.df, "df2": study.df2, **vars(study.sizes)}
        texts = {name: to_exact_text(value) for name, value in found.items() if value is not None}
        inputs = inputs | texts if study.derived else texts | inputs
        inputs |= {"test": study.test, "design": study.design.name}

    if density:
        with_density = {**study.fields, "density": density}
        case_of(replace(study, fields=own_density.as_plain_fields(with_density)))  # to validate
        inputs["density"] = density
    elif not study.design.size_names:  # Its N comes from a standard error, so τ² is sent.
        inputs["tau2"] = to_exact_text(case_of(study).tau2)
    else:
        case_of(study)  # This validates the prior.
        effect = effect_of(study) if "measure" in study.fields else None
        if effect and effect.omega is not None:
            inputs["omega"] = to_exact_text(effect.omega)
    if not study.design.size_names:
        inputs = {n: x for n, x in inputs.items() if n not in ("design", "omega", *SIZE_NAMES)}
        if study.df is not None:
            inputs["df"] = to_exact_text(study.df)
    return inputs


def _drop_incomplete(groups: dict[str | int, list[Row]], cases: CaseFile) -> None:
    """A group's answer is for all of its studies, so it cannot be judged with one skipped."""
    at = cases.header.positions.get("group")
    if at is None or not cases.bad_rows.count:
        return
    kept = {row.number for rows in groups.values() for row in rows}
    for number, cells in cases.records.rows():
        name = cells[at].strip() if at < len(cells) else ""
        if number not in kept and name in groups:
            del groups[name]
            warn(f"group {quoted(name)} is not judged, as its row {number} was skipped")

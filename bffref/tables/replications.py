"""The studies in a table, for a curve that combines them.

No arithmetic can show that rows are independent studies. So they are combined in silence only if
the user says so, or if the table labels them as studies. Rows that are plainly something else, such
as the terms of one model, are refused.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from bffref.cases.families import DEFAULT_FAMILY, FAMILIES
from bffref.cases.spellings import fold, usual
from bffref.cases.values import non_negative
from bffref.errors import InputError
from bffref.reading.fields import SCALE_FIELDS, same_value
from bffref.reading.studies import Study
from bffref.support.messages import option, warn
from bffref.support.rationals import quoted
from bffref.tables.columns import listed
from bffref.tables.reader import CaseFile, Dialect, open_cases
from bffref.tables.rows import Row
from bffref.tables.vocabulary import is_missing, is_number

# The values asked for each of prior, r and shape; none if it was not given.
Asked = Mapping[str, Sequence[Any]]

_MAX_STUDIES = 100_000
_DEFAULTS = {"prior": DEFAULT_FAMILY, "r": "1", "shape": "1"}
# A folded heading, or every cell of a column, that says that its rows are separate studies.
_A_STUDY = r"(?:study|studies|site|trial|lab|cent(?:re|er)|cohort|experiment|replication)"
_HEADING_OF_STUDIES = re.compile(
    rf"{_A_STUDY}(?:s|id|name|label|no|number)?|(?:first)?authors?(?:year)?|studlab|slab"
)
_CELL_OF_A_STUDY = re.compile(rf"{_A_STUDY}[\W_]*(?:\d+|\b[a-z])", re.IGNORECASE)
# Headings, as folded, of a column that says what each row tests.
_NAMES_A_QUESTION = re.compile(
    r"term|predictor|contrast|coefficient|snp(?:id)?|rs(?:id)?|marker(?:id|name)?|variant(?:id)?"
)
# Rows that only one analysis has: a model's intercept, and other tests of the same data.
_OF_ONE_ANALYSIS = re.compile(
    r"intercept|const(?:ant)?|cons|equalvariancesnotassumed|pillai.*|wilks.*|likelihoodratio"
    r"|loglikelihood|cressieread|.*continuitycorrection.*|greenhousegeisser"
)


class StudiesRead(NamedTuple):
    studies: list[Study]
    labels: list[str]
    asked: Asked  # completed by the table's own columns
    doubt: str | None  # the warning that is due unless the user says that the rows are independent


class _Column(NamedTuple):
    at: int
    heading: str
    values: list[str]  # each distinct one, in the order of the rows


def studies_in(
    source: Any, dialect: Dialect, options: Mapping[str, Any], asked: Asked, digits: int
) -> StudiesRead:
    rows: list[Row] = []
    common: dict[str, str] = {}
    with open_cases(source, dialect, options, digits, asked) as file:
        file.names_rows = True
        _ignore_overruled(file, asked)
        for row in file:
            with file.checking(row):
                row.study.effective_n()
                _check_same_prior(row.study.fields, common)
                rows.append(row)
            if len(rows) > _MAX_STUDIES:
                raise InputError(f"a curve combines at most {_MAX_STUDIES:,} studies")
        if not rows:
            raise InputError("the table has a header but no studies")
        columns = _columns(file, rows)
        studies_column = next((one for one in columns if _labels_studies(one, len(rows))), None)
        if studies_column is None:
            _refuse_other_questions(file, columns, len(rows))
        labels = list(map(file.label, rows))
        if studies_column and file.header.label_position is None:
            labels = studies_column.values
    studies = [row.study for row in rows]
    if len({study.fields.get("group") for study in studies}) > 1:
        warn("column group is not used: all the rows are combined in one curve")
    filled = {name for study in studies for name in study.fields}
    asked = {name: [common[name]] if name in filled else asked[name] for name in asked}
    is_clear = studies_column is not None or len(rows) == 1
    doubt = None if is_clear else _not_known_to_be_independent(columns, len(rows))
    return StudiesRead(studies, labels, asked, doubt)


def _ignore_overruled(file: CaseFile, asked: Asked) -> None:
    unused = [*SCALE_FIELDS, *(name for name in asked if asked[name])]
    if asked["prior"] and "prior" in file.header.positions:  # the file's shapes go with its priors
        families = (FAMILIES.get(usual("prior", name)) for name in asked["prior"])
        unused += sorted({"r", "shape"} - {family.shape_name for family in families if family})
    for column in unused:
        if column in file.header.positions:
            warn(f"column {column} is not used: a curve sets it from the options")
            file.ignore(column)


def _check_same_prior(fields: Mapping[str, str], common: dict[str, str]) -> None:
    """Refuse a row whose prior is not that of the first sound row, which fills `common`."""
    own = {name: fields.get(name, default) for name, default in _DEFAULTS.items()}
    for name in ("r", "shape"):
        non_negative(own[name], name)
    for name, value in own.items():
        if not same_value(common.setdefault(name, value), value):
            message = f"a curve has one {name} for all its studies: give {option(name)}"
            raise InputError(message, name, "contradiction")


def _columns(file: CaseFile, rows: list[Row]) -> list[_Column]:
    """The columns that may say what a row is: those that give a study none of its numbers."""
    header = file.header
    # A table of χ² tests names them in the column that gives the test.
    tests = [at for name, at in header.positions.items() if name == "test" and header.layouts]
    return [
        _Column(at, header.headings[at], list(dict.fromkeys(row.cells[at].strip() for row in rows)))
        for at in sorted({*header.unread(), *tests})
    ]


def _labels_studies(column: _Column, count: int) -> bool:
    """Whether the column says that each of the `count` rows is a study of its own."""
    if len(column.values) < count or "" in column.values:
        return False
    is_headed = _HEADING_OF_STUDIES.fullmatch(fold(column.heading))
    return bool(is_headed) or all(map(_CELL_OF_A_STUDY.fullmatch, column.values))


def _refuse_other_questions(file: CaseFile, columns: list[_Column], count: int) -> None:
    """The terms of one model, or several tests of one table, are not replications."""
    if any(fold(one.heading) == "label" and len(one.values) == count for one in columns):
        return  # This is our own heading for a study's name, although it proves nothing.
    is_genetic = any(one.name in ("PLINK", "REGENIE") for one in file.header.layouts)
    is_one_analysis = file.reader.summary_rows.may_exist
    for at, heading, values in columns:
        folded = fold(heading)
        if at in file.header.declared or folded == "label" or _HEADING_OF_STUDIES.fullmatch(folded):
            continue
        is_question = _NAMES_A_QUESTION.fullmatch(folded) or (
            is_genetic and folded in ("test", "id")
        )
        names = [x for x in values if not is_missing(x) and (is_question or not is_number(x))]
        is_plain = is_question or any(_OF_ONE_ANALYSIS.fullmatch(fold(name)) for name in names)
        may_label_rows = at < 3  # Programs put what a row tests at its start.
        if len(names) > 1 and (is_plain or (is_one_analysis and may_label_rows)):
            heading = heading or str(at + 1)
            raise InputError(
                f"the rows are not replications of one test: column {quoted(heading)} has "
                f"{listed(names, 3)}. A table gives each its own Bayes factor; for a curve, keep "
                f"one row a study, or give {option(ignore=heading)} to combine them all the same",
                "source",
                "ambiguous",
            )


def _not_known_to_be_independent(columns: list[_Column], count: int) -> str:
    """The warning shows a column that tells what the rows are, so that the user can judge."""
    clue = ""
    of_studies = [one for one in columns if _HEADING_OF_STUDIES.fullmatch(fold(one.heading))]
    varying = [one for one in columns if len(one.values) > 1]
    if of_studies:
        clue = f" (column {quoted(of_studies[0].heading)} does not give each a name of its own)"
    elif varying:
        at, heading, values = varying[0]
        clue = f" (column {quoted(heading or str(at + 1))} has {listed(values, 3)})"
    return (
        f"the {count:,} rows are multiplied as independent studies, but nothing says that they "
        f"are{clue}. If they share data, as the terms of one model or the looks at one trial do, "
        "this result is wrong: use table in place of curve, for a Bayes factor for each row. If "
        f"they are independent, give {option(combine='separate')} for an effect in each, or "
        f"{option(combine='common')} for one effect in common"
    )

"""The studies in a table, for a curve that multiplies their Bayes factors."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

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
_SUMMARY_LABELS = ("total", "sum", "mean", "average", "overall", "combined", "pooled", "all")
_NAMES_A_STUDY = ("label", "study", "studyid", "site", "lab", "author", "authors", "cohort")
# Headings, as folded, of a column that says what each row tests.
_NAMES_A_QUESTION = re.compile(
    r"term|predictor|contrast|coefficient|snp(?:id)?|rs(?:id)?|marker(?:id|name)?|variant(?:id)?"
)
_MAY_NAME_A_QUESTION = ("variable", "gene", "outcome")
# Rows that only one analysis has: a model's intercept, and other tests of the same data.
_OF_ONE_ANALYSIS = re.compile(
    r"intercept|const(?:ant)?|cons|equalvariancesnotassumed|pillai.*|wilks.*|likelihoodratio"
    r"|loglikelihood|cressieread|.*continuitycorrection.*|greenhousegeisser"
)


def studies_in(
    source: Any, dialect: Dialect, options: Mapping[str, Any], asked: Asked, digits: int
) -> tuple[list[Study], list[str], Asked]:
    """The studies and their labels, with `asked` completed by the table's own columns."""
    rows: list[Row] = []
    common: dict[str, str] = {}
    with open_cases(source, dialect, options, digits, asked) as file:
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
        _check_one_question(file, rows)
        labels = list(map(file.label, rows))
    for row, label in zip(rows, labels, strict=True):
        if fold(label) in _SUMMARY_LABELS:
            warn(f"row {row.number}: {quoted(label)} is counted as one more study")
    studies = [row.study for row in rows]
    if len({study.fields.get("group") for study in studies}) > 1:
        warn("column group is not used: all the rows are combined in one curve")
    filled = {name for study in studies for name in study.fields}
    return studies, labels, {n: [common[n]] if n in filled else asked[n] for n in asked}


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
    """The first sound row fills `common`."""
    own = {name: fields.get(name, default) for name, default in _DEFAULTS.items()}
    for name in ("r", "shape"):
        non_negative(own[name], name)
    for name, value in own.items():
        if not same_value(common.setdefault(name, value), value):
            message = f"a curve has one {name} for all its studies: give {option(name)}"
            raise InputError(message, name, "contradiction")


def _check_one_question(file: CaseFile, rows: list[Row]) -> None:
    """The terms of one model, or several tests of one table, are not replications."""
    header = file.header
    folded = [fold(heading) for heading in header.headings]
    values = [
        list(dict.fromkeys(row.cells[at].strip() for row in rows)) for at in range(len(folded))
    ]
    if any(
        name in _NAMES_A_STUDY and len(values[at]) == len(rows) for at, name in enumerate(folded)
    ):
        return  # each row has a study of its own
    is_genetic = any(one.name in ("PLINK", "REGENIE") for one in header.layouts)
    # A meta-analyst's table has studies for rows. Any other program's has terms or tests.
    is_output = any(one.name not in ("metafor", "ANOVA table") for one in header.layouts)
    is_output = is_output or {"stat", "estimate", "se"} <= header.positions.keys()
    is_one_analysis = file.reader.summary_rows.may_exist
    # A table of χ² tests names them in the column that gives the test.
    tests = [at for name, at in header.positions.items() if name == "test" and header.layouts]
    doubt = None
    for at in sorted({*header.unread(), *tests} - header.settled):
        is_question = _NAMES_A_QUESTION.fullmatch(folded[at]) or (
            is_genetic and folded[at] in ("test", "id")
        )
        names = [x for x in values[at] if not is_missing(x) and (is_question or not is_number(x))]
        if len(names) < 2 or folded[at] in _NAMES_A_STUDY:
            continue
        heading = header.headings[at] or str(at + 1)
        found = f"column {quoted(heading)} has {listed(names, 3)}"
        way = f"keep one row a study, or give {option(ignore=heading)} to combine them all the same"
        is_plain = is_question or any(_OF_ONE_ANALYSIS.fullmatch(fold(name)) for name in names)
        may_label_rows = at < 3  # programs put what a row tests at its start
        if is_plain or (is_one_analysis and may_label_rows):
            raise InputError(
                f"the rows are not replications of one test: {found}. A table gives each its own "
                f"Bayes factor; for a curve, {way}",
                "source",
                "ambiguous",
            )
        if folded[at] in _MAY_NAME_A_QUESTION or (is_output and may_label_rows):
            doubt = doubt or f"{found}, and its rows are multiplied as replications: {way}"
    if doubt:
        warn(doubt)

"""Where a curve's studies come from: a table, or the arguments themselves."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from bffref.cases.case import is_test_result
from bffref.cases.rules import Caveat
from bffref.cases.spellings import usual
from bffref.errors import InputError
from bffref.formulas.notation import TESTS
from bffref.reading.fields import read_fields
from bffref.reading.grids import is_sequence
from bffref.reading.self_check import SelfCheck, check_alone
from bffref.reading.stand_ins import SOURCES, STAND_IN_FIELDS, best_source
from bffref.reading.studies import Study, make_study
from bffref.reading.typed import is_typed
from bffref.support import messages
from bffref.tables.models import is_fitted


def is_table(first: object) -> bool:
    """Whether a lone first argument is a table's path or content, and not a test or a result."""
    if is_test_result(first):  # R's result arrives as a dict, as columns may.
        return False
    if not isinstance(first, str):
        is_frame = hasattr(first, "columns")
        return is_frame or isinstance(first, Mapping | os.PathLike) or is_fitted(first)
    is_study = is_typed(first) or usual("test", first) in TESTS
    # Path.exists would raise an error for text that cannot be a file's name.
    return first not in TESTS and (os.path.exists(first) or not is_study)  # noqa: PTH110


def studies_given(fields: dict[str, Any], digits: int) -> tuple[list[Study], list[str]]:
    """The studies and their labels. Each field has one value, or one for each study."""
    rows, studies, check = _rows(fields), [], SelfCheck()
    if len(rows) == 1:
        study = make_study(**rows[0], digits=digits)
        study.effective_n()
        check_alone(study)
        return [study], ["study 1"]
    caveats: dict[str, tuple[str, Caveat]] = {}  # the first of each kind
    for i, row in enumerate(rows):
        place = f"study at index {i}"
        try:
            studies.append(study := make_study(**row, digits=digits))
            study.effective_n()
        except InputError as error:
            raise error.at(place) from None
        check.add(place, study)
        for caveat in study.caveats:
            caveats.setdefault(caveat.template, (place, caveat))
    for place, caveat in caveats.values():
        (messages.assumed if caveat.is_note else messages.warn)(f"{place}: {caveat.text()}")
    check.finish()
    return studies, [f"study {i + 1}" for i in range(len(rows))]


def check_same_scale(studies: Sequence[Study], labels: Sequence[str]) -> None:
    """Refuse studies in which one ω would mean different things."""
    for study, label in zip(studies, labels, strict=True):
        if (scale := _scale(study)) != (first := _scale(studies[0])):
            raise InputError(
                f"effects on different scales cannot be combined: {labels[0]!r} has the {first} "
                f"and {label!r} has the {scale}",
                "design",
            )


def _scale(study: Study) -> str:
    if study.test == "f" and "measure" not in study.fields:
        return f"{study.design} design ({study.convention})"
    return f"{study.design} design"


def _rows(fields: dict[str, Any]) -> list[dict[str, Any]]:
    if any(is_test_result(fields[name]) for name in ("test", "stat", "correlation")):
        fields = read_fields(fields)  # its statistic and df are arrays if it ran along an axis
    columns = {name: list(value) for name, value in fields.items() if is_sequence(value, name)}
    count = len(next(iter(columns.values()), [None]))
    # One statistic is not to be counted as several studies.
    given = [name for name in ("stat", *STAND_IN_FIELDS) if fields.get(name) is not None]
    source = SOURCES[best][0] if (best := best_source(given)) else next(iter(given), "test")
    has_results = any(map(_is_result, columns.get("test", ())))
    if count != 1 and not has_results and source not in columns:
        message = f"{source} must have an entry for each study, as other arguments do"
        raise InputError(message, source)
    for name, column in columns.items():
        if not count:
            raise InputError(f"{name} is empty: give at least one study", name)
        if len(column) != count:
            message = f"{name} must have one entry for each of the {count} studies"
            raise InputError(f"{message}, not {len(column)}", name)
    return [fields | {name: each[i] for name, each in columns.items()} for i in range(count)]


def _is_result(value: object) -> bool:
    return is_typed(value) or is_test_result(value)

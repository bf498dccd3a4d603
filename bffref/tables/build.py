"""`bffref.table`: a Bayes factor for every row of a file, a frame or a fitted model."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from typing import Any

from bffref.cases.defaults import MOMENT, PUBLISHED, TWO_SIDED, UNSTATED
from bffref.errors import InputError
from bffref.support.loading import LOADING
from bffref.support.messages import option
from bffref.support.precision import check_digits
from bffref.support.rationals import Real, whole_number
from bffref.tables import evaluation, writer
from bffref.tables.reader import CaseFile, Dialect, is_path, open_cases
from bffref.tables.results import Part, gathered

_FLOAT_DIGITS = 17


def table(
    source: Any,
    *,
    test: str | None = None,
    df: Real | None = None,
    df2: Real | None = None,
    alternative: str = TWO_SIDED,
    design: str | None = None,
    n: Real | None = None,
    n1: Real | None = None,
    n2: Real | None = None,
    predictors: Real | None = None,
    convention: str = PUBLISHED,
    estimate: Real | None = None,
    se: Real | None = None,
    variance: Real | None = None,
    correlation: Real | None = None,
    p: Real | None = None,
    tau2: Real | None = None,
    omega: Real | None = None,
    omega_vector: Sequence[Real] | None = None,
    measure: str | None = None,
    prior: str = MOMENT,
    r: Real = UNSTATED,
    shape: Real = UNSTATED,
    digits: int | None = None,
    fast: bool = False,
    certify: bool = False,
    rounded_inputs: bool = False,
    column: Mapping[str, object] | Iterable[str] | None = None,
    ignore: Iterable[object] | None = None,
    skip_bad_rows: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    output: str | os.PathLike[str] | None = None,
    json: bool = False,
    bom: bool = False,
    jobs: int = 1,
    ratio: Real | None = None,
    lower: Real | None = None,
    upper: Real | None = None,
    level: Real | None = None,
    ratio_se: Real | None = None,
    minus_log10_p: Real | None = None,
    one_sided_p: Real | None = None,
) -> Any:
    """A table with `log_bf10`, `bf10` and what was used added to every row, as floats.

    `source` is the path of a case file, a pandas or Polars frame, a dict of columns, or a fitted
    statsmodels regression or GLM. A frame comes back as a new frame of its kind, a model as a
    pandas frame with a row for each coefficient, and a path or a dict as a dict of columns.

    The keywords of `bffref.bf` give a value for every row. `column` names the heading to read as
    a field, as in `column={"estimate": "log OR"}`, and `ignore` those not to read. A row that
    cannot be used is an error, or with `skip_bad_rows` has NaN for its results. `fast` selects the
    float evaluator, which gives no `bf10`. Over 17 `digits` add the text `log_bf10_digits`.

    With `output`, the table is written there with every digit and None is returned: as CSV, or as
    the name or `json` says, and to standard output for "-". With `jobs` over 1, a script needs the
    guard `if __name__ == "__main__":`.

    >>> table({"t": [2.5, 0.4], "n": [40, 60]}, omega=0.5)["log_bf10"].round(3)
    array([ 1.583, -3.004])
    >>> results = table("example:stroop", omega=0.5, fast=True)
    >>> results["site"][0], round(float(results["log_bf10"][0]), 4)
    ('1', 28.0044)
    """
    options: dict[str, Any] = {"test": test, "df": df, "df2": df2, "alternative": alternative}
    options |= {"design": design, "n": n, "n1": n1, "n2": n2, "predictors": predictors}
    options |= {"convention": convention, "estimate": estimate, "se": se, "variance": variance}
    options |= {"correlation": correlation, "p": p, "tau2": tau2, "omega": omega}
    options |= {"omega_vector": omega_vector, "measure": measure}
    options |= {"ratio": ratio, "lower": lower, "upper": upper, "level": level}
    options |= {"ratio_se": ratio_se, "minus_log10_p": minus_log10_p, "one_sided_p": one_sided_p}
    options |= {"prior": prior, "r": r, "shape": shape}
    dialect = Dialect(encoding, decimal, sheet, column, ignore, skip_bad_rows)
    if fast and (certify or digits is not None):
        name = "certify" if digits is None else "digits"
        message = f"{option(fast=True)} gives floats, so it does not go with {option(name)}"
        raise InputError(message, name, "inapplicable")
    destination = None if output is None else os.fspath(output)
    usual_digits = _FLOAT_DIGITS if destination is None else 50
    digits = check_digits(usual_digits if digits is None else digits)
    jobs = whole_number(jobs, "jobs", 1, 10_000)
    as_json = json or writer.suffix_of(destination) == ".json"
    if destination is None and (json or bom):
        message = f"{option('json', 'bom')} say how to write a file: give {option('output')} too"
        raise InputError(message, "output", "missing")
    if as_json and bom:
        raise InputError(f"{option(bom=True)} is for CSV, and JSON must not have one", "bom")
    writer.check_destination(destination, "json" if as_json else "csv")

    with ExitStack() as stack:
        if destination is not None:  # opened first, so that it replaces the input last
            stream = stack.enter_context(writer.text_output(destination, bom=bom))
        if fast:
            with LOADING:
                from bffref.tables.bulk import blocks  # which loads NumPy

            file = stack.enter_context(open_cases(source, dialect, options, blocks.DIGITS))
            parts = blocks.parts(file, rounded_inputs, as_text=bool(destination or is_path(source)))
        else:
            file = stack.enter_context(open_cases(source, dialect, options, digits))
            parts = evaluation.parts(file, certify, rounded_inputs, jobs)
        parts = _with_messages(file, parts)
        if destination is None:
            with LOADING:
                from bffref.tables import floats  # which loads NumPy

            as_floats = floats.of_file if is_path(source) else floats.added_to_frame
            return as_floats(file, parts, digits > _FLOAT_DIGITS)

        _refuse_loss(file, source, destination, as_json)
        with gathered(file, parts) as results:
            _refuse_loss(file, source, destination, as_json)  # notes below the table are known now
            if as_json:
                results.write_json(stream)
            else:
                results.write_csv(stream, destination)
    return None


def _with_messages(file: CaseFile, parts: Iterable[Part]) -> Iterator[Part]:
    file.start()
    yield from parts
    file.finish()
    if not file.cases:
        raise InputError("the table has a header but no rows")


def _refuse_loss(file: CaseFile, source: Any, output: str, as_json: bool) -> None:
    """The output may take its input's place only if it holds all that the input did."""
    records = file.records
    above = [cell for cells in records.title for cell in cells if cell.strip()]
    is_table = records.delimiter and records.has_header and not (above or file.notes)
    if (as_json or not is_table) and is_path(source) and writer.is_same_file(str(source), output):
        message = f"cannot write {output!r}: it is the input, and more than its table would be lost"
        raise InputError(message, "output")

"""`bffref check`: judge another implementation's answers."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from bffref import conformance
from bffref.cli import bounding, vectors
from bffref.cli import options as shared
from bffref.conformance.asking.retries import DEFAULT_TIMEOUT
from bffref.conformance.asking.shell import words_of
from bffref.conformance.reporting import rendering
from bffref.conformance.verdicts.standard import DEFAULT_TOLERANCE
from bffref.errors import InputError
from bffref.support.messages import option
from bffref.support.parallel import available_cores
from bffref.tables.writer import check_destination, suffix_of, text_output

_CONTENT_OF_SUFFIX = {".json": "json", ".md": "markdown", ".xml": "junit"}
_WRITERS: dict[str, Callable[[conformance.Report], str]] = {
    "text": rendering.text,
    "markdown": conformance.Report.to_markdown,
    "junit": conformance.Report.to_junit,
    "json": lambda report: shared.to_json(report.to_dict()),
}


@click.command("check")
@click.argument("file", required=False)
@click.option("--run", metavar="COMMAND", help="A shell command that answers CSV on its input.")
@click.option(
    "--timeout",
    metavar="SECONDS",
    help=f"The longest that COMMAND may go without an answer.  [default: {DEFAULT_TIMEOUT}]",
)
@click.option("--save-answers", metavar="FILE", help="Save COMMAND's answers as a case file.")
@click.option(
    "--probe", is_flag=True, help="Ask COMMAND new cases where it fails for no known cause."
)
@click.option(
    "--baseline", metavar="REPORT.json", help="Fail only on cases that did not fail there."
)
@click.option("--no-diagnosis", is_flag=True, help="Skip the search for causes.")
@click.option(
    "--tolerance",
    metavar="NUMBER",
    default=DEFAULT_TOLERANCE,
    show_default=True,
    help="The error allowed in log BF, relative to it or to its terms where they exceed 1.",
)
@click.option("--rounded", is_flag=True, help="Accept answers right to the digits printed.")
@bounding.rounded_inputs_option
@bounding.certify_option
@click.option("--markdown", is_flag=True, help="Write Markdown; the default for -o FILE.md.")
@shared.json_option
@shared.output_option
@vectors.filter_options
@shared.study_options
@shared.prior_options
@shared.measure_option
@click.option(
    "--density",
    metavar="FORMULA",
    help="Judge against the integral under this prior on lam, such as 1/(tau2 + lam**2).",
)
@shared.jobs_option
@shared.file_options
def command(
    file: str | None,
    run: str | None,
    markdown: bool,
    as_json: bool,
    output: str | None,
    **options: Any,
) -> int:
    """Judge another implementation, and say why it is wrong. Exit status 1 unless all is right.

    FILE is a case file with answers in a column log_bf10, bf10, bf01, log_bf01 or log10_bf10; an
    option gives a value for every row. With --run, COMMAND answers FILE's cases, or without FILE
    the conformance vectors, among which the options then choose as they do for `bffref vectors`.
    With -o FILE.xml, the report is JUnit.

    \b
      bffref check answers.csv
      bffref check --run "Rscript adapter.R" --level omega
      bffref check --run "python cauchy.py" --test t --density "1/(tau2 + lam**2)"
    """
    if markdown and as_json:
        raise InputError("--markdown and --json are both given: give one of them")
    if as_json or markdown:
        content = "json" if as_json else "markdown"
    else:
        content = _CONTENT_OF_SUFFIX.get(suffix_of(output), "text")
    saved, baseline = options["save_answers"], options["baseline"]
    check_destination(output, content, file, baseline, *words_of(run or ""))
    if saved is not None and Path(saved).resolve() == Path(output or "-").resolve():
        raise InputError("--save-answers and the report need different files", "save_answers")
    given: dict[str, Any] = {"jobs": available_cores()} | vectors.keywords(options)
    if run is not None:
        report = conformance.check_command(run, file, **given)
    elif file is None:
        raise InputError("there is nothing to judge: give FILE, or --run COMMAND")
    elif unused := [name for name in ("timeout", "save_answers", "probe") if name in given]:
        raise InputError(f"{option(unused[0])} is for --run", unused[0], "inapplicable")
    else:
        report = conformance.check_file(file, **given)
    with text_output(output) as stream:
        click.echo(_WRITERS[content](report), stream)
    return 0 if report else 1

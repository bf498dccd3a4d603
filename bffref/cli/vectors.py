"""`bffref vectors`: the conformance cases, for another implementation to answer."""

from collections.abc import Callable, Mapping
from typing import Any

import click

from bffref import conformance
from bffref.cases.families import FAMILIES
from bffref.cli import options as shared
from bffref.conformance.asking import suite
from bffref.formulas.notation import TESTS
from bffref.formulas.table_2 import CONVENTIONS
from bffref.tables.writer import check_destination, suffix_of, text_output, write_csv


def _filter(name: str, values: str, help_text: str) -> Callable[[Any], Any]:
    return click.option(f"--{name}", metavar=values, multiple=True, help=help_text)


def filter_options(function: shared.Function) -> shared.Function:
    for option in (
        click.option("--no-groups", is_flag=True, help="Leave out the groups of replications."),
        _filter("level", "|".join(suite.LEVELS), "Cases that give τ², or those that give ω."),
        _filter("tier", "|".join(suite.TIERS), "Only these tiers."),
        _filter("test", "|".join(TESTS), "Only these tests, such as z,t."),
    ):
        function = option(function)
    return function


def keywords(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that were given, with --no-groups as groups=False."""
    keywords = {}
    for name, value in shared.given(options).items():
        if value is not False:  # which is a flag that was not typed
            keywords[name.removeprefix("no_")] = False if name.startswith("no_") else value
    return keywords


@click.command("vectors")
@filter_options
@_filter("alternative", "SIDE", "Of the z and t tests, only those with these sides.")
@_filter("design", "NAME", "Of the cases that give ω, only those with these designs.")
@click.option(
    "--r", metavar="NUMBER", help="The cases with this r. If none has it, all are given it."
)
@click.option(
    "--convention", metavar="|".join(CONVENTIONS), help="The linear model's.  [default: published]"
)
@click.option("--prior", metavar="|".join(FAMILIES), help="The cases' prior.  [default: moment]")
@click.option("--shape", metavar="NUMBER", help="As --r, for the inverse-moment prior's shape.")
@_filter("study", '"NAME=VALUE ..."', "Write a case of your own; repeat it for a group.")
@shared.output_option
@shared.bom_option
@shared.json_option
def command(output: str | None, as_json: bool, bom: bool, **options: Any) -> None:
    """Write the conformance cases as CSV, with their answers to 40 digits.

    Add a column log_bf10 with your own answers, and give the file to `bffref check`.
    """
    as_json = as_json or suffix_of(output) == ".json"
    check_destination(output, "json" if as_json else "csv")
    document = conformance.vectors(**keywords(options))
    with text_output(output, bom=bom and not as_json) as stream:
        if as_json:
            click.echo(shared.to_json(document), stream)
        else:
            # A column, since a line of comment would break a plain CSV reader.
            rows = [row | {"vectors_format": str(document["format"])} for row in document["rows"]]
            cells = ([cell or "" for cell in row.values()] for row in rows)
            write_csv(stream, [list(rows[0]), *cells], output)

"""Options and output that several commands share. Numbers stay text until they are validated."""

import json
import re
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import click

from bffref.cases.designs import DESIGNS
from bffref.cases.measures import MEASURES
from bffref.cases.spellings import usual
from bffref.errors import InputError
from bffref.formulas.notation import TESTS
from bffref.formulas.table_2 import CONVENTIONS
from bffref.reading.fields import CASE_FIELDS, read_fields
from bffref.reading.typed import is_typed
from bffref.support import messages
from bffref.support.rationals import quoted

Function = TypeVar("Function", bound=Callable[..., Any])


class SignedArguments(click.Command):
    """Takes -2.5 as an argument, and still refuses an unknown option."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        negative = re.compile(r"-(?:[\d.]|inf|nan)", re.IGNORECASE)
        # A leading space hides the sign from the parser, and numbers ignore it.
        return super().parse_args(ctx, [" " + arg if negative.match(arg) else arg for arg in args])


def _together(*decorators: Callable[[Any], Any]) -> Callable[[Function], Function]:
    def apply(function: Function) -> Function:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def _number(name: str, help_text: str) -> Callable[[Any], Any]:
    return click.option(name, metavar="NUMBER", help=help_text)


study_options = _together(
    _number("--df", "Degrees of freedom: ν for t, k for chi2 and f."),
    _number("--df2", "Denominator degrees of freedom m, for f."),
    click.option("--alternative", metavar="SIDE", help="two-sided (the default), greater or less."),
    click.option("--design", metavar="NAME", help=f"{', '.join(DESIGNS)}; usually inferred."),
    _number("--n", "Sample size, or number of pairs."),
    _number("--n1", "Size of the first of two samples."),
    _number("--n2", "Size of the second."),
    _number("--predictors", "Number of predictors in a regression."),
    click.option(
        "--convention",
        metavar="|".join(CONVENTIONS),
        help="The linear model's τ²: divisor 4 (published, the default) or 2 (mode).",
    ),
)
statistic_options = _together(
    _number("--estimate", "In place of a z or t statistic: an estimate, with --se."),
    _number("--se", "The standard error of the estimate, or of the ratio's log."),
    _number("--variance", "In place of --se: its square."),
    _number("--ratio", "In place of a statistic: an odds, risk or hazard ratio."),
    _number("--lower", "The lower end of the ratio's or the estimate's confidence interval."),
    _number("--upper", "Its upper end."),
    _number("--level", "The interval's confidence level.  [default: 0.95]"),
    _number("--ratio-se", "The ratio's own standard error, as Stata prints it."),
    _number("--correlation", "In place of a statistic: a correlation, with --n."),
    _number("--p", "In place of a statistic: its p-value, two-sided for z and t."),
    _number("--minus-log10-p", "In place of --p: −log10 of it."),
    _number("--one-sided-p", "In place of --p: the one-sided p, towards --alternative."),
)
prior_options = _together(
    _number("--tau2", "The prior's scale τ²."),
    _number("--omega", "The effect at the prior's mode: a standardized one, or on --measure."),
    click.option("--omega-vector", metavar="A,B,...", help="The effect's components, chi2 and f."),
    _number("--r", "The moment prior's order.  [default: 1]"),
    click.option("--prior", metavar="NAME", help="moment (the default) or inverse-moment."),
    _number("--shape", "The inverse-moment prior's shape.  [default: 1]"),
)
quiet_option = click.option(
    "--quiet",
    is_flag=True,
    expose_value=False,
    callback=lambda _context, _option, quiet: messages.hide_notes() if quiet else None,
    help="Leave out notes, such as how the input was read.",
)
file_options = _together(
    click.option("--encoding", metavar="NAME", help="The file's encoding, if it is unclear."),
    click.option(
        "--decimal", type=click.Choice(["point", "comma"]), help="The file's decimal mark."
    ),
    click.option("--sheet", metavar="NAME", help="The workbook's sheet, if several hold cases."),
    click.option(
        "--column", multiple=True, metavar="NAME=HEADING", help="Read HEADING as NAME; repeatable."
    ),
    click.option("--ignore", multiple=True, metavar="HEADING", help="Do not read it; repeatable."),
    click.option("--skip-bad-rows", is_flag=True, help="Go on without rows that cannot be used."),
    quiet_option,
)
measure_option = click.option(
    "--measure", metavar="NAME", help=f"The scale of the effects given: {', '.join(MEASURES)}."
)
density_option = click.option(
    "--density", metavar="FORMULA", help="A prior of your own, in lam. It need not be normalised."
)
test_option = click.option("--test", metavar="|".join(TESTS), help="The test, for every row.")
json_option = click.option("--json", "as_json", is_flag=True, help="Write JSON.")
output_option = click.option(
    "--output", "-o", metavar="FILE", help="Write to FILE, all or nothing."
)
# For every command that writes CSV: pass it on as `text_output(output, bom=...)`.
bom_option = click.option(
    "--bom", is_flag=True, help="Start CSV with a byte-order mark, for Excel to show accents."
)
jobs_option = click.option(
    "--jobs", type=click.IntRange(min=1), help="Processes to use.  [default: all cores]"
)


def given(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that were typed, as keywords. The function has the defaults."""
    return {name: value for name, value in options.items() if value not in (None, ())}


def case_fields(options: Mapping[str, Any]) -> dict[str, str]:
    """The options that are also columns of a case file."""
    return read_fields({name: options.get(name) for name in CASE_FIELDS})


def test_and_statistic(first: str | None, second: str | None, test: str | None) -> dict[str, Any]:
    """The keywords for the arguments TEST STAT or RESULT, where --test may name the test too."""
    if second is None and is_typed(first):
        return {"test": test, "stat": first}
    if first is not None and test is not None and usual("test", first) != usual("test", test):
        raise InputError(f"test is given as both {quoted(first)} and --test {test}", "test")
    return {"test": test if first is None else first, "stat": second}


def to_json(value: object) -> str:
    return json.dumps(value, indent=2, allow_nan=False)

"""`bffref bf`: one Bayes factor."""

from typing import Any

import click

from bffref.bayes_factor import bf
from bffref.cli import bounding
from bffref.cli import options as shared
from bffref.support.precision import MAX_DIGITS


@click.command("bf", cls=shared.SignedArguments)
@click.argument("first", required=False, metavar="(TEST STAT | RESULT)")
@click.argument("second", required=False, metavar="")
@click.option("--test", metavar="TEST", help="The test, for a typed result that names none.")
@shared.study_options
@shared.statistic_options
@shared.prior_options
@shared.measure_option
@click.option(
    "--digits", default=50, show_default=True, help=f"Significant digits, to {MAX_DIGITS}."
)
@bounding.certify_option
@bounding.rounded_inputs_option
@shared.json_option
@shared.quiet_option
def command(first: str | None, second: str | None, as_json: bool, **options: Any) -> None:
    """One Bayes factor, to any number of digits.

    TEST is z, t, chi2 or f, and RESULT is a result as a paper prints it. Give the effect that
    the alternative expects as --omega, with sample sizes, or the prior's scale as --tau2.

    \b
      bffref bf t 9.38 --n 84 --omega 0.89 --alternative greater
      bffref bf "F(2, 82) = 4.05" --tau2 3 --r 2.5 --digits 100
      bffref bf "chi2(6, N = 300) = 16" --measure w --omega 0.3
      bffref bf "HR 0.78 (95% CI 0.64 to 0.95)" --measure ratio --omega 0.8
      bffref bf z --estimate 2.4 --se 0.9 --design estimate --omega 2
    """
    statistic = shared.test_and_statistic(first, second, options.pop("test"))
    result = bf(**statistic, **shared.given(options))
    click.echo(shared.to_json(result.to_dict()) if as_json else str(result))

"""`bffref curve`: a Bayes factor function for one statistic or a file of studies."""

from contextlib import ExitStack
from typing import Any

import click

from bffref.cli import bounding, plotting
from bffref.cli import options as shared
from bffref.errors import InputError
from bffref.support.loading import LOADING
from bffref.tables.writer import check_destination, text_output, write_csv


@click.command("curve", cls=shared.SignedArguments)
@click.argument("first", required=False, metavar="(TEST STAT | RESULT | FILE)")
@click.argument("second", required=False, metavar="")
@shared.test_option
@shared.study_options
@shared.statistic_options
@click.option(
    "--combine",
    metavar="separate|common",
    help="Give independent studies an effect each (the default), or one effect in common, as a "
    "fixed-effect meta-analysis does.",
)
@click.option(
    "--r",
    multiple=True,
    metavar="NUMBER|ml|mom",
    help="The moment prior's order; repeatable. ml estimates it by maximum likelihood, and mom by "
    "the paper's method of moments.  [default: 1]",
)
@click.option("--ddof", default=0, help="With --r mom, 1 divides the variance by studies − 1.")
@click.option(
    "--prior",
    multiple=True,
    metavar="NAME",
    help="moment (the default) or inverse-moment; repeat for both.",
)
@click.option(
    "--shape",
    multiple=True,
    metavar="NUMBER",
    help="The inverse-moment prior's shape; repeatable.  [default: 1]",
)
@click.option("--omega", metavar="A,B,...|START:STOP:STEP", help="Chosen effects, or a grid.")
@shared.measure_option
@click.option(
    "--threshold",
    multiple=True,
    metavar="BF",
    help="Find where BF10 crosses this, as well as 1; may be repeated.",
)
@click.option("--digits", type=int, help="Use the exact evaluator, to this many digits.")
@bounding.rounded_inputs_option
@click.option("--certify", is_flag=True, hidden=True)  # It is taken only to be refused clearly.
@click.option("--output", "-o", metavar="FILE", help="Write the curve as CSV; - prints it.")
@shared.bom_option
@click.option("--each", is_flag=True, help="Give each study's own curve in the CSV and JSON.")
@plotting.plot_options
@click.option("--densities", metavar="FILE", help="Draw the prior for --omega, and the posterior.")
@shared.json_option
@shared.file_options
def command(
    first: str | None,
    second: str | None,
    threshold: tuple[str, ...],
    output: str | None,
    bom: bool,
    each: bool,
    as_json: bool,
    certify: bool,
    **options: Any,
) -> None:
    """The Bayes factor against effect size, for one statistic or for several studies combined.

    TEST is z, t, chi2 or f, and RESULT is a result as a paper prints it.

    \b
      bffref curve t 2.5 --n 50 --omega 0.5 --plot curve.pdf --densities posterior.pdf
      bffref curve "t(83) = 9.38" --n 84 --prior moment --prior inverse-moment
      bffref curve "chi2(6, N = 300) = 16" --measure w --omega 0.3
      bffref curve example:stroop --r ml --plot stroop.png
      bffref curve trials.csv --combine common --measure ratio --omega 0.8
    """
    with LOADING:
        from bffref.curves.build import curve  # which loads NumPy
        from bffref.curves.sources import is_table

    if certify:
        raise InputError(
            "a curve cannot be certified: use bf or table to prove each study's value at one effect"
        )
    plots = plotting.take_plots(options, "plot", "densities", source=first)
    check_destination(output, "csv", first)
    if output == "-" and as_json:
        raise InputError("--json and --output - both write to standard output: give one")

    if first and second is None and is_table(first):
        options["source"] = first
    else:
        options |= shared.test_and_statistic(first, second, options["test"])
        options["labels"] = ["the study"]
    result = curve(**shared.given(options))
    text = shared.to_json(result.report(threshold, each)) if as_json else result.summary(threshold)

    with ExitStack() as stack:  # nothing is saved until all is drawn
        stream = None if output is None else stack.enter_context(text_output(output, bom=bom))
        if plot := plots.get("plot"):
            result.plot(stack.enter_context(plot), studies=True, threshold=threshold)
        if densities := plots.get("densities"):
            result.plot_densities(stack.enter_context(densities))
        if stream:
            write_csv(stream, result.rows(each), output)
    click.echo(text, err=output == "-")

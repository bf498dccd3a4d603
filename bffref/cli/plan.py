"""`bffref plan`: the chances of evidence, and the sample size for a power."""

from dataclasses import replace
from typing import Any

import click

from bffref.cli import options as shared
from bffref.cli import plotting
from bffref.planning import plan
from bffref.planning.arguments import MAX_LOOKS
from bffref.support import messages


@click.command("plan", cls=shared.SignedArguments)
@click.argument("test")
@click.option(
    "--effect",
    metavar="NUMBER|A,B,...|START:STOP:STEP",
    help="The true effect, or several, on omega's scale. The null is 0, or a ratio of 1.",
)
@click.option("--effect-sd", metavar="NUMBER", help="Make the true effect normal about --effect.")
@click.option("--threshold", metavar="K", help="Evidence for the alternative is BF10 ≥ K.")
@click.option(
    "--null-threshold",
    metavar="K",
    help="Evidence for the null is BF01 ≥ K.  [default: --threshold]",
)
@click.option("--power", metavar="CHANCE", help="Find the least n with this chance of evidence.")
@click.option(
    "--looks",
    metavar="A,B,...|START:STOP:STEP",
    help=f"Stop at the first of these sizes that gives evidence; at most {MAX_LOOKS}.",
)
@click.option(
    "--allocation",
    metavar="RATIO",
    help="The first group's size over the second's, such as 2 or 3:2. --n and --looks then count "
    "the second, and the first is rounded up.",
)
@shared.study_options
@click.option("--se", metavar="NUMBER", help="In place of sizes: an estimate's standard error.")
@click.option("--variance", metavar="NUMBER", help="In place of --se: its square.")
@shared.prior_options
@shared.measure_option
@plotting.plot_options
@shared.json_option
def command(as_json: bool, **options: Any) -> None:
    """The chances of evidence, or the sample size to plan.

    TEST is z, t, chi2 or f. With sizes, this gives the chances of evidence for the alternative,
    for the null and for neither. With --power, it finds the least n that gives evidence for the
    alternative with that chance, or for the null if --effect is 0.

    --n and --looks count the whole sample, or its pairs. Under --design two-sample they count each
    group, and under --allocation the second group. --looks and --effect-sd are for z and t. An F
    test has df2 = n − df − 1, unless --df2 is given. --plot draws the chances against n, or against
    the true effect if there are several.

    \b
      bffref plan t --design two-sample --n 100 --omega 0.5 --effect 0.5 --threshold 5
      bffref plan z --omega 0.25 --effect 0 --threshold 6 --power 0.95 --plot plan.png
      bffref plan f --df 2 --measure f --omega 0.25 --effect 0.25 --threshold 10 --power 0.8
      bffref plan t --looks 20:200:20 --omega 0.5 --effect 0.3 --threshold 10
      bffref plan t --allocation 2 --looks 20:100:20 --omega 0.5 --effect 0,0.3,0.5 \\
        --threshold 10 --null-threshold 6
    """
    plot = plotting.take_plots(options, "plot").get("plot")
    result = plan(**shared.given(options))
    if plot:
        with plot as ax:
            result.plot(ax)
    for note in result.notes:
        messages.warn(note)
    click.echo(shared.to_json(result.to_dict()) if as_json else replace(result, notes=()))

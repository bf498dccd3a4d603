"""`bffref integrate`: one Bayes factor by quadrature of likelihood × prior."""

from typing import Any

import click

from bffref.bayes_factor.integrated import integrate
from bffref.cli import options as shared


@click.command("integrate", cls=shared.SignedArguments)
@click.argument("first", required=False, metavar="(TEST STAT | RESULT)")
@click.argument("second", required=False, metavar="")
@click.option("--test", metavar="TEST", help="The test, for a typed result that names none.")
@shared.study_options
@shared.statistic_options
@shared.prior_options
@shared.measure_option
@shared.density_option
@click.option("--digits", default=20, show_default=True, help="Significant digits.")
@shared.json_option
@shared.quiet_option
def command(first: str | None, second: str | None, as_json: bool, **options: Any) -> int:
    """One Bayes factor by numerical integration, under any prior.

    Give the study as to bf. Under our priors the closed form is shown beside the integral, and the
    exit status is 1 if they disagree. The integral's error is estimated, not proved.

    --density is a formula in lam, the non-centrality, in Python's syntax. It may use tau2, r, df
    and df2. A one-sided test keeps its own side of it.

    \b
      bffref integrate t 2.5 --n 40 --omega 0.5
      bffref integrate "t(9) = -4.06" --tau2 5 --density "1/(tau2 + lam**2)"
      bffref integrate z 2.5 --density "1 < lam < 3"
    """
    statistic = shared.test_and_statistic(first, second, options.pop("test"))
    result = integrate(**statistic, **shared.given(options))
    click.echo(shared.to_json(result.to_dict()) if as_json else str(result))
    return 1 if result.agrees is False else 0

"""`bffref derive`: SymPy finds a Bayes factor's formula, and shows its steps."""

from typing import Any

import click

from bffref.cli import options as shared
from bffref.support.loading import load


@click.command("derive")
@click.argument("test")
@click.option("--alternative", metavar="SIDE", help="two-sided (the default), greater or less.")
@shared.density_option
@click.option("--latex", is_flag=True, help="Write LaTeX, in the paper's symbols.")
@shared.json_option
def command(test: str, latex: bool, as_json: bool, **options: Any) -> int:
    """Derive a Bayes factor's formula with SymPy.

    TEST is z, t, chi2 or f. SymPy starts from the sampling density and the prior, and is not told
    the answer. The exit status is 1 if its result differs from the formula that bffref evaluates.

    \b
      bffref derive t
      bffref derive z --alternative greater --latex
      bffref derive t --density "exp(-lam**2/(2*tau2))"
    """
    # SymPy is slow to load, and `bffref --help` imports every command.
    derivation = load("bffref.symbolic").derivation(test, **shared.given(options))
    if as_json:
        click.echo(shared.to_json(derivation.to_dict()))
    else:
        click.echo(derivation.latex() if latex else str(derivation))
    return 1 if derivation.difference else 0

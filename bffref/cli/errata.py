"""`bffref errata`: the audit's findings, and what the misprinted Bayes factors give."""

import textwrap
from collections.abc import Iterator
from typing import Any

import click

from bffref.cli import options as shared
from bffref.errata import FINDINGS, Finding, compare, find, misprints
from bffref.errata.finding import AUDITED_VERSION, CONSEQUENCES
from bffref.errors import InputError
from bffref.support.precision import MAX_DIGITS, mp

_WIDTH, _LABEL_WIDTH, _SHOWN_DIGITS = 100, 14, 10


@click.command("errata", cls=shared.SignedArguments)
@click.argument("id", required=False)
@click.argument("stat", required=False)
@click.option("--tau2", metavar="NUMBER", help="The prior's scale τ².")
@click.option("--r", metavar="NUMBER", help="The prior's order.  [default: 1]")
@click.option("--df", metavar="NUMBER", help="Degrees of freedom ν, for the t formula.")
@click.option(
    "--alternative", metavar="SIDE", help="greater (the default) or less, for the z formulas."
)
@click.option("--digits", type=int, help=f"Significant digits, to {MAX_DIGITS}.  [default: 50]")
@shared.json_option
def command(id: str | None, stat: str | None, as_json: bool, **options: Any) -> None:
    """The findings of the audit of the paper.

    With an ID, one finding: what is printed, and what is correct. With a STAT too, what a
    misprinted Bayes factor gives for that statistic, beside the true value and the numerical
    integral of likelihood × prior.

    \b
      bffref errata
      bffref errata two-sided-t-odd-term
      bffref errata two-sided-t-odd-term 2.5 --df 20 --tau2 3 --r 2
    """
    given = {name: value for name, value in options.items() if value is not None}
    if stat is None and given:
        name = next(iter(given))
        raise InputError(f"--{name} needs the id of a misprinted formula and a statistic", name)
    if id is None and as_json:
        findings = [finding.to_dict() for finding in FINDINGS]
        click.echo(shared.to_json({"audited": AUDITED_VERSION, "findings": findings}))
    elif id is None:
        click.echo("\n".join(_listing()))
    elif stat is None:
        click.echo(shared.to_json(find(id).to_dict()) if as_json else "\n".join(_details(find(id))))
    else:
        others = {name: value for name, value in given.items() if name != "tau2"}
        record = compare(id, stat, tau2=options["tau2"], **others).to_dict()
        click.echo(shared.to_json(record) if as_json else "\n".join(_side_by_side(record)))


def _side_by_side(record: dict[str, Any]) -> Iterator[str]:
    for name, value in record.items():
        if value is not None and not name.endswith("digits"):
            yield f"{name.replace('_bf10', ' BF10'):<{_LABEL_WIDTH}}{value}"


def _listing() -> Iterator[str]:
    yield textwrap.fill(f"Audited: {AUDITED_VERSION}.", _WIDTH)
    for consequence, meaning in CONSEQUENCES.items():
        group = [finding for finding in FINDINGS if finding.consequence == consequence]
        yield f"\n{meaning.capitalize()} ({len(group)})"
        for finding in group:
            yield f"  {finding.id}\n      {finding.summary}"
            if finding.id in misprints.MISPRINT_IDS:
                values = (f"{side} {value}" for side, value in _values(finding).items())
                yield f"      At {_point(finding)}:\n      {', '.join(values)}"
    yield "\n`bffref errata ID` shows one in full."


def _details(finding: Finding) -> Iterator[str]:
    def entry(label: str, text: str) -> str:
        first, rest = label.ljust(_LABEL_WIDTH), " " * _LABEL_WIDTH
        return textwrap.fill(
            text, _WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
        )

    yield f"{finding.id}\n"
    yield textwrap.fill(f"{finding.summary} {finding.explanation}", _WIDTH) + "\n"
    yield entry("place", finding.place)
    yield entry("consequence", CONSEQUENCES[finding.consequence])
    yield entry("quantity", finding.quantity)
    yield entry("printed", finding.printed)
    yield entry("correct", finding.correct)
    for index, (name, formula) in enumerate(finding.where.items()):
        yield entry("" if index else "where", f"{name} = {formula}")
    if finding.evidence:
        yield "\n" + entry("evidence", finding.evidence)
    if not finding.is_refuted_at_a_point:
        return
    yield f"\nCounterexample, at {_point(finding)}" if finding.at else "\nCounterexample"
    for side, value in _values(finding).items():
        yield entry(side, value)
    if finding.id in misprints.MISPRINT_IDS:
        df = " --df NUMBER" if "nu" in finding.at else ""
        yield f"\nFor other inputs: bffref errata {finding.id} STAT --tau2 NUMBER{df}"


def _point(finding: Finding) -> str:
    return ", ".join(f"{name} = {value}" for name, value in finding.at.items())


def _values(finding: Finding) -> dict[str, str]:
    values = finding.counterexample()._asdict() | {"integral": finding.integral()}
    return {side: mp.nstr(x, _SHOWN_DIGITS) for side, x in values.items() if x is not None}

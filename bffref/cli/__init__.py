"""The `bffref` command. Exit status: 0 done, 1 a check failed, 2 it could not be done."""

import io
import os
import signal
import sys
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NoReturn

import click

from bffref import __version__
from bffref.errors import AccuracyError, InputError
from bffref.support import messages
from bffref.support.loading import load
from bffref.support.terminal import is_closed_pipe, printable

_COMMANDS = ("bf", "table", "curve", "plan", "vectors", "check", "errata", "derive", "integrate")
_BROKEN_PIPE = 141  # the status that a shell shows for any program whose reader has gone
# By command and option, what someone who typed it probably wanted.
_ADVICE_ON_UNKNOWN: dict[tuple[str | None, str], str] = {
    (name, flag): advice
    for name in ("bf", "table")
    for flag, advice in {
        "--effect": "give the effect that the alternative expects as --omega",
        "--plot": "to plot the Bayes factor against the effect, use bffref curve with --plot",
    }.items()
}
_ADVICE_ON_REPEATS: dict[tuple[str | None, str], str] = {
    ("plan", "--threshold"): "; the null's own threshold is --null-threshold",
    ("plan", "--effect"): "; several effects are given as a list, such as --effect 0.2,0.5",
}


class _LazyGroup(click.Group):
    """Imports only the command that runs, so that `bffref bf` starts without NumPy."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = load(f"bffref.cli.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except OSError as error:
            if is_closed_pipe(error):  # Click would report that as a check that failed.
                return _BROKEN_PIPE
            raise

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        if command is not None:
            _warn_of_repeats(command, rest)
        return name, command, rest


def _warn_of_repeats(command: click.Command, arguments: list[str]) -> None:
    """Click keeps the last value of a repeated option, and drops the others in silence."""
    values: dict[str, list[str]] = defaultdict(list)
    single = [p for p in command.params if isinstance(p, click.Option) and not p.is_flag]
    names = {flag: p.opts[0] for p in single if not p.multiple for flag in p.opts}
    for argument, following in zip(arguments, [*arguments[1:], ""], strict=False):
        flag, equals, value = argument.partition("=")
        if flag in names:
            values[names[flag]].append(value if equals else following)
    for flag, given in values.items():
        if len(set(given)) > 1:
            advice = _ADVICE_ON_REPEATS.get((command.name, flag), "")
            messages.warn(
                f"{flag} is given {len(given)} times, and only {given[-1]} is used{advice}"
            )


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="bffref")
def bffref() -> None:
    """Reference Bayes factors from z, t, chi-squared and F statistics.

    For example, this weighs t = 2.5 from 40 people against no effect, where the alternative
    expects an effect of d = 0.5, and then at every effect:

    \b
      bffref bf t 2.5 --n 40 --omega 0.5
      bffref curve t 2.5 --n 40
    """


def run(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status. An error goes to standard error."""
    try:
        with messages.on_command_line(sys.argv[1:] if arguments is None else arguments):
            done = bffref.main(
                arguments, "bffref", standalone_mode=False, windows_expand_args=False
            )
        return int(done or 0)
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message(), err=True)
        return 2
    except click.NoSuchOption as error:
        command = error.ctx.command.name if error.ctx else None
        advice = _ADVICE_ON_UNKNOWN.get((command, error.option_name))
        message = f"{command} has no {error.option_name}: {advice}" if advice else None
        message, status = message or " ".join(error.format_message().split()), 2
    except click.ClickException as error:
        message, status = " ".join(error.format_message().split()), 2
    except (InputError, AccuracyError, OSError, ImportError) as error:  # the last: a missing extra
        message, status = str(error), 2
    except MemoryError:  # Left to Python, this would exit with the status of a failed check.
        message, status = "there is not enough memory for this", 2
    except click.Abort:
        message, status = "interrupted", 130
    click.echo("bffref: error: " + printable(message.strip(), keep="\n"), err=True)
    return status


def main() -> NoReturn:
    # Unwinding on termination removes drafts and stops child processes.
    for stop in signal.Signals:
        if stop.name in ("SIGTERM", "SIGHUP") and signal.getsignal(stop) != signal.SIG_IGN:
            signal.signal(stop, lambda number, _: sys.exit(128 + number))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    status = run()
    try:
        if sys.stdout is not None:
            sys.stdout.flush()
    except OSError as error:  # what is left must go somewhere, or Python complains as it exits
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = _BROKEN_PIPE if is_closed_pipe(error) else 2
    sys.exit(status)

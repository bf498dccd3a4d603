"""The `bffref` command. Exit status: 0 done, 1 a check failed, 2 bad input."""

import io
import os
import signal
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

import click

from bffref import __version__
from bffref.errors import AccuracyError, InputError
from bffref.support import messages
from bffref.support.loading import load
from bffref.support.terminal import printable

_COMMANDS = ("bf", "table", "curve", "plan", "vectors", "check", "errata", "derive", "integrate")
_BROKEN_PIPE = 141  # the status that a shell shows for any program whose reader has gone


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
        except BrokenPipeError:  # which click would report as a check that failed
            return _BROKEN_PIPE


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="bffref")
def bffref() -> None:
    """Reference Bayes factors from z, t, chi-squared and F statistics."""


def run(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status. An error goes to standard error."""
    try:
        with messages.on_command_line():
            done = bffref.main(
                arguments, "bffref", standalone_mode=False, windows_expand_args=False
            )
        return int(done or 0)
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message(), err=True)
        return 2
    except click.ClickException as error:
        message, status = " ".join(error.format_message().split()), 2
    except (InputError, AccuracyError, OSError, ImportError) as error:  # the last: a missing extra
        message, status = str(error), 2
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
        status = _BROKEN_PIPE if isinstance(error, BrokenPipeError) else 2
    sys.exit(status)

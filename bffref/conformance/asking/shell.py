"""One run of another program, which may crash, hang or never stop writing."""

import os
import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from bffref.conformance.asking.process_tree import ProcessTree

MAX_OUTPUT_BYTES = 64 * 2**20
_SECONDS_PER_LOOK = 0.05
_CANNOT_RUN = (126, 127, 9009)  # as sh says it, and cmd.exe in a batch file
_CMD_CANNOT_RUN = "is not recognized as an internal or external command"


class Run(NamedTuple):
    """How one run went."""

    output: str  # whole lines only, unless the program ended well
    failure: str  # empty if it did
    errors: str  # all of standard error
    last_words: str  # its most telling line
    started: bool  # False if the shell could not find the command
    hung: bool
    longest_wait: float  # in seconds, for an answer that came


def run(command: str, given: str, timeout: float, count_answers: Callable[[str], int]) -> Run:
    """Run a shell command on `given`. It is stopped after `timeout` seconds with no new answer."""
    # Files, unlike pipes, cannot fill up or be held open by a child that outlives the program.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        stdin, stdout, stderr = (Path(folder, name) for name in ("in", "out", "err"))
        stdin.write_text(given, encoding="utf-8", newline="")
        with stdin.open("rb") as source, stdout.open("ab") as out, stderr.open("ab") as err:
            process = subprocess.Popen(
                command,
                shell=True,
                stdin=source,
                stdout=out,
                stderr=err,
                start_new_session=True,
                env=os.environ | {"PYTHONUNBUFFERED": "1"},  # so that a hang shows where it is
            )
        tree = ProcessTree(process)
        try:
            failure, longest_wait = _watch(process, tree, stdout, stderr, timeout, count_answers)
        finally:
            tree.stop()
        output, errors = _text(stdout), _text(stderr)
    last_words = _last_words(errors)
    hung = failure.startswith("timed out")
    if not failure and process.returncode:
        failure = f"crashed with status {process.returncode}: {last_words}".rstrip(": ")
    started = bool(output) or not _is_missing(command, process.returncode, errors)
    output = _whole_lines(output) if failure else output
    return Run(output, failure, errors, last_words, started, hung, longest_wait)


def _watch(
    process: subprocess.Popen[bytes],
    tree: ProcessTree,
    stdout: Path,
    stderr: Path,
    timeout: float,
    count_answers: Callable[[str], int],
) -> tuple[str, float]:
    """Why the program must be stopped, if it must, and its longest wait for an answer."""
    answers, longest_wait, bytes_counted = 0, 0.0, 0
    last_answer = next_count = time.monotonic()
    while True:
        with suppress(subprocess.TimeoutExpired):
            process.wait(_SECONDS_PER_LOOK)
        tree.follow()
        written, now = stdout.stat().st_size, time.monotonic()
        if max(written, stderr.stat().st_size) > MAX_OUTPUT_BYTES:
            return f"garbled: over {MAX_OUTPUT_BYTES // 2**20} MiB of output", longest_wait
        has_ended = process.returncode is not None
        is_time_to_count = has_ended or now > min(next_count, last_answer + timeout)
        if written != bytes_counted and is_time_to_count:
            bytes_counted, text = written, _text(stdout)
            count = count_answers(text if has_ended else _whole_lines(text))
            if count > answers:
                longest_wait = max(longest_wait, now - last_answer)
                answers, last_answer = count, now
            # Counting is slow in a long output, so it gets only a tenth of the time.
            next_count = now + 10 * (time.monotonic() - now)
        if has_ended:
            return "", longest_wait
        if now > last_answer + timeout:
            return f"timed out after {timeout:g} s", longest_wait


def words_of(command: str) -> list[str]:
    """The words of a command. Any of them may be the program, or a file that it reads."""
    words = re.findall(r""" "([^"]*)" | '([^']*)' | ([^\s<>|;&]+) """, command, re.VERBOSE)
    return [word for word in map("".join, words) if word != "-"]


def _is_missing(command: str, status: int, errors: str) -> bool:
    """Whether the shell could not find the program.

    cmd.exe then gives the status 1, as any crash might, and a message in the user's language. In
    every language, that message starts by quoting the name, unless the name is a path.
    """
    if status != 1:
        return status in _CANNOT_RUN
    name = next(iter(words_of(command)), "")
    is_quoted = bool(re.search(f"['\"]{re.escape(name)}['\"]", errors[: len(name) + 40]))
    is_absent = (is_quoted or "\\" in name) and not shutil.which(name)
    return is_absent or _CMD_CANNOT_RUN in errors


def _text(path: Path) -> str:
    if path.stat().st_size > MAX_OUTPUT_BYTES:
        with path.open("rb") as file:  # what was answered before the flood is near the start
            return file.read(2**18).decode("utf-8-sig", "replace")
    return path.read_text(encoding="utf-8-sig", errors="replace")


def _whole_lines(output: str) -> str:
    """Drop an unfinished line, since a number that was cut short would look like a wrong one."""
    return output[: output.rfind("\n") + 1]


def _last_words(errors: str) -> str:
    """The last line that mentions an error, or else the last line."""
    lines = [line.strip() for line in errors[-4000:].splitlines() if line.strip()]
    return next((line for line in reversed(lines) if "error" in line.lower()), "".join(lines[-1:]))

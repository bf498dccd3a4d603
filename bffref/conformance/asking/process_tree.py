"""Stopping a shell together with everything that it started, on any platform."""

import os
import subprocess
import time
from contextlib import suppress

import psutil

_SECONDS_PER_CENSUS, _SECONDS_TO_END = 0.25, 2.0


class ProcessTree:
    """A shell, and every process that has been seen to descend from it."""

    def __init__(self, shell: subprocess.Popen[bytes]) -> None:
        self._shell, self._next_census = shell, 0.0
        self._members: set[psutil.Process] = set()
        with suppress(psutil.Error):
            self._members.add(psutil.Process(shell.pid))

    def follow(self) -> None:
        """Note any new children. Windows has no sessions, so an orphan could not be found later."""
        if time.monotonic() >= self._next_census and self._shell.returncode is None:
            self._census()
            self._next_census = time.monotonic() + _SECONDS_PER_CENSUS

    def stop(self) -> None:
        """Kill them all and wait, since Windows cannot delete a file that a dying process holds."""
        deadline = time.monotonic() + _SECONDS_TO_END
        while (living := self._census()) and time.monotonic() < deadline:
            for member in living:
                with suppress(psutil.Error):
                    member.kill()
            time.sleep(0.002)
        self._shell.kill()
        self._shell.wait()

    def _census(self) -> list[psutil.Process]:
        """Add the processes that have started, and give those that are still alive."""
        # An orphan, or the child of `timeout`, is still in the shell's session.
        for pid in psutil.pids() if hasattr(os, "getsid") else ():
            with suppress(OSError, psutil.Error):
                if os.getsid(pid) == self._shell.pid:
                    self._members.add(psutil.Process(pid))
        for member in list(filter(_is_living, self._members)):
            with suppress(psutil.Error):
                self._members.update(member.children(recursive=True))
        return list(filter(_is_living, self._members))


def _is_living(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False

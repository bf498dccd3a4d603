"""Commands that mean the same to sh and to Windows's cmd."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

# This runs one command after another.
THEN = " & " if os.name == "nt" else "; "
needs_cat = pytest.mark.skipif(not shutil.which("cat"), reason="Windows has no cat")


def command_line(*words):
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return join([str(word) for word in words])


def python(code):
    """The code goes in hexadecimal, since cmd cannot quote a line break."""
    whole = f"import csv, os, sys, time\n{code}".encode().hex()
    return command_line(sys.executable, "-S", "-c", f"import sys; exec(bytes.fromhex('{whole}'))")


def with_bffref_on_the_path():
    folders = [str(Path(sys.executable).parent), os.environ["PATH"]]
    return os.environ | {"PATH": os.pathsep.join(folders)}

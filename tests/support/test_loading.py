"""First calls from several threads at once. Each test needs a process that has loaded nothing."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import bffref

CALLS = {
    "bf": "bffref.bf('z', p=0.01, n=40, omega=0.5)",
    "table": "bffref.table({'t': [2.5], 'n': [40]}, omega=0.5)",
    "fast table": "bffref.table({'p': [0.1] * 9}, test='z', tau2=1, fast=True)",
    "plan": "bffref.plan('t', n=40, omega=0.5, effect=0.5, threshold=3)",
    "curve": "bffref.curve('t', 2.5, n=40)",
    "fast": "bffref.fast.log_bf10('z', 2, tau2=1, prior='inverse-moment')",
    "exact": "bffref.exact.log_bf10('z', 2, tau2=1, prior='inverse-moment')",
    "certify": "bffref.bf('z', 2, tau2=1, certify=True)",
    "conformance": "bffref.conformance",
    "symbolic": "bffref.symbolic.bf10('z')",
}
AT_ONCE = """
import sys, threading
from concurrent.futures import ThreadPoolExecutor
import bffref

def call(source):
    start.wait()
    eval(source)

start = threading.Barrier(len(sys.argv) - 1)
with ThreadPoolExecutor(start.parties) as pool:
    list(pool.map(call, sys.argv[1:]))
"""
# The main thread holds LOADING and needs a module. Another thread is running that module, which
# needs LOADING, as `from bffref import exact` does.
CROSSED = """
import threading
from bffref.support.loading import LOADING

is_running = threading.Event()
with LOADING:
    threading.Thread(target=__import__, args=["users_module"]).start()
    is_running.wait()
    import users_module
assert users_module.exact
"""
USERS_MODULE = "import __main__; __main__.is_running.set(); from bffref import exact"
EVERY_MODULE = """
import importlib, pkgutil, bffref
from bffref.support import precision

precision._lock = None  # so that `working_bits` fails
for module in pkgutil.walk_packages(bffref.__path__, "bffref."):
    if module.name != "bffref.__main__":
        importlib.import_module(module.name)
"""


def run(code, *arguments):
    """The time limit is there only so that a deadlock ends."""
    command = [sys.executable, "-c", code, *arguments]
    done = subprocess.run(command, capture_output=True, timeout=300)
    assert not done.returncode, done.stderr.decode(errors="replace")


def test_a_first_table_and_plan_from_two_threads():
    run(AT_ONCE, CALLS["table"], CALLS["plan"])


@pytest.mark.sweep(keep=1)
@pytest.mark.parametrize("left_out", range(3))
def test_first_calls_of_many_entry_points_at_once(left_out):
    run(AT_ONCE, *(call for at, call in enumerate(CALLS.values()) if at % 3 != left_out))


def test_a_thread_that_is_importing_does_not_wait_for_the_lock(tmp_path):
    (tmp_path / "users_module.py").write_text(USERS_MODULE)
    run(f"import sys; sys.path.append(sys.argv[1])\n{CROSSED}", str(tmp_path))


@pytest.mark.sweep(keep=0)
def test_no_module_takes_the_precisions_lock_while_it_is_imported():
    run(EVERY_MODULE)


def unguarded_imports(node, is_in_function=False):
    if isinstance(node, ast.With) and "LOADING" in map(ast.unparse, node.items):
        return
    if is_in_function and isinstance(node, ast.Import | ast.ImportFrom):
        yield node.lineno
    for child in ast.iter_child_nodes(node):
        yield from unguarded_imports(child, is_in_function or isinstance(node, ast.FunctionDef))


def test_every_import_inside_a_function_is_under_the_lock():
    """The command line has one thread, so `cli` needs none."""
    root = Path(bffref.__file__).parent
    found = [
        f"{path.relative_to(root)}:{line}"
        for path in root.rglob("*.py")
        if path.parent != root / "cli"
        for line in unguarded_imports(ast.parse(path.read_text(encoding="utf-8")))
    ]
    assert not found

"""Imports that wait until they are needed, so that a command loads only what it uses."""

import importlib
import threading
from types import ModuleType

# Two threads that import modules with the same dependencies can each be handed one that the other
# has only half run. So one thread loads at a time.
LOADING = threading.RLock()


def load(name: str) -> ModuleType:
    with LOADING:
        return importlib.import_module(name)

import os

from hypothesis import HealthCheck, settings

from tests import sweeps

# Each core has a worker already, and idle threads of linear algebra would only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Over a hundred tests start a new Python, and each would otherwise compile the package afresh.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
# No test is to open a window.
os.environ.setdefault("MPLBACKEND", "agg")

# Seeded, and blind to the clock, so that a run does not depend on the machine.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(config, items):
    left_out = set(sweeps.left_out(items))
    config.hook.pytest_deselected(items=list(left_out))
    items[:] = [item for item in items if item not in left_out]

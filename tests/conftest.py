import os

from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_finish():
    # On matrices this small, BLAS threads only wait for each other.
    threadpool_limits(1)


def pytest_collection_modifyitems(items):
    """Deal the browser tests, which are the long ones, to the start of each worker's share."""
    workers = int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", 1))
    long = [item for item in items if item.path.parent.name == "browser"]
    short = [item for item in items if item.path.parent.name != "browser"]
    for worker in range(workers):
        start = worker * len(items) // workers
        short[start:start] = long[worker::workers]
    items[:] = short

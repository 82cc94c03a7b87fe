import sys
from unittest.mock import patch

import pytest
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

MAIN = sys.modules["__main__"]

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


@pytest.fixture(scope="session", autouse=True)
def no_search_for_components():
    """Each AppTest would read the metadata of every installed package, to find none."""
    with patch("streamlit.components.v2.manifest_scanner.scan_component_manifests", list):
        yield


@pytest.fixture(autouse=True)
def own_main_module():
    """Streamlit leaves its script as __main__, which a process spawned later would then run."""
    yield
    sys.modules["__main__"] = MAIN

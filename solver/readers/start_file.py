"""The file on which the dashboard opens. The command names it, and the dashboard reads it."""

import os

from solver.readers.loading import open_file
from solver.scenario.scenario import Scenario

START_FILE = "SENSOR_LAB_FILE"
"""The environment variable that holds its path."""


def start_scenario() -> Scenario | None:
    return open_file(path) if (path := os.environ.get(START_FILE)) else None

"""The file on which the dashboard opens. The command names it, and the dashboard reads it."""

import os
from pathlib import Path

from solver.model.errors import FormatError
from solver.readers.loading import content_of, is_link, open_file
from solver.readers.opening import Upload, open_upload
from solver.scenario.scenario import Scenario

START_FILE = "SENSOR_LAB_FILE"
"""The environment variable that holds its path."""


def start_scenario() -> Scenario | None:
    if not (path := os.environ.get(START_FILE)):
        return None
    if is_link(path):
        return open_file(path)
    opened = open_upload(Upload(Path(path).name, content_of(path)))
    if opened.scenario is None:
        raise FormatError(opened.refusal)
    return opened.scenario

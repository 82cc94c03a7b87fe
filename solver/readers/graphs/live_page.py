"""The HTML export, which holds its scenario file in one element. Nothing in it is run."""

import re

from solver.model.errors import FormatError
from solver.readers.graphs.json_graphs import parse_json
from solver.readers.options import Log
from solver.readers.source import Source
from solver.scenario.document import read_document
from solver.scenario.scenario import Scenario

_SCENARIO = re.compile(r'<script type="application/json" id="scenario">([^<]*+)</script>')


def read_live_page(source: Source, log: Log) -> Scenario:
    found = _SCENARIO.search(source.text)
    if found is None or not isinstance(document := parse_json(found[1]), dict):
        raise FormatError(
            "This page of Sensor Placement Lab holds no scenario: it was cut short or changed, "
            "or saved from a browser. Ask for the file that Share or Export makes."
        )
    return read_document(document)

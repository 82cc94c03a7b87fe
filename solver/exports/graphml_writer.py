"""A scenario and its results as GraphML, which opens again as the same scenario."""

import json
import re
from dataclasses import asdict
from typing import Any

import networkx as nx
import numpy as np

from solver.model.arcs import arcs_of
from solver.readers.graphs.graphml import OWN_KEY, OWN_SETTINGS
from solver.scenario.document import VERSION, plain
from solver.scenario.scenario import Scenario

_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")


def write_graphml(scenario: Scenario, columns: dict[str, list[Any]]) -> str:
    """The graph with these node attributes, and the settings that make it a scenario again."""
    settings = {key: getattr(scenario, key) for key in OWN_SETTINGS}
    settings |= {"version": VERSION, "dynamics": asdict(scenario.dynamics)}
    settings["sensor_noise"] = plain(scenario.sensor_noise)
    graph = nx.DiGraph(**{OWN_KEY: json.dumps(settings)})
    columns = {"label": [_NOT_XML.sub("\ufffd", name) for name in scenario.labels], **columns}
    if scenario.positions is not None:
        columns["x"], columns["y"] = (scenario.positions * [1, -1] + 0.0).T.tolist()
    for node, row in enumerate(zip(*columns.values(), strict=True)):
        cells = zip(columns, row, strict=True)
        known = {k: v for k, v in cells if not isinstance(v, float) or np.isfinite(v)}
        graph.add_node(node, **known)
    arcs = (part.tolist() for part in arcs_of(scenario.weights))
    graph.add_weighted_edges_from(zip(*arcs, strict=True))
    lines = nx.generate_graphml(graph, named_key_ids=True, prettyprint=scenario.size < 5000)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + "\n".join(lines)

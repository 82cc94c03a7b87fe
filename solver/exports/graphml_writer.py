"""A scenario and its results as GraphML, which opens again as the same scenario."""

import re

import networkx as nx
import numpy as np

from solver.analysis.assessment import Assessment
from solver.exports.node_results import node_columns
from solver.model.arcs import arcs_of
from solver.scenario.embedded import GRAPHML_KEY, graphml_text

_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")


def results_graphml(result: Assessment) -> bytes:
    """The graph with its results as node attributes, and what makes it a scenario again."""
    scenario, columns = result.scenario, node_columns(result)
    graph = nx.DiGraph(**{GRAPHML_KEY: graphml_text(scenario)})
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
    return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', *lines]).encode()

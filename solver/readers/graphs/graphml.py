"""GraphML, as written by networkx, Gephi, igraph and yEd, and our own export."""

import json
from dataclasses import asdict
from typing import Any

from solver.model.dynamics import Dynamics
from solver.readers.draft import Attributes, Draft
from solver.readers.graphs.xml_stream import Element, stream
from solver.readers.options import Log, fault
from solver.scenario.document import SETTINGS, check_version

OWN_KEY = "sensor_placement_lab"
OWN_SETTINGS = (*SETTINGS, "input_node", "input_variance", "sensor_noise")


def read_graphml(text: str, log: Log) -> Draft:
    draft = Draft("GraphML")
    names: dict[str, str] = {}
    defaults: dict[str, Attributes] = {"node": {}, "edge": {}}
    graphs: list[Element] = []

    def key(element: Element) -> None:
        name = names[element.get("id")] = element.get("attr.name") or element.get("id")
        for default in element.find("default"):
            for kind, values in defaults.items():
                if element.get("for", "all") in (kind, "all") and default.text:
                    values[name] = default.text

    def data(element: Element) -> Attributes:
        own = (child for child in element.children if child.tag == "data" and child.text)
        found = {names.get(child.get("key"), child.get("key")): child.text for child in own}
        return defaults.get(element.tag, {}) | found

    def node(element: Element) -> None:
        attributes = data(element)
        if label := next((each.text for each in element.find("NodeLabel") if each.text), None):
            attributes.setdefault("label", " ".join(label.split()))
        if box := next(element.find("Geometry"), None):
            draft.y_up = False
            attributes = {"x": box.get("x"), "y": box.get("y")} | attributes
        draft.declare(element.get("id").strip(), attributes, element.line)

    def edge(element: Element) -> None:
        word = (element.get("directed") or element.inherited("edgedefault")).strip().lower()
        two_way = word in ("false", "0", "undirected") if word else None
        ends = element.get("source").strip(), element.get("target").strip()
        draft.edge(*ends, two_way, data(element), element.line)

    def graph(element: Element) -> None:
        if element.parent and element.parent.tag == "graphml":
            graphs.append(element)
            if len(graphs) > 1:
                raise fault(element.line, "a second graph begins. Save each in a file of its own.")
            if OWN_KEY in (values := data(element)):
                draft.settings, draft.keep_positions = (
                    _settings(values[OWN_KEY], element.line),
                    True,
                )

    def hyperedge(element: Element) -> None:
        log.note("Hyperedges were dropped.")

    stream(text, {"key": key, "node": node, "edge": edge, "graph": graph, "hyperedge": hyperedge})
    draft.put_declared_first()
    return draft


def _settings(text: str, line: int) -> dict[str, Any]:
    try:
        saved = json.loads(text)
        version = saved["version"]
        settings = {key: saved[key] for key in (*OWN_SETTINGS, "dynamics") if key in saved}
        rule = {key: settings["dynamics"][key] for key in asdict(Dynamics())}
    except (ValueError, TypeError, KeyError, RecursionError):
        raise fault(line, f"the graph's attribute {OWN_KEY} is damaged.") from None
    check_version(version, "GraphML file")
    return settings | {"dynamics": Dynamics(**rule)}

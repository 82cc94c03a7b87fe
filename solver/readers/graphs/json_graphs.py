"""JSON: networkx's node-link form, D3, Cytoscape, graphology, and a matrix as nested lists."""

import json
from typing import Any

from solver.model import checks
from solver.model.errors import FormatError, LimitError, SensorLabError
from solver.readers.draft import Attributes, Draft, key_of
from solver.readers.options import Log, fault
from solver.readers.source import Source
from solver.readers.systems.arrays import matrix_draft
from solver.scenario.document import FORMAT, read_document
from solver.scenario.scenario import Scenario, check_size


def read_json(source: Source, log: Log) -> Draft | Scenario:
    parsed = parse_json(source.text)
    if isinstance(parsed, dict) and (
        parsed.get("format") == FORMAT or {"version", "arcs"} <= parsed.keys()
    ):
        return read_document(parsed)
    return read_json_graph(parsed)


def parse_json(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats, strict=False)
    except json.JSONDecodeError as error:
        raise fault(error.lineno, f"the JSON is broken: {error.msg.lower()}.") from None
    except RecursionError:
        raise LimitError("The JSON is nested too deeply.") from None
    except SensorLabError:
        raise
    except ValueError:
        raise FormatError("The JSON holds a number with too many digits.") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(record := dict(pairs)) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise FormatError(f"A JSON object has the key {checks.shown(key)} twice.")
            seen.add(key)
    return record


def read_json_graph(document: Any) -> Draft:
    if isinstance(document, list) and document and isinstance(document[0], list):
        return matrix_draft("matrix (JSON)", checks.real_array("The matrix", document))
    name, top, nodes, edges = _parts(document)
    check_size(len(nodes), len(edges) - len(nodes))
    draft = Draft(name, y_up=False)
    stated = top.get("directed")
    two_way = not stated if isinstance(stated, bool) else None
    records = [_flat(node, "node") for node in nodes]
    links = [_flat(edge, "edge") for edge in edges]
    given = [_id(_pop(node, "id", "key")) for node in records]
    ids = [
        name or _id(_first(node, "name", "label"))
        for name, node in zip(given, records, strict=True)
    ]
    ends = [(_pop(link, "source", "from"), _pop(link, "target", "to")) for link in links]
    # D3 lets a link give positions in the list of nodes, where they cannot be taken for ids.
    if all(type(end) is int for pair in ends for end in pair) and not any(map(str.isdigit, given)):
        records = [{"label": name} | node for name, node in zip(ids, records, strict=True)]
        ids = list(map(str, range(len(records))))
    for node_id, attributes in zip(ids, records, strict=True):
        draft.declare(node_id, attributes)
    for (source, target), link in zip(ends, links, strict=True):
        draft.edge(_id(source), _id(target), two_way, link)
    draft.put_declared_first()
    return draft


def _parts(document: Any) -> tuple[str, dict[str, Any], list[Any], list[Any]]:
    top = {key_of(k): v for k, v in document.items()} if isinstance(document, dict) else {}
    if "nodes" not in top and isinstance(top.get("graph"), dict) and "nodes" in top["graph"]:
        return _parts(top["graph"])
    name = "Cytoscape JSON" if "elements" in top else "node-link JSON"
    holder = top.get("elements", top or document)
    if isinstance(holder, list):
        is_edge = [_first(_flat(each, "element"), "source", "from") is not None for each in holder]
        marked = list(zip(holder, is_edge, strict=True))
        return name, top, [e for e, edge in marked if not edge], [e for e, edge in marked if edge]
    if isinstance(holder, dict):
        nodes = holder.get("nodes", [])
        edges = next(
            (holder[k] for k in ("links", "edges") if isinstance(holder.get(k), list)), None
        )
        if isinstance(nodes, dict) and all(isinstance(each, dict) for each in nodes.values()):
            nodes = [{**node, "id": node_id} for node_id, node in nodes.items()]
        if isinstance(nodes, list) and (edges is not None or (nodes and "elements" in top)):
            return name, top, nodes, edges or []
    raise FormatError('The JSON is not a graph: it needs the lists "nodes" and "links" or "edges".')


def _flat(record: Any, kind: str) -> Attributes:
    """The record's own values, with those of its data, attributes and position beside them."""
    if kind == "node" and isinstance(record, str | int):
        return {"id": record}
    if kind == "edge" and isinstance(record, list) and 2 <= len(record) <= 3:
        return dict(zip(("source", "target", "weight"), record, strict=False))
    if not isinstance(record, dict):
        raise FormatError(f"Each {kind} must be a JSON object; found {checks.shown(record)}.")
    flat: Attributes = {}
    for part in (*(record.get(key) for key in ("position", "attributes", "data")), record):
        flat |= part if isinstance(part, dict) else {}
    if isinstance(point := flat.get("pos"), list) and len(point) > 1:
        flat = {"x": point[0], "y": point[1]} | flat
    ends = ("id", "source", "target")
    return {k: v for k, v in flat.items() if k in ends or not isinstance(v, dict | list)}


def _first(record: Attributes, *keys: str) -> Any:
    return next((v for key in keys for k, v in record.items() if key_of(k) == key), None)


def _pop(record: Attributes, *keys: str) -> Any:
    found = next((k for key in keys for k in record if key_of(k) == key), None)
    return None if found is None else record.pop(found)


def _id(value: Any) -> str:
    """A simulated D3 graph has whole nodes for ends, and networkx writes tuples as lists."""
    if isinstance(value, dict):
        value = _first(value, "id", "name")
    if isinstance(value, dict) or (isinstance(value, list) and not all(map(_is_plain, value))):
        raise FormatError("A node's id must be text, a number or a list of those.")
    return "" if value is None else str(value).strip()


def _is_plain(value: Any) -> bool:
    return not isinstance(value, dict | list)

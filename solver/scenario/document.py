"""The scenario file: versioned JSON that a person can read. `docs/formats.md` specifies it."""

import json
from collections.abc import Collection
from dataclasses import asdict, fields
from typing import Any

import numpy as np

from solver.model import checks
from solver.model.arcs import arcs_of, matrix_of
from solver.model.dynamics import Dynamics
from solver.model.errors import FormatError
from solver.scenario.scenario import Scenario, check_size

FORMAT = "sensor-placement-lab"
VERSION = 1

SETTINGS = (
    *("title", "description", "lesson", "problem", "method", "objective", "seed", "layout"),
    *("placement_budget", "attack_budget"),
)
_PARTS = ("format", "version", "dynamics", "inputs", "sensor_noise", "sensors", "nodes", "arcs")
_NODE_KEYS = ("name", "placement_cost", "attack_cost", "x", "y")
_NAMED_ARCS = 20_000  # Past this, arcs give indices, so that the largest file stays readable in.


def plain(values: Any) -> Any:
    """Numbers as JSON will write them: exactly, and whole ones without a point."""
    array = np.asarray(values, dtype=float)
    whole = (array == np.rint(array)).all() and np.abs(array).max(initial=0) < 2**53
    return (array.astype(np.int64) if whole else array).tolist()


def write_document(scenario: Scenario) -> str:
    names, source = scenario.labels, scenario.input_node
    columns = [names, scenario.placement_costs.tolist(), scenario.attack_costs.tolist()]
    if scenario.positions is not None:
        columns += plain(scenario.positions.T)
    sources, targets, weights = arcs_of(scenario.weights)
    ends: Any = names if len(weights) <= _NAMED_ARCS else range(scenario.size)
    arcs = zip(sources.tolist(), targets.tolist(), plain(weights), strict=True)
    head = {
        "format": FORMAT,
        "version": VERSION,
        **{key: value for key in SETTINGS if (value := getattr(scenario, key)) != ""},
        "dynamics": asdict(scenario.dynamics),
        "inputs": [
            {"node": None if source is None else names[source], "variance": scenario.input_variance}
        ],
        "sensor_noise": plain(scenario.sensor_noise),
        "sensors": [names[node] for node in scenario.sensors],
    }
    lists: dict[str, list[Any]] = {
        "nodes": [dict(zip(_NODE_KEYS, row, strict=False)) for row in zip(*columns, strict=True)],
        "arcs": [[ends[u], ends[v], weight] for u, v, weight in arcs],
    }
    encode = json.JSONEncoder(ensure_ascii=False).encode
    lines = [f"{encode(key)}: {encode(value)}" for key, value in head.items()]
    for key, rows in lists.items():
        body = ",".join(f"\n  {encode(row)}" for row in rows)
        lines.append(f'"{key}": [{body}\n ]')
    # Reading drops byte-order marks wherever they stand, so one in a name is written as an escape.
    return ("{\n " + ",\n ".join(lines) + "\n}\n").replace("\ufeff", "\\ufeff")


def check_version(version: object, what: str) -> None:
    if not isinstance(version, int | float) or version is True or version % 1 or version < 1:
        raise FormatError(f"The {what} has no valid version; found {checks.shown(version)}.")
    if version > VERSION:
        raise FormatError(
            f"The {what} was made by a newer release (format {checks.shown(version)}; this one "
            f"reads up to {VERSION}). Update Sensor Placement Lab to open it."
        )


def read_document(document: dict[str, Any]) -> Scenario:
    check_version(document.get("version"), "scenario file")
    _record(document, "The scenario", (*SETTINGS, *_PARTS))
    nodes = [_record(node, "A node", _NODE_KEYS) for node in _list(document, "nodes")]
    arcs = _list(document, "arcs")
    check_size(len(nodes), len(arcs) - len(nodes))
    names = checks.labels([checks.text("A node's name", n.get("name")) for n in nodes], len(nodes))
    index = {name: node for node, name in enumerate(names)}

    def node_of(reference: object, where: str) -> int:
        if not isinstance(reference, str):
            return checks.node(f"A node of {where}", reference, names)
        if reference not in index:
            raise FormatError(f"{checks.shown(reference)}, in {where}, is not among the nodes.")
        return index[reference]

    rows: dict[tuple[int, int], float] = {}
    for number, arc in enumerate(arcs, start=1):
        if not isinstance(arc, list) or len(arc) != 3:
            found = checks.shown(arc)
            raise FormatError(f"Arc {number} must be [source, target, weight]; found {found}.")
        where = f"arc {number}"
        if (ends := (node_of(arc[0], where), node_of(arc[1], where))) in rows:
            raise FormatError(f"Arc {number} repeats an earlier one: {checks.shown(arc)}.")
        rows[ends] = checks.number(f"The weight of {where}", arc[2])
    given = {key: document[key] for key in (*SETTINGS, "sensor_noise") if key in document}
    given |= {key: "" for key in ("title", "description", "lesson") if given.get(key) is None}
    if "inputs" in document:
        inputs = _list(document, "inputs")
        if len(inputs) != 1:
            raise FormatError(f"A scenario must list exactly one input; found {len(inputs)}.")
        entry = _record(inputs[0], "The input", ("node", "variance"))
        given["input_node"] = (
            None if entry.get("node") is None else node_of(entry["node"], "inputs")
        )
        given["input_variance"] = entry.get("variance", 1.0)
    if any("x" in node or "y" in node for node in nodes):
        given["positions"] = [
            [
                checks.number(f"{axis} of node {checks.shown(n['name'])}", n.get(axis))
                for axis in "xy"
            ]
            for n in nodes
        ]
    rule = _record(document.get("dynamics", {}), "Dynamics", [f.name for f in fields(Dynamics)])
    pairs = np.array(list(rows), dtype=np.int64).reshape(-1, 2)
    return Scenario.of(
        matrix_of(len(names), pairs[:, 0], pairs[:, 1], list(rows.values())),
        labels=names,
        dynamics=Dynamics(**rule),
        placement_costs=[node.get("placement_cost", 1) for node in nodes],
        attack_costs=[node.get("attack_cost", 1) for node in nodes],
        sensors=[node_of(name, "sensors") for name in _list(document, "sensors", optional=True)],
        **given,
    )


def _record(value: object, name: str, keys: Collection[str]) -> dict[str, Any]:
    """A misspelt key is refused, as it would otherwise pass for a default."""
    if not isinstance(value, dict):
        raise FormatError(f"{name} must be a JSON object; found {checks.shown(value)}.")
    for key in value:
        if key not in keys:
            raise FormatError(
                f"{name} has the unknown key {checks.shown(key)}. Its keys are: {', '.join(keys)}."
            )
    return value


def _list(document: dict[str, Any], key: str, *, optional: bool = False) -> list[Any]:
    value = document.get(key, [] if optional else None)
    if not isinstance(value, list):
        raise FormatError(f'The scenario needs a list named "{key}"; found {checks.shown(value)}.')
    return value

"""What node attributes, or a table of nodes, say: names, costs, noise, positions and roles."""

import re
from collections import Counter
from typing import Any

import numpy as np

from solver.model import checks
from solver.model.checks import Floats
from solver.model.errors import FormatError, SensorLabError
from solver.model.phrases import counted
from solver.readers.draft import Draft, key_of
from solver.readers.numbers import numbers
from solver.readers.options import Log, fault
from solver.readers.tables.cells import Table, composed
from solver.scenario.layout import completed, spaced
from solver.scenario.scenario import Scenario

ID_NAMES = ("id", "node", "nodeid", "name", "nodename", "label", "vertex")
_LABELS = ("label", "name", "nodename", "sharedname")
_AMOUNTS = {
    "placement_costs": (
        "placement cost",
        ("placementcost", "sensorcost", "placecost"),
        ("cost", "h"),
    ),
    "attack_costs": ("attack cost", ("attackcost", "removalcost"), ("f",)),
    "sensor_noise": ("sensor noise", ("sensornoise", "noisevariance"), ("noise", "variance")),
}
_AXES = (("x", "y"), ("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"))
_YES = ("1", "1.0", "true", "yes", "y", "x")


def labels_of(draft: Draft, log: Log) -> list[str]:
    """A node's label or name if it has one, or else its id. Repeats are told apart by id."""
    columns, ids = _columns(draft), list(draft.index)
    given = next((columns[key] for key in _LABELS if key in columns), {})
    labels = [str(given.get(node, "")).strip() or name for node, name in enumerate(ids)]
    counts = Counter(labels)
    repeated = [node for node, label in enumerate(labels) if counts[label] > 1]
    for node in repeated:
        while counts[labels[node]]:
            labels[node] += f" ({ids[node]})"
        counts[labels[node]] = 1
    if repeated:
        log.note(f"{counted(len(repeated), 'node')} shared a name, so each has its id added.")
    return labels


def with_attributes(scenario: Scenario, draft: Draft, log: Log, *, strict: bool) -> Scenario:
    """Unless `strict`, a vague name such as "cost" is passed over if its values do not suit."""
    columns, changes, found = _columns(draft), dict[str, Any](), []
    for field, (words, sure, vague) in _AMOUNTS.items():
        if key := next((key for key in sure + vague if key in columns), None):
            try:
                changes[field] = _amounts(scenario, draft, columns[key], field, log)
                found.append(words + "s" * field.endswith("s"))
            except SensorLabError as error:
                if strict or key in sure:
                    raise
                log.note(f"The attribute {key!r} was not used. {error}")
    if (positions := _positions(scenario, draft, columns, log)) is not None:
        changes["positions"] = positions
        found.append("positions")
    if inputs := _marked(columns.get("input", {})):
        if len(inputs) == 1:
            changes["input_node"] = inputs[0]
            found.append("the input")
        else:
            log.note(f"{len(inputs):,} nodes are marked as the input, so the marks were not used.")
    if "sensor" in columns:
        changes["sensors"] = _marked(columns["sensor"])
        found.append("your sensors")
    if found:
        log.note(f"Taken from the nodes: {', '.join(found)}.")
    elif strict and not columns.keys() & set(_LABELS):
        raise FormatError(
            "The node table has no column to use: placement_cost, attack_cost, sensor_noise, x, y."
        )
    return scenario.replace(**changes)


def is_node_table(table: Table) -> bool:
    known = {key for _, sure, vague in _AMOUNTS.values() for key in sure + vague} | {"x", "label"}
    for row in table.rows[:10]:
        keys = set(map(key_of, row))
        if keys & {"source", "target", "from", "to"}:
            return False
        if keys & set(ID_NAMES) and keys & known and len(keys) > 1:
            return True
    return False


def node_records(table: Table) -> list[tuple[str, dict[str, str], int]]:
    """Each row's id, attributes and line."""
    keyed = [list(map(key_of, row)) for row in table.rows[:10]]
    start = next((i for i, keys in enumerate(keyed) if set(keys) & set(ID_NAMES)), 0)
    if len(table.rows) < start + 2:
        raise FormatError("The node table needs a header, then a row for each node.")
    header, keys = table.rows[start], keyed[start]
    column = next((keys.index(key) for key in ID_NAMES if key in keys), 0)
    records = []
    for row, line in zip(table.rows[start + 1 :], table.lines[start + 1 :], strict=True):
        if len(row) > len(header):
            raise fault(line, f"the row has {len(row)} cells, but the header has {len(header)}.")
        cells = {
            name: cell
            for i, (name, cell) in enumerate(zip(header, row, strict=False))
            if cell and i != column
        }
        records.append((row[column] if column < len(row) else "", cells, line))
    return records


def with_node_table(scenario: Scenario, table: Table, log: Log) -> Scenario:
    """Apply a table to a scenario whose nodes it names."""
    index = {composed(label): node for node, label in enumerate(scenario.labels)}
    draft = Draft("node table", index)
    draft.comma_likely = table.comma_likely
    for name, cells, line in node_records(table):
        # Our own exports put an apostrophe before a name that could pass for a formula.
        names = (
            name,
            re.sub("^'", "", name),
            *(v for k, v in cells.items() if key_of(k) in _LABELS),
        )
        if (known := next((each for each in names if each in draft.index), None)) is None:
            raise fault(line, f"the network has no node named {checks.shown(name)}.")
        draft.declare(known, cells, line)
    return with_attributes(scenario, draft, log, strict=True)


def _columns(draft: Draft) -> dict[str, dict[int, Any]]:
    columns: dict[str, dict[int, Any]] = {}
    for node, attributes in draft.attributes.items():
        for name, value in attributes.items():
            if value is not None and value != "":
                columns.setdefault(key_of(name), {})[node] = value
    return columns


def _marked(cells: dict[int, Any]) -> list[int]:
    return [node for node, cell in cells.items() if str(cell).strip().lower() in _YES]


def _values(
    scenario: Scenario, draft: Draft, cells: dict[int, Any], words: str, log: Log
) -> Floats:
    def place(node: int) -> tuple[int | None, str]:
        return draft.node_lines.get(node), f"the {words} of {checks.shown(scenario.labels[node])}"

    every = [cells.get(node) for node in range(scenario.size)]
    return numbers(every, place, log, comma_likely=draft.comma_likely)


def _amounts(scenario: Scenario, draft: Draft, cells: dict[int, Any], field: str, log: Log) -> Any:
    words, present = _AMOUNTS[field][0], np.asarray(getattr(scenario, field))
    values = _values(scenario, draft, cells, words, log)
    check = checks.variance if field == "sensor_noise" else checks.amount
    for node in np.flatnonzero(~np.isnan(values)).tolist():
        try:
            check(f"the {words} of {checks.shown(scenario.labels[node])}", values[node])
        except SensorLabError as error:
            raise fault(draft.node_lines.get(node), str(error)) from None
    if missing := int(np.isnan(values).sum()):
        log.note(f"No {words} is given for {counted(missing, 'node')}, so it was left as it was.")
    values = np.where(
        np.isnan(values), present.diagonal() if present.ndim == 2 else present, values
    )
    if field != "sensor_noise":
        return values.astype(np.int64)
    if present.ndim == 2 and np.array_equal(values, present.diagonal()):
        return present
    return values if np.ptp(values) else float(values[0])


def _positions(
    scenario: Scenario, draft: Draft, columns: dict[str, dict[int, Any]], log: Log
) -> Floats | None:
    axes = next((pair for pair in _AXES if set(pair) <= columns.keys()), None)
    if axes is None:
        return None
    try:
        x, y = (_values(scenario, draft, columns[axis], axis, log) for axis in axes)
    except SensorLabError as error:
        log.note(f"Positions were not used. {error}")
        return None
    points = np.column_stack([x, -y if draft.y_up or axes[0] != "x" else y])
    if draft.keep_positions and not np.isnan(points).any():
        return points
    known = points[~np.isnan(points).any(axis=1)]
    if len(np.unique(known, axis=0)) <= scenario.size / 2 or np.abs(known).max() > 1e100:
        log.note("Positions were not used: too few nodes have one of their own.")
        return None
    return spaced(completed(points, scenario.weights))

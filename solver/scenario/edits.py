"""Single changes to a scenario's nodes and arcs."""

from collections.abc import Iterable, Sequence
from itertools import count

import numpy as np
import scipy.sparse as sp

from solver.model import checks
from solver.model.arcs import arcs_of, matrix_of
from solver.model.checks import Noise
from solver.model.errors import SensorLabError
from solver.scenario.scenario import Scenario


def index_of(scenario: Scenario, label: object) -> int:
    try:
        return scenario.labels.index(label)
    except ValueError:
        raise SensorLabError(f"There is no node named {checks.shown(label)}.") from None


def free_label(scenario: Scenario) -> str:
    taken = set(scenario.labels)
    return next(name for number in count(1) if (name := str(number)) not in taken)


def add_node(scenario: Scenario, label: str, position: Sequence[float] | None) -> Scenario:
    """The first node of a sheet becomes its input. Without a position, the node has none yet."""
    grown = _rearranged(scenario, [*range(scenario.size), -1], [*scenario.labels, label])
    if position is not None and (scenario.positions is not None or scenario.size == 0):
        known = np.empty((0, 2)) if scenario.positions is None else scenario.positions
        grown = grown.replace(positions=[*known.tolist(), list(position)])
    return grown if scenario.size else grown.replace(input_node=0)


def remove_nodes(scenario: Scenario, nodes: Iterable[int]) -> Scenario:
    kept = np.setdiff1d(np.arange(scenario.size), list(nodes)).tolist()
    return _rearranged(scenario, kept, [scenario.labels[node] for node in kept])


def with_graph(scenario: Scenario, labels: Sequence[str], weights: sp.csr_array) -> Scenario:
    """Another graph, in which each node that keeps its name keeps all else that it had."""
    new = {label: node for node, label in enumerate(labels)}
    kept = [node for node, label in enumerate(scenario.labels) if label in new]
    names = [scenario.labels[node] for node in kept]
    names += sorted(new.keys() - set(names), key=new.__getitem__)
    order = [new[name] for name in names]
    result = _rearranged(scenario, kept + [-1] * (len(names) - len(kept)), names)
    result = result.replace(weights=weights[order][:, order])
    return result if kept or not names else result.replace(input_node=0)


def move_node(scenario: Scenario, node: int, position: Sequence[float]) -> Scenario:
    if scenario.positions is None:
        return scenario
    positions = scenario.positions.tolist()
    positions[node] = list(position)
    return scenario.replace(positions=positions)


def rename_node(scenario: Scenario, node: int, label: str | None) -> Scenario:
    labels = list(scenario.labels)
    labels[node] = checks.text("A node's name", label or "").strip()
    return scenario.replace(labels=labels)


def set_cost(scenario: Scenario, field: str, node: int, cost: object) -> Scenario:
    """`field` is "placement_costs" or "attack_costs"."""
    costs = getattr(scenario, field).tolist()
    costs[node] = cost
    return scenario.replace(**{field: costs})


def set_noise(scenario: Scenario, node: int, variance: object) -> Scenario:
    if np.ndim(scenario.sensor_noise) == 2:
        raise SensorLabError("The sensor noise is a full matrix: change it in the scenario file.")
    noise = np.broadcast_to(scenario.sensor_noise, scenario.size).copy()
    noise[node] = checks.variance("Sensor noise", variance)
    return scenario.replace(sensor_noise=noise if np.ptp(noise) else noise[0])


def toggle_sensor(scenario: Scenario, node: int) -> Scenario:
    return scenario.replace(sensors=set(scenario.sensors) ^ {node})


def weight_of(scenario: Scenario, source: int, target: int) -> float:
    arcs = arcs_of(scenario.weights)
    return float(arcs.weights[(arcs.sources == source) & (arcs.targets == target)].sum())


def set_arc(scenario: Scenario, source: int, target: int, weight: object) -> Scenario:
    """A weight of 0 removes the arc."""
    sources, targets, weights = arcs_of(scenario.weights)
    others = (sources != source) | (targets != target)
    return scenario.replace(
        weights=matrix_of(
            scenario.size,
            np.append(sources[others], source),
            np.append(targets[others], target),
            np.append(weights[others], checks.number("The weight", weight)),
        )
    )


def _rearranged(scenario: Scenario, origins: list[int], labels: Sequence[str]) -> Scenario:
    """Node i of the result was node `origins[i]`. New nodes, marked −1, come last."""
    kept = np.array([node for node in origins if node >= 0], dtype=int)
    size, added = len(origins), len(origins) - len(kept)
    renumbered = {old: new for new, old in enumerate(kept.tolist())}
    weights = sp.csr_array(scenario.weights[kept][:, kept] if len(kept) else (0, 0), copy=True)
    weights.resize((size, size))
    positions = None if scenario.positions is None or not len(kept) else scenario.positions[kept]
    if positions is not None and added:
        below = positions.min(axis=0)[0], positions.max(axis=0)[1] + 100
        spots = below + 100 * np.column_stack(np.divmod(np.arange(added), 8)[::-1])
        positions = np.vstack([positions, spots])
    return scenario.replace(
        weights=weights,
        labels=labels,
        positions=positions,
        input_node=renumbered.get(-1 if scenario.input_node is None else scenario.input_node),
        sensors=[renumbered[node] for node in scenario.sensors if node in renumbered],
        placement_costs=np.pad(scenario.placement_costs[kept], (0, added), constant_values=1),
        attack_costs=np.pad(scenario.attack_costs[kept], (0, added), constant_values=1),
        sensor_noise=_noise_for(scenario.sensor_noise, kept, added),
    )


def _noise_for(noise: Noise, kept: np.ndarray, added: int) -> Noise:
    """A new sensor is as noisy as the median one, and independent of the others."""
    if not isinstance(noise, np.ndarray):
        return noise
    usual = float(np.median(noise if noise.ndim == 1 else noise.diagonal())) if noise.size else 0.0
    if len(kept) == 0:
        return usual
    if noise.ndim == 1:
        return np.pad(noise[kept], (0, added), constant_values=usual)
    grown = usual * np.eye(len(kept) + added)
    grown[: len(kept), : len(kept)] = noise[np.ix_(kept, kept)]
    return grown

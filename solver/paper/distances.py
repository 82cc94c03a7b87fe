"""How many steps a disturbance needs to show at each node: the first m with (Aᵐb)ⱼ ≠ 0.

That is the hop count unless paths of opposite sign cancel (Assumption 2 fails).
"""

import math
from collections.abc import Sequence

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import breadth_first_order

from solver.model.arcs import arcs_of, pattern_of
from solver.model.checks import Floats, Integers
from solver.model.instance import Instance

CANCELLED = 2e-15
"""A sum counts as zero under this share of its terms' size, for each step taken so far."""

_WAITING_WORK = 50_000_000  # Multiplications spent waiting for a signal at cancelled nodes.


def distances(inst: Instance) -> Floats:
    """Each node's distance from the input; infinite where the disturbance never shows."""
    counts = hop_counts(inst.matrix, inst.input_node)
    if inst.matrix.data.min(initial=0.0) >= 0 or not _shortest_paths_cancel(inst, counts):
        return counts
    return _first_signals(inst, counts)


def nearest(distance: Floats, sensors: Sequence[int]) -> int | float:
    """ζ: the least distance among these sensors."""
    least = distance[list(sensors)].min(initial=math.inf)
    return int(least) if math.isfinite(least) else math.inf


def hop_counts(matrix: sp.csr_array, source: int) -> Floats:
    """The length of the shortest path from `source` to each node."""
    size = matrix.shape[0]
    order, parent = breadth_first_order(pattern_of(matrix), source)
    # In breadth-first order, a layer ends where the children of the layer before it end.
    end_of_children = 1 + np.cumsum(np.bincount(parent[order[1:]], minlength=size)[order])
    ends = [1]
    while ends[-1] < len(order):
        ends.append(end_of_children.item(ends[-1] - 1))
    counts = np.full(size, math.inf)
    counts[order] = np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0))
    return counts


def layers(distance: np.ndarray, among: Integers) -> tuple[Integers, Integers]:
    """These nodes by distance and then index, and the position at which each distance ends."""
    order = among[np.argsort(distance[among], kind="stable")]
    ordered = distance[order]
    return order, np.flatnonzero(np.append(ordered[1:] != ordered[:-1], len(order) > 0)) + 1


class _Signal:
    """The vector Aᵐb with an exponent for each entry, so that no long path can underflow."""

    def __init__(self, inst: Instance) -> None:
        self.mantissa = np.zeros(inst.size)
        self.exponent = np.zeros(inst.size, dtype=np.int64)
        self.mantissa[inst.input_node] = 1.0

    def push(self, sources: Integers, targets: Integers, weights: Floats, step: int) -> Integers:
        """Set each target (they come sorted) to its weighted sum. Returns the distinct targets."""
        is_first = np.append(True, targets[1:] != targets[:-1])
        starts, group = np.flatnonzero(is_first), np.cumsum(is_first) - 1
        fraction, power = np.frexp(weights)
        power = power + self.exponent[sources]
        top = np.maximum.reduceat(power, starts)
        shift = np.maximum(power - top[group], -1000).astype(np.int32)
        terms = np.ldexp(fraction * self.mantissa[sources], shift)
        total = np.add.reduceat(terms, starts)
        total[np.abs(total) <= CANCELLED * step * np.bincount(group, np.abs(terms))] = 0.0
        reached = targets[starts]
        self.mantissa[reached], gained = np.frexp(total)
        self.exponent[reached] = top + gained
        return reached


def _shortest_paths_cancel(inst: Instance, counts: Floats) -> bool:
    matrix = inst.matrix
    depth = np.where(np.isfinite(counts), counts, -2)
    depth = depth.astype(np.int16 if depth.max() < 2**15 else np.int32)  # Short ones sort fastest.
    heads = np.repeat(np.arange(inst.size), np.diff(matrix.indptr))
    forward = np.flatnonzero(depth.take(matrix.indices) == (depth - 1).take(heads))
    if len(forward) == np.count_nonzero(depth > 0):
        return False  # Each node has one shortest path.
    targets = heads[forward]
    order, ends = layers(depth[targets], np.arange(len(forward)))
    signal = _Signal(inst)
    for step, arcs in enumerate(np.split(order, ends[:-1]), start=1):
        entries = forward[arcs]
        reached = signal.push(matrix.indices[entries], targets[arcs], matrix.data[entries], step)
        if not signal.mantissa[reached].all():
            return True
    return False


def _first_signals(inst: Instance, counts: Floats) -> Floats:
    arcs = arcs_of(inst.matrix)
    by_target = np.argsort(arcs.targets, kind="stable")
    sources, targets = arcs.sources[by_target], arcs.targets[by_target]
    weights = arcs.weights[by_target]
    reachable = np.isfinite(counts)
    # By Cayley–Hamilton, a node that stays silent for n steps stays silent for ever.
    patience = int(counts[reachable].max()) + max(_WAITING_WORK // len(weights), 50)
    distance = np.where(counts == 0, 0.0, math.inf)
    signal = _Signal(inst)
    for step in range(1, min(int(reachable.sum()), patience)):
        live = signal.mantissa[sources] != 0
        if not live.any() or np.isfinite(distance[reachable]).all():
            break
        reached = signal.push(sources[live], targets[live], weights[live], step)
        silent = np.ones(inst.size, dtype=bool)
        silent[reached] = False
        signal.mantissa[silent] = 0.0
        distance[(signal.mantissa != 0) & np.isinf(distance)] = step
    return distance

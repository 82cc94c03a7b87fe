"""Whether an instance meets the paper's two assumptions, and if not, where it fails them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.kalman.actual import MAX_DENSE
from solver.linalg.modes import ROUNDING, Mode, lasting_modes, upstream_of
from solver.model.instance import Instance
from solver.model.phrases import listed
from solver.paper.distances import distances, hop_counts

_MODES_NAMED = 5


@dataclass(frozen=True)
class Finding:
    """One way in which `assumption` 1 or 2 fails, with the nodes and eigenvalues at fault."""

    assumption: int
    message: str
    nodes: tuple[int, ...] = ()
    modes: tuple[complex, ...] = ()


def diagnose(inst: Instance) -> tuple[Finding, ...]:
    """The faults against the paper's assumptions; none if both hold.

    1. The input excites, and each single sensor sees, every mode with |λ| ≥ 1.
    2. The input has a path to every node, and shortest paths do not cancel.

    Above 2,000 nodes Assumption 1 is not checked, and a finding says so.

    >>> diagnose(Instance.from_matrix([[0.5, 1], [0, 0.5]]))[0].nodes
    (1,)
    """
    if inst.size > MAX_DENSE:
        return (unchecked(MAX_DENSE), *path_faults(inst))
    return (*_unexcited(inst), *_unseen(inst), *path_faults(inst))


def unchecked(limit: int) -> Finding:
    return Finding(1, f"Not checked: it needs the eigenvectors of A, up to {limit:,} nodes.")


def path_faults(inst: Instance) -> Iterator[Finding]:
    hops = hop_counts(inst.matrix, inst.input_node)
    if nodes := _where(np.isinf(hops)):
        message = f"No path leads from the input to {listed(inst.labels, nodes)}."
        yield Finding(2, f"{message} A sensor there never sees the disturbance.", nodes)
    if nodes := _where(distances(inst) > hops):
        message = f"The shortest paths to {listed(inst.labels, nodes)} cancel."
        yield Finding(2, f"{message} Distance is taken as the step when a signal arrives.", nodes)


def _unexcited(inst: Instance) -> Iterator[Finding]:
    modes = lasting_modes(inst.matrix.toarray().T)
    if inst.input_variance > 0:
        reached = np.isfinite(hop_counts(inst.matrix, inst.input_node))
        hidden = [part for mode in modes if (part := mode.hidden_from([inst.input_node]))]
        modes = [mode for mode in hidden if not (mode.fades() and reached[mode.weights().argmax()])]
    if modes:
        nodes = _where(np.any([m.weights() > m.weights().max() / 10 for m in modes], axis=0))
        yield _finding(
            f"Not stabilisable: the input does not excite {_named(modes)}, which comes from "
            f"{listed(inst.labels, nodes)} and does not die out.",
            nodes,
            modes,
        )


def _unseen(inst: Instance) -> Iterator[Finding]:
    blind, missed = np.zeros(inst.size, dtype=bool), []
    for mode in lasting_modes(inst.matrix.toarray()):
        silent = mode.weights() <= ROUNDING
        if mode.shapes.shape[1] > 1:
            silent[:] = True  # Some mix of two eigenvectors is zero at any one node.
        elif mode.fades():  # Tiny is not zero: trust only a node that the mode has no path to.
            silent &= ~upstream_of(inst.matrix.T.tocsr(), [int(mode.weights().argmax())])
        if silent.any():
            blind |= silent
            missed.append(mode)
    if nodes := _where(blind):
        yield _finding(
            f"Not detectable from every node: a lone sensor on {listed(inst.labels, nodes, 'or')} "
            f"misses {_named(missed)}, so its actual error is infinite.",
            nodes,
            missed,
        )


def _where(chosen: np.ndarray) -> tuple[int, ...]:
    return tuple(np.flatnonzero(chosen).tolist())


def _named(modes: list[Mode]) -> str:
    if len(modes) == 1:
        return f"the mode {modes[0]}"
    more = f" and {len(modes) - _MODES_NAMED} more" if len(modes) > _MODES_NAMED else ""
    return f"a mode among {', '.join(map(str, modes[:_MODES_NAMED]))}{more}"


def _finding(message: str, nodes: tuple[int, ...], modes: list[Mode]) -> Finding:
    return Finding(1, message, nodes, tuple(mode.value for mode in modes))

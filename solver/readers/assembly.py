"""From a draft to a scenario, saying what was assumed on the way."""

import numpy as np
import scipy.sparse as sp

from solver.model import checks
from solver.model.arcs import adjacency_of
from solver.model.dynamics import Dynamics
from solver.model.errors import FormatError
from solver.readers.draft import Draft
from solver.readers.edges import both_ways, farthest_reaching, weights_of
from solver.readers.nodes import labels_of, with_attributes
from solver.readers.options import Log
from solver.scenario.scenario import Scenario

_ORIENTATIONS = {"system": "Read it as A (column → row)", "adjacency": "Read it as row → column"}


def assemble(draft: Draft, log: Log, *, strict: bool = False) -> Scenario:
    if not draft.index:
        raise FormatError("The network is empty: the file has no nodes.")
    weights = weights_of(draft, log) if draft.matrix is None else _oriented(draft.matrix, log)
    weights = checks.square_matrix(weights)
    defaults = {"input_node": farthest_reaching(weights)}
    if "dynamics" not in draft.settings:
        is_matrix = draft.matrix is not None and not draft.pattern_only
        draft.settings["dynamics"] = _dynamics(weights, is_matrix, log)
    scenario = Scenario.of(weights, labels=labels_of(draft, log), **(defaults | draft.settings))
    return with_attributes(scenario, draft, log, strict=strict)


def _oriented(matrix: sp.csr_array, log: Log) -> sp.csr_array:
    matrix = checks.square_matrix(matrix)
    orientation = log.options.orientation or "system"
    if (matrix != matrix.T).nnz:
        if orientation == "system":
            log.note("The matrix was read as A: an entry is an arrow from its column to its row.")
        else:
            log.note("The matrix was read as adjacency: an arrow from its row to its column.")
        log.offer("orientation", _ORIENTATIONS, orientation)
    matrix = matrix if orientation == "system" else adjacency_of(matrix)
    return both_ways(matrix) if log.options.directed is False else matrix


def _dynamics(weights: sp.csr_array, is_matrix: bool, log: Log) -> Dynamics:
    """Averaging would lose a matrix's own dynamics, or the signs of a graph's weights."""
    if is_matrix and log.options.orientation != "adjacency":
        log.note("Dynamics: A is the matrix as given.")
        # Eigenvalues inside the unit circle cannot add up to less than −n.
        if weights.diagonal().max() <= 0 and weights.diagonal().sum() < -weights.shape[0]:
            log.note("Its diagonal suggests continuous-time rates; if so, choose those dynamics.")
        elif (weights.data == 1).all() and not weights.diagonal().any():
            log.note("It holds only 0 and 1; if it is a bare graph, choose consensus dynamics.")
        return Dynamics("given")
    if np.any(weights.data < 0):
        log.note("Dynamics: some weights are negative, so A takes them as given.")
        return Dynamics("given")
    log.note("Dynamics: consensus, in which each node averages itself and its incoming neighbours.")
    return Dynamics()

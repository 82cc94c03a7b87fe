"""From a draft's edges to a matrix: the weight column, direction, repeats and zeros."""

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from solver.model import checks
from solver.model.arcs import adjacency_of, arcs_of, matrix_of
from solver.model.checks import Floats
from solver.model.errors import FormatError
from solver.model.phrases import counted
from solver.paper.distances import hop_counts
from solver.readers.draft import Draft, key_of
from solver.readers.numbers import is_number, numbers
from solver.readers.options import Log

WEIGHT_NAMES = ("weight", "weights", "edgeweight", "w", "value", "strength", "gain")
NOT_WEIGHTS = ("", "id", "key", "index", "suid", "edgeid", "label", "name", "time", "timestamp")
_DIRECTIONS = {True: "Make the edges one-way", False: "Make the edges two-way"}


def weights_of(draft: Draft, log: Log) -> sp.csr_array:
    size, weights = len(draft.index), _edge_weights(draft, log)
    sources, targets = np.array([draft.sources, draft.targets], dtype=np.int64)
    if zeros := np.count_nonzero(weights == 0):
        log.note(f"Dropped {counted(int(zeros), 'edge')} of weight 0.")
    directed, kinds = log.options.directed, set(draft.two_way)
    back = np.array([kind is True for kind in draft.two_way], dtype=bool) & (sources != targets)
    if directed is True:
        back[:] = False
    pairs = np.where(back & (sources > targets), targets * size + sources, sources * size + targets)
    if repeats := len(pairs) - len(np.unique(2 * pairs + back)):
        log.note(f"Merged {counted(repeats, 'repeated edge')} by adding the weights.")
    matrix = matrix_of(
        size,
        np.append(sources, targets[back]),
        np.append(targets, sources[back]),
        np.append(weights, weights[back]),
    )
    matrix.eliminate_zeros()
    if not kinds:
        return matrix
    if directed is not None:
        log.note(f"Edges are {'one-way' if directed else 'two-way'}, as you chose.")
    elif kinds == {None}:
        directed = _seems_directed(matrix)
        way = "one-way" if directed else "two-way, since one-way no node would reach the others"
        log.note(f"The file does not give a direction. Edges were taken as {way}.")
    else:
        way = "partly two-way" if True in kinds else "one-way"
        log.note(f"Edges are {'two-way' if kinds == {True} else way}, as the file says.")
    if kinds != {True}:
        log.offer("directed", _DIRECTIONS, directed is not False)
    return both_ways(matrix) if directed is False else matrix


def both_ways(matrix: sp.csr_array) -> sp.csr_array:
    """Each arc gains its reverse, unless it has one."""
    reverse = adjacency_of(matrix)
    return sp.csr_array(matrix + (reverse - reverse.multiply(matrix != 0)))


def _seems_directed(matrix: sp.csr_array) -> bool:
    """Some pair is listed both ways, or the arrows let one node reach all that it is joined to."""
    if (matrix != 0).multiply(matrix.T != 0).sum() > np.count_nonzero(matrix.diagonal()):
        return True
    _, part = connected_components(matrix, connection="weak")
    reached = np.isfinite(hop_counts(matrix, farthest_reaching(matrix))).sum()
    return bool(reached == np.bincount(part).max())


def farthest_reaching(matrix: sp.csr_array) -> int:
    """The first node, unless another reaches more of the network. A few likely ones are tried."""
    count, part = connected_components(matrix, connection="strong")
    if count == 1:
        return 0
    sources, targets, _ = arcs_of(matrix)
    fed = np.zeros(count, dtype=bool)
    fed[part[targets[part[sources] != part[targets]]]] = True
    firsts = np.sort(np.unique(part, return_index=True)[1][~fed])
    degree = np.bincount(part[sources], minlength=count)[part[firsts]]
    tried = [0, *np.sort(firsts[np.argsort(-degree, kind="stable")[:12]]).tolist()]
    return max(tried, key=lambda node: int(np.isfinite(hop_counts(matrix, node)).sum()))


def _edge_weights(draft: Draft, log: Log) -> Floats:
    name, count = _weight_column(draft, log), len(draft.sources)
    if name is None:
        if count:
            log.note("Every edge has weight 1.")
        return np.ones(count)
    cells = [draft.columns[name].get(edge) for edge in range(count)]
    weights = numbers(
        cells, lambda edge: (draft.lines[edge], "the weight"), log, comma_likely=draft.comma_likely
    )
    log.note(f"Weights come from {checks.shown(name)}.")
    if len(empty := np.flatnonzero(np.isnan(weights))):
        where = f" (first on line {line})" if (line := draft.lines[empty[0]]) else ""
        log.note(f"Gave weight 1 to {counted(len(empty), 'edge')} with none{where}.")
    return np.nan_to_num(weights, nan=1.0)


def _weight_column(draft: Draft, log: Log) -> str | None:
    named = {key_of(name): name for name in reversed(draft.columns)}
    numeric = [
        name
        for name, cells in draft.columns.items()
        if key_of(name) not in NOT_WEIGHTS and is_number(str(next(iter(cells.values()))))
    ]
    wanted = log.options.weight
    if wanted is None:
        chosen = next((named[key] for key in WEIGHT_NAMES if key in named), None)
        chosen = chosen or draft.likely_weight
    elif wanted is False:
        chosen = None
    elif (chosen := wanted if wanted in draft.columns else named.get(key_of(wanted))) is None:
        found = ", ".join(map(checks.shown, list(draft.columns)[:10])) or "none"
        raise FormatError(f"The edges have no column {checks.shown(wanted)}; they have {found}.")
    log.offer("weight", {name: f"Weights from {name}" for name in numeric[:5]}, chosen)
    if chosen is not None:
        log.offer("weight", {False: "Ignore the weights"})
    return chosen

"""Sparse networks, and SciPy's answer on those that are small enough for it."""

import numpy as np
import scipy.sparse as sp
from scipy.linalg import solve_discrete_are

from solver import Instance

LARGE = 2100
"""Past the dense solver's limit, so that nothing can fall back on it."""


def with_rows(links, keep):
    links = sp.csr_array(links)
    return sp.csr_array(sp.diags(keep / abs(links).sum(axis=1)) @ links)


def grid(side, keep, loops=1.0):
    line = sp.diags([1.0, 1.0], [-1, 1], (side, side))
    return with_rows(sp.kronsum(line, line) + loops * sp.identity(side**2), keep)


def chords(size, keep, signed=False):
    """A ring with a self-loop and a chord at each node, and weights that differ both ways."""
    random, nodes = np.random.default_rng(size), np.arange(size)
    ends = np.r_[np.roll(nodes, 1), np.roll(nodes, -1), nodes, random.permutation(size)]
    weights = random.normal(size=4 * size) if signed else random.uniform(0.5, 1.5, 4 * size)
    return with_rows(sp.coo_array((weights, (np.tile(nodes, 4), ends))), keep)


def delay_line(size, keep):
    return sp.csr_array(sp.diags([keep], [-1], (size, size)))


def joined(blocks, arrows):
    """Blocks side by side, and further arrows {(source, target): weight}."""
    matrix = sp.block_diag(blocks, format="lil")
    for (source, target), weight in arrows.items():
        matrix[target, source] = weight
    return sp.csr_array(matrix)


def instance(matrix, inputs=(0,), noise=0.1, size=None):
    """Inputs of variance 1, 2, …. Idle nodes make up the `size`, and change no error."""
    if size:
        matrix = sp.block_diag([matrix, 0.5 * sp.identity(size - matrix.shape[0])])
    variances = {node: 1.0 + index for index, node in enumerate(inputs)}
    return Instance.from_matrix(matrix, inputs=variances, sensor_noise=noise)


def by_scipy(inst, sensors):
    """Each node's prior and posterior variance."""
    A, B, C = inst.matrix.toarray(), inst.input_matrix.toarray(), np.eye(inst.size)[sensors]
    noise = np.asarray(inst.sensor_noise)
    V = C @ (noise if noise.ndim == 2 else noise * np.eye(inst.size)) @ C.T
    P = solve_discrete_are(A.T, C.T, B @ B.T, V)
    return P.diagonal(), (P - P @ C.T @ np.linalg.solve(C @ P @ C.T + V, C @ P)).diagonal()


def pair(traces):
    return traces.prior, traces.posterior

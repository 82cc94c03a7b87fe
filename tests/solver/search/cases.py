"""Instances with several inputs and site rules, and their optima by enumeration."""

from functools import cache

import numpy as np
import scipy.linalg
import scipy.sparse as sp

import solver
from tests.oracles import subsets


def with_rules(inst, seed):
    """One to three inputs, a forbidden site, and at times an installed sensor."""
    rng = np.random.default_rng([seed, 2])
    nodes = rng.permutation(inst.size).tolist()
    inputs = rng.choice(inst.size, 1 + seed % 3, replace=False).tolist()
    return inst.replace(
        inputs={node: rng.choice([1.0, 0.3]) for node in inputs},
        forbidden=nodes[:1],
        installed=nodes[1 : 1 + seed % 2],
    )


def network(size, seed=0, inputs=1, keep=0.95, **terms):
    """A ring with one-way chords and uneven weights, whose rows sum to `keep`."""
    rng, nodes = np.random.default_rng(seed), np.arange(size)
    sources = np.concatenate([nodes, np.roll(nodes, 1), np.roll(nodes, -1), rng.permutation(size)])
    links = sp.csr_array((rng.uniform(0.5, 2, 4 * size), (np.tile(nodes, 4), sources)))
    h, f = rng.integers(1, 5, (2, size))
    usual = {"sensor_noise": 0.2, "placement_costs": h, "attack_costs": f, "placement_budget": 8}
    return solver.Instance.from_matrix(
        sp.diags_array(keep / links.sum(axis=1)) @ links,
        inputs=dict.fromkeys(range(0, 3 * inputs, 3), 1.0),
        **usual | {"attack_budget": 3} | terms,
    )


def by_scipy(inst, objective="prior"):
    """The error of a stable system's sensors, with noise, from SciPy's dense solvers."""
    A, B = inst.matrix.toarray(), inst.input_matrix.toarray()

    @cache
    def error(sensors):
        if not sensors:
            return np.trace(scipy.linalg.solve_discrete_lyapunov(A, B @ B.T))
        C, V = np.eye(inst.size)[list(sensors)], inst.sensor_noise * np.eye(len(sensors))
        P = scipy.linalg.solve_discrete_are(A.T, C.T, B @ B.T, V)
        if objective == "posterior":
            P = P - P @ C.T @ np.linalg.solve(C @ P @ C.T + V, C @ P)
        return np.trace(P)

    return error


def optimum(inst, problem, error, placed=()):
    """Of every legal placement and every attack."""

    def worst(sensors):
        attacks = subsets(sensors, inst.attack_costs, inst.attack_budget)
        return max(error(tuple(s for s in sensors if s not in attack)) for attack in attacks)

    if problem == "attack":
        return worst(sorted({*placed, *inst.installed}))
    sites = sorted(set(range(inst.size)) - {*inst.forbidden, *inst.installed})
    bought = subsets(sites, inst.placement_costs, inst.placement_budget)
    placements = (tuple(sorted(each + inst.installed)) for each in bought)
    return min(map(error if problem == "place" else worst, placements))


def assert_legal(inst, problem, found):
    assert sorted(found.attacked + found.surviving) == list(found.placed)
    assert inst.attack_costs[list(found.attacked)].sum() <= inst.attack_budget
    assert set(inst.installed) <= set(found.placed)
    if problem != "attack":
        bought = sorted(set(found.placed) - set(inst.installed))
        assert inst.placement_costs[bought].sum() <= inst.placement_budget
        assert not set(inst.forbidden) & set(found.placed)

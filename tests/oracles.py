"""Slow, plain answers to compare with. Nothing here shares code with the solver."""

import decimal
import math
from itertools import chain, combinations

import numpy as np

import solver

to_decimal = np.vectorize(lambda x: decimal.Decimal(repr(float(x))), otypes=[object])


def inverse(matrix):
    size = len(matrix)
    work = np.hstack([matrix, to_decimal(np.eye(size))])
    for column in range(size):
        pivot = column + np.argmax(np.abs(work[column:, column]))
        work[[column, pivot]] = work[[pivot, column]]
        row = work[column] / work[column, column]
        work -= np.outer(work[:, column], row)
        work[column] = row
    return work[:, size:]


def noise_matrix(inst):
    noise = np.asarray(inst.sensor_noise)
    return noise if noise.ndim == 2 else np.diag(np.broadcast_to(noise, inst.size))


def settled_filter(inst, sensors):
    """(prior, posterior) of the filter's recursion, run to time 2^200 in 400-digit arithmetic.

    A trace of noise on every node and sensor makes the limit unique.
    """
    with decimal.localcontext(prec=400, Emax=10**9):
        sensors, tiny = list(sensors), decimal.Decimal("1e-80")
        identity = to_decimal(np.eye(inst.size))
        memory, prior = to_decimal(inst.matrix.toarray()), identity * tiny
        prior[inst.input_node, inst.input_node] += decimal.Decimal(repr(inst.input_variance))
        reading = identity * 0
        if sensors:
            among = np.ix_(sensors, sensors)
            reading[among] = inverse((to_decimal(noise_matrix(inst)) + identity * tiny)[among])
        gathered = reading
        for _ in range(420):
            mixing = inverse(identity + prior @ gathered)
            prior = prior + memory @ mixing @ prior @ memory.T
            gathered = gathered + memory.T @ gathered @ mixing @ memory
            memory = memory @ mixing @ memory
            if np.trace(prior) > 1e40:
                return math.inf, math.inf
            if np.abs(memory).max() < 1e-100:
                posterior = inverse(identity + prior @ reading) @ prior
                return float(np.trace(prior)), float(np.trace(posterior))
    raise AssertionError("the recursion did not settle")


def subsets(nodes, costs, budget):
    nodes = list(nodes)
    every = chain.from_iterable(combinations(nodes, size) for size in range(len(nodes) + 1))
    return [chosen for chosen in every if sum(int(costs[node]) for node in chosen) <= budget]


def enumerated(inst, problem, error, placed=()):
    """The optimum of `error(sensors)`, trying every placement and every attack."""

    def worst(sensors):
        attacks = subsets(sensors, inst.attack_costs, inst.attack_budget)
        return max(error(tuple(s for s in sensors if s not in attack)) for attack in attacks)

    if problem == "attack":
        return worst(placed)
    placements = subsets(range(inst.size), inst.placement_costs, inst.placement_budget)
    return min(map(error if problem == "place" else worst, placements))


def random_instance(seed, size=None, noise=None):
    """An asymmetric system. Small whole weights and cut arcs bring out the degenerate cases."""
    rng = np.random.default_rng(seed)
    size = size or int(rng.integers(2, 8))
    pattern = rng.random((size, size)) < rng.choice([0.1, 0.2, 0.35])
    if rng.random() < 0.7:
        ring = rng.permutation(size)
        pattern[np.roll(ring, 1), ring] = True
    kind = rng.choice(["normal", "normal", "stochastic", "whole"])
    if kind == "normal":
        matrix = pattern * rng.normal(size=pattern.shape).round(3)
    elif kind == "whole":
        matrix = pattern * rng.choice([-1, -0.5, 0.5, 1, 2], pattern.shape)
    else:
        shares = pattern | np.eye(size, dtype=bool)
        matrix = np.array([rng.multinomial(64, row / row.sum()) for row in shares]) / 64
    if noise is None:
        mixing = rng.integers(-2, 3, (size, rng.integers(1, size + 2))) / 4
        choices = [0, 0, 1e-10, 1e-6, 0.1, 5, 1e6, rng.choice([0, 0.1, 1], size), mixing @ mixing.T]
        noise = choices[rng.integers(len(choices))]
    return solver.Instance.from_matrix(
        matrix,
        input_node=int(rng.integers(size)),
        input_variance=rng.choice([1, 0.1, 0], p=[0.5, 0.46, 0.04]),
        sensor_noise=noise,
        placement_costs=rng.integers(0, 5, size),
        placement_budget=int(rng.integers(0, 9)),
        attack_costs=rng.integers(0, 4, size),
        attack_budget=int(rng.integers(0, 5)),
    )


def random_sensors(seed, inst):
    rng = np.random.default_rng([seed, 1])
    count = min(rng.choice([0, 1, 1, 1, 2, 2, 3, 4]), inst.size)
    return tuple(sorted(rng.choice(inst.size, count, replace=False).tolist()))

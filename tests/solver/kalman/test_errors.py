"""Predicted, actual and bound, against the paper, reference values and the filter's recursion."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp

import solver
from solver.analysis.assessment import at_noise_level, errors_of, noise_curve
from tests.oracles import noise_matrix, random_instance, random_sensors, settled_filter

EXAMPLE = solver.Instance.from_matrix(
    [[0.5, 2.1, 0, 0], [0.3, 0, 1.5, 0], [0, 0.6, 0, 0.5], [0, 0, -0.8, 1]], input_node=1
)
TWO_NODES = solver.Instance.from_matrix([[0, 1], [1, 2]])
CASES = json.loads(Path(__file__).with_name("reference_cases.json").read_text())
SYSTEM = ("input_node", "input_variance", "sensor_noise")


def pair(traces):
    return [traces.prior, traces.posterior]


def chain(size, weight, loop=0.0):
    return sp.diags([np.full(size - 1, weight), np.full(size, loop)], [-1, 0])


@pytest.mark.parametrize("kind", ["predicted", "actual"])
@pytest.mark.parametrize(
    ("sensor", "objective", "expected"),
    [
        (1, "prior", np.diag([0, 1, 0, 0])),
        (1, "posterior", np.zeros((4, 4))),
        (
            3,
            "prior",
            [
                [5.5125, 1.6065, 1.26, -0.504],
                [1.6065, 3.3409, 0, -0.7344],
                [1.26, 0, 0.36, 0],
                [-0.504, -0.7344, 0, 0.2304],
            ],
        ),
        (3, "posterior", [[4.41, 0, 1.26, 0], [0, 1, 0, 0], [1.26, 0, 0.36, 0], [0, 0, 0, 0]]),
    ],
)
def test_the_four_matrices_of_example_1(kind, sensor, objective, expected):
    factor = getattr(errors_of(EXAMPLE, [sensor], objective), f"{kind}_factor")
    np.testing.assert_allclose(factor @ factor.T, expected, atol=1e-12)


@pytest.mark.parametrize("case", CASES["filters"], ids=lambda case: case["name"])
def test_reference_values(case):
    inst = solver.Instance.from_matrix(case["A"], **{key: case[key] for key in SYSTEM})
    functions = {"predicted": solver.predicted_error, "actual": solver.actual_error}
    for kind, function in functions.items():
        expected = pytest.approx(list(map(float, case[kind])), rel=1e-7, abs=1e-10)
        assert pair(function(inst, case["sensors"])) == expected
    bound = solver.noise_bound(inst, case["sensors"])
    if case["bound"] and case["bound"][0] != "inf":
        assert pair(bound) == pytest.approx(case["bound"], rel=1e-7, abs=1e-10)
    assert bound.prior >= float(case["actual"][0]) * (1 - 1e-7)


# Seed 612 has a posterior ten orders of magnitude below its prior.
@pytest.mark.parametrize("seed", [*range(120), 612])
def test_actual_is_where_the_recursion_settles(seed):
    inst = random_instance(seed)
    sensors = random_sensors(seed, inst)
    expected = settled_filter(inst, sensors)
    assert pair(solver.actual_error(inst, sensors)) == pytest.approx(expected, rel=1e-6, abs=1e-18)


@pytest.mark.parametrize("seed", range(1000, 1300))
def test_actual_lies_between_predicted_and_the_bound(seed):
    inst = random_instance(seed)
    sensors = random_sensors(seed, inst)
    functions = solver.predicted_error, solver.actual_error, solver.noise_bound
    for low, actual, high in zip(*(pair(each(inst, sensors)) for each in functions), strict=True):
        assert low * (1 - 1e-7) - 1e-12 <= actual <= high * (1 + 1e-7) + 1e-12


@pytest.mark.parametrize("seed", range(40))
def test_a_finite_bound_is_the_error_of_the_noise_free_gain(seed):
    rng = np.random.default_rng(seed)
    A = np.roll(np.diag(rng.uniform(0.6, 1.1, 5)), 1, axis=0) + np.diag(rng.uniform(-0.4, 0.4, 5))
    inst = solver.Instance.from_matrix(A, sensor_noise=rng.uniform(0.1, 2, 5))
    sensors = sorted(rng.choice(5, 2, replace=False))
    C, V = np.eye(5)[sensors], noise_matrix(inst)[np.ix_(sensors, sensors)]
    arrival = np.linalg.matrix_power(A, sensors[0])[:, :1]
    L = arrival @ np.linalg.pinv(C @ arrival)
    loop, update = A - A @ L @ C, np.eye(5) - L @ C
    E = scipy.linalg.solve_discrete_lyapunov(loop, A @ L @ V @ L.T @ A.T)
    extra = np.trace(E), np.trace(update @ E @ update.T + L @ V @ L.T)
    expected = np.add(pair(solver.predicted_error(inst, sensors)), extra)
    assert pair(solver.noise_bound(inst, sensors)) == pytest.approx(expected, rel=1e-8)


def test_an_unstable_zero_makes_the_nearest_sensor_the_worse_one():
    assert [solver.predicted_error(TWO_NODES, [node]).prior for node in (0, 1)] == [1, 2]
    assert [solver.actual_error(TWO_NODES, [n]).prior for n in (0, 1)] == pytest.approx([16, 2])


def test_the_posterior_bound_is_the_joseph_form():
    inst = EXAMPLE.replace(sensor_noise=0.1)
    assert solver.actual_error(inst, [1]).posterior == pytest.approx(0.7308, abs=5e-5)
    assert solver.noise_bound(inst, [1]).posterior == pytest.approx(0.794, abs=5e-4)


def test_a_gain_on_the_edge_of_stability_gives_no_bound():
    bound = solver.noise_bound(EXAMPLE.replace(sensor_noise=0.1), [2])
    assert pair(bound) == [math.inf, math.inf]
    assert "not stable" in bound.reason


@pytest.mark.parametrize("sensors", [[], [2]], ids=["no sensor", "a sensor out of reach"])
def test_an_unseen_stable_system_has_the_lyapunov_error(sensors):
    A = np.array([[0.5, 0.2, 0.3], [0.7, -0.1, 0], [0, 0, 0.4]])
    expected = np.trace(scipy.linalg.solve_discrete_lyapunov(A, np.diag([1.0, 0, 0])))
    for function in (solver.predicted_error, solver.actual_error, solver.noise_bound):
        assert pair(function(solver.Instance.from_matrix(A), sensors)) == pytest.approx(
            [expected] * 2
        )


def test_an_unseen_lasting_mode_is_infinite_and_named():
    inst = solver.Instance.from_matrix([[0.5, 0], [1, 1.5]])
    assert solver.predicted_error(inst, [0]).prior == 1
    assert solver.actual_error(inst, [0]).prior == math.inf
    assert "1.5" in solver.actual_error(inst, [0]).reason


def test_cancelling_paths_delay_the_signal():
    A = np.zeros((5, 5))
    A[[1, 2, 3, 3, 4, 3], [0, 0, 1, 2, 1, 4]] = [0.1, 0.3, 3, -1, 1, 1]
    inst = solver.Instance.from_matrix(A)
    assert solver.attack(inst, [3]).distance == 3
    expected = settled_filter(inst, [3])
    assert pair(solver.predicted_error(inst, [3])) == pytest.approx(expected)


@pytest.mark.parametrize("weight", [1e-3, -1e-3, 1e3])
def test_underflow_or_overflow_on_a_long_path_is_not_cancellation(weight):
    diamonds = sp.kron(chain(400, weight), [[1, 1], [1, 0.5]])
    assert solver.attack(solver.Instance.from_matrix(diamonds), [799]).distance == 399


def test_an_error_past_the_largest_number_says_so():
    traces = solver.predicted_error(solver.Instance.from_matrix(chain(400, 1e3)), [399])
    assert traces.prior == math.inf
    assert "finite, but" in traces.reason


def test_a_large_unseen_system_needs_no_dense_matrix():
    inst = solver.Instance.from_matrix(chain(50_000, 0.5))
    assert solver.predicted_error(inst, []).prior == pytest.approx(4 / 3)
    for function in (solver.actual_error, solver.noise_bound):
        assert pair(function(inst, [3])) == pytest.approx([85 / 64, 21 / 16])


def test_five_hundred_nodes_agree_with_the_recursion():
    rng = np.random.default_rng(0)
    A = (chain(500, 0.5, 0.3) + sp.random(500, 500, 0.002, random_state=rng) * 0.1).toarray()
    inst, C = solver.Instance.from_matrix(A, sensor_noise=0.5), np.eye(500)[[0, 40]]
    P = np.zeros((500, 500))
    for _ in range(150):
        P = A @ (P - P @ C.T @ np.linalg.solve(C @ P @ C.T + np.eye(2) / 2, C @ P)) @ A.T
        P[0, 0] += 1
    assert solver.actual_error(inst, [0, 40]).prior == pytest.approx(np.trace(P), rel=1e-9)
    assert np.trace(P) < solver.noise_bound(inst, [0, 40]).prior < math.inf


@pytest.mark.parametrize("seed", range(100))
def test_each_point_of_the_noise_curve_is_the_error_at_that_level(seed):
    inst = random_instance(seed)
    sensors = random_sensors(seed, inst)
    for point in [*noise_curve(inst, sensors)[::3], *noise_curve(inst, sensors, [0.3])]:
        noisy = at_noise_level(inst, point.level)
        for found, measure in (
            (point.actual, solver.actual_error),
            (point.bound, solver.noise_bound),
        ):
            assert pair(found) == pytest.approx(pair(measure(noisy, sensors)), rel=1e-6)


def test_the_noise_curve_rises_and_passes_through_the_present_noise():
    inst = EXAMPLE.replace(sensor_noise=[0.1, 0.3, 0.2, 0.6])
    points = {point.level: point.actual.prior for point in noise_curve(inst, [1, 3])}
    assert list(points.values()) == sorted(points.values())
    present = min(points, key=lambda level: abs(level - 0.3))
    assert points[present] == pytest.approx(settled_filter(inst, [1, 3])[0])

"""What goes into the solver: validation, the rules that make A, and the diagnosis."""

import math
import pickle
import subprocess
import sys

import numpy as np
import pytest
import scipy.sparse as sp

import solver
from solver.model.arcs import matrix_of
from solver.model.dynamics import Dynamics, spectral_radius
from tests.solver.kalman.test_errors import EXAMPLE, TWO_NODES, chain

GRAPH = matrix_of(3, [0, 1, 2, 0, 1], [1, 2, 0, 2, 1], [2.0, 1.0, 4.0, 3.0, 6.0])


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"A": [[1, 2, 3], [4, 5, 6]]}, "square; found 2 × 3"),
        ({"A": [[1, 2], [3]]}, "rows of equal length"),
        ({"A": [[1, math.nan], [0, 1]]}, r"nan at \[0, 1\]"),
        ({"A": [[1j]]}, "real numbers"),
        ({"A": np.zeros((0, 0))}, "empty"),
        ({"placement_costs": [1, -1]}, "Placement cost of node '1'.*-1"),
        ({"attack_costs": [0.5, 1]}, "Attack cost of node '0'.*0.5"),
        ({"attack_costs": [1, 1, 1]}, "each of the 2 nodes; found 3"),
        ({"placement_budget": 2.5}, "whole number"),
        ({"attack_budget": True}, "whole number"),
        ({"attack_budget": 10**16}, "at most"),
        ({"input_node": 2}, "from 0 to 1"),
        ({"input_node": -1}, "from 0 to 1"),
        ({"input_variance": math.inf}, "finite"),
        ({"sensor_noise": -1}, "0 or more"),
        ({"sensor_noise": [[1, 2], [2, 1]]}, "semi-definite"),
        ({"sensor_noise": [[1, 0.5], [0, 1]]}, "symmetric"),
        ({"labels": ["a", "a"]}, "Two nodes are named 'a'"),
    ],
)
def test_bad_input_is_named(given, message):
    with pytest.raises(solver.SensorLabError, match=message):
        solver.Instance.from_matrix(**({"A": [[0, 1], [1, 2]]} | given))


@pytest.mark.parametrize(
    "keywords",
    [{"placed": [2]}, {"placed": 1}, {"method": "best"}, {"objective": 0}, {"time_limit": -1}],
)
def test_bad_arguments_are_refused(keywords):
    with pytest.raises(solver.SensorLabError):
        solver.attack(TWO_NODES, **({"placed": [0]} | keywords))


def test_an_instance_is_a_value():
    A = np.array([[0.0, 1], [1, 2]])
    inst = solver.Instance.from_matrix(A)
    A[0, 0] = 9
    assert inst == solver.Instance.from_matrix(sp.coo_matrix([[0, 1], [1, 2]])) == TWO_NODES
    assert pickle.loads(pickle.dumps(inst)) == inst != inst.replace(attack_budget=1)
    with pytest.raises(ValueError, match="read-only"):
        inst.placement_costs[0] = 5


def test_the_solver_loads_no_interface_library():
    script = "import sys, solver.cli; print({'streamlit', 'plotly', 'pyvis'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_each_rule_makes_the_matrix_that_it_names():
    def made(*rule, **settings):
        return Dynamics(*rule, **settings).apply(GRAPH).toarray()

    W = np.array([[0, 0, 4], [2, 6, 0], [3, 1, 0]])
    np.testing.assert_array_equal(made("given"), W)
    np.testing.assert_allclose(made(), [[0.5, 0, 0.5], [0.25, 0.75, 0], [1 / 2, 1 / 6, 1 / 3]])
    np.testing.assert_allclose(made("continuous", step=0.01), np.eye(3) + W / 100)
    radius = np.abs(np.linalg.eigvals(W)).max()
    np.testing.assert_allclose(made("scaled", radius=0.5), W / radius / 2)
    np.testing.assert_array_equal(made("random", seed=3) != 0, W != 0)
    assert (made("random", seed=3) != made("random", seed=4)).any()


def test_a_graph_without_a_cycle_cannot_be_scaled():
    with pytest.raises(solver.SensorLabError, match="spectral radius 0"):
        Dynamics("scaled").apply(sp.csr_array(chain(5, 2.0)))


def test_the_spectral_radius_of_a_large_graph():
    matrix = sp.csr_array(sp.random(700, 700, 0.01, random_state=1))
    expected = np.abs(np.linalg.eigvals(matrix.toarray())).max()
    assert spectral_radius(matrix) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("A", "expected"),
    [
        ([[0, 1], [1, 2]], []),
        ([[0.5, 0], [1, 1.5]], [(1, (0,), (1.5,))]),
        ([[0.5, 1], [0, 2]], [(1, (1,), (2,)), (2, (1,), ())]),
        ([[0, 0, 0, 0], [1, 0, 0, 0], [1, 0, 0, 0], [0, 1, -1, 0]], [(2, (3,), ())]),
        ([[0, 0, 0], [1, 1, 0], [1, 0, 1]], [(1, (1, 2), (1,)), (1, (0, 1, 2), (1,))]),
    ],
    ids=["sound", "unseen", "unexcited", "cancelling", "repeated mode"],
)
def test_the_diagnosis_names_nodes_and_modes(A, expected):
    found = solver.diagnose(solver.Instance.from_matrix(A))
    assert [(f.assumption, f.nodes, f.modes) for f in found] == expected


def test_the_papers_example_meets_its_assumptions():
    assert solver.diagnose(EXAMPLE) == ()

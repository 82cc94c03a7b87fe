"""Every way to give the inputs means the same B, and bad ones are refused by name."""

import dataclasses
import pickle

import numpy as np
import pytest
import scipy.sparse as sp

from solver import Instance, SensorLabError

A = [[0.5, 0, 0], [1, 0.2, 0], [0, 1, 0.1]]
ONE = Instance.from_matrix(A, labels=["a", "b", "c"], input_node="b", input_variance=4)
TWO = ONE.replace(inputs={"c": 9, 0: 0})


@pytest.mark.parametrize(
    "way",
    [
        {"inputs": {"b": 4}},
        {"input_matrix": [0, 2, 0]},
        {"input_matrix": sp.coo_array(([1, 1, 0], ([1, 1, 2], [0, 0, 0])), (3, 1))},
    ],
)
def test_one_input_is_the_same_however_it_is_given(way):
    inst = TWO.replace(**way)
    assert (inst, hash(inst), inst.input_node, inst.input_variance) == (ONE, hash(ONE), 1, 4)


def test_several_inputs_keep_their_order_and_an_idle_one_its_place():
    assert (TWO.input_node, TWO.input_variance, TWO.disturbances.nodes) == (None, None, (2, 0))
    assert TWO.input_matrix.toarray().tolist() == [[0, 0], [0, 0], [3, 0]]
    assert TWO.replace(attack_budget=1).inputs == {2: 9, 0: 0}
    assert dataclasses.replace(TWO, notes=("x",)) == pickle.loads(pickle.dumps(TWO)) == TWO


def test_a_general_matrix_comes_back_and_is_not_shared():
    B = np.array([[1, 0, -3], [-2, 0, 0], [0, 0, 0.0]])
    inst, given = ONE.replace(input_matrix=B), B.tolist()
    B[0, 0] = inst.input_matrix.data[0] = 7
    assert inst.input_matrix.toarray().tolist() == given
    assert (inst.inputs, inst.disturbances.nodes) == ({0: 10, 1: 4}, (None, None, 0))
    spread = ONE.replace(input_matrix=[1, -2, 0]).replace(input_variance=4)
    assert spread.input_matrix.toarray().ravel().tolist() == [2, -4, 0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"input_node": 1}, "is for one input"),
        ({"input_variance": 1}, "is for one input"),
        ({"inputs": {0: 1}, "input_node": 1}, "in one way"),
        ({"inputs": {0: 1}, "input_variance": 2}, "in one way"),
        ({"inputs": [0, 1]}, "node: variance"),
        ({"inputs": {}}, "No node is the input"),
        ({"inputs": {0: 1, "a": 1}}, "twice"),
        ({"inputs": {0: -1}}, "0 or more"),
        ({"inputs": {3: 1}}, "from 0 to 2"),
        ({"input_matrix": np.zeros((3, 2))}, "No node is the input"),
        ({"input_matrix": np.ones((2, 3))}, "found 2 × 3"),
        ({"input_matrix": [1, np.nan, 0]}, "finite"),
        ({"input_matrix": [1e200, 0, 0]}, "finite"),
        ({"input_matrix": [1j, 0, 0]}, "real numbers"),
        ({"forbidden": ["a"], "installed": [0]}, "'a' cannot be both"),
        ({"installed": "a"}, "list of nodes"),
        ({"matrix": np.eye(2), "labels": None}, "for 3 nodes"),
    ],
)
def test_bad_terms_are_refused(change, message):
    with pytest.raises(SensorLabError, match=message):
        TWO.replace(**change)

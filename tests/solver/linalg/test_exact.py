import numpy as np
import pytest
from flint import fmpq, fmpq_mat

from solver.linalg.exact import ExactSystem


def rank(matrix):
    entries = [fmpq(*entry.as_integer_ratio()) for entry in matrix.ravel().tolist()]
    return fmpq_mat(*matrix.shape, entries).rank()


@pytest.mark.parametrize("seed", range(30))
def test_the_ranks_are_those_of_the_stacked_readings(seed):
    rng, size = np.random.default_rng(seed), 6
    A, B, E = (
        rng.choice([0, 0, 0, 0, 1, -1, 0.5], shape)
        for shape in ((size, size), (size, 2), (2, size))
    )
    ranks = ExactSystem(A, B).structure(E).ranks
    ahead = [E @ np.linalg.matrix_power(A, step) for step in range(size + 1)]
    of_state = np.vstack(ahead)
    of_inputs = np.block(
        [
            [ahead[step - when - 1] @ B * (when < step) for when in range(size)]
            for step in range(size + 1)
        ]
    )
    known = rank(np.hstack([of_state, of_inputs])) - rank(of_inputs)
    assert sum(count for count, _ in ranks) == known
    assert sum(shown for _, shown in ranks) == rank(of_inputs) - rank(of_inputs[:-2])


def test_computed_weights_are_taken_as_they_are_stored():
    weight = np.pi
    A = np.array([[0, weight, 2 * weight], [0, np.e, 0], [0, 0, np.e]])
    first, no_input = np.eye(3)[:1], np.zeros((3, 0))
    assert ExactSystem(A, no_input).structure(first).hidden.tolist() == [False, True, True]
    A[2, 2] = np.nextafter(np.e, 3)
    assert not ExactSystem(A, no_input).structure(first).hidden.any()

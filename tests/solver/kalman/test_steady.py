import control
import numpy as np
import pytest
import scipy.linalg

import solver
from solver.kalman.steady import steady_filter
from tests.oracles import noise_matrix
from tests.solver.kalman.test_errors import chain
from tests.solver.kalman.test_hard_systems import drawn


@pytest.mark.parametrize("seed", range(10))
def test_it_is_python_controls_filter(seed):
    inst, sensors = drawn(seed, 0)
    mixing = np.random.default_rng(seed).normal(size=(inst.size, inst.size + 2))
    inst = inst.replace(sensor_noise=mixing @ mixing.T if seed % 2 else 0.3)
    A, B, C = inst.matrix.toarray(), inst.input_matrix.toarray(), np.eye(inst.size)[sensors]
    gain, prior, _ = control.dlqe(A, B, C, np.eye(B.shape[1]), C @ noise_matrix(inst) @ C.T)
    found = steady_filter(inst, sensors)
    np.testing.assert_allclose(found.predictor_gain, gain, rtol=1e-6, atol=1e-9)
    np.testing.assert_allclose(A @ found.gain, gain, rtol=1e-6, atol=1e-9)
    np.testing.assert_allclose(found.prior_covariance, prior, rtol=1e-6, atol=1e-9)
    posterior = prior - found.gain @ C @ prior
    np.testing.assert_allclose(found.posterior_covariance, posterior, rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize("seed", range(40))
def test_with_any_noise_the_gain_is_stable_and_gives_the_actual_error(seed):
    inst, sensors = drawn(seed, 0)
    A, B, C = inst.matrix.toarray(), inst.input_matrix.toarray(), np.eye(inst.size)[sensors]
    found = steady_filter(inst, sensors)
    loop, let_in = A - found.predictor_gain @ C, found.predictor_gain @ C
    assert np.abs(np.linalg.eigvals(loop)).max() < 1
    forcing = B @ B.T + let_in @ noise_matrix(inst) @ let_in.T
    error = scipy.linalg.solve_discrete_lyapunov(loop, forcing)
    np.testing.assert_allclose(error, found.prior_covariance, atol=1e-6 * np.trace(error))


def test_with_no_sensor_a_stable_system_has_an_empty_gain():
    found = steady_filter(solver.Instance.from_matrix([[0.5]]), [])
    assert found.gain.shape == found.predictor_gain.shape == (1, 0)
    assert "prior trace 1.333" in repr(found)


def test_an_infinite_error_and_a_large_network_are_refused_with_the_cause():
    blind = solver.Instance.from_matrix([[0.5, 0], [1, 1.5]], labels=["Well", "Tank"])
    with pytest.raises(solver.SensorLabError, match=r"No steady filter exists.*Tank"):
        steady_filter(blind, [0])
    with pytest.raises(solver.LimitError, match="2,000 nodes"):
        steady_filter(solver.Instance.from_matrix(chain(2001, 0.5)), [0])


def test_a_gain_that_would_miss_the_actual_error_is_not_handed_out():
    inst = solver.Instance.from_matrix([[0, 1, 0], [1, 2, 0], [1, 1e-100, 0]])
    with pytest.raises(solver.SensorLabError, match="so faint"):
        steady_filter(inst, [0, 2])

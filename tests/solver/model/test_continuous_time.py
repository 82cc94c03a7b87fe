"""Sampling agrees with SciPy's zero-order hold, and rates are told from steps."""

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.signal import cont2discrete

import solver
from solver.model.continuous_time import MAX_SAMPLED, looks_continuous, suggested_step
from solver.model.dynamics import Dynamics
from solver.scenario.generators import generate
from solver.scenario.scenario import Scenario

STIFF = sp.csr_array([[-30.0, 0], [30, -2]])
W = np.array([[-1, 40, 0], [-0.1, -2, 0], [0, 3, 0.2]])
SAMPLED = Dynamics("sampled", step=0.3)


@pytest.mark.parametrize(
    "inputs",
    [
        {"input_node": 1, "input_variance": 4},
        {"inputs": {2: 9, 0: 0.25}},
        {"input_matrix": [[1, 0, 0, 5], [-2, 0, 1e-9, 0], [0, 0, 0, 1e9]]},
    ],
)
def test_sampling_holds_the_inputs_over_the_step(inputs):
    scenario = Scenario.of(W, dynamics=SAMPLED, **inputs)
    B = scenario.input_matrix.toarray()
    A, held, *_ = cont2discrete((W, np.eye(3), np.eye(3), np.zeros((3, 3))), 0.3)
    np.testing.assert_allclose(scenario.instance.matrix.toarray(), A, atol=1e-14)
    np.testing.assert_allclose(scenario.instance.input_matrix.toarray(), held @ B, atol=1e-22)


def test_an_edit_does_not_keep_a_stale_sample():
    scenario = Scenario.of(W, dynamics=SAMPLED)
    assert scenario.instance.disturbances.touched == (0, 1, 2)
    for change in ({"input_node": 2}, {"input_variance": 3}, {"dynamics": Dynamics("sampled")}):
        fresh = Scenario.of(W, **({"dynamics": SAMPLED} | change))
        assert scenario.replace(**change).instance == fresh.instance


def test_sampling_opens_no_path_that_the_graph_lacks():
    rng = np.random.default_rng(0)
    rates, order = 9 * rng.normal(size=(12, 12)), rng.permutation(12)
    rates[:6, 6:] = 0
    late = order >= 6
    inst = Scenario.of(rates[order][:, order], dynamics=SAMPLED, input_node=late.argmax()).instance
    assert not inst.matrix.toarray()[~late][:, late].any()
    assert inst.disturbances.touched == tuple(np.flatnonzero(late))


@pytest.mark.parametrize(
    ("rates", "message"),
    [(sp.identity(MAX_SAMPLED + 1), "2,000 nodes"), ([[1e5]], "grows"), ([[-1e200]], "too long")],
)
def test_what_cannot_be_sampled_is_refused(rates, message):
    with pytest.raises(solver.SensorLabError, match=message):
        _ = Scenario.of(rates, dynamics=SAMPLED).instance


@pytest.mark.parametrize(
    ("matrix", "expected"),
    [
        ([[0, 1], [-4, 0]], True),
        ([[-0.2, 0.1], [0.2, -0.1]], True),
        ([[0, 1, 0, 0], [0, -0.18, 2.7, 0], [0, 0, 0, 1], [0, -0.45, 31, 0]], True),
        ([[0, 1], [1, 2]], False),
        ([[0, 1], [-1, 0]], False),
        ([[0.9, 0.1], [-0.1, 0.9]], False),
        ([[0.5, 2.1, 0, 0], [0.3, 0, 1.5, 0], [0, 0.6, 0, 0.5], [0, 0, -0.8, 1]], False),
        ([[0]], False),
    ],
)
def test_rates_are_told_from_steps(matrix, expected):
    assert looks_continuous(sp.csr_array(np.array(matrix, dtype=float))) is expected


def test_the_step_follows_the_unit_of_time():
    assert [suggested_step(STIFF * unit) for unit in (1e-3, 1, 1e6)] == [100, 0.1, 1e-7]
    assert suggested_step(sp.csr_array((2, 2))) == 1


def test_euler_warns_only_where_the_step_is_to_blame():
    heat = sp.csr_array(sp.diags([1.0, -2, 1], [-1, 0, 1], (700, 700)))
    for rates, safe, unsafe in ((STIFF, 0.06, 0.1), (heat, 0.4, 0.7)):
        assert "unstable" in Dynamics("continuous", step=unsafe).warning(rates)
        assert Dynamics("continuous", step=safe).warning(rates) == ""
        assert Dynamics("continuous", step=unsafe).warning(-rates) == ""
        assert Dynamics("sampled", step=unsafe).warning(rates) == ""


def test_leaky_keeps_the_error_finite_with_a_lone_node():
    weights = sp.block_diag([generate("Path", 3).weights, [[0]]])
    inst = Scenario.of(weights, dynamics=Dynamics("leaky", radius=0.9)).instance
    np.testing.assert_allclose(inst.matrix.sum(axis=1), 0.9)
    assert np.isfinite(solver.actual_error(inst, []).prior)

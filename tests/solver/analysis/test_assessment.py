import numpy as np
import pytest
from pytest import approx

from solver import actual_error, noise_bound, predicted_error
from solver.analysis.assessment import MAX_PICTURED, errors_of, noise_curve, noise_levels
from tests.solver.kalman.lowrank.networks import LARGE, chords, instance, pair


@pytest.mark.parametrize(
    ("size", "objective"),
    [(30, "prior"), (30, "posterior"), (400, "prior"), (LARGE, "prior"), (LARGE, "posterior")],
)
def test_several_inputs_have_every_error_node_by_node_at_any_size(size, objective):
    inst, sensors = instance(chords(size, 0.9), [0, 15]), [1, 17]
    errors = errors_of(inst, sensors, objective)
    assert errors.predicted == predicted_error(inst, sensors)
    assert errors.actual == actual_error(inst, sensors)
    assert errors.bound == noise_bound(inst, sensors)
    for kind in ("predicted", "actual"):
        variances, factor = getattr(errors, f"{kind}_variances"), getattr(errors, f"{kind}_factor")
        assert variances.sum() == approx(getattr(getattr(errors, kind), objective))
        assert (factor is None) == (size > MAX_PICTURED)
        assert factor is None or np.square(factor).sum(axis=1) == approx(variances)


@pytest.mark.parametrize("inputs", [[0], [0, 15]])
@pytest.mark.parametrize("size", [30, LARGE])
def test_the_noise_curve_is_the_errors_at_each_level(size, inputs):
    inst, sensors = instance(chords(size, 0.9), inputs), [0, 16]
    for point in noise_curve(inst, sensors, [0.01, 0.3, 5.0]):
        noisy = inst.replace(sensor_noise=point.level)
        assert pair(point.actual) == approx(pair(actual_error(noisy, sensors)))
        assert pair(point.bound) == approx(pair(noise_bound(noisy, sensors)))


def test_noise_levels_span_the_inputs_that_disturb():
    inst = instance(chords(30, 0.9), noise=0.0).replace(inputs={0: 2.0, 1: 0.0, 2: 50.0})
    levels = noise_levels(inst)
    assert (levels[0], levels[-1]) == approx((0.002, 500.0))

"""Edits keep several inputs, a general B and the site rules with their nodes."""

import numpy as np
import pytest

import solver
from solver.scenario import edits, rows
from solver.scenario.costs import bulk_costs
from solver.scenario.excerpt import MAX_SHOWN, excerpt
from solver.scenario.generators import generate

PATH = generate("Path", 5)
SEVERAL = PATH.replace(inputs={4: 2, 0: 0}, forbidden=[1], installed=[3])
GENERAL = PATH.replace(input_matrix=[[1, 0], [-2, 0], [0, 3], [0, 0], [0, 0]])


def B(scenario):
    return scenario.input_matrix.toarray().tolist()


def test_an_input_is_added_changed_and_removed():
    one = PATH.replace(input_variance=3)
    two = edits.toggle_input(one, 2)
    assert two.inputs == {0: 3, 2: 3}
    assert edits.set_input(two, 0, 0).inputs == {0: 0, 2: 3}
    assert edits.toggle_input(two, 2) == one
    assert edits.toggle_input(edits.toggle_input(one, 0), 4) == one.replace(input_node=4)
    assert edits.only_input(two, 1) == one.replace(input_node=1)
    with pytest.raises(solver.SensorLabError, match="0 or more"):
        edits.set_input(two, 2, -1)


def test_a_node_of_a_shared_input_changes_alone():
    assert B(edits.set_input(GENERAL, 1, 16))[:3] == [[1, 0], [-4, 0], [0, 3]]
    assert B(edits.set_input(GENERAL, 0, None))[:3] == [[0, 0], [-2, 0], [0, 3]]
    assert B(edits.set_input(GENERAL, 2, None))[:3] == [[1], [-2], [0]]


def test_a_site_has_one_rule_and_a_forbidden_one_no_sensor():
    changed = edits.set_site(edits.set_site(SEVERAL, 1, "installed"), 3, "forbidden")
    assert (changed.installed, changed.forbidden) == ((1,), (3,))
    assert edits.set_site(PATH.replace(sensors=[1, 2]), 2, "forbidden").sensors == (1,)
    with pytest.raises(solver.SensorLabError, match="forbidden"):
        edits.toggle_sensor(SEVERAL, 1)


def test_inputs_and_rules_stay_with_their_nodes():
    left = edits.remove_nodes(edits.add_node(SEVERAL, "new", (0, 0)), [2])
    assert (left.inputs, left.forbidden, left.installed) == ({3: 2, 0: 0}, (1,), (2,))
    assert edits.remove_nodes(SEVERAL, [0, 1]).input_node == 2
    assert B(edits.remove_nodes(GENERAL, [0, 4])) == [[-2, 0], [0, 3], [0, 0]]
    emptied = edits.remove_nodes(SEVERAL, range(5))
    assert edits.add_node(emptied, "a", None).inputs == {0: 1}


def test_the_node_table_shows_and_edits_them():
    columns = rows.node_columns(SEVERAL)
    np.testing.assert_array_equal(columns["variance"], [0, np.nan, np.nan, np.nan, 2])
    ticks = [np.flatnonzero(columns[key]).tolist() for key in ("input", "forbidden", "installed")]
    assert ticks == [[0, 4], [1], [3]]
    changed = {
        0: {"variance": None},
        1: {"sensor": True, "forbidden": False},
        2: {"input": True, "variance": 5.0, "installed": True},
        3: {"forbidden": True},
    }
    edited = rows.with_node_edits(SEVERAL, rows.Edits(changed, [], []))
    assert edited == SEVERAL.replace(inputs={4: 2, 2: 5}, forbidden=[3], installed=[2], sensors=[1])


def test_noise_goes_back_to_one_value():
    noisy = PATH.replace(sensor_noise=0.2)
    assert edits.set_noise(edits.set_noise(noisy, 1, 9), 1, 0.2) == noisy


def test_a_new_sensor_is_as_noisy_as_the_median_one():
    variances = [0.2, 9, 0.2, 0.2, 0.1]
    for form in (np.array, np.diag):
        grown = edits.add_node(PATH.replace(sensor_noise=form(variances)), "new", None)
        assert np.array_equal(grown.sensor_noise, form([*variances, 0.2]))


def test_costs_and_excerpts_count_from_the_nearest_input():
    assert bulk_costs(SEVERAL, "far", 0, 2).tolist() == [0, 1, 2, 1, 0]
    shown = excerpt(generate("Path", 5000).weights, [0, 4999], [30, 4990]).tolist()
    assert shown == [*range(31), *range(4990, 5000)]
    assert len(excerpt(generate("Path", 500).weights, range(400), [499])) <= MAX_SHOWN

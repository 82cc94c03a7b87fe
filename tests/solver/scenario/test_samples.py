"""What a sample says about itself is true."""

from pathlib import Path

import pytest

import solver

FOLDER = Path(__file__).parents[3] / "sample_graphs"


@pytest.mark.parametrize("error", [solver.predicted_error, solver.actual_error])
def test_the_best_site_for_two_inputs_is_the_best_for_neither(error):
    both = solver.load(FOLDER / "12-two-inputs.json")

    def best(inst):
        return min(inst.labels, key=lambda site: error(inst, [site]).prior)

    assert best(both) == "Confluence"
    assert [best(both.replace(inputs={node: 1})) for node in both.inputs] == [
        "North spring",
        "South spring",
    ]
    assert solver.place(both).placed == (both.labels.index("Confluence"),)

import pytest

import solver
from pages.shell.samples import samples
from solver.analysis.teaching.resilience import compare


def test_both_placements_meet_the_worst_attack_on_the_actual_error():
    inst = samples()["water"].instance
    found = compare(inst, "prior")
    assert found.actual
    assert found.plain.solution.surviving == ()
    assert found.plain.after == pytest.approx(solver.actual_error(inst, []).prior)
    assert found.plain.before < found.resilient.before
    assert found.resilient.after == pytest.approx(4.305, abs=5e-4)

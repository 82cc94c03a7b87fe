import numpy as np

import solver
from pages.shell.samples import samples
from solver.analysis.assessment import Assessment
from solver.analysis.scoring import scored
from solver.analysis.teaching.tracking import Plan, Tracking, headline, remarks

WATER = samples()["water"]
PLAN = Plan(known_start=False, steps=80, attack_step=40, seed=0)


def test_the_first_view_tracks_then_loses_its_sensor_and_gets_worse():
    inst = WATER.instance
    solution = scored(inst, "resilient", solver.place_resilient(inst)).shown
    tracking = Tracking.of(inst, solution, "prior", PLAN)
    node = tracking.telling_node
    assert node in solution.attacked
    miss, truth = tracking.one.error[:, node], tracking.one.truth[:, node]
    assert np.std(miss[:40]) < 0.35 * np.std(truth[:40])
    assert np.std(miss[40:]) > 2.5 * np.std(miss[:40])
    assert "At step 40 the attacker removes Pumps" in headline(tracking, WATER.labels, node)

    result, drawn = Assessment.of(WATER, solution), tracking.many.mean_square[tracking.warm_up :]
    assert 0 < tracking.warm_up < 5
    assert drawn.max() < 1.3 * result.after.actual.prior
    assert "warming up" in remarks(tracking, result)[-1]


def test_a_run_without_an_attack_says_so():
    tracking = Tracking.of(WATER.instance, solver.place(WATER.instance), "prior", PLAN)
    assert tracking.attack_step is None
    assert "removes no sensor" in headline(tracking, WATER.labels, tracking.telling_node)

import pytest

import solver
from solver.analysis.game import judge, with_pick
from solver.analysis.wording import answer
from solver.model.dynamics import Dynamics
from solver.scenario.scenario import Scenario
from tests.solver.kalman.test_errors import chain

RULE = Dynamics("given")
PATH = Scenario.of(chain(5, 1.0), dynamics=RULE, labels=list("ABCDE"), sensors=[0, 1, 2, 4])


def test_picks_stay_within_the_budget_and_can_be_taken_back():
    assert with_pick(PATH, (0, 1), 4) == (0, 1, 4)
    assert with_pick(PATH, (0, 1, 4), 1) == (0, 4)
    with pytest.raises(solver.SensorLabError, match="C costs 1, and you have 0 left"):
        with_pick(PATH, (0, 1, 4), 2)
    with pytest.raises(solver.SensorLabError, match="D has no sensor"):
        with_pick(PATH.replace(problem="attack"), (), 3)


@pytest.mark.parametrize(
    ("problem", "picks", "score"),
    [
        ("resilient", (0, 1, 2), 1),
        ("resilient", (0, 1, 4), 3 / 5),
        ("attack", (0, 1), 1),
        ("attack", (0, 2), 2 / 3),
    ],
)
def test_the_score_is_the_share_of_the_optimum(problem, picks, score):
    assert judge(PATH.replace(problem=problem), picks).score == pytest.approx(score)


def test_the_answer_says_who_did_what_at_what_cost():
    inst = PATH.instance
    assert answer(inst, "resilient", "distance", solver.place_resilient(inst)) == (
        "The paper's rule places 3 sensors on A, B and C, spending 3 of H = 3. The attacker "
        "removes A and B, spending 2 of F = 2. The nearest survivor is 2 steps from the input."
    )

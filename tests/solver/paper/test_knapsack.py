from functools import cache, partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import LinearConstraint, milp

import solver
from solver.paper.budget_map import budget_map, whole_span
from solver.paper.knapsack import best_selection
from solver.paper.walkthrough import rounds
from solver.scenario.subset_sum import question_of, subset_found, subset_sum_network
from tests.oracles import random_instance, subsets

AMOUNTS = st.integers(0, 12) | st.integers(0, 10**15) | st.integers(10**15 - 3, 10**15)


@given(st.lists(st.tuples(AMOUNTS, AMOUNTS), min_size=1, max_size=10), st.floats(0, 1))
def test_the_best_selection_is_the_best_subset(items, share):
    weights, values = np.array(items).T
    capacity = int(share * weights.sum())
    best = max(values[list(each)].sum() for each in subsets(range(len(items)), weights, capacity))
    chosen = best_selection(weights, values, capacity)
    assert weights[chosen].sum() <= capacity
    assert values[chosen].sum() == best
    assert best_selection(weights, values, capacity, above=best) is None
    assert values[best_selection(weights, values, capacity, above=best - 1)].sum() == best


def by_table(weights, values, capacity):
    best = np.zeros(capacity + 1, dtype=np.int64)
    for weight, value in zip(weights, values, strict=True):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + value)
    return best[-1]


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("family", ["unrelated", "weak", "strong", "inverse", "equal"])
def test_classic_families_agree_with_a_table(family, seed):
    rng = np.random.default_rng(seed)
    weights, spread = rng.integers(101, 1000, 150), rng.integers(-100, 101, 150)
    values = {
        "unrelated": rng.integers(1, 1000, 150),
        "weak": weights + spread,
        "strong": weights + 100,
        "inverse": weights - 100,
        "equal": weights,
    }[family]
    capacity = int(weights.sum() * rng.uniform(0.05, 0.9))
    chosen = best_selection(weights, values, capacity)
    assert weights[chosen].sum() <= capacity
    assert values[chosen].sum() == by_table(weights, values, capacity)


def test_a_short_list_meets_in_the_middle_and_a_shorter_one_refuses():
    weights = np.random.default_rng(0).integers(10**5, 10**6, 20)
    capacity = int(weights.sum() // 2)
    chosen = best_selection(weights, weights, capacity, pairs=4000)
    assert weights[chosen].sum() == by_table(weights, weights, capacity)
    with pytest.raises(solver.LimitError, match="memory limit"):
        best_selection(weights, weights, capacity, pairs=16)


@pytest.mark.parametrize("seed", range(40))
def test_the_budget_map_agrees_with_place_resilient_in_every_cell(seed):
    inst, objective = random_instance(seed), ("prior", "posterior")[seed % 2]
    if seed % 5 == 0:
        inst = inst.replace(placement_costs=inst.placement_costs * 10**11 + 1)
    found = budget_map(inst, whole_span(inst), objective)
    predicted = cache(partial(solver.predicted_error, inst))
    for i, F in enumerate(found.attack_budgets):
        for j, H in enumerate(found.placement_budgets):
            solved = solver.place_resilient(inst.replace(placement_budget=H, attack_budget=F))
            error = getattr(predicted(solved.surviving), objective)
            assert found.distance[i, j] == solved.distance
            assert found.error[i, j] == pytest.approx(error)
    for distance, H in found.least_budgets.items():
        assert solver.place_resilient(inst.replace(placement_budget=H)).distance == distance
        if H:
            assert solver.place_resilient(inst.replace(placement_budget=H - 1)).distance > distance


@pytest.mark.parametrize("seed", range(40))
def test_the_walkthrough_ends_at_the_answer_with_each_knapsack_solved(seed):
    inst = random_instance(seed)
    every, found = list(rounds(inst)), solver.place_resilient(inst)
    for each in every:
        h, f = (c[list(each.candidates)] for c in (inst.placement_costs, inst.attack_costs))
        limit = LinearConstraint(h, ub=inst.placement_budget)
        assert each.value == round(-milp(-f, constraints=limit, integrality=1, bounds=(0, 1)).fun)
    assert every[-1].holds == bool(found.surviving)
    if found.surviving:
        assert (every[-1].distance, every[-1].chosen) == (found.distance, found.placed)


@given(st.lists(st.integers(1, 30), min_size=1, max_size=7), st.integers(1, 100))
def test_theorem_4s_network_answers_subset_sum(sizes, target):
    scenario = subset_sum_network(sizes, target)
    sums = {sum(sizes[i] for i in each) for each in subsets(range(len(sizes)), sizes, target)}
    found = subset_found(sizes, solver.place_resilient(scenario.instance))
    assert (found and sum(found)) == (target if target in sums else None)
    assert question_of(scenario) == (sizes, target)

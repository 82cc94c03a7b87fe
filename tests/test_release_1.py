"""The surface of release 1, which every later release keeps. Names may join; none may leave."""

import dataclasses
import inspect
import json
from pathlib import Path

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

import solver
from solver.cli import main

ROOT = Path(__file__).parents[1]
REQUIRED = inspect.Parameter.empty
SEARCH = {
    "method": "distance",
    "objective": "prior",
    "time_limit": None,
    "progress": None,
    "seed": 0,
}
READING = "nodes dynamics directed orientation table header weight decimal encoding sheet"

# For each function: what may be given by position, in order, and the keywords, with defaults.
SIGNATURES = {
    solver.place: ({"inst": REQUIRED}, SEARCH),
    solver.attack: ({"inst": REQUIRED, "placed": REQUIRED}, SEARCH),
    solver.place_resilient: ({"inst": REQUIRED}, SEARCH),
    solver.predicted_error: ({"inst": REQUIRED, "sensors": REQUIRED}, {}),
    solver.actual_error: ({"inst": REQUIRED, "sensors": REQUIRED}, {}),
    solver.noise_bound: ({"inst": REQUIRED, "sensors": REQUIRED}, {}),
    solver.diagnose: ({"inst": REQUIRED}, {}),
    solver.suboptimality: (
        {"inst": REQUIRED, "problem": REQUIRED, "placed": ()},
        {"objective": "prior", "time_limit": None},
    ),
    solver.run_study: (
        {"inst": None, "placed": None},
        {"draws": 1000, "seed": 0, "objective": "prior"}
        | dict.fromkeys(["time_limit", "executor", "progress"]),
    ),
    solver.load: ({"path": REQUIRED}, dict.fromkeys(READING.split())),
    solver.Traces: ({"prior": REQUIRED, "posterior": REQUIRED, "reason": ""}, {}),
    solver.Solution: (
        {},
        dict.fromkeys(["placed", "attacked", "surviving", "distance"], REQUIRED)
        | {"reason": "", "least_budget": None, "proven": True, "bounds": None},
    ),
}
TERMS = {
    "labels": ("a", "b"),
    "input_node": 1,
    "input_variance": 2.0,
    "sensor_noise": 0.5,
    "placement_costs": [1, 2],
    "placement_budget": 3,
    "attack_costs": [2, 1],
    "attack_budget": 1,
}
A = [[0.5, 1.0], [0.25, 0.0]]


def test_every_name_is_still_public():
    classes = {"FormatError", "Instance", "LimitError", "SensorLabError"}
    assert classes | {function.__name__ for function in SIGNATURES} <= set(solver.__all__)
    assert issubclass(solver.SensorLabError, ValueError)
    assert issubclass(solver.FormatError, solver.SensorLabError)
    assert issubclass(solver.LimitError, solver.SensorLabError)


@pytest.mark.parametrize("function", SIGNATURES, ids=lambda function: function.__name__)
def test_keywords_and_defaults(function):
    positional, keywords = SIGNATURES[function]
    found = inspect.signature(function).parameters
    in_order = [name for name, p in found.items() if p.kind is p.POSITIONAL_OR_KEYWORD]
    assert in_order[: len(positional)] == list(positional)
    released = positional | keywords
    assert {name: found[name].default for name in released} == released
    assert [n for n, p in found.items() if n not in released and p.default is REQUIRED] == []


def test_an_instances_defaults():
    inst = solver.Instance.from_matrix(A=A)
    assert (inst.size, inst.labels, inst.notes) == (2, ("0", "1"), ())
    assert (inst.input_node, inst.input_variance, inst.sensor_noise) == (0, 1, 0)
    assert (inst.placement_budget, inst.attack_budget) == (1, 0)
    assert inst.placement_costs.tolist() == inst.attack_costs.tolist() == [1, 1]
    assert inst.matrix.toarray().tolist() == A


def test_every_way_to_make_an_instance():
    inst, plain = solver.Instance.from_matrix(A, **TERMS), solver.Instance.from_matrix(A)
    assert {name: np.array(getattr(inst, name)).tolist() for name in TERMS} == {
        name: np.array(value).tolist() for name, value in TERMS.items()
    }
    assert solver.Instance(matrix=A, notes=("kept",), **TERMS) == inst != plain
    assert plain.replace(**TERMS) == dataclasses.replace(plain, **TERMS) == inst
    assert hash(plain.replace(**TERMS)) == hash(inst)
    assert inst.replace(input_node=0).input_variance == 2
    assert inst.replace(input_variance=3).input_node == 1
    grown = inst.replace(matrix=np.eye(3), labels=None, placement_costs=1, attack_costs=1)
    assert (grown.size, grown.input_node) == (3, 1)


def test_the_fields_of_results():
    inst = solver.Instance.from_matrix([[0, 1], [1, 2]])
    gap = solver.suboptimality(inst, "place")
    assert (gap.paper, gap.optimum, gap.gap, gap.relative) == pytest.approx((16, 2, 14, 7))
    assert (gap.bound, gap.proven) == (np.inf, True)
    (finding,) = solver.diagnose(solver.Instance.from_matrix([[0.5, 1], [0, 0.5]]))
    assert (finding.assumption, finding.nodes, finding.modes) == (2, (1,), ())
    assert isinstance(finding.message, str)
    study = solver.run_study(draws=1)
    assert set(study.curves) == set(study.draws) == {"place", "attack", "resilient"}
    assert len(study.curves["place"]) == len(study.noise_levels) == 11
    assert isinstance(study.curve_draw, int)
    prior, posterior, reason = dataclasses.astuple(solver.predicted_error(inst, [1]))[:3]
    assert (prior, posterior, reason) == (2, 1, "")


@pytest.fixture
def edges(tmp_path):
    (path := tmp_path / "edges.csv").write_text("source,target,weight\na,b,3\nb,c,1\nc,a,2\n")
    return path


def test_a_graph_loads_as_consensus(edges):
    inst = solver.load(edges)
    assert inst.labels == ("a", "b", "c")
    assert inst.matrix.toarray().tolist() == [[0.5, 0, 0.5], [0.5, 0.5, 0], [0, 0.5, 0.5]]
    assert (inst.input_node, inst.input_variance, inst.sensor_noise) == (0, 1, 0)
    assert (inst.placement_budget, inst.attack_budget) == (3, 2)
    assert inst.placement_costs.tolist() == inst.attack_costs.tolist() == [1, 1, 1]


def test_a_matrix_loads_as_given(tmp_path):
    (path := tmp_path / "matrix.csv").write_text("-30,0\n30,-2\n")
    assert solver.load(path).matrix.toarray().tolist() == [[-30, 0], [30, -2]]
    stepped = solver.load(path, dynamics="continuous").matrix.toarray()
    assert stepped == pytest.approx(np.array([[-2, 0], [3, 0.8]]))


def test_the_commands_flags_and_json(edges, tmp_path, capsys):
    (nodes := tmp_path / "nodes.csv").write_text("node,attack_cost\na,1\nb,2\nc,1\n")
    flags = (
        "--problem attack --input b -H 2 -F 1 --sensor b --sensor c --input-variance 2 "
        "--sensor-noise 0.1 --method exact --objective posterior --seed 1 --time-limit 50 --json "
        "--dynamics consensus --directed --table edges --header --weight weight --decimal . "
        "--encoding utf-8"
    )
    assert main(["solve", str(edges), "--nodes", str(nodes), *flags.split()]) == 0
    found = json.loads(capsys.readouterr().out)
    expected = {
        **{"problem": "attack", "method": "exact", "objective": "posterior", "input": "b"},
        **{"placement_budget": 2, "attack_budget": 1, "distance": 0, "reason": ""},
        **{"placed": ["b", "c"], "attacked": ["c"], "surviving": ["b"]},
        **{"least_budget": None, "proven": True},
    }
    assert {key: found[key] for key in expected} == expected
    assert {"answer", "bounds", "notes"} <= set(found)
    for kind in ("predicted", "actual", "bound"):
        assert {"prior", "posterior", "reason"} <= set(found[kind])


def test_the_commands_other_flags(capsys):
    with pytest.raises(SystemExit):
        main(["solve", "--help"])
    listed = set(capsys.readouterr().out.replace(",", " ").split())
    flags = "--placement-budget --attack-budget --no-directed --no-header --no-weight --sheet"
    assert {*flags.split(), "--orientation"} <= listed


def dashboard(**query):
    app = AppTest.from_file(str(ROOT / "pages" / "frame" / "router.py"), default_timeout=120)
    app.query_params.update(query)
    return app.run()


@pytest.mark.parametrize(
    "route", ["explore", "network", "noise", "budgets", "simulate", "play", "learn"]
)
def test_routes(route):
    app = dashboard().switch_page(f"../{route}.py").run()
    assert not app.exception
    assert app.session_state["session"].page.lower() == route


@pytest.mark.parametrize(
    "key", ["distance", "layers", "knapsack", "np-hard", "noise", "nearest", "cancelling"]
)
def test_lesson_keys(key):
    assert dashboard(lesson=key).session_state["session"].scenario.lesson == key

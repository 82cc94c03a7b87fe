"""What release 2 adds to the surface of release 1. Names may join; none may leave."""

import asyncio
import json
import runpy
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from starlette.routing import Router

import solver
from pages.shell.addresses import scenario_at
from solver.cli import main
from tests import test_release_1 as release_1
from tests.test_release_1 import REQUIRED, ROOT, A

edges = release_1.edges

SIGNATURES = {
    solver.steady_filter: ({"inst": REQUIRED, "sensors": REQUIRED}, {}),
    solver.load: (
        {"path": REQUIRED},
        dict.fromkeys(["step", "radius", "source", "target", "flow"]),
    ),
    solver.Instance.from_matrix: (
        {"A": REQUIRED},
        {"inputs": None, "input_matrix": None, "forbidden": (), "installed": ()},
    ),
    solver.Instance.from_graph: (
        {"G": REQUIRED},
        {"dynamics": "consensus", "weight": "weight", "step": None, "radius": 0.95, "seed": 0}
        | {"terms": REQUIRED},
    ),
    solver.Instance.from_system: ({"sys": REQUIRED, "step": None}, {"terms": REQUIRED}),
}


def test_the_new_names_are_public():
    assert {"SteadyFilter", "steady_filter"} <= set(solver.__all__)


@pytest.mark.parametrize("function", SIGNATURES, ids=lambda function: function.__name__)
def test_keywords_and_defaults(function, monkeypatch):
    monkeypatch.setitem(release_1.SIGNATURES, function, SIGNATURES[function])
    release_1.test_keywords_and_defaults(function)


def test_several_inputs_and_site_rules_by_name():
    terms = {"inputs": {"a": 4, "b": 1}, "forbidden": ["a"], "installed": ["b"]}
    inst = solver.Instance.from_matrix(A, labels=["a", "b"], **terms)
    assert (inst.inputs, inst.forbidden, inst.installed) == ({0: 4, 1: 1}, (0,), (1,))
    assert (inst.input_node, inst.input_variance) == (None, None)
    assert inst.input_matrix.toarray().tolist() == [[2, 0], [0, 1]]
    plain = solver.Instance.from_matrix(A, labels=["a", "b"])
    assert plain.replace(**terms) == inst == inst.replace(input_matrix=[[2, 0], [0, 1]])
    assert solver.attack(plain, ["b"]) == solver.attack(plain, [False, True])


def test_an_instance_from_a_graph():
    graph = nx.DiGraph([(7, 5)])
    graph.nodes[5]["attack_cost"] = 3
    inst = solver.Instance.from_graph(graph, input_node=5)
    assert (inst.labels, inst.input_node, inst.attack_costs.tolist()) == (("7", "5"), 1, [1, 3])
    assert (inst.placement_budget, inst.attack_budget) == (1, 0)
    assert inst.matrix.toarray().tolist() == [[1, 0], [0.5, 0.5]]
    leaky = solver.Instance.from_graph(graph, dynamics="leaky")
    assert leaky.matrix.toarray() == pytest.approx(0.95 * inst.matrix.toarray())


def test_an_instance_from_a_system():
    discrete = solver.Instance.from_system(SimpleNamespace(A=A, B=[[0], [2]], dt=1))
    assert (discrete.matrix.toarray().tolist(), discrete.inputs) == (A, {1: 4})
    sampled = solver.Instance.from_system(SimpleNamespace(A=[[-1]], B=[[1]], dt=0), step=2)
    assert sampled.matrix[0, 0] == pytest.approx(np.exp(-2))
    assert sampled.input_matrix[0, 0] == pytest.approx(1 - np.exp(-2))


def test_the_fields_of_results():
    inst = solver.Instance.from_matrix([[0, 1], [1, 2]], labels=["a", "b"])
    steady = solver.steady_filter(inst, ["b"])
    assert isinstance(steady, solver.SteadyFilter)
    assert steady.sensors == (1,)
    assert steady.prior_covariance == pytest.approx(np.eye(2))
    assert steady.posterior_covariance == pytest.approx(np.diag([1, 0]))
    assert steady.gain == pytest.approx(np.array([[0], [1]]))
    assert steady.predictor_gain == pytest.approx(np.array([[1], [2]]))
    assert solver.actual_error(inst, ["b"]).accuracy is None
    assert solver.Traces(1, 1, accuracy=1e-9) == solver.Traces(1, 1)
    assert solver.place(inst).names == ((0, "a"),)


def test_the_new_ways_to_read_a_table(tmp_path):
    (path := tmp_path / "table.csv").write_text("p,q,rate\na,b,-2\n")
    flows = solver.load(path, source="p", target="q", flow="rate", dynamics="sampled", step=3)
    assert flows.matrix.toarray() == pytest.approx(np.array([[1, 6], [0, 1]]))
    path.write_text("a,b,c\nb,c\n")
    listed = solver.load(path, table="neighbours", dynamics="leaky", radius=0.5)
    assert listed.matrix.toarray()[:, 0] == pytest.approx([1 / 2, 1 / 4, 1 / 6])


def test_the_commands_flags_and_json(edges, capsys):
    flags = (
        "--input a=2 --input b --forbidden a --installed c -H 1 -F 1 --sensor-noise 0.1 --json "
        "--dynamics leaky --radius 0.5 --step 1 --source source --target target --flow weight"
    )
    assert main(["solve", str(edges), *flags.split()]) == 0
    found = json.loads(capsys.readouterr().out)
    expected = {"input": None, "inputs": {"a": 2, "b": 1}, "forbidden": ["a"], "installed": ["c"]}
    assert {key: found[key] for key in expected} == expected
    assert {"attacked", "surviving", "actual", "proven"} <= set(found["worst_attack"])
    assert main(["solve", str(edges), "--problem", "place", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["worst_attack"] is None


@pytest.mark.parametrize(
    ("suffix", "mark"),
    {
        "html": b"<html",
        "json": b"sensor-placement-lab",
        "csv": b'"node"',
        "graphml": b"<graphml",
        "mat": b"MATLAB",
        "svg": b"<svg",
        "py": b"import solver",
    }.items(),
)
def test_export_suffixes(suffix, mark, tmp_path):
    (path := tmp_path / "model.m").write_text("A = [0.5];")
    out = tmp_path / f"out.{suffix}"
    assert main(["export", str(path), str(out), "--problem", "place", "--time-limit", "5"]) == 0
    assert mark in out.read_bytes()


@pytest.mark.parametrize("path", ["/embed", "/present", "/lab/embed", "/lab/present"])
def test_routes(path, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])
    monkeypatch.setattr("streamlit.App", lambda *_, routes, **__: Router(routes))
    app, sent = runpy.run_path(str(ROOT / "app.py"))["app"], []

    async def send(message):
        sent.append(message)

    request = {"type": "http", "method": "GET", "path": path, "headers": [], "query_string": b""}
    # A browser test may have left an event loop running in this thread.
    with ThreadPoolExecutor(1) as pool:
        pool.submit(asyncio.run, app(request, None, send)).result()
    assert sent[0]["status"] == 200
    assert f'data-view="{path.rpartition("/")[2]}"'.encode() in sent[1]["body"]


@pytest.mark.parametrize("key", ["filter", "inputs", "real", "town"])
def test_lesson_keys(key):
    assert scenario_at(f"/learn?lesson={key}").lesson == key

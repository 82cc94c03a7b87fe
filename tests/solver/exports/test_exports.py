import csv
import io
import json

import networkx as nx
import pytest
import scipy.io

from pages.shell.samples import samples
from solver.analysis.assessment import Assessment
from solver.cli import main
from solver.exports.graphml_writer import results_graphml
from solver.exports.matlab_writer import results_matlab
from solver.exports.snippet import snippet
from solver.exports.spreadsheets import results_csv
from solver.scenario.document import write_document
from solver.scenario.generators import generate
from solver.search.problems import solve
from tests.solver.readers.files import NAMED, opened
from tests.solver.scenario.test_scenarios import VERSION_1

SCENARIOS = {**samples(), "every field": VERSION_1, "large": generate("Grid", 250)}


def assessed(scenario):
    question = scenario.problem, scenario.sensors, scenario.method, scenario.objective
    return Assessment.of(scenario, solve(scenario.instance, *question, seed=scenario.seed))


@pytest.mark.parametrize("name", SCENARIOS)
def test_graphml_comes_back_as_the_same_scenario(name):
    assert opened(results_graphml(assessed(SCENARIOS[name])), "a.xml") == SCENARIOS[name]


@pytest.mark.parametrize("name", ["water", "every field", "large"])
def test_matlab_comes_back_as_the_same_instance(name):
    data = results_matlab(assessed(SCENARIOS[name]))
    assert opened(data, "a.mat").instance == SCENARIOS[name].instance


def test_other_programs_find_the_results():
    result = assessed(samples()["example-1"])
    graph = nx.read_graphml(io.BytesIO(results_graphml(result)))
    roles = [role for _, role in graph.nodes(data="role")]
    assert roles == ["none", "attacked", "none", "surviving"]
    assert graph["1"]["0"]["weight"] == 2.1
    variables = scipy.io.loadmat(io.BytesIO(results_matlab(result)), squeeze_me=True)
    assert (variables["A"][0, 1], variables["attacked"], variables["surviving"]) == (2.1, 2, 4)
    assert variables["predicted_prior"] == pytest.approx(9.4438)


def test_no_label_becomes_a_formula_and_the_csv_serves_as_a_node_table():
    labels = ["=1+1", "+cmd", "-2", "@SUM(A1)", "＝x", 'a";=1']
    scenario = generate("Path", 6).replace(labels=labels, attack_costs=range(6), sensors=[2])
    text = results_csv(assessed(scenario)).decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [row["node"] for row in rows] == [f"'{name}" for name in labels[:5]] + labels[5:]
    bare = write_document(scenario.replace(attack_costs=1, sensors=(), input_node=3))
    assert opened(bare, "a.json", nodes=text) == scenario


@pytest.mark.parametrize("name", SCENARIOS)
def test_the_snippet_reproduces_the_answer(name, tmp_path, monkeypatch, capsys):
    result = assessed(scenario := SCENARIOS[name])
    monkeypatch.chdir(tmp_path)
    (tmp_path / "scenario.json").write_text(write_document(scenario), encoding="utf-8")
    exec(snippet(scenario, result.solution, 60), program := {})
    assert (program["inst"], program["answer"]) == (scenario.instance, result.solution)
    actual = getattr(result.after.actual, scenario.objective)
    assert f"actual_error {actual}" in capsys.readouterr().out


@pytest.fixture
def command(tmp_path, capsys):
    def run(*arguments, text=NAMED["edges.csv"]):
        (path := tmp_path / "graph.csv").write_text(text)
        return main(["solve", str(path), *arguments]), *capsys.readouterr()

    return run


def test_the_command_prints_text_or_json(command):
    options = ["--input", "B", "-H", "2", "-F", "1", "--dynamics", "given"]
    status, text, _ = command(*options)
    assert status == 0
    assert "The attacker removes B, spending 1 of F = 1" in text
    found = json.loads(command(*options, "--json")[1])
    assert (found["placed"], found["surviving"], found["distance"]) == (["B", "C"], ["C"], 1)
    assert found["predicted"] == {"prior": 1.25, "posterior": 1, "reason": ""}


def test_json_stays_strict_where_the_error_is_infinite(command):
    text = command("--sensor", "A", "--json")[1]
    found = json.loads(text, parse_constant=pytest.fail)
    assert (found["distance"], found["actual"]["prior"]) == ("inf", "inf")
    assert found["attacked"] == ["A"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-H", "1.5"], "whole number"),
        (["-F", "-1"], "0 or more"),
        (["--input", "Z"], "no node named 'Z'"),
        (["--problem", "attack"], "--sensor"),
        (["--method", "best"], "invalid choice"),
        (["--nodes", "missing.csv"], "cannot be opened"),
    ],
)
def test_bad_input_is_one_line_and_a_failing_status(command, arguments, message):
    status, text, complaint = command(*arguments)
    assert (status, text, complaint.count("\n")) == (2, "", 1)
    assert message in complaint

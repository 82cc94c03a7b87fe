"""`sensor-lab solve FILE`: the answer as text or JSON."""

import argparse
import json
import re
import sys
from dataclasses import fields
from typing import Any, get_args

from solver.analysis import wording
from solver.analysis.assessment import Assessment
from solver.cli.parser import Parser
from solver.exports.summary import summary
from solver.model import phrases
from solver.model.dynamics import RULES
from solver.model.errors import SensorLabError
from solver.model.results import METHODS, OBJECTIVES, PROBLEMS
from solver.readers.loading import open_file
from solver.readers.options import Options, Orientation, TableKind
from solver.scenario.edits import index_of
from solver.scenario.scenario import Scenario
from solver.search.problems import solve

_SETTINGS = (
    *("problem", "method", "objective", "seed", "placement_budget", "attack_budget"),
    *("input_variance", "sensor_noise"),
)


def _parser() -> Parser:
    parser = Parser("sensor-lab solve", "Solve a graph or scenario file. Options override it.")
    add: Any = parser.add_argument
    add("file")
    add("--problem", choices=PROBLEMS)
    add("--input", metavar="NODE", help="the input node's name")
    add("-H", "--placement-budget", type=budget, metavar="N")
    add("-F", "--attack-budget", type=budget, metavar="N")
    add("--sensor", action="append", metavar="NODE", help="a sensor to attack; repeat for each")
    add("--input-variance", type=float, metavar="X")
    add("--sensor-noise", type=float, metavar="X", help="every sensor's variance")
    add("--method", choices=METHODS)
    add("--objective", choices=OBJECTIVES)
    add("--seed", type=int, metavar="N", help="for the random method")
    add("--time-limit", type=float, default=60.0, metavar="SECONDS", help="for a search; 60")
    add("--json", action="store_true", help="print JSON")
    add = parser.add_argument_group("reading the file, as the keywords of solver.load").add_argument
    add("--nodes", metavar="FILE")
    add("--dynamics", choices=RULES)
    add("--directed", action=argparse.BooleanOptionalAction)
    add("--orientation", choices=get_args(Orientation))
    add("--table", choices=get_args(TableKind))
    add("--header", action=argparse.BooleanOptionalAction)
    add("--weight", metavar="COLUMN")
    add("--no-weight", action="store_false", dest="weight", default=None)
    add("--decimal", metavar="MARK")
    add("--encoding")
    add("--sheet")
    return parser


def budget(text: str) -> int | float:
    """A fraction is let through, so that the scenario can say what is wrong with it."""
    return int(text) if text.isdigit() else float(text)


def solve_file(arguments: list[str]) -> int:
    given = _parser().parse_args(arguments)
    scenario = _scenario(given)
    question = scenario.problem, scenario.sensors, scenario.method, scenario.objective
    solution = solve(scenario.instance, *question, given.time_limit, seed=scenario.seed)
    result = Assessment.of(scenario, solution)
    if given.json:
        print(json.dumps(summary(result), indent=2, allow_nan=False))
        return 0
    encoding = sys.stdout.encoding or "utf-8"
    for line in _lines(result):
        # A name must not be able to send commands to the terminal.
        harmless = re.sub("[\x00-\x1f\x7f-\x9f]", " ", line)
        print(harmless.encode(encoding, "backslashreplace").decode(encoding))
    return 0


def _scenario(given: argparse.Namespace) -> Scenario:
    options = Options(**{field.name: getattr(given, field.name, None) for field in fields(Options)})
    scenario = open_file(given.file, given.nodes, given.dynamics, options)
    changes = {key: value for key in _SETTINGS if (value := getattr(given, key)) is not None}
    if given.input is not None:
        changes["input_node"] = index_of(scenario, given.input)
    if given.sensor:
        changes["sensors"] = [index_of(scenario, name) for name in given.sensor]
        if changes.setdefault("problem", "attack") != "attack":
            raise SensorLabError("--sensor belongs to --problem attack.")
    scenario = scenario.replace(**changes)
    if scenario.problem == "attack" and not scenario.sensors:
        raise SensorLabError("The attack problem needs sensors: name each with --sensor.")
    return scenario


def _lines(result: Assessment) -> list[str]:
    scenario, solution, inst = result.scenario, result.solution, result.scenario.instance
    lines = [*scenario.notes, f"The input is {inst.labels[inst.input_node]}.", ""]
    lines += [wording.answer(inst, scenario.problem, scenario.method, solution)]
    lines += [wording.proof(scenario.method, solution), ""]
    for role in ("placed", "attacked", "surviving"):
        lines.append(
            f"{role:<11}" + (", ".join(inst.labels[n] for n in getattr(solution, role)) or "none")
        )
    lines += ["", f"{'trace':<11}{'prior':>12}{'posterior':>12}"]
    for kind in ("predicted", "actual", "bound"):
        traces = getattr(result.after, kind)
        values = "".join(f"{phrases.figure(v, 6):>12}" for v in (traces.prior, traces.posterior))
        lines.append(f"{kind:<11}{values}  {traces.reason}".rstrip())
    return lines

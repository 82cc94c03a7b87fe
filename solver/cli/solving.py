"""`sensor-lab solve FILE`: the answer as text or JSON."""

import json
import re
import sys
import time

from solver.analysis.assessment import Assessment
from solver.analysis.scoring import scored
from solver.cli.answer_text import answer_lines
from solver.cli.question import question_parser, scenario_of
from solver.cli.quiet import silenced_output
from solver.exports.summary import summary
from solver.model import checks
from solver.search.problems import solve

_LEAST_SCORING = 1.0  # Seconds to find the worst attack, even after a search that ran out of time.


def solve_file(arguments: list[str]) -> int:
    parser = question_parser("solve", "Solve a file or a link.", time_limit=60.0)
    parser.add_argument("--json", action="store_true", help="print JSON")
    given = parser.parse_args(arguments)
    scenario = scenario_of(given)
    question = scenario.problem, scenario.sensors, scenario.method, scenario.objective
    inst, deadline = scenario.instance, time.monotonic() + checks.time_limit(given.time_limit)
    with silenced_output():
        solution = solve(inst, *question, given.time_limit, seed=scenario.seed)
        left = max(deadline - time.monotonic(), _LEAST_SCORING)
        score = scored(inst, scenario.problem, solution, scenario.objective, left)
        result = Assessment.of(scenario, solution)
    if given.json:
        print(json.dumps(summary(result, score), indent=2, allow_nan=False))
        return 0
    encoding = sys.stdout.encoding or "utf-8"
    for line in answer_lines(result, score):
        # A name must not be able to send commands to the terminal.
        harmless = re.sub("[\x00-\x1f\x7f-\x9f]", " ", line)
        print(harmless.encode(encoding, "backslashreplace").decode(encoding))
    return 0

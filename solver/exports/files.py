"""An assessed scenario as CSV, GraphML, .mat, JSON and a Python program."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from solver.analysis import wording
from solver.analysis.assessment import Assessment
from solver.analysis.gaps import Gap
from solver.analysis.study import HISTOGRAM_NOISE, Study
from solver.exports.graphml_writer import write_graphml
from solver.exports.matlab_writer import write_matlab
from solver.model.results import OBJECTIVES, PROBLEMS, Solution
from solver.paper.distances import distances
from solver.scenario.document import plain
from solver.scenario.scenario import Scenario

_ROLES = ("placed", "attacked", "surviving")
_KINDS = ("predicted", "actual", "bound")
_GAP_COLUMNS = ("sensor_noise", "paper", "optimum", "gap", "relative_gap", "bound", "proven")
_INLINE_NODES = 30


def as_csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    """UTF-8 with a byte-order mark, which Excel needs. An unknown number is an empty cell."""
    stream = io.StringIO()
    # Quoting all text keeps it in one cell where a spreadsheet splits at semicolons or tabs.
    writer = csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(header)
    writer.writerows([_inert(cell) for cell in row] for row in rows)
    return stream.getvalue().encode("utf-8-sig")


def _inert(cell: Any) -> Any:
    if isinstance(cell, str):
        risky = cell.lstrip().startswith(tuple("=+-@＝＋－＠")) or cell.startswith(tuple("\t\r\n"))
        return "'" * risky + cell
    return "" if isinstance(cell, float) and math.isnan(cell) else cell


def node_columns(result: Assessment) -> dict[str, list[Any]]:
    scenario, solution, nodes = result.scenario, result.solution, np.arange(result.scenario.size)
    marks = {role: np.isin(nodes, getattr(solution, role)) for role in _ROLES}
    survivor = "placed" if scenario.problem == "place" else "surviving"
    noise = np.asarray(scenario.sensor_noise)
    columns = {
        "role": np.select([marks["attacked"], marks["placed"]], ["attacked", survivor], "none"),
        "input": (nodes == scenario.input_node).astype(int),
        "sensor": np.isin(nodes, scenario.sensors).astype(int),
        **{role: marked.astype(int) for role, marked in marks.items()},
        "distance": distances(scenario.instance),
        "placement_cost": scenario.placement_costs,
        "attack_cost": scenario.attack_costs,
        "sensor_noise": noise.diagonal() if noise.ndim == 2 else np.broadcast_to(noise, len(nodes)),
        f"predicted_{scenario.objective}_variance": result.after.predicted_variances,
        f"actual_{scenario.objective}_variance": result.after.actual_variances,
    }
    return {name: column.tolist() for name, column in columns.items()}


def results_csv(result: Assessment) -> bytes:
    columns = node_columns(result)
    return as_csv(["node", *columns], zip(result.scenario.labels, *columns.values(), strict=True))


def results_graphml(result: Assessment) -> bytes:
    return write_graphml(result.scenario, node_columns(result)).encode()


def results_matlab(result: Assessment) -> bytes:
    traces = {
        f"{kind}_{objective}": getattr(getattr(result.after, kind), objective)
        for kind in _KINDS
        for objective in OBJECTIVES
    }
    return write_matlab(result.scenario.instance, result.solution, traces)


def study_csv(study: Study) -> bytes:
    rows = []
    for problem in PROBLEMS:
        levels = zip(study.noise_levels, study.curves[problem], strict=True)
        runs = [("curve", study.curve_draw, level, gap) for level, gap in levels]
        runs += [
            ("histogram", i, HISTOGRAM_NOISE, gap) for i, gap in enumerate(study.draws[problem])
        ]
        rows += [(problem, *run, *_gap_cells(gap)) for *run, gap in runs]
    return as_csv(["problem", "panel", "draw", *_GAP_COLUMNS], rows)


def gaps_csv(levels: Sequence[float], gaps: Sequence[Gap]) -> bytes:
    rows = ((level, *_gap_cells(gap)) for level, gap in zip(levels, gaps, strict=False))
    return as_csv(_GAP_COLUMNS, rows)


def _gap_cells(gap: Gap) -> tuple[float, ...]:
    return gap.paper, gap.optimum, gap.gap, gap.relative, gap.bound, int(gap.proven)


def summary(result: Assessment) -> dict[str, Any]:
    """Strict JSON: an infinite value is "inf", and one that is not known is null."""
    scenario, solution = result.scenario, result.solution
    inst = scenario.instance

    def number(value: float) -> float | str | None:
        return value if math.isfinite(value) else "inf" if math.isinf(value) else None

    errors = {
        kind: {"prior": number(t.prior), "posterior": number(t.posterior), "reason": t.reason}
        for kind, t in ((kind, getattr(result.after, kind)) for kind in _KINDS)
    }
    return {
        "answer": wording.answer(inst, scenario.problem, scenario.method, solution),
        **{key: getattr(scenario, key) for key in ("problem", "method", "objective")},
        "input": inst.labels[inst.input_node],
        "placement_budget": inst.placement_budget,
        "attack_budget": inst.attack_budget,
        **{role: [inst.labels[node] for node in getattr(solution, role)] for role in _ROLES},
        "distance": number(solution.distance),
        "reason": solution.reason,
        "least_budget": solution.least_budget,
        "proven": solution.proven,
        "bounds": solution.bounds and list(map(number, solution.bounds)),
        **errors,
        "notes": list(scenario.notes),
    }


def snippet(scenario: Scenario, solution: Solution, time_limit: float) -> str:
    """A program that gives the same answer. A large network is read from its scenario file."""
    inst = scenario.instance
    if inst.size > _INLINE_NODES:
        making = 'inst = solver.load("scenario.json")  # Save it with Export, "Scenario file".'
    else:
        rows = "".join(f"\n        {row}," for row in map(plain, inst.matrix.toarray()))
        fields = {
            "labels": list(inst.labels),
            "input_node": inst.input_node,
            "input_variance": inst.input_variance,
            "sensor_noise": np.asarray(inst.sensor_noise).tolist(),
            "placement_costs": inst.placement_costs.tolist(),
            "placement_budget": inst.placement_budget,
            "attack_costs": inst.attack_costs.tolist(),
            "attack_budget": inst.attack_budget,
        }
        keywords = "".join(f"\n    {name}={value!r}," for name, value in fields.items())
        making = f"inst = solver.Instance.from_matrix(\n    [{rows}\n    ],{keywords}\n)"
    arguments = ["inst", *[str(list(solution.placed))] * (scenario.problem == "attack")]
    arguments += [f'method="{scenario.method}"', f'objective="{scenario.objective}"']
    arguments += [f"time_limit={time_limit:g}"] * (scenario.method != "distance")
    arguments += [f"seed={scenario.seed}"] * (scenario.method == "random")
    function = "place_resilient" if scenario.problem == "resilient" else scenario.problem
    return f"""import solver

{making}
answer = solver.{function}({", ".join(arguments)})
for role in ("placed", "attacked", "surviving"):
    print(role, [inst.labels[node] for node in getattr(answer, role)])
for error in (solver.predicted_error, solver.actual_error, solver.noise_bound):
    print(error.__name__, error(inst, answer.surviving).{scenario.objective})
"""

"""MATPOWER's cases, as .m text or as a struct in a .mat file. Nothing in a case is run.

Each branch in service is a two-way edge of weight 1/(|x|·tap), and parallel branches add.
"""

import re

import numpy as np

from solver.model.arcs import matrix_of
from solver.model.checks import Floats
from solver.model.dynamics import Dynamics
from solver.model.errors import FormatError
from solver.model.phrases import counted, percent
from solver.readers.draft import Draft
from solver.readers.limits import MAX_RECORDS, check_count
from solver.readers.options import Log
from solver.readers.source import Source
from solver.readers.systems.printed.printed_numbers import number_of, without_comments
from solver.readers.systems.variables import Variables
from solver.scenario.scenario import check_size

# The columns that are needed, from 0: a bus's number and load; a branch's ends, x, tap and status.
_COLUMNS = {"bus": [0, 2], "branch": [0, 1, 3, 8, 10]}

Case = dict[str, Floats]


def read_matpower(source: Source, log: Log) -> Draft:
    check_count(source.text.count("\n") + source.text.count(";"), 2 * MAX_RECORDS, "lines")
    text = without_comments(source.text)
    if re.search(r"^[ \t]*(\w+\.)?branch[ \t]*\([^=\n]{0,200}=(?!=)", text, re.M):
        log.note("The file goes on to change its branches with code, which was not run.")
    return grid_draft({name: _table(text, name) for name in _COLUMNS}, log)


def _table(text: str, name: str) -> Floats:
    found = re.findall(rf"(?<![\w.])(?:\w+\.)?{name}\s*=\s*\[([^\[\]]*+)\]", text)
    if len(found) != 1:
        count = "more than one" if found else "no complete"
        raise FormatError(f"The MATPOWER case has {count} table mpc.{name} = [ … ].")
    columns, table, width = _COLUMNS[name], list[list[float]](), 0
    for line in re.split("[;\n]", re.sub(r"\.\.\..*\n?", " ", found[0])):
        if cells := line.replace(",", " ").split(maxsplit=100):
            place = f"Row {len(table) + 1:,} of mpc.{name}"
            if len(cells) != (width := width or max(len(cells), columns[-1] + 1)):
                raise FormatError(f"{place} has {counted(len(cells), 'column')}; expected {width}.")
            try:
                table.append([number_of(cells[column]) for column in columns])
            except FormatError as error:
                raise FormatError(f"{place}: {error}") from None
    return np.array(table).reshape(-1, len(columns))


def case_in(variables: Variables) -> Case | None:
    """The case among a file's variables, if it has tables of buses and branches."""
    for scope in (name.removesuffix("branch") for name in variables if name.endswith("branch")):
        tables = {name: variables.get(scope + name) for name in _COLUMNS}
        case = {
            name: table[:, _COLUMNS[name]].astype(float)
            for name, table in tables.items()
            if isinstance(table, np.ndarray) and table.ndim == 2 and table.shape[1] > 10
        }
        if len(case) == 2:
            return case
    return None


def grid_draft(case: Case, log: Log) -> Draft:
    check_size(len(case["bus"]), len(case["branch"]))
    for name, table in case.items():
        for row in np.flatnonzero(~np.isfinite(table).all(axis=1))[:1]:
            raise FormatError(f"Row {row + 1:,} of mpc.{name} has a number that is not finite.")
    draft = Draft("MATPOWER case", pattern_only=True)
    numbers, loads = case["bus"].T
    draft.name_nodes(f"{number:.15g}" for number in numbers)
    branches = case["branch"][case["branch"][:, -1] != 0]
    try:
        starts, ends = ([draft.index[f"{bus:.15g}"] for bus in side] for side in branches.T[:2])
    except KeyError as error:
        raise FormatError(f"A branch names the bus {error}, which mpc.bus does not list.") from None
    with np.errstate(divide="ignore", over="ignore"):
        weights = 1 / np.abs(branches[:, 2] * np.where(branches[:, 3] == 0, 1, branches[:, 3]))
    if (ties := np.isinf(weights)).any():
        weights[ties] = 1.0 if ties.all() else weights[~ties].max()
        log.note(f"Branches with no reactance ({ties.sum():,}) got the largest weight of the rest.")
    if idle := len(case["branch"]) - len(branches):
        log.note(f"Branches out of service ({idle:,}) were left out.")
    sides = np.array([starts + ends, ends + starts], dtype=int)
    draft.matrix = matrix_of(len(numbers), sides[0], sides[1], np.tile(weights, 2))
    draft.suggested["dynamics"] = leaky = Dynamics("leaky")
    draft.assumptions = "Buses are joined by their branches in service, with weights 1/(|x|·tap)"
    if log.options.dynamics in (None, "leaky"):
        draft.assumptions += (
            f", and in a step each keeps {percent(log.options.radius or leaky.radius)} of the "
            "weighted average of itself and its neighbours: a model of how a disturbance spreads, "
            "not of the generators' swings"
        )
    draft.assumptions += "."
    if len(starts) and loads[bus := max(starts + ends, key=loads.__getitem__)] > 0:
        draft.suggested["input_node"] = bus
        draft.reasons["inputs"] = (
            f"The input is bus {numbers[bus]:.15g}, which has the largest load."
        )
    return draft

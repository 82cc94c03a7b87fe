"""EPANET's .inp: a water network, as a model of what the water carries.

The engine gives each link's mean flow over the first day, or over a shorter run. A node holds half
the volume of its pipes, or its tank's, and τ is that over its inflow. In a step it keeps exp(−Δt/τ)
of its concentration, and takes the rest from upstream in proportion to flow. All decays.
"""

import re
from contextlib import suppress
from typing import Any

import numpy as np
import scipy.sparse as sp

from solver.model.arcs import matrix_of
from solver.model.checks import Floats
from solver.model.dynamics import Dynamics
from solver.model.errors import FormatError
from solver.model.phrases import counted, figure, listed
from solver.readers.draft import Draft
from solver.readers.limits import MAX_RECORDS, check_count
from solver.readers.options import Log, fault
from solver.readers.source import Source
from solver.readers.systems.isolation import run_isolated
from solver.scenario.scenario import check_size

_DAY = 86_400
_DECAY = 0.5 / _DAY
_STILL = 1e-7
"""A flow under this many m³/s is the engine's rounding."""
_JUNCTION, _RESERVOIR, _TANK = range(3)
_NODES, _LINKS = ("JUNCTIONS", "RESERVOIRS", "TANKS"), ("PIPES", "PUMPS", "VALVES")
_HYDRAULIC = (
    *(*_NODES, *_LINKS, "DEMANDS", "EMITTERS", "LEAKAGE", "STATUS", "PATTERNS", "CURVES"),
    *("CONTROLS", "RULES", "TIMES", "OPTIONS"),
)
# Only the options that name no file. HYDRAULICS, MAP and VERIFY do, as [REPORT] and [BACKDROP] can.
_OPTION = re.compile(
    "unit|pres|head|spec|visc|tria|accu|flow|patt|dema|mini|requ|emit|back|check|maxc|damp|[hqr]q?tol",
    re.I,
)
_LONGEST_LINE = 1000
"""The engine would read the rest of a longer line as a line of its own."""

Sections = dict[str, list[str]]


def read_epanet(source: Source, log: Log) -> Draft:
    sections = _sections(source.text)
    found = _simulated(sections)
    draft = Draft("EPANET network")
    draft.name_nodes(names := found["names"])
    size, flows = len(names), np.array(found["flows"])
    starts, ends = np.array(found["ends"], dtype=int).reshape(-1, 2).T - 1
    kinds, demands = np.array(found["kinds"]), np.array(found["demands"])
    halves = np.bincount(np.append(starts, ends), np.tile(found["pipes"], 2) / 2, size)
    volumes = np.where(kinds == _TANK, found["tanks"], halves)
    if not np.isfinite([*flows, *demands, *volumes]).all():
        raise FormatError("EPANET found no finite flows for this network.")
    if not (moving := np.abs(flows) > _STILL).any():
        raise FormatError("No water flows in this network on its first day: it has no demand.")
    upstream, downstream = np.where(flows > 0, [starts, ends], [ends, starts])[:, moving]
    arriving = matrix_of(size, upstream, downstream, np.abs(flows[moving]))
    injected = np.where((kinds == _JUNCTION) & (demands < -_STILL), -demands, 0)
    draft.matrix, step = _mixing(arriving, injected, volumes, log.options.step)
    draft.positions = _positions(sections, draft.index)
    draft.suggested["dynamics"] = Dynamics("given")
    periods = {
        0: "flow at the one moment that the file describes",
        _DAY: "mean flow over the first day",
    }
    flow = periods.get(found["duration"], f"mean flow over {_duration(found['duration'])}")
    draft.assumptions = (
        f"A substance travels with each pipe's {flow}, mixes fully at each "
        f"node and decays at 0.5 a day; a step is {_duration(step)}"
        + (", the median time that water stays at a node." if log.options.step is None else ".")
    )
    if log.options.step is not None:
        log.stated.add("step")
    if still := int((~moving).sum()):
        log.note(f"Left out {counted(still, 'link')} in which no water flows.")
    for warning in found["warnings"]:
        log.note(f"EPANET warns: {warning.removeprefix('WARNING: ')}")
    supplying = np.isin(np.arange(size), upstream)
    dosed = [draft.index.get(line.split()[0], -1) for line in sections.get("SOURCES", ())]
    entries = (supplying & (kinds == _RESERVOIR)) | (injected > 0) | np.isin(np.arange(size), dosed)
    inputs = np.flatnonzero(entries if entries.any() else supplying & (kinds == _TANK)).tolist()
    if inputs:
        draft.suggested["inputs"] = dict.fromkeys(inputs, 1.0)
        # Three sensors for a source, of which the attacker takes two.
        draft.suggested |= {"placement_budget": 3 * min(len(inputs), 3), "attack_budget": 2}
        draft.reasons["inputs"] = f"Disturbances enter at the sources: {listed(names, inputs)}."
    return draft


def _sections(text: str) -> Sections:
    """The lines of each section that is of use, without comments."""
    check_count(text.count("\n"), 2 * MAX_RECORDS, "lines")
    sections: Sections = {}
    name = ""
    for number, raw in enumerate(text.split("\n"), start=1):
        if not (line := raw.partition(";")[0].strip()):
            continue
        if line.lstrip('" \t\0').startswith("["):
            if (name := line[1:].partition("]")[0].upper()) == "END":
                break
        elif name not in (*_HYDRAULIC, "COORDINATES", "SOURCES"):
            continue
        elif len(line.encode()) > _LONGEST_LINE:
            raise fault(number, f"EPANET reads at most {_LONGEST_LINE:,} characters a line.")
        elif name != "OPTIONS" or _OPTION.match(line):
            sections.setdefault(name, []).append(line)
    return sections


def _simulated(sections: Sections) -> dict[str, Any]:
    check_size(*(sum(len(sections.get(name, ())) for name in kind) for kind in (_NODES, _LINKS)))
    lines = [
        line for name in _HYDRAULIC if name in sections for line in (f"[{name}]", *sections[name])
    ]
    crashed = "The EPANET engine failed on this file. Check that it runs in EPANET."
    found, _ = run_isolated("epanet_child.py", "\n".join([*lines, "[END]\n"]).encode(), crashed)
    if "error" in found:
        first = re.search(r"Error \d+:.*?(?::\s*\n.*|$)", found["report"], re.M)
        cause = " ".join((first[0] if first else found["error"]).split())[:300]
        raise FormatError(f"EPANET cannot run this network. {cause.rstrip('.')}.")
    return dict(found)


def _mixing(
    arriving: sp.csr_array, injected: Floats, volumes: Floats, step: float | None
) -> tuple[sp.csr_array, float]:
    """A and its Δt in seconds. `arriving[v, u]` flows from u to v; injected water is clean."""
    inflow = arriving.sum(axis=1) + injected
    fed = inflow > 0
    stay = np.divide(volumes, inflow, out=np.full(len(inflow), np.inf), where=fed)
    if step is None:
        if not (holding := fed & (stay > 0)).any():
            raise FormatError("No pipe or tank here holds water. Give a time step in seconds.")
        step = float(np.median(stay[holding]))
    with np.errstate(divide="ignore", over="ignore"):
        renewals = step / np.maximum(stay, 0)
    shares = sp.diags_array(-np.expm1(-renewals) / np.where(fed, inflow, 1)) @ arriving
    return sp.csr_array(sp.diags_array(np.exp(-renewals)) + shares) * np.exp(-_DECAY * step), step


def _positions(sections: Sections, index: dict[str, int]) -> Floats | None:
    points = np.full((len(index), 2), np.nan)
    for line in sections.get("COORDINATES", ()):
        with suppress(KeyError, ValueError):
            name, x, y = re.findall(r'"[^"]*"|\S+', line)[:3]
            points[index[name.strip('"')]] = float(x), float(y)
    points[~np.isfinite(points).all(axis=1)] = np.nan
    return None if np.isnan(points).all() else points


def _duration(seconds: float) -> str:
    if seconds < 120:
        return f"{figure(seconds, 3)} s"
    return f"{figure(seconds / 60, 3)} min" if seconds < 7200 else f"{figure(seconds / 3600, 3)} h"

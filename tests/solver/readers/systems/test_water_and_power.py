"""Water networks and power grids, against figures that can be worked out on paper."""

import math
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings

import solver
from solver.readers.loading import open_file
from tests.solver.readers.damage import DAMAGE, damaged
from tests.solver.readers.files import arcs, opened, written

SAMPLES = Path(__file__).parents[4] / "sample_graphs"

# R feeds a, which feeds b against the pipe's own direction.
WATER = """[TITLE]
A line
[JUNCTIONS]
a 0 {first}
b 0 {second} ; a comment
[RESERVOIRS]
R 90
[PIPES]
1 R a {long} {wide} 120
2 b a {short} {wide} 120
[COORDINATES]
R 0 0
a 1 0
b 1 1
gone 5 5
[OPTIONS]
Units {units}
"""
METRIC = {"first": 10, "second": 20, "long": 600, "short": 200, "wide": 300, "units": "LPS"}
GPM, FEET = 60 / 3.785411784, 1 / 0.3048
AMERICAN = dict(
    zip(METRIC, (10 * GPM, 20 * GPM, 600 * FEET, 200 * FEET, 300 / 25.4, "GPM"), strict=True)
)


@pytest.mark.parametrize(("figures", "step"), [(METRIC, None), (AMERICAN, 600)])
def test_water_mixes_as_its_flows_and_volumes_say(figures, step, tmp_path):
    elsewhere = (
        f'Hydraulics Save {tmp_path}/a\n"HYDRAULICS" USE {tmp_path}/b\n[REPORT]\nFile {tmp_path}/c'
    )
    scenario = opened(WATER.format(**figures) + elsewhere, step=step)
    area = math.pi * 0.15**2
    stays = np.array([400 * area / 0.03, 100 * area / 0.02])
    step = step or stays.mean()
    a, b = np.exp(-step / stays)
    expected = np.array([[a, 0, 1 - a], [1 - b, b, 0], [0, 0, 1]]) * math.exp(-0.5 * step / 86_400)
    assert scenario.labels == ("a", "b", "R")
    assert scenario.instance.matrix.toarray() == pytest.approx(expected, rel=1e-3)
    assert scenario.inputs == {2: 1}
    assert scenario.positions[1, 1] < scenario.positions[0, 1]
    assert "decays at 0.5 a day" in scenario.description
    assert not list(tmp_path.iterdir())


def test_the_engines_complaint_is_passed_on():
    with pytest.raises(solver.FormatError, match=r"undefined node z.*2 z a"):
        opened(WATER.format(**METRIC).replace("2 b a", "2 z a"))


def test_a_line_too_long_for_the_engine_is_refused():
    with pytest.raises(solver.FormatError, match=r"Line 18.*1,000 characters"):
        opened(WATER.format(**METRIC) + "Trials " + "9" * 1016 + "Hydraulics Save x")


def test_a_sewer_model_is_refused_by_its_name():
    with pytest.raises(solver.FormatError, match="SWMM"):
        opened("[JUNCTIONS]\na 1\n[CONDUITS]\n1 a b", "a.inp")


def test_the_town_sample_is_what_its_epanet_file_gives():
    made, sample = (open_file(SAMPLES / f"13-town.{suffix}") for suffix in ("inp", "json"))
    assert (made.labels, made.inputs) == (sample.labels, sample.inputs)
    assert made.weights.toarray() == pytest.approx(sample.weights.toarray(), abs=1e-3)
    assert made.description in sample.description


BUSES = [[7, 3, 0], [20, 1, 90], [31, 1, 40]]
BRANCHES = [[7, 20, 0.5, 0, 1], [20, 7, -0.25, 0, 1], [20, 31, 0.1, 2, 1], [7, 31, 0.1, 0, 0]]
BUS = [row + [0] * 10 for row in BUSES]
BRANCH = [[u, v, 0, x, 0, 0, 0, 0, tap, 0, on] for u, v, x, tap, on in BRANCHES]
GRID = {("7", "20"): 6, ("20", "7"): 6, ("20", "31"): 5, ("31", "20"): 5}


def case(start="function mpc = tiny\n", prefix="mpc.", gap="\t", end=";\t% a row\n"):
    tables = {"bus": BUS, "branch": BRANCH}
    return start + "".join(
        f"%{prefix}{name} = [1];\n{prefix}{name} = [\n"
        + "".join(gap.join(map(str, row)) + end for row in rows)
        + "];\n"
        for name, rows in tables.items()
    )


@pytest.mark.parametrize(
    "content",
    [
        case(),
        case(gap=", ", end="; "),
        case("function [baseMVA, bus, gen, branch] = old\nbaseMVA = 100;\n", "", end="\n"),
        case().replace("90\t0", "90\t135/sqrt(3)"),
        written(np.savez, bus=BUS, branch=BRANCH),
    ],
    ids=range(5),
)
def test_a_grid_has_its_susceptances_as_weights(content):
    scenario = opened(content)
    assert arcs(scenario) == pytest.approx(GRID)
    assert (scenario.dynamics.rule, scenario.inputs) == ("leaky", {1: 1})


@pytest.mark.parametrize(("reactance", "weight"), [(0.25, 4), (8, 0.125), (0, 1)])
def test_a_branch_without_reactance_is_as_strong_as_the_strongest(reactance, weight):
    branch = np.array(BRANCH[1:3], dtype=float)
    branch[:, 3] = reactance, 0
    scenario = opened(written(np.savez, bus=BUS, branch=branch))
    assert arcs(scenario) == dict.fromkeys(GRID, weight)


def test_code_in_a_case_is_reported_and_not_run():
    scenario = opened(case() + "mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / 16;")
    assert arcs(scenario) == pytest.approx(GRID)
    assert "not run" in " ".join(scenario.notes)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("20\t31", "20\t32", "bus '32'"),
        ("-0.25", "x/2", "Row 2 of mpc.branch"),
        ("-0.25", "1 - 2", "13 columns"),
        ("mpc.branch", "mpc.lines", "no complete table mpc.branch"),
    ],
)
def test_a_faulty_case_is_refused_with_the_cause(old, new, cause):
    with pytest.raises(solver.FormatError, match=cause):
        opened(case().replace(old, new))


@settings(max_examples=100)
@given(edits=DAMAGE)
def test_a_damaged_case_is_read_or_refused(edits):
    with suppress(solver.SensorLabError):
        assert np.isfinite(opened(damaged(case(), edits)).instance.matrix.data).all()

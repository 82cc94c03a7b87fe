import json
import math
import re
from xml.etree import ElementTree

import numpy as np
import pytest

from pages.shell.samples import samples
from pages.views.charts.axes import Scale
from pages.views.charts.covariance_chart import covariance_chart
from pages.views.charts.error_charts import distance_chart, noise_chart
from pages.views.error_table import error_table, explanations
from pages.views.picture import picture_of, roles_of
from pages.views.svg import network_svg
from solver.analysis.assessment import noise_curve
from solver.analysis.outcomes import distance_curves, outcomes
from solver.model.dynamics import Dynamics
from solver.scenario.generators import generate
from solver.scenario.layout import positioned
from solver.scenario.scenario import Scenario
from tests.solver.exports.test_exports import assessed

EXAMPLE = samples()["example-1"]


def heights(chart):
    return {line["name"]: [y for _, y in line["points"]] for line in chart["lines"]}


def by_distance(result):
    shown = outcomes(result, None, None)
    curves = distance_curves(result.scenario.instance, [each.steps for each in shown])
    return distance_chart(result.scenario, shown, curves, np.arange(result.scenario.size))


@pytest.mark.parametrize(
    "values", [[0, 1, 2, math.inf], [0, 1e-300, 1, 1e300, math.inf], [0, math.inf], [1, 1.7e308]]
)
def test_a_scale_keeps_any_values_in_order_and_on_the_axis(values):
    scale = Scale([*values, math.nan])
    places, (low, high) = list(map(scale.place, values)), scale.axis("Trace")["range"]
    assert low < places[0] < places[-1] < high
    assert places == sorted(set(places))
    assert scale.place(math.nan) is None
    assert ("∞" in scale.ticks.values()) == (math.inf in values)


def test_the_distance_chart_marks_before_and_after():
    chart = by_distance(assessed(EXAMPLE))
    assert heights(chart)["Prior"] == pytest.approx([1, 5.77, 9.4438])
    assert heights(chart)["Posterior"] == pytest.approx([0, 1, 5.77])
    assert [(mark["role"], mark["x"]) for mark in chart["marks"]] == [
        ("placed", 0),
        ("surviving", 2),
    ]


def test_the_noise_chart_has_actual_between_floor_and_bound():
    points = noise_curve(EXAMPLE.instance, [3])
    drawn = heights(noise_chart(assessed(EXAMPLE), points))
    lines = (drawn[name] for name in ("Floor", "Actual", "Bound"))
    assert all(low < actual < high for low, actual, high in zip(*lines, strict=True))


def test_a_difference_between_predicted_and_actual_is_explained():
    assert explanations(assessed(EXAMPLE)) == []
    assert "unstable zero" in explanations(assessed(samples()["two-nodes"]))[0]
    assert "noise" in explanations(assessed(EXAMPLE.replace(sensor_noise=1)))[0]


def test_markup_in_a_name_stays_text_in_images_and_charts():
    result = assessed(scenario := EXAMPLE.replace(labels=["<script>&", "<b>x</b>", "a\1", "d"]))
    roles = roles_of(scenario, result.solution)
    image = ElementTree.fromstring(network_svg(picture_of(scenario, roles), roles))
    assert {"<script>&", "<b>x</b>"} <= set(image.itertext())
    chart = covariance_chart(scenario.labels, result.after.actual_factor, "")
    assert chart.layout.xaxis.ticktext[1] == "&lt;b&gt;x&lt;/b&gt;"


def test_the_distance_chart_stands_each_input_on_its_own_curve():
    water = samples()["water"].replace(inputs={0: 1, 5: 2}, problem="attack", attack_budget=0)
    chart = by_distance(assessed(water.replace(sensors=[1])))
    assert heights(chart)["Mill"][:3] == pytest.approx([2, 2 * 1.81, 2 * (1.81 + 0.72**2)])
    on_reservoir, on_mill = chart["marks"][:2]
    assert (on_reservoir["x"], on_reservoir["y"]) == (1, heights(chart)["Reservoir"][1])
    assert dict(chart["x"]["ticks"])[on_mill["x"]] == "none"
    assert on_mill["y"] == pytest.approx(heights(chart)["Mill"][2])


@pytest.mark.parametrize(
    "changes",
    [
        {"input_variance": 0},
        {"placement_budget": 0},
        {"weights": EXAMPLE.weights * 1e200},
        {"input_matrix": [[1, 0], [-2, 0], [0, 0], [0, 0]], "objective": "posterior"},
    ],
)
def test_awkward_answers_give_charts_that_a_browser_can_read(changes):
    result = assessed(EXAMPLE.replace(**changes))
    points = noise_curve(result.scenario.instance, result.solution.surviving)
    for chart in (by_distance(result), noise_chart(result, points)):
        assert json.loads(json.dumps(chart, allow_nan=False))["title"]


def test_a_sampled_system_is_drawn_as_its_rates_and_leads_with_the_actual_error():
    rates = np.eye(4, k=-1) - np.eye(4)
    scenario = Scenario.of(rates, dynamics=Dynamics("sampled"), sensor_noise=0.1, layout="layers")
    picture = picture_of(scenario, roles := roles_of(scenario, None))
    assert roles["input"] == (0,)
    assert [pair for pair in picture.links if len(set(pair)) == 2] == [(0, 1), (1, 2), (2, 3)]
    assert len(picture.columns) == 4
    table = error_table(scenario, outcomes(assessed(scenario), None, None))
    assert "Distance" not in table and table.index(">Actual") < table.index(">Predicted")


@pytest.mark.parametrize("size", [25, 849])
def test_no_name_in_an_image_covers_a_sensor(size):
    labels = [f"Pumping station {node}" for node in range(size)]
    scenario = positioned(generate("Grid", size)).replace(labels=labels)
    roles = {"input": (0,), "surviving": (1, 2, 5, 6, 29, 30, 31)[: 4 if size < 30 else 7]}
    image = ElementTree.fromstring(network_svg(picture_of(scenario, roles), roles))
    marks = [each.get("transform") for each in image if each.get("class") == "surviving"][:-1]
    names = [each for each in image if (each.text or "").startswith("Pumping")]
    for mark in marks:
        x, y, scale = map(float, re.findall(r"[\d.]+", mark))
        for name in names:
            middle, base, height = (float(name.get(each)) for each in ("x", "y", "font-size"))
            beside = abs(middle - x) >= 0.27 * height * len(name.text) + 12 * scale
            assert (
                beside
                or base + 0.1 * height <= y - 12 * scale
                or base - 0.8 * height >= y + 12 * scale
            )
    marked = {labels[node] for nodes in roles.values() for node in nodes}
    named = {name.text for name in names}
    assert named == marked if size > 80 else named > marked

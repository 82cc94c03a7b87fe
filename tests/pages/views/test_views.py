import math
from xml.etree import ElementTree

import numpy as np
import pytest

from pages.shell.samples import samples
from pages.views.charts.axes import Scale
from pages.views.charts.covariance_chart import covariance_chart
from pages.views.charts.error_charts import distance_chart, noise_chart
from pages.views.error_table import explanations
from pages.views.picture import picture_of, roles_of
from pages.views.svg import network_svg
from solver.analysis.assessment import noise_curve
from solver.analysis.outcomes import distance_curves, outcomes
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

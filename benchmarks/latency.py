"""From a click or a budget change to the recoloured network, against an empty rerun."""

import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median

import numpy as np
from playwright.sync_api import Browser, Locator, Page, sync_playwright

from benchmarks.measure import table, times
from solver.paper.distances import distances
from solver.scenario.generators import generate
from solver.scenario.links import address_of
from solver.scenario.scenario import Scenario
from tests.browser.rig import Server, Visitor, launch

HERE = Path(__file__).parent
STOPWATCH = (HERE / "stopwatch.js").read_text()
STEPS = 10


def staircase(size: int) -> Scenario:
    """A grid on which each further unit of F removes one more sensor, so no answer is cached."""
    scenario = generate("Grid", size)
    sensors = np.unique(distances(scenario.instance), return_index=True)[1]
    return scenario.replace(
        sensors=sensors,
        sensor_noise=0.1,
        placement_budget=len(sensors),
        attack_costs=np.isin(range(size), sensors).astype(int),
        attack_budget=0,
    )


def opened(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.goto(url)
    return page


def _median_time(target: Locator, act: Callable[[int], object]) -> float:
    """A person acts once a second, whether or not slower results have come in."""
    target.page.wait_for_timeout(4000)
    target.evaluate(STOPWATCH)
    for step in range(STEPS):
        act(step)
        target.page.wait_for_function("count => latencies.length > count", arg=step, polling=200)
        target.page.wait_for_timeout(800)
    return float(median(target.page.evaluate("latencies")))


def empty_rerun(browser: Browser, *, collecting: bool) -> float:
    """Streamlit collects garbage after every rerun by default. The dashboard turns that off."""
    command = [sys.executable, "-m", "streamlit", "run", str(HERE / "empty_app.py")]
    flags = f"--runner.postScriptGC={collecting}", "--server.address=127.0.0.1"
    with Server(*flags, command=command) as app, opened(browser, app.url) as page:
        button = page.get_by_role("button", name="Rerun")
        return _median_time(page.get_by_test_id("stText"), lambda _: button.click())


def _recolouring(browser: Browser, scenario: Scenario) -> float:
    with Server() as server, opened(browser, f"{server.url}/{address_of(scenario)}") as page:
        visitor = Visitor(page)
        visitor.settle()
        if scenario.problem == "attack":
            names = [scenario.labels[node] for node in scenario.sensors]
            return _median_time(visitor.stage, lambda step: visitor.click(names[step]))
        more = page.get_by_test_id("stNumberInputStepUp").nth(1)
        return _median_time(visitor.stage, lambda _: more.click())


def _rows(browser: Browser) -> Iterator[list[str]]:
    for size in (30, 500, 2000):
        floors = [empty_rerun(browser, collecting=each) for each in (True, False)]
        for gesture, problem in (("click on a node", "attack"), ("change of F", "resilient")):
            wait = _recolouring(browser, staircase(size).replace(problem=problem))
            ratios = [f"{times(wait / floor)} of {floor:.0f} ms" for floor in floors]
            yield [f"{size:,}", gesture, f"{wait:.0f} ms", *ratios]


def run() -> None:
    with sync_playwright() as playwright:
        header = ["Nodes", "Gesture", "Time", "Empty rerun, default", "Empty rerun, tuned"]
        table("To the recoloured network", header, _rows(launch(playwright)))

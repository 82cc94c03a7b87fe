"""In Chromium: from a gesture to new colours, and to an exact answer on a busy server."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

from benchmarks.crowd import STEPS, Crowd, staircase
from benchmarks.measure import table, times
from pages.shell.samples import samples
from solver.scenario.links import address_of
from solver.scenario.scenario import Scenario
from tests.browser.rig import Server, Visitor, launch

HERE = Path(__file__).parent
STOPWATCH = (HERE / "stopwatch.js").read_text(encoding="utf-8")
SEARCHERS, PLAYERS = 6, 2

# The address is the last thing that a rerun changes, so the proof on screen is then the new one.
_UNTIL_PROVEN = """() => {
  const before = location.search;
  window.proven = new Promise((resolve) => addEventListener("keydown", ({ timeStamp }) => {
    const shown = () => document.querySelector(".st-key-standing").textContent;
    const timer = setInterval(() => {
      if (location.search === before || !/^(?!.*Stop).*Proven optimal/s.test(shown())) return;
      clearInterval(timer);
      resolve(performance.now() - timeStamp);
    }, 10);
  }, { capture: true, once: true }));
}"""


def opened(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.goto(url)
    return page


def _median_time(target: Locator, act: Callable[[int], object]) -> float:
    """A person acts once a second, whether or not slower results have come in."""
    target.page.wait_for_timeout(3000)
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


def _recolouring(browser: Browser, server: Server, scenario: Scenario) -> float:
    with opened(browser, f"{server.url}/{address_of(scenario)}") as page:
        visitor = Visitor(page)
        visitor.settle()
        expect(page.locator(".st-key-beside")).to_be_in_viewport()
        if scenario.problem == "attack":
            names = [scenario.labels[node] for node in scenario.sensors]
            return _median_time(visitor.stage, lambda step: visitor.click(names[step]))
        more = page.get_by_test_id("stNumberInputStepUp").nth(1)
        return _median_time(visitor.stage, lambda _: more.click())


def recolouring_rows(browser: Browser, sizes: list[int]) -> Iterator[list[str]]:
    floors = [empty_rerun(browser, collecting=each) for each in (True, False)]
    with Server() as server:
        for size in sizes:
            for gesture, problem in (("click on a node", "attack"), ("change of F", "resilient")):
                wait = _recolouring(browser, server, staircase(size).replace(problem=problem))
                ratios = [f"{times(wait / floor)} of {floor:.0f} ms" for floor in floors]
                yield [f"{size:,}", gesture, f"{wait:.0f} ms", *ratios]


def _exact_answer(visitor: Visitor, steps: Iterator[int]) -> float:
    """Each time at a new level of noise, so that no answer is cached."""
    waits = []
    for _ in range(STEPS):
        field = visitor.page.locator('input[aria-label^="Sensor noise"]').last
        field.fill(f"{0.3 + next(steps) / 1000:.3f}")
        visitor.page.evaluate(_UNTIL_PROVEN)
        field.press("Enter")
        waits.append(visitor.page.evaluate("proven"))
        visitor.page.wait_for_timeout(1000)
    return float(median(waits))


def crowded_rows(browser: Browser) -> list[list[str]]:
    small, steps = samples()["water"].replace(method="exact"), count(1)
    with Server() as server, opened(browser, f"{server.url}/{address_of(small)}") as page:
        (visitor := Visitor(page)).settle()
        page.wait_for_timeout(3000)
        alone, crowd = _exact_answer(visitor, steps), Crowd(server.port)
        others = [*map(crowd.searcher, range(SEARCHERS))]
        others += [crowd.player(number + 1, 10) for number in range(PLAYERS)]
        with ThreadPoolExecutor(1) as thread:
            running = thread.submit(crowd.run, others)
            try:
                while crowd.done["searches"] < SEARCHERS and not running.done():
                    page.wait_for_timeout(500)
                page.wait_for_timeout(5000)
                beside = _exact_answer(visitor, steps)
            finally:
                crowd.until = time.monotonic()
            running.result()
    company = f"Beside {SEARCHERS} searches and {PLAYERS} games on 400 nodes"
    return [["Alone", f"{alone:.0f} ms"], [company, f"{beside:.0f} ms ({times(beside / alone)})"]]


def run() -> None:
    sizes = [int(size) for size in os.environ.get("SIZES", "30 500 2000").split()]
    with sync_playwright() as playwright:
        browser = launch(playwright)
        header = ["Nodes", "Gesture", "Time", "Empty rerun, default", "Empty rerun, tuned"]
        table("To the recoloured network", header, recolouring_rows(browser, sizes))
        table("To a proven answer on the water sample", ["Server", "Time"], crowded_rows(browser))

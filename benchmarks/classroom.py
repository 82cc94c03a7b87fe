"""Thirty visitors in Chromium, each changing a budget every few seconds while one runs the study."""

import random
import time

import numpy as np
import psutil
from playwright.sync_api import Browser, expect, sync_playwright

from benchmarks.latency import STOPWATCH, empty_rerun, opened, staircase
from benchmarks.measure import table, times
from solver.formats.links import address_of
from tests.browser.rig import Server, Visitor, launch

VISITORS, ROUNDS, PAUSE = 30, 8, 15.0


def _student(browser: Browser, url: str, number: int) -> Visitor:
    """Each has a scenario of their own, so nothing is cached and a leak would show."""
    scenario = staircase(36).replace(placement_budget=100 + number, sensor_noise=0.1 + number / 100)
    visitor = Visitor(opened(browser, f"{url}/{address_of(scenario)}"))
    visitor.settle()
    visitor.stage.evaluate(STOPWATCH)
    return visitor


def _start_study(browser: Browser, url: str) -> Visitor:
    visitor = Visitor(opened(browser, f"{url}/noise"))
    visitor.page.get_by_role("tab", name="The paper's study").click()
    visitor.enter("Draws", 5000)
    visitor.button("Run the study").click()
    expect(visitor.page.get_by_text("Running:")).to_be_visible(timeout=60_000)
    return visitor


def _memory(server: psutil.Process) -> str:
    workers = sum(child.memory_info().rss for child in server.children(recursive=True))
    return f"{server.memory_info().rss / 1e6:.0f} MB + {workers / 1e6:.0f} MB"


def run() -> None:
    with sync_playwright() as playwright, Server() as server:
        browser, process = launch(playwright), psutil.Process(server.process.pid)
        floor = empty_rerun(browser, collecting=True)
        students = [_student(browser, server.url, number) for number in range(VISITORS - 1)]
        memory = [_memory(process)]
        lecturer, start, stream = _start_study(browser, server.url), time.time(), random.Random(0)
        for step in range(ROUNDS):
            for moment, student in sorted((stream.random(), i) for i in range(len(students))):
                time.sleep(max(start + (step + moment) * PAUSE - time.time(), 0))
                students[student].enter("Attack budget F", step + 1)
            memory += [_memory(process)] * (step + 1 in (ROUNDS // 2, ROUNDS))
        progress = lecturer.page.get_by_test_id("stProgress").inner_text()
        for number, visitor in enumerate(students):
            for own in (f"H = {100 + number}.", f"F = {ROUNDS}."):
                expect(visitor.answer).to_contain_text(own, timeout=60_000)
            assert not visitor.page.get_by_test_id("stException").count()
        assert "Traceback" not in server.log
        waits = np.concatenate([visitor.page.evaluate("latencies") for visitor in students])
    rows = [
        ["Changes made, and recolourings seen", f"{ROUNDS * len(students)}, {len(waits)}"],
        ["Empty rerun, default, alone", f"{floor:.0f} ms"],
        *(
            [name, f"{wait:,.0f} ms ({times(wait / floor)})"]
            for name, wait in zip(
                ("Median", "95th percentile"), np.quantile(waits, [0.5, 0.95]), strict=True
            )
        ),
        ["Server + study workers: before, halfway, at the end", "; ".join(memory)],
        ["The study meanwhile", progress],
    ]
    table(f"{VISITORS} visitors", ["Measure", "Result"], rows)

"""Thirty visitors: one runs the study while the others change a budget every few seconds."""

import asyncio
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
from playwright.sync_api import Browser, expect, sync_playwright
from websockets.asyncio.client import connect

from benchmarks.latency import STOPWATCH, empty_rerun, opened, staircase
from benchmarks.measure import table, times
from benchmarks.wire_visitor import WireVisitor
from solver.scenario.links import address_of
from tests.browser.rig import Server, Visitor, launch

WIRED, CHANGES, PAUSE = 28, 10, 10.0


def _address(number: int) -> str:
    """Each visitor has a scenario of their own, so nothing is shared and a leak would show."""
    own = {"placement_budget": 100 + number, "sensor_noise": 0.1 + number / 100}
    return address_of(staircase(36).replace(**own))


async def _student(port: int, number: int) -> list[float]:
    stream, waits = random.Random(number), []
    await asyncio.sleep(stream.uniform(0, PAUSE))
    async with connect(
        f"ws://127.0.0.1:{port}/_stcore/stream", max_size=None, proxy=None
    ) as socket:
        visitor = WireVisitor(socket, _address(number)[1:])
        listening = asyncio.create_task(visitor.listen())
        await visitor.until_it_shows(0)
        for budget in range(1, CHANGES + 1):
            await asyncio.sleep(PAUSE * stream.uniform(0.5, 1.5))
            waits.append(await visitor.set_attack_budget(budget))
            await visitor.until_it_shows(budget, f"F = {budget}<")
            assert f"H = {100 + number}<" in visitor.text and not visitor.errors
        listening.cancel()
        visitor.stop_polling()
    return waits


async def _students(port: int) -> list[list[float]]:
    return await asyncio.gather(*(_student(port, number) for number in range(WIRED)))


def _lecturer(browser: Browser, url: str) -> Visitor:
    visitor = Visitor(opened(browser, f"{url}/noise"))
    visitor.page.get_by_role("tab", name="The paper's study").click()
    visitor.enter("Draws", 5000)
    _keep_studying(visitor, 0)
    return visitor


def _keep_studying(lecturer: Visitor, seed: int) -> None:
    running = lecturer.page.get_by_text("Running:")
    if not running.count():
        lecturer.enter("Seed", seed)
        lecturer.button("Run the study").click()
        expect(running).to_be_visible(timeout=60_000)


def _memory(server: psutil.Process) -> str:
    workers = sum(child.memory_info().rss for child in server.children(recursive=True))
    return f"{server.memory_info().rss / 1e6:.0f} + {workers / 1e6:.0f} MB"


def _spread(waits: list[float], floor: float) -> str:
    return ", ".join(f"{t:,.0f} ms ({times(t / floor)})" for t in np.quantile(waits, [0.5, 0.95]))


def run() -> None:
    with sync_playwright() as playwright, Server() as server, ThreadPoolExecutor(1) as thread:
        browser, process = launch(playwright), psutil.Process(server.process.pid)
        floor = empty_rerun(browser, collecting=True)
        student = Visitor(opened(browser, f"{server.url}/{_address(WIRED)}"))
        student.settle()
        student.stage.evaluate(STOPWATCH)
        lecturer, memory = _lecturer(browser, server.url), [_memory(process)]
        others = thread.submit(lambda: asyncio.run(_students(server.port)))
        for step in range(2 * CHANGES):
            student.page.wait_for_timeout(500 * PAUSE)
            student.enter("Attack budget F", budget := step % CHANGES + 1)
            expect(student.answer).to_contain_text(f"F = {budget}.", timeout=60_000)
            memory += [_memory(process)] * (budget == CHANGES)
            _keep_studying(lecturer, step + 1)
        wired = [wait for waits in others.result() for wait in waits]
        seen = student.page.evaluate("latencies")
        assert "Traceback" not in server.log
    rows = [
        ["Empty rerun, default, on an idle server", f"{floor:.0f} ms"],
        [f"On the wire, {len(wired)} changes: median, 95th percentile", _spread(wired, floor)],
        [f"In Chromium, {len(seen)} changes: median, 95th percentile", _spread(seen, floor)],
        ["Server + study's workers: at the start, halfway, at the end", "; ".join(memory)],
    ]
    table("Thirty visitors", ["Measure", "Result"], rows)

"""A lecture hall on one server. VISITORS, MINUTES and PAUSE in the environment set its size."""

import os
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress

import numpy as np
import psutil
from playwright.sync_api import sync_playwright

from benchmarks.crowd import Crowd, oversized_files
from benchmarks.latency import empty_rerun
from benchmarks.measure import table, times
from tests.browser.rig import Server, launch

SEARCHERS, RESEARCHERS, PLAYERS = 6, 2, 2


def _megabytes(server: psutil.Process) -> float:
    """The server and all its workers. A shared library is counted once where the system can."""
    total = 0
    for process in (server, *server.children(recursive=True)):
        with suppress(psutil.Error):
            used = process.memory_full_info()
            total += getattr(used, "pss", used.rss)
    return total / 1e6


def lecture(visitors: int, seconds: float, pause: float) -> tuple[Crowd, list[float], float]:
    """The crowd afterwards, memory once a second, and the share of a core that the server took."""
    files = list(oversized_files())
    with Server() as server, ThreadPoolExecutor(1) as thread:
        process, start = psutil.Process(server.process.pid), time.monotonic()
        crowd = Crowd(server.port, start + seconds)
        others = [
            *map(crowd.searcher, range(SEARCHERS)),
            *map(crowd.researcher, range(RESEARCHERS)),
            *(crowd.player(number + 1, 20) for number in range(PLAYERS)),
            crowd.uploader(files, seconds / (2 * len(files))),
        ]
        students = [crowd.student(number, pause) for number in range(visitors - len(others))]
        running, memory = thread.submit(crowd.run, others + students), []
        while not wait([running], 1).done:
            memory.append(_megabytes(process))
        running.result()
        assert "Traceback" not in server.log
        return crowd, memory, sum(process.cpu_times()[:2]) / (time.monotonic() - start)


def _floor() -> float:
    with sync_playwright() as playwright:
        return empty_rerun(launch(playwright), collecting=True)


def run() -> None:
    visitors, minutes = int(os.environ.get("VISITORS", 200)), float(os.environ.get("MINUTES", 10))
    pause = float(os.environ.get("PAUSE", 30))
    floors = [_floor()]
    crowd, memory, load = lecture(visitors, 60 * minutes, pause)
    floors.append(_floor())
    floor = float(np.mean(floors))

    def spread(waits: list[float]) -> str:
        quantiles = np.quantile(waits, [0.5, 0.95])
        return ", ".join(f"{each:,.0f} ms ({times(each / floor)})" for each in quantiles)

    fifths = (f"{np.median(part):,.0f}" for part in np.array_split(memory, 5))
    rows = [
        [
            "Empty rerun, default, idle: before, after",
            ", ".join(f"{each:.0f} ms" for each in floors),
        ],
        ["Budget changes", f"{len(crowd.waits):,}"],
        ["To the colours: median, 95th percentile", spread(crowd.waits)],
        ["To the end of the rerun: median, 95th percentile", spread(crowd.page_waits)],
        ["Meanwhile", ", ".join(f"{count} {what}" for what, count in sorted(crowd.done.items()))],
        ["Memory, all processes: median of each fifth of the run", f"{', '.join(fifths)} MB"],
        ["Memory at its peak", f"{max(memory):,.0f} MB"],
        ["The server's own process", f"{load:.0%} of a core"],
    ]
    title = f"{visitors} visitors for {minutes:g} minutes, a change each {pause:g} s"
    table(title, ["Measure", "Result"], rows)

"""The paper's Figure 2 with 1,000 draws: its time on three executors, results and picture."""

import logging
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from distributed import Client, LocalCluster
from playwright.sync_api import sync_playwright
from plotly.offline import get_plotlyjs

import solver
from benchmarks.measure import duration, table, timed, times
from pages.views.charts.gap_charts import gap_chart, histogram
from solver.analysis.study import Study, Summary
from solver.analysis.teaching.conclusions import PROBLEM_TITLES
from solver.model.phrases import percent
from solver.model.results import PROBLEMS
from tests.browser.rig import ROOT, launch


def draw(study: Study) -> None:
    charts = [
        gap_chart(study.noise_levels, study.curves[p], PROBLEM_TITLES[p], 300) for p in PROBLEMS
    ]
    charts += [
        histogram(Summary.of(study.draws[p]), f"{PROBLEM_TITLES[p]}, σv² = 5") for p in PROBLEMS
    ]
    panels = "".join(
        chart.to_html({"staticPlot": True}, include_plotlyjs=False, full_html=False)
        for chart in charts
    )
    style = "display: grid; grid-template-columns: repeat(3, 400px); gap: 20px; padding: 12px"
    with sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1280, "height": 645})
        page.set_content(f'<script>{get_plotlyjs()}</script><div style="{style}">{panels}</div>')
        page.wait_for_timeout(1000)
        page.screenshot(path=ROOT / "docs" / "images" / "study.png")


def run() -> None:
    alone, study = timed(solver.run_study)
    rows = [["none", duration(alone), times(1)]]
    with (
        ProcessPoolExecutor(2, get_context("spawn")) as pool,
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            silence_logs=logging.CRITICAL,
        ) as cluster,
        Client(cluster) as client,
    ):
        for name, executor in {
            "2 processes": pool,
            "Dask, 2 workers": client.get_executor(),
        }.items():
            seconds, same = timed(lambda: solver.run_study(executor=executor))  # noqa: B023
            assert repr(same) == repr(study), name
            rows.append([name, duration(seconds), times(alone / seconds)])
    table("The study, 1,000 draws", ["Executor", "Time", "Speed-up"], rows)

    rows = []
    for problem, name in PROBLEM_TITLES.items():
        summary = Summary.of(gaps := study.draws[problem])
        assert not any(gap.gap > gap.bound * (1 + 1e-9) for gap in gaps)
        shares = [percent(summary.quantile(share)) for share in (0.5, 0.9)]
        counts = summary.unbounded, sum(summary.left_out.values())
        rows.append([name, str(summary.optimal), *shares, *map(str, counts)])
    header = ["Problem", "Paper optimal", "Median gap", "90th percentile", "No bound", "No value"]
    table(f"The study's results (curves from draw {study.curve_draw})", header, rows)
    draw(study)

"""Background work and the shared store."""

import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import solve_discrete_are

import solver
from pages.jobs import store
from pages.jobs.workers import in_worker
from pages.shell import background, results
from pages.shell.history import History, Step
from pages.shell.samples import samples
from pages.shell.session import Session
from solver.scenario.generators import generate


def visitor():
    return Session(History(Step(samples()["water"])))


def test_visitors_share_a_job_and_one_stop_does_not_end_it_for_the_other():
    started, release, runs = threading.Event(), threading.Event(), []

    def work(report):
        runs.append(report("partial"))
        started.set()
        release.wait(60)
        return "stopped" if report("partial") else "whole"

    first, second, key = visitor(), visitor(), object()
    state = background.later(first, key, "search", work)
    assert background.later(second, key, "search", work).running
    started.wait(60)
    background.stop(first, state)
    release.set()
    assert background.later(second, key, "search", work, wait=60).value == "whole"
    assert background.later(first, key, "search", work) == background.State(
        key, "partial", stopped=True
    )
    assert runs == [False]


def test_a_job_that_nobody_wants_is_told_to_stop():
    started, told = threading.Event(), threading.Event()

    def work(report):
        started.set()
        while not report("partial"):
            told.wait(0.01)
        told.set()

    state = background.later(session := visitor(), object(), "search", work)
    started.wait(60)
    background.stop(session, state)
    assert told.wait(60)


def test_a_refusal_becomes_a_message():
    state = background.later(visitor(), object(), "answer", lambda _: solver.load(3), wait=60)
    assert "must be text" in state.error


def failing_once():
    outcomes = iter([lambda: 1 / 0, lambda: "whole"])
    return lambda _: next(outcomes)()


def test_a_failed_job_runs_again_when_asked_to(monkeypatch):
    monkeypatch.setattr(background, "_RETRY", 3600)
    session, key, work = visitor(), object(), failing_once()
    for _ in range(2):
        assert "unexpected error" in background.later(session, key, "study", work, wait=60).error
    background.resume(session, key)
    assert background.later(session, key, "study", work, wait=60).value == "whole"


def test_a_failure_is_not_kept_for_later_visitors(monkeypatch):
    monkeypatch.setattr(background, "_RETRY", 0)
    key, work = object(), failing_once()
    assert "unexpected error" in background.later(visitor(), key, "answer", work, wait=60).error
    assert background.later(visitor(), key, "answer", work, wait=60).value == "whole"


def test_a_rerun_leaves_the_import_path_alone():
    check = """
import sys, app
from streamlit.runtime.scriptrunner.exec_code import modified_sys_path
before = list(sys.path)
with modified_sys_path(str(app.app._resolve_script_path())):
    print(sys.path == before)
"""
    root = Path(__file__).parents[3]
    assert subprocess.check_output([sys.executable, "-c", check], cwd=root).strip() == b"True"


def finished(ask):
    deadline = time.monotonic() + 120
    while (state := ask()).running and time.monotonic() < deadline:
        time.sleep(0.05)
    return state.value


def test_a_large_networks_errors_come_from_a_worker_and_agree_with_scipy():
    scenario, session = generate("Grid", 169).replace(sensor_noise=0.2), visitor()
    found, sensors = results.answer(session, scenario), (1, 40)
    inst, identity = scenario.instance, np.eye(169)
    disturbance = np.diag(identity[inst.input_node]) * inst.input_variance
    A, C = inst.matrix.toarray(), identity[list(sensors)]
    expected = pytest.approx(np.trace(solve_discrete_are(A.T, C.T, disturbance, 0.2 * np.eye(2))))
    assert finished(lambda: results.errors(session, found, sensors)).actual.prior == expected
    curve = finished(lambda: results.curve(session, found, sensors))
    assert [point.actual.prior for point in curve if point.level == 0.2] == [expected]
    assert len(curve) > 6


def test_a_worker_that_was_ended_is_replaced():
    worker = in_worker(os.getpid)
    assert worker != os.getpid()
    os.kill(worker, signal.SIGKILL)
    assert in_worker(os.getpid) != worker


def test_a_refusal_comes_back_from_a_worker():
    with pytest.raises(solver.SensorLabError, match="must be text"):
        in_worker(solver.load, 3)


def test_the_store_forgets_the_oldest_results():
    keys, value = [object() for _ in range(5)], np.empty(store.MAX_BYTES * 3 // 10, dtype=np.uint8)
    for key in keys:
        store.keep(key, value)
    assert [store.find(key) is value for key in keys] == [False, False, True, True, True]

"""Slow work as a page asks for it, in real worker processes."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import solve_discrete_are

import solver
from pages.jobs import job
from pages.shell import background, results
from pages.shell.history import History, Step
from pages.shell.samples import samples
from pages.shell.session import Session
from solver.scenario.generators import generate
from tests.pages.jobs.waiting import until


def visitor():
    return Session(History(Step(samples()["water"])))


def anew(session, *question, **options):
    """As a further rerun asks."""
    session.memory["asked"] = {}
    return background.later(session, *question, **options)


def test_a_rerun_is_told_one_state_of_a_job_and_a_glance_does_not_fix_it(tmp_path):
    def work(_):
        while not (tmp_path / "go").exists():
            time.sleep(0.01)
        return "whole"

    asker, glancer, key = visitor(), visitor(), object()
    assert background.later(asker, key, "search", work).running
    assert background.later(glancer, key, "search", work, glance=True).running
    (tmp_path / "go").touch()
    assert background.later(glancer, key, "search", work, wait=60).value == "whole"
    assert background.later(asker, key, "search", work, wait=60).running
    assert anew(asker, key, "search", work).value == "whole"


def test_visitors_share_a_job_and_one_stop_does_not_end_it_for_the_other(tmp_path):
    runs, release = tmp_path / "runs", tmp_path / "release"

    def work(report):
        with runs.open("a") as file:
            file.write("run")
        while not release.exists():
            report("partial")
            time.sleep(0.01)
        return "stopped" if report("partial") else "whole"

    first, second, key = visitor(), visitor(), object()
    until(lambda: anew(first, key, "search", work).value == "partial")
    state = background.later(second, key, "search", work)
    assert state.running
    background.stop(first, state)
    release.touch()
    assert anew(second, key, "search", work, wait=60).value == "whole"
    assert background.later(first, key, "search", work) == background.State(
        key, "partial", stopped=True
    )
    assert runs.read_text() == "run"


def test_a_job_that_nobody_wants_is_told_to_stop(tmp_path):
    def work(report):
        while not report("partial"):
            time.sleep(0.01)
        (tmp_path / "told").touch()

    session, key = visitor(), object()
    until(lambda: anew(session, key, "search", work).value)
    background.stop(session, background.State(key))
    until((tmp_path / "told").exists)


@pytest.mark.parametrize("lane", ["instant", "answer", "upload"])
def test_a_refusal_becomes_a_message(lane):
    state = background.later(visitor(), object(), lane, lambda _: solver.load(3), wait=60)
    assert "must be text" in state.error


@pytest.mark.parametrize("lane", ["instant", *job.LANES])
def test_only_instant_work_is_done_in_the_server(lane):
    state = background.later(visitor(), object(), lane, lambda _: os.getpid(), wait=60)
    assert (state.value == os.getpid()) == (lane == "instant") and state.value


def test_a_download_waits_for_a_worker_and_raises_its_refusal():
    assert background.now(visitor(), "dense", lambda _: os.getpid()) != os.getpid()
    with pytest.raises(solver.SensorLabError, match="must be text"):
        background.now(visitor(), "dense", lambda _: solver.load(3))


def failing_once(folder):
    def work(_):
        if not (folder / "failed").exists():
            (folder / "failed").touch()
            raise ZeroDivisionError
        return "whole"

    return work


def test_a_failed_job_runs_again_when_asked_to(monkeypatch, tmp_path):
    monkeypatch.setattr(job, "RETRY", 3600)
    session, key, work = visitor(), object(), failing_once(tmp_path)
    for _ in range(2):
        assert "unexpected error" in background.later(session, key, "study", work, wait=60).error
    background.resume(session, key)
    assert background.later(session, key, "study", work, wait=60).value == "whole"


def test_a_failure_is_not_kept_for_later_visitors(tmp_path):
    key, work = object(), failing_once(tmp_path)
    assert "unexpected error" in background.later(visitor(), key, "answer", work, wait=60).error
    assert background.later(visitor(), key, "answer", work, wait=60).value == "whole"


def test_an_upload_is_read_once_and_stays_out_of_the_shared_store():
    session, key = visitor(), object()
    first, again, other = (
        background.later(each, key, "upload", lambda _: os.urandom(8), wait=60).value
        for each in (session, session, visitor())
    )
    assert first == again != other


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


def finished(session, ask):
    deadline = time.monotonic() + 120
    while (state := ask()).running and time.monotonic() < deadline:
        session.memory["asked"] = {}
        time.sleep(0.05)
    return state.value


def test_a_large_networks_errors_come_from_a_worker_and_agree_with_scipy():
    scenario, session = generate("Grid", 169).replace(sensor_noise=0.2), visitor()
    found, sensors = results.answer(session, scenario), (1, 40)
    inst, identity = scenario.instance, np.eye(169)
    disturbance = np.diag(identity[inst.input_node]) * inst.input_variance
    A, C = inst.matrix.toarray(), identity[list(sensors)]
    expected = pytest.approx(np.trace(solve_discrete_are(A.T, C.T, disturbance, 0.2 * np.eye(2))))
    assert (
        finished(session, lambda: results.errors(session, found, sensors)).actual.prior == expected
    )
    curve = finished(session, lambda: results.curve(session, found, sensors))
    assert [point.actual.prior for point in curve if point.level == 0.2] == [expected]
    assert len(curve) > 6

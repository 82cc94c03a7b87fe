"""Real worker processes: their caps, their deaths, and their end."""

import os
import signal
import subprocess
import sys
import threading
import time
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

import solver
from pages.jobs import shift
from pages.jobs.crew import Crew
from pages.jobs.inside import spare_cores
from pages.jobs.job import LANES
from tests.pages.jobs.waiting import is_gone, until


@pytest.fixture(scope="module")
def crew():
    yield (made := Crew(2, 700_000_000))
    made.close()


def stubborn(crew, visitor, lane="search"):
    """A job that never ends or looks for a stop, and its process."""

    def work(report):
        report(os.getpid())
        time.sleep(600)

    job = crew.ask(visitor, object(), lane, work)
    return job, psutil.Process(until(lambda: job.partial))


def final(job):
    assert job.ended.wait(120)
    return job.final


def test_a_death_is_told_to_one_visitor_and_work_that_nobody_wants_is_ended(crew, monkeypatch):
    monkeypatch.setattr(shift, "_TIME_TO_STOP", 0)
    (doomed, victim), (other, bystander) = stubborn(crew, "a"), stubborn(crew, "b")
    victim.kill()
    assert "ended unexpectedly" in final(doomed).error
    assert other.state.running and not is_gone(bystander)
    crew.board.keep_only("b", ())
    until(lambda: is_gone(bystander))


@pytest.mark.skipif(sys.platform != "linux", reason="Priorities of threads are Linux's.")
def test_a_long_job_gives_way_to_a_rival_and_its_worker_is_quick_again(crew, monkeypatch, tmp_path):
    def priority(_):
        thread = threading.get_native_id()
        return os.getpid(), (os.getpriority(os.PRIO_PROCESS, thread), os.sched_getscheduler(thread))

    def slow(report):
        while not (tmp_path / "go").exists():
            report(priority(None))
            time.sleep(0.02)

    _, normal = priority(None)
    with monkeypatch.context() as patch:
        patch.setattr(shift, "_QUICK_CPU", -1)
        job = crew.ask("slow", object(), "search", slow)
        until(lambda: job.long and job.partial)
        assert job.partial[1] == normal
        patch.setattr(crew.board, "has_rivals", lambda job: True)
        worker, _ = until(lambda: job.partial[1] == (19, os.SCHED_IDLE) and job.partial)
        until(lambda: len(crew._idle) >= 2)  # So that no newer worker comes in between.
        (tmp_path / "go").touch()
        final(job)
    assert crew.result("quick", "answer", priority) == (worker, normal)


def test_a_worker_that_died_while_idle_is_replaced_without_a_word(crew):
    worker = psutil.Process(crew.result("a", "answer", lambda _: os.getpid()))
    worker.kill()
    until(lambda: is_gone(worker))
    assert crew.result("a", "answer", lambda _: os.getpid()) != worker.pid


def test_a_job_is_ended_at_the_cap_on_time(crew, monkeypatch):
    job, process = stubborn(crew, "a", "answer")
    monkeypatch.setitem(LANES, "answer", replace(LANES["answer"], minutes=0))
    assert "took longer" in final(job).error
    assert job.final.value == process.pid
    until(lambda: is_gone(process))


def test_a_job_is_ended_at_the_cap_on_memory(crew):
    def hog(_):
        held = b"x" * 700_000_000
        time.sleep(600)
        return len(held)

    with pytest.raises(solver.SensorLabError, match=r"more memory .* 700 MB"):
        crew.result("a", "upload", hog)


def test_the_latest_partial_result_arrives_though_no_report_follows(crew):
    def work(report):
        report(1)
        report(2)
        time.sleep(600)

    job = crew.ask("a", object(), "search", work)
    until(lambda: job.partial == 2)
    crew.board.keep_only("a", ())
    assert job.ended.wait(120)


def test_a_study_spreads_over_idle_cores_with_the_same_result(crew):
    def work(_):
        pool = spare_cores()
        study = solver.run_study(draws=2, executor=pool)
        return pool.submit(os.getpid).result(), os.getpid(), study, "streamlit" in sys.modules

    helper, worker, study, heavy = crew.result("a", "study", work)
    assert helper != worker and not heavy
    assert repr(study) == repr(solver.run_study(draws=2))
    until(lambda: not psutil.pid_exists(helper))


SERVER = """
import sys, time
if sys.argv[1] != "linux":
    # Without Linux's own means of ending a process with its parent.
    import pages.jobs.inside as inside
    def begin(pipe):
        import sys, pages.jobs.inside as inside
        platform, sys.platform = sys.platform, "darwin"
        inside.begin(pipe)
        sys.platform = platform
    inside.begin = begin
from pages.jobs.crew import CREW
def work(report):
    report(1)
    while True: pass
import pages.jobs.crew
pages.jobs.crew._RESERVE = 0
job = CREW.ask("a", 1, "search", work)
while not job.partial and not job.ended.is_set(): time.sleep(0.02)
print(job.partial, flush=True)
sys.stdin.read()
"""


@pytest.mark.parametrize(
    ("system", "ending"), [("linux", signal.SIGKILL), ("other", signal.SIGKILL), ("linux", None)]
)
def test_no_process_outlives_the_server(system, ending):
    with subprocess.Popen(
        [sys.executable, "-c", SERVER, system],
        cwd=Path(__file__).parents[3],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    ) as server:
        assert server.stdout.readline().strip() == b"1"
        children = psutil.Process(server.pid).children(recursive=True)
        server.send_signal(ending) if ending else server.stdin.close()
        server.wait(60)
    assert children
    until(lambda: all(map(is_gone, children)))

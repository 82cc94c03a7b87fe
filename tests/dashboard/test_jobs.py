"""Background work and the shared store."""

import threading

import numpy as np

import solver
from pages.shell import jobs, store
from pages.shell.history import History, Step
from pages.shell.samples import samples
from pages.shell.session import Session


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
    state = jobs.later(first, key, "search", work)
    assert jobs.later(second, key, "search", work).running
    started.wait(60)
    jobs.stop(first, state)
    release.set()
    assert jobs.later(second, key, "search", work, wait=60).value == "whole"
    assert jobs.later(first, key, "search", work) == jobs.State(key, "partial", stopped=True)
    assert runs == [False]


def test_a_job_that_nobody_wants_is_told_to_stop():
    started, told = threading.Event(), threading.Event()

    def work(report):
        started.set()
        while not report("partial"):
            told.wait(0.01)
        told.set()

    state = jobs.later(session := visitor(), object(), "search", work)
    started.wait(60)
    jobs.stop(session, state)
    assert told.wait(60)


def test_a_refusal_becomes_a_message():
    state = jobs.later(visitor(), object(), "answer", lambda _: solver.load(3), wait=60)
    assert "must be text" in state.error


def test_the_store_forgets_the_oldest_results():
    keys, value = [object() for _ in range(5)], np.empty(store.MAX_BYTES * 3 // 10, dtype=np.uint8)
    for key in keys:
        store.keep(key, value)
    assert [store.find(key) is value for key in keys] == [False, False, True, True, True]

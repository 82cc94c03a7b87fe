import asyncio
import threading
import time
from types import SimpleNamespace

from pages.jobs.turns import Turns


def entrant(turns):
    """An event that is set once another thread has had its turn."""
    entered = threading.Event()

    def enter():
        with turns.turn():
            entered.set()

    threading.Thread(target=enter, daemon=True).start()
    return entered


def test_a_turn_keeps_others_out_until_it_waits_or_ends():
    turns = Turns(lease=600)
    with turns.turn():
        first = entrant(turns)
        assert not first.wait(0.05)
        with turns.stepping_aside():
            assert first.wait(60)
        second = entrant(turns)
        assert not second.wait(0.05)
    assert second.wait(60)


def test_a_slow_turn_holds_up_nobody():
    turns = Turns(lease=0.01)
    with turns.turn():
        assert entrant(turns).wait(60)


def test_a_wait_outside_any_turn_takes_none():
    turns = Turns(lease=600)
    with turns.stepping_aside():
        pass
    assert entrant(turns).wait(60)


def test_after_a_run_of_turns_the_next_waits_for_the_sender(monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: now, thread_time=time.thread_time)
    monkeypatch.setattr("pages.jobs.turns.time", clock)
    turns, loop, sent, now = Turns(lease=600), asyncio.new_event_loop(), threading.Event(), 1.0
    turns.sender = loop
    loop.call_soon(sent.wait, 60)
    (sender := threading.Thread(target=loop.run_forever, daemon=True)).start()
    with turns.turn():
        now += 0.1
    now += 5  # The sender has had its time.
    with turns.turn():
        now += 0.1
    following = entrant(turns)
    assert not following.wait(0.05)
    sent.set()
    assert following.wait(60)
    loop.call_soon_threadsafe(loop.stop)
    sender.join()
    loop.close()

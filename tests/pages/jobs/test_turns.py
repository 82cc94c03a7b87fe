import threading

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

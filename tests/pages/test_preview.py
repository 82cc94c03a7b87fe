import pytest

from pages.frame.preview import preview
from pages.shell.history import History, Step
from pages.shell.samples import samples
from pages.shell.session import Session
from pages.shell.shelf import SHELF

START = samples()["grid"].replace(problem="attack", sensors=(0,), attack_budget=0)


@pytest.fixture
def session():
    made = Session(History(Step(START)), page="Explore", memory={"ack": {"client": "c", "n": 1}})
    SHELF.put(made)
    return made


def clicks(session, *nodes):
    events = [{"type": "toggle", "node": node, "n": n} for n, node in enumerate(nodes, 1)]
    return {"session": session.id, "client": "c", "events": events}


def test_it_shows_the_clicks_not_yet_applied_and_changes_nothing(session):
    assert preview(clicks(session, "1", "7", "9"))["roles"]["surviving"] == ["1", "7", "9"]
    assert session.scenario is START and not session.history.past


def test_anything_else_is_left_to_the_rerun(session):
    good = clicks(session, "1", "7")
    other = [{"type": "remove", "what": ["7"], "n": 2}]
    for queue in (None, [], {}, good | {"session": "a guess"}, good | {"events": other}):
        assert preview(queue) is None
    assert preview(clicks(session, "1", "no such node")) is None

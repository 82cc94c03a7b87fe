"""The colours that a click will give, sent before its rerun begins.

Streamlit's browser code renders the whole page twice before it shows anything of a rerun, which
takes longer than the answer does. This changes nothing: the click still arrives as a gesture.
"""

from typing import Any

from pages.panels.canvas import colours
from pages.shell.gestures import applied
from pages.shell.history import History, Step
from pages.shell.session import Session
from pages.shell.shelf import SHELF
from solver.model.errors import SensorLabError

PAGES = ("Explore", "Network")
"""Those whose canvas shows the answer."""


def preview(queue: Any) -> dict[str, Any] | None:
    """None if the browser had better wait for the rerun, or if this is no queue of clicks."""
    try:
        session = SHELF.owner(queue["session"])
        if session is None or session.page not in PAGES or not session.lock.acquire(timeout=0.05):
            return None
        scenario, ack = session.scenario, session.memory.get("ack", {})
        session.lock.release()
        for event in queue["events"]:
            if event["type"] not in ("toggle", "select"):
                return None
            fresh = queue["client"] != ack.get("client") or event["n"] > ack["n"]
            if fresh and event["type"] == "toggle":
                scenario = applied(scenario, event)
    except (SensorLabError, KeyError, TypeError):
        return None
    # Under the visitor's id, so that the rerun joins the jobs that this starts.
    trial = Session(History(Step(scenario)), session.id, time_limit=session.time_limit)
    ahead = session.memory["ahead"] = colours(trial)
    return ahead

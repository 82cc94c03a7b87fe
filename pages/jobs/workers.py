"""Earlier names, until their users have moved to `background.later` and `inside.spare_cores`."""

from collections.abc import Callable
from typing import Any, TypeVar

from pages.jobs.inside import in_a_worker, spare_cores

T = TypeVar("T")
study_pool = spare_cores


def in_worker(work: Callable[..., T], *arguments: Any) -> T:
    if in_a_worker():
        return work(*arguments)
    from pages.jobs.crew import CREW

    return CREW.result("", "dense", lambda _: work(*arguments))

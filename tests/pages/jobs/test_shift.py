from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from pages.jobs import shift


@pytest.mark.parametrize(
    ("lowered", "share", "ended_after"),
    [(False, 1, 1), (False, 0, 1), (True, 1, 1), (True, 0.125, 4), (True, 0, 11)],
)
def test_an_unwanted_job_is_ended_once_it_has_had_a_chance_to_stop(
    lowered, share, ended_after, monkeypatch
):
    now = 0
    monkeypatch.setattr(shift, "time", SimpleNamespace(monotonic=lambda: now))
    worker = Mock(lowered=lowered, seconds=lambda: share * now)
    under_way = shift.Shift(Mock(is_wanted=lambda job: False), Mock(), worker, Mock(), bool)
    while not under_way._overstays():
        now += 1
    assert now == ended_after
    worker.ask_to_stop.assert_called_once()

"""The clock of a rehearsal."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from daemon.clock import Clock
from planner.domain import Refusal


def test_a_rehearsal_starts_at_local_time_runs_on_and_can_be_moved(monkeypatch):
    monkeypatch.setenv("ROSTERD_NOW", "2027-03-09T06:00")
    clock, berlin = Clock.from_environment(), ZoneInfo("Europe/Berlin")
    first = clock.now(berlin)
    assert first.replace(minute=0, second=0, microsecond=0) == datetime(2027, 3, 9, 5, tzinfo=UTC)
    clock.advance(timedelta(days=1))
    assert clock.now(berlin) >= first + timedelta(days=1)


def test_a_start_that_is_no_time_is_refused(monkeypatch):
    monkeypatch.setenv("ROSTERD_NOW", "tomorrow")
    with pytest.raises(Refusal, match="ROSTERD_NOW"):
        Clock.from_environment()

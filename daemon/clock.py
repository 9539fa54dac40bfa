"""The time, which a rehearsal or a simulation can set."""

import os
import time
from datetime import UTC, datetime, timedelta, tzinfo

from planner.domain import Fault, Refusal


class Clock:
    """The real time, or a clock that runs on from `start`. A start with no time zone is the department's local time."""

    def __init__(self, start: datetime | None = None) -> None:
        self._start, self._started, self._ahead = start, time.monotonic(), timedelta()

    @classmethod
    def from_environment(cls) -> "Clock":
        text = os.environ.get("ROSTERD_NOW", "").strip()
        try:
            start = datetime.fromisoformat(text) if text else None
        except ValueError:
            start = datetime.min
        if start and not 1900 <= start.year < 3000:
            raise Refusal(Fault("ROSTERD_NOW", f'"{text}" is not a time. Write it as 2027-03-09T06:00.'))
        return cls(start)

    def now(self, zone: tzinfo = UTC) -> datetime:
        """The present instant, in UTC. `zone` only says how to read a start that has none."""
        if self._start is None:
            return datetime.now(UTC) + self._ahead
        start = self._start if self._start.tzinfo else self._start.replace(tzinfo=zone)
        return start.astimezone(UTC) + timedelta(seconds=time.monotonic() - self._started) + self._ahead

    def advance(self, by: timedelta) -> None:
        self._ahead += by

    def set(self, moment: datetime) -> None:
        self._start, self._started, self._ahead = moment, time.monotonic(), timedelta()

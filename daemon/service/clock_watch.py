"""Notices when the clock jumps, tells the scheduler, and clears away what a wrong date has left behind."""

import threading
import time
from datetime import datetime, timedelta

import structlog

from daemon.queries import clock_jumps
from daemon.state import Snapshot, Workspace
from daemon.usecases.alerts import alert
from planner.domain import DAY, Message, joined
from store.database import job_runs, outbox, versions

log = structlog.get_logger()
LEAP_WHILE_RUNNING = timedelta(days=2)
LEAP_AT_START = timedelta(days=45)  # which cannot be told from downtime
LEAP_THAT_HOLDS = timedelta(days=180)  # likelier a wrong year than downtime, and a publication cannot be taken back
_SUBJECT = Message("subject.clock", "The clock has jumped")


class ClockWatch:
    """Compares the clock with the record at the start, and from then on with the time that has elapsed."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._looking = workspace, threading.Lock()
        self._origin: datetime | None = None  # the clock less the elapsed time, which only a jump changes

    def look(self) -> None:
        """Cheap while the clock runs evenly."""
        with self._looking:
            snapshot = self._workspace.snapshot()
            origin = snapshot.now - timedelta(seconds=time.monotonic())
            if self._origin is None:
                self._examine(snapshot, _idle_time(snapshot), LEAP_AT_START)
            elif abs(origin - self._origin) > clock_jumps.SLACK:
                self._examine(snapshot, origin - self._origin, LEAP_WHILE_RUNNING)
            self._origin = origin

    def _examine(self, snapshot: Snapshot, jump: timedelta, far: timedelta) -> None:
        database, now = self._workspace.database, snapshot.now
        future = clock_jumps.latest_in_future(snapshot)
        outbox.forget_future(database, now + DAY, now)
        if future:
            log.warning("clock_jumped", hours=round((now - future) / timedelta(hours=1), 1))
            body = clock_jumps.behind(snapshot, future)
            alert(self._workspace, _SUBJECT, body, key=f"{clock_jumps.KEY}back from {future:%F}")
            job_runs.forget_after(database, snapshot.today)
        if jump > far:
            log.warning("clock_jumped", hours=round(jump / timedelta(hours=1), 1))
            outbox.date_waiting(database, now)  # or those that are failing would be given up at once
            body, key = clock_jumps.ahead(snapshot, jump), clock_jumps.KEY
            # A clock that was behind the record has only been put right.
            if _idle_time(snapshot) > LEAP_THAT_HOLDS and snapshot.inputs.service.auto_plan:
                words = "Nothing is planned or published at night until someone has planned or published by hand."
                body, key = joined([body, Message("clock.holding", words)], " "), clock_jumps.HOLDING_KEY
            alert(self._workspace, _SUBJECT, body, key=f"{key}on to {snapshot.today}")


def _idle_time(snapshot: Snapshot) -> timedelta:
    """Since the last version or nightly run, leaving aside what this very start has stored, such as an edit."""
    database, until = snapshot.database, snapshot.now - clock_jumps.SLACK
    times = [version.at for version in versions.newest(database, limit=500)]
    times += [run.at for run in job_runs.last_night(database, snapshot.today)]
    return snapshot.now - max((at for at in times if at < until), default=snapshot.now)

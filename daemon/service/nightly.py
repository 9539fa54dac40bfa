"""The work of each night: back up, extend open-ended absences, warn of duties with no cover, plan ahead, and erase."""

import threading
from datetime import date, datetime, timedelta

import structlog

from daemon.queries.status import night_of
from daemon.service import logs
from daemon.service.clock_watch import ClockWatch
from daemon.state import Workspace
from daemon.usecases import backups, events
from daemon.usecases.alerts import alert, warn_of_risk
from daemon.usecases.leave import grant_those_that_are_clear
from daemon.usecases.planning_ahead import plan_ahead
from daemon.usecases.retention.erasing import erase_what_is_old
from planner.domain import Message, Refusal, joined
from store.database import job_runs

log = structlog.get_logger()
RETRY = timedelta(minutes=30)


class NightlyJob:
    """Runs each step once a night, and again after a failure."""

    def __init__(self, workspace: Workspace, stopping: threading.Event | None = None) -> None:
        self._workspace, self._stopping = workspace, stopping or threading.Event()
        self.clock_watch = ClockWatch(workspace)
        self._steps = {
            "backup": _back_up,
            "absences": _extend,
            "leave": grant_those_that_are_clear,
            "risk": warn_of_risk,
            "draft": plan_ahead,
            "retention": erase_what_is_old,
        }
        self._running = threading.Lock()
        self._done: dict[str, date] = {}
        self._failed_at: dict[str, datetime] = {}

    def run_if_due(self) -> None:
        """Cheap when there is nothing to do. After downtime, one run makes up for all that were missed."""
        with self._running:
            snapshot = self._workspace.snapshot()
            self.clock_watch.look()
            night = night_of(snapshot.now, snapshot.department.zone, snapshot.inputs.service.nightly_at)
            for job in self._steps:
                if self._is_due(job, night) and not self._stopping.is_set():
                    self._run(job, night)

    def _is_due(self, job: str, night: date) -> bool:
        if self._done.get(job) == night:
            return False
        if job_runs.succeeded(self._workspace.database, job, night):
            self._done[job] = night
            return False
        return job not in self._failed_at or abs(self._workspace.now() - self._failed_at[job]) >= RETRY

    def _run(self, job: str, night: date) -> None:
        workspace = self._workspace
        self._failed_at[job] = workspace.now()  # until it is known to be recorded
        try:
            detail = self._steps[job](workspace)
        except Exception as error:
            if self._stopping.is_set():
                return  # the next start takes it up again
            log.error("nightly_failed", job=job, night=night, exc_info=error)
            detail = str(error) if isinstance(error, Refusal) else logs.cause(error)
            job_runs.record(workspace.database, job, night, workspace.now(), ok=False, detail=detail)
            body = Message("nightly.failed", "The step `{job}` failed, and is tried again every half hour.", job=job)
            subject = Message("subject.nightly", "The nightly job failed")
            alert(workspace, subject, joined([body, detail]), key=f"nightly {job} {night}")
        else:
            job_runs.record(workspace.database, job, night, workspace.now(), ok=True, detail=detail)
            del self._failed_at[job]
            log.info("nightly_done", job=job, night=night, detail=detail)


def _back_up(workspace: Workspace) -> str:
    return backups.nightly_backup(workspace).path.name


def _extend(workspace: Workspace) -> str:
    status = events.extend_absences(workspace).status
    workspace.catch_up()  # the lists of a period that now comes next are ranked afresh
    return status

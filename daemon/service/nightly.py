"""The work of each night: back up, cover the new day of open-ended absences, draft and publish the next period."""

import threading
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import structlog

from daemon import backups
from daemon.desk import Desk, applying, planning, publishing
from daemon.desk.notices import alert
from daemon.service import logs
from planner.periods import DAY, Period
from planner.refusal import Refusal
from store.database import job_runs

log = structlog.get_logger()
RETRY = timedelta(minutes=30)


def night_of(now: datetime, zone: ZoneInfo, at: time) -> date:
    """The latest date whose hour has come.

    The night is known by its date alone, so an hour that a clock change skips or repeats still gives one run.
    """
    local = now.astimezone(zone)
    return local.date() if local.time() >= at else local.date() - DAY


class Nightly:
    def __init__(self, desk: Desk, stopping: threading.Event | None = None) -> None:
        self._desk, self._stopping = desk, stopping or threading.Event()
        self._steps: dict[str, Callable[[Desk], str]] = {"backup": _back_up, "absences": _extend, "draft": _plan_ahead}
        self._running = threading.Lock()
        self._done: dict[str, date] = {}
        self._failed_at: dict[str, datetime] = {}

    def run_if_due(self) -> None:
        """Cheap when there is nothing to do. After downtime, one run makes up for all that were missed."""
        with self._running:
            desk, inputs = self._desk, self._desk.inputs()
            night = night_of(desk.now(), inputs.department.zone, inputs.service.nightly_at)
            for job in self._steps:
                if self._is_due(job, night) and not self._stopping.is_set():
                    self._run(job, night)

    def _is_due(self, job: str, night: date) -> bool:
        if self._done.get(job) == night:
            return False
        if job_runs.succeeded(self._desk.database, job, night):
            self._done[job] = night
            return False
        return job not in self._failed_at or abs(self._desk.now() - self._failed_at[job]) >= RETRY

    def _run(self, job: str, night: date) -> None:
        desk = self._desk
        self._failed_at[job] = desk.now()  # until it is known to be recorded
        try:
            detail = self._steps[job](desk)
        except Exception as error:
            if self._stopping.is_set():
                return  # the next start takes it up again
            log.error("nightly_failed", job=job, night=night, exc_info=error)
            detail = str(error) if isinstance(error, Refusal) else logs.cause(error)
            job_runs.record(desk.database, job, night, desk.now(), ok=False, detail=detail)
            body = f"The step `{job}` failed, and is tried again every half hour.\n{detail}"
            alert(desk, "The nightly job failed", body, key=f"nightly {job} {night}")
        else:
            job_runs.record(desk.database, job, night, desk.now(), ok=True, detail=detail)
            del self._failed_at[job]
            log.info("nightly_done", job=job, night=night, detail=detail)


def due_date(period: Period, days_before: int) -> date:
    return period.first - DAY * days_before


def _back_up(desk: Desk) -> str:
    return backups.nightly_backup(desk).path.name


def _extend(desk: Desk) -> str:
    status = applying.extend_absences(desk).status
    desk.refresh_out()  # the lists of a period that now comes next are ranked afresh
    return status


def _plan_ahead(desk: Desk) -> str:
    """Goes on to the period after, for as long as it publishes."""
    if not desk.inputs().service.auto_plan:
        return "switched off"
    outcomes = []
    while period := planning.next_period(desk, upcoming=True):
        settings = desk.inputs().service
        try:
            planned = planning.plan(desk, day=period.first, unattended=True, author="rosterd")
        except Refusal:
            if planning.next_period(desk, upcoming=True) == period:
                raise
            continue  # someone published it, or changed its dates, while it was being planned
        outcomes.append(f"{period}: {planned.status}")
        if desk.today() < due_date(period, settings.publish_days_before):
            break
        if not settings.auto_publish:
            _ask_for_publication(desk, period, planned.text)
            break
        try:
            publishing.publish(desk, day=period.first, only_if_clean=True, author="rosterd")
        except Refusal as refusal:
            _ask_for_publication(desk, period, f"{refusal}\n{planned.text}")
            break
        outcomes[-1] += ", published"
    return "; ".join(outcomes) or "no period to plan"


def _ask_for_publication(desk: Desk, period: Period, report: str) -> None:
    body = f"The roster for {period} is due, and its draft waits for you to publish it.\n{report}"
    alert(desk, f"The roster for {period} is due", body, key=f"due {period.first} {desk.today()}")

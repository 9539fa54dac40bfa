"""How a department stands, for people and for monitoring."""

import shutil
import sqlite3
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path

from sqlalchemy.exc import DBAPIError

from daemon import backups
from daemon.desk import Desk, planning, views, wording
from daemon.desk.results import Attention
from daemon.service import claims
from daemon.service.nightly import due_date, night_of
from planner.periods import DAY, Period
from planner.wording import counted
from store import backups as backup_files
from store.database import job_runs, outbox
from store.database.connection import DAMAGED, is_damage
from store.locks import is_running

FINE, NEEDS_ATTENTION, EDIT_REFUSED, FAILING = 0, 1, 2, 3
STALE_FILE_SECONDS = 300
LOW_DISK_BYTES = 100 * 1024 * 1024
LATE_NOTICE = timedelta(minutes=15)
_MOST_LINES = 10


@dataclass(frozen=True)
class Problem:
    code: str  # never changes, so that a monitor can rely on it
    exit_code: int
    text: str


@dataclass(frozen=True)
class NextPeriod:
    period: Period
    due: date
    draft_version: int | None
    without_wishes: tuple[str, ...]


@dataclass(frozen=True)
class Status:
    text: str
    exit_code: int  # the highest of its problems'
    problems: tuple[Problem, ...]
    running: bool
    version: int
    published_until: date | None = None
    next: NextPeriod | None = None
    attention: Attention | None = None
    files_waiting: int = 0
    notices_waiting: int = 0
    last_night: date | None = None
    last_backup: Path | None = None


def status(folder: Path) -> Status:
    backups.refuse_if_database_is_lost(folder)
    try:
        with Desk(folder, tolerant=True, after_commit=backups.after_commit) as desk:
            if desk.database.is_sound():
                return status_of(desk)
    except (sqlite3.DatabaseError, DBAPIError) as error:
        if not is_damage(error):
            raise
    damage = Problem("database", FAILING, DAMAGED)
    return Status(damage.text, FAILING, (damage,), is_running(folder), version=0)


def status_of(desk: Desk) -> Status:
    running = is_running(desk.folder)
    published = [state.period for state in views.periods(desk) if state.published]
    attention, upcoming, ages = views.attention(desk), _next_period(desk), _ages_of_waiting_files(desk.folder / "inbox")
    night = job_runs.last_night(desk.database, desk.today())
    problems = (*_of_service(desk, running, ages), *_of_roster(desk, attention, published, upcoming))
    found = Status(
        text="",
        exit_code=max((problem.exit_code for problem in problems), default=FINE),
        problems=tuple(sorted(problems, key=lambda problem: -problem.exit_code)),
        running=running,
        version=desk.version(),
        published_until=published[-1].last if published else None,
        next=upcoming,
        attention=attention,
        files_waiting=len(ages),
        notices_waiting=len(outbox.waiting(desk.database)),
        last_night=night[0].day if night else None,
        last_backup=next(reversed(backup_files.listed(desk.folder)), None),
    )
    return replace(found, text="\n".join(_lines(desk, found, attention)))


def _next_period(desk: Desk) -> NextPeriod | None:
    if not (period := planning.next_period(desk, upcoming=True)):
        return None
    draft = next((state.version for state in views.periods(desk) if state.period == period), None)
    due = due_date(period, desk.inputs().service.publish_days_before)
    return NextPeriod(period, due, draft, views.without_wishes(desk, period))


def _ages_of_waiting_files(inbox: Path) -> list[float]:
    """In seconds since they arrived, which a copy's date of modification does not tell."""
    return [time.time() - file.st_ctime for file in claims.files_in(inbox).values()] if inbox.is_dir() else []


def _of_service(desk: Desk, running: bool, ages: list[float]) -> Iterator[Problem]:
    inputs, now = desk.inputs(), desk.now()
    if not running:
        yield Problem("stopped", NEEDS_ATTENTION, "The service is not running.")
    elif stale := sum(age > STALE_FILE_SECONDS for age in ages):
        text = f"{counted(stale, 'file has', 'files have')} waited in the inbox for over five minutes."
        yield Problem("inbox", FAILING, f"{text} Someone may have one open; if not, see the log.")
    if desk.bad_edit:
        faults = wording.listed(
            "An edit was refused, and the last good one is in force:", map(str, desk.bad_edit.faults)
        )
        yield Problem("edit", EDIT_REFUSED, "\n".join(faults))
    if (free := shutil.disk_usage(desk.folder).free) < LOW_DISK_BYTES:
        yield Problem("disk", FAILING, f"The disk has only {free >> 20} MB left.")
    if late := [notice for notice in outbox.waiting(desk.database) if notice.error and now - notice.at > LATE_NOTICE]:
        text = f"{counted(len(late), 'notice')} could not be delivered: {late[0].error}."
        yield Problem("notices", NEEDS_ATTENTION, text)
    night = night_of(now, inputs.department.zone, inputs.service.nightly_at)
    steps = job_runs.last_night(desk.database, night)
    for step in (step for step in steps if not step.ok):
        yield Problem("nightly", NEEDS_ATTENTION, f"The nightly step `{step.job}` failed on {step.day}: {step.detail}")
    if running and steps and steps[0].day < night - DAY:
        yield Problem("nightly", NEEDS_ATTENTION, f"The nightly job has not run since {steps[0].day}.")


def _of_roster(
    desk: Desk, attention: Attention, published: list[Period], upcoming: NextPeriod | None
) -> Iterator[Problem]:
    department, today = desk.department(), desk.today()
    broken = [
        breach.text
        for period in published
        if period.last >= today
        for breach in views.report(desk, period).score.broken
        if breach.place.last >= today and (breach.level == "never" or (breach.level == "must" and breach.protected))
    ]
    unconfirmed = [
        f"{wording.duty_on(day, duty)}: {wording.who(department, person)}"
        for day, duty, person in attention.unconfirmed
    ]
    lists = {
        "open": ("Open duties:", [wording.duty_on(*slot) for slot in attention.open]),
        "broken": ("Broken rules:", list(dict.fromkeys(broken))),
        "unconfirmed": ("Changes that are not confirmed:", unconfirmed),
        "proposals": ("Proposals that wait:", [f"{proposal.id}: {proposal.cause}" for proposal in attention.proposals]),
    }
    for code, (title, lines) in lists.items():
        if lines:
            yield Problem(code, NEEDS_ATTENTION, "\n".join(wording.listed(title, lines, _MOST_LINES)))
    if upcoming and upcoming.due < today:
        text = f"The roster for {upcoming.period} was due on {upcoming.due}, and is not published."
        yield Problem("overdue", NEEDS_ATTENTION, text)


def _lines(desk: Desk, found: Status, attention: Attention) -> Iterator[str]:
    department, targets = desk.department(), desk.inputs().service.notices
    verdict = f"{counted(len(found.problems), 'thing needs', 'things need')} attention"
    yield f"{department.policy.name}: {verdict if found.problems else 'all is well'}."
    yield from (problem.text for problem in found.problems)
    yield ""
    yield f"Service: {'running' if found.running else 'stopped'}"
    yield f"Inbox: {counted(found.files_waiting, 'file')} waiting"
    until = f"published to {found.published_until}" if found.published_until else "nothing published"
    yield f"Roster: version {found.version}, {until}"
    yield "Notices: " + (
        f"{found.notices_waiting} waiting" if targets.scheduler or targets.people else "no target is set"
    )
    yield f"Last nightly run: {found.last_night or 'none'}"
    yield f"Last backup: {found.last_backup.name if found.last_backup else 'none'}"
    if upcoming := found.next:
        draft = f"the draft is version {upcoming.draft_version}" if upcoming.draft_version else "no draft yet"
        yield f"Next period: {upcoming.period}, due on {upcoming.due}; {draft}"
        if upcoming.without_wishes:
            yield f"No wishes yet from: {', '.join(wording.who(department, one) for one in upcoming.without_wishes)}"
    away = (f"{wording.who(department, one.person)}, since {one.first}" for one in attention.still_away)
    yield from wording.listed("Away until further notice:", away)
    bare = (wording.duty_on(*slot) for slot in attention.no_substitute)
    yield from wording.listed("Duties with no substitute:", bare, _MOST_LINES)

"""How a department stands, for people and for monitoring."""

import datetime as dt
import shlex
import shutil
import time
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from daemon.messages.lines import listed
from daemon.queries import clock_jumps, reports, rosters, workplaces
from daemon.queries.periods import next_to_come, without_roster
from daemon.queries.wishes import without_wishes
from daemon.results import Attention, NextPeriod, Problem, Status
from daemon.state import Snapshot, claims, stale_exports
from planner.domain import DAY, Period
from planner.wording import counted
from replanner.record import duty_on, who
from store.backup import archives as backup_files
from store.database import job_runs, outbox
from store.database.connection import DAMAGED, is_damage
from store.delivery.checks import target_faults
from store.exports.view import shortfalls
from store.system import is_running
from store.system.shared_folders import MARKER, lost_access

FINE, NEEDS_ATTENTION, EDIT_REFUSED, FAILING = 0, 1, 2, 3
STALE_FILE_SECONDS = 300
LOW_DISK_BYTES = 100 * 1024 * 1024
LATE_NOTICE = timedelta(minutes=15)
RECENT_GAP = timedelta(days=90)  # an older one is still named, but needs no attention
_MOST_LINES = 10


def damage(error: Exception) -> str:
    """What to tell the administrator, unless the error is of another kind than a damaged database."""
    return DAMAGED if is_damage(error) else ""


def night_of(now: datetime, zone: ZoneInfo, at: dt.time) -> date:
    """The latest date whose hour has come.

    The night is known by its date alone, so an hour that a clock change skips or repeats still gives one run.
    """
    local = now.astimezone(zone)
    return local.date() if local.time() >= at else local.date() - DAY


def due_date(period: Period, days_before: int) -> date:
    return period.first - DAY * days_before


def status_of(snapshot: Snapshot) -> Status:
    running = is_running(snapshot.folder)
    published = [one.period for one in snapshot.periods(published=True)]
    attention, upcoming, ages = (
        rosters.attention(snapshot),
        _next_period(snapshot),
        _ages_of_waiting_files(snapshot.folder / "inbox"),
    )
    night = job_runs.last_night(snapshot.database, snapshot.today)
    problems = (
        *_of_service(snapshot, running, ages),
        *_of_folders(snapshot),
        *_of_roster(snapshot, attention, published, upcoming),
    )
    found = Status(
        text="",
        exit_code=max((problem.exit_code for problem in problems), default=FINE),
        problems=tuple(sorted(problems, key=lambda problem: -problem.exit_code)),
        running=running,
        version=snapshot.version,
        published_until=published[-1].last if published else None,
        next=upcoming,
        attention=attention,
        files_waiting=len(ages),
        notices_waiting=len(outbox.waiting(snapshot.database)),
        last_night=night[0].day if night else None,
        last_backup=next(reversed(backup_files.listed(snapshot.folder)), None),
    )
    return replace(found, text="\n".join(_lines(snapshot, found, attention)))


def _next_period(snapshot: Snapshot) -> NextPeriod | None:
    if not (period := next_to_come(snapshot)):
        return None
    draft = next((state.version for state in snapshot.periods() if state.period == period), None)
    due = due_date(period, snapshot.inputs.service.publish_days_before)
    return NextPeriod(period, due, draft, without_wishes(snapshot, period))


def _ages_of_waiting_files(inbox: Path) -> list[float]:
    """In seconds since they arrived, which a copy's date of modification does not tell."""
    return [time.time() - file.st_ctime for file in claims.files_in(inbox).values()] if inbox.is_dir() else []


def _of_service(snapshot: Snapshot, running: bool, ages: list[float]) -> Iterator[Problem]:
    inputs, now = snapshot.inputs, snapshot.now
    if not running:
        yield Problem("stopped", NEEDS_ATTENTION, "The service is not running.")
    elif stale := sum(age > STALE_FILE_SECONDS for age in ages):
        text = f"{counted(stale, 'file has', 'files have')} waited in the inbox for over five minutes."
        yield Problem("inbox", FAILING, f"{text} Someone may have one open; if not, see the log.")
    if snapshot.bad_edit:
        faults = listed("An edit was refused, and the last good one is in force:", map(str, snapshot.bad_edit.faults))
        yield Problem("edit", EDIT_REFUSED, "\n".join(faults))
    if snapshot.held_edit:
        yield Problem("edit", EDIT_REFUSED, snapshot.held_edit.text)
    if (free := shutil.disk_usage(snapshot.folder).free) < LOW_DISK_BYTES:
        yield Problem("disk", FAILING, f"The disk has only {free >> 20} MB left.")
    if late := [
        notice for notice in outbox.waiting(snapshot.database) if notice.error and now - notice.at > LATE_NOTICE
    ]:
        errors = "; ".join(dict.fromkeys(notice.error for notice in late))
        text = f"{counted(len(late), 'notice')} could not be delivered: {errors}."
        yield Problem("notices", NEEDS_ATTENTION, text)
    if doubts := list(target_faults(inputs.service.notices)):
        yield Problem("targets", NEEDS_ATTENTION, "\n".join(listed("Notices may not arrive:", doubts)))
    for text in clock_jumps.doubts(snapshot):
        yield Problem("clock", NEEDS_ATTENTION, text)
    night = night_of(now, inputs.department.zone, inputs.service.nightly_at)
    steps = job_runs.last_night(snapshot.database, night)
    for step in (step for step in steps if not step.ok):
        yield Problem("nightly", NEEDS_ATTENTION, f"The nightly step `{step.job}` failed on {step.day}: {step.detail}")
    if running and steps and steps[0].day < night - DAY:
        yield Problem("nightly", NEEDS_ATTENTION, f"The nightly job has not run since {steps[0].day}.")


def missing_tables(snapshot: Snapshot) -> list[str]:
    """Those that out/ should have, and has not."""
    names = [
        "roster.csv",
        "substitutes.csv",
        "stretches.csv",
        *["workplaces.csv"] * bool(snapshot.department.workplaces),
    ]
    missing = [name for name in names if not (snapshot.folder / "out" / name).exists()]
    return missing if missing and snapshot.periods(published=True) else []


def _of_folders(snapshot: Snapshot) -> Iterator[Problem]:
    if stale := list(stale_exports.standing(snapshot.database).values()):
        yield Problem("exports", NEEDS_ATTENTION, stale[0])
    elif missing := missing_tables(snapshot):
        text = f"out/ lacks {', '.join(missing)}. The service, or else the next change, writes what is missing."
        yield Problem("exports", NEEDS_ATTENTION, text)
    if not (snapshot.folder / "inbox").is_dir():
        text = "There is no folder inbox/, so no file can be dropped. The service makes it; if it runs, see the log."
        yield Problem("folder", NEEDS_ATTENTION, text)
    for path in (snapshot.folder.absolute() / name for name in ("inbox", "out")):
        if access := lost_access(path):
            there = shlex.quote(str(path))
            text = (
                f"{path.name}/ was deleted, and could not be given its group and mode again. As root, run "
                f"`chgrp -R {access.group} {there} && chmod {access.mode:o} {there}`. "
                f"To keep it as it is, delete {path.name}/{MARKER}."
            )
            yield Problem("folder", NEEDS_ATTENTION, text)


def _of_roster(
    snapshot: Snapshot, attention: Attention, published: list[Period], upcoming: NextPeriod | None
) -> Iterator[Problem]:
    department, today = snapshot.department, snapshot.today
    broken = [
        breach.text
        for period in published
        if period.last >= today
        for breach in reports.report(snapshot, period).score.broken
        if breach.place.last >= today and (breach.level == "never" or (breach.level == "must" and breach.protected))
    ]
    unconfirmed = [f"{duty_on(day, duty)}: {who(department, person)}" for day, duty, person in attention.unconfirmed]
    questioned = [
        f"{who(department, one.person)}, since {one.first} (event {one.event})" for one in attention.questioned
    ]
    short = workplaces.short_ahead(snapshot, snapshot.ahead.last)
    lists = {
        "open": ("Open duties:", [duty_on(*slot) for slot in attention.open]),
        "short": ("Short workplaces:", [f"{duty_on(*one[:2])}: {', '.join(shortfalls(one))}" for one in short]),
        "broken": ("Broken rules:", list(dict.fromkeys(broken))),
        "unconfirmed": ("Changes that are not confirmed:", unconfirmed),
        "questioned": ("Absences whose past days do not count until an `amend` vouches for them:", questioned),
        "proposals": ("Proposals that wait:", [f"{proposal.id}: {proposal.cause}" for proposal in attention.proposals]),
    }
    for code, (title, lines) in lists.items():
        if lines:
            yield Problem(code, NEEDS_ATTENTION, "\n".join(listed(title, lines, _MOST_LINES)))
    if gaps := [str(gap) for gap in without_roster(snapshot) if today - gap.last <= RECENT_GAP]:
        way_out = "Use `rosterd import` to record who worked on those that are past."
        yield Problem("gap", NEEDS_ATTENTION, "\n".join([*listed("Days with no roster:", gaps, _MOST_LINES), way_out]))
    if upcoming and upcoming.due < today:
        text = f"The roster for {upcoming.period} was due on {upcoming.due}, and is not published."
        yield Problem("overdue", NEEDS_ATTENTION, text)


def _lines(snapshot: Snapshot, found: Status, attention: Attention) -> Iterator[str]:
    department, targets = snapshot.department, snapshot.inputs.service.notices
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
            yield f"No wishes yet from: {', '.join(who(department, one) for one in upcoming.without_wishes)}"
    old = (str(gap) for gap in without_roster(snapshot) if snapshot.today - gap.last > RECENT_GAP)
    yield from listed("Earlier days with no roster:", old, _MOST_LINES)
    away = (f"{who(department, one.person)}, since {one.first}" for one in attention.still_away)
    yield from listed("Away until further notice:", away)
    untold = (f"{duty_on(day, duty)}: {who(department, person)}" for day, duty, person in attention.not_yet_told)
    yield from listed("Not yet told:", untold, _MOST_LINES)
    bare = (duty_on(*slot) for slot in attention.no_substitute)
    yield from listed("Duties with no substitute:", bare, _MOST_LINES)

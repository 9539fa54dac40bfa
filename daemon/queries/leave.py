"""Leave as the pages show it, and the check of whether some could be granted."""

from dataclasses import dataclass, replace
from datetime import date, datetime
from itertools import groupby

from daemon.messages import leave as wording
from daemon.queries import rosters
from daemon.results import Dates, LeaveCheck
from daemon.solving.jobs import Solver
from daemon.state import Snapshot
from planner.domain import Absence, Period, joined, refused
from planner.domain.periods import days_running
from planner.domain.policy import ANNUAL
from replanner.leave import describing, quotas, records
from replanner.leave.check import LeaveJob
from replanner.leave.quotas import Allowance
from replanner.leave.records import Leave
from replanner.record import who
from replanner.record.event_records import FOREVER, days_between

SECONDS = 30.0
LONGEST_CHECK_DAYS = 400
_ALL_DAYS = Period(date(1900, 1, 1), FOREVER.date())


@dataclass(frozen=True)
class LeaveYear:
    """One person's line of the year's overview."""

    person: str
    allowances: list[Allowance]
    leave: list[Leave]  # that is granted or asked for


def check(
    snapshot: Snapshot,
    solver: Solver,
    person: str,
    start: datetime,
    end: datetime,
    kind: str = ANNUAL,
    *,
    seconds: float = SECONDS,
) -> LeaveCheck:
    department = snapshot.department
    days = days_between(department, start, end)
    check_dates(snapshot, person, days)
    job = LeaveJob.of(snapshot, Absence(person, start, end), kind, seconds)
    found = solver.leave(job)
    trial, over = found.trial, [describing.crowding(department, one) for one in found.crowding]
    in_the_way = {slot.day for slot in trial.open} | {day for one in found.crowding for day in one.days}
    in_the_way |= {one.place.first for one in trial.breaches if one.place.first == one.place.last}
    result = LeaveCheck(
        "",
        found.verdict,
        person,
        days.first,
        days.last,
        kind,
        len(job.quotas.needed(kind, records.halves(department, start, end))) / 2,
        job.quotas.left(kind, days.first.year),
        trial.changes,
        trial.draft_changes,
        tuple(sorted(in_the_way)),
        trial.open,
        tuple(one.text for one in trial.breaches),
        (*over, *map(describing.overdraft, found.overdrafts)),
        tuple(Dates(one.first, one.last) for one in found.nearest),
        tuple(one for one in waiting(snapshot, days) if one.person != person),
    )
    lines = tuple(wording.grounds(department, result, is_cut_short=found.is_cut_short))
    return replace(result, text=joined([wording.verdict(department, result), *lines]), lines=lines)


def check_dates(snapshot: Snapshot, person: str, days: Period) -> None:
    """For leave that is asked for, or asked about."""
    if days.last < snapshot.today:
        raise refused("", "leave.over", "{day} is over. Check the dates, and the year.", day=days.last)
    if len(days) > LONGEST_CHECK_DAYS:
        words = "That is {count} days, and one request takes at most {most}. Check the year, or split it."
        raise refused("", "leave.too-long", words, count=len(days), most=LONGEST_CHECK_DAYS)
    if not any(map(snapshot.department.person[person].stint_on, days.days)):
        words = "{person} is not with the department on those days. Check the dates."
        raise refused("", "leave.not-ours", words, person=who(snapshot.department, person))


def waiting(snapshot: Snapshot, span: Period = _ALL_DAYS) -> list[Leave]:
    """The requests that have no answer, oldest first."""
    asked = (records.of_event(snapshot, one) for one in snapshot.events(span) if one.event.type == "request")
    return [one for one in asked if one and one.state == "asked" and one.days.overlaps(span)]


def with_id(snapshot: Snapshot, event: str, *states: str, person: str = "") -> Leave:
    """It must be in one of these states, and that person's, if any are given."""
    found = (record := snapshot.event(event)) and records.of_event(snapshot, record)
    if not found or (states and found.state not in states) or person not in ("", found.person):
        raise refused("", "leave.gone", "That leave is no longer on record as it was shown. Look again.")
    return found


def of_person(snapshot: Snapshot, person: str, span: Period) -> list[Leave]:
    """Without erased absences that were cancelled, which may never have been leave."""
    return [one for one in records.on_record(snapshot, span, person) if not (one.erased and one.state == "withdrawn")]


def overview(snapshot: Snapshot, year: int, person: str = "") -> list[LeaveYear]:
    """Everyone who is with the department in that year, apart from locums."""
    department, days = snapshot.department, quotas.year_of(year)
    leave, found = records.on_record(snapshot, days, person), []
    for one in (one for one in department.people if person in ("", one.id) and (person or not one.external)):
        if any(days.overlaps(Period(stint.first, stint.last)) for stint in one.stints):
            own = [each for each in leave if each.person == one.id]
            standing = [each for each in own if each.state in ("granted", "asked")]
            found.append(LeaveYear(one.id, quotas.allowances(snapshot, one.id, year, own), standing))
    return found


def days_needed(snapshot: Snapshot, person: str, start: datetime, end: datetime, kind: str = ANNUAL) -> float:
    department = snapshot.department
    own = quotas.Quotas.of(snapshot, person, days_between(department, start, end))
    return len(own.needed(kind, records.halves(department, start, end))) / 2


def who_is_away(snapshot: Snapshot, span: Period) -> list[tuple[Period, str]]:
    """Days running on which someone is away, of whatever kind, by their first."""
    away = groupby(sorted(rosters.days_away(snapshot, span)), key=lambda pair: pair[0])
    return sorted((days, person) for person, own in away for days in days_running(day for _, day in own))

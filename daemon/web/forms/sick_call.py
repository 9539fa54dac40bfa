"""Since when and until when someone is away, from the choices of the sick call."""

from datetime import date, datetime, timedelta
from typing import NamedTuple

from daemon.queries import rosters
from daemon.queries.rosters.seats import Seat, duty_seats, working_days
from daemon.state import Snapshot
from daemon.web.context import RequestContext
from planner.domain import DAY, Period, Stretch, refused
from planner.indexing import LONGEST_DUTY_DAYS

DAYS_AHEAD = 14
LAST_DAYS_OFFERED = 7
NO_SHOW_WITHIN = timedelta(hours=1)  # so soon after a duty began, the page asks whether the caller came at all
LATE_REPORT_WITHIN = timedelta(hours=12)  # and so long after its end, or until midnight, it offers to change that duty


class Near(NamedTuple):
    """Everyone's work round today."""

    duties: list[Seat]
    workdays: list[Seat]


def seats_near(snapshot: Snapshot) -> Near:
    span = Period(snapshot.today - DAY * LONGEST_DUTY_DAYS, snapshot.today + DAY * DAYS_AHEAD)
    view = rosters.roster(snapshot, span)
    return Near([seat for seat in duty_seats(view) if seat.day in span], working_days(view, span))


def latest_duty(snapshot: Snapshot, near: Near, person: str) -> Seat | None:
    """The duty or day's work that they are on, or have lately finished: the absence's start says how much counts."""
    since = min(snapshot.department.moment(snapshot.today), snapshot.now - LATE_REPORT_WITHIN)
    seats = (*near.workdays, *near.duties)
    own = ((times, seat) for seat in seats if seat.person == person and (times := seat.times(snapshot)))
    begun = {times[1]: seat for times, seat in own if not seat.missed and times[0] <= snapshot.now and since < times[1]}
    if not begun:
        return None
    told = snapshot.events(Period(snapshot.today, snapshot.today), person)
    left = any(one.is_absence and one.start == max(begun) <= snapshot.now for one in told)  # that is on record already
    return None if left else begun[max(begun)]


def may_not_have_come(snapshot: Snapshot, seat: Seat) -> bool:
    times = seat.times(snapshot)
    return bool(times and snapshot.now < times[1] and (seat.unconfirmed or snapshot.now - times[0] <= NO_SHOW_WITHIN))


def _start(context: RequestContext, person: str) -> date | datetime:
    """A typed time comes first, then "Away from", and a first day only where it says something else."""
    form, snapshot = context.form, context.snapshot
    department, first = snapshot.department, form.optional_day("first")
    latest = latest_duty(snapshot, seats_near(snapshot), person)
    times = latest.times(snapshot) if latest else None
    if typed := _typed_time(context, first, times):
        return typed
    if form.text("since") == "at":
        raise refused("", "away.no-time", "Type the time from which they are away.")
    since = form.moment_in(form.text("since")) if form.text("since") else None
    if since and first in (None, department.day_at(since) if isinstance(since, datetime) else since):
        return since
    if first and times and snapshot.now < department.moment(first) < times[1]:
        return times[1]  # away from tomorrow is no reason to leave tonight's duty at midnight
    if first and first != snapshot.today:
        return first
    if not since and latest and may_not_have_come(snapshot, latest):
        words = "Did {person} come to {duty} on {day}? Choose from when they are away."
        raise refused("", "away.came", words, person=person, duty=latest.duty, day=latest.day)
    return since or snapshot.today


def _end_of_tonight(context: RequestContext, person: str, start: date | datetime) -> datetime | None:
    """For someone who leaves today's duty after midnight, "Today" means the rest of that duty."""
    snapshot = context.snapshot
    latest = latest_duty(snapshot, seats_near(snapshot), person)
    times = latest.times(snapshot) if latest else None
    if not (times and isinstance(start, datetime) and snapshot.department.day_at(start) > snapshot.today):
        return None
    if start >= times[1]:
        words = "They finish tonight's duty, so nothing is lost today. Choose a later last day."
        raise refused("", "away.finishes", words)
    return times[1]


def _typed_time(context: RequestContext, first: date | None, duty: Stretch | None) -> datetime | None:
    """On the first day, if one is given. Otherwise within the latest duty, if it fits there, or else today."""
    form, snapshot = context.form, context.snapshot
    if duty and not first and (within := form.time_from("at", duty[0])) and within <= duty[1]:
        return within
    return form.time_from("at", snapshot.department.moment(first or snapshot.today))


def _last_day(context: RequestContext, *, ill: bool) -> date | None:
    """`until` is the button that was pressed, and `last` the field under "Other dates"."""
    form, typed = context.form, context.form.optional_day("last")
    if "until" not in form.sent:
        return typed
    if typed and typed != form.optional_day("until"):
        raise refused(
            "", "away.two-ends", 'You also typed {day}. Press "Record the absence", or clear that day.', day=typed
        )
    if not ill and not form.text("until"):
        raise refused("", "away.no-end", "An absence for another reason needs a last day.")
    return form.optional_day("until")


def dates_away(context: RequestContext, person: str, *, ill: bool) -> tuple[date | datetime, date | None]:
    start, last = _start(context, person), _last_day(context, ill=ill)
    if context.form.text("until") and last == context.snapshot.today:
        last = _end_of_tonight(context, person, start) or last
    return start, last


def last_days(snapshot: Snapshot) -> list[date]:
    return [snapshot.today + DAY * n for n in range(LAST_DAYS_OFFERED)]

"""The sick call: who, and until when. Also the call that someone is back, and the one that was a mistake."""

from datetime import datetime, timedelta

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.queries import rosters
from daemon.state import Snapshot
from daemon.usecases import sick_calls
from daemon.web.authorisation import Office
from daemon.web.context import RequestContext, once
from daemon.web.idempotency import Outcome
from daemon.web.rendering import short_day
from daemon.web.routes.cover import shown_as_cover
from daemon.web.seats import Seat, duty_seats
from planner.domain import DAY, Period, Slot
from planner.indexing import LONGEST_DUTY_DAYS

router = APIRouter()
DAYS_AHEAD = 14
LAST_DAYS_OFFERED = 7
NO_SHOW_WITHIN = timedelta(hours=1)  # a call so soon after a duty began is taken to be about all of it


@router.get("/sick-call")
def sick_call(context: Office) -> Response:
    snapshot, today = context.snapshot, context.snapshot.today
    span = Period(today - DAY * LONGEST_DUTY_DAYS, today + DAY * DAYS_AHEAD)
    seats = [seat for seat in duty_seats(rosters.roster(snapshot, span)) if seat.day in span and not seat.missed]
    coming = [seat for seat in seats if not snapshot.is_over(seat.day, seat.duty)]
    if not context.form.text("person"):
        next_duty = {seat.person: seat for seat in reversed(coming)}
        people = context.reader.staff_from(today)
        soon = [person for person in people if person in next_duty and next_duty[person].day <= today]
        return context.page("sick_call_who", people=people, soon=soon, next_duty=next_duty)
    person = context.form.person()
    ends = [end for seat in seats if seat.person == person and (end := _end_if_worked_today(snapshot, seat))]
    return context.page(
        "sick_call_when",
        person=person,
        duties=[seat for seat in coming if seat.person == person],
        last_days=[today + DAY * n for n in range(LAST_DAYS_OFFERED)],
        has_worked=bool(ends),
        duty_ends=next((end for end in ends if snapshot.now < end < snapshot.department.moment(today + DAY)), None),
        away=[away for away in rosters.away(snapshot, Period(today, span.last)) if away.person == person],
    )


def _end_if_worked_today(snapshot: Snapshot, seat: Seat) -> datetime | None:
    """After such a duty an absence had better not start at midnight, or those hours would count as missed."""
    times = snapshot.department.times(seat.day, seat.duty)
    worked = (
        times and times[0] < snapshot.now - NO_SHOW_WITHIN and snapshot.department.moment(snapshot.today) < times[1]
    )
    return times[1] if times and worked else None


@router.post("/sick-call")
@once
def report(context: Office) -> Outcome:
    person, ill = context.form.person(), context.form.text("kind") != "absence"
    first, last = (context.form.day(name) if context.form.text(name) else None for name in ("first", "last"))
    start = first or context.form.text("since") or context.snapshot.today
    receipt = sick_calls.report_absence(context.workspace, person, start, last, ill=ill, author=context.author)
    until = f"up to and including {short_day(last)}" if last else "until further notice"
    until = f"on {short_day(first or context.snapshot.today)}" if not ill and not last else until
    message = f"{context.names[person]} is away {until}."
    if receipt.status == "unchanged":
        return shown_as_cover(context, receipt, message, also=_handed_over(context, person))
    return shown_as_cover(context, receipt, message, call=receipt.events[0])


def _handed_over(context: RequestContext, person: str) -> list[Slot]:
    """From a new snapshot: the same call may have come from another desk a moment ago."""
    today = (snapshot := context.app.snapshot()).today
    seats = duty_seats(rosters.roster(snapshot, Period(today - DAY, today + DAY * DAYS_AHEAD)))
    return [
        Slot(seat.day, seat.duty)
        for seat in seats
        if seat.before == person and not snapshot.is_over(seat.day, seat.duty)
    ]


@router.post("/sick-call/back")
@once
def come_back(context: Office) -> Outcome:
    person, day = context.form.person(), context.form.day()
    receipt = sick_calls.report_return(context.workspace, person, day, author=context.author)
    message = f"{context.names[person]} is back on {short_day(day)}. Duties that were handed over stay as they are."
    return shown_as_cover(context, receipt, message)


@router.post("/sick-call/mistake")
@once
def take_back(context: Office) -> Outcome:
    absence, receipt = sick_calls.take_back(context.workspace, context.form.text("event"), author=context.author)
    return shown_as_cover(
        context, receipt, f"The absence of {context.names[absence.person]} is taken back.", afresh=True
    )

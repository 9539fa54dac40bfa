"""The sick call: who, and until when. Also the call that someone is back, and the one that was a mistake."""

from datetime import datetime, timedelta

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.desk import views
from daemon.web.gate import Office
from daemon.web.outcomes import Outcome
from daemon.web.pages.cover import shown_as_cover
from daemon.web.rendering import short_day
from daemon.web.seats import Seat, duty_seats
from daemon.web.visit import Visit
from planner.periods import DAY, Period
from planner.refusal import Fault, Refusal
from planner.results import Slot
from planner.timetable import LONGEST_DUTY_DAYS

router = APIRouter()
DAYS_AHEAD = 14
LAST_DAYS_OFFERED = 7
NO_SHOW_WITHIN = timedelta(hours=1)  # a call so soon after a duty began is taken to be about all of it


@router.get("/sick-call")
def sick_call(visit: Office) -> Response:
    span = Period(visit.today - DAY * LONGEST_DUTY_DAYS, visit.today + DAY * DAYS_AHEAD)
    seats = [seat for seat in duty_seats(views.roster(visit.desk, span)) if seat.day in span and not seat.missed]
    coming = [seat for seat in seats if not visit.is_over(seat.day, seat.duty)]
    if not visit.text("person"):
        next_duty = {seat.person: seat for seat in reversed(coming)}
        people = visit.staff_from(visit.today)
        soon = [person for person in people if person in next_duty and next_duty[person].day <= visit.today]
        return visit.page("sick_call_who", people=people, soon=soon, next_duty=next_duty)
    person = visit.person()
    ends = [end for seat in seats if seat.person == person and (end := _end_if_worked_today(visit, seat))]
    return visit.page(
        "sick_call_when",
        person=person,
        duties=[seat for seat in coming if seat.person == person],
        last_days=[visit.today + DAY * n for n in range(LAST_DAYS_OFFERED)],
        has_worked=bool(ends),
        duty_ends=next((end for end in ends if visit.now < end < visit.department.moment(visit.today + DAY)), None),
        away=[away for away in views.away(visit.desk, Period(visit.today, span.last)) if away.person == person],
    )


def _end_if_worked_today(visit: Visit, seat: Seat) -> datetime | None:
    """After such a duty an absence had better not start at midnight, or those hours would count as missed."""
    times = visit.department.times(seat.day, seat.duty)
    worked = times and times[0] < visit.now - NO_SHOW_WITHIN and visit.department.moment(visit.today) < times[1]
    return times[1] if times and worked else None


@router.post("/sick-call")
def report(visit: Office) -> Response:
    return visit.act(_report)


def _report(visit: Visit) -> Outcome:
    person, kind = visit.person(), "absence" if visit.text("kind") == "absence" else "illness"
    first, last = (visit.day(name) if visit.text(name) else None for name in ("first", "last"))
    if last and last < (first or visit.today):
        raise Refusal(Fault("", f"The last day, {short_day(last)}, is before the first. Check both."))
    start = first or (visit.text("since") or visit.today)
    receipt = visit.apply(visit.event(kind, {"person": person, "from": start, "to": last}))
    until = f"up to and including {short_day(last)}" if last else "until further notice"
    until = f"on {short_day(first or visit.today)}" if kind == "absence" and not last else until
    message = f"{visit.names[person]} is away {until}."
    if receipt.status == "unchanged":
        return shown_as_cover(visit, receipt, message, also=_handed_over(visit, person))
    return shown_as_cover(visit, receipt, message, call=receipt.events[0])


def _handed_over(visit: Visit, person: str) -> list[Slot]:
    seats = duty_seats(views.roster(visit.desk, Period(visit.today - DAY, visit.today + DAY * DAYS_AHEAD)))
    return [
        Slot(seat.day, seat.duty) for seat in seats if seat.before == person and not visit.is_over(seat.day, seat.duty)
    ]


@router.post("/sick-call/back")
def come_back(visit: Office) -> Response:
    return visit.act(_come_back)


def _come_back(visit: Visit) -> Outcome:
    person, day = visit.person(), visit.day()
    receipt = visit.apply(visit.event("return", {"person": person, "from": day}))
    if receipt.status == "unchanged":
        raise Refusal(Fault("", f"{visit.names[person]} has no sick call that a return on {short_day(day)} would end."))
    message = f"{visit.names[person]} is back on {short_day(day)}. Duties that were handed over stay as they are."
    return shown_as_cover(visit, receipt, message)


@router.post("/sick-call/mistake")
def take_back(visit: Office) -> Response:
    return visit.act(_take_back)


def _take_back(visit: Visit) -> Outcome:
    """Absences only: to cancel any other event is for the scheduler."""
    absences = views.away(visit.desk, Period(visit.today, visit.today).widened(400))
    if not (absence := next((away for away in absences if away.event == visit.text("event")), None)):
        raise Refusal(Fault("", "That absence is no longer on record. It may have been taken back already."))
    receipt = visit.apply(visit.event("cancel", {"event": absence.event}))
    return shown_as_cover(visit, receipt, f"The absence of {visit.names[absence.person]} is taken back.", afresh=True)

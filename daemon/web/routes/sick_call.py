"""The sick call: who, since when, and until when. Also its correction, the return, and the call that was a mistake."""

from datetime import datetime

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.queries import rosters
from daemon.queries.rosters.seats import duty_seats
from daemon.results import Away, Receipt
from daemon.state import Snapshot
from daemon.usecases import sick_calls
from daemon.web.authorisation import Office
from daemon.web.context import RequestContext, once
from daemon.web.forms.sick_call import DAYS_AHEAD, dates_away, last_days, latest_duty, may_not_have_come, seats_near
from daemon.web.idempotency import Outcome
from daemon.web.routes.cover import shown_as_cover
from planner.domain import DAY, Period, Slot
from replanner.record import EventRecord

router = APIRouter()
DAYS_BACK = 31  # for which an absence that is over can still be corrected here


@router.get("/sick-call")
def sick_call(context: Office) -> Response:
    snapshot, today = context.snapshot, context.snapshot.today
    near = seats_near(snapshot)
    coming, workdays = ([seat for seat in own if not seat.missed and not seat.is_over(snapshot)] for own in near)
    if not context.form.text("person"):
        next_duty = {seat.person: seat for seat in reversed(coming)}
        people = context.reader.staff_from(today)
        soon = [person for person in people if person in next_duty and next_duty[person].day <= today]
        at_work = {seat.person: seat.duty for seat in workdays if seat.day == today}
        return context.page("sick_call_who", people=people, soon=soon, next_duty=next_duty, at_work=at_work)
    person = context.form.person()
    latest = latest_duty(snapshot, near, person)
    return context.page(
        "sick_call_when",
        person=person,
        duties=[seat for seat in coming if seat.person == person],
        workdays=[seat for seat in workdays if seat.person == person],
        last_days=last_days(snapshot),
        latest=latest,
        in_doubt=latest and may_not_have_come(snapshot, latest),
        away=[(one, sick_calls.absence_on_record(snapshot, one.event)) for one in _absences(snapshot, person)],
    )


def _absences(snapshot: Snapshot, person: str) -> list[Away]:
    """Those that may need correcting: the questioned first, and last those that are over."""
    listed = rosters.away(snapshot, Period(snapshot.today - DAY * DAYS_BACK, snapshot.ahead.last), void=True)
    own = {one.event: one for one in (*listed, *rosters.attention(snapshot).questioned) if one.person == person}
    return sorted(own.values(), key=lambda one: (not one.questioned, one.last < snapshot.today, one.first))


@router.post("/sick-call")
@once
def report(context: Office) -> Outcome:
    """A new absence, or with `event` the correction of one."""
    if context.form.text("event"):
        return _corrected(context)
    form, workspace, author, check = context.form, context.workspace, context.author, context.consent
    person, ill = form.person(), form.text("kind") != "absence"
    start, last = dates_away(context, person, ill=ill)
    known = context.snapshot.events(context.snapshot.ahead, person)
    if ill and not form.text("first") and not form.text("at"):
        receipt = sick_calls.report_sick(workspace, person, start, last, author=author, check=check)
    else:
        receipt = sick_calls.report_absence(workspace, person, start, last, ill=ill, author=author, check=check)
    return _as_on_record(context, receipt, receipt.events[0], known)


def _corrected(context: RequestContext) -> Outcome:
    form, workspace, author, check = context.form, context.workspace, context.author, context.consent
    event = form.text("event")
    known = [sick_calls.absence_on_record(context.snapshot, event)]
    if form.text("vouch"):
        return _as_on_record(context, sick_calls.vouch_for(workspace, event, author=author, check=check), event, known)
    # The fields are named apart from those of a new absence, so that a refusal refills only its own form.
    first, last = form.optional_day("new_first"), form.optional_day("new_last")
    start = first and (form.time_from("new_at", context.snapshot.department.moment(first)) or first)
    receipt = sick_calls.correct_absence(workspace, event, start, last, author=author, check=check)
    return _as_on_record(context, receipt, event, known)


def _as_on_record(context: RequestContext, receipt: Receipt, event: str, known: list[EventRecord]) -> Outcome:
    """Says the dates that the absence now has, and which others hold beside it.

    `event` is the absence or its correction, and `known` are the events as they were before.
    """
    snapshot = context.app.snapshot()
    told = snapshot.event(event)
    assert told is not None
    absence = snapshot.event(told.event.event) or told
    person, was = absence.event.person, next((one for one in known if one.id == absence.id), None)
    message = context.say("{person} is away {dates}.", person=person, dates=dates_in_words(context, absence))
    if was and receipt.status != "unchanged" and dates_in_words(context, was) != dates_in_words(context, absence):
        message = context.say(
            "Corrected: {message} It was {dates}.", message=message, dates=dates_in_words(context, was)
        )
    for other in snapshot.events(absence.days(snapshot.department), person):
        reaches_further = (
            other.start < absence.start or other.end > absence.end or other.open_ended > absence.open_ended
        )
        if other.is_absence and reaches_further and other.start < absence.end and absence.start < other.end:
            message += " " + context.say("They are also away {dates}: both hold.", dates=dates_in_words(context, other))
    if was or receipt.status == "unchanged":
        return shown_as_cover(context, receipt, message, also=_handed_over(context, person))
    return shown_as_cover(context, receipt, message, call=absence.id)


def dates_in_words(context: RequestContext, absence: EventRecord) -> str:
    days, today = absence.days(context.snapshot.department), context.snapshot.today
    written = context.reader.words.day
    first, last = (written(day, "%a %d %b %Y" if day.year != today.year else "") for day in (days.first, days.last))
    if isinstance(absence.corrected.start, datetime):
        first += f", {context.reader.clock(absence.start)},"
    if absence.open_ended:
        return context.say("from {first} until further notice", first=first)
    return context.say(
        "on {first}" if first == last else "from {first} up to and including {last}", first=first, last=last
    )


def _handed_over(context: RequestContext, person: str) -> list[Slot]:
    """From a new snapshot: the same call may have come from another desk a moment ago."""
    today = (snapshot := context.app.snapshot()).today
    seats = duty_seats(rosters.roster(snapshot, Period(today - DAY, today + DAY * DAYS_AHEAD)))
    return [Slot(seat.day, seat.duty) for seat in seats if seat.before == person and not seat.is_over(snapshot)]


@router.post("/sick-call/back")
@once
def come_back(context: Office) -> Outcome:
    person, day = context.form.person(), context.form.day()
    receipt = sick_calls.report_return(context.workspace, person, day, author=context.author, check=context.consent)
    message = context.say(
        "{person} is back on {day}. Duties that were handed over stay as they are.", person=person, day=day
    )
    return shown_as_cover(context, receipt, message)


@router.post("/sick-call/mistake")
@once
def take_back(context: Office) -> Outcome:
    event = context.form.text("event")
    person, receipt = sick_calls.take_back(context.workspace, event, author=context.author, check=context.consent)
    return shown_as_cover(
        context, receipt, context.say("The absence of {person} is taken back.", person=person), afresh=True
    )

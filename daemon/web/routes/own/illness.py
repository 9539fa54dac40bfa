"""A physician's own sick call, and their return."""

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.usecases.own import illness
from daemon.web.authorisation import Physician
from daemon.web.context import once
from daemon.web.forms.sick_call import dates_away, last_days, latest_duty, may_not_have_come, seats_near
from daemon.web.idempotency import Outcome
from daemon.web.routes.sick_call import dates_in_words
from planner.domain import DAY

router = APIRouter()


@router.get("/me/sick")
def form(context: Physician) -> Response:
    snapshot, me = context.snapshot, context.reader.token.person
    latest = latest_duty(snapshot, seats_near(snapshot), me)
    running = latest if latest and not latest.is_over(snapshot) else None
    return context.page(
        "my_illness",
        running=running,
        has_worked=bool(latest and not running),
        in_doubt=running and may_not_have_come(snapshot, running),
        last_days=last_days(snapshot),
        known=[
            (one, dates_in_words(context, one), illness.is_fresh(snapshot, one))
            for one in illness.current(snapshot, me)
        ],
    )


@router.post("/me/sick")
@once
def report(context: Physician) -> Outcome:
    me = context.reader.token.person
    receipt = illness.report(context.workspace, me, *dates_away(context, me, ill=True), author=context.author)
    snapshot = context.app.snapshot()
    told = snapshot.event(receipt.events[0])
    assert told is not None
    dates = dates_in_words(context, snapshot.event(told.event.event) or told)
    message = context.say("You are on record as away {dates}. Get well soon.", dates=dates)
    unsettled = [one.day for one in receipt.open] + [one.day for one in receipt.unconfirmed]
    unsettled += [one.day for one in receipt.proposed]
    soon = any(day <= snapshot.today + DAY for day in unsettled)
    details = (context.say("Nobody has said yes to your next duty yet, so please phone the department as well."),)
    return Outcome("/me/sick", message, details if soon else (), caution=bool(soon))


@router.post("/me/sick/back")
@once
def come_back(context: Physician) -> Outcome:
    day = context.form.day()
    illness.come_back(context.workspace, context.reader.token.person, day, author=context.author)
    return Outcome("/me", context.say("You are back on {day}. Duties that were handed over stay as they are.", day=day))


@router.post("/me/sick/mistake")
@once
def take_back(context: Physician) -> Outcome:
    illness.take_back(context.workspace, context.reader.token.person, context.form.text("event"), author=context.author)
    return Outcome("/me", context.say("Your sick call is taken back. These are your duties now."))

"""Today: who is on, and what someone should look at."""

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.queries import rosters
from daemon.usecases import events
from daemon.web.authorisation import Anyone, Scheduler
from daemon.web.context import once
from daemon.web.idempotency import Outcome
from daemon.web.routes.cover import shown_as_cover
from daemon.web.seats import duty_seats
from planner.domain import DAY, Fault, Period, Refusal
from planner.indexing import LONGEST_DUTY_DAYS

router = APIRouter()


@router.get("/")
def today(context: Anyone) -> Response:
    snapshot, office = context.snapshot, context.reader.is_office
    tomorrow, week_end = snapshot.today + DAY, snapshot.today + DAY * 7
    span = Period(snapshot.today - DAY * LONGEST_DUTY_DAYS, tomorrow)
    seats = [seat for seat in duty_seats(rosters.roster(snapshot, span)) if seat.day in span]
    begun = [seat for seat in seats if snapshot.has_started(seat.day, seat.duty)]
    attention = rosters.attention(snapshot)
    # That an absence has no end would tell a colleague that it is an illness, so only the office sees these.
    away = rosters.away(snapshot, Period(snapshot.today, week_end)) if office else ()
    return context.page(
        "today",
        on_now=[seat for seat in begun if not snapshot.is_over(seat.day, seat.duty)],
        later=[seat for seat in seats if seat.day == snapshot.today and seat not in begun],
        tomorrow=[seat for seat in seats if seat.day == tomorrow],
        next_day=tomorrow,
        open=attention.open,
        unconfirmed=attention.unconfirmed,
        still_away=attention.still_away if office else (),
        proposals=attention.proposals if office else (),
        no_substitute=[slot for slot in attention.no_substitute if office and slot.day <= week_end],
        away=[absence for absence in away if not absence.until_further_notice],
    )


@router.post("/proposals")
@once
def answer_proposal(context: Scheduler) -> Outcome:
    answer = context.form.text("answer")
    if answer not in ("approve", "reject"):
        raise Refusal(Fault("", "Approve the proposal, or reject it."))
    receipt = events.answer_proposal(
        context.workspace, context.form.text("proposal"), approve=answer == "approve", author=context.author
    )
    return shown_as_cover(context, receipt, "The proposal is approved." if answer == "approve" else "It is rejected.")

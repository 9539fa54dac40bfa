"""Today: who is on, and what someone should look at."""

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.desk import views
from daemon.web.gate import Anyone, Scheduler
from daemon.web.outcomes import Outcome
from daemon.web.pages.cover import shown_as_cover
from daemon.web.seats import duty_seats
from daemon.web.visit import Visit
from planner.periods import DAY, Period
from planner.refusal import Fault, Refusal
from planner.timetable import LONGEST_DUTY_DAYS

router = APIRouter()


@router.get("/")
def today(visit: Anyone) -> Response:
    tomorrow = visit.today + DAY
    span = Period(visit.today - DAY * LONGEST_DUTY_DAYS, tomorrow)
    seats = [seat for seat in duty_seats(views.roster(visit.desk, span)) if seat.day in span]
    attention = views.attention(visit.desk)
    # That an absence has no end would tell a colleague that it is an illness, so only the office sees these.
    away = views.away(visit.desk, Period(visit.today, visit.today + DAY * 7)) if visit.is_office else ()
    return visit.page(
        "today",
        on_now=[
            seat for seat in seats if visit.has_begun(seat.day, seat.duty) and not visit.is_over(seat.day, seat.duty)
        ],
        later=[seat for seat in seats if seat.day == visit.today and not visit.has_begun(seat.day, seat.duty)],
        tomorrow=[seat for seat in seats if seat.day == tomorrow],
        next_day=tomorrow,
        open=attention.open,
        unconfirmed=attention.unconfirmed,
        still_away=attention.still_away if visit.is_office else (),
        proposals=attention.proposals if visit.is_office else (),
        no_substitute=[
            slot for slot in attention.no_substitute if visit.is_office and slot.day <= visit.today + DAY * 7
        ],
        away=[absence for absence in away if not absence.until_further_notice],
    )


@router.post("/proposals")
def answer_proposal(visit: Scheduler) -> Response:
    return visit.act(_answer_proposal)


def _answer_proposal(visit: Visit) -> Outcome:
    answer = visit.text("answer")
    if answer not in ("approve", "reject"):
        raise Refusal(Fault("", "Approve the proposal, or reject it."))
    receipt = visit.apply(visit.event(answer, {"proposal": visit.text("proposal")}))
    return shown_as_cover(visit, receipt, "The proposal is approved." if answer == "approve" else "It is rejected.")

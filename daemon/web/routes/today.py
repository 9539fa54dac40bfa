"""Today: who is on, and what someone should look at."""

from datetime import date
from functools import partial

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.exporting import contents
from daemon.queries import leave, rosters, workplaces
from daemon.queries.offers import standing
from daemon.queries.rosters.seats import Seat, duty_seats, on_at, working_days
from daemon.state import Snapshot
from daemon.usecases import events
from daemon.usecases.own import offers
from daemon.web.authorisation import Anyone, Scheduler
from daemon.web.context import once
from daemon.web.idempotency import Outcome
from daemon.web.routes.cover import shown_as_cover
from daemon.web.routes.wall import seat_address
from planner.domain import DAY, Period, refused
from planner.indexing import LONGEST_DUTY_DAYS
from store.exports.wall.table import Sheet

router = APIRouter()


@router.get("/")
def today(context: Anyone) -> Response:
    snapshot, office = context.snapshot, context.reader.is_office
    tomorrow, week_end = snapshot.today + DAY, snapshot.today + DAY * 7
    attention = context.reader.attention(rosters.attention(snapshot))
    waiting = (*attention.unconfirmed, *attention.not_yet_told)
    last = max([tomorrow, *(slot.day for slot in attention.open), *(duty.day for duty in waiting)])
    span = Period(snapshot.today - DAY * LONGEST_DUTY_DAYS, last)
    view = rosters.roster(snapshot, span)
    seats = [seat for seat in duty_seats(view) if seat.day in span]
    workdays = working_days(view, Period(snapshot.today - DAY, snapshot.today))
    ahead = [seat for seat in seats if not seat.is_over(snapshot)]
    coming = [seat for seat in ahead if not seat.has_started(snapshot)]
    away = rosters.away(snapshot, Period(snapshot.today, week_end)) if office else ()
    return context.page(
        "today",
        on_now=on_at(snapshot, seats, snapshot.now),
        later=[seat for seat in coming if _first_day(snapshot, seat) == snapshot.today],
        tomorrow=[seat for seat in coming if _first_day(snapshot, seat) == tomorrow],
        unworked=[seat for seat in seats if _was_lately_unworked(snapshot, seat)],
        next_day=tomorrow,
        at_work=len(on_at(snapshot, workdays, snapshot.now)),
        day_work=_day_work(snapshot, Period(snapshot.today, week_end), context.reader.words.language),
        short=workplaces.short_ahead(snapshot, week_end),
        seat_address=partial(seat_address, context),
        open=[seat for seat in ahead if not seat.person],
        unconfirmed=[seat for seat in ahead if seat.unconfirmed],
        not_yet_told=[seat for seat in ahead if office and seat.not_yet_told and not seat.unconfirmed],
        questioned=attention.questioned,
        still_away=[one for one in attention.still_away if one.first <= snapshot.today],
        proposals=attention.proposals,
        agreed=[one for one in standing(snapshot) if one.state == "agreed"] if office else (),
        leave_requests=len(leave.waiting(snapshot, snapshot.ahead)) if context.reader.is_scheduler else 0,
        no_substitute=[slot for slot in attention.no_substitute if slot.day <= week_end],
        away=[absence for absence in away if not absence.until_further_notice],
    )


def _day_work(snapshot: Snapshot, span: Period, language: str) -> tuple[date, Sheet] | None:
    """Today's workplaces; or, once they are over, those of the next day that has any."""
    department = snapshot.department
    for day in filter(snapshot.is_published, span.days if department.workplaces else ()):
        if any(
            department.times(day, one.name) and not snapshot.is_over(day, one.name) for one in department.workplaces
        ):
            return day, contents.wall_sheet(snapshot, "day", day, language=language)
    return None


def _first_day(snapshot: Snapshot, seat: Seat) -> date:
    return snapshot.department.day_at(seat.part[0]) if seat.part else seat.day


def _was_lately_unworked(snapshot: Snapshot, seat: Seat) -> bool:
    """A missed duty or a gap that has ended in the last 24 hours."""
    times = seat.times(snapshot) if seat.missed or not seat.person else None
    return times is not None and times[0] < times[1] and snapshot.now - DAY < times[1] <= snapshot.now


@router.post("/proposals")
@once
def answer_proposal(context: Scheduler) -> Outcome:
    answer = context.form.text("answer")
    if answer not in ("approve", "reject"):
        raise refused("", "proposal.unanswered", "Approve the proposal, or reject it.")
    proposal = context.form.text("proposal")
    receipt = events.answer_proposal(
        context.workspace, proposal, approve=answer == "approve", author=context.author, check=context.consent
    )
    return shown_as_cover(
        context, receipt, context.say("The proposal is approved." if answer == "approve" else "It is rejected.")
    )


@router.post("/offers")
@once
def answer_offer(context: Scheduler) -> Outcome:
    """A swap that two have agreed, or a bent rule that the secretary asks for."""
    approve, consent = context.form.text("answer") == "approve", context.consent
    offer, receipt = offers.decide(
        context.workspace, context.form.number("offer"), approve=approve, author=context.author, check=consent
    )
    if not receipt:
        return Outcome(context.form.back, context.say("It is refused. The roster stays as it is."))
    message = context.say("{person} has {duty} on {day}.", person=offer.partner, duty=offer.duty, day=offer.day)
    return shown_as_cover(context, receipt, message)

"""A physician's own page and swaps. Who they are always comes from the token, and never from a form."""

from datetime import date

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.queries import rosters, workplaces
from daemon.queries.fairness import fairness
from daemon.queries.offers import waiting
from daemon.queries.wishes import open_for_wishes
from daemon.usecases import offers
from daemon.web.authorisation import Physician
from daemon.web.changes import wording
from daemon.web.context import RequestContext, once
from daemon.web.form import Form
from daemon.web.idempotency import Outcome
from daemon.web.rendering import short_day
from daemon.web.routes.cover import cards
from daemon.web.routes.fairness import totals
from daemon.web.seats import Seat, duty_seats, seats_of
from planner.domain import DAY, Assignment, Fault, Period, Refusal, Slot
from planner.indexing import LONGEST_DUTY_DAYS

router = APIRouter()
TRADE_WITHIN_DAYS = 28
DAYS_OF_WORKPLACES = 14


@router.get("/me")
def my_page(context: Physician) -> Response:
    me, snapshot = context.reader.token.person, context.snapshot
    view = rosters.roster(snapshot, Period(snapshot.today - DAY * LONGEST_DUTY_DAYS, snapshot.today + DAY * 400))
    mine = [seat for seats in seats_of(view).values() for seat in seats if seat.person == me]
    places = [seat for seat in mine if snapshot.department.is_workplace(seat.duty, seat.day)]
    dropped = sorted(duty for duty in view.dropped if duty.person == me and not snapshot.is_over(duty.day, duty.duty))
    offered, periods = waiting(snapshot, me), open_for_wishes(snapshot)
    ledger = context.later("balances", None, lambda: fairness(snapshot))
    return context.page(
        "me",
        reload_seconds=int(not ledger),
        feed_address=context.feed_address,
        duties=[seat for seat in mine if not seat.is_over(snapshot) and seat not in places],
        workdays=_workdays(context, places) if snapshot.department.workplaces else {},
        dropped=dropped,
        placements={duty.name for duty in snapshot.department.duties if duty.placement},
        to_me=[offer for offer in offered if offer.partner == me],
        by_me=[offer for offer in offered if offer.person == me],
        wish_period=periods[0] if periods else None,
        balances=ledger and totals((line.counter, line) for line in ledger.standings if line.person == me),
    )


def _workdays(context: RequestContext, places: list[Seat]) -> dict[date, list[Seat] | str]:
    """For the coming days on which workplaces run: one's own, or else what the day is."""
    snapshot, me = context.snapshot, context.reader.token.person
    if not (periods := snapshot.periods(snapshot.ahead, published=True)):
        return {}
    first = max(snapshot.today, periods[0].period.first)
    work = workplaces.day_work(snapshot, Period(first, first + DAY * (DAYS_OF_WORKPLACES - 1)))
    places = sorted(places, key=lambda seat: seat.times(snapshot) or ())
    days = {day: work.attendance.get((me, day), "") for day, _ in work.headcounts}
    days |= {day: "no workplace yet" for day in days if (me, day) in work.unplaced}
    return {day: own for day, state in days.items() if (own := [one for one in places if one.day == day] or state)}


@router.get("/me/swap")
def swap_form(context: Physician) -> Response:
    slot, me = context.form.slot(), context.reader.token.person
    _check_tradeable(context, slot)
    found = cards(context, [slot])
    is_mine = found and any(seat.person == me and not seat.part for seat in found[0].seats)
    if not is_mine or context.snapshot.has_started(*slot):
        return context.page("swap", slot=slot, substitutes=None)
    tied = {one.person for one in found[0].conditions}  # a reserve is for sick calls, and a swap is for one duty
    free = [person for person in found[0].substitutes if person not in tied]
    return context.page("swap", slot=slot, substitutes=free, trades=_trades(context, slot))


def _check_tradeable(context: RequestContext, *slots: Slot | None) -> None:
    for slot in filter(None, slots):
        if context.snapshot.department.is_workplace(slot.duty, slot.day):
            raise Refusal(
                Fault("", f"{slot.duty} is a workplace, and cannot be swapped. Ask the scheduler to move you.")
            )


def _trades(context: RequestContext, slot: Slot) -> list[Seat]:
    """Colleagues' duties nearby, of the kinds that both are known to take. Each is checked when it is offered."""
    span, me = Period(slot.day, slot.day).widened(TRADE_WITHIN_DAYS), context.reader.token.person
    seats = duty_seats(rosters.roster(context.snapshot, span))
    takes = {(seat.person, seat.duty) for seat in seats}
    return [
        seat
        for seat in seats
        if seat.day in span and seat.person not in ("", me) and (seat.day, seat.duty) != slot and not seat.part
        if {(me, seat.duty), (seat.person, slot.duty)} <= takes
        and not context.snapshot.has_started(seat.day, seat.duty)
    ]


@router.post("/me/swap")
@once
def offer(context: Physician) -> Outcome:
    duty, (partner, in_return) = Assignment(*context.form.slot(), context.reader.token.person), _partner(context.form)
    _check_tradeable(context, context.form.slot(), in_return)
    made = offers.offer_published(context.workspace, duty, partner, in_return, check=context.consent)
    return Outcome("/me", f"Offered to {context.names[made.partner]}. The duty stays yours until they accept.")


def _partner(form: Form) -> tuple[str, Slot | None]:
    if "trade" not in form.sent:
        return form.person("with"), None
    theirs, _, person = form.required("trade", "a duty to take in return").partition("|")
    return person, form.slot_in(theirs)


@router.post("/me/offer")
@once
def answer_offer(context: Physician) -> Outcome:
    me, agreed = context.reader.token.person, context.form.text("answer") == "accept"
    found, receipt = offers.answer(
        context.workspace, context.form.number("offer"), me, agreed=agreed, author=context.author, check=context.consent
    )
    if not receipt:
        return Outcome("/me", "The offer is withdrawn." if found.person == me else "You have turned the offer down.")
    if receipt.status == "unchanged":
        return Outcome("/me", "Nothing was changed.", ("That swap had been made already.",), refused=True)
    details = wording.reported(context.reader, receipt, context.snapshot.minute)
    message = f"The swap is made: {found.duty} on {short_day(found.day)} is yours."
    return Outcome("/me", message, details, caution=bool(receipt.breaches or receipt.bent))

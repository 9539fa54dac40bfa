"""A physician's own page and swaps. Who they are always comes from the token, and never from a form."""

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.desk import offers, views
from daemon.desk.fairness import fairness
from daemon.web.discretion import discreet_refusals
from daemon.web.gate import Physician
from daemon.web.outcomes import Outcome
from daemon.web.pages.cover import cards
from daemon.web.pages.fairness import totals
from daemon.web.pages.wishes import open_for_wishes
from daemon.web.rendering import short_day
from daemon.web.seats import Seat, duty_seats, seats_of
from daemon.web.visit import Visit
from planner.periods import DAY, Period
from planner.refusal import Fault, Refusal
from planner.results import Slot
from planner.timetable import LONGEST_DUTY_DAYS

router = APIRouter()
TRADE_WITHIN_DAYS = 28


@router.get("/me")
def my_page(visit: Physician) -> Response:
    me, desk = visit.token.person, visit.desk
    view = views.roster(desk, Period(visit.today - DAY * LONGEST_DUTY_DAYS, visit.today + DAY * 400))
    mine = [seat for seats in seats_of(view).values() for seat in seats if seat.person == me]
    waiting, periods = offers.waiting(desk, me), open_for_wishes(visit)
    ledger = visit.later("balances", None, lambda: fairness(desk))
    return visit.page(
        "me",
        duties=[seat for seat in mine if not visit.is_over(seat.day, seat.duty)],
        placements={duty.name for duty in visit.department.duties if duty.placement},
        to_me=[offer for offer in waiting if offer.partner == me],
        by_me=[offer for offer in waiting if offer.person == me],
        wish_period=periods[0] if periods else None,
        balances=ledger and totals((line.counter, line) for line in ledger.standings if line.person == me),
    )


@router.get("/me/swap")
def swap_form(visit: Physician) -> Response:
    slot, me = visit.slot(), visit.token.person
    found = cards(visit, [slot])
    if not found or all(seat.person != me for seat in found[0].seats) or visit.has_begun(*slot):
        return visit.page("swap", slot=slot, substitutes=None)
    return visit.page("swap", slot=slot, substitutes=found[0].substitutes, trades=_trades(visit, slot))


def _trades(visit: Visit, slot: Slot) -> list[Seat]:
    """Colleagues' duties nearby, of the kinds that both are known to take. Each is checked when it is offered."""
    span, me = Period(slot.day, slot.day).widened(TRADE_WITHIN_DAYS), visit.token.person
    seats = duty_seats(views.roster(visit.desk, span))
    takes = {(seat.person, seat.duty) for seat in seats}
    return [
        seat
        for seat in seats
        if seat.day in span and seat.person not in ("", me) and (seat.day, seat.duty) != slot
        if {(me, seat.duty), (seat.person, slot.duty)} <= takes and not visit.has_begun(seat.day, seat.duty)
    ]


@router.post("/me/swap")
def offer(visit: Physician) -> Response:
    return visit.act(_offer)


def _offer(visit: Visit) -> Outcome:
    slot = visit.slot()
    fields = {"date": slot.day, "duty": slot.duty, "person": visit.token.person, **_partner(visit)}
    swap = visit.event("swap", fields)
    # Checked first, since any other refusal would say who holds a duty in the draft.
    if not all(visit.is_published(day) for day in (slot.day, swap.partner_day or slot.day)):
        raise Refusal(Fault("", "Only published duties can be swapped."))
    with discreet_refusals(visit):
        made = offers.offer(visit.desk, swap)
    return Outcome("/me", f"Offered to {visit.names[made.partner]}. The duty stays yours until they accept.")


def _partner(visit: Visit) -> dict[str, object]:
    if "trade" not in visit.sent:
        return {"with": visit.person("with")}
    theirs, _, person = visit.required("trade", "a duty to take in return").partition("|")
    slot = visit.slot_in(theirs)
    return {"with": person, "with_date": slot.day, "with_duty": slot.duty}


@router.post("/me/offer")
def answer_offer(visit: Physician) -> Response:
    return visit.act(_answer_offer)


def _answer_offer(visit: Visit) -> Outcome:
    me, number = visit.token.person, visit.number("offer")
    if not (found := next((offer for offer in offers.waiting(visit.desk, me) if offer.id == number), None)):
        raise Refusal(Fault("", "That offer no longer stands."))
    if visit.text("answer") != "accept":
        offers.turn_down(visit.desk, number, me)
        return Outcome("/me", "The offer is withdrawn." if found.person == me else "You have turned the offer down.")
    with discreet_refusals(visit):
        offers.accept(visit.desk, number, me, author=visit.token.label)
    return Outcome("/me", f"The swap is made: {found.duty} on {short_day(found.day)} is yours.")

"""A physician's own page and swaps. Who they are always comes from the token, and never from a form."""

from datetime import date

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.queries import leave, rosters, workplaces
from daemon.queries.fairness import fairness
from daemon.queries.offers import STANDING, lately
from daemon.queries.rosters.seats import Seat, seats_of
from daemon.queries.substitutes import exchanges
from daemon.queries.wishes import open_for_wishes
from daemon.usecases.own import offers
from daemon.web.authorisation import Physician
from daemon.web.changes import wording
from daemon.web.context import RequestContext, once
from daemon.web.form import Form
from daemon.web.idempotency import Outcome
from daemon.web.routes.cover import cards
from daemon.web.routes.fairness import totals
from planner.domain import DAY, Assignment, Message, Period, Slot, refused
from planner.indexing import LONGEST_DUTY_DAYS

router = APIRouter()
MOST_SHOWN = 8
DAYS_OF_WORKPLACES = 14


@router.get("/me")
def my_page(context: Physician) -> Response:
    me, snapshot = context.reader.token.person, context.snapshot
    view = rosters.roster(snapshot, Period(snapshot.today - DAY * LONGEST_DUTY_DAYS, snapshot.today + DAY * 400))
    mine = [seat for seats in seats_of(view).values() for seat in seats if seat.person == me]
    places = [seat for seat in mine if snapshot.department.is_workplace(seat.duty, seat.day)]
    offered, periods = lately(snapshot, me), open_for_wishes(snapshot)
    ledger = context.later("balances", None, lambda: fairness(snapshot))
    return context.page(
        "me",
        reload_seconds=int(not ledger),
        feed_address=context.feed_address,
        duties=[seat for seat in mine if not seat.is_over(snapshot) and seat not in places],
        workdays=_workdays(context, places) if snapshot.department.workplaces else {},
        lost=exchanges.lost(snapshot, me),
        dropped=view.dropped,
        to_answer={duty for duty in exchanges.to_answer(snapshot, snapshot.ahead) if duty.person == me},
        to_be_had=exchanges.to_be_had(snapshot, me),
        leave=[
            one for one in leave.of_person(snapshot, me, Period(snapshot.today, snapshot.ahead.last)) if one.request
        ][:MOST_SHOWN],
        placements={duty.name for duty in snapshot.department.duties if duty.placement},
        standing=[offer for offer in offered if offer.state in STANDING and offer.person],
        settled=[offer for offer in offered if offer.state not in STANDING and offer.person][::-1][:MOST_SHOWN],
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
    days |= {day: "unplaced" for day in days if (me, day) in work.unplaced}
    return {day: own for day, state in days.items() if (own := [one for one in places if one.day == day] or state)}


@router.get("/me/swap")
def swap_form(context: Physician) -> Response:
    slot, me = context.form.slot(), context.reader.token.person
    _check_tradeable(context, slot)
    found = cards(context, [slot])
    is_mine = found and any(seat.person == me and not seat.part for seat in found[0].seats)
    if not is_mine or context.snapshot.has_started(*slot):
        return context.page("swap", slot=slot, substitutes=None)
    duty = Assignment(*slot, me)
    swaps = context.later(
        "swaps", (duty, context.snapshot.now.hour), lambda: exchanges.swaps_for(context.snapshot, duty)
    )
    return context.page(
        "swap",
        reload_seconds=int(swaps is None),
        slot=slot,
        ready=swaps is not None,
        substitutes=[one.partner for one in swaps or () if not one.partner_day],
        trades=[one for one in swaps or () if one.partner_day],
    )


def _check_tradeable(context: RequestContext, *slots: Slot | None) -> None:
    for slot in filter(None, slots):
        if context.snapshot.department.is_workplace(slot.duty, slot.day):
            words = "{duty} is a workplace, and cannot be swapped. Ask the scheduler to move you."
            raise refused("", "swap.workplace", words, duty=slot.duty)


@router.post("/me/swap")
@once
def offer(context: Physician) -> Outcome:
    duty, (partner, in_return) = Assignment(*context.form.slot(), context.reader.token.person), _partner(context.form)
    _check_tradeable(context, context.form.slot(), in_return)
    made = offers.offer_published(context.workspace, duty, partner, in_return, check=context.consent)
    return Outcome(
        "/me", context.say("Offered to {person}. The duty stays yours until they accept.", person=made.partner)
    )


def _partner(form: Form) -> tuple[str, Slot | None]:
    if "trade" not in form.sent:
        return form.person("with"), None
    theirs, _, person = form.required("trade", Message("form.trade", "a duty to take in return")).partition("|")
    return person, form.slot_in(theirs)


@router.post("/me/offer")
@once
def answer_offer(context: Physician) -> Outcome:
    me, agreed = context.reader.token.person, context.form.text("answer") == "accept"
    found, receipt = offers.answer(
        context.workspace, context.form.number("offer"), me, agreed=agreed, author=context.author, check=context.consent
    )
    if not receipt and agreed:
        return Outcome("/me", context.say("You have both agreed. The swap is made once the scheduler has approved it."))
    if not receipt:
        words = "The offer is withdrawn." if found.person == me else "You have turned the offer down."
        return Outcome("/me", context.say(words))
    if receipt.status == "unchanged":
        return Outcome(
            "/me", context.say("Nothing was changed."), (context.say("That swap had been made already."),), refused=True
        )
    details = wording.reported(context.reader, receipt, context.snapshot.minute)
    message = context.say("The swap is made: {duty} on {day} is yours.", duty=found.duty, day=found.day)
    return Outcome("/me", message, details, caution=bool(receipt.breaches or receipt.bent))

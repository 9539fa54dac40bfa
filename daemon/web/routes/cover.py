"""The duties that a change has touched, each with who takes it, who else could, and their answers."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from fastapi import APIRouter
from fastapi.responses import Response
from starlette.datastructures import URL, QueryParams

from daemon.queries import rosters, substitutes, workplaces
from daemon.queries.offers import standing
from daemon.queries.rosters.seats import Seat, dropped_of, seats_of
from daemon.results import Receipt, Substitutes
from daemon.usecases import events, sick_calls, tables
from daemon.usecases.own import offers
from daemon.web.authorisation import Office
from daemon.web.changes import wording
from daemon.web.context import RequestContext, once
from daemon.web.idempotency import Outcome
from daemon.web.rendering import address
from planner.analysis.day_work import Headcount
from planner.domain import Assignment, Period, Slot, refused
from replanner.results import Condition, Resort

router = APIRouter()
MOST_DUTIES_SHOWN = 60
LONGEST_NAME = 80
_ANSWERED = {
    "confirm": "{person} has accepted {duty} on {day}.",
    "decline": "{person} has declined {duty} on {day}.",
    "told": "{person} has been told of {duty} on {day}.",
}


@dataclass(frozen=True)
class Card:
    """One duty on the page: who has it, and who else could."""

    slot: Slot
    seats: list[Seat]
    substitutes: tuple[str, ...]
    dropped: tuple[str, ...] = ()  # who was published for it, and has no successor
    conditions: tuple[Condition, ...] = ()
    otherwise: tuple[Resort, ...] = ()
    waiting: tuple[str, ...] = ()  # who would take an open seat, if the scheduler allows it


@dataclass(frozen=True)
class WorkplaceCard:
    """One workplace on the page: who is there, against its numbers."""

    count: Headcount
    seats: list[Seat]


def workplace_cards(context: RequestContext, slots: list[Slot], *, draft: bool = False) -> list[WorkplaceCard]:
    """For those of the slots, given in order, that are workplaces and have a roster."""
    if not (slots := [slot for slot in slots if context.snapshot.department.is_workplace(slot.duty, slot.day)]):
        return []
    span = Period(slots[0].day, slots[-1].day)
    seats = seats_of(rosters.roster(context.snapshot, span, draft=draft))
    counts = workplaces.day_work(context.snapshot, span, draft=draft).headcounts
    return [WorkplaceCard(counts[slot], seats.get(slot, [])) for slot in slots if slot in counts]


def cards(context: RequestContext, slots: list[Slot]) -> list[Card]:
    """For those of the duties, given in order, that are published."""
    if not (slots := [slot for slot in slots if not context.snapshot.department.is_workplace(slot.duty, slot.day)]):
        return []
    span = Period(slots[0].day, slots[-1].day)
    view = rosters.roster(context.snapshot, span)
    seats, dropped = seats_of(view), dropped_of(view)
    own = [found for found in substitutes.lists(context.snapshot, span) if (found.day, found.duty) in slots]
    lists = {Slot(found.day, found.duty): found for found in substitutes.advised(context.snapshot, own)}

    asked = [one for one in standing(context.snapshot) if not one.person]

    def card(slot: Slot) -> Card:
        found = lists.get(slot, Substitutes(*slot, (), ()))
        gone, waiting = tuple(dropped.get(slot, ())), tuple(one.partner for one in asked if (one.day, one.duty) == slot)
        return Card(slot, seats.get(slot, []), found.people, gone, found.conditions, found.otherwise, waiting)

    return [card(slot) for slot in slots if slot in seats or slot in dropped]


@router.get("/cover")
def cover(context: Office) -> Response:
    snapshot = context.snapshot
    slots = sorted({context.form.slot_in(text) for text in context.form.sent.getlist("duty")[:MOST_DUTIES_SHOWN]})
    shown = [replace(card, seats=_of_interest(card.seats)) for card in cards(context, slots)]
    reserves = {reserve.name for reserve in snapshot.department.reserves}
    shown.sort(key=lambda card: (card.slot.day, card.slot.duty in reserves))  # a refill hangs on the call-in's answer
    call = snapshot.event(context.form.text("call")) if context.form.text("call") else None
    return context.page(
        "cover",
        cards=shown,
        workplaces=workplace_cards(context, slots),
        ahead=[seat for card in shown for seat in card.seats if not seat.is_over(snapshot)],
        proposals=rosters.proposals(snapshot),
        away=call.event.person if call else "",
        questioned=[one for one in rosters.attention(snapshot).questioned if one.event == call.id] if call else (),
    )


def _of_interest(seats: list[Seat]) -> list[Seat]:
    marked = [s for s in seats if s.changed or s.unconfirmed or s.missed or s.part or s.not_yet_told or not s.person]
    return marked or seats


def shown_as_cover(
    context: RequestContext,
    receipt: Receipt,
    message: str,
    *,
    also: Iterable[Slot] = (),
    call: str = "",
    afresh: bool = False,
) -> Outcome:
    """Leads to the duties that the receipt names, beside those that were in view. `call` is the absence's event.

    `message` is said only if the receipt bears it out.
    """
    back = URL(context.form.back)
    earlier = QueryParams(back.query if back.path == "/cover" and not afresh else "")
    named = (receipt.changes, receipt.parts, receipt.proposed, receipt.missed, also, receipt.open, receipt.stays)
    touched = {Slot(one.day, one.duty) for each in named for one in each}
    slots = {f"{day} {duty}" for day, duty in touched if not context.snapshot.department.is_workplace(duty, day)}
    slots |= {f"{day} {place}" for day, place in _short_workplaces(context, receipt)}
    shown = sorted({*slots, *earlier.getlist("duty")})
    details = [*wording.reported(context.reader, receipt, context.snapshot.minute)]
    if receipt.draft_changes:
        details.append(context.say("The draft of the next period was adjusted too."))
    if len(shown) > MOST_DUTIES_SHOWN:
        words = "These are the first {n} of {total} duties. The roster marks them all."
        details.append(context.say(words, n=MOST_DUTIES_SHOWN, total=len(shown)))
    page = address("/cover", duty=shown[:MOST_DUTIES_SHOWN], call=call or earlier.get("call"))
    failed = receipt.status == "unchanged" and receipt.flawed
    return Outcome(
        page if slots or call or earlier else "/" if back.path == "/cover" else context.form.back,
        _not_carried_out(context, receipt) if failed else as_it_came_out(context, receipt, message),
        tuple(details),
        refused=failed,
        why={Assignment(c.day, c.duty, c.after): why for c, why in zip(receipt.changes, receipt.why, strict=False)},
        caution=wording.needs_heed(receipt),
    )


def _short_workplaces(context: RequestContext, receipt: Receipt) -> list[Slot]:
    """On the days that the change has rearranged."""
    if not receipt.short or not (days := sorted({move.day for move in receipt.rearranged})):
        return []
    counts = workplaces.day_work(context.app.snapshot(), Period(days[0], days[-1])).headcounts
    return [slot for slot, count in counts.items() if slot.day in days and count.is_short]


def _not_carried_out(context: RequestContext, receipt: Receipt) -> str:
    words = "Not carried out: it no longer fits the roster."
    return context.say(f"{words} Here is the new proposal." if receipt.proposal else words)


def as_it_came_out(context: RequestContext, receipt: Receipt, message: str) -> str:
    if receipt.status == "unchanged":
        return context.say("{message} That was known already.", message=message)
    if receipt.stays and (receipt.changes or receipt.parts):
        return context.say("{message} Not all of its duties go back.", message=message)
    words = "{message} But no duty goes back: the roster stays as it is."
    return context.say(words, message=message) if receipt.stays else message


@router.post("/cover/answer")
@once
def answer(context: Office) -> Outcome:
    slot, person, reply = context.form.slot(), context.form.person(), context.form.text("answer")
    if reply not in _ANSWERED:
        raise refused("", "answer.missing", "Say whether it was accepted or declined.")
    receipt = sick_calls.record_answer(
        context.workspace, Assignment(*slot, person), accepted=reply != "decline", author=context.author
    )
    message = context.say(_ANSWERED[reply], person=person, **slot._asdict())
    return shown_as_cover(context, receipt, message)


@router.post("/cover/other")
@once
def give_to_another(context: Office) -> Outcome:
    """To a substitute who has said yes, or with `swap` to a colleague with whom the holder has agreed it."""
    slot, taker = context.form.slot(), context.form.person("taker")
    if context.form.text("swap"):
        return _swapped(context, Assignment(*slot, context.form.person("holder")), taker)
    holder = context.form.person("holder") if context.form.text("holder") else ""
    ways = (way for card in cards(context, [slot]) for way in card.otherwise) if not holder else ()
    if not context.reader.is_scheduler and any(way.bends and way.changes[0].after == taker for way in ways):
        return _filled(context, Assignment(*slot, taker))
    receipt = sick_calls.hand_over(
        context.workspace, Assignment(*slot, holder), taker, author=context.author, check=context.consent
    )
    return shown_as_cover(context, receipt, context.say(_ANSWERED["confirm"], person=taker, **slot._asdict()))


@router.post("/cover/fill")
@once
def fill(context: Office) -> Outcome:
    """An open seat, for a locum or for someone who has rung back."""
    return _filled(context, Assignment(*context.form.slot(), context.form.person("taker")))


def _filled(context: RequestContext, duty: Assignment) -> Outcome:
    """Whether a protected rule is bent is for the scheduler to say."""
    workspace, reader, author = context.workspace, context.reader, context.author
    foreseen = None if reader.is_scheduler else sick_calls.fill(workspace, duty, author=author, dry_run=True)
    if foreseen and foreseen.breaches:
        heading = context.say("This goes against a rule, so the scheduler has to allow it. Shall they be asked?")
        context.consent.to(heading, wording.foreseen(reader, foreseen, context.snapshot.minute))
        offers.ask_to_allow(workspace, duty)
        words = "The scheduler is asked to let {person} take {duty} on {day}. Until then it stays open."
        return Outcome(context.form.back, context.say(words, **duty._asdict()), caution=True)
    receipt = sick_calls.fill(workspace, duty, author=author, check=context.consent)
    return shown_as_cover(context, receipt, context.say(_ANSWERED["confirm"], **duty._asdict()), also=[Slot(*duty[:2])])


@router.post("/cover/locum")
@once
def add_locum(context: Office) -> Outcome:
    form, slot = context.form, context.form.slot()
    name, phone = (" ".join(form.text(field).split())[:LONGEST_NAME] for field in ("name", "phone"))
    if not name:
        raise refused("", "locum.unnamed", "Type the locum's name.")
    person = tables.add_locum(context.workspace, name, phone, slot.duty, author=context.author)
    page = address("/duty", date=slot.day, duty=slot.duty, taker=person)
    if person not in context.app.snapshot().department.person:
        words = "{name} is saved, but does not count until the scheduler has put a faulty table right."
        return Outcome(page, context.say(words, name=name), caution=True)
    return Outcome(page, context.say("{name} is on the list of locums. Record their yes below.", name=name))


def _swapped(context: RequestContext, duty: Assignment, taker: str) -> Outcome:
    form, slot = context.form, Slot(duty.day, duty.duty)
    in_return = form.slot_in(f"{form.text('with_date')} {form.text('with_duty')}") if form.text("with_date") else None
    if not all(context.snapshot.is_published(one.day) for one in (slot, in_return or slot)):
        raise refused("", "offer.unpublished", "Only published duties can be swapped.")
    receipt = events.swap(
        context.workspace, duty, taker, in_return, author=context.author, part=form.part(slot), check=context.consent
    )
    message = context.say("The swap of {person} and {partner} is recorded.", person=duty.person, partner=taker)
    return shown_as_cover(context, receipt, message, also=[slot])

"""The duties that a change has touched, each with who takes it, who else could, and their answers."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from fastapi import APIRouter
from fastapi.responses import Response
from starlette.datastructures import URL, QueryParams

from daemon.queries import rosters, substitutes
from daemon.results import Receipt
from daemon.usecases import sick_calls
from daemon.web.authorisation import Office
from daemon.web.context import RequestContext, once
from daemon.web.idempotency import Outcome
from daemon.web.rendering import address, short_day
from daemon.web.seats import Seat, seats_of
from planner.domain import Assignment, Fault, Period, Refusal, Slot

router = APIRouter()
MOST_DUTIES_SHOWN = 60


@dataclass(frozen=True)
class Card:
    """One duty on the page: who has it, and who else could."""

    slot: Slot
    seats: list[Seat]
    substitutes: tuple[str, ...]


def cards(context: RequestContext, slots: list[Slot]) -> list[Card]:
    """For those of the duties, given in order, that are published."""
    if not slots:
        return []
    span = Period(slots[0].day, slots[-1].day)
    seats = seats_of(rosters.roster(context.snapshot, span))
    lists = {Slot(found.day, found.duty): found.people for found in substitutes.lists(context.snapshot, span)}
    return [Card(slot, seats[slot], lists.get(slot, ())) for slot in slots if slot in seats]


@router.get("/cover")
def cover(context: Office) -> Response:
    slots = sorted({context.form.slot_in(text) for text in context.form.sent.getlist("duty")[:MOST_DUTIES_SHOWN]})
    shown = [Card(card.slot, _of_interest(card.seats), card.substitutes) for card in cards(context, slots)]
    return context.page("cover", cards=shown, proposals=rosters.proposals(context.snapshot))


def _of_interest(seats: list[Seat]) -> list[Seat]:
    return [seat for seat in seats if seat.changed or seat.unconfirmed or seat.missed or not seat.person] or seats


def shown_as_cover(
    context: RequestContext,
    receipt: Receipt,
    message: str,
    *,
    also: Iterable[Slot] = (),
    call: str = "",
    afresh: bool = False,
) -> Outcome:
    """Leads to the duties that the receipt names, beside those that were in view. `call` is the absence's event."""
    back = URL(context.form.back)
    earlier = QueryParams(back.query if back.path == "/cover" and not afresh else "")
    touched = [*receipt.changes, *receipt.proposed, *receipt.missed, *also]
    slots = {f"{one[0]} {one[1]}" for one in touched} | {f"{gap.day} {gap.duty}" for gap in receipt.open}
    shown = sorted({*slots, *earlier.getlist("duty")})
    details = [*_beside_the_cards(context, receipt), *receipt.breaches, *receipt.warnings]
    if len(shown) > MOST_DUTIES_SHOWN:
        details.append(f"These are the first {MOST_DUTIES_SHOWN} of {len(shown)} duties. The roster marks them all.")
    page = address("/cover", duty=shown[:MOST_DUTIES_SHOWN], call=call or earlier.get("call"))
    return Outcome(
        page if slots or call or earlier else "/" if back.path == "/cover" else context.form.back,
        f"{message} That was known already." if receipt.status == "unchanged" else message,
        tuple(details),
        why={Assignment(c.day, c.duty, c.after): why for c, why in zip(receipt.changes, receipt.why, strict=False)},
    )


def _beside_the_cards(context: RequestContext, receipt: Receipt) -> Iterator[str]:
    gaps = {(gap.day, gap.duty) for gap in receipt.open} | {change[:2] for change in receipt.proposed}
    for day, duty, before, after in receipt.changes:
        if not after and (day, duty) not in gaps:
            yield f"{context.names[before]} is off {duty} on {short_day(day)}, and nobody takes their place."
    for day, place, _, after in receipt.moves:
        if after:
            yield f"{context.names[after]} now floats to {place.rpartition(':')[2]} on {short_day(day)}."
    if receipt.draft_changes:
        yield "The draft of the next period was adjusted too."


@router.post("/cover/answer")
@once
def answer(context: Office) -> Outcome:
    slot, person, reply = context.form.slot(), context.form.person(), context.form.text("answer")
    if reply not in ("confirm", "decline"):
        raise Refusal(Fault("", "Say whether it was accepted or declined."))
    receipt = sick_calls.record_answer(
        context.workspace, Assignment(*slot, person), accepted=reply == "confirm", author=context.author
    )
    verb = "accepted" if reply == "confirm" else "declined"
    return shown_as_cover(context, receipt, f"{context.names[person]} has {verb} {slot.duty} on {short_day(slot.day)}.")


@router.post("/cover/other")
@once
def give_to_another(context: Office) -> Outcome:
    slot, taker = context.form.slot(), context.form.person("taker")
    holder = context.form.person("holder") if context.form.text("holder") else ""
    receipt = sick_calls.hand_over(context.workspace, Assignment(*slot, holder), taker, author=context.author)
    return shown_as_cover(
        context, receipt, f"{context.names[taker]} has accepted {slot.duty} on {short_day(slot.day)}."
    )

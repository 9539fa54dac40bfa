"""The duties that a change has touched, each with who takes it, who else could, and their answers."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from fastapi import APIRouter
from fastapi.responses import Response
from starlette.datastructures import URL, QueryParams

from daemon.desk import substitutes, views
from daemon.desk.results import Receipt
from daemon.web.gate import Office
from daemon.web.outcomes import Outcome
from daemon.web.rendering import address, short_day
from daemon.web.seats import Seat, seats_of
from daemon.web.visit import Visit
from planner.periods import Period
from planner.refusal import Fault, Refusal
from planner.results import Slot
from planner.roster import Assignment

router = APIRouter()
MOST_DUTIES_SHOWN = 60


@dataclass(frozen=True)
class Card:
    slot: Slot
    seats: list[Seat]
    substitutes: tuple[str, ...]


def cards(visit: Visit, slots: list[Slot]) -> list[Card]:
    """For those of the duties, given in order, that are published."""
    if not slots:
        return []
    span = Period(slots[0].day, slots[-1].day)
    seats = seats_of(views.roster(visit.desk, span))
    lists = {Slot(found.day, found.duty): found.people for found in substitutes.lists(visit.desk, span)}
    return [Card(slot, seats[slot], lists.get(slot, ())) for slot in slots if slot in seats]


@router.get("/cover")
def cover(visit: Office) -> Response:
    slots = sorted({visit.slot_in(text) for text in visit.sent.getlist("duty")[:MOST_DUTIES_SHOWN]})
    shown = [Card(card.slot, _of_interest(card.seats), card.substitutes) for card in cards(visit, slots)]
    return visit.page("cover", cards=shown, proposals=views.proposals(visit.desk))


def _of_interest(seats: list[Seat]) -> list[Seat]:
    return [seat for seat in seats if seat.changed or seat.unconfirmed or seat.missed or not seat.person] or seats


def shown_as_cover(
    visit: Visit, receipt: Receipt, message: str, *, also: Iterable[Slot] = (), call: str = "", afresh: bool = False
) -> Outcome:
    """Leads to the duties that the receipt names, beside those that were in view. `call` is the absence's event."""
    back = URL(visit.back)
    earlier = QueryParams(back.query if back.path == "/cover" and not afresh else "")
    touched = [*receipt.changes, *receipt.proposed, *receipt.missed, *also]
    slots = {f"{one[0]} {one[1]}" for one in touched} | {f"{gap.day} {gap.duty}" for gap in receipt.open}
    shown = sorted({*slots, *earlier.getlist("duty")})
    details = [*_beside_the_cards(visit, receipt), *receipt.breaches, *receipt.warnings]
    if len(shown) > MOST_DUTIES_SHOWN:
        details.append(f"These are the first {MOST_DUTIES_SHOWN} of {len(shown)} duties. The roster marks them all.")
    page = address("/cover", duty=shown[:MOST_DUTIES_SHOWN], call=call or earlier.get("call"))
    return Outcome(
        page if slots or call or earlier else "/" if back.path == "/cover" else visit.back,
        f"{message} That was known already." if receipt.status == "unchanged" else message,
        tuple(details),
        why={Assignment(c.day, c.duty, c.after): why for c, why in zip(receipt.changes, receipt.why, strict=False)},
    )


def _beside_the_cards(visit: Visit, receipt: Receipt) -> Iterator[str]:
    gaps = {(gap.day, gap.duty) for gap in receipt.open} | {change[:2] for change in receipt.proposed}
    for day, duty, before, after in receipt.changes:
        if not after and (day, duty) not in gaps:
            yield f"{visit.names[before]} is off {duty} on {short_day(day)}, and nobody takes their place."
    for day, place, _, after in receipt.moves:
        if after:
            yield f"{visit.names[after]} now floats to {place.rpartition(':')[2]} on {short_day(day)}."
    if receipt.draft_changes:
        yield "The draft of the next period was adjusted too."


@router.post("/cover/answer")
def answer(visit: Office) -> Response:
    return visit.act(_answer)


def _answer(visit: Visit) -> Outcome:
    slot, person, reply = visit.slot(), visit.person(), visit.text("answer")
    if reply not in ("confirm", "decline"):
        raise Refusal(Fault("", "Say whether it was accepted or declined."))
    with visit.desk.lock.held():
        _check_still_held(visit, slot, person)
        receipt = visit.apply(visit.event(reply, {"date": slot.day, "duty": slot.duty, "person": person}))
    verb = "accepted" if reply == "confirm" else "declined"
    return shown_as_cover(visit, receipt, f"{visit.names[person]} has {verb} {slot.duty} on {short_day(slot.day)}.")


@router.post("/cover/other")
def give_to_another(visit: Office) -> Response:
    return visit.act(_give_to_another)


def _give_to_another(visit: Visit) -> Outcome:
    """Someone from the list has said yes on the phone."""
    slot, taker = visit.slot(), visit.person("taker")
    holder = visit.person("holder") if visit.text("holder") else ""
    duty: dict[str, object] = {"date": slot.day, "duty": slot.duty}
    with visit.desk.lock.held():
        _check_still_held(visit, slot, holder)
        if holder and not visit.has_begun(*slot):
            handing = [visit.event("swap", {**duty, "person": holder, "with": taker})]
        else:
            _check_is_substitute(visit, slot, taker)
            handing = [visit.event("decline", {**duty, "person": holder})] if holder else []
            handing.append(visit.event("assign", {**duty, "person": taker}))
        receipt = visit.apply(*handing, visit.event("confirm", {**duty, "person": taker}))
    return shown_as_cover(visit, receipt, f"{visit.names[taker]} has accepted {slot.duty} on {short_day(slot.day)}.")


def _check_still_held(visit: Visit, slot: Slot, person: str) -> None:
    """The page may be hours old. An empty person stands for an open seat."""
    seats = seats_of(views.roster(visit.desk, Period(slot.day, slot.day))).get(slot, [])
    duty = f"{slot.duty} on {short_day(slot.day)}"
    if not any(seat.person == person for seat in seats):
        state = f"{visit.names[person]} no longer has {duty}" if person else f"{duty} is no longer open"
        raise Refusal(Fault("", f"{state}. This page now shows how things stand."))
    if visit.is_over(*slot):
        raise Refusal(Fault("", f"{duty} is over. The scheduler can record who worked it."))


def _check_is_substitute(visit: Visit, slot: Slot, person: str) -> None:
    """An `assign` would move other people's duties to make room, which is not what the list promised."""
    if not any(
        person in found.people for found in substitutes.lists(visit.desk, Period(slot.day, slot.day), slot.duty)
    ):
        raise Refusal(Fault("", f"{visit.names[person]} can no longer take it. Choose from the list as it is now."))

"""A duty that changes hands once a colleague has said yes and, where the department wants that, the scheduler."""

from dataclasses import replace

from daemon.messages import receipts
from daemon.queries.offers import STANDING, offer_of, standing, swap_of
from daemon.results import Notice, Offer, Receipt
from daemon.state import Snapshot, Workspace, transaction
from daemon.usecases import sick_calls
from daemon.usecases.edits import changing
from daemon.usecases.events import Check, apply_events
from planner.domain import Assignment, Message, Slot, joined, refused
from replanner.record import Event, describing, duty_on, exchanged, named, who
from store.database.tables import OfferRow
from store.reading.events import event_from

_CALLED_OFF = {
    "declined": "A swap was declined",
    "withdrawn": "A swap was withdrawn",
    "refused": "A swap was not approved",
}


def offer_published(
    workspace: Workspace, duty: Assignment, partner: str, in_return: Slot | None, *, check: Check | None = None
) -> Offer:
    """Offers for someone who may not see the draft: any other refusal would say who holds a duty in it."""
    snapshot, theirs = workspace.snapshot(), dict(zip(("with_date", "with_duty"), in_return or (), strict=False))
    fields = {"type": "swap", "date": duty.day, "duty": duty.duty, "person": duty.person, "with": partner, **theirs}
    swap = event_from(fields, snapshot.inputs, snapshot.today)
    if not all(snapshot.is_published(old.day) for old, _ in exchanged(swap)):
        raise refused("", "offer.unpublished", "Only published duties can be swapped.")
    return offer(workspace, swap, check=check)


def offer(workspace: Workspace, swap: Event, *, check: Check | None = None) -> Offer:
    """Stores the offer and tells the colleague. It is refused at once if the swap itself would be."""
    day, duty, person = named(swap)
    if apply_events(workspace, [swap], dry_run=True, check=check).status == "unchanged":
        raise refused(swap.place, "offer.made", "this swap has already been made.")
    with changing(workspace) as snapshot:
        row = OfferRow(at=snapshot.now, day=day, duty=duty, person=person, partner=swap.partner)
        row.partner_day, row.partner_duty = swap.partner_day, swap.partner_duty
        if same := next((one for one in standing(snapshot, person) if swap_of(one) == swap_of(row)), None):
            return same
        subject = Message("subject.offered", "A colleague offers you a swap")
        closing = Message("offer.answer", "Answer on your personal page.")
        transaction.post(workspace, [_notice(snapshot, row, row.partner, subject, closing)], row)
    return offer_of(row)


def answer(
    workspace: Workspace, offer_id: int, person: str, *, agreed: bool, author: str, check: Check | None = None
) -> tuple[Offer, Receipt | None]:
    """Accepts an offer that still stands, or turns it down. There is a receipt if a duty has changed hands."""
    with changing(workspace) as snapshot:
        if not (found := next((one for one in standing(snapshot, person) if one.id == offer_id), None)):
            raise refused("", "offer.lapsed", "That offer no longer stands.")
        if not agreed:
            turn_down(workspace, offer_id, person)
            return found, None
        return agree(workspace, snapshot, _row_for(snapshot, offer_id, person, accepting=True), author, check)


def accept(
    workspace: Workspace, offer_id: int, person: str, *, author: str = "", check: Check | None = None
) -> Receipt:
    with changing(workspace) as snapshot:
        _, receipt = agree(workspace, snapshot, _row_for(snapshot, offer_id, person, accepting=True), author, check)
        return receipt or receipts.unchanged([("", Message("offer.agreed", "It waits for the scheduler's approval."))])


def agree(
    workspace: Workspace, snapshot: Snapshot, row: OfferRow, author: str, check: Check | None
) -> tuple[Offer, Receipt | None]:
    """Both have said yes. The caller has held the lock since before its snapshot."""
    if snapshot.inputs.service.swaps == "apply":
        receipt = _swapped(workspace, snapshot, row, author or f"{row.person} and {row.partner}", check)
        return offer_of(row), receipt
    if any(one.state == "agreed" and _duties(one) & _duties(row) for one in standing(snapshot)):
        raise refused("", "offer.spoken-for", "Another swap of that duty waits for the scheduler's approval.")
    apply_events(workspace, [swap_of(row)], dry_run=True, check=check)
    row.state, waits = "agreed", Message("offer.agreed", "It waits for the scheduler's approval.")
    subject = Message("subject.to-approve", "A swap waits for approval")
    transaction.post(workspace, [_notice(snapshot, row, to, subject, waits) for to in ("", row.person)], row)
    return offer_of(row), None


def _duties(offer: Offer | OfferRow) -> set[Assignment]:
    return {old for old, _ in exchanged(swap_of(offer))}


def _swapped(workspace: Workspace, snapshot: Snapshot, row: OfferRow, author: str, check: Check | None) -> Receipt:
    """Both have agreed, so neither is asked to confirm."""
    row.state, swap = "accepted", swap_of(row)
    soon = [new for _, new in exchanged(swap) if snapshot.is_short_notice(new.day, new.duty)]
    events = [swap, *(Event("confirm", new.person, day=new.day, duty=new.duty) for new in soon)]
    return apply_events(workspace, events, author=author, also=[row], check=check)


def turn_down(workspace: Workspace, offer_id: int, person: str) -> None:
    """The colleague declines it, or whoever made it withdraws it. One from the pool goes back into it."""
    with changing(workspace) as snapshot:
        row = _row_for(snapshot, offer_id, person, accepting=False)
        row.state, other = ("declined", row.person) if person == row.partner else ("withdrawn", row.partner)
        told = [_called_off(snapshot, row, other)] if other else []
        if row.pooled and row.state == "declined":
            row.state, row.partner = "waiting", ""
        transaction.post(workspace, told, row)


def ask_to_allow(workspace: Workspace, duty: Assignment) -> Offer:
    """Someone would take an open seat, and only the scheduler can let that bend a rule."""
    with changing(workspace) as snapshot:
        row = OfferRow(at=snapshot.now, day=duty.day, duty=duty.duty, person="", partner=duty.person, state="agreed")
        if same := next((one for one in standing(snapshot, duty.person) if swap_of(one) == swap_of(row)), None):
            return same
        receipt = sick_calls.fill(workspace, duty, author="", dry_run=True)
        words = "{person} would take {duty}, which is open. Allow or refuse it on the page Today. {rules}"
        said = {"person": who(snapshot.department, duty.person), "duty": duty_on(duty.day, duty.duty)}
        body = Message("offer.to-allow", words, rules=joined([*receipt.breaches, *receipt.bent], " "), **said)
        transaction.post(workspace, [Notice("alert", Message("subject.to-allow", "May a rule be bent?"), body)], row)
    return offer_of(row)


def decide(
    workspace: Workspace, offer_id: int, *, approve: bool, author: str, check: Check | None = None
) -> tuple[Offer, Receipt | None]:
    """The scheduler's word. It is checked afresh, since it may have waited for days."""
    with changing(workspace) as snapshot:
        found = next((one for one in standing(snapshot) if (one.id, one.state) == (offer_id, "agreed")), None)
        if not found or not (row := row_of(snapshot, offer_id)):
            raise refused("", "offer.lapsed", "That offer no longer stands.")
        if not approve:
            row.state = "refused"
            told = [_called_off(snapshot, row, to) for to in (row.person, row.partner) if row.person]
            transaction.post(workspace, told, row)
            return replace(found, state="refused"), None
        if row.person:
            return found, _swapped(workspace, snapshot, row, author, check)
        row.state, duty = "accepted", Assignment(row.day, row.duty, row.partner)
        return found, sick_calls.fill(workspace, duty, author=author, also=[row], check=check)


def row_of(snapshot: Snapshot, offer_id: int) -> OfferRow | None:
    with snapshot.database.reading() as session:
        return session.get(OfferRow, offer_id) if 0 < offer_id < 2**63 else None


def _row_for(snapshot: Snapshot, offer_id: int, person: str, *, accepting: bool) -> OfferRow:
    row = row_of(snapshot, offer_id)
    states = ("waiting",) if accepting else STANDING
    if row and row.state in states and person in (row.partner, row.partner if accepting else row.person) and person:
        return row
    raise refused("", "offer.unknown", "No offer {n} is waiting for your answer.", n=offer_id)


def _called_off(snapshot: Snapshot, row: OfferRow, person: str) -> Notice:
    subject = Message(f"subject.{row.state}", _CALLED_OFF[row.state])
    return _notice(snapshot, row, person, subject, Message("offer.off", "Nothing changes."))


def _notice(snapshot: Snapshot, row: OfferRow, person: str, subject: str, closing: str) -> Notice:
    swap = describing.swap(snapshot.department, swap_of(row))
    body = Message("offer", "The offer: {swap}. {closing}", swap=swap, closing=closing)
    return Notice("change" if person else "alert", subject, body, person)

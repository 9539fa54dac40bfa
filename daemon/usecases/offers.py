"""A swap that one person offers, and that takes effect when the colleague accepts."""

from daemon.queries.offers import offer_of, swap_of, waiting
from daemon.results import Notice, Offer, Receipt
from daemon.state import Snapshot, Workspace, transaction
from daemon.usecases.edits import changing
from daemon.usecases.events import Check, apply_events
from planner.domain import Assignment, Message, Slot, refused
from replanner.record import Event, describing, exchanged, named
from store.database.tables import OfferRow
from store.reading.events import event_from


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
        if same := next((one for one in waiting(snapshot, person) if swap_of(one) == swap_of(row)), None):
            return same
        subject = Message("subject.offered", "A colleague offers you a swap")
        closing = Message("offer.answer", "Answer on your personal page.")
        transaction.post(workspace, [_notice(snapshot, row, row.partner, subject, closing)], row)
    return offer_of(row)


def answer(
    workspace: Workspace, offer_id: int, person: str, *, agreed: bool, author: str, check: Check | None = None
) -> tuple[Offer, Receipt | None]:
    """Accepts an offer that still stands, which gives a receipt, or turns it down."""
    with changing(workspace) as snapshot:
        if not (found := next((one for one in waiting(snapshot, person) if one.id == offer_id), None)):
            raise refused("", "offer.lapsed", "That offer no longer stands.")
        if agreed:
            return found, accept(workspace, offer_id, person, author=author, check=check)
        turn_down(workspace, offer_id, person)
        return found, None


def accept(
    workspace: Workspace, offer_id: int, person: str, *, author: str = "", check: Check | None = None
) -> Receipt:
    """Makes the swap. Both have agreed, so neither is asked to confirm."""
    with changing(workspace) as snapshot:
        row = _waiting_row(snapshot, offer_id, person, only_partner=True)
        row.state, swap = "accepted", swap_of(row)
        soon = [new for _, new in exchanged(swap) if snapshot.is_short_notice(new.day, new.duty)]
        events = [swap, *(Event("confirm", new.person, day=new.day, duty=new.duty) for new in soon)]
        author = author or f"{row.person} and {row.partner}"
        return apply_events(workspace, events, author=author, also=[row], check=check)


def turn_down(workspace: Workspace, offer_id: int, person: str) -> None:
    """The colleague declines it, or whoever made it withdraws it."""
    with changing(workspace) as snapshot:
        row = _waiting_row(snapshot, offer_id, person, only_partner=False)
        row.state, other = ("declined", row.person) if person == row.partner else ("withdrawn", row.partner)
        subject = Message(f"subject.{row.state}", f"A swap was {row.state}")
        transaction.post(
            workspace, [_notice(snapshot, row, other, subject, Message("offer.off", "Nothing changes."))], row
        )


def _waiting_row(snapshot: Snapshot, offer_id: int, person: str, *, only_partner: bool) -> OfferRow:
    with snapshot.database.reading() as session:
        row = session.get(OfferRow, offer_id) if 0 < offer_id < 2**63 else None
    if row and row.state == "waiting" and person in (row.partner, row.partner if only_partner else row.person):
        return row
    raise refused("", "offer.unknown", "No offer {n} is waiting for your answer.", n=offer_id)


def _notice(snapshot: Snapshot, row: OfferRow, person: str, subject: str, closing: str) -> Notice:
    swap = describing.swap(snapshot.department, swap_of(row))
    return Notice(
        "change", subject, Message("offer", "The offer: {swap}. {closing}", swap=swap, closing=closing), person
    )

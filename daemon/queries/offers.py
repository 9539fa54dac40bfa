"""The swaps that are on offer."""

from dataclasses import replace

from sqlmodel import col, or_, select

from daemon.results import Offer
from daemon.state import Snapshot
from replanner.record import Event, exchanged
from store.database.tables import OfferRow


def waiting(snapshot: Snapshot, person: str = "") -> tuple[Offer, ...]:
    """Made by or to this person, and for duties that their holders have and that have not begun."""
    query = select(OfferRow).where(OfferRow.state == "waiting", OfferRow.day >= snapshot.today)
    query = query.where(or_(OfferRow.person == person, OfferRow.partner == person)) if person else query
    rows = snapshot.database.all(query.order_by(col(OfferRow.number)))
    return tuple(
        offer_of(row)
        for row in rows
        if all(snapshot.holds(old) and not snapshot.has_started(*old[:2]) for old, _ in exchanged(swap_of(row)))
    )


def swap_of(offer: Offer | OfferRow) -> Event:
    swap = Event("swap", offer.person, day=offer.day, duty=offer.duty, partner=offer.partner)
    return replace(swap, partner_day=offer.partner_day, partner_duty=offer.partner_duty)


def offer_of(row: OfferRow) -> Offer:
    return Offer(row.number or 0, row.at, row.day, row.duty, row.person, row.partner, row.partner_day, row.partner_duty)

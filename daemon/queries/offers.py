"""The duties that are on offer: to one colleague, in the pool, or to the scheduler for approval."""

from dataclasses import replace

from sqlmodel import col, or_, select

from daemon.queries import rosters
from daemon.results import Offer
from daemon.state import Snapshot
from planner.domain import DAY
from replanner.record import Event, exchanged
from store.database.tables import OfferRow

STANDING = ("waiting", "agreed")
SETTLED_SHOWN_DAYS = 7  # after the duty


def waiting(snapshot: Snapshot, person: str = "") -> tuple[Offer, ...]:
    """Made by or to this person, and waiting for the colleague's answer."""
    return tuple(one for one in standing(snapshot, person) if one.state == "waiting" and one.partner)


def standing(snapshot: Snapshot, person: str = "") -> tuple[Offer, ...]:
    """All that can still be carried out: their holders have the duties, and these have not begun."""
    return tuple(one for one in lately(snapshot, person) if one.state in STANDING)


def lately(snapshot: Snapshot, person: str = "") -> tuple[Offer, ...]:
    """With what has become of each, oldest first. One that time has overtaken has lapsed."""
    query = select(OfferRow).where(OfferRow.day >= snapshot.today - DAY * SETTLED_SHOWN_DAYS)
    query = query.where(or_(OfferRow.person == person, OfferRow.partner == person)) if person else query
    found = map(offer_of, snapshot.database.all(query.order_by(col(OfferRow.number))))
    return tuple(
        one if one.state not in STANDING or _stands(snapshot, one) else replace(one, state="lapsed") for one in found
    )


def _stands(snapshot: Snapshot, offer: Offer) -> bool:
    if not offer.person:
        return (offer.day, offer.duty) in rosters.attention(snapshot).open
    return all(snapshot.holds(old) and not snapshot.has_started(*old[:2]) for old, _ in exchanged(swap_of(offer)))


def swap_of(offer: Offer | OfferRow) -> Event:
    swap = Event("swap", offer.person, day=offer.day, duty=offer.duty, partner=offer.partner)
    return replace(swap, partner_day=offer.partner_day, partner_duty=offer.partner_duty)


def offer_of(row: OfferRow) -> Offer:
    duties = row.day, row.duty, row.person, row.partner, row.partner_day, row.partner_duty
    return Offer(row.number or 0, row.at, *duties, row.state, row.pooled)

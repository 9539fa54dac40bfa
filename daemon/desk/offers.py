"""A swap that one person offers, and that takes effect when the colleague accepts."""

from sqlmodel import col, or_, select

from daemon.desk import applying, wording
from daemon.desk.desk import Desk
from daemon.desk.results import Offer, Receipt
from planner.refusal import Fault, Refusal
from replanner.entries import exchanged, named
from replanner.events import Event
from store.database.tables import NoticeRow, OfferRow
from store.database.versions import add_notices


def offer(desk: Desk, swap: Event) -> Offer:
    """Refused at once if the swap itself would be."""
    if applying.apply_events(desk, [swap], dry_run=True).status == "unchanged":
        raise Refusal(Fault(swap.place, "this swap has already been made."))
    day, duty, person = named(swap)
    terms = day, duty, person, swap.partner, swap.partner_day, swap.partner_duty
    with desk.lock.held():
        for one in waiting(desk, person):
            if (one.day, one.duty, one.person, one.partner, one.partner_day, one.partner_duty) == terms:
                return one
        row = OfferRow(
            at=desk.now(),
            day=day,
            duty=duty,
            person=person,
            partner=swap.partner,
            partner_day=swap.partner_day,
            partner_duty=swap.partner_duty,
        )
        notice = _notice(desk, row, row.partner, "A colleague offers you a swap", "Answer on your personal page.")
        with desk.database.writing() as session:
            session.add(row)
            add_notices(session, [notice])
    return _offer(row)


def waiting(desk: Desk, person: str = "") -> tuple[Offer, ...]:
    """Made by or to this person, and for duties that their holders have and that have not begun."""
    books = desk.books()
    query = (
        select(OfferRow).where(OfferRow.state == "waiting", OfferRow.day >= books.today).order_by(col(OfferRow.number))
    )
    query = query.where(or_(OfferRow.person == person, OfferRow.partner == person)) if person else query
    with desk.database.reading() as session:
        rows = session.exec(query).all()
    return tuple(
        _offer(row)
        for row in rows
        if all(books.holds(old) and not books.has_started(old.day, old.duty) for old, _ in exchanged(_swap(row)))
    )


def accept(desk: Desk, offer_id: int, person: str, *, author: str = "") -> Receipt:
    """Both have agreed, so neither is asked to confirm."""
    with desk.lock.held():
        row = _waiting_row(desk, offer_id, person, only_partner=True)
        row.state, swap = "accepted", _swap(row)
        soon = [new for _, new in exchanged(swap) if desk.books().is_short_notice(new.day, new.duty)]
        confirms = [Event("confirm", new.person, day=new.day, duty=new.duty) for new in soon]
        return applying.apply_events(
            desk, [swap, *confirms], author=author or f"{row.person} and {row.partner}", also=[row]
        )


def turn_down(desk: Desk, offer_id: int, person: str) -> None:
    """The colleague declines it, or whoever made it withdraws it."""
    with desk.lock.held():
        row = _waiting_row(desk, offer_id, person, only_partner=False)
        row.state, other = ("declined", row.person) if person == row.partner else ("withdrawn", row.partner)
        notice = _notice(desk, row, other, f"A swap was {row.state}", "Nothing changes.")
        with desk.database.writing() as session:
            session.merge(row)
            add_notices(session, [notice])


def _waiting_row(desk: Desk, offer_id: int, person: str, *, only_partner: bool) -> OfferRow:
    with desk.database.reading() as session:
        row = session.get(OfferRow, offer_id) if 0 < offer_id < 2**63 else None
    if (
        row is None
        or row.state != "waiting"
        or person not in (row.partner, row.partner if only_partner else row.person)
    ):
        raise Refusal(Fault("", f"No offer {offer_id} is waiting for your answer."))
    return row


def _swap(row: OfferRow) -> Event:
    return Event(
        "swap",
        row.person,
        day=row.day,
        duty=row.duty,
        partner=row.partner,
        partner_day=row.partner_day,
        partner_duty=row.partner_duty,
    )


def _offer(row: OfferRow) -> Offer:
    assert row.number is not None
    return Offer(row.number, row.at, row.day, row.duty, row.person, row.partner, row.partner_day, row.partner_duty)


def _notice(desk: Desk, row: OfferRow, person: str, subject: str, closing: str) -> NoticeRow:
    body = f"The offer: {wording.swap(desk.department(), _swap(row))}. {closing}"
    return NoticeRow(at=desk.now(), kind="change", person=person, subject=subject, body=body)

"""The pool: a duty that is offered to all who may take it. The first to say yes has it, as with an open duty."""

from daemon.queries.offers import offer_of, standing
from daemon.queries.substitutes.exchanges import may_take
from daemon.results import Offer, Receipt
from daemon.state import Workspace, transaction
from daemon.usecases import sick_calls
from daemon.usecases.edits import changing
from daemon.usecases.events import Check
from daemon.usecases.own import offers
from planner.domain import Assignment, Refusal, Slot, refused
from replanner.record import duty_on, who
from store.database.tables import OfferRow


def put_in(workspace: Workspace, duty: Assignment) -> Offer:
    with changing(workspace) as snapshot:
        seats = snapshot.seats(duty.day, duty.duty) if snapshot.is_published(duty.day) else []
        is_whole = any(seat.holder == duty.person and not seat.is_split for seat in seats)
        if not is_whole or snapshot.has_started(duty.day, duty.duty) or snapshot.department.is_placement(duty.duty):
            raise refused("", "pool.not-own", "Only a whole duty of your own that has not begun can go into the pool.")
        pooled = (one for one in standing(snapshot, duty.person) if one.pooled)
        if same := next((one for one in pooled if (one.day, one.duty, one.person) == duty), None):
            return same
        row = OfferRow(at=snapshot.now, day=duty.day, duty=duty.duty, person=duty.person, partner="", pooled=True)
        transaction.post(workspace, [], row)
    return offer_of(row)


def take(
    workspace: Workspace, offer_id: int, person: str, *, author: str, check: Check | None = None
) -> tuple[Offer, Receipt | None]:
    """Under the lock, so of two who say yes together the second finds it taken. No receipt if it waits for approval."""
    with changing(workspace) as snapshot:
        row = offers.row_of(snapshot, offer_id)
        if row and row.pooled and row.partner and row.state in ("agreed", "accepted"):
            said = {"person": who(snapshot.department, row.partner), "duty": duty_on(row.day, row.duty)}
            raise refused("", "pool.taken", "{person} was first to say yes to {duty}.", **said)
        found = next((one for one in standing(snapshot) if one.id == offer_id and not one.partner), None)
        if not row or not found:
            raise refused("", "pool.gone", "That duty is no longer in the pool.")
        if person == found.person or not may_take(snapshot, person, found):
            raise _not_for_them()
        row.partner = person
        return offers.agree(workspace, snapshot, row, author, check)


def take_open(workspace: Workspace, duty: Assignment, *, author: str, check: Check | None = None) -> Receipt:
    with changing(workspace) as snapshot:
        sick_calls.check_still_held(snapshot, seat := duty._replace(person=""))
        if not may_take(snapshot, duty.person, Slot(duty.day, duty.duty)):
            raise _not_for_them()
        return sick_calls.hand_over(workspace, seat, duty.person, author=author, check=check)


def _not_for_them() -> Refusal:
    return refused("", "pool.not-listed", "As your duties are now, you cannot take this one.")

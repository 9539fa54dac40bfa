"""An offer of a swap lapses for good when one of its duties changes hands, even if the duty later comes back."""

from sqlmodel import col, select

from planner.domain import Assignment
from replanner.record import RosterState
from store.database import Database
from store.database.tables import OfferRow


def lapsed_by(database: Database, state: RosterState) -> list[OfferRow]:
    """The offers that do not outlast the pending change, marked as lapsed for the caller to store."""
    if not (periods := state.pending.rosters):
        return []
    days = min(periods).first, max(periods).last
    concerned = col(OfferRow.day).between(*days) | col(OfferRow.partner_day).between(*days)
    rows, sides = (
        database.all(select(OfferRow).where(col(OfferRow.state).in_(("waiting", "agreed")), concerned)),
        (state.as_stored(), state),
    )
    lapsed = [row for row in rows if row.person and not all(side.holds(d) for side in sides for d in _offered(row))]
    lapsed += [row for row in rows if not row.person and _holders(state, row) > _holders(state.as_stored(), row)]
    for row in lapsed:
        row.state = "lapsed"
    return lapsed


def _holders(state: RosterState, row: OfferRow) -> int:
    return sum(bool(seat.holder) for seat in state.seats(row.day, row.duty))


def _offered(row: OfferRow) -> list[Assignment]:
    own = Assignment(row.day, row.duty, row.person)
    theirs = Assignment(row.partner_day or row.day, row.partner_duty or row.duty, row.partner)
    return [own, theirs] if row.partner_day or row.partner_duty else [own]

"""Withdrawing an event that was a mistake, and finding the way back towards the earlier holders."""

from dataclasses import replace

from daemon.desk.books import Books
from daemon.desk.repairing import Disturbance
from planner.periods import Period
from planner.refusal import Fault, Refusal
from planner.roster import Assignment, Roster
from planner.timetable import LONGEST_DUTY_DAYS
from replanner import in_force
from replanner.differences import changed, undone
from replanner.entries import Entry
from replanner.events import Event
from replanner.results import Change
from store.database import rosters
from store.database.rosters import SeatChange


def target_of(books: Books, cancel: Event) -> Entry:
    if (target := books.entry(cancel.event)) is None:
        raise Refusal(
            Fault(cancel.place, f'"{cancel.event}" is not an event. Receipts and the history give their ids.')
        )
    return target


def cancel(books: Books, target: Entry, cancellation: Entry, upset: Disturbance) -> None:
    books.put_entry(replace(target, cancelled_by=cancellation.id))
    if target.event.type in ("confirm", "return", "approve", "reject"):
        return
    upset.add(cancellation, target.days(books.department))
    upset.restore |= unworked(books, target)
    for proposal in books.waiting_proposals():
        causes = [books.entry(event_id) for event_id in proposal.events]
        if causes and not any(cause and cause.in_force for cause in causes):
            books.amendment.proposals[proposal.number] = proposal.outdated()
    seats = _changes_made(books, target)
    upset.cancelled += seats
    made = [seat.change for seat in seats]
    for position, change in enumerate(made):
        if any(change[:3] == (*earlier[:2], earlier.after) for earlier in made[:position]):
            continue  # a seat that changed hands twice goes back to its first holder
        days = Period(change.day, change.day)
        upset.days.append(days)
        later = {duty for duty, e in in_force.given_by_hand(books.entries(days)).items() if e.number > target.number}
        upset.pins |= {duty for duty in later if duty.day == change.day and books.holds(duty)}
        if target.event.type == "assign" and _was_recorded(books, target.event, change):
            _take_back(books, change, cancellation)
        elif change.before:
            upset.restore.add(Assignment(*change[:3]))


def _changes_made(books: Books, target: Entry) -> list[SeatChange]:
    """Those that are worth undoing: not in a draft that was planned afresh, nor in a seat that is as it first was."""
    pending = [seat for seat in books.amendment.changes if target.id in seat.events]
    worth = []
    for seat in (*rosters.changes(books.database, since_version=target.version, event=target.id), *pending):
        if (planning := books.planning_on(seat.change.day)) is None:
            continue
        by_hand = target.event.type in ("swap", "assign", "cancel")
        if not by_hand and seat.published:
            differing = books.first_roster(planning).assignments ^ books.roster(planning.period).assignments
            if not any(duty[:2] == seat.change[:2] for duty in differing):
                continue
        if by_hand or seat.published or seat.version > planning.made_in:
            worth.append(seat)
    return worth


def _was_recorded(books: Books, assign: Event, change: Change) -> bool:
    """A repair would not undo it, because the duty has started or there is nobody to go back to."""
    duty = Assignment(change.day, change.duty, change.after)
    planning = books.planning_on(change.day)
    started = planning is not None and planning.published and books.has_started(change.day, change.duty)
    return duty == (assign.day, assign.duty, assign.person) and books.holds(duty) and (started or not change.before)


def _take_back(books: Books, change: Change, cancellation: Entry) -> None:
    planning = books.planning_on(change.day)
    assert planning is not None
    books.change_roster(planning.period, changed(books.roster(planning.period), undone([change])), [cancellation])


def unworked(books: Books, absence: Entry) -> set[Assignment]:
    """The duties that were put down as missed for this absence, or that it left with nobody to carry on."""
    days = absence.days(books.department).widened(LONGEST_DUTY_DAYS)
    roster = Roster.joined(books.roster(planning.period) for planning in books.plannings(days, published=True))
    duties = roster.missed | {Assignment(h.day, h.duty, h.person) for h in roster.handovers if not h.successor}
    return {duty for duty in duties if in_force.cause_of_loss(books.department, duty, [absence])}

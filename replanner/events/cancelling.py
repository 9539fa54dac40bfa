"""The event `cancel`: withdrawing one that was a mistake, and finding the way back towards the earlier holders."""

from dataclasses import replace

from planner.domain import Assignment, Message, Period, refused
from replanner.differences import changed, undone
from replanner.events import absences
from replanner.events.approvals import ANSWERS
from replanner.events.handling import Handler, NoEffect, ready_for
from replanner.record import Event, EventRecord, RosterState, SeatChange, in_force, named, with_roster
from replanner.results import Change
from replanner.settling import proposals
from replanner.settling.published import settled
from replanner.settling.repairer import Repairer


def cancel(state: RosterState, record: EventRecord, repairer: Repairer, *, handle: Handler) -> RosterState:
    """`handle` carries out any event, for when a cancellation is itself cancelled."""
    target = target_of(state, record.event)
    if by := target.cancelled_by:
        raise NoEffect(Message("no-effect.cancelled", "event {id} has already done so", id=by), by)
    if target.version == record.version or target.event.type in ANSWERS:
        state = settled(state, repairer)
    if target.event.type in ANSWERS:
        state = proposals.reopened(state, target, record)
    elif target.event.type == "cancel":  # its event keeps its place in the order, so that a `return` still ends it
        old = target_of(state, target.event)
        event = replace(old.event, place=record.event.place)
        try:
            state = handle(state, replace(old, event=event, version=record.version, cancelled_by=""), repairer)
        except NoEffect as nothing:
            state = nothing.state or state
    state = withdrawn(ready_for(state, repairer, by_hand=True).with_event(record), target, record)
    if target.event.type == "return":
        state = absences.with_ends_moved(state, absences.illnesses_again(state, target.event.person))
    return state


def target_of(state: RosterState, cancel: Event) -> EventRecord:
    if (target := state.event(cancel.event)) is None:
        words = '"{id}" is not an event. Receipts and the history give their ids.'
        raise refused(cancel.place, "event.unknown", words, id=cancel.event)
    return target


def withdrawn(state: RosterState, target: EventRecord, cancellation: EventRecord) -> RosterState:
    """With the target out of force, and all that it changed waiting for the repair to move it back."""
    state = state.with_event(replace(target, cancelled_by=cancellation.id))
    if target.event.type in ("confirm", "return", *ANSWERS):
        return state
    for proposal in state.waiting_proposals():
        if proposal.events and not any(cause and cause.in_force for cause in map(state.event, proposal.events)):
            state = state.with_proposal(proposal.outdated())
    seats, unworked = _changes_made(state, target), absences.unworked(state, target)
    days = target.days(state.department)
    state = state.disrupted(causes=[cancellation], days=[days], restore=unworked, cancelled=seats)
    made = [seat.change for seat in seats]
    for position, change in enumerate(made):
        if any(change[:3] == (*earlier[:2], earlier.after) for earlier in made[:position]):
            continue  # a seat that changed hands twice goes back to its first holder
        days = Period(change.day, change.day)
        later = {duty for duty, e in in_force.given_by_hand(state.events(days)).items() if e.number > target.number}
        state = state.disrupted(days=[days], pins={duty for duty in later if duty.day in days and state.holds(duty)})
        if target.event.type == "assign" and _was_recorded(state, target.event, change):
            [period] = (one.period for one in state.periods(days))
            state = with_roster(state, [period], changed(state.roster(period), undone([change])), [cancellation])
        elif change.before:
            state = state.disrupted(restore=[Assignment(*change[:3])])
    return state


def _changes_made(state: RosterState, target: EventRecord) -> list[SeatChange]:
    """Those that are worth undoing: not in a draft that was planned afresh, nor in a seat that is as it first was."""
    pending = [seat for seat in state.pending.seats if target.id in seat.events]
    by_hand, worth = target.event.type in ("swap", "assign", "cancel"), []
    for seat in (*state.history.seat_changes(None, target.version, target.id), *pending):
        if (planned := state.planned_on(seat.change.day)) is None:
            continue
        if not by_hand and seat.published:
            differing = state.first_roster(planned).assignments ^ state.roster(planned.period).assignments
            if not any(duty[:2] == seat.change[:2] for duty in differing):
                continue
        if by_hand or seat.published or seat.version > planned.made_in:
            worth.append(seat)
    return worth


def _was_recorded(state: RosterState, assign: Event, change: Change) -> bool:
    """A repair would not undo it, because the duty has started or there is nobody to go back to."""
    duty = Assignment(change.day, change.duty, change.after)
    started = state.is_published(change.day) and state.has_started(change.day, change.duty)
    return duty == named(assign) and state.holds(duty) and (started or not change.before)

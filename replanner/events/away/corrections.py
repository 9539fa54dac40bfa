"""The event `amend`, which corrects the dates of an absence or a restriction."""

from dataclasses import replace
from datetime import datetime

from planner.domain import Assignment, Message, refused
from planner.model import Department
from replanner.events.away import absences, doubts
from replanner.events.handling import NoEffect, ready_for, target_of
from replanner.events.incidents import reworking
from replanner.leave.records import kind_of
from replanner.record import EventRecord, RosterState
from replanner.record.describing import told
from replanner.record.event_records import Amended, as_of, redated
from replanner.settling.published import settled
from replanner.settling.repairer import Repairer


def amend(state: RosterState, record: EventRecord, repairer: Repairer) -> RosterState:
    """It vouches for what was doubted: for a start only if it gives one, and for an unlikely one by repeating it."""
    event, old = record.event, target_of(state, record.event)
    if not old.is_bar or not old.in_force:
        words = "event {id} is no absence or restriction that is in force. Name one that is, or use `cancel`."
        raise refused(event.place, "amend.no-absence", words, id=old.id)
    record = replace(record, incident=old.id)
    if event.kind and old.event.type != "absence":
        raise refused(event.place, "amend.no-leave", "event {id} is no leave, so it has no `leave_kind`.", id=old.id)
    is_another_kind = event.kind not in ("", kind_of(state, old))
    new = _as_amended(state.with_event(record), old, event.place)
    later = ((max(start, record.told_at), end) for start, end in old.doubted if end > record.told_at)
    new = replace(new, doubted=(*(one for one in old.doubted if one[0] <= old.start and event.start is None), *later))
    if replace(new, amended=old.amended) == old and _start(new) == _start(old):
        if is_another_kind:
            return state.with_event(record)
        raise NoEffect(Message("no-effect.amended", "it has those dates already"), old.id)
    state = ready_for(settled(state, repairer), repairer, by_hand=False).with_event(record)
    if (new.start, new.end) != (old.start, old.end):
        state, new = doubts.questioned(state, new, start=new.start != old.start)
    for back in state.events(new.days(state.department), old.event.person) if new.end > old.end else ():
        if back.event.type == "return" and back.start == old.end:
            words = "This outranks event {id}: {event}. If that still holds, cancel this correction."
            state = state.noting(Message("amend.outranks", words, id=back.id, event=told(state.department, back)))
    return _with_dates_moved(state, old, new, record)


def amended_again(
    state: RosterState, amendment: EventRecord, cancellation: EventRecord, repairer: Repairer
) -> RosterState:
    """For an `amend` whose cancellation is withdrawn. It says nothing of what was worked after it was told."""
    old = target_of(state, amendment.event)
    state = amend(state, amendment, repairer)
    state, new = _unvouched_again(state, old, target_of(state, amendment.event), cancellation)
    return absences.known_until_now(state.with_event(new), new)


def unamended(state: RosterState, amendment: EventRecord, cancellation: EventRecord) -> RosterState:
    """For an `amend` that is out of force now. What was worked since it was told stays worked."""
    old = target_of(state, amendment.event)
    new = _as_amended(state, old, cancellation.event.place)
    if not old.in_force:
        return state.with_event(new)
    state, new = doubts.questioned(state, new, start=new.start != old.start or amendment.event.start is not None)
    state, new = _unvouched_again(state, old, new, amendment)
    return absences.known_until_now(_with_dates_moved(state, old, new, replace(cancellation, incident=old.id)), new)


def _unvouched_again(
    state: RosterState, old: EventRecord, new: EventRecord, withdrawn: EventRecord
) -> tuple[RosterState, EventRecord]:
    for stretch in ((new.start, old.start), (old.end, new.end)):
        state, new = doubts.unvouched_again(state, new, stretch, withdrawn)
    return state, new


def _start(absence: EventRecord) -> tuple[datetime, bool]:
    """And whether it was given with a time."""
    return absence.start, isinstance(absence.corrected.start, datetime)


def _as_amended(state: RosterState, absence: EventRecord, place: str) -> EventRecord:
    """With the dates that its corrections in force, and for an illness its returns, give it."""
    department, new = state.department, replace(absence, amended=None, event=replace(absence.event, place=place))
    for one in state.of_incident(absence.id):
        if one.in_force and one.event.type == "amend":
            new = replace(new, amended=_corrected(department, new, one))
    new = redated(new, department)
    if new.event.type != "illness":
        return new
    return as_of(new, state.events_of(new.event.person), department, state.today)


def _corrected(department: Department, absence: EventRecord, amendment: EventRecord) -> Amended:
    old, said = absence.amended or Amended(absence.event.start, absence.event.end), amendment.event
    if said.end:
        return Amended(said.start or old.start, said.end, amendment.number)
    new = old._replace(start=said.start)
    if old.end is None and absence.event.type == "absence":  # it lasted one day, which an earlier start keeps
        days = (redated(replace(absence, amended=dates), department).days(department) for dates in (old, new))
        return new._replace(end=max(one.last for one in days))
    return new


def _with_dates_moved(state: RosterState, old: EventRecord, new: EventRecord, cause: EventRecord) -> RosterState:
    """The days that it no longer covers go back, and the new ones are repaired."""
    new, person = absences.planned_round(state, old, new), old.event.person
    lost = (Assignment(*seat.change[:3]) for seat in state.changes_by(old) if not state.is_published(seat.change.day))
    state = absences.with_lists_renewed(state, old, new).with_event(new)
    state = state.disrupted(
        causes=[cause, new],
        days=[old.days(state.department), new.days(state.department)],
        amended=[old.id],
        known=[old] if _start(new) == _start(old) else [],
        restore=[*absences.unworked(state, old), *(duty for duty in lost if duty.person == person)],
    )
    return reworking(state, cause)

"""The event `assign`: a pin, the choice of a substitute, or the record of who really worked."""

from dataclasses import replace

from planner.domain import Assignment, Message, Period, joined, refused
from planner.domain.seats import differing
from planner.indexing import LONGEST_DUTY_DAYS
from replanner.events import moving, parts, swaps
from replanner.events.duties import check_runs, check_whole_unless_published
from replanner.events.handling import ready_for, stop_if_repeated
from replanner.events.incidents import following, incident_of, reworking, trails_of
from replanner.record import Event, EventRecord, RosterState, in_force, named, pins_for_planning, situation_of, who
from replanner.record.describing import bare, duty_during
from replanner.record.event_records import part_of
from replanner.settling.published import settled
from replanner.settling.repairer import Repairer


def assign(state: RosterState, record: EventRecord, repairer: Repairer) -> RosterState:
    event, duty, place = record.event, named(record.event), record.event.place
    if (period := state.period_on(duty.day)) is None:
        raise refused(
            place, "day.in-no-period", "{day} is in no period. Check the date, or add a period for it.", day=duty.day
        )
    check_runs(state.department, duty.day, duty.duty, place)
    check_whole_unless_published(state, record)
    if state.planned_on(duty.day) is None:
        return _kept_for_planning(state, record, period)
    is_a_move = state.department.is_workplace(duty.duty)
    if is_a_move and moving.is_by_timeline(state, event):
        return _moved(settled(state, repairer), record, repairer)
    by_timeline = not is_a_move and (event.is_for_part or _has_timeline(state, duty))
    if by_timeline or event.replaces or any(cause.event.type != "assign" for cause in state.disruption.causes):
        state = settled(state, repairer)
    meant, of = _as_things_stand(state, event)
    change = parts.assigned(state, meant, of) if by_timeline else None
    changes_it = change is not None and any(differing(*change))
    if state.is_on(duty) and (not changes_it or (meant.replaces and not of)):
        stop_if_repeated(state, record)
    _check_replaced(state, meant)
    state = ready_for(state, repairer, by_hand=True)
    if change:
        return parts.carried_out(state, record, repairer, [change]) if changes_it else _held(state, record)
    record, replaced = _seat_to_pin(state, record, meant.replaces)
    state = state.with_event(record).disrupted(causes=[record], days=[Period(duty.day, duty.day)], pins=[duty])
    return reworking(state.disrupted(replaced=[replaced] if replaced else []), record)


def _moved(state: RosterState, record: EventRecord, repairer: Repairer) -> RosterState:
    _check_replaced(state, record.event)
    if not (changes := moving.moved(state, record.event)):
        stop_if_repeated(state, record)
        return _held(state, record)
    return parts.carried_out(ready_for(state, repairer, by_hand=True), record, repairer, changes)


def _held(state: RosterState, record: EventRecord) -> RosterState:
    """For a part that is the person's already. An `assign` takes no time from its own person."""
    event, duty, department = record.event, named(record.event), state.department
    words = "{person} keeps {duty}. If they were not there all that time, send an `absence` with `from` and `to`."
    for stretch in state.stretches(duty) if event.is_for_part else ():
        if stretch != part_of(event, department):
            said = {"person": who(department, duty.person), "duty": duty_during(department, *duty[:2], *stretch)}
            state = state.noting(Message("part.held", words, **said))
    return state.with_event(record)


def _kept_for_planning(state: RosterState, record: EventRecord, period: Period) -> RosterState:
    duty = named(record.event)
    if duty in _pins_on(state, period):
        stop_if_repeated(state, record)
    state = state.with_event(record)
    others = _pins_on(state, period) - {duty}
    swaps.check_pins(situation_of(state, [period]), others, frozenset([duty]), record.event.place)
    kept = Message("pin.kept", "{day} has no roster yet. This is kept for when it is planned.", day=duty.day)
    return state.noting(kept)


def _has_timeline(state: RosterState, duty: Assignment) -> bool:
    """Whether the duty has begun or is shared, so that it is not for a repair to say whose seat is meant."""
    times = state.department.times(duty.day, duty.duty) if state.is_published(duty.day) else None
    return times is not None and (times[0] < state.minute or any(s.is_split for s in state.seats(duty.day, duty.duty)))


def _as_things_stand(state: RosterState, event: Event) -> tuple[Event, str]:
    """The event, and someone in the seat that it means. To replace whoever is away is to replace their substitute."""
    duty = named(event)._replace(person=event.replaces)
    seat = next((seat for seat in state.seats(duty.day, duty.duty) if duty.person in seat.people), None)
    told = state.events(Period(duty.day, duty.day).widened(LONGEST_DUTY_DAYS), duty.person) if duty.person else []
    is_off = in_force.cause_of_loss(state.department, duty, told) or duty in (
        named(e.event) for e in told if e.event.type == "decline"
    )
    if seat:
        has_left = is_off and seat.holder != duty.person
        return replace(event, replaces="") if has_left else event, duty.person
    is_moved = any(duty in change.losses for change in state.pending.seats)  # by an earlier event of the same file
    for trail in trails_of(state, duty) if is_off or is_moved else ():
        if any(duty in step.losses for step in trail.steps):
            holder = "" if trail.holder == event.person else trail.holder
            return replace(event, replaces=holder), next(iter(trail.people), "")
    return event, ""


def _check_replaced(state: RosterState, event: Event) -> None:
    duty = named(event)
    there = [person for seat in state.seats(duty.day, duty.duty) for person in seat.people]
    if event.replaces and event.replaces not in there:
        words = "{person} does not hold {duty} on {day}, which is held by {holders}. Check `replaces`."
        holders = joined(map(bare, there), " and ") or Message("nobody", "nobody")
        raise refused(
            event.place, "seat.not-held", words, holders=holders, **duty._replace(person=event.replaces)._asdict()
        )
    if event.replaces and state.holds(duty) and not _has_timeline(state, duty) and not event.is_for_part:
        words = "{person} has another seat of {duty} on {day}. Name someone else."
        raise refused(event.place, "seat.held", words, **duty._asdict())


def _seat_to_pin(state: RosterState, record: EventRecord, replaces: str) -> tuple[EventRecord, Assignment | None]:
    """The record with its incident, and whose seat it takes: an open one first, and then a substitute's."""
    duty = named(record.event)
    if replaces or state.holds(duty):
        seat = duty._replace(person=replaces or duty.person)
        return following(state, record, seat), seat if replaces else None
    if state.department.is_workplace(duty.duty):
        return record, None
    if not (changed := [one for one in trails_of(state, duty) if incident_of(state, one)]):
        return record, None
    if parts.has_room(state, duty):
        return following(state, record, duty._replace(person="")), None
    accepted = {one.holder for one in changed} - {one.person for one in state.gained(Period(duty.day, duty.day))}
    pinned = {one.person for one in state.disruption.pins if one[:2] == duty[:2]}
    if not (holders := sorted({one.holder for one in changed} - {"", *pinned}, key=lambda one: (one in accepted, one))):
        return record, None
    seat = duty._replace(person=holders[0])
    return following(state, record, seat), seat


def _pins_on(state: RosterState, period: Period) -> frozenset[Assignment]:
    return situation_of(state, [period], new_pins=pins_for_planning(state, period)).facts.pins

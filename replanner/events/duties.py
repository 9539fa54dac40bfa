"""The events about one duty: `assign`, `swap`, `confirm` and `decline`."""

from dataclasses import replace
from datetime import date

from planner.domain import Assignment, Message, Period, Seat, refused
from planner.domain.seats import differing, with_seats
from planner.model import Department
from replanner.differences import given
from replanner.events import parts, swaps
from replanner.events.handling import ready_for, stop_if_repeated
from replanner.events.incidents import CALLS, following, incident_of, reworking, trails_of
from replanner.record import EventRecord, RosterState, exchanged, named, pins_for_planning, situation_of
from replanner.record.amending import with_period, with_roster
from replanner.settling.published import after_swap, settled
from replanner.settling.repairer import Repairer


def assign(state: RosterState, record: EventRecord, repairer: Repairer) -> RosterState:
    event, duty, place = record.event, named(record.event), record.event.place
    if (period := state.period_on(duty.day)) is None:
        raise refused(
            place, "day.in-no-period", "{day} is in no period. Check the date, or add a period for it.", day=duty.day
        )
    check_runs(state.department, duty.day, duty.duty, place)
    _check_whole_unless_published(state, record)
    if state.planned_on(duty.day) is None:
        return _kept_for_planning(state, record, period)
    by_timeline = event.is_for_part or _has_timeline(state, duty)
    if by_timeline or event.replaces or any(cause.event.type != "assign" for cause in state.disruption.causes):
        state = settled(state, repairer)
    if state.is_on(duty) and not (by_timeline and any(differing(*_taken(state, record)))):
        stop_if_repeated(state, record)
    _check_replaced(state, record)
    state = ready_for(state, repairer, by_hand=True)
    if by_timeline and any(differing(*(change := _taken(state, record)))):
        return parts.carried_out(state, record, repairer, [change])
    if by_timeline:
        return state.with_event(record)
    record, replaced = _seat_to_pin(state, record)
    state = state.with_event(record).disrupted(causes=[record], days=[Period(duty.day, duty.day)], pins=[duty])
    return reworking(state.disrupted(replaced=[replaced] if replaced else []), record)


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


def _taken(state: RosterState, record: EventRecord) -> tuple[Seat, Seat]:
    event, seats = record.event, state.seats(*named(record.event)[:2])
    is_there = any(event.replaces in seat.people for seat in seats)
    return parts.assigned(state, event if is_there else replace(event, replaces=""))


def _check_whole_unless_published(state: RosterState, record: EventRecord) -> None:
    if record.event.is_for_part and not state.is_published(day := named(record.event).day):
        words = "{day} is not published, and a plan gives only whole duties. Send this again once it is."
        raise refused(record.event.place, "part.unpublished", words, day=day)


def _check_replaced(state: RosterState, record: EventRecord) -> None:
    event, duty = record.event, named(record.event)
    there = [person for seat in state.seats(duty.day, duty.duty) for person in seat.people]
    if event.replaces and event.replaces not in there:
        words = "{person} does not hold {duty} on {day}; {holders} has it now. Check `replaces`."
        holders = " and ".join(there) or Message("nobody", "nobody")
        raise refused(
            event.place, "seat.not-held", words, holders=holders, **duty._replace(person=event.replaces)._asdict()
        )
    if event.replaces and state.holds(duty) and not _has_timeline(state, duty) and not event.is_for_part:
        words = "{person} has another seat of {duty} on {day}. Name someone else."
        raise refused(event.place, "seat.held", words, **duty._asdict())


def _seat_to_pin(state: RosterState, record: EventRecord) -> tuple[EventRecord, Assignment | None]:
    """The record with its incident, and whose seat it takes: an open one first, and then a substitute's."""
    duty = named(record.event)
    if record.event.replaces or state.holds(duty):
        seat = duty._replace(person=record.event.replaces or duty.person)
        return following(state, record, seat), seat if record.event.replaces else None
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


def check_runs(department: Department, day: date, duty: str, place: str) -> None:
    if department.times(day, duty) is None:
        words = "{duty} does not run on {day}. Check the date and the duty."
        raise refused(place, "duty.not-running", words, duty=duty, day=day)


def _pins_on(state: RosterState, period: Period) -> frozenset[Assignment]:
    return situation_of(state, [period], new_pins=pins_for_planning(state, period)).facts.pins


def swap(state: RosterState, record: EventRecord, repairer: Repairer) -> RosterState:
    state, event, pairs = settled(state, repairer), record.event, exchanged(record.event)
    if all(state.is_on(new) and (event.is_for_part or not state.is_on(old)) for old, new in pairs):
        stop_if_repeated(state, record)
    for old, _ in pairs:
        _check_planned(state, old, event.place)
    planned = state.periods(record.days(state.department))
    if len({one.published for one in planned}) > 1:
        raise refused(event.place, "swap.mixed", "one duty is published and the other is in a draft. Send two swaps.")
    _check_whole_unless_published(state, record)
    if event.is_for_part or any(
        seat.is_split for old, _ in pairs for seat in state.seats(old.day, old.duty) if old.person in seat.people
    ):
        return parts.carried_out(state, record, repairer, parts.swapped_part(state, event))
    if len(pairs) == 1 and pairs[0][0] in state.unconfirmed(record.days(state.department)):
        record = following(state, record, pairs[0][0])  # a substitute who was asked has found another
    periods, published = [one.period for one in planned], planned[0].published
    before = situation_of(state, periods, department=None if published else state.department_for(periods[0]))
    roster = swaps.swapped(before, event, state.now if published else None)
    for draft in () if published else planned:
        state = with_period(state, replace(draft, edited=True))
    state = after_swap(with_roster(state.with_event(record), periods, roster, [record]), repairer, before, record)
    if not record.incident:
        return state
    return reworking(ready_for(state, repairer, by_hand=True).disrupted(causes=[record]), record)


def confirm(state: RosterState, record: EventRecord, repairer: Repairer) -> RosterState:
    state, duty = settled(state, repairer), named(record.event)
    _check_held(state, duty, record.event.place)
    if duty not in state.gained(Period(duty.day, duty.day)):
        stop_if_repeated(state, record)
    return state.with_event(following(state, record, duty, (*CALLS, "assign")))


def decline(state: RosterState, record: EventRecord, repairer: Repairer) -> RosterState:
    state, duty, place = settled(state, repairer), named(record.event), record.event.place
    if not any(duty in given(proposal.changes) for proposal in state.waiting_proposals()):
        if not state.is_on(duty) or (state.has_started(duty.day, duty.duty) and not state.has_time_left(duty)):
            stop_if_repeated(state, record)
        _check_held(state, duty, place)
    ended = state.is_on(duty) and not state.has_time_left(duty)
    if state.is_published(duty.day) and (ended or state.is_over(duty.day, duty.duty)):
        words = "{duty} on {day} is over. Record who worked it with an `assign`."
        raise refused(place, "duty.over", words, **duty._asdict())
    record = following(state, record, duty, (*CALLS, "assign"))
    state = _off_running_duty(state, record).with_event(record)
    return reworking(state.disrupted(causes=[record], days=[Period(duty.day, duty.day)]), record)


def _off_running_duty(state: RosterState, record: EventRecord) -> RosterState:
    """Someone who never said yes has not come. Anyone else has worked until now."""
    duty, now, planned = named(record.event), state.minute, state.planned_on(named(record.event).day)
    for seat in state.seats(duty.day, duty.duty) if planned and planned.published else ():
        if planned and (holding := seat.at(now)) and holding.person == duty.person and holding.start < now:
            if duty not in state.unconfirmed(Period(duty.day, duty.day)):
                after = seat.left(holding, now)
            else:
                after = seat.without(duty.person) if seat.is_split else seat.left(holding, holding.start)
            return with_roster(
                state, [planned.period], with_seats(state.roster(planned.period), (seat, after)), [record]
            )
    return state


def _check_planned(state: RosterState, duty: Assignment, place: str) -> None:
    if state.planned_on(duty.day) is None:
        raise refused(
            place, "duty.unplanned", "{day} has no roster yet, so nobody holds {duty} then.", **duty._asdict()
        )


def _check_held(state: RosterState, duty: Assignment, place: str) -> None:
    _check_planned(state, duty, place)
    if not state.is_on(duty):
        words = "{person} does not hold {duty} on {day}. Check the date, the duty and the person."
        raise refused(place, "duty.not-held", words, **duty._asdict())

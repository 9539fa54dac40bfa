"""The events about one duty: `assign`, `swap`, `confirm` and `decline`."""

from dataclasses import replace
from datetime import date

from planner.domain import Assignment, Message, Period, refused
from planner.model import Department
from replanner.differences import given
from replanner.events import swaps
from replanner.events.handling import ready_for, stop_if_repeated
from replanner.record import EventRecord, RosterState, exchanged, named, pins_for_planning, situation_of
from replanner.record.amending import with_period, with_roster
from replanner.settling.published import after_swap, settled
from replanner.settling.repairer import Repairer


def assign(state: RosterState, record: EventRecord, repairer: Repairer) -> RosterState:
    duty, place = named(record.event), record.event.place
    if (period := state.period_on(duty.day)) is None:
        raise refused(
            place, "day.in-no-period", "{day} is in no period. Check the date, or add a period for it.", day=duty.day
        )
    check_runs(state.department, duty.day, duty.duty, place)
    planned = state.planned_on(duty.day) is not None
    if state.holds(duty) if planned else duty in _pins_on(state, period):
        stop_if_repeated(state, record)
    state = ready_for(state, repairer, by_hand=True).with_event(record)
    if planned:
        return state.disrupted(causes=[record], days=[Period(duty.day, duty.day)], pins=[duty])
    swaps.check_pins(situation_of(state, [period]), _pins_on(state, period) - {duty}, frozenset([duty]), place)
    kept = Message("pin.kept", "{day} has no roster yet. This is kept for when it is planned.", day=duty.day)
    return state.noting(kept)


def check_runs(department: Department, day: date, duty: str, place: str) -> None:
    if department.times(day, duty) is None:
        words = "{duty} does not run on {day}. Check the date and the duty."
        raise refused(place, "duty.not-running", words, duty=duty, day=day)


def _pins_on(state: RosterState, period: Period) -> frozenset[Assignment]:
    return situation_of(state, [period], new_pins=pins_for_planning(state, period)).facts.pins


def swap(state: RosterState, record: EventRecord, repairer: Repairer) -> RosterState:
    state, event, pairs = settled(state, repairer), record.event, exchanged(record.event)
    if all(state.holds(new) and not state.holds(old) for old, new in pairs):
        stop_if_repeated(state, record)
    for old, _ in pairs:
        _check_planned(state, old, event.place)
    planned = state.periods(record.days(state.department))
    if len({one.published for one in planned}) > 1:
        raise refused(event.place, "swap.mixed", "one duty is published and the other is in a draft. Send two swaps.")
    periods, published = [one.period for one in planned], planned[0].published
    before = situation_of(state, periods, department=None if published else state.department_for(periods[0]))
    roster = swaps.swapped(before, event, state.now if published else None)
    for draft in () if published else planned:
        state = with_period(state, replace(draft, edited=True))
    return after_swap(with_roster(state.with_event(record), periods, roster, [record]), repairer, before, record)


def confirm(state: RosterState, record: EventRecord, repairer: Repairer) -> RosterState:
    state, duty = settled(state, repairer), named(record.event)
    _check_held(state, duty, record.event.place)
    if duty not in state.unconfirmed(Period(duty.day, duty.day)):
        stop_if_repeated(state, record)
    return state.with_event(record)


def decline(state: RosterState, record: EventRecord, repairer: Repairer) -> RosterState:
    state, duty, place = settled(state, repairer), named(record.event), record.event.place
    if not any(duty in given(proposal.changes) for proposal in state.waiting_proposals()):
        if not state.holds(duty):
            stop_if_repeated(state, record)
        _check_held(state, duty, place)
    if state.is_published(duty.day) and state.is_over(duty.day, duty.duty):
        words = "{duty} on {day} is over. Record who worked it with an `assign`."
        raise refused(place, "duty.over", words, **duty._asdict())
    return state.with_event(record).disrupted(causes=[record], days=[Period(duty.day, duty.day)])


def _check_planned(state: RosterState, duty: Assignment, place: str) -> None:
    if state.planned_on(duty.day) is None:
        raise refused(
            place, "duty.unplanned", "{day} has no roster yet, so nobody holds {duty} then.", **duty._asdict()
        )


def _check_held(state: RosterState, duty: Assignment, place: str) -> None:
    _check_planned(state, duty, place)
    if not state.holds(duty):
        words = "{person} does not hold {duty} on {day}. Check the date, the duty and the person."
        raise refused(place, "duty.not-held", words, **duty._asdict())

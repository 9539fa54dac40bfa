"""The events that say who is away: `illness`, `absence`, `restrict` and `return`."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date

from planner.domain import DAY, Assignment, Message, Period, Roster
from planner.indexing import LONGEST_DUTY_DAYS
from replanner.events.handling import NoEffect, ready_for, stop_if_repeated
from replanner.record import EventRecord, RosterState, in_force
from replanner.record.event_records import FOREVER, as_of, days_between
from replanner.settling.repairer import Repairer


def away(state: RosterState, record: EventRecord, repairer: Repairer) -> RosterState:
    state, days = ready_for(state, repairer, by_hand=False), record.days(state.department)
    record = replace(record, planned_from=_first_unpublished(state, days.first))
    return state.with_event(record).disrupted(causes=[record], days=[days])


def back(state: RosterState, record: EventRecord, repairer: Repairer) -> RosterState:
    pairs = illnesses_again(state.with_event(record), record.event.person)
    if not (ended := [(old, new) for old, new in pairs if not new.open_ended]):
        stop_if_repeated(state, record)
        raise NoEffect(
            Message("no-effect.return", "no absence is cut short by that (leave is withdrawn with `cancel`)")
        )
    return with_ends_moved(ready_for(state, repairer, by_hand=False).with_event(record), ended)


def extended(state: RosterState, repairer: Repairer) -> RosterState:
    """With each open-ended illness carried on to its new last day."""
    for old in state.open_ended():
        if (new := as_of(old, (), state.department, state.today)).end > old.end:
            state = with_ends_moved(ready_for(state, repairer, by_hand=False), [(old, new)])
    return state


def illnesses_again(state: RosterState, person: str) -> list[tuple[EventRecord, EventRecord]]:
    """The person's illnesses whose end is no longer what their returns make it: each as it is and should be."""
    told = state.events(Period(date(1900, 1, 1), FOREVER.date()), person)
    pairs = [(one, as_of(one, told, state.department, state.today)) for one in told if one.event.type == "illness"]
    return [(old, new) for old, new in pairs if old != new]


def with_ends_moved(state: RosterState, pairs: Iterable[tuple[EventRecord, EventRecord]]) -> RosterState:
    for old, new in pairs:
        days = days_between(state.department, min(old.end, new.end), max(old.end, new.end))
        if new.end > old.end and state.periods(days, published=True):
            new = replace(new, planned_from=max(new.planned_from, _first_unpublished(state, days.first)))
        state = state.with_event(new)
        if new.end != old.end:
            state = state.disrupted(
                causes=[new], days=[days], restore=unworked(state, old) if new.end < old.end else ()
            )
    return state


def unworked(state: RosterState, absence: EventRecord) -> set[Assignment]:
    """The duties that were put down as missed for this absence, or that it left with nobody to carry on."""
    days = absence.days(state.department).widened(LONGEST_DUTY_DAYS)
    roster = Roster.joined(state.roster(one.period) for one in state.periods(days, published=True))
    duties = roster.missed | {Assignment(h.day, h.duty, h.person) for h in roster.handovers if not h.successor}
    return {duty for duty in duties if in_force.cause_of_loss(state.department, duty, [absence])}


def _first_unpublished(state: RosterState, day: date) -> date:
    for one in state.periods(published=True):
        day = one.period.last + DAY if day in one.period else day
    return day

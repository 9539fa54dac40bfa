"""The events that say who is away: `illness`, `absence`, `restrict` and `return`."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime

from planner.domain import DAY, Assignment, Message, Period, Roster
from planner.indexing import LONGEST_DUTY_DAYS
from replanner.events.away import doubts
from replanner.events.handling import NoEffect, ready_for, stop_if_repeated
from replanner.record import EventRecord, RosterState, in_force, touched
from replanner.record.event_records import as_of, days_between
from replanner.settling.published import settled
from replanner.settling.repairer import Repairer


def away(state: RosterState, record: EventRecord, repairer: Repairer) -> RosterState:
    state = settled(state, repairer) if state.disruption.withdrawn else state  # so that each change has one cause
    state = ready_for(state, repairer, by_hand=False)
    record = replace(record, planned_from=first_unpublished(state, record.days(state.department).first))
    return put_in_force(*doubts.questioned(state, record))


def put_in_force(state: RosterState, record: EventRecord) -> RosterState:
    state = with_lists_renewed(state, record).with_event(record)
    return state.disrupted(causes=[record], days=[record.days(state.department)])


def known_until_now(state: RosterState, record: EventRecord) -> RosterState:
    """For an absence that counts again. What it did to the past comes back with the changes that are undone."""
    return state.disrupted(known=[replace(record, end=min(record.end, state.minute), doubted=())])


def with_lists_renewed(state: RosterState, *records: EventRecord) -> RosterState:
    """An illness with no end bears on every later list and draft."""
    starts = (record.days(state.department).first for record in records if record.open_ended)
    return touched(state, *(Period(max(first, state.ahead.first), state.ahead.last) for first in starts))


def back(state: RosterState, record: EventRecord, repairer: Repairer) -> RosterState:
    pairs = illnesses_again(state.with_event(record), record.event.person)
    if not (ended := [(old, new) for old, new in pairs if not new.open_ended]):
        stop_if_repeated(state, record)
        raise NoEffect(
            Message("no-effect.return", "no absence is cut short by that (leave is withdrawn with `cancel`)")
        )
    state, ends = ready_for(state, repairer, by_hand=False).with_event(record), []
    for old, new in ended:
        state, new = doubts.questioned_return(state, old, new)
        ends.append((old, new))
    # A day with no hour says nothing of what was missed today, or of the rest of a duty that was left on that day.
    day, left = (
        state.department.day_at(record.start),
        (old for old, _ in ends if isinstance(old.corrected.start, datetime)),
    )
    vague = not isinstance(record.event.start, datetime) and day in map(
        state.department.day_at, (record.told_at, *(one.start for one in left))
    )
    return with_ends_moved(state.disrupted(causes=[record]), ends, clearing=not vague)


def extended(state: RosterState, repairer: Repairer) -> RosterState:
    """With each open-ended illness carried on to its new last day. The clock alone marks nothing as missed."""
    state = doubts.with_clock_put_right(state)
    for old in state.open_ended():
        if (new := as_of(old, (), state.department, state.today)).end > old.end:
            state, new = doubts.after_gap(state, old, new)
            state = with_ends_moved(ready_for(state, repairer, by_hand=False), [(old, new)])
    return state


def illnesses_again(state: RosterState, person: str) -> list[tuple[EventRecord, EventRecord]]:
    """The person's illnesses whose end is no longer what their returns make it: each as it is and should be."""
    told = state.events_of(person)
    pairs = [(one, as_of(one, told, state.department, state.today)) for one in told if one.event.type == "illness"]
    return [(old, new) for old, new in pairs if old != new]


def with_ends_moved(
    state: RosterState, pairs: Iterable[tuple[EventRecord, EventRecord]], *, clearing: bool = True
) -> RosterState:
    """With `clearing`, what an illness no longer covers counts as worked after all."""
    for old, new in pairs:
        state = with_lists_renewed(state, old, new).with_event(new := planned_round(state, old, new))
        if (new.end, new.open_ended) != (old.end, old.open_ended):
            days = days_between(state.department, min(old.end, new.end), max(old.end, new.end))
            worked = unworked(state, old) if new.end < old.end and clearing else ()
            waits = any(cause.id == old.id for cause in state.disruption.causes)  # so it is not on record yet
            state = state.disrupted(causes=[new], days=[days], restore=worked, known=[] if waits else [old])
    return state


def planned_round(state: RosterState, old: EventRecord, new: EventRecord) -> EventRecord:
    """An illness that grows into a period in which its person has duties was not planned round there."""
    for start, end in ((new.start, old.start), (old.end, new.end)):
        days = days_between(state.department, start, end)
        rosters = (state.first_roster(one) for one in state.periods(days, published=True)) if start < end else ()
        if any(duty.person == new.event.person for roster in rosters for duty in roster.assignments):
            new = replace(new, planned_from=max(new.planned_from, first_unpublished(state, days.first)))
    return new


def unworked(state: RosterState, absence: EventRecord) -> set[Assignment]:
    """The duties that were put down as missed for this absence, or that it left with nobody to carry on."""
    days = absence.days(state.department).widened(LONGEST_DUTY_DAYS)
    roster = Roster.joined(state.roster(one.period) for one in state.periods(days, published=True))
    left = (h for h in roster.handovers if not h.successor and absence.start <= h.at < absence.end)
    duties = roster.missed | {Assignment(h.day, h.duty, h.person) for h in left}
    return {duty for duty in duties if in_force.cause_of_loss(state.department, duty, [absence])}


def first_unpublished(state: RosterState, day: date) -> date:
    for one in state.periods(published=True):
        day = one.period.last + DAY if day in one.period else day
    return day

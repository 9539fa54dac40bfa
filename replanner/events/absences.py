"""The events that say who is away: `illness`, `absence`, `restrict`, `return` and `amend`."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date

from planner.domain import DAY, Assignment, Message, Period, Roster, refused
from planner.indexing import LONGEST_DUTY_DAYS
from replanner.events import doubts
from replanner.events.handling import NoEffect, ready_for, stop_if_repeated, target_of
from replanner.events.incidents import reworking
from replanner.record import EventRecord, RosterState, in_force, touched
from replanner.record.event_records import FOREVER, Amended, as_of, days_between, redated
from replanner.settling.published import settled
from replanner.settling.repairer import Repairer


def away(state: RosterState, record: EventRecord, repairer: Repairer) -> RosterState:
    state, days = ready_for(state, repairer, by_hand=False), record.days(state.department)
    state, record = doubts.questioned(state, replace(record, planned_from=_first_unpublished(state, days.first)))
    return with_lists_renewed(state, record).with_event(record).disrupted(causes=[record], days=[days])


def in_force_again(state: RosterState, record: EventRecord, repairer: Repairer) -> RosterState:
    state = with_lists_renewed(ready_for(state, repairer, by_hand=False), record).with_event(record)
    return state.disrupted(causes=[record], days=[record.days(state.department)])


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
    return with_ends_moved(state, ends)


def amend(state: RosterState, record: EventRecord, repairer: Repairer) -> RosterState:
    event, old = record.event, target_of(state, record.event)
    if not old.is_bar or not old.in_force:
        words = "event {id} is no absence or restriction that is in force. Name one that is, or use `cancel`."
        raise refused(event.place, "amend.no-absence", words, id=old.id)
    record = replace(record, incident=old.id)
    new = _as_amended(state.with_event(record), old, event.place)
    vouched = event.start is not None and new.start == old.start
    new = replace(new, doubted=tuple(one for one in old.doubted if one[0] <= old.start and event.start is None))
    if replace(new, amended=old.amended) == old and type(new.corrected.start or date.min) is type(
        old.corrected.start or date.min
    ):
        raise NoEffect(Message("no-effect.amended", "it has those dates already"), old.id)
    state = settled(state, repairer).with_event(record)
    if not vouched:
        state, new = doubts.questioned(state, new, start=new.start != old.start)
    return with_dates_moved(ready_for(state, repairer, by_hand=False), old, new, record)


def unamended(state: RosterState, amendment: EventRecord, cancellation: EventRecord) -> RosterState:
    """For an `amend` that is out of force now. What was worked since it was told stays worked."""
    old = state.event(amendment.incident)
    assert old is not None
    new = _as_amended(state, old, cancellation.event.place)
    if not old.in_force:
        return state.with_event(new)
    state, new = doubts.questioned(state, new, start=new.start != old.start)
    state, new = doubts.unvouched(state, new, max(old.end, amendment.told_at))
    return with_dates_moved(state, old, new, replace(cancellation, incident=old.id))


def _as_amended(state: RosterState, absence: EventRecord, place: str) -> EventRecord:
    """With the dates that its corrections in force, and for an illness its returns, give it."""
    department, dates = state.department, None
    for one in (one for one in state.of_incident(absence.id) if one.in_force and one.event.type == "amend"):
        dates = dates or Amended(absence.event.start, absence.event.end)
        if dates.end is None and absence.event.type == "absence":  # it lasts one day, and a new `from` keeps that end
            dates = dates._replace(end=department.day_at(redated(replace(absence, amended=dates), department).start))
        dates = Amended(
            one.event.start or dates.start, one.event.end or dates.end, one.number if one.event.end else dates.ended_by
        )
    new = redated(replace(absence, amended=dates, event=replace(absence.event, place=place)), department)
    if new.event.type == "illness":
        told = state.events(Period(date(1900, 1, 1), FOREVER.date()), new.event.person)
        new = as_of(new, told, department, state.today)
    return new


def with_dates_moved(state: RosterState, old: EventRecord, new: EventRecord, cause: EventRecord) -> RosterState:
    """The days that it no longer covers go back, and the new ones are repaired."""
    department = state.department
    new = replace(
        new,
        planned_from=max(new.planned_from, _first_unpublished(state, new.days(department).first))
        if new.start < old.start
        else new.planned_from,
    )
    state = with_ends_moved(with_lists_renewed(state, old, new), [(old, new)], restore=False)
    if (new.start, type(new.corrected.start)) != (old.start, type(old.corrected.start)):  # it is all said afresh
        state = replace(
            state,
            disruption=replace(
                state.disruption, known=tuple(one for one in state.disruption.known if one.id != old.id)
            ),
        )
    else:
        state = state.disrupted(known=[old])
    days = [old.days(department), new.days(department)]
    restore = {duty for duty in unworked(state, old) if not in_force.cause_of_loss(department, duty, [new])}
    lost = (seat for seat in state.changes_by(old) if not seat.published and seat.change.before == old.event.person)
    restore |= {Assignment(*seat.change[:3]) for seat in lost if not state.is_published(seat.change.day)}
    return reworking(state.disrupted(causes=[cause, new], days=days, amended=[old.id], restore=restore), cause)


def extended(state: RosterState, repairer: Repairer) -> RosterState:
    """With each open-ended illness carried on to its new last day. The clock alone marks nothing as missed."""
    state = doubts.with_clock_put_right(state)
    for old in state.open_ended():
        if (new := as_of(old, (), state.department, state.today)).end > old.end:
            state, new = doubts.unvouched(state, new, old.end)
            state = with_ends_moved(ready_for(state, repairer, by_hand=False), [(old, new)])
    return state


def illnesses_again(state: RosterState, person: str) -> list[tuple[EventRecord, EventRecord]]:
    """The person's illnesses whose end is no longer what their returns make it: each as it is and should be."""
    told = state.events(Period(date(1900, 1, 1), FOREVER.date()), person)
    pairs = [(one, as_of(one, told, state.department, state.today)) for one in told if one.event.type == "illness"]
    return [(old, new) for old, new in pairs if old != new]


def with_ends_moved(
    state: RosterState, pairs: Iterable[tuple[EventRecord, EventRecord]], *, restore: bool = True
) -> RosterState:
    for old, new in pairs:
        days = days_between(state.department, min(old.end, new.end), max(old.end, new.end))
        if new.end > old.end and _is_rostered(state, new.event.person, days):
            new = replace(new, planned_from=max(new.planned_from, _first_unpublished(state, days.first)))
        state = state.with_event(new)
        if new.end != old.end or new.open_ended != old.open_ended:
            worked = unworked(state, old) if new.end < old.end and restore else ()
            state = with_lists_renewed(state, old, new).disrupted(
                causes=[new], days=[days], restore=worked, known=[old]
            )
    return state


def _is_rostered(state: RosterState, person: str, days: Period) -> bool:
    """Whether these days' periods were published with any duty for the person, and so not planned round them."""
    rosters = (
        state.roster(one.period) if one.made_in == state.next_version else state.first_roster(one)
        for one in state.periods(days, published=True)
    )
    return any(duty.person == person for roster in rosters for duty in roster.assignments)


def unworked(state: RosterState, absence: EventRecord) -> set[Assignment]:
    """The duties that were put down as missed for this absence, or that it left with nobody to carry on."""
    days = absence.days(state.department).widened(LONGEST_DUTY_DAYS)
    roster = Roster.joined(state.roster(one.period) for one in state.periods(days, published=True))
    left = (h for h in roster.handovers if not h.successor and absence.start <= h.at < absence.end)
    duties = roster.missed | {Assignment(h.day, h.duty, h.person) for h in left}
    return {duty for duty in duties if in_force.cause_of_loss(state.department, duty, [absence])}


def _first_unpublished(state: RosterState, day: date) -> date:
    for one in state.periods(published=True):
        day = one.period.last + DAY if day in one.period else day
    return day

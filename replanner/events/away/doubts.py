"""Dates and clocks that are not taken on trust. What they would mark as missed waits until someone vouches for it."""

from dataclasses import replace
from datetime import datetime

from planner.domain import DAY, Message, Period, Roster, Stretch
from planner.domain.seats import seats
from planner.indexing import LONGEST_DUTY_DAYS
from replanner.record import EventRecord, RosterState, who, with_roster
from replanner.record.event_records import FOREVER, as_of, days_between

LIKELY_DAYS_BACK = 31
LIKELY_DAYS_AHEAD = {"illness": 180}  # and for any other event:
LIKELY_DAYS_AT_MOST = 730
LIKELY_DAYS_LONG = 366
ASKED_FOR = DAY * 14  # after that, silence is taken to mean that they were worked


def questioned(state: RosterState, record: EventRecord, *, start: bool = True) -> tuple[RosterState, EventRecord]:
    """With a warning for an unlikely date, of its end or with `start` of either."""
    days, today = record.days(state.department), state.today
    said = {"id": record.id, "person": who(state.department, record.event.person)}
    way_out = "If that is a mistake, correct it with an `amend` of event {id}."
    if start and (ago := (today - days.first).days) > LIKELY_DAYS_BACK:
        words = f"Is {{day}} right? It was {{days}} days ago. {way_out}"
        state = state.noting(Message("doubt.long-ago", words, day=days.first, days=ago, id=record.id))
        return unvouched(state, record, record.start)
    if start and (days.first - today).days > LIKELY_DAYS_AHEAD.get(record.event.type, LIKELY_DAYS_AT_MOST):
        words = f"Is {{day}} right? It is {{days}} days from now. {way_out}"
        state = state.noting(
            Message("doubt.far-ahead", words, day=days.first, days=(days.first - today).days, id=record.id)
        )
    elif record.end != FOREVER and not record.open_ended and len(days) > LIKELY_DAYS_LONG:
        words = f"Is {{day}} right? {{person}} would be away for {{days}} days. {way_out}"
        state = state.noting(Message("doubt.long", words, day=days.last, days=len(days), **said))
    return state, record


def after_gap(state: RosterState, old: EventRecord, new: EventRecord) -> tuple[RosterState, EventRecord]:
    """For an illness with no end that is carried on, perhaps over days that have passed."""
    if not duties_within(state, new.event.person, (old.end, state.minute)):
        return state, new
    words = "The date has moved on by {days} days since the absence of event {id} was carried on. Check the clock."
    state = state.noting(Message("doubt.jump", words, days=(new.end - old.end).days, id=new.id))
    return unvouched(state, new, old.end)


def questioned_return(state: RosterState, old: EventRecord, new: EventRecord) -> tuple[RosterState, EventRecord]:
    """A return vouches for the days before it, unless it moves the illness's end by an unlikely length."""
    if new.end - old.end <= DAY * LIKELY_DAYS_BACK:
        return state, new
    words = "Is {day} right? It is {days} days later than was known. If that is a mistake, cancel the return."
    day = state.department.day_at(new.end)
    return unvouched(state.noting(Message("doubt.return", words, day=day, days=(new.end - old.end).days)), new, old.end)


def unvouched(
    state: RosterState, record: EventRecord, since: datetime, until: datetime = FOREVER
) -> tuple[RosterState, EventRecord]:
    """The absence does not count from then until now, if that would take anything from its person that is over."""
    stretch = max(since.replace(second=0, microsecond=0), record.start), min(state.minute, record.end, until)
    if not record.is_absence or not (count := duties_within(state, record.event.person, stretch)):
        return state, record
    words = (
        "Still counted as worked: {count} of the duties of {person} since {day}, as nobody has said otherwise. "
        "If the dates are right and they were missed, send an `amend` of event {id} with `from: {first}`."
    )
    told = record.corrected.start or state.department.day_at(record.start)
    first = f"{told.astimezone(state.department.zone):%Y-%m-%d %H:%M}" if isinstance(told, datetime) else str(told)
    said = {"person": who(state.department, record.event.person), "day": state.department.day_at(stretch[0])}
    state = state.noting(Message("doubt.unvouched", words, count=count, id=record.id, first=first, **said))
    return state, replace(record, doubted=(*record.doubted, stretch))


def unvouched_again(
    state: RosterState, record: EventRecord, stretch: Stretch, withdrawn: EventRecord
) -> tuple[RosterState, EventRecord]:
    """For a stretch that an absence covers again, as the `return` or `amend` that cut it off is withdrawn.

    What that event itself gave back is lost again, unless something has been recorded for the person since.
    """
    days = days_between(state.department, *stretch).widened(LONGEST_DUTY_DAYS)
    later = (seat for seat in state.seat_changes(days) if seat.begun and seat.version > withdrawn.version)
    is_recorded = any(seat.now and record.event.person in seat.now.people for seat in later)
    return unvouched(state, record, stretch[0] if is_recorded else max(stretch[0], withdrawn.told_at), stretch[1])


def is_questioned(state: RosterState, record: EventRecord) -> bool:
    recent = (one for one in record.doubted if state.now - max(one[1], record.told_at) <= ASKED_FOR)
    return any(duties_within(state, record.event.person, stretch) for stretch in recent)


def duties_within(state: RosterState, person: str, stretch: Stretch) -> int:
    """How many of the person's published duties and workplaces count as worked in that time."""
    if stretch[0] >= stretch[1]:
        return 0
    department, days = state.department, days_between(state.department, *stretch).widened(LONGEST_DUTY_DAYS)
    roster = Roster.joined(state.roster(one.period).within(days) for one in state.periods(days, published=True))
    own = replace(roster, assignments=frozenset(duty for duty in roster.assignments if duty.person == person))
    return sum(
        any(one.person == person and one.counts and one.overlaps(*stretch) for one in seat.timeline)
        for seat in seats(department.times, own)
        if not department.is_float(seat.duty)
    )


def with_clock_put_right(state: RosterState) -> RosterState:
    """Undoes what was concluded while the clock was ahead: nothing that is still to come is missed."""
    for old in state.open_ended():
        fresh = as_of(replace(old, open_ended=False), (), state.department, state.today)
        if old.end > fresh.end + DAY and old.told_at <= state.now:
            state = state.with_event(replace(fresh, doubted=tuple(one for one in old.doubted if one[1] <= state.now)))
            state = state.disrupted(days=[days_between(state.department, fresh.end, old.end)])
    for planned in state.periods(state.ahead, published=True):
        roster = state.roster(planned.period)
        if early := {duty for duty in roster.missed if not state.is_over(duty.day, duty.duty)}:
            words = "{count} duties that are still to come were marked as missed while the clock was ahead. No longer."
            state = with_roster(state, [planned.period], replace(roster, missed=roster.missed - early))
            state = state.noting(Message("doubt.clock", words, count=len(early)))
            state = state.disrupted(days=[Period(min(early).day, max(early).day)])
    return state

"""Takes the kind and the note from old absences, and keeps on each what the figures took from its kind.

An absence is erased together with the events about it, since a request shows leave and a return shows an illness.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime
from functools import cache

from planner.accounts.terms import Terms
from planner.domain import DAY, Assignment, Period, Slot
from planner.indexing import LONGEST_DUTY_DAYS
from replanner.record import in_force
from replanner.record.event import Event
from replanner.record.event_records import Erased, EventRecord
from replanner.record.situations import situation_of
from replanner.record.state import RosterState

ABOUT_ABSENCES = ("illness", "absence", "return", "request", "refuse", "amend", "cancel")
Case = Sequence[EventRecord]  # an event with those that answer, end, correct or cancel it, in the order of telling


def cases(state: RosterState, records: Collection[EventRecord]) -> list[Case]:
    """Each of the records is in one. Illnesses that one return has ended share theirs."""
    found, absences = {one.id: [one] for one in records}, defaultdict[str, list[EventRecord]](list)
    for one in sorted(records, key=lambda one: one.number):
        absences[one.event.person] += [one] if one.is_absence else []
        ended = _ended_by(state, one, absences[one.event.person]) if one.event.type == "return" else []
        for other in filter(found.__contains__, (one.event.event, one.event.request, *(old.id for old in ended))):
            if found[other] is not found[one.id]:
                both = sorted([*found[other], *found[one.id]], key=lambda each: each.number)
                found |= {each.id: both for each in both}
    return [case for name, case in found.items() if case[0].id == name]


def _ended_by(state: RosterState, back: EventRecord, earlier: Sequence[EventRecord]) -> list[EventRecord]:
    """Or else the last one before it, which has been corrected since."""
    day_at = state.department.day_at
    illnesses = [one for one in earlier if one.event.type == "illness"]
    begun = [one for one in illnesses if day_at(one.start) <= day_at(back.start)]
    return [one for one in begun if back.start <= one.end] or (begun or illnesses)[-1:]


def is_old(case: Case, before: datetime) -> bool:
    """Whether it was over by then, and nothing has been said of it since."""
    return all(one.told_at < before and not (one.in_force and (one.open_ended or one.end >= before)) for one in case)


def has_a_kind(case: Case) -> bool:
    return any(one.is_absence or one.event.type == "request" for one in case)


def erased(state: RosterState, old: Iterable[Case]) -> RosterState:
    """With these cases erased. One that is about no absence loses only its notes."""
    losses = cache(lambda period: _losses(state, period))
    after, reach = state, state.department.reach_days + LONGEST_DUTY_DAYS + 1
    for case in old:
        if not has_a_kind(case):
            after = after.with_event(
                *(replace(one, event=replace(one.event, note="")) for one in case if one.event.note)
            )
            continue
        for one in case:
            near = (
                state.periods(one.days(state.department).widened(reach), published=True) if _counts_as_ill(one) else ()
            )
            lost = sorted(slot for planned in near for slot in losses(planned.period)[one.id])
            after = after.with_event(_absence(state, one, lost) if one.is_absence else _about(state, one, case))
    return after


def _counts_as_ill(record: EventRecord) -> bool:
    return record.event.type == "illness" and record.in_force


def _losses(state: RosterState, period: Period) -> defaultdict[str, set[Slot]]:
    """The duties that the ledger takes off a share, by the illness that cost them."""
    situation, found = situation_of(state, [period], department=state.department_for(period)), defaultdict(set)
    lost, told = situation.facts.lost_to_illness, state.events(period.widened(LONGEST_DUTY_DAYS))
    for seat in state.seat_changes(period):
        if seat.published and seat.lost_to and Assignment(*seat.change[:3]) in lost:
            found[seat.lost_to].add(Slot(*seat.change[:2]))
    for duty in lost & situation.roster.missed:
        if cause := in_force.cause_of_loss(situation.department, duty, filter(_counts_as_ill, told)):
            found[cause.id].add(Slot(*duty[:2]))
    return found


def _absence(state: RosterState, record: EventRecord, lost: Sequence[Slot]) -> EventRecord:
    """As if it had been told with the dates that it came to have, and with no kind."""
    department, told, days = state.department, record.corrected, record.days(state.department)
    ends_by_day = record.end == department.moment(days.last + DAY) and not isinstance(told.end, datetime)
    start, end = (
        record.start if isinstance(told.start, datetime) else days.first,
        days.last if ends_by_day else record.end,
    )
    is_ill = _counts_as_ill(record)
    return replace(
        record,
        event=Event("absence", told.person, start, end, id=told.id, by=told.by),
        open_ended=False,
        planned_from=min(record.planned_from, days.last + DAY)
        if is_ill and record.planned_from > days.first
        else date.min,
        amended=None,
        doubted=(),
        erased=Erased(tuple(lost), tuple(_other_rates(state, days)) if is_ill else ()),
    )


def _other_rates(state: RosterState, days: Period) -> Iterator[tuple[date, float]]:
    terms = Terms(state.department, {})
    for day in days.days:
        accounts = terms.definitions(day).time_accounts
        if accounts.week and accounts.illness != accounts.leave:
            yield day, accounts.illness


def _about(state: RosterState, record: EventRecord, case: Case) -> EventRecord:
    """Whatever asked for an absence, ended or corrected it becomes a correction that says nothing."""
    told, absences = record.event, [one for one in case if one.is_absence]
    if told.type == "cancel" or not absences:
        return replace(record, event=replace(told, note="", kind=""), erased=Erased())
    ended = _ended_by(state, record, absences) if told.type == "return" else []
    target = told.event or (ended or absences)[-1].id
    event = Event("amend", event=target, id=told.id, by=told.by)
    new = replace(record, event=event, start=record.told_at, end=record.told_at, incident=target, erased=Erased())
    # After a correction a seat goes back, and after a return it goes on. That is kept only where it shows.
    days = {Period(seat.change.day, seat.change.day) for seat in state.changes_by(record)} if ended else ()
    shows = any(state.trails(day) != state.with_event(new).trails(day) for day in days)
    return replace(new, erased=Erased(onward=shows))

"""Giving a stretch of a seat by hand: a part that is agreed in advance, or what really happened."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from planner.domain import (
    MINUTE,
    Assignment,
    Breach,
    Fault,
    Holding,
    Message,
    Period,
    Refusal,
    Roster,
    Seat,
    Stretch,
    refused,
)
from planner.domain.seats import differing, with_seats
from planner.indexing import RosterIndex, ShiftIndex
from planner.model import Situation, added_breaches
from replanner.events.incidents import following, reworking
from replanner.record import Event, EventRecord, RosterState, exchanged, in_force, named, situation_of, who
from replanner.record.describing import duty_during
from replanner.record.event_records import part_of
from replanner.repair.leaving import off_reserves
from replanner.repair.reach import bent_rules
from replanner.settling.published import followed_up, settled
from replanner.settling.rearranging import periods_round, rearranged, with_duties_given
from replanner.settling.repairer import Repairer


def as_meant(state: RosterState, event: Event) -> Event:
    """A part that is all of its duty is the duty, unless it records work. One that lies outside it is refused."""
    department = state.department
    whole = department.times(named(event).day, event.duty) if event.is_for_part else None
    if not whole or not (part := part_of(event, department)):
        return event
    if not whole[0] <= part[0] < part[1] <= whole[1]:
        words = "`from` and `to` must lie within {duty}, and in that order. Check the dates and times."
        raise refused(event.place, "part.outside", words, duty=duty_during(department, *named(event)[:2], *whole))
    if known := state.event(event.id) if event.id else None:  # sent again, it means what it meant then
        records_work = known.event.is_for_part
    else:
        is_running = whole[0] < state.minute < whole[1] and not department.is_workplace(event.duty)
        records_work = is_running and event.type == "assign" and isinstance(event.start, datetime)
    return replace(event, start=None, end=None) if part == whole and not records_work else event


def assigned(state: RosterState, event: Event, of: str = "") -> tuple[Seat, Seat]:
    """The seat that an `assign` takes, before and after. `of` is someone who has, or had, a part in it."""
    part = part_of(event, state.department)
    assert part is not None
    seat = _seat_for(state, event, part, of)
    if event.is_for_part:
        return seat, _without_no_show(state, seat, event.replaces, part).given(*part, event.person)
    left = max((n for n, one in enumerate(seat.timeline) if one.person == event.person), default=-1)
    own = [one for one in seat.timeline if one.person == event.replaces != ""]
    taken = (
        own or seat.timeline[left:]
    )  # someone who had left takes all the rest back, and anyone else the last stretch
    after = seat
    for holding in taken:
        after = after.given(holding.start, holding.end, event.person)
    return seat, after


def _without_no_show(state: RosterState, seat: Seat, replaced: str, part: Stretch) -> Seat:
    """An unconfirmed substitute who is replaced for all that is left of a running duty never came."""
    holding = seat.at(state.minute)
    if not holding or holding.person != replaced or part != (state.minute, holding.end):
        return seat
    waiting = (*seat.slot, replaced) in state.unconfirmed(Period(seat.day, seat.day))
    return seat.without(replaced) if waiting else seat


def _seat_for(state: RosterState, event: Event, part: Stretch, of: str) -> Seat:
    duty, seats = named(event), state.seats(named(event).day, event.duty)
    own = next((seat for seat in seats if duty.person in seat.people), None)
    if theirs := next((seat for seat in seats if of in seat.people), None):
        if own and own != theirs:
            words = "{person} has another seat of {duty} on {day}. Name someone else."
            raise refused(event.place, "seat.held", words, **duty._asdict())
        return theirs
    whole = state.department.times(duty.day, duty.duty)
    assert whole is not None
    window = part if event.is_for_part else (whole[1] - MINUTE, whole[1])
    lacking = [s for s in seats if any(not one.counts and one.overlaps(*window) for one in s.timeline)]
    if own or lacking:
        return own or lacking[0]
    if has_room(state, duty):
        return Seat.whole(duty[:2], whole)
    days = Period(duty.day, duty.day)
    waiting, pins = state.unconfirmed(days), in_force.given_by_hand(state.events(days))
    return min(seats, key=lambda s: ((*s.slot, s.holder) not in waiting, (*s.slot, s.holder) in pins, s.holder))


def has_room(state: RosterState, duty: Assignment) -> bool:
    """Whether the duty takes one more seat than it has."""
    table = ShiftIndex(Situation(state.department, (Period(duty.day, duty.day),)))
    cell, count = table.cell(duty.day, duty.duty), len(state.seats(duty.day, duty.duty))
    most = table.demand[cell].most if cell is not None and cell in table.demand else 0
    return most is None or count < max(1, most)


def swapped_part(state: RosterState, event: Event) -> list[tuple[Seat, Seat]]:
    """The seats of a swap, before and after. `from` and `to` are about the duty that `person` gives."""
    found = []
    for number, (old, new) in enumerate(exchanged(event)):
        seats = state.seats(old.day, old.duty)
        seat = next((one for one in seats if one.stretches_of(old.person)), None)
        own = seat.stretches_of(old.person) if seat else []
        part = part_of(event, state.department) if event.is_for_part and not number else None
        parts = [(max(a, part[0]), min(b, part[1])) for a, b in own if a < part[1] and part[0] < b] if part else own
        if not seat or not parts or (part and event.start and event.end and parts != [part]):
            words = "{person} does not hold {duty} on {day} at that time. Check the person, `from` and `to`."
            raise refused(event.place, "swap.part-not-held", words, **old._asdict())
        if any(new.person in other.people for other in seats if other != seat):
            words = "{person} already holds {duty} on {day}. Name someone else in `with`."
            raise refused(event.place, "swap.held", words, **new._asdict())
        if not part and parts[0][0] < state.minute:
            words = "{duty} on {day} has already begun. Give `from`, or record who worked it with an `assign`."
            raise refused(event.place, "swap.begun", words, **old._asdict())
        after = seat
        for start, end in parts:
            after = after.given(start, end, new.person)
        found.append((seat, after))
    return found


def carried_out(
    state: RosterState, record: EventRecord, repairer: Repairer, changes: list[tuple[Seat, Seat]]
) -> RosterState:
    """What records the past stands, and its breaches are flagged. Anything else is refused for a `never` breach."""
    event, periods = record.event, periods_round(state, record.days(state.department))
    is_a_move = state.department.is_workplace(event.duty)
    taken = [(seat, old, new) for seat, after in changes for old, new in differing(seat, after)]
    recorded = {seat for seat, old, new in taken if new.person and old.start < state.minute}
    agreed = {Assignment(*seat.slot, new.person) for seat, _, new in taken if seat not in recorded}
    if event.type == "assign" and not is_a_move and (standing_in := _stood_in_for(state, taken)):
        record = following(state, record, standing_in)
    before, state = situation_of(state, periods), state.with_event(record)
    roster = with_seats(before.roster, *changes)
    for seat, _, new in taken if event.type == "assign" else ():
        roster = _called_in(state, roster, seat, new)
    state = with_duties_given(state, periods, roster, [record])
    after = situation_of(state, periods)
    bars = {text: seat for seat, _, new in taken if new.person for text in _bars(after, seat, new)}
    if event.type == "assign":  # as with a pin, the person's other duties give way
        unsafe_now = (one for one in added_breaches(before, after) if one.level == "never")
        mend = (one.place for one in unsafe_now if _can_give_way(state, one, named(event)))
        state = state.disrupted(causes=[record], days=[record.days(state.department)], mend=mend)
        state = settled(reworking(state, record), repairer)
    else:
        state = followed_up(rearranged(state, repairer, periods, [record]), repairer, [record])
    after = situation_of(state, periods)
    added = [one for one in added_breaches(before, after) if not one.short]
    never = (one for one in added if one.level == "never" and not (recorded and agreed.isdisjoint(one.assignments)))
    if unsafe := [*(text for text, seat in bars.items() if seat not in recorded), *(one.text for one in never)]:
        words = "That would break a never rule, for which a part counts as the whole duty. {breach}"
        raise Refusal(*(Fault(event.place, Message("part.refused", words, breach=text)) for text in unsafe))
    return state.noting(*bars, breaches=added, bent=bent_rules(before.roster, after))


def _called_in(state: RosterState, roster: Roster, seat: Seat, holding: Holding) -> Roster:
    """Whoever is given a duty that their reserve backs up leaves the reserve, as they would in a repair."""
    reserves = (Assignment(*one, holding.person) for one in state.department.reserves_behind(*seat.slot))
    since = min(holding.start, state.minute)
    return off_reserves(state.department, roster, reserves, since) if holding.counts else roster


def _stood_in_for(state: RosterState, taken: list[tuple[Seat, Holding, Holding]]) -> Assignment | None:
    """The seat, by a person in it, if nobody has worked what is taken: then this is the choice of a substitute."""
    seat = taken[0][0]
    waiting = {duty.person for duty in state.unconfirmed(Period(seat.day, seat.day)) if duty[:2] == seat.slot}
    unworked = all(old.start >= state.minute or old.person in ("", *waiting) for _, old, _ in taken)
    return Assignment(*seat.slot, next(iter(seat.people), "")) if unworked and taken[-1][1].end > state.now else None


def _can_give_way(state: RosterState, breach: Breach, duty: Assignment) -> bool:
    """For a workplace only other workplaces do, and those may be running."""
    others, is_workplace = (one for one in breach.assignments if one != duty), state.department.is_workplace
    if is_workplace(duty.duty):
        return any(is_workplace(one.duty) and not state.is_over(one.day, one.duty) for one in others)
    return any(not state.has_started(one.day, one.duty) for one in others)


def _bars(situation: Situation, seat: Seat, holding: Holding) -> Iterator[str]:
    """The rules ask only whether a seat's new last holder is qualified and there. This does for anyone else."""
    duty, index = Assignment(*seat.slot, holding.person), RosterIndex(situation)
    staff, cell = index.staff, index.table.cell(*seat.slot)
    if cell is None:
        return
    is_new = duty in situation.roster.assignments and duty.person not in seat.people
    if is_new and not index.left_midway[staff.number[duty.person]] >> cell & 1:
        return
    p, name = staff.number[duty.person], who(situation.department, duty.person)
    said = {"person": name, "duty": duty_during(situation.department, *seat.slot, holding.start, holding.end)}
    own = (absence for absence in situation.facts.absences if absence.person == duty.person)
    if (~staff.qualified[p] | staff.told_not[p]) >> cell & 1:
        yield Message("part.unqualified", "{person} may not take {duty}.", **said)
    elif staff.on_leave[p] >> cell & 1 or any(holding.overlaps(one.start, one.end) for one in own):
        yield Message("part.away", "{person} is away during {duty}.", **said)

"""What an absence or a call-in does to a seat's timeline: from which minute its person is not there."""

from collections.abc import Container, Iterable
from dataclasses import replace
from datetime import date, datetime, time

from planner.domain import Absence, Assignment, Holding, Roster, Seat
from planner.domain.seats import seats, seats_of, with_seats
from planner.model import Department


def left_by_the_absent(
    department: Department,
    roster: Roster,
    absences: Iterable[Absence],
    now: datetime,
    unconfirmed: Container[Assignment] = (),
) -> Roster:
    """With what these absences say about the duties that have begun.

    Someone who has not said yes to a running duty has not come to it, unless the absence gives a later hour.
    """

    def after(seat: Seat, absence: Absence) -> Seat:
        never_came = (*seat.slot, absence.person) in unconfirmed and absence.is_by_day(department.zone, seat.start)
        if never_came and absence.start <= seat.start < absence.end:
            absence = replace(absence, start=seat.start, timed=True)
        return after_absence(department, seat, absence, now)

    today = department.day_at(now)
    for absence in absences:
        if begun := [duty for duty in _duties_of(roster, absence.person) if duty[0] <= today]:
            own = Roster(frozenset(a for a in roster.assignments if a[:2] in begun), roster.missed, roster.handovers)
            theirs = (s for s in seats(department.times, own) if s.start < now and absence.person in s.people)
            roster = with_seats(roster, *((seat, after(seat, absence)) for seat in theirs))
    return roster


def _duties_of(roster: Roster, person: str) -> set[tuple[date, str]]:
    left = {(h.day, h.duty) for h in roster.handovers if h.person == person}
    return left | {duty[:2] for duty in roster.assignments if duty.person == person}


def after_absence(department: Department, seat: Seat, absence: Absence, now: datetime) -> Seat:
    for holding in seat.timeline:
        if holding.person == absence.person and holding.counts and holding.overlaps(absence.start, absence.end):
            seat = _interrupted(department, seat, holding, absence, now)
            if is_workplace := department.is_workplace(seat.duty, seat.day):
                seat = seat.given(holding.start, min(absence.start, holding.end), holding.person)
            if is_workplace or (_was_back(department, absence) and not department.is_float(seat.duty)):
                seat = seat.given(max(absence.end, holding.start), holding.end, holding.person)
    return seat


def _was_back(department: Department, absence: Absence) -> bool:
    """Whether it was told afterwards, with the hour at which it ended."""
    return (
        bool(absence.told and absence.end <= absence.told) and absence.end.astimezone(department.zone).time() != time()
    )


def _interrupted(department: Department, seat: Seat, holding: Holding, absence: Absence, now: datetime) -> Seat:
    start, end, person, _ = holding
    over, from_the_start = end <= now, absence.start <= start
    # An absence from the duty's own day on, with no hour, does not say whether the person came.
    vague = absence.is_by_day(department.zone, seat.start) and department.day_at(absence.start) >= seat.day
    if start >= now:
        return seat.given(start, end, "")
    if vague and (absence.leaves_worked(department.zone, start, end) or (over and end < seat.end)):
        return seat
    told = min(now, absence.told.replace(second=0, microsecond=0)) if absence.told else now
    at_work = vague and start < told < end  # so they leave when it is told
    if over and from_the_start and not at_work:
        return seat.given(start, end, person, missed=True)
    if department.is_float(seat.duty):
        return seat.without(person) if from_the_start else seat
    return seat.left(holding, max(start, absence.start, told if at_work else start))


def off_reserves(department: Department, roster: Roster, reserves: Iterable[Assignment], since: datetime) -> Roster:
    """Whoever is called in leaves these from then on. Of one that had not begun, nothing stays with them."""
    for day, duty, person in reserves:
        for seat in (one for one in seats_of(department.times, roster, (day, duty)) if one.holder == person):
            roster = with_seats(roster, (seat, seat.given(max(since, seat.timeline[-1].start), seat.end, "")))
    return roster

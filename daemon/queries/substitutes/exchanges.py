"""What one physician may take, give or trade, and what they have still to answer or have lost."""

from dataclasses import replace
from typing import Literal

from daemon.queries import offers, rosters, substitutes
from daemon.results import Offer
from daemon.state import Snapshot
from planner.domain import Assignment, Period, Slot
from planner.domain.periods import runs_of
from replanner.events import swaps
from replanner.record import Event, in_force, situation_of
from replanner.results import Change

TRADE_WITHIN_DAYS = 28
Answer = Literal["asked", "confirm", "decline", "held", "gone", "over"]


def to_be_had(snapshot: Snapshot, person: str) -> list[Slot | Offer]:
    """The open duties and the pooled ones for which the person is a direct substitute, by day."""
    pool = [one for one in offers.standing(snapshot) if not one.partner and one.person != person]
    found: list[Slot | Offer] = [*dict.fromkeys(rosters.attention(snapshot).open), *pool]
    return sorted((one for one in found if may_take(snapshot, person, one)), key=lambda one: (one.day, one.duty))


def may_take(snapshot: Snapshot, person: str, duty: Slot | Offer) -> bool:
    """A reserve is for sick calls, and the pool is for one duty, so neither a reserve nor a block goes with that."""
    lists = [one for one in substitutes.lists(snapshot, Period(duty.day, duty.day), duty.duty) if person in one.people]
    if isinstance(duty, Slot) or not lists:
        return bool(lists)
    return all(one.person != person for found in substitutes.advised(snapshot, lists) for one in found.conditions)


def swaps_for(snapshot: Snapshot, duty: Assignment) -> list[Event]:
    """Those that would be made: giving the duty to a substitute, best first, and then trading it."""
    span, give = (
        Period(duty.day, duty.day).widened(TRADE_WITHIN_DAYS),
        Event("swap", duty.person, day=duty.day, duty=duty.duty),
    )
    situation, department = situation_of(snapshot, _run_of_periods(snapshot, duty, span)), snapshot.department
    lists = substitutes.advised(snapshot, substitutes.lists(snapshot, Period(duty.day, duty.day), duty.duty))
    tied = {one.person for found in lists for one in found.conditions}
    shared = {(h.day, h.duty) for h in situation.roster.handovers}
    theirs = (
        one
        for one in sorted(situation.roster.within(situation.span).assignments)
        if one.day in span
        and one.person != duty.person
        and one[:2] not in shared
        and not department.is_placement(one.duty)
    )
    gifts = (replace(give, partner=person) for found in lists for person in found.people if person not in tied)
    trades = (replace(give, partner=one.person, partner_day=one.day, partner_duty=one.duty) for one in theirs)
    return swaps.acceptable(situation, [*gifts, *trades], snapshot.now)


def _run_of_periods(snapshot: Snapshot, duty: Assignment, span: Period) -> list[Period]:
    """The published ones that follow one another, round the duty's."""
    runs = runs_of(one.period for one in snapshot.periods(span, published=True) if one.period.last >= snapshot.today)
    return next(run for run in runs if run[0].first <= duty.day <= run[-1].last)


def to_answer(snapshot: Snapshot, days: Period) -> set[Assignment]:
    """Duties that people were given after publication, and have neither agreed to nor confirmed."""
    gained = snapshot.gained(days)
    told = (one for one in snapshot.events(days) if one.event.type == "swap") if gained else ()
    agreed = {(duty, one.version) for one in told for duty in in_force.gives(one)}
    return {
        duty
        for duty, change in gained.items()
        if (change.short_notice or (duty, change.version) not in agreed)
        and not snapshot.department.is_placement(duty.duty)
        and snapshot.has_time_left(duty)
    }


def answer_to(snapshot: Snapshot, duty: Assignment) -> Answer:
    """Where the person stands with the duty."""
    day = Period(duty.day, duty.day)
    if snapshot.is_over(duty.day, duty.duty):
        return "over"
    if duty in to_answer(snapshot, day):
        return "asked"
    said = [one.event.type for one in snapshot.events(day, duty.person) if in_force.answered(one) == duty][-1:]
    if snapshot.is_published(duty.day) and snapshot.has_time_left(duty):
        return "confirm" if said == ["confirm"] else "held"
    return "decline" if said == ["decline"] else "gone"


def lost(snapshot: Snapshot, person: str) -> list[Change]:
    """Duties to come that the person had at some time since publication, and has no longer, with who has them now."""
    changes = (one for one in snapshot.seat_changes(snapshot.ahead) if one.published)
    had = {duty for change in changes for duty in change.losses if duty.person == person}
    holders = {
        (*trail.slot, p): trail.holder
        for trail in snapshot.trails(snapshot.ahead)
        for p in (trail.first, *(s.change.after for s in trail.steps))
    }
    return [
        Change(*duty, holders.get(duty) or _only_holder(snapshot, duty))
        for duty in sorted(had)
        if not (
            snapshot.is_on(duty) or snapshot.is_over(duty.day, duty.duty) or snapshot.department.is_placement(duty.duty)
        )
    ]


def _only_holder(snapshot: Snapshot, duty: Assignment) -> str:
    seats = snapshot.seats(duty.day, duty.duty)
    return seats[0].holder if len(seats) == 1 else ""

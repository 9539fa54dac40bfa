"""Rearranges the published workplaces after a change that needs no repair of duties. It waits for no approval."""

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise

from planner.domain import Assignment, Breach, Message, Period, Place, Roster
from planner.indexing import LONGEST_DUTY_DAYS, ShiftIndex
from planner.model import Situation
from replanner.differences import slots_changed
from replanner.record import EventRecord, RosterState, situation_of, with_roster
from replanner.record.describing import duty_during
from replanner.results import Repair
from replanner.settling.repairer import Repairer, RepairJob
from replanner.workplaces.timelines import given_way


def periods_round(state: RosterState, days: Period) -> list[Period]:
    """The published periods of these days, and those whose workplaces or reserves a duty on them may concern."""
    near = days.widened(LONGEST_DUTY_DAYS // 2) if state.department.workplaces or state.department.reserves else days
    return [one.period for one in state.periods(near, published=True)]


def with_duties_given(
    state: RosterState, periods: Sequence[Period], roster: Roster, causes: Sequence[EventRecord]
) -> RosterState:
    """As `with_roster`, for a roster with the neighbours' days or without. Workplaces give way to its new duties."""
    if state.department.workplaces:
        before = situation_of(state, periods)
        whole = Roster.joined([*map(roster.within, periods), *map(before.roster.within, before.neighbours)])
        roster = given_way(before, whole, state.minute)
    return with_roster(state, periods, roster, causes)


def rearranged(
    state: RosterState,
    repairer: Repairer,
    periods: Sequence[Period],
    causes: Sequence[EventRecord] = (),
    *,
    mend: frozenset[Place] = frozenset(),
    pins: Iterable[Assignment] = (),
) -> RosterState:
    """With the fewest moves that make the workplaces good. `pins` stay where they are."""
    if not state.department.workplaces or not periods:
        return state
    situation = situation_of(state, periods, new_pins=pins)
    job = RepairJob(situation, state.minute, repairer.seconds, mend=mend, recorded=True, workplaces_only=True)
    repair = repairer.solve(job)
    state = with_roster(state, periods, repair.roster, causes)
    return with_shortfalls_noted(state.noting(breaches=repair.added), periods, repair)


def with_shortfalls_noted(state: RosterState, periods: Sequence[Period], repair: Repair) -> RosterState:
    """Those that the repair leaves on the days that have changed, in place of what was noted of these periods."""
    if not state.department.workplaces:
        return state
    changes = (slots_changed(state.stored_roster(period), state.roster(period)) for period in periods)
    days = {slot.day for slots in changes for slot in slots}

    def is_outdated(breach: Breach) -> bool:
        return breach.short and any(breach.place.last in period for period in periods)

    noted = tuple(one for one in state.report.breaches if not is_outdated(one))
    news = (
        one for one in repair.short if one.place.last in days or one.place in {b.place for b in state.report.breaches}
    )
    state = replace(state, report=replace(state.report, breaches=noted))
    short = {(one.place.last, one.place.about) for one in repair.short}
    return state.noting(*_short_for_a_time(state, periods, days, short), breaches=list(news))


def _short_for_a_time(
    state: RosterState, periods: Sequence[Period], days: Container[date], known: Container[tuple[date, str]]
) -> Iterator[Message]:
    """The rules count those who are there at a workplace's end. Before that, a move for some hours may leave a gap."""
    department, roster = state.department, Roster.joined(map(state.roster, periods))
    split = {(h.day, h.duty) for h in roster.handovers if h.day in days and department.is_workplace(h.duty)}
    for day, place in sorted(slot for slot in split if slot not in known):
        table = ShiftIndex(Situation(department, (Period(day, day),)))
        least = sum(row.least for cell, row in table.demand.items() if table.slot(cell) == (day, place))
        holdings = [one for seat in state.seats(day, place) for one in seat.timeline]
        for start, end in pairwise(sorted({max(state.minute, moment) for one in holdings for moment in one[:2]})):
            if (there := sum(one.counts and one.overlaps(start, end) for one in holdings)) < least:
                when, words = (
                    duty_during(department, day, place, start, end),
                    "{place} has {n} of its least of {least}.",
                )
                yield Message("workplace.thin", words, place=when, n=there, least=least)

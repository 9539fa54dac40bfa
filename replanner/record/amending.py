"""Puts periods and rosters into the pending change, and marks what has gone stale with them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from planner.domain import Assignment, Period, Roster
from planner.indexing import LONGEST_DUTY_DAYS
from replanner.differences import differences
from replanner.record import in_force
from replanner.record.change_set import PeriodState, SeatChange, Stage
from replanner.record.event_records import EventRecord
from replanner.record.state import RosterState
from replanner.repair.reach import days_seen
from replanner.results import Change


def with_period(state: RosterState, planned: PeriodState) -> RosterState:
    return _with(state, [replace(planned, concerned_in=state.next_version, changed_in=state.next_version)])


def _with(state: RosterState, periods: Iterable[PeriodState]) -> RosterState:
    more = {planned.period.first: planned for planned in periods}
    return replace(state, pending=replace(state.pending, periods={**state.pending.periods, **more})) if more else state


def touched(state: RosterState, *spans: Period) -> RosterState:
    """Something has changed on these days, so what was derived for the periods within its reach is stale."""
    version = state.next_version
    for days in spans:
        for one in state.periods(days.widened(state.department.reach_days + LONGEST_DUTY_DAYS)):
            if one.concerned_in != version and one.period.overlaps(days.widened(LONGEST_DUTY_DAYS)):
                state = with_period(state, one)
            elif one.changed_in != version and days_seen(state.department, one.period).overlaps(days):
                state = _with(state, [replace(one, changed_in=version)])
    return state


def with_new_roster(state: RosterState, period: Period, roster: Roster, stage: Stage, **more: Any) -> RosterState:
    """A new draft or a newly published roster, which has no changes yet. `more` are fields of its state."""
    version = state.next_version
    state = _with(state, [PeriodState(period, stage, version, version, (state.revision,), version, version, **more)])
    state = laid_over(state, period, roster)
    return touched(state, period) if stage == "published" else state


def laid_over(state: RosterState, period: Period, roster: Roster, seats: Iterable[SeatChange] = ()) -> RosterState:
    """With this roster for the period, and nothing marked."""
    rosters, seats = {**state.pending.rosters, period: roster}, (*state.pending.seats, *seats)
    return replace(state, pending=replace(state.pending, rosters=rosters, seats=seats))


def with_roster(
    state: RosterState, periods: Iterable[Period], roster: Roster, causes: Sequence[EventRecord] = ()
) -> RosterState:
    """Each of the periods gets its part of the roster, and each seat that changes hands is noted with its causes."""
    for period in periods:
        planned, old, new = state.planned_on(period.first), state.roster(period), roster.within(period)
        assert planned is not None
        if new == old:
            continue
        changes = differences(old, new)
        seats = [_seat_change(state, change, planned.published, causes) for change in changes]
        state = laid_over(with_period(state, replace(planned, version=state.next_version)), period, new, seats)
        if planned.published:
            days = {change.day for change in changes} | {duty.day for duty in old.missed ^ new.missed}
            state = touched(state, *(Period(day, day) for day in days))
    return state


def _seat_change(state: RosterState, change: Change, published: bool, causes: Sequence[EventRecord]) -> SeatChange:
    loss = in_force.cause_of_loss(state.department, Assignment(*change[:3]), causes) if change.before else None
    direct = [loss] if loss else [e for e in causes if (e.event.day, e.event.duty) == change[:2]]
    return SeatChange(
        change,
        state.next_version,
        published,
        short_notice=published and bool(change.after) and state.is_short_notice(change.day, change.duty),
        events=tuple(record.id for record in direct or causes),
        lost_to=loss.id if loss and loss.event.type == "illness" else "",
    )


def net_changes(state: RosterState, *, published: bool) -> list[Change]:
    """What the pending change does to rosters that were there before it, all its steps taken together."""
    return [
        change
        for one in state.periods(published=published)
        if one.period in state.pending.rosters and one.made_in != state.next_version
        for change in differences(state.stored_roster(one.period), state.roster(one.period))
    ]

"""What is left of a period that has begun, and which days have gone by with no roster."""

from collections.abc import Collection
from dataclasses import replace
from itertools import takewhile

from planner.domain import DAY, CoverRow, Period, Slot
from planner.model import Department
from replanner.record import RosterState


def rest_of(state: RosterState, period: Period) -> Period | None:
    """From today, or from tomorrow if all of today's duties have begun. None if nothing is left."""
    today = [name for name in state.department.duty if state.department.times(state.today, name)]
    is_spent = bool(today) and all(state.has_started(state.today, duty) for duty in today)
    first = max(period.first, state.today + DAY * is_spent)
    return Period(first, period.last) if first <= period.last else None


def begun_today(state: RosterState) -> set[Slot]:
    return {Slot(state.today, duty) for duty in state.department.duty if state.has_started(state.today, duty)}


def closed(department: Department, period: Period, slots: Collection[Slot]) -> Department:
    """In which these duties of the period need nobody, and take nobody."""
    rows = [CoverRow(duty, str(day), 0, 0) for day, duty in sorted(slots) if day in period]
    return replace(department, cover=(*rows, *department.cover)) if rows else department


def next_to_come(state: RosterState) -> Period | None:
    """The first period that is not published, and of which something is left."""
    return next((period for period in state.unpublished_periods() if rest_of(state, period)), None)


def without_roster(state: RosterState) -> list[Period]:
    """The runs of days, from the first publication up to today, that are in a period and have nothing published."""
    published, gaps = state.periods(published=True), list[Period]()
    for period in takewhile(lambda one: one.first <= state.today, state.unpublished_periods()):
        if published and published[0].period.first < period.first:
            first = gaps.pop().first if gaps and gaps[-1].last + DAY == period.first else period.first
            gaps.append(Period(first, min(period.last, state.today)))
    return gaps

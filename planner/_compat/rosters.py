"""The released reading of handovers, from before seats had timelines."""

from planner.domain import Assignment, Roster, Stretch
from planner.domain.department import BaseDepartment
from planner.domain.seats import split_seats


def part_duties(department: BaseDepartment, roster: Roster) -> dict[Assignment, Stretch]:
    """From the start of each person's first stretch of a shared seat to the end of their last."""
    return {
        Assignment(*seat.slot, person): (own[0].start, own[-1].end)
        for seat in split_seats(department.times, roster)
        for person in seat.people
        for own in [[holding for holding in seat.timeline if holding.person == person]]
    }

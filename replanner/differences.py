"""The seats that differ between two rosters, and a roster with such changes made."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import zip_longest

from planner.domain import Assignment, Roster, Slot
from planner.model import Department
from replanner.results import Change


def differences(before: Roster, after: Roster) -> list[Change]:
    seats: defaultdict[Slot, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for assignment in sorted(before.assignments ^ after.assignments):
        seats[Slot(assignment.day, assignment.duty)][assignment in after.assignments].append(assignment.person)
    return [
        Change(*slot, old, new) for slot, people in seats.items() for old, new in zip_longest(*people, fillvalue="")
    ]


def taken(changes: Iterable[Change]) -> set[Assignment]:
    return {Assignment(change.day, change.duty, change.before) for change in changes if change.before}


def given(changes: Iterable[Change]) -> set[Assignment]:
    return {Assignment(change.day, change.duty, change.after) for change in changes if change.after}


def changed(roster: Roster, changes: Iterable[Change]) -> Roster:
    changes = list(changes)
    handovers = set(roster.handovers)
    for day, duty, before, after in changes:
        if left := min((h for h in handovers if (h.day, h.duty, h.successor) == (day, duty, before)), default=None):
            handovers ^= {left, replace(left, successor=after)}
    assignments = roster.assignments - taken(changes) | given(changes)
    return Roster(assignments, roster.missed & assignments, frozenset(handovers))


def is_placement(department: Department, duty: str) -> bool:
    return duty in department.duty and department.duty[duty].placement


def duties_only(department: Department, changes: Iterable[Change]) -> tuple[Change, ...]:
    return tuple(change for change in changes if not is_placement(department, change.duty))


def undone(changes: Iterable[Change]) -> list[Change]:
    return [change._replace(before=change.after, after=change.before) for change in changes]

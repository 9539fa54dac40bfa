"""Kinds of leave, and the limits that some leave runs into, as messages."""

from planner.domain import Message, Period, counting, joined
from planner.domain.periods import days_running
from planner.model import Department
from replanner.leave.quotas import Crowding, Overdraft
from replanner.record import who

_KINDS = {"annual": "Annual leave", "study": "Study leave", "parental": "Parental leave", "": "Other absence"}


def kind_of_leave(department: Department, kind: str) -> str:
    if (own := department.policy.leave.kinds.get(kind)) and own.label:
        return own.label
    return Message(f"leave.kind.{kind}", _KINDS[kind]) if kind in _KINDS else kind


def some_days(days: Period) -> str:
    if days.first == days.last:
        return Message("day", "{day}", day=days.first)
    return Message("days", "{first} to {last}", first=days.first, last=days.last)


def crowding(department: Department, one: Crowding) -> str:
    days = joined(map(some_days, days_running(one.days)), ", ")
    limit = department.policy.leave.away_at_once[one.limit].label or one.limit
    if not one.most:
        return Message("leave.closed", "{days}: nobody may be away then ({limit}).", days=days, limit=limit)
    people = joined((who(department, person) for person in one.people), ", ")
    words = "{days}: at most {most} may be away at once ({limit}). Away already: {people}."
    return Message("leave.crowded", words, days=days, most=one.most, limit=limit, people=people)


def overdraft(one: Overdraft) -> str:
    rest = "in {year}. Days left: {left:g}."
    return counting(
        "leave.overdraft",
        one.needed,
        f"It needs {{count:g}} day {rest}",
        f"It needs {{count:g}} days {rest}",
        year=one.year,
        left=one.left,
    )

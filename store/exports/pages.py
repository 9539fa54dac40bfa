"""Pages that need no server: the roster, and the call sheet to print for when there is none."""

from collections.abc import Sequence
from datetime import date
from functools import cache
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from planner.periods import DAY, Period
from planner.results import Slot
from replanner.results import SubstituteLists
from store.exports.issue import Issue, Seat, day_note, span_in_words

CALL_SHEET_DAYS = 7
SUBSTITUTES_TO_CALL = 4


class Call(NamedTuple):
    duty: str
    hours: str
    seats: Sequence[Seat]
    substitutes: Sequence[str]


def roster_page(issue: Issue) -> bytes:
    floats = {day: [s for s in seats if issue.is_placement(s.duty)] for day, seats in _by_day(issue).items()}
    labels = {day: f"{day:%a} {day.day} {day:%b}" for day in issue.days}
    off_days = set(filter(issue.department.calendar.is_off, issue.days))
    floats = floats if any(floats.values()) else {}
    return _page("roster.html", issue, duties=issue.duties(), floats=floats, label=labels, off_days=off_days)


def call_sheet_days(first: date) -> Period:
    """The seven days, and the one before them, whose night is still running at the 06:00 call."""
    return Period(first - DAY, first + DAY * (CALL_SHEET_DAYS - 1))


def call_sheet(issue: Issue, substitutes: SubstituteLists, first: date) -> bytes:
    department, duties, span = issue.department, issue.duties(), call_sheet_days(first)

    def matters(day: date, duty: str) -> bool:
        times = department.times(day, duty)
        return (day, duty) in issue.by_slot and (day >= first or bool(times and times[1] > department.moment(first)))

    days = {
        day: [
            Call(duty, issue.clock_hours(day, duty), issue.by_slot[day, duty], substitutes.get(Slot(day, duty), ()))
            for duty in duties
            if matters(day, duty)
        ]
        for day in span.days
    }
    phones = {person.id: person.phone for person in department.people}
    week = span_in_words(Period(first, span.last))
    return _page("call_sheet.html", issue, days=days, first=first, week=week, phones=phones, most=SUBSTITUTES_TO_CALL)


def _by_day(issue: Issue) -> dict[date, list[Seat]]:
    days: dict[date, list[Seat]] = {day: [] for day in issue.days}
    for seat in issue.seats:
        days[seat.day].append(seat)
    return days


def _page(template: str, issue: Issue, **values: object) -> bytes:
    department = issue.department
    calendar = {"is_off": department.calendar.is_off, "note": lambda day: day_note(department, day)}
    return _templates().get_template(template).render(issue=issue, **calendar, **values).encode()


@cache
def _templates() -> Environment:
    loader = FileSystemLoader(Path(__file__).with_name("templates"))
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)

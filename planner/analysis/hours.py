"""Hours worked in a month, as elapsed time. A duty belongs to the month in which it starts."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cache

from planner.domain import DAY, HOUR, WEEKDAYS, Assignment, Period, Roster, Stretch
from planner.domain.seats import seats
from planner.model import Department


@dataclass(frozen=True)
class PersonHours:
    """One person's hours in a month. Holiday hours are not also weekend hours; night hours count beside both.

    The hours take in workplaces, and the number of duties does not.
    """

    person: str
    duties: int
    part_duties: int  # among `duties`
    total: float
    night: float
    weekend: float
    holiday: float
    stood_in: float  # among `total`: what the person's time account is owed


def hours(
    department: Department, roster: Roster, month: Period, stood_in: frozenset[Assignment] = frozenset()
) -> tuple[PersonHours, ...]:
    worked: defaultdict[str, dict[Assignment, list[Stretch]]] = defaultdict(dict)
    parts = set[Assignment]()
    for seat in seats(department.times, roster.within(month)):
        if department.is_float(seat.duty, seat.day):
            continue
        for person in filter(seat.stretches_of, seat.people):
            duty = Assignment(seat.day, seat.duty, person)
            worked[person].setdefault(duty, []).extend(seat.stretches_of(person))
            parts |= {duty} if seat.is_split else set()

    def stretches(person: str, among: Container[Assignment] | None = None) -> list[Stretch]:
        return [one for duty, own in worked[person].items() if among is None or duty in among for one in own]

    def duties(person: str) -> set[Assignment]:
        return {duty for duty in worked[person] if not department.is_workplace(duty.duty, duty.day)}

    def each_day(days: Iterable[date], start: int, end: int) -> list[Stretch]:
        return [(department.moment(day, start), department.moment(day, end)) for day in days]

    days = Period(month.first - DAY, month.last + DAY * 4).days
    is_holiday = department.calendar.is_holiday
    nights = each_day(days, *department.policy.night)
    holidays = each_day((day for day in days if is_holiday(day)), 0, 1440)

    @cache
    def weekends(weekdays: tuple[str, ...]) -> list[Stretch]:
        return each_day((day for day in days if WEEKDAYS[day.weekday()] in weekdays and not is_holiday(day)), 0, 1440)

    def at_weekends(person: str) -> Iterator[Stretch]:
        """Each duty keeps the weekend under which it began."""
        for (day, duty, _), own in worked[person].items():
            definitions = department.lineage.definitions_of(day, duty) or department.definitions
            yield from _overlaps(own, weekends(definitions.weekend))

    return tuple(
        PersonHours(
            person,
            duties=len(duties(person)),
            part_duties=len(duties(person) & parts),
            total=_length(stretches(person)),
            night=_length(_overlaps(stretches(person), nights)),
            weekend=_length(at_weekends(person)),
            holiday=_length(_overlaps(stretches(person), holidays)),
            stood_in=_length(stretches(person, stood_in & duties(person))),
        )
        for person in dict.fromkeys([*department.person, *sorted(worked)])
    )


def _length(stretches: Iterable[Stretch]) -> float:
    return round(sum(max(0, (end - start) / HOUR) for start, end in stretches), 2)


def _overlaps(stretches: Iterable[Stretch], windows: list[Stretch]) -> Iterator[Stretch]:
    """One that ends before it starts is empty."""
    return ((max(start, opens), min(end, closes)) for start, end in stretches for opens, closes in windows)

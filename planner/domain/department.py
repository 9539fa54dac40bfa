"""A department as data, and the situation in which it is planned, scored or repaired."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property
from typing import Self
from zoneinfo import ZoneInfo

from planner.domain.calendar import Calendar
from planner.domain.duties import Duty, expand
from planner.domain.facts import Facts
from planner.domain.people import Columns, Person
from planner.domain.periods import DAY, Period, Stretch, month_start
from planner.domain.policy import BasePolicy
from planner.domain.roster import Assignment, Roster
from planner.domain.tables import Balances, Correction, CoverRow, Request


@dataclass(frozen=True)
class BaseDepartment:
    """The settings and tables that rules read. `planner.model.Department` adds the rules themselves."""

    policy: BasePolicy
    people: tuple[Person, ...]
    periods: tuple[Period, ...] = ()  # periods.csv, in order
    marked_days: Mapping[date, frozenset[str]] = field(default_factory=dict)  # calendar.csv, kinds in lower case
    requests: Mapping[date, tuple[Request, ...]] = field(default_factory=dict)
    previous: Roster = field(default_factory=Roster)
    corrections: tuple[Correction, ...] = ()
    teams: Mapping[str, Columns] = field(default_factory=dict)  # teams.csv, by team
    duty_rows: Mapping[str, Columns] = field(default_factory=dict)  # duties.csv, by duty
    cover: tuple[CoverRow, ...] = ()
    ideal: frozenset[Assignment] = frozenset()  # ideal.csv as `surgery:AM`; `off:AM` blocks a half day

    @cached_property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.policy.timezone)

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar(self.marked_days, self.policy.holidays, self.policy.named_days)

    @cached_property
    def duties(self) -> tuple[Duty, ...]:
        return expand(self.policy.duties, self.teams, self.duty_rows, self.policy.night)

    @cached_property
    def duty(self) -> dict[str, Duty]:
        return {duty.name: duty for duty in self.duties}

    @cached_property
    def person(self) -> dict[str, Person]:
        return {person.id: person for person in self.people}

    @property
    def reach_days(self) -> int:
        """How far beyond a period its rules look."""
        raise NotImplementedError

    def moment(self, day: date, minutes: int = 0) -> datetime:
        """The instant, in UTC, at which the wall clock shows so many minutes past the day's midnight."""
        return (datetime.combine(day, time(), self.zone) + timedelta(minutes=minutes)).astimezone(UTC)

    def day_at(self, moment: datetime) -> date:
        return moment.astimezone(self.zone).date()

    def times(self, day: date, duty: str) -> tuple[datetime, datetime] | None:
        """When the duty starts and ends, in UTC. None if it does not run on that day, or is no duty."""
        for days, hours in self.duty[duty].setting.time.items() if duty in self.duty else ():
            if self.calendar.fits(days, day):
                return self.moment(day, hours.start), self.moment(day, hours.end)
        return None

    def all_periods(self) -> Iterator[Period]:
        """The listed periods, and then those of the rhythm, for as long as there are dates."""
        yield from self.periods
        first = self.periods[-1].last + DAY if self.periods else self.policy.first_day
        count, unit = self.policy.rhythm.split()
        while first and first.year < 9000:
            after = month_start(first, int(count)) if unit.startswith("month") else first + DAY * 7 * int(count)
            yield Period(first, after - DAY)
            first = after

    def period_of(self, day: date) -> Period | None:
        period = next((period for period in self.all_periods() if day <= period.last), None)
        return period if period and day in period else None

    def around(self, span: Period) -> Self:
        """Without the requests that cannot matter to these days, so that years of history cost nothing."""
        days = span.widened(self.reach_days).days
        return replace(self, requests={day: self.requests[day] for day in days if day in self.requests})


@dataclass(frozen=True)
class BaseSituation:
    """A department at work on some periods, as rules read it. `planner.model.Situation` is the one to make."""

    department: BaseDepartment
    periods: tuple[Period, ...]  # those at work, in order
    roster: Roster = field(default_factory=Roster)  # theirs, and that of the `neighbours`
    neighbours: tuple[Period, ...] = ()  # published periods within the department's reach; other days are unknown
    facts: Facts = field(default_factory=Facts)
    balances: Balances = field(default_factory=dict)  # before the first period at work
    next_balances: Balances = field(default_factory=dict)  # of the next published period alone, for `most_ahead`

    @property
    def span(self) -> Period:
        return Period(self.periods[0].first, self.periods[-1].last)


def part_duties(department: BaseDepartment, roster: Roster) -> dict[Assignment, Stretch]:
    """The stretch that each person worked of a duty that was handed over while it ran."""
    stretches: dict[Assignment, Stretch] = {}
    for handover in sorted(roster.handovers):
        if whole := department.times(handover.day, handover.duty):
            at = min(max(handover.at, whole[0]), whole[1])
            leaver = Assignment(handover.day, handover.duty, handover.person)
            stretches[leaver] = stretches.get(leaver, whole)[0], at
            if handover.successor:
                stretches[leaver._replace(person=handover.successor)] = at, whole[1]
    return stretches

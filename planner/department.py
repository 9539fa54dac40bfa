"""A department as data: its settings and its tables."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property
from typing import NamedTuple
from zoneinfo import ZoneInfo

from planner.calendar import Calendar
from planner.duties import Duty, expand
from planner.people import Columns, Person
from planner.periods import DAY, Period, month_start
from planner.policy import Policy, RequestKind
from planner.refusal import Fault, Refusal, way_out
from planner.roster import Assignment, Roster
from planner.rules import Rule, with_built_ins


class Request(NamedTuple):
    """A filled cell of a request grid, or a row of wishes.csv. An empty `duty` means any."""

    person: str
    kind: RequestKind
    duty: str = ""
    weight: float = 1


class CoverRow(NamedTuple):
    """A row of cover.csv. The weights of a missing and of a surplus person apply where cover is priced."""

    duty: str
    days: str
    least: int
    most: int | None
    under: float = 1
    over: float = 1


class Correction(NamedTuple):
    """A row of balances.csv. A positive amount is work done beyond one's share."""

    day: date
    person: str
    counter: str
    amount: float
    reason: str = ""


@dataclass(frozen=True)
class Department:
    policy: Policy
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

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        """The rules in force: those that are switched on, and those that every department has."""
        return with_built_ins([rule for rule in self.policy.rules.values() if rule.enabled])

    @cached_property
    def reach_days(self) -> int:
        """How far beyond a period its rules look."""
        return max(rule.reach_days() for rule in self.rules)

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

    def around(self, span: Period) -> "Department":
        """Without the requests that cannot matter to these days, so that years of history cost nothing."""
        days = span.widened(self.reach_days).days
        return replace(self, requests={day: self.requests[day] for day in days if day in self.requests})

    def without(self, names: Iterable[str]) -> "Department":
        rules = dict(self.policy.rules)
        for name in names:
            if name not in self.policy.rules:
                raise Refusal(Fault("--without", f'"{name}" is not a rule in the settings. {way_out(name, rules)}'))
            rules.pop(name, None)
        return replace(self, policy=self.policy.model_copy(update={"rules": rules}))

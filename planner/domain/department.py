"""A department as data, and the situation in which it is planned, scored or repaired."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import date, datetime
from functools import cached_property
from itertools import islice
from typing import Any, Self, TypeVar
from zoneinfo import ZoneInfo

from planner.domain.calendar import Calendar
from planner.domain.duties import Duty, chosen, expand
from planner.domain.edits import Definitions, Lineage
from planner.domain.edits.definitions import wall_time
from planner.domain.facts import Facts
from planner.domain.people import Columns, Person
from planner.domain.periods import DAY, Period, month_start
from planner.domain.policy import BasePolicy
from planner.domain.results import Slot
from planner.domain.roster import Assignment, Roster
from planner.domain.tables import TIME_ACCOUNT, Balances, Correction, Demand, Request

_MARGIN_DAYS = 8  # beyond the reach of the rules, for the longest duty and the facts around it
_LONGEST_RESERVE_DAYS = 4
_CHOICES_KEPT = 4_000_000  # people times duties times days; their terms take some 400 MB
K = TypeVar("K")
V = TypeVar("V")


def with_newest(kept: Mapping[K, V], key: K, value: V, most: int) -> dict[K, V]:
    """The latest few entries of a cache, in a new dict, since other threads may be reading the old one."""
    return dict([*(item for item in kept.items() if item[0] != key), (key, value)][-most:])


class _DutiesByName(dict[str, Duty]):
    """Today's duties. Looking up one that has been dropped gives it as it last was, since old rosters name it."""

    def __init__(self, duties: tuple[Duty, ...] = (), lineage: Lineage | None = None) -> None:
        super().__init__((duty.name, duty) for duty in duties)
        self._lineage = lineage or Lineage()

    def __missing__(self, name: str) -> Duty:
        for old in reversed(self._lineage.superseded):
            if name in old.definitions.duty:
                return old.definitions.duty[name]
        raise KeyError(name)


@dataclass(frozen=True)
class BaseDepartment:
    """The settings and tables that rules read. `planner.model.Department` adds the rules themselves."""

    policy: BasePolicy
    people: tuple[Person, ...]
    periods: tuple[Period, ...] = ()  # periods.csv, in order
    marked_days: Mapping[date, frozenset[str]] = field(default_factory=dict)  # calendar.csv, kinds in lower case
    requests: Mapping[date, tuple[Request, ...]] = field(default_factory=dict)
    previous: Roster = field(default_factory=Roster)
    corrections: tuple[Correction, ...] = ()  # of the ledger, and of the time accounts
    teams: Mapping[str, Columns] = field(default_factory=dict)  # teams.csv, by team
    duty_rows: Mapping[str, Columns] = field(default_factory=dict)  # duties.csv, by duty
    cover: tuple[Demand, ...] = ()
    ideal: frozenset[Assignment] = frozenset()  # ideal.csv as `surgery:AM`; `off:AM` blocks a half day
    lineage: Lineage = field(default_factory=Lineage)
    former_duties: Mapping[str, str] = field(default_factory=dict)  # by old names that files may still use
    called: Mapping[str, str] = field(default_factory=dict)  # in an old revision, what its duties are called today
    dropped: tuple[Duty, ...] = ()  # those that were still worked on the days that `around` was given
    workplace_rows: Mapping[str, Columns] = field(default_factory=dict)  # workplaces.csv, by workplace

    def __getstate__(self) -> dict[str, Any]:
        """What has been worked out from the fields stays behind."""
        return {one.name: getattr(self, one.name) for one in fields(self)}

    def kept(self, key: Hashable, make: Callable[[], V]) -> V:
        """For something large that follows from the department alone. The latest few last as long as it does."""
        known: dict[Hashable, V] = vars(self).get("_kept", {})
        found = known[key] if key in known else make()
        vars(self)["_kept"] = with_newest(known, key, found, self.most_kept)
        return found

    @cached_property
    def most_kept(self) -> int:
        """For how many periods what has been worked out stays in memory."""
        days = max(map(len, (*self.periods, *islice(self.all_periods(), 1))), default=1) + 2 * self.reach_days
        return min(48, max(3, _CHOICES_KEPT // max(1, len(self.people) * len(self.duties) * days)))

    @property
    def counts_people_away(self) -> bool:
        """Whether any days may be chosen as "4 away", so that an absence changes the calendar."""
        return True

    @cached_property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.policy.timezone)

    @cached_property
    def calendar(self) -> Calendar:
        earlier = [(old.begun.before, old.definitions.calendar) for old in self.lineage.superseded]
        return Calendar(self.marked_days, self.policy.holidays, self.policy.named_days, earlier, self.policy.weekend)

    @cached_property
    def definitions(self) -> Definitions:
        """Those of the duties that have not begun."""
        policy = self.policy
        duties = expand(policy.duties, self.teams, self.duty_rows, policy.night, self.workplace_rows)
        duties = tuple(duty.renamed(self.called) for duty in duties) if self.called else duties
        accounts = policy.time_accounts.model_copy(update={"night": policy.time_accounts.night or policy.night})
        days = policy.holidays, policy.named_days, self.marked_days
        return Definitions(policy.timezone, *days, duties, self.cover, accounts, policy.weekend)

    @cached_property
    def duties(self) -> tuple[Duty, ...]:
        return self.definitions.duties + self.dropped

    @cached_property
    def duty(self) -> dict[str, Duty]:
        return _DutiesByName(self.duties, self.lineage)

    def dropped_duties(self, days: Period | None = None) -> tuple[Duty, ...]:
        """Those that edits have removed, as they last were; with `days`, only those that were defined then."""
        earlier = (self.lineage.within(days) if days else self.lineage).superseded
        known = {duty.name: duty for old in earlier for duty in old.definitions.duties}
        return tuple(duty for name, duty in known.items() if name not in self.definitions.duty)

    @cached_property
    def person(self) -> dict[str, Person]:
        return {person.id: person for person in self.people}

    @property
    def reach_days(self) -> int:
        """How far beyond a period its rules look."""
        raise NotImplementedError

    @cached_property
    def _earlier_zones(self) -> list[tuple[date, ZoneInfo]]:
        """Each time zone that an edit has replaced, oldest first, with the day before which it still holds."""
        earlier = self.lineage.superseded
        zones = [*(old.definitions.zone for old in earlier), self.zone]
        return [(old.begun.before, zones[n]) for n, old in enumerate(earlier) if zones[n].key != zones[n + 1].key]

    def moment(self, day: date, minutes: int = 0) -> datetime:
        """The instant, in UTC, at which the wall clock shows so many minutes past the day's midnight."""
        return wall_time(next((zone for end, zone in self._earlier_zones if day < end), self.zone), day, minutes)

    def day_at(self, moment: datetime) -> date:
        day = moment.astimezone(self.zone).date()
        for end, zone in reversed(self._earlier_zones):
            day = day if day >= end else min(moment.astimezone(zone).date(), end - DAY)
        return day

    def times(self, day: date, duty: str) -> tuple[datetime, datetime] | None:
        """When the duty starts and ends, in UTC. None if it does not run on that day, or is no duty.

        One that had begun when its definition was edited keeps the times that it had.
        """
        return (self.lineage.definitions_of(day, duty) or self.definitions).times(day, duty)

    def is_placement(self, duty: str, day: date | None = None) -> bool:
        """Whether it is no duty: a float's place, or a workplace."""
        return bool((known := self.as_defined(duty, day)) and known.placement)

    def is_workplace(self, duty: str, day: date | None = None) -> bool:
        return bool((known := self.as_defined(duty, day)) and known.workplace)

    def is_float(self, duty: str, day: date | None = None) -> bool:
        """Whether it is a float's place, which has no hours."""
        return self.is_placement(duty, day) and not self.is_workplace(duty, day)

    def as_defined(self, duty: str, day: date | None = None) -> Duty | None:
        """As it was on that day, or else as it last was. Also for a duty that has been dropped."""
        try:
            return ((day and self.lineage.definitions_of(day, duty)) or self).duty[duty]
        except KeyError:
            return None

    @cached_property
    def time_corrections(self) -> tuple[Correction, ...]:
        """The rows of balances.csv that are hours of a time account. A counter of that name keeps its rows."""
        is_free = TIME_ACCOUNT not in (*self.policy.fairness.counters, *self.policy.named_days)
        return tuple(row for row in self.corrections if is_free and row.counter == TIME_ACCOUNT)

    @cached_property
    def ledger_corrections(self) -> tuple[Correction, ...]:
        hours = set(self.time_corrections)
        return tuple(row for row in self.corrections if row not in hours)

    @cached_property
    def workplaces(self) -> tuple[Duty, ...]:
        return tuple(duty for duty in self.duties if duty.workplace)

    @cached_property
    def reserves(self) -> tuple[Duty, ...]:
        return tuple(duty for duty in self.duties if duty.reserve)

    def may_stay_empty(self, duty: str) -> bool:
        """Whether it is a reserve that nobody takes over once its holder is called in."""
        return bool((known := self.as_defined(duty)) and not known.setting.refill)

    def reserves_behind(self, day: date, duty: str) -> list[Slot]:
        """The reserves that back the duty up and overlap it."""
        times, backed = self.times(day, duty) if self.reserves else None, self.as_defined(duty)
        if not times or not backed:
            return []
        days = Period(self.day_at(times[0]) - DAY * _LONGEST_RESERVE_DAYS, self.day_at(times[1])).days
        slots = (Slot(when, reserve.name) for when in days for reserve in self.reserves if reserve.backs_up(backed))
        return [slot for slot in slots if (own := self.times(*slot)) and own[0] < times[1] and times[0] < own[1]]

    @cached_property
    def staffed_placements(self) -> tuple[str, ...]:
        """The placements, other than workplaces, to which cover.csv gives numbers."""
        floats = [duty for duty in self.duties if duty.placement and not duty.workplace]
        return tuple(duty.name for duty in chosen(floats, {row.duty for row in self.cover}))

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
        """Without the requests and edits that cannot matter to these days, so that years of history cost nothing.

        Its duties include those that have since been dropped, if the rules can still see them.
        """
        return self.kept(span, lambda: self._cut_to(span.widened(self.reach_days)))

    def _cut_to(self, seen: Period) -> Self:
        requests = {day: self.requests[day] for day in seen.days if day in self.requests}
        lineage = self.lineage.within(seen.widened(_MARGIN_DAYS))
        return replace(self, requests=requests, lineage=lineage, dropped=self.dropped_duties(seen))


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

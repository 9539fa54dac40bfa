"""All that decides when duties run, how many they need and how they are paid, as it stood at one time."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property
from zoneinfo import ZoneInfo

from planner.domain.calendar import ISO_DATE, USUAL_WEEKEND, Calendar
from planner.domain.duties import Duty
from planner.domain.periods import DAY, Stretch
from planner.domain.policy import AccountSettings
from planner.domain.results import Slot
from planner.domain.tables import Demand


def wall_time(zone: ZoneInfo, day: date, minutes: int = 0) -> datetime:
    """The instant, in UTC, at which the wall clock shows so many minutes past the day's midnight."""
    return (datetime.combine(day, time(), zone) + timedelta(minutes=minutes)).astimezone(UTC)


@dataclass(frozen=True)
class Definitions:
    """The duties, with the time zone, the calendar and the rows of cover.csv that they are read by."""

    timezone: str
    holidays: str
    named_days: Mapping[str, str]
    marked_days: Mapping[date, frozenset[str]]
    duties: tuple[Duty, ...]
    cover: tuple[Demand, ...]
    time_accounts: AccountSettings = field(default_factory=AccountSettings)
    weekend: tuple[str, ...] = USUAL_WEEKEND

    @cached_property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar(self.marked_days, self.holidays, self.named_days, weekend=self.weekend)

    @cached_property
    def duty(self) -> dict[str, Duty]:
        return {duty.name: duty for duty in self.duties}

    def times(self, day: date, duty: str) -> Stretch | None:
        for days, hours in self.duty[duty].setting.time.items() if duty in self.duty else ():
            if self.calendar.fits(days, day):
                return wall_time(self.zone, day, hours.start), wall_time(self.zone, day, hours.end)
        return None

    def between(self, first: date, last: date) -> "Definitions":
        """Without the rows for other dates. The next day decides whether the last is an `eve`."""
        marked = {day: kinds for day, kinds in self.marked_days.items() if first <= day <= last + DAY}
        cover = (row for row in self.cover if not ISO_DATE.fullmatch(row.days) or f"{first}" <= row.days <= f"{last}")
        return replace(self, marked_days=marked, cover=tuple(cover))

    def same_as(self, other: "Definitions") -> bool:
        """In all that times, demand and pay depend on. That includes the order of the kinds of day."""
        in_order = [*self.time_accounts.week] == [*other.time_accounts.week] and self._timetable == other._timetable
        return in_order and replace(self, duties=()) == replace(other, duties=())

    @property
    def _timetable(self) -> dict[str, object]:
        settings = ((duty.name, duty.setting) for duty in self.duties)
        return {
            name: (
                [[*by_day.items()] for by_day in (s.time, s.needs, s.wanted, s.most)],
                s.hours,
                s.placement,
                s.workplace,
                s.call,
                s.pay.model_dump_json(),
            )
            for name, s in settings
        }


@dataclass(frozen=True)
class Begun:
    """The published duties that had begun when an edit came: those of all days `before` one, and some `slots` more."""

    before: date
    slots: frozenset[Slot] = frozenset()

    @cached_property
    def last(self) -> date:
        return max([self.before - DAY, *(slot.day for slot in self.slots)])

    def holds(self, day: date, duty: str) -> bool:
        return day < self.before or (day, duty) in self.slots


@dataclass(frozen=True)
class Superseded:
    """Definitions that an edit has replaced. They still hold for what had `begun`, from the day `first` on."""

    first: date
    begun: Begun
    definitions: Definitions

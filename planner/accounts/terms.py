"""The terms under which each day was worked: the rates of its duties, and what each contract asked of it."""

from collections.abc import Mapping
from datetime import date
from fractions import Fraction
from functools import cache
from typing import NamedTuple, TypeVar

from planner.accounts.stretches import exact
from planner.domain import CONTRACT, DAY, Calendar, Columns, Period, Stretch, number, words
from planner.domain.duties import DutySetting, Hours, Rate
from planner.domain.edits import Definitions
from planner.model import Department

T = TypeVar("T")
_WHOLE_DAY = Hours(0, 1440)


class Valuation(NamedTuple):
    """A rate on one day."""

    level: str
    percent: float
    paid_out: bool = False


class Terms:
    """Settings and tables by day. `tables` has each published day, with the people and the leave that hold for it."""

    def __init__(self, department: Department, tables: Mapping[date, Department], *, as_today: bool = False) -> None:
        """`as_today` goes by today's settings, and not by those of the day."""
        self.department, self.tables, self.as_today = department, tables, as_today
        self.target_minutes, self._moment = cache(self._target_minutes), cache(department.moment)
        self.is_holiday = cache(lambda day: self.definitions(day).calendar.is_holiday(day))
        self._working_days, self._with_weekend = cache(_working_days), cache(Calendar.with_weekend)

    def definitions(self, day: date, duty: str = "") -> Definitions:
        """A duty that has since been dropped has only its own."""
        today = self.department.definitions
        if self.as_today and (not duty or duty in today.duty):
            return today
        return self.department.lineage.definitions_of(day, duty) or today

    def setting(self, day: date, duty: str) -> DutySetting:
        return self.definitions(day, duty).duty[duty].setting

    def on(self, day: date, by_day: Mapping[str, T], duty: str = "") -> T | None:
        """The value of the first kind of day that fits."""
        calendar = self.definitions(day, duty).calendar
        return next((value for days, value in by_day.items() if calendar.fits(days, day)), None)

    def valuation(self, day: date, duty: str, rate: Rate, usual_percent: float) -> Valuation:
        percent = self.on(day, rate.counts, duty)
        level = self.on(day, rate.level, duty) or ""
        return Valuation(level, usual_percent if percent is None else percent, rate.paid_out)

    def window(self, day: date, hours: Hours = _WHOLE_DAY) -> Stretch:
        return self._moment(day, hours.start), self._moment(day, hours.end)

    def is_on_leave(self, person: str, day: date) -> bool:
        return any(one.person == person and one.kind == "away" for one in self.tables[day].requests.get(day, ()))

    def _target_minutes(self, person: str, day: date) -> Fraction | None:
        """None if the person has no account on that day: there is no roster, no contract, or they are a locum."""
        tables = self.tables.get(day)
        known = tables.person.get(person) if tables else None
        if not tables or not known or known.external or not (stint := known.stint_on(day)):
            return None
        accounts = self.definitions(day).time_accounts
        if (week := _week_minutes(self.on(day, accounts.week), stint.columns)) is None:
            return None
        free = words(stint.columns.get(tables.policy.absence.free_days, "").lower())
        # The whole week has this day's weekend, or an edit of it would change the share of the days before.
        calendar = self._with_weekend(tables.calendar, self.definitions(day).weekend)
        days = self._working_days(calendar, day, accounts.days, tuple(free))
        is_due = day in days and not self.definitions(day).calendar.fits(accounts.days_off, day)
        return week / len(days) if is_due else Fraction(0)


def _week_minutes(hours: float | str | None, row: Columns) -> Fraction | None:
    """A column holds each person's own hours. A number is full time, of which a contract is 80 per cent, or 0.8."""
    if isinstance(hours, str):
        own = number(row.get(hours, ""))
        return None if own is None else exact(own) * 60
    if hours is None:
        return None
    contract = number(row.get(CONTRACT, ""))
    return exact(hours) * 60 * (1 if contract is None else exact(contract) / (1 if contract <= 1 else 100))


def _working_days(calendar: Calendar, day: date, days: str, free: tuple[str, ...]) -> list[date]:
    """Those of the day's week. Whoever is free on all of the usual ones works on the others."""
    monday = day - DAY * day.weekday()
    own = [one for one in Period(monday, monday + DAY * 6).days if not any(calendar.fits(kind, one) for kind in free)]
    return [one for one in own if calendar.fits(days, one)] or own

"""Periods of whole days, and units of time."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta

MINUTE, HOUR, DAY = timedelta(minutes=1), timedelta(hours=1), timedelta(days=1)
Stretch = tuple[datetime, datetime]


@dataclass(frozen=True, order=True)
class Period:
    """The days from `first` to `last`, both included."""

    first: date
    last: date

    @property
    def days(self) -> list[date]:
        return [self.first + DAY * n for n in range(len(self))]

    def __len__(self) -> int:
        return (self.last - self.first).days + 1

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last

    def overlaps(self, other: "Period") -> bool:
        return self.first <= other.last and other.first <= self.last

    def widened(self, days: int) -> "Period":
        return Period(self.first - DAY * days, self.last + DAY * days)

    def __str__(self) -> str:
        return f"{self.first} to {self.last}"


def runs_of(periods: Iterable[Period]) -> list[list[Period]]:
    """Periods, which come in order, grouped where one follows on another."""
    runs: list[list[Period]] = []
    for period in periods:
        if runs and runs[-1][-1].last + DAY == period.first:
            runs[-1].append(period)
        else:
            runs.append([period])
    return runs


def days_running(days: Iterable[date]) -> list[Period]:
    return [Period(run[0].first, run[-1].last) for run in runs_of(Period(day, day) for day in sorted(set(days)))]


def month_start(day: date, months_later: int = 0) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months_later, 12)
    return date(year, month + 1, 1)


def month_of(day: date) -> Period:
    return Period(month_start(day), month_start(day, 1) - DAY)

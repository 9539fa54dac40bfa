"""Periods of whole days, and units of time."""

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


def month_start(day: date, months_later: int = 0) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months_later, 12)
    return date(year, month + 1, 1)


def month_of(day: date) -> Period:
    return Period(month_start(day), month_start(day, 1) - DAY)

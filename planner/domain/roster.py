"""Who holds which duty. Open duties are not stored: they are what the demand leaves over."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from operator import itemgetter
from typing import NamedTuple

from planner.domain.periods import Period


class Assignment(NamedTuple):
    """A person on a duty on a day."""

    day: date
    duty: str
    person: str


@dataclass(frozen=True, order=True)
class Handover:
    """A seat that `person`, or nobody, had until the moment `at`. Its last successor holds the assignment."""

    day: date
    duty: str
    at: datetime
    person: str
    successor: str = ""
    since: datetime | None = None  # when the successor came, if that was later


@dataclass(frozen=True)
class Roster:
    """Who holds which duty, and which duties were missed or handed over. `planner.domain.seats` has the timelines."""

    assignments: frozenset[Assignment] = frozenset()
    missed: frozenset[Assignment] = frozenset()  # those assignments that are over and were not worked
    handovers: frozenset[Handover] = frozenset()

    @cached_property
    def people(self) -> frozenset[str]:
        """All who hold a duty, or have left one."""
        return frozenset(map(itemgetter(2), self.assignments)).union(h.person for h in self.handovers) - {""}

    @cached_property
    def _days(self) -> set[date]:
        return {*map(itemgetter(0), self.assignments), *(a.day for a in self.missed), *(h.day for h in self.handovers)}

    def within(self, period: Period) -> "Roster":
        first, last = period.first, period.last
        if all(first <= day <= last for day in self._days):
            return self
        return Roster(
            frozenset(a for a in self.assignments if first <= a.day <= last),
            frozenset(a for a in self.missed if first <= a.day <= last),
            frozenset(h for h in self.handovers if first <= h.day <= last),
        )

    @staticmethod
    def joined(rosters: Iterable["Roster"]) -> "Roster":
        parts = list(rosters)
        if len(parts) == 1:
            return parts[0]
        return Roster(
            frozenset().union(*(part.assignments for part in parts)),
            frozenset().union(*(part.missed for part in parts)),
            frozenset().union(*(part.handovers for part in parts)),
        )

"""Who holds which duty. Open duties are not stored: they are what the demand leaves over."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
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

    def within(self, period: Period) -> "Roster":
        first, last = period.first, period.last
        return Roster(
            frozenset(a for a in self.assignments if first <= a.day <= last),
            frozenset(a for a in self.missed if first <= a.day <= last),
            frozenset(h for h in self.handovers if first <= h.day <= last),
        )

    @staticmethod
    def joined(rosters: Iterable["Roster"]) -> "Roster":
        parts = list(rosters)
        return Roster(
            frozenset().union(*(part.assignments for part in parts)),
            frozenset().union(*(part.missed for part in parts)),
            frozenset().union(*(part.handovers for part in parts)),
        )

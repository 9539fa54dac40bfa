"""A period's rows of the roster's tables, kept day by day, so that a change renews only its own days."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Self, TypeVar

from planner.domain import Assignment, Handover, Roster, Slot
from planner.model import Department
from replanner.differences import slots_changed
from store.exports.csv_tables import roster_rows, stretch_rows, workplace_rows

_Dated = TypeVar("_Dated", Assignment, Handover, Slot)


@dataclass(frozen=True)
class DayRows:
    """The rows of roster.csv, stretches.csv and workplaces.csv, with all that they were made from."""

    department: Department
    roster: Roster
    open_slots: tuple[Slot, ...]
    short: tuple[Slot, ...]
    by_day: Mapping[date, tuple[bytes, bytes, bytes]]

    @classmethod
    def of(
        cls,
        department: Department,
        roster: Roster,
        open_slots: tuple[Slot, ...],
        short: tuple[Slot, ...],
        last: Self | None,
    ) -> Self:
        if last is None or last.department is not department:
            last = cls(department, Roster(), (), (), {})
        then, now = Counter([*last.open_slots, *last.short]), Counter([*open_slots, *short])
        days = {slot.day for slot in (*slots_changed(last.roster, roster), *(then - now), *(now - then))}
        held, missed = _by_day(roster.assignments, days), _by_day(roster.missed, days)
        handovers, unheld, lacking = _by_day(roster.handovers, days), _by_day(open_slots, days), _by_day(short, days)
        rows = dict(last.by_day)
        for day in days:
            own = Roster(frozenset(held[day]), frozenset(missed[day]), frozenset(handovers[day]))
            rows[day] = (
                roster_rows(department, own, unheld[day]),
                stretch_rows(department, own, unheld[day]),
                workplace_rows(department, own, lacking[day]),
            )
        return cls(department, roster, open_slots, short, rows)

    def tables(self) -> list[bytes]:
        return [b"".join(self.by_day[day][table] for day in sorted(self.by_day)) for table in range(3)]


def _by_day(things: Iterable[_Dated], days: set[date]) -> defaultdict[date, list[_Dated]]:
    found: defaultdict[date, list[_Dated]] = defaultdict(list)
    for thing in [thing for thing in things if thing.day in days]:
        found[thing.day].append(thing)
    return found

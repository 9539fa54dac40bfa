"""What users get at one moment: the tables in out/, the hours, the balances, the proposals and the history.

Time is counted in ticks of ten minutes, so that rosters compare as sets. People and duties go by their first names.
"""

from collections import defaultdict
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from daemon.queries import rosters

ZONE, TICK, DAY = ZoneInfo("Europe/Berlin"), timedelta(minutes=10), timedelta(days=1)
HOUR = 6  # ticks
_ORIGIN = datetime(2027, 3, 1, tzinfo=UTC)


@cache
def tick(text: str) -> int:
    """Of a date or a time, which is local unless it has an offset."""
    moment = datetime.fromisoformat(text)
    ticks, rest = divmod((moment if moment.tzinfo else moment.replace(tzinfo=ZONE)) - _ORIGIN, TICK)
    assert not rest, f"nothing happened at {text}"
    return ticks


def local(ticks: int) -> datetime:
    return (_ORIGIN + TICK * ticks).astimezone(ZONE)


def written(ticks: int) -> str:
    return local(ticks).isoformat(timespec="minutes")


def midnight(day: date) -> int:
    return tick(datetime.combine(day, time()).isoformat())


class Slot(NamedTuple):
    day: date
    duty: str

    def __repr__(self):
        return f"{self.duty} of {self.day}"


class Stretch(NamedTuple):
    start: int
    end: int
    person: str
    missed: bool

    def __repr__(self):
        return f"{self.person or '-'}{' missed' * self.missed} {local(self.start):%H:%M}"


Duty = tuple[Slot, str]  # and its person
Work = dict[Duty, frozenset[int]]


def without(work: Work, other: Work) -> Work:
    return {duty: rest for duty, ticks in work.items() if (rest := ticks.difference(other.get(duty, ())))}


@dataclass(frozen=True)
class Outputs:
    rows: list[tuple[Slot, str, bool]]  # of roster.csv: the last holder, and whether it is marked as missed
    seats: dict[Slot, list[list[Stretch]]]  # of stretches.csv
    work: Work  # what those say is worked or planned
    hours: dict[tuple[int, str], float]  # by month and person
    balances: dict[tuple[str, str], float]
    unconfirmed: set[Duty]
    proposals: dict[str, list[Duty]]  # those that wait, with what they would give
    history: tuple

    @property
    def holders(self) -> set[Duty]:
        return {(slot, person) for slot, person, _ in self.rows if person}

    @property
    def missed(self) -> set[Duty]:
        return {(slot, person) for slot, person, missed in self.rows if missed}

    @property
    def record(self):
        return self.rows, self.seats, self.hours, self.balances

    @property
    def in_force(self) -> dict[str, bool]:
        return {event.id: event.in_force for version in self.history for event in version.events}


def read(ward, first_name) -> Outputs:
    def slot_of(row):
        return Slot(date.fromisoformat(row["date"]), first_name(row["duty"]))

    def duty_of(day, duty, person):
        return Slot(day, first_name(duty)), first_name(person)

    seats, work, snapshot = defaultdict(dict), defaultdict(frozenset), ward.snapshot()
    for row in ward.out("stretches.csv"):
        one = Stretch(tick(row["from"]), tick(row["to"]), first_name(row["person"]), bool(row["missed"]))
        seats[slot_of(row)].setdefault(row["seat"], []).append(one)
        if one.person and not one.missed:
            work[slot_of(row), one.person] |= frozenset(range(one.start, one.end))
    months = {slot.day.replace(day=1) for slot in seats}
    return Outputs(
        sorted((slot_of(row), first_name(row["person"]), bool(row["missed"])) for row in ward.out()),
        {slot: sorted(own.values()) for slot, own in seats.items()},
        dict(work),
        {(month.month, first_name(p)): total for month in months for p, total in ward.hours(month).items() if total},
        {(first_name(person), counter): balance for (person, counter), balance in ward.balances().items()},
        {duty_of(*one) for one in rosters.attention(snapshot).unconfirmed},
        {
            proposal.id: [duty_of(one.day, one.duty, one.after) for one in proposal.changes if one.after]
            for proposal in rosters.proposals(snapshot)
        },
        ward.history(),
    )

"""The department's limits on leave: days a year for each person, and how many may be away at once."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple, Self

from planner.domain import Period, matches, words
from planner.model import Department
from planner.rules import read_parameter
from replanner.leave.records import HalfDay, Leave, halves, on_record
from replanner.record import RosterState


class Allowance(NamedTuple):
    """One person's days of one kind of leave in a year."""

    person: str
    year: int
    kind: str
    days: float | None  # None if the department sets no number
    granted: float
    asked: float  # and not yet answered

    @property
    def left(self) -> float | None:
        return None if self.days is None else self.days - self.granted


class Crowding(NamedTuple):
    """Days on which more of a group would be away than may be."""

    limit: str
    most: int
    days: tuple[date, ...]
    people: tuple[str, ...]  # the others who are away then


class Overdraft(NamedTuple):
    """Leave that needs more days than are left of a year."""

    year: int
    kind: str
    needed: float
    left: float


def year_of(year: int) -> Period:
    return Period(date(year, 1, 1), date(year, 12, 31))


def counted(department: Department, person: str, some: Iterable[HalfDay]) -> set[HalfDay]:
    """Those that use up leave: working days with the department, and not the person's regular free days."""
    policy, fits, known = department.policy, department.calendar.fits, department.person.get(person)

    def counts(day: date) -> bool:
        stint = known and known.stint_on(day)
        free = words(stint.columns.get(policy.absence.free_days, "").lower()) if stint else []
        return bool(stint) and fits(policy.leave.days, day) and not any(fits(kind, day) for kind in free)

    return {half for half in some if counts(half.day)}


def days_a_year(department: Department, person: str, kind: str, year: int) -> float | None:
    """By the person's last row of that year."""
    setting, known = department.policy.leave.kinds.get(kind), department.person.get(person)
    stints = [one for one in known.stints if one.first.year <= year <= one.last.year] if known else []
    return read_parameter(setting.days_a_year, stints[-1].columns) if setting and stints else None


def settled(department: Department, leave: Iterable[Leave]) -> set[HalfDay]:
    """Those of erased absences. What they used up is in the `kept_days`, and they use up nothing more."""
    erased = (one for one in leave if one.erased and one.state == "granted")
    return {half for one in erased for half in halves(department, one.start, one.end)}


def kept_days(state: RosterState, person: str) -> dict[tuple[int, str], float]:
    """By year and kind, the days of leave that the person's erased absences used up."""
    own = (one for one in state.history.kept_totals() if (one.person, one.what) == (person, "leave"))
    return {(one.first.year, one.kind): one.amount for one in own}


def by_kind(department: Department, leave: Collection[Leave], state: str) -> dict[HalfDay, str]:
    """Of one person. Each half day counts once, with the kind of the first event that names one, or else a grid's."""
    own, erased = [one for one in leave if one.state == state], settled(department, leave)
    own.sort(key=lambda one: (bool(one.kind), bool(one.event), -one.number))
    return {
        half: one.kind
        for one in own
        for half in counted(department, one.person, halves(department, one.start, one.end) - erased)
    }


def allowances(state: RosterState, person: str, year: int, leave: Collection[Leave]) -> list[Allowance]:
    """For each kind of which the person has a number of days, or has had or asked for any. `leave` is their own."""
    department = state.department
    granted, asked = (by_kind(department, leave, how) for how in ("granted", "asked"))
    had = Counter(kind for half, kind in granted.items() if half.day.year == year)
    had.update({kind: round(days * 2) for (of, kind), days in kept_days(state, person).items() if of == year})
    more = Counter(kind for half, kind in asked.items() if half.day.year == year and half not in granted)
    found = (
        Allowance(person, year, kind, days_a_year(department, person, kind, year), had[kind] / 2, more[kind] / 2)
        for kind in dict.fromkeys([*department.policy.leave.kinds, *had, *more])
    )
    return [one for one in found if one.days is not None or one.granted or one.asked]


@dataclass(frozen=True)
class Quotas:
    """What one person's leave on some days is held against, as a value that can be sent to another process."""

    department: Department
    person: str
    away: Mapping[HalfDay, Collection[str]]  # the others, for whatever reason, so that it tells of nobody's illness
    granted: Mapping[HalfDay, str]  # the person's own leave in those years, with its kind
    named: Collection[HalfDay]  # those of it whose kind an event has named, so that later leave cannot change it
    kept: Mapping[tuple[int, str], float]  # see `kept_days`

    @classmethod
    def of(cls, state: RosterState, person: str, span: Period) -> Self:
        department, away = state.department, defaultdict[HalfDay, set[str]](set)
        times = [(one.person, one.start, one.end) for one in on_record(state, span) if one.state == "granted"]
        times += [(one.event.person, one.start, one.end) for one in state.events(span) if one.event.type == "illness"]
        for other, start, end in times:
            for half in halves(department, start, end) if other != person else ():
                away[half].add(other)
        years = Period(year_of(span.first.year).first, year_of(span.last.year).last)
        own = on_record(state, years, person)
        named = settled(department, own).union(
            by_kind(department, [one for one in own if one.event and one.kind], "granted")
        )
        granted = by_kind(department, own, "granted")
        return cls(department.around(span), person, dict(away), granted, named, kept_days(state, person))

    def needed(self, kind: str, wanted: Iterable[HalfDay]) -> set[HalfDay]:
        """What granting would add to the days used of that kind."""
        some = counted(self.department, self.person, wanted)
        return {half for half in some if half not in self.named and self.granted.get(half) != kind}

    def left(self, kind: str, year: int) -> float | None:
        days = days_a_year(self.department, self.person, kind, year)
        used = sum(own == kind and half.day.year == year for half, own in self.granted.items()) / 2
        return days and days - used - self.kept.get((year, kind), 0)

    def overdrafts(self, kind: str, wanted: Iterable[HalfDay]) -> Iterator[Overdraft]:
        for year, count in sorted(Counter(half.day.year for half in self.needed(kind, wanted)).items()):
            if (left := self.left(kind, year)) is not None and count / 2 > left:
                yield Overdraft(year, kind, count / 2, left)

    def crowding(self, wanted: Collection[HalfDay]) -> Iterator[Crowding]:
        for name, limit in self.department.policy.leave.away_at_once.items():
            own = (half for half in wanted if self._is_among(limit.people, self.person, half.day))
            others = {
                half: [one for one in self.away.get(half, ()) if self._is_among(limit.people, one, half.day)]
                for half in own
                if self.department.calendar.fits(limit.days, half.day)
            }
            if full := {half: people for half, people in others.items() if len(people) >= limit.most}:
                days, people = {half.day for half in full}, {one for own in full.values() for one in own}
                yield Crowding(name, limit.most, (*sorted(days),), (*sorted(people),))

    def _is_among(self, choice: Mapping[str, tuple[str, ...]], person: str, day: date) -> bool:
        known = self.department.person.get(person)
        return bool(known and not known.external and (stint := known.stint_on(day)) and matches(choice, stint.columns))

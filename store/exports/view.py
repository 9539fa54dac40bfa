"""The export view: what every export shows of the roster, in the same order and with the same marks."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from typing import NamedTuple

from planner.analysis.day_work import DayWork, Headcount
from planner.domain import Assignment, Message, Period, Roster, Slot, Stretch
from planner.domain.seats import Seat as Timeline
from planner.domain.seats import split_seats
from planner.model import Department
from store.exports.wording import ExportWording
from store.language import Wording

MISSED = Message("seat.missed", "missed")
OPEN = Message("seat.open", "OPEN")
_KINDS_OF_DAY = {"holiday": Message("day.holiday", "holiday"), "leave": Message("day.leave", "leave period")}


class Seat(NamedTuple):
    """One person's place on a duty, with its marks."""

    day: date
    duty: str
    person: str  # empty if it is open
    remark: str = ""  # a message
    changed: bool = False


@dataclass(frozen=True)
class ExportView:
    """One version of the roster over some periods, as exports show it."""

    department: Department
    periods: tuple[Period, ...]
    roster: Roster
    version: int
    at: datetime  # the time of that version
    draft: bool = False
    open: tuple[Slot, ...] = ()  # once for each missing person
    changed: Mapping[Assignment, str] = field(default_factory=dict)  # since publication, with the holder before
    unconfirmed: frozenset[Assignment] = frozenset()
    sequence: Mapping[Assignment, int] = field(default_factory=dict)  # also for seats that were given up
    away: frozenset[tuple[str, date]] = frozenset()  # never why
    dropped: frozenset[Assignment] = frozenset()  # published, and given up with no successor
    work: DayWork = field(default_factory=DayWork)  # only for the exports that show it
    language: str = ""  # empty for the department's
    had: Mapping[Assignment, list[Stretch]] = field(default_factory=dict)  # of a shared seat, before their last change

    @cached_property
    def words(self) -> ExportWording:
        return ExportWording(self.department, self.language)

    @cached_property
    def days(self) -> list[date]:
        return [day for period in self.periods for day in period.days]

    @property
    def title(self) -> str:
        title = "{department}: DRAFT roster" if self.draft else "{department}: duty roster"
        return self.words.say(title, department=self.department.policy.name)

    @property
    def span(self) -> str:
        return span_in_words(Period(self.periods[0].first, self.periods[-1].last), self.words)

    @property
    def imprint(self) -> str:
        at = self.at.astimezone(self.department.zone)
        return self.words.say("Version {n} of {at:%d %b %Y} {zone}", n=self.version, at=at, zone=f"{at:%Z}")

    @cached_property
    def seats(self) -> list[Seat]:
        """By day and duty, with the open ones last."""
        order = {duty.name: n for n, duty in enumerate(self.department.duties)}
        starts = {Assignment(*s.slot, s.holder): self._hours([s.timeline[-1].start]) for s in self._split}
        remarks = {seat: Message("seat.from", "from {time}", time=time) for seat, time in starts.items()}
        remarks |= dict.fromkeys(self.roster.missed, MISSED)
        held = [*self.roster.assignments, *(Assignment(day, duty, "") for day, duty in self.open)]
        held.sort(key=lambda a: (a.day, order.get(a.duty, len(order)), a.duty, not a.person, a.person))
        return [Seat(*a, remarks.get(a, ""), a in self.changed) for a in held]

    @cached_property
    def _split(self) -> list[Timeline]:
        return split_seats(self.department.times, self.roster)

    @cached_property
    def earlier(self) -> Mapping[tuple[date, str], list[Seat]]:
        """By day and duty, those who have a part of a seat before its last, with their hours as the remark."""
        found = defaultdict(list)
        for seat in self._split:
            for one in (one for one in seat.timeline[:-1] if one.counts):
                changed = Assignment(*seat.slot, one.person) in self.changed
                left = one.start == seat.start and self.department.is_workplace(seat.duty, seat.day)
                until = Message("seat.until", "until {time}", time=self._hours([one.end]))
                hours = until if left else self._hours(one[:2])
                found[seat.day, seat.duty].append(Seat(*seat.slot, one.person, hours, changed))
        return dict(found)

    def start(self, seat: Seat) -> datetime:
        """When the person begins there."""
        own = (part[0] for one in self._split if one.slot == seat[:2] for part in one.stretches_of(seat.person))
        return next(own, (self.department.times(seat.day, seat.duty) or [self.department.moment(seat.day)])[0])

    def _hours(self, moments: Iterable[datetime]) -> str:
        return "\N{EN DASH}".join(f"{at.astimezone(self.department.zone):%H:%M}" for at in moments)

    @cached_property
    def by_slot(self) -> Mapping[tuple[date, str], list[Seat]]:
        grouped = defaultdict(list)
        for seat in self.seats:
            grouped[seat.day, seat.duty].append(seat)
        return dict(grouped)

    @cached_property
    def by_person(self) -> Mapping[str, list[Seat]]:
        """Everyone who is with the department in these days or has a duty in them, as people.csv lists them."""
        first, last = self.periods[0].first, self.periods[-1].last
        present = {p.id for p in self.department.people if any(s.first <= last and first <= s.last for s in p.stints)}
        grouped: dict[str, list[Seat]] = {person: [] for person in self.department.person}
        for seat in self.seats:
            if seat.person:
                grouped.setdefault(seat.person, []).append(seat)
        return {person: seats for person, seats in grouped.items() if seats or person in present}

    def all_of(self, person: str) -> list[Seat]:
        """The person's seats, and their earlier parts of others."""
        return sorted(
            [*self.by_person[person], *(s for own in self.earlier.values() for s in own if s.person == person)]
        )

    def duties(self, *, placements: bool = False) -> list[str]:
        """The duties, or else the places of floats."""
        names = (name for name in self._duty_names if not self.department.is_workplace(name))
        return [name for name in names if self.is_placement(name) == placements]

    def workplaces(self) -> list[str]:
        return [name for name in self._duty_names if self.department.is_workplace(name)]

    @cached_property
    def _duty_names(self) -> list[str]:
        """With those that the settings have dropped since, but that someone held."""
        return list(dict.fromkeys([*self.department.duty, *(duty for _, duty in self.by_slot)]))

    def holders(self, day: date, duty: str) -> list[Seat]:
        """All who have a part of it. Whoever missed a workplace is only not there."""
        seats = [*self.earlier.get((day, duty), ()), *self.by_slot.get((day, duty), ())]
        missed = self.roster.missed if seats and self.department.is_workplace(duty, day) else ()
        return [seat for seat in seats if seat[:3] not in missed]

    def is_placement(self, duty: str) -> bool:
        return self.department.is_placement(duty)

    def name(self, person: str) -> str:
        """With the id, where the name alone could be someone else's."""
        return self._names.get(person, person)

    @cached_property
    def _names(self) -> dict[str, str]:
        namesakes = defaultdict(list)
        for person in self.department.people:
            namesakes[person.name or person.id].append(person.id)
        return {p: f"{name} ({p})" if ids[1:] else name for name, ids in namesakes.items() for p in ids}

    def place_of(self, duty: str) -> str:
        """Where a float is: `G3` for `float:G3`, unless that has a label."""
        known = self.department.duty[duty]
        return known.family if known.label == duty else known.label

    def clock_hours(self, day: date, duty: str) -> str:
        return self._hours(self.department.times(day, duty) or ())


def day_note(department: Department, day: date, words: Wording | None = None) -> str:
    """What the calendar says of a day, beyond its weekday."""
    named = department.calendar.names(day)
    kinds = ["holiday"] * department.calendar.is_holiday(day) + sorted(department.marked_days.get(day, ())) + named
    return ", ".join(map(words or str, (_KINDS_OF_DAY.get(kind, kind) for kind in dict.fromkeys(kinds))))


def shortfalls(count: Headcount) -> list[str]:
    """What a workplace lacks. A skill rule is about some people only, so colleagues are not told its name."""
    people = Message("short.people", "{present} of {least}", present=count.present, least=count.least)
    words = "skill mix {present} of {least}"
    skills = (Message("short.skills", words, present=gap.present, least=gap.least) for gap in count.skills)
    return [people, *skills] if count.present < count.least else [*skills]


def span_in_words(span: Period, words: Wording | None = None) -> str:
    """With both ends, even if they are the same day."""
    words = words or Wording()
    first = words.day(span.first, "%d %B" if span.first.year == span.last.year else "%d %B %Y")
    return words.say("{first} to {last}", first=first, last=words.day(span.last, "%d %B %Y"))

"""Events once they are on record: the time that each concerns, and when one only repeats another."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from typing import Literal, NamedTuple

from planner.domain import DAY, Assignment, Message, Period, Slot, Stretch, refused
from planner.model import Department
from replanner.record.event import Event

OPEN_ENDED_DAYS = 3
FOREVER = datetime(9000, 1, 1, tzinfo=UTC)


class Amended(NamedTuple):
    """An absence's dates as `amend` events have corrected them."""

    start: date | datetime | None
    end: date | datetime | None
    ended_by: int = 0  # the number of the last that gave an end, which outranks the returns before it


@dataclass(frozen=True)
class Erased:
    """What the figures still need of an event whose kind is erased. It is empty wherever the kind changed none."""

    lost: tuple[Slot, ...] = ()  # duties that came off the person's share
    percents: tuple[tuple[date, float], ...] = ()  # days that were credited at another rate than leave
    onward: bool = False  # of a correction: the seats that it changed did not go back to an earlier holder


class KeptTotal(NamedTuple):
    """A sum that erased absences leave behind: a year's days of a kind of leave, or a month's rounding in hours."""

    person: str
    first: date  # of the year or the month
    what: Literal["leave", "rounding"]
    kind: str = ""  # of leave
    amount: float = 0


@dataclass(frozen=True)
class EventRecord:
    """An event on record: the time that it concerns, and whether it is still in force."""

    event: Event  # as it was told, with an id
    number: int  # in the order of telling
    told_at: datetime
    version: int
    start: datetime
    end: datetime  # not included
    open_ended: bool = False  # an illness that waits for its `return`
    planned_from: date = date.min  # see Absence
    cancelled_by: str = ""
    incident: str = ""  # the id of the absence or restriction that it follows from, or corrects
    amended: Amended | None = None
    doubted: tuple[Stretch, ...] = ()  # parts of an absence that nobody has vouched for, and that do not count yet
    erased: Erased | None = None  # it is then settled: nothing corrects or cancels it

    @property
    def id(self) -> str:
        return self.event.id

    @property
    def in_force(self) -> bool:
        return not self.cancelled_by

    @property
    def is_absence(self) -> bool:
        return self.event.type in ("illness", "absence")

    @property
    def is_bar(self) -> bool:
        """Whether it keeps its person from some duties."""
        return self.is_absence or self.event.type == "restrict"

    @property
    def corrected(self) -> Event:
        return replace(self.event, start=self.amended.start, end=self.amended.end) if self.amended else self.event

    def days(self, department: Department) -> Period:
        return days_between(department, self.start, self.end)


def given_id(number: int) -> str:
    """For an event that came without one. It must not look like an id that a sender may choose later."""
    return f"auto-{number}"


def ids_with_incidents(records: Sequence[EventRecord]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, [*(one.id for one in records), *(one.incident for one in records)])))


def days_between(department: Department, start: datetime, end: datetime) -> Period:
    return Period(department.day_at(start), department.day_at(max(start, end - DAY / 86_400)))


def entered(event: Event, department: Department, number: int, told_at: datetime, version: int) -> EventRecord:
    """Settle what the event leaves unsaid. "Today" is the day on which it was told."""
    today, open_ended = department.day_at(told_at), event.type == "illness" and event.end is None
    if event.day:
        days = (event.day, event.partner_day or event.day)
        start, end = department.moment(min(days)), department.moment(max(days) + DAY)
    elif event.type in ("amend", "cancel", "approve", "reject"):
        start = end = told_at
    else:
        start = _instant(department, event.start or today)
        end = start if event.type == "return" else _told_end(event, department, start, today)
        if end <= start and event.type != "return":
            begins = event.start or Message("today", "today, {day}", day=today)
            words = "`to` ({end}) is not after `from` ({start}). Give both."
            raise refused(event.place, "event.ends-first", words, end=event.end, start=begins)
    return EventRecord(event, number, told_at, version, start, end, open_ended)


def _instant(department: Department, when: date | datetime) -> datetime:
    return when.astimezone(UTC) if isinstance(when, datetime) else department.moment(when)


def _told_end(event: Event, department: Department, start: datetime, today: date) -> datetime:
    if event.end is not None:
        return _instant(department, event.end if isinstance(event.end, datetime) else event.end + DAY)
    if event.type == "restrict":
        return FOREVER
    first = department.day_at(start)
    return department.moment(max(first, today + DAY * OPEN_ENDED_DAYS if event.type == "illness" else first) + DAY)


def as_of(illness: EventRecord, others: Iterable[EventRecord], department: Department, today: date) -> EventRecord:
    """The illness with the end that it has today, given the returns that were told after it."""
    returns = [
        other.start
        for other in others
        if other.event.type == "return"
        and other.event.person == illness.event.person
        and other.in_force
        and other.number > max(illness.number, illness.amended.ended_by if illness.amended else 0)
        and other.start >= department.moment(department.day_at(illness.start))
    ]
    told_end, no_end = _told_end(illness.corrected, department, illness.start, today), illness.corrected.end is None
    if not returns:
        return replace(illness, end=max(told_end, illness.end) if illness.open_ended else told_end, open_ended=no_end)
    end = min(returns) if no_end else min(told_end, *returns)
    return replace(illness, end=max(end, illness.start), open_ended=False)


def redated(record: EventRecord, department: Department) -> EventRecord:
    """An absence or restriction with the times that its corrected dates have in this department, returns apart."""
    fresh = entered(record.corrected, department, record.number, record.told_at, record.version)
    return replace(record, start=fresh.start, end=fresh.end, open_ended=fresh.open_ended)


def retimed(record: EventRecord, old: Department, new: Department) -> EventRecord:
    """After a change of time zone, days stay days. A time that was given stays the same instant."""

    def moved(moment: datetime, told: date | None) -> datetime:
        day = old.day_at(moment)
        is_day = (
            moment != FOREVER and moment == old.moment(day) and (record.event.day or not isinstance(told, datetime))
        )
        return new.moment(day) if is_day else moment

    told = record.corrected
    start = moved(record.start, told.start)
    return replace(record, start=start, end=start if record.end == record.start else moved(record.end, told.end))


def says_the_same(one: Event, other: Event) -> bool:
    """One that names no kind of leave fits any."""
    is_alike = len({one.kind, other.kind} - {""}) < 2
    return is_alike and replace(one, id="", note="", by="") == replace(other, id="", note="", by="")


def repeats(new: EventRecord, old: EventRecord) -> bool:
    """Whether two records establish the same. An illness that a return has cut short can be told afresh."""
    told = (one.event if one.event.is_for_part else replace(one.event, start=None, end=None) for one in (new, old))
    if not old.in_force or not says_the_same(*told):
        return False
    if new.open_ended or old.open_ended:
        return new.open_ended and old.open_ended and new.start == old.start
    return (new.start, new.end) == (old.start, old.end)


def named(event: Event) -> Assignment:
    """The duty that an `assign`, a `swap`, a `confirm` or a `decline` is about."""
    assert event.day is not None
    return Assignment(event.day, event.duty, event.person)


def part_of(event: Event, department: Department) -> Stretch | None:
    """From when to when an `assign`, a `swap` or a `call-out` is meant. None if its duty does not run."""
    if not (whole := department.times(named(event).day, event.duty)):
        return None
    start, end = event.start or whole[0], event.end or whole[1]
    return (
        start.astimezone(UTC) if isinstance(start, datetime) else max(whole[0], department.moment(start)),
        end.astimezone(UTC) if isinstance(end, datetime) else min(whole[1], department.moment(end + DAY)),
    )


def exchanged(swap: Event) -> list[tuple[Assignment, Assignment]]:
    """Each duty of a swap, before and after."""
    pairs = [(named(swap), named(swap)._replace(person=swap.partner))]
    if swap.partner_day or swap.partner_duty:
        theirs = Assignment(swap.partner_day or named(swap).day, swap.partner_duty or swap.duty, swap.partner)
        pairs.append((theirs, theirs._replace(person=swap.person)))
    return pairs

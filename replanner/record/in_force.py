"""What the events in force add up to. Where two disagree about a duty, the later one holds."""

from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime

from planner.domain import DAY, Absence, Assignment, Facts, Period, Restriction, Roster, Slot, Stretch
from planner.domain.duties import chosen
from planner.indexing import ShiftIndex, Staff
from planner.model import Department, Situation
from replanner.record.event_records import EventRecord, exchanged, named


def facts(department: Department, entries: Sequence[EventRecord], days: Period) -> Facts:
    """Absences, restrictions and declines, as far as they fall on these days. `entries` are in force, and in order."""
    first, last = department.moment(days.first), department.moment(days.last + DAY)
    absences, restrictions = [], []
    for record in entries:
        event, start, end = record.event, max(record.start, first), min(record.end, last)
        if start < end and record.is_absence:
            pieces = (replace(one, start=max(one.start, first), end=min(one.end, last)) for one in absences_of(record))
            absences += [piece for piece in pieces if piece.start < piece.end]
        elif start < end and event.type == "restrict":
            restrictions.append(Restriction(event.person, event.duty, start, end))
    declined = frozenset(duty for duty, record in _last_words(entries).items() if record.event.type == "decline")
    return Facts(tuple(absences), tuple(restrictions), declined=declined)


def absences_of(record: EventRecord, known: Iterable[Stretch] = ()) -> list[Absence]:
    """What an absence establishes, without its doubted parts and those that are `known`."""
    ill, timed = record.event.type == "illness", isinstance(record.corrected.start, datetime)
    pieces = [Absence(record.event.person, record.start, record.end, ill, record.planned_from, record.told_at, timed)]
    if record.erased:
        pieces = [replace(pieces[0], ill=record.planned_from > date.min, erased=True, percents=record.erased.percents)]
    for start, end in (*record.doubted, *known):
        before = [replace(one, end=min(one.end, start)) for one in pieces]
        after = [one if one.start >= end else replace(one, start=end, timed=True) for one in pieces]
        pieces = sorted(one for one in (*before, *after) if one.start < one.end)
    return pieces


def gives(record: EventRecord) -> list[Assignment]:
    """The duties, or parts of them, that an event gives by hand."""
    if record.event.type == "swap":
        return [new for _, new in exchanged(record.event)]
    return [named(record.event)] if record.event.type == "assign" else []


def answered(record: EventRecord) -> Assignment | None:
    return named(record.event) if record.event.type in ("confirm", "decline") else None


def _last_words(entries: Iterable[EventRecord]) -> dict[Assignment, EventRecord]:
    """The last event that gave each duty to a person, or had them decline it."""
    last: dict[Assignment, EventRecord] = {}
    for record in entries:
        event = record.event
        if event.type == "decline":
            last[named(event)] = record
        elif event.replaces and not event.is_for_part:
            last.pop(named(event)._replace(person=event.replaces), None)
        for given_up, _ in exchanged(event) if event.type == "swap" else ():
            last.pop(given_up, None)
        last |= dict.fromkeys(gives(record), record)
    return last


def given_by_hand(entries: Iterable[EventRecord], in_part: Container[str] = ()) -> dict[Assignment, EventRecord]:
    """Whole duties only, but for those that are named."""
    last = ((duty, record) for duty, record in _last_words(entries).items() if record.event.type != "decline")
    return {duty: record for duty, record in last if duty.duty in in_part or not record.event.is_for_part}


def pins(department: Department, wanted: Mapping[Assignment, EventRecord]) -> frozenset[Assignment]:
    """Without those that a later event has pushed out of their seat, or moved to another duty at the same time."""
    if len(wanted) < 2:
        return frozenset(wanted)
    table = ShiftIndex(_bare(department, wanted))
    seated: defaultdict[Slot, int] = defaultdict(int)
    busy: defaultdict[str, list[tuple[int, int, int]]] = defaultdict(list)
    placed: defaultdict[str, int] = defaultdict(int)  # the cells that overlap a later pin in a workplace
    kept = set()
    for pin, record in sorted(wanted.items(), key=lambda item: -item[1].number):
        if (cell := table.cell(pin.day, pin.duty)) is None or cell not in table.times:
            continue
        slot, (start, end), most = Slot(pin.day, pin.duty), table.times[cell], table.demand[cell].most
        elsewhere = any(
            version > record.version and other_start < end and start < other_end
            for other_start, other_end, version in busy[pin.person]
        )
        if not elsewhere and not placed[pin.person] >> cell & 1 and (most is None or seated[slot] < max(1, most)):
            if department.is_workplace(pin.duty):
                placed[pin.person] |= table.overlapping(start, end) & table.workplaces
            kept.add(pin)
            seated[slot] += 1
            busy[pin.person] += [] if department.duty[pin.duty].placement else [(start, end, record.version)]
    return frozenset(kept)


def still_possible(department: Department, duties: Collection[Assignment]) -> set[Assignment]:
    """Leave that was entered later overrides a pin, and so does an edit of who may take the duty."""
    if not duties:
        return set()
    situation = _bare(department, duties)
    table = ShiftIndex(situation)
    staff = Staff(situation, table)
    return {
        duty
        for duty in duties
        if (cell := table.cell(duty.day, duty.duty)) is not None
        and (p := staff.number.get(duty.person)) is not None
        and (staff.qualified[p] & ~staff.on_leave[p]) >> cell & 1
    }


def _bare(department: Department, duties: Collection[Assignment]) -> Situation:
    return Situation(department, (Period(min(duties).day, max(duties).day),))


def cause_of_loss(department: Department, duty: Assignment, entries: Iterable[EventRecord]) -> EventRecord | None:
    """The absence or restriction that stands between a person and a duty. An illness comes first."""
    times = department.times(duty.day, duty.duty)
    causes = [record for record in entries if times and _bars(department, record, duty, times)]
    return min(causes, key=lambda record: record.event.type != "illness", default=None)


def _bars(department: Department, record: EventRecord, duty: Assignment, times: tuple[datetime, datetime]) -> bool:
    if record.event.person != duty.person or not record.in_force:
        return False
    overlaps, kind = record.start < times[1] and times[0] < record.end, department.duty[duty.duty]
    if record.event.type == "restrict":
        return overlaps and kind.answers_to(record.event.duty)
    next_noon = department.moment(duty.day + DAY, 12 * 60)
    day_before = record.start <= next_noon < record.end and bool(
        chosen([kind], department.policy.absence.bars_day_before)
    )
    return record.is_absence and (overlaps or day_before)


def missed_through_illness(department: Department, roster: Roster, entries: Sequence[EventRecord]) -> set[Assignment]:
    illnesses = [record for record in entries if record.event.type == "illness"]
    return {duty for duty in roster.missed if cause_of_loss(department, duty, illnesses)}

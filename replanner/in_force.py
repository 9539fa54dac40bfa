"""What the events in force add up to. Where two disagree about a duty, the later one holds."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime

from planner.department import Department
from planner.duties import chosen
from planner.facts import Absence, Facts, Restriction
from planner.periods import DAY, Period
from planner.results import Slot
from planner.roster import Assignment, Roster
from planner.situation import Situation
from planner.staff import Staff
from planner.timetable import Timetable
from replanner.entries import Entry, exchanged, named


def facts(department: Department, entries: Sequence[Entry], days: Period) -> Facts:
    """Absences, restrictions and declines, as far as they fall on these days. `entries` are in force, and in order."""
    first, last = department.moment(days.first), department.moment(days.last + DAY)
    absences, restrictions = [], []
    for entry in entries:
        event, start, end = entry.event, max(entry.start, first), min(entry.end, last)
        if start < end and entry.is_absence:
            ill = event.type == "illness"
            absences.append(Absence(event.person, start, end, ill, entry.planned_from, entry.told_at))
        elif start < end and event.type == "restrict":
            restrictions.append(Restriction(event.person, event.duty, start, end))
    declined = frozenset(duty for duty, entry in _last_words(entries).items() if entry.event.type == "decline")
    return Facts(tuple(absences), tuple(restrictions), declined=declined)


def _last_words(entries: Iterable[Entry]) -> dict[Assignment, Entry]:
    """The last event that gave each duty to a person, or had them decline it."""
    last: dict[Assignment, Entry] = {}
    for entry in entries:
        if entry.event.type in ("assign", "decline"):
            last[named(entry.event)] = entry
        for given_up, taken in exchanged(entry.event) if entry.event.type == "swap" else ():
            last.pop(given_up, None)
            last[taken] = entry
    return last


def given_by_hand(entries: Iterable[Entry]) -> dict[Assignment, Entry]:
    return {duty: entry for duty, entry in _last_words(entries).items() if entry.event.type != "decline"}


def pins(department: Department, wanted: Mapping[Assignment, Entry]) -> frozenset[Assignment]:
    """Without those that a later event has pushed out of their seat, or moved to another duty at the same time."""
    if len(wanted) < 2:
        return frozenset(wanted)
    table = Timetable(_bare(department, wanted))
    seated: defaultdict[Slot, int] = defaultdict(int)
    busy: defaultdict[str, list[tuple[int, int, int]]] = defaultdict(list)
    kept = set()
    for pin, entry in sorted(wanted.items(), key=lambda item: -item[1].number):
        if (cell := table.cell(pin.day, pin.duty)) is None or cell not in table.times:
            continue
        slot, (start, end), most = Slot(pin.day, pin.duty), table.times[cell], table.demand[cell].most
        elsewhere = any(
            version > entry.version and other_start < end and start < other_end
            for other_start, other_end, version in busy[pin.person]
        )
        if not elsewhere and (most is None or seated[slot] < max(1, most)):
            kept.add(pin)
            seated[slot] += 1
            busy[pin.person] += [] if department.duty[pin.duty].placement else [(start, end, entry.version)]
    return frozenset(kept)


def still_possible(department: Department, duties: Collection[Assignment]) -> set[Assignment]:
    """Leave that was entered later overrides a pin, and so does an edit of who may take the duty."""
    if not duties:
        return set()
    situation = _bare(department, duties)
    table = Timetable(situation)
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


def cause_of_loss(department: Department, duty: Assignment, entries: Iterable[Entry]) -> Entry | None:
    """The absence or restriction that stands between a person and a duty. An illness comes first."""
    times = department.times(duty.day, duty.duty)
    causes = [entry for entry in entries if times and _bars(department, entry, duty, times)]
    return min(causes, key=lambda entry: entry.event.type != "illness", default=None)


def _bars(department: Department, entry: Entry, duty: Assignment, times: tuple[datetime, datetime]) -> bool:
    if entry.event.person != duty.person or not entry.in_force:
        return False
    overlaps, kind = entry.start < times[1] and times[0] < entry.end, department.duty[duty.duty]
    if entry.event.type == "restrict":
        return overlaps and kind.answers_to(entry.event.duty)
    next_noon = department.moment(duty.day + DAY, 12 * 60)
    day_before = entry.start <= next_noon < entry.end and bool(
        chosen([kind], department.policy.absence.bars_day_before)
    )
    return entry.is_absence and (overlaps or day_before)


def missed_through_illness(department: Department, roster: Roster, entries: Sequence[Entry]) -> set[Assignment]:
    illnesses = [entry for entry in entries if entry.event.type == "illness"]
    return {duty for duty in roster.missed if cause_of_loss(department, duty, illnesses)}

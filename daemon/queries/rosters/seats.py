"""A roster as the pages and the API show it: seat by seat, each with its marks."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime

from daemon.results import RosterView
from daemon.state import Snapshot
from planner.domain import Assignment, Handover, Message, Period, Slot, Stretch, joined
from planner.domain import Seat as Timeline
from planner.domain.seats import split_seats


@dataclass(frozen=True)
class Seat:
    """One person's place on a duty, or an open one, with its marks. A shared seat gives one for each stretch."""

    day: date
    duty: str
    person: str = ""  # empty if it is open
    changed: bool = False  # since publication
    before: str = ""  # in place of whom
    unconfirmed: bool = False
    pinned: bool = False
    missed: bool = False
    handover: Handover | None = None
    part: Stretch | None = None  # None for all of the duty; of no length for someone who did not come
    not_yet_told: bool = False

    @property
    def held(self) -> Assignment:
        return Assignment(self.day, self.duty, self.person)

    def times(self, snapshot: Snapshot) -> Stretch | None:
        return self.part or snapshot.department.times(self.day, self.duty)

    def has_started(self, snapshot: Snapshot) -> bool:
        return self.part[0] <= snapshot.now if self.part else snapshot.has_started(self.day, self.duty)

    def is_over(self, snapshot: Snapshot) -> bool:
        return self.part[1] <= snapshot.now if self.part else snapshot.is_over(self.day, self.duty)


def seats_of(view: RosterView) -> dict[Slot, list[Seat]]:
    """In order of day, and then of the department's duties. A seat's stretches stay together; open seats come last."""
    shared = split_seats(view.department.times, view.roster)
    seats: defaultdict[Slot, list[Seat]] = defaultdict(list)
    for held in sorted(view.roster.assignments - {(*one.slot, one.holder) for one in shared}):
        seats[Slot(held.day, held.duty)].append(_seat(view, held))
    for timeline in shared:
        seats[timeline.slot] += _stretches(view, timeline)
    for slot in (Counter(view.open) - Counter(one.slot for one in shared if not one.holder)).elements():
        seats[slot].append(Seat(*slot))
    for slot in [slot for slot in seats if view.department.is_workplace(slot.duty, slot.day)]:
        seats[slot] = _in_workplace(seats[slot])
    order = {duty.name: position for position, duty in enumerate(view.department.duties)}
    return {slot: seats[slot] for slot in sorted(seats, key=lambda slot: (slot.day, order.get(slot.duty, len(order))))}


def _in_workplace(seats: list[Seat]) -> list[Seat]:
    """Only those who are there. Nobody leaves an open seat, stands in for another, or has to say yes."""
    there = (seat for seat in seats if seat.person and not seat.missed)
    return [Seat(*seat.held, changed=seat.changed, pinned=seat.pinned, part=seat.part) for seat in there]


def _seat(view: RosterView, held: Assignment) -> Seat:
    return Seat(
        *held,
        changed=held in view.changed,
        before=view.changed.get(held, ""),
        unconfirmed=held in view.unconfirmed,
        pinned=view.draft and held in view.pins,
        missed=held in view.roster.missed,
        not_yet_told=held in view.not_yet_told,
    )


def _stretches(view: RosterView, timeline: Timeline) -> Iterator[Seat]:
    handovers = {h.successor: h for h in sorted(view.roster.handovers) if (h.day, h.duty) == timeline.slot}
    is_done = not timeline.holder and view.department.may_stay_empty(timeline.duty) and timeline.slot not in view.open
    for holding in timeline.timeline[: -1 if is_done else None]:
        person, relieved, part = holding.person, timeline.relieved_by(holding), (holding.start, holding.end)
        seat = replace(_seat(view, Assignment(*timeline.slot, person)), part=part, handover=handovers.get(person))
        # Whoever takes their own duty back after a stand-in is in place of nobody.
        is_back = bool(person) and view.changed.get(Assignment(*timeline.slot, relieved)) == person
        before = seat.before or ("" if is_back else relieved)
        if person and not holding.counts:
            yield Seat(*timeline.slot, person, missed=True, part=part)
        else:
            yield replace(seat, before=before, changed=bool(person and (seat.changed or before)), missed=False)


def dropped_of(view: RosterView) -> dict[Slot, list[str]]:
    """Who was published for a duty, and is off it with nobody in their place."""
    dropped = defaultdict(list)
    left_midway = {Assignment(h.day, h.duty, h.person) for h in view.roster.handovers}
    for duty in sorted(view.dropped - left_midway):
        dropped[Slot(duty.day, duty.duty)].append(duty.person)
    return dict(dropped)


def duty_seats(view: RosterView) -> list[Seat]:
    """Without workplaces and the places of floats, which are no duties."""
    placements = {duty.name for duty in view.department.duties if duty.placement}
    return [seat for slot, seats in seats_of(view).items() if slot.duty not in placements for seat in seats]


def on_at(snapshot: Snapshot, seats: Iterable[Seat], moment: datetime) -> list[Seat]:
    """Those that are running at that moment. Where the duty was missed nobody was there, so the seat is open."""
    running = (seat for seat in seats if (times := seat.times(snapshot)) and times[0] <= moment < times[1])
    return [Seat(seat.day, seat.duty, before=seat.person, part=seat.part) if seat.missed else seat for seat in running]


def working_days(view: RosterView, span: Period) -> list[Seat]:
    """For each person and day, all of their workplaces as one seat, from the first start to the last end."""
    days: defaultdict[tuple[date, str], list[tuple[Stretch, str]]] = defaultdict(list)
    department = view.department
    for (day, place), seats in seats_of(view).items():
        if day in span and department.is_workplace(place, day) and (whole := department.times(day, place)):
            for seat in seats:
                days[day, seat.person].append((seat.part or whole, place))
    found = []
    for (day, person), own in days.items():
        names = dict.fromkeys(department.duty[place].family if own[1:] else place for _, place in sorted(own))
        hours = min(start for (start, _), _ in own), max(end for (_, end), _ in own)
        found.append(
            Seat(
                day,
                joined([Message("workplace", "{workplace}", workplace=one) for one in names], " and ")
                if len(names) > 1
                else next(iter(names)),
                person,
                part=hours,
            )
        )
    return found

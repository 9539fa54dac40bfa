"""A roster as the pages show it: seat by seat, each with its marks."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from daemon.results import RosterView
from planner.domain import Assignment, Handover, Slot


@dataclass(frozen=True)
class Seat:
    """One person's place on a duty, or an open one, with its marks."""

    day: date
    duty: str
    person: str = ""  # empty if it is open
    changed: bool = False  # since publication
    before: str = ""
    unconfirmed: bool = False
    pinned: bool = False
    missed: bool = False
    handover: Handover | None = None


def seats_of(view: RosterView) -> dict[Slot, list[Seat]]:
    """In order of day, and then of the department's duties. Open seats come last."""
    handovers = {(h.day, h.duty, h.successor): h for h in sorted(view.roster.handovers)}
    seats: defaultdict[Slot, list[Seat]] = defaultdict(list)
    for held in sorted(view.roster.assignments):
        seats[Slot(held.day, held.duty)].append(_seat(view, held, handovers.get(held)))
    for slot in view.open:
        seats[slot].append(Seat(*slot, handover=handovers.get((*slot, ""))))
    order = {duty.name: position for position, duty in enumerate(view.department.duties)}
    return {slot: seats[slot] for slot in sorted(seats, key=lambda slot: (slot.day, order.get(slot.duty, len(order))))}


def _seat(view: RosterView, held: Assignment, handover: Handover | None) -> Seat:
    return Seat(
        *held,
        changed=held in view.changed or handover is not None,
        before=handover.person if handover else view.changed.get(held, ""),
        unconfirmed=held in view.unconfirmed,
        pinned=view.draft and held in view.pins,
        missed=held in view.roster.missed,
        handover=handover,
    )


def duty_seats(view: RosterView) -> list[Seat]:
    """Without the places of floats, which are no duties."""
    placements = {duty.name for duty in view.department.duties if duty.placement}
    return [seat for slot, seats in seats_of(view).items() if slot.duty not in placements for seat in seats]

"""Who has been called in from a reserve, as the changes of the seats tell it."""

from collections.abc import Collection, Iterator

from planner.domain import Assignment, CallIn, Period, Roster, Slot
from planner.model import Department
from replanner.record import in_force
from replanner.record.change_set import SeatChange
from replanner.record.event_records import EventRecord
from replanner.record.state import RosterState
from replanner.record.trails import Trail
from replanner.results import Change


def made(state: RosterState, days: Period) -> Iterator[tuple[CallIn, SeatChange]]:
    """Each with the change that took its person off the reserve. They may have lost the duty again since."""
    department = state.department
    trails = state.trails(days) if department.reserves else []
    left = {duty: step for trail in trails for step in trail.steps for duty in _left(department, step)}
    for trail in trails if left else ():
        for step in trail.steps:
            for duty in sorted(_gained(step)):
                for reserve in department.reserves_behind(duty.day, duty.duty):
                    leaving = left.get(Assignment(*reserve, duty.person))
                    if leaving and _is_for(state, leaving, step):
                        owes = _away(state, trail, step) if department.duty[reserve.duty].setting.payback else ""
                        yield CallIn(duty, reserve, owes), leaving


def standing(state: RosterState, days: Period, roster: Roster) -> frozenset[CallIn]:
    """Those whose person has the duty in that roster, or a part of it, and has not had the reserve back."""
    held = roster.assignments - roster.missed
    handed_on = {Assignment(h.day, h.duty, h.person) for h in roster.handovers}
    found = (one for one, _ in made(state, days) if (*one.reserve, one.duty.person) not in held)
    return frozenset(one for one in found if one.duty in held or (one.duty in handed_on and state.stretches(one.duty)))


def among(department: Department, changes: Collection[Change]) -> frozenset[CallIn]:
    """Those that these changes would make."""
    left = {Assignment(*change[:3]) for change in changes}
    return frozenset(
        CallIn(Assignment(day, duty, person), reserve)
        for day, duty, _, person in changes
        for reserve in department.reserves_behind(day, duty)
        if person and (*reserve, person) in left
    )


def _gained(step: SeatChange) -> set[Assignment]:
    return step.gains | {Assignment(*step.change[:2], step.change.after)} if step.change.after else step.gains


def _left(department: Department, step: SeatChange) -> list[Assignment]:
    day, duty, before, after = step.change
    is_left = before and before != after and (known := department.as_defined(duty)) and known.reserve
    return [Assignment(day, duty, before)] if is_left else []


def _is_for(state: RosterState, leaving: SeatChange, gaining: SeatChange) -> bool:
    """Whether the one change was made for the other. Colleagues who trade a reserve for a duty call nobody in."""
    together = leaving.version == gaining.version or not {*leaving.events}.isdisjoint(gaining.events)
    causes = filter(None, map(state.event, leaving.events))
    return together and not any(
        one.event.type == "swap" and Slot(*leaving.change[:2]) in _swapped(one) for one in causes
    )


def _swapped(swap: EventRecord) -> set[Slot]:
    return {Slot(*duty[:2]) for duty in in_force.gives(swap)}


def _away(state: RosterState, trail: Trail, step: SeatChange) -> str:
    """The first holder of the seat who lost it to an absence that is in force."""
    for earlier in trail.steps[: trail.steps.index(step) + 1]:
        absences = [one for one in map(state.event, earlier.events) if one and one.is_absence]
        for person in earlier.was.people if earlier.was else (earlier.change.before,):
            if in_force.cause_of_loss(state.department, Assignment(*trail.slot, person), absences):
                return person
    return ""

"""Takes back, with no solver, the changes that have lost their cause, as far as they can go back together."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from planner.domain import Assignment, Breach, Period, Roster, Seat
from planner.domain.seats import differing, seats_of, with_seats
from planner.model import Situation, added_breaches
from replanner.differences import is_placement, slots_changed
from replanner.record import EventRecord, RosterState, situation_of
from replanner.record.disruption import Reason, Stay
from replanner.repair.vacating import vacated
from replanner.settling.seat_steps import SeatSteps, Step
from replanner.workplaces.timelines import given_way


@dataclass(frozen=True)
class WayBack:
    """The roster to repair from."""

    roster: Roster
    steps: tuple[Step, ...] = ()
    restore: frozenset[Assignment] = frozenset()  # what can go back only if something else moves
    keep: frozenset[Assignment] = frozenset()  # those who were asked already
    is_final: bool = False  # nothing else has happened since, so it needs no repair
    breaches: tuple[Breach, ...] = ()  # that come back with the past
    rearrange: bool = False  # the workplaces may not be as they were


def way_back(state: RosterState, periods: Sequence[Period], *, whole_repair: bool) -> WayBack:
    """For the state's disruption. Without `whole_repair`, an incident keeps its substitutes and only moves go back."""
    roster, span = Roster.joined(map(state.roster, periods)), Period(periods[0].first, periods[-1].last)
    undisturbed = _is_undisturbed(state, periods)
    if not (state.disruption.cancelled or state.disruption.reworked):
        return WayBack(roster, is_final=undisturbed)
    seat_steps = SeatSteps(state, roster, span, whole_repair)
    steps = tuple(seat_steps.withdrawn())
    if as_before := _as_before(state, periods, roster, steps):
        return as_before
    if not undisturbed:
        steps = tuple(seat_steps.with_reworked())
    taken, breaches = _safe(state, periods, steps)
    blocked = (step for step in steps if step.owed and step not in taken and step.seat.start >= state.minute)
    restore = {_held(step.possible) for step in blocked if not step.possible.is_split and step.possible != step.seat}
    keep = {_held(step.seat) for step in taken if not step.withdrawn}
    return WayBack(
        _with_room_made(state, periods, _taken(roster, taken)),
        steps,
        frozenset(duty for duty in restore if duty.person),
        frozenset(duty for duty in keep if duty.person and not state.department.is_float(duty.duty)),
        undisturbed,
        tuple(breaches),
        bool(state.department.workplaces),
    )


def _with_room_made(state: RosterState, periods: Sequence[Period], roster: Roster) -> Roster:
    """Workplaces give way to the duties that go back."""
    if not state.department.workplaces:
        return roster
    before = situation_of(state, periods)
    roster = given_way(before, Roster.joined([roster, *map(before.roster.within, before.neighbours)]), state.minute)
    return Roster.joined(map(roster.within, periods))


def _taken(roster: Roster, steps: Sequence[Step]) -> Roster:
    return with_seats(roster, *((step.seat, step.possible) for step in steps))


def staying(state: RosterState, back: WayBack, roster: Roster) -> Iterator[Stay]:
    """What has lost its cause, and is still there in the repaired roster."""
    for step in (step for step in back.steps if step.withdrawn and not is_placement(state.department, step.seat.duty)):
        after = seats_of(state.department.times, roster, step.seat.slot)
        own = [seat for person in (*step.wanted.people, *step.seat.people) for seat in after if person in seat.people]
        new = (seat for seat in after if seat not in seats_of(state.department.times, back.roster, seat.slot))
        seat = step.seat if step.seat in after else next(iter([*own, *new]), step.seat.held_by())
        for held, wanted in differing(seat, step.wanted):
            was = step.seat.at(held.start)
            if was and was[2:] != wanted[2:] and (wanted.counts or (held.counts and was[2:] == held[2:])):
                person = held.person if held.counts else ""
                reason: Reason = "overtaken" if held.start >= state.minute else "worked" if person else "over"
                yield Stay(*seat.slot, person, held.start, held.end, reason)


def _held(seat: Seat) -> Assignment:
    return Assignment(seat.day, seat.duty, seat.holder)


def _safe(state: RosterState, periods: Sequence[Period], every: Sequence[Step]) -> tuple[list[Step], list[Breach]]:
    """Those that can be taken together. Since the changes were made, others may have come to rest on them.

    No rule holds up a step that only puts the past right, so its breaches come with it.
    """
    steps = [step for step in every if step.possible != step.seat]
    situation = situation_of(state, periods) if steps else None
    while situation and steps:
        if not (blocked := [step for step in steps if _seats_twice(situation, step, steps)]):
            unsafe = _added_by(state, situation, steps)
            causing = {step: own for step in steps if (own := [one for one in unsafe if _is_part_of(step, one)])}
            if not (blocked := [step for step, own in causing.items() if _is_held_up(state, step, own)]):
                return steps, [breach for own in causing.values() for breach in own]
        steps = [step for step in steps if step not in blocked]
    return steps, []


def _is_held_up(state: RosterState, step: Step, breaches: Sequence[Breach]) -> bool:
    """Only a `never` rule keeps a seat from being as it was before this very file."""
    if not any(new.end > state.minute for _, new in differing(step.seat, step.possible)):
        return False
    is_as_stored = step.withdrawn and step.possible in state.as_stored().seats(*step.seat.slot)
    return not is_as_stored or any(breach.level == "never" for breach in breaches)


def _as_before(
    state: RosterState, periods: Sequence[Period], roster: Roster, steps: tuple[Step, ...]
) -> WayBack | None:
    """The very roster that there was before the withdrawn events, if the facts are the same and it can be had."""
    if not _has_the_same_facts(state, periods):
        return None
    since = min(one.version for one in state.disruption.withdrawn)
    earlier = Roster.joined(state.history.roster_before(since, period) for period in periods)
    if earlier == (reached := _taken(roster, steps)):  # so any breach that comes back with them was there before
        return WayBack(reached, steps, is_final=True)
    if not _undoes_the_last_version(state, periods):
        return None
    if any(state.has_started(*slot) for slot in slots_changed(earlier, reached)):
        return None
    unsafe = _unsafe(situation_of(state, periods), situation_of(state, periods, roster=earlier))
    return None if unsafe else WayBack(earlier, is_final=True)


def _undoes_the_last_version(state: RosterState, periods: Sequence[Period]) -> bool:
    """Whether all that it did is taken back.

    A file that cancelled an event of its own was repaired twice, and a seat's trail may not show the second repair.
    """
    last = state.history.version
    if {one.version for one in state.disruption.withdrawn} != {last}:
        return False
    changes = (one for one in state.seat_changes(_near(state, periods)) if one.version >= last and one.published)
    return all(any(_has_come_to_nothing(state, cause, last) for cause in one.events) for one in changes)


def _has_come_to_nothing(state: RosterState, event_id: str, version: int) -> bool:
    """Whether it was told in that version and is withdrawn, or only cancelled one that was."""
    record = state.event(event_id)
    if record and record.event.type == "cancel":
        record = state.event(record.event.event)
    return record is not None and record.version == version and not record.in_force


def _seats_twice(situation: Situation, step: Step, steps: Sequence[Step]) -> bool:
    """Whether it gives its seat to someone who would have another of the duty."""
    going_back = {one.seat: one.possible for one in steps}
    others = (one for one in seats_of(situation.department.times, situation.roster, step.seat.slot) if one != step.seat)
    gaining = {*step.possible.people} - {*step.seat.people}
    return any(not gaining.isdisjoint(going_back.get(other, other).people) for other in others)


def _added_by(state: RosterState, situation: Situation, steps: Sequence[Step]) -> list[Breach]:
    roster = given_way(situation, _taken(situation.roster, steps), state.minute)
    # The incident's own absence is about to vacate them again, or its decline the duty that a reserve was left for.
    if not all(step.withdrawn for step in steps) or (state.department.reserves and state.disruption.reworked):
        own = vacated(replace(situation, roster=roster), state.minute, recorded=True)
        roster = Roster.joined([own, *map(roster.within, situation.neighbours)])
    return _unsafe(situation, replace(situation, roster=roster))


def _unsafe(before: Situation, after: Situation) -> list[Breach]:
    return [one for one in added_breaches(before, after) if one.level != "cover" and not one.short]


def _is_part_of(step: Step, breach: Breach) -> bool:
    before, after = ({one for one in seat.people if seat.stretches_of(one)} for seat in (step.seat, step.possible))
    gained = {Assignment(*step.seat.slot, person) for person in after - before}
    if breach.assignments and not gained.isdisjoint(breach.assignments):
        return True
    # Something is lacking, such as a skill or a least number of duties.
    lost = before - after
    on_its_days = breach.place.first <= step.seat.day <= breach.place.last
    return on_its_days and bool(lost) and breach.level == "never" and breach.place.person in ("", *lost)


def _is_undisturbed(state: RosterState, periods: Sequence[Period]) -> bool:
    """Whether events are only taken back, and nothing else has happened to these periods since they were told."""
    if not _has_the_same_facts(state, periods):
        return False
    withdrawn = state.disruption.withdrawn
    since, ids = min(one.version for one in withdrawn), {one.id for one in withdrawn}
    changes = (one for one in state.seat_changes(_near(state, periods)) if one.version >= since and one.published)
    return all(not ids.isdisjoint(one.events) for one in changes)


def _has_the_same_facts(state: RosterState, periods: Sequence[Period]) -> bool:
    """Whether events are only taken back, and nothing that binds these periods has been added since they were told."""
    withdrawn, near = state.disruption.withdrawn, _near(state, periods)
    if not withdrawn or any(cause.event.type != "cancel" for cause in state.disruption.causes):
        return False
    since, ids = min(one.version for one in withdrawn), {one.id for one in withdrawn}
    published = state.periods(near, published=True)
    others = (one for one in state.events(near) if one.version >= since and one.incident not in ids)
    return (
        all(one.event.type in ("cancel", "confirm", "approve", "reject", "call-out") for one in others)
        and not any(_revived(state, since, min(one.told_at for one in withdrawn)))
        and all(one.made_in < since for one in published)
        and state.history.last_edit({revision for one in published for revision in one.editions}) < since
    )


def _revived(state: RosterState, version: int, told_at: datetime) -> Iterator[EventRecord]:
    """What cancellations since that version have taken back, so that an earlier event or seat counts again."""
    people = {one.event.person for one in state.disruption.withdrawn}
    days = Period(min(state.department.day_at(told_at), state.today), state.today)
    cancels = (one for one in state.events(days) if one.version >= version and one.event.type == "cancel")
    targets = (target for one in cancels if (target := state.event(one.event.event)))
    for one in (one for one in targets if one.version < version):
        if one.event.type in ("cancel", "amend", "return") or (one.is_bar and one.event.person in people):
            yield one


def _near(state: RosterState, periods: Sequence[Period]) -> Period:
    return Period(periods[0].first, periods[-1].last).widened(state.department.reach_days)

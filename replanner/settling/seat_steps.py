"""How far each seat, taken by itself, can go back: no further than what somebody has worked or chosen since."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple

from planner.domain import Assignment, Holding, Period, Roster, Seat
from planner.domain.seats import differing, seats_of
from planner.indexing import LONGEST_DUTY_DAYS
from replanner.record import EventRecord, RosterState, SeatChange, call_ins, in_force
from replanner.record.trails import Trail


@dataclass(frozen=True)
class Step:
    """One seat: as it is, as it would be without those changes, and as far back as it can go."""

    seat: Seat
    wanted: Seat
    possible: Seat
    withdrawn: bool  # its cause is gone; or else it only makes way for the incident's repair to be worked out afresh
    owed: bool = False  # other duties may be moved so that it can go back


class _Undoing(NamedTuple):
    """The changes of a trail that are to go back, and the steps that do it."""

    trail: Trail
    changes: list[SeatChange]
    steps: list[Step]


class SeatSteps:
    """Works out how far each seat of some periods goes back."""

    def __init__(self, state: RosterState, roster: Roster, span: Period, whole_repair: bool) -> None:
        self.state, self.roster, self.span, self.whole_repair = state, roster, span, whole_repair
        self.now, self.lapsed = state.minute, set(state.disruption.cancelled)
        self.unconfirmed, self.told = state.unconfirmed(span), state.events(span.widened(LONGEST_DUTY_DAYS))
        self.cancelled = [*map(self._of_cancelled, state.trails(span))]
        # A decline that is pending may have taken a call-in out of its seat's trail already.
        self.call_ins = [*dict.fromkeys(one for at in (state.as_stored(), state) for one in call_ins.made(at, span))]

    def withdrawn(self) -> Iterator[Step]:
        """Only what the cancelled events had changed."""
        return self._with_reserves([step for one in self.cancelled for step in one.steps], ())

    def with_reworked(self) -> Iterator[Step]:
        """Also the repairs that are worked out afresh, and the moves of calls whose seat goes back."""
        found = [one if one.changes else self._of_reworked(one.trail) for one in self.cancelled]
        spared = {call for one in found for call in self._calls_spared(one)}
        every: list[Step] = []
        for trail, _, steps in found:
            own = [change for change in trail.steps if not spared.isdisjoint(change.events)]
            every += steps or (self._repaired_afresh(trail, own, whole=False) if own else ())
        return self._with_reserves(every, found)

    def _with_reserves(self, steps: list[Step], reworked: Sequence[_Undoing]) -> Iterator[Step]:
        """A reserve goes back to whoever was called in from it if, and only if, they have none of the duty left."""
        starts = ((one, start) for one, _ in self.call_ins for start in self._on_duty_from(one.duty, steps))
        staying = {(*one.reserve, one.duty.person): start for one, start in sorted(starts, reverse=True)}
        for step in steps:
            back = (new for _, new in differing(step.seat, step.possible))
            is_barred = any(staying.get((*step.seat.slot, new.person), new.end) < new.end for new in back)
            yield replace(step, possible=step.seat) if is_barred else step
        for trail, changes, own in reworked:
            left = (one for one, leaving in self.call_ins if leaving in changes and not own)
            if any((*one.reserve, one.duty.person) not in staying for one in left):
                yield from self._withdrawn(trail, changes)

    def _on_duty_from(self, duty: Assignment, steps: list[Step]) -> list[datetime]:
        """The starts of what the person will have of the duty after these steps."""
        after = {step.seat: step.possible for step in steps}
        seats = (after.get(seat, seat) for seat in seats_of(self.state.department.times, self.roster, duty[:2]))
        starts = (start for seat in seats for start, _ in seat.stretches_of(duty.person))
        return [start for start in starts if start < self.now or not self._is_given_up(duty)]

    def _is_given_up(self, duty: Assignment) -> bool:
        said = [one for one in self.told if duty in in_force.gives(one) or duty == in_force.answered(one)]
        return duty in self.state.disruption.replaced or any(one.event.type == "decline" for one in said[-1:])

    def _of_cancelled(self, trail: Trail) -> _Undoing:
        lapsed = [step for step in trail.steps if step in self.lapsed]
        return _Undoing(trail, lapsed, [*self._withdrawn(trail, lapsed)] if lapsed else [])

    def _of_reworked(self, trail: Trail) -> _Undoing:
        own = [step for step in trail.steps if not self.state.disruption.reworked.isdisjoint(step.events)]
        return _Undoing(trail, own, [*self._reworked(trail, own)] if own else [])

    def _calls_spared(self, undoing: _Undoing) -> Iterator[str]:
        """Those that have handed the seat on since. If it goes back, their moves may no longer serve."""
        trail, changes, steps = undoing
        if any(step.withdrawn and step.possible != step.seat for step in steps):
            later = (change for change in trail.steps[trail.steps.index(changes[0]) :] if change not in changes)
            causes = (record for change in later for record in map(self.state.event, change.events) if record)
            yield from (one.id for one in causes if one.in_force and (one.is_bar or one.event.type == "decline"))

    def _seat(self, trail: Trail) -> Seat | None:
        department = self.state.department
        if not trail.people and not trail.last.was and (left := self._deserted(trail)):
            return left
        if not trail.people:
            return (times := department.times(*trail.slot)) and Seat.whole(trail.slot, times)
        found = seats_of(department.times, self.roster, trail.slot)
        return next((seat for seat in found if not {*seat.people}.isdisjoint(trail.people)), None)

    def _deserted(self, trail: Trail) -> Seat | None:
        """A change that an earlier release stored has no timeline, even if its seat was left midway."""
        found = seats_of(self.state.department.times, self.roster, trail.slot)
        return next((seat for seat in found if not seat.holder and trail.first in seat.people), None)

    def _withdrawn(self, trail: Trail, changes: list[SeatChange], until: datetime | None = None) -> Iterator[Step]:
        if not (seat := self._seat(trail)):
            return
        wanted = possible = seat
        chosen = self._chosen_since(trail, changes[0])
        its_past = self._concerns_the_past(changes)
        for change in reversed(changes):
            change = change if its_past and not self._is_a_refusal(change) else replace(change, begun=False)
            was = (change.was or seat.held_by(change.change.before)).retimed(seat.start, seat.end)
            now = (change.now or seat.held_by(change.change.after)).retimed(seat.start, seat.end)
            for old, new in differing(was, now):
                relieved = self._is_relieved_by_hand(old, new, change)
                recorded, old = self._recorded_until(change), old._replace(end=min(old.end, until or old.end))
                wanted = wanted.given(*old[:3], missed=old.missed)
                unworked = [one for one in possible.timeline if not one.counts]  # also those that have just come back
                for holding in (one for one in (*seat.timeline, *unworked) if one.person not in chosen):
                    free = self._free_from(seat, holding, change, whole=until is None)
                    free = max(free, self.now) if relieved and not holding.counts else free
                    start, end = max(old.start, holding.start), min(old.end, holding.end)
                    free = start if old.start >= self.now else max(start, free)
                    for stretch in ((start, min(end, recorded or start)), (free, end)):
                        possible = possible.given(*stretch, old.person, missed=old.missed)
            wanted, possible = _as_marked(wanted, was), _as_marked(possible, was)
        for halfway, _ in list(differing(possible, wanted)):  # nobody keeps what they had only between two such changes
            for one in (one for one in seat.timeline if one.overlaps(*halfway[:2]) and one[2:] != halfway[2:]):
                stretch = max(one.start, halfway.start), min(one.end, halfway.end)
                possible = possible.given(*stretch, one.person, missed=one.missed)
        barred = self._barred_from(seat, possible, changes[0])
        if barred and seat.start < min(barred, self.now) and (until is None or barred < until):
            possible = next(self._withdrawn(trail, changes, until=barred)).possible
        elif barred:
            possible = seat
        causes = (record for change in changes for record in map(self.state.event, change.events) if record)
        yield Step(seat, wanted, possible, withdrawn=True, owed=any(one.event.type != "cancel" for one in causes))

    def _concerns_the_past(self, changes: list[SeatChange]) -> bool:
        """Whether what is taken back now has had a say in who was there. The changes may be left over from others."""
        disruption = self.state.disruption
        ids = {one.id for one in disruption.withdrawn} | disruption.amended
        absences = [one for one in disruption.withdrawn if one.is_absence]
        were_on = (Assignment(*one.was.slot, person) for one in changes if one.was for person in one.was.people)
        return any(not ids.isdisjoint(one.events) for one in changes) or any(
            in_force.cause_of_loss(self.state.department, duty, absences) for duty in were_on
        )

    def _is_a_refusal(self, change: SeatChange) -> bool:
        """Whoever declined was not there, whatever becomes of the incident. Only their own word can be taken back."""
        causes = filter(None, map(self.state.event, change.events))
        declines = (one for one in causes if one.event.type == "decline")
        own = next((one for one in declines if (one.event.day, one.event.duty) == change.change[:2]), None)
        return own is not None and all(one.id != own.id for one in self.state.disruption.withdrawn)

    def _chosen_since(self, trail: Trail, change: SeatChange) -> set[str]:
        """Those to whom someone has given the seat by hand since, which stands."""
        later = trail.steps[trail.steps.index(change) + 1 :]
        imported = {duty.person for step in later if not step.events for duty in step.gains}
        told = (one for one in self.told if one.version >= change.version and one.id not in change.events)
        undone = self.state.disruption.amended | {one.id for one in self.state.disruption.withdrawn if one.is_absence}
        told = (one for one in told if one.incident not in undone)
        return imported | {duty.person for record in told for duty in in_force.gives(record) if duty[:2] == trail.slot}

    def _free_from(self, seat: Seat, holding: Holding, change: SeatChange, *, whole: bool) -> datetime:
        """From when the holding may be given to another. What has passed goes back only if the change recorded it."""
        if holding.start >= self.now:
            return holding.start
        if not holding.counts:
            return holding.start if change.begun else self.now
        if self.state.department.is_workplace(seat.duty):  # whoever was moved there has been there
            return self.now
        if (seat.day, seat.duty, holding.person) in self.unconfirmed:
            return holding.start
        away = (one for one in self.told if one.is_absence and one.event.person == holding.person)
        if change.begun and any(one.start <= self.now < one.end for one in away):  # their absence counts again
            return self.now
        # Whoever was at work when they were wrongly reported away is still there, and can have the rest back.
        mistaken = {one.id for one in self.state.disruption.withdrawn if one.is_absence} | self.state.disruption.amended
        return self.now if whole and change.begun and not mistaken.isdisjoint(change.events) else holding.end

    def _is_relieved_by_hand(self, old: Holding, new: Holding, change: SeatChange) -> bool:
        """Such a person was not there, even if their successor turns out not to have been."""
        absence, causes = self._absence_behind(change), filter(None, map(self.state.event, change.events))
        was_away = absence is not None and absence.event.person == old.person
        successor = Assignment(*change.change[:2], new.person)
        return old.counts and not was_away and any(successor in in_force.gives(one) for one in causes)

    def _recorded_until(self, change: SeatChange) -> datetime | None:
        """Up to when the event that is taken back said who had really been there, if it did."""
        if not (change.begun and change.was and change.now):
            return None
        since = next((old.start for old, _ in differing(change.was, change.now)), self.now)
        for one in filter(None, map(self.state.event, change.events)):
            by = self.state.event(one.cancelled_by) if one.cancelled_by else None
            if not by or by.event.event != one.id:  # it is in force, or has only gone with its incident
                continue
            told = one.told_at.replace(second=0, microsecond=0)
            if one.event.type in ("assign", "swap"):
                return change.now.end if since < told else None
            if one.event.type in ("cancel", "amend", "return") and by.version == self.state.next_version:
                return told
        return None

    def _barred_from(self, seat: Seat, possible: Seat, change: SeatChange) -> datetime | None:
        """From when it would go to someone who is away for another reason."""
        moments = []
        for new in (new for _, new in differing(seat, possible) if new.counts):
            for record in (one for one in self.told if one.is_absence and one.event.person == new.person):
                if change.begun and self._last_told(record) < change.version:  # it has had its say on this seat
                    continue
                pieces = ((max(new.start, one.start), min(new.end, one.end)) for one in in_force.absences_of(record))
                moments += [first for first, last in pieces if first < last]
        return min(moments, default=None)

    def _last_told(self, absence: EventRecord) -> int:
        corrections = self.state.of_incident(absence.id) if absence.amended else ()
        return max([absence.version, *(one.version for one in corrections if one.event.type == "amend")])

    def _reworked(self, trail: Trail, changes: list[SeatChange]) -> Iterator[Step]:
        if not (seat := self._seat(trail)):
            return
        if absence := self._absence_behind(changes[0]):
            lost, department = Assignment(*trail.slot, absence.event.person), self.state.department
            if not in_force.cause_of_loss(department, lost, [absence]):  # after a return, what was handed over stays
                yield from self._withdrawn(trail, changes) if self._is_amended(absence) else ()
                return
            if seat.start < self.now and self._is_amended(absence) and absence.is_absence:
                yield from self._withdrawn(trail, changes, until=absence.start)
        yield from self._repaired_afresh(trail, changes, whole=self.whole_repair)

    def _absence_behind(self, change: SeatChange) -> EventRecord | None:
        """That of the seat's own holder."""
        losers = {duty.person for duty in change.losses} | {change.change.before}
        causes = filter(None, map(self.state.event, change.events))
        return next((one for one in causes if one.is_bar and one.event.person in losers), None)

    def _repaired_afresh(self, trail: Trail, changes: list[SeatChange], *, whole: bool) -> Iterator[Step]:
        """Without `whole`, a substitute stays and only a move goes back."""
        if not (seat := self._seat(trail)):
            return
        if any(leaving in changes or one.duty == (*trail.slot, trail.holder) for one, leaving in self.call_ins):
            return  # a reserve comes first in any case
        first, is_workplace = changes[0], self.state.department.is_workplace(seat.duty)
        is_move = (bool(first.change.before) and not self._absence_behind(first)) or is_workplace
        is_last = trail.steps[-len(changes) :] == changes
        if not is_last or seat.start < self.now or first.was or seat.is_split or not (whole or is_move):
            return
        before = seat.held_by(first.change.before)
        ill = (one for one in self.state.open_ended() if one.event.person == before.holder and one.start < seat.end)
        if not self._is_accepted(trail) and not (is_move and any(ill)):
            yield Step(seat, before, before, withdrawn=False)

    def _is_amended(self, absence: EventRecord) -> bool:
        return absence.id in self.state.disruption.amended

    def _is_accepted(self, trail: Trail) -> bool:
        duty = Assignment(*trail.slot, trail.holder)
        if duty in self.state.disruption.replaced:
            return False
        said = [one for one in self.told if duty in in_force.gives(one) or duty == in_force.answered(one)]
        recent = [one for one in said if one.version >= trail.steps[-1].version or one.event.type == "assign"]
        return bool(recent) and said[-1].event.type != "decline"


def _as_marked(seat: Seat, was: Seat) -> Seat:
    """The earlier timeline, if the same people work the same hours in both: it also says who never came, or missed."""
    changes = [one for pair in differing(was, seat) for one in pair]
    if was.timeline[-1].missed:
        return seat if any(one.counts for one in changes) else was
    return was if was.is_split and not changes else seat

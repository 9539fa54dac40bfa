"""What new facts do to a roster before anyone is looked for: duties are taken out, handed over or marked missed."""

from collections import Counter
from collections.abc import Callable, Container, Iterable
from dataclasses import replace
from datetime import datetime

from planner.domain import Assignment, Place, Roster, Seat
from planner.domain.seats import seats_of, with_seats
from planner.indexing import bits
from planner.model import Problem, Situation, added_breaches
from replanner.repair.leaving import after_absence
from replanner.workplaces.timelines import leaving


def vacated(
    situation: Situation, now: datetime, restore: frozenset[Assignment] = frozenset(), *, recorded: bool = False
) -> Roster:
    """The periods at work, without what absences, restrictions and declines bar.

    Those of `restore` that were missed or left midway for an absence since withdrawn are made whole again.
    If all up to now is `recorded` already, nobody is taken off what they have begun.
    """
    return Vacating(Problem(situation), now, recorded=recorded).run(restore)


def lost_by_vacating(situation: Situation, now: datetime) -> frozenset[Place]:
    """Where those who are taken out would be missed, as in a skill mix. Their own minimums are not among these."""
    roster = Roster.joined(
        [vacated(situation, now, recorded=True), *map(situation.roster.within, situation.neighbours)]
    )
    lost = added_breaches(situation, replace(situation, roster=roster))
    return frozenset(one.place for one in lost if not one.place.person and not one.short and one.level != "cover")


class Vacating:
    """Takes out of a roster, step by step, what the facts bar."""

    def __init__(self, problem: Problem, now: datetime, *, recorded: bool = False) -> None:
        self.problem, self.department, self.now, self.recorded = problem, problem.department, now, recorded
        self._adopt(Roster.joined(problem.situation.roster.within(period) for period in problem.table.periods))

    def _adopt(self, roster: Roster) -> None:
        self.assignments, self.missed = set(roster.assignments), set(roster.missed)
        self.handovers = set(roster.handovers)

    @property
    def roster(self) -> Roster:
        return Roster(frozenset(self.assignments), frozenset(self.missed), frozenset(self.handovers))

    def run(self, restore: frozenset[Assignment]) -> Roster:
        problem, staff = self.problem, self.problem.staff
        for p, row in enumerate(problem.rows_of(restore)):
            for cell in bits(row & problem.table.active):
                self._change(problem.assignment(p, cell), self._made_whole)
        for p, row in enumerate(problem.held):
            for cell in bits(row & (staff.told_away[p] | staff.told_not[p]) & problem.table.active):
                by_the_minute = problem.table.workplaces & staff.overlapped[p] & ~staff.told_not[p]
                if self.recorded and by_the_minute >> cell & 1:
                    self._change(problem.assignment(p, cell), self._while_away)
                else:
                    self._take_off(problem.assignment(p, cell))
        return self.roster

    def _change(self, duty: Assignment, change: Callable[[Seat, str], Seat]) -> None:
        roster = self.roster
        for seat in seats_of(self.department.times, roster, duty[:2]):
            if duty.person in seat.people:
                self._adopt(with_seats(roster, (seat, change(seat, duty.person))))

    def _made_whole(self, seat: Seat, person: str) -> Seat:
        """The person has what they missed, and what nobody has begun since they left."""
        own = (absence for absence in self.problem.situation.facts.absences if absence.person == person)
        if any(absence.start < seat.end and seat.start < absence.end for absence in own):
            return seat
        if any(one.missed and one.person == person for one in seat.timeline):
            return seat.given(*seat.timeline[-1][:2], person)
        if seat.start >= self.now or seat.holder == person:
            return seat
        left = max(n for n, one in enumerate(seat.timeline) if one.person == person)
        rest = seat.timeline[left + 1 :]
        until = next((one.start for one in rest if one.person and one.start < self.now), seat.end)
        return seat.given(rest[0].start, until, person)

    def _while_away(self, seat: Seat, person: str) -> Seat:
        """Of a workplace, the person keeps what the absence leaves."""
        for absence in (one for one in self.problem.situation.facts.absences if one.person == person):
            seat = leaving(seat, person, max(absence.start, self.now), absence.end)
        return seat

    def _take_off(self, duty: Assignment) -> None:
        times = self.department.times(duty.day, duty.duty)
        begun = (times[0] if times else self.department.moment(duty.day)) < self.now
        if times and (begun or any((h.day, h.duty) == duty[:2] for h in self.handovers)):
            self._change(duty, self._without)
        elif not begun:
            self.assignments.discard(duty)

    def _without(self, seat: Seat, person: str) -> Seat:
        facts, seat = self.problem.situation.facts, seat.without(person, since=self.now)
        if self.recorded or seat.holder != person:
            return seat
        if (seat.day, seat.duty, person) in facts.declined and self.now < seat.end:  # whoever declines has not come
            return seat.never_came(person)
        # A restriction, or the margin round an absence, takes nobody off what they have begun.
        for absence in sorted(absence for absence in facts.absences if absence.person == person):
            seat = after_absence(self.department, seat, absence, self.now)
        return seat

    def make_room(self, pins: Iterable[Assignment]) -> None:
        """For new pins on duties that have begun, which record what really happened.

        Each takes the place of someone who missed the duty, or else of one holder if the duty is full.
        """
        table, pinned, arrived = self.problem.table, self.problem.situation.facts.pins, Counter[int]()
        for pin in sorted(pins):
            times, cell = self.department.times(pin.day, pin.duty), table.cell(pin.day, pin.duty)
            if cell is None or not times or times[0] >= self.now:
                continue
            holders = [held for held in self.assignments if held[:2] == pin[:2]]
            most, arrived[cell] = table.demand[cell].most, arrived[cell] + 1
            full = most is not None and len(holders) + arrived[cell] > most
            if holders and (full or not self.missed.isdisjoint(holders)):
                self._change(
                    min(holders, key=lambda held: (held not in self.missed, held in pinned, held)), Seat.without
                )


def with_successors(
    roster: Roster, newcomers: frozenset[Assignment], now: datetime | None = None, pins: Container[Assignment] = ()
) -> Roster:
    """Whoever newly holds a duty that was left midway takes over the rest: no earlier than `now`, unless pinned."""
    handovers = set(roster.handovers)
    for duty in sorted(newcomers):
        if left := min((h for h in handovers if (h.day, h.duty, h.successor) == (*duty[:2], "")), default=None):
            since = now if now and now > left.at and duty not in pins else None
            handovers ^= {left, replace(left, successor=duty.person, since=since)}
    return replace(roster, handovers=frozenset(handovers))

"""What new facts do to a roster before anyone is looked for: duties are taken out, handed over or marked missed."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

from planner.domain import Assignment, Handover, Roster
from planner.indexing import bits
from planner.model import Problem, Situation


def vacated(situation: Situation, now: datetime, restore: frozenset[Assignment] = frozenset()) -> Roster:
    """The periods at work, without what absences, restrictions and declines bar.

    Those of `restore` that were missed or left midway for an absence since withdrawn are made whole again.
    """
    return Vacating(Problem(situation), now).run(restore)


class Vacating:
    """Takes out of a roster, step by step, what the facts bar."""

    def __init__(self, problem: Problem, now: datetime) -> None:
        self.problem, self.department, self.now = problem, problem.department, now
        roster = Roster.joined(problem.situation.roster.within(period) for period in problem.table.periods)
        self.assignments, self.missed = set(roster.assignments), set(roster.missed)
        self.handovers = set(roster.handovers)

    @property
    def roster(self) -> Roster:
        return Roster(frozenset(self.assignments), frozenset(self.missed), frozenset(self.handovers))

    def run(self, restore: frozenset[Assignment]) -> Roster:
        problem, staff = self.problem, self.problem.staff
        for p, row in enumerate(problem.rows_of(restore)):
            for cell in bits(row & ~staff.overlapped[p] & problem.table.active):
                self._make_whole(problem.assignment(p, cell))
        for p, row in enumerate(problem.held):
            barred = (staff.told_away[p] | staff.told_not[p]) & problem.table.active
            for cell in bits(row & barred & ~problem.left_midway[p]):
                self._take_off(problem.assignment(p, cell))
        return self.roster

    def _make_whole(self, assignment: Assignment) -> None:
        self.missed.discard(assignment)
        for handover in [h for h in self.handovers if (h.day, h.duty, h.person) == assignment]:
            if not handover.successor or handover.at >= self.now:
                self.handovers.remove(handover)
                self.assignments.discard(assignment._replace(person=handover.successor))
                self.assignments.add(assignment)

    def _take_off(self, assignment: Assignment) -> None:
        midnight = self.department.moment(assignment.day)
        start, end = self.department.times(assignment.day, assignment.duty) or (midnight, midnight)
        relief = self._relief_by(assignment)
        start = relief.at if relief else start
        if start >= self.now:
            self._give_up(assignment)
        elif assignment in self.problem.situation.facts.declined and self.now < end:
            self._give_up(assignment, None if relief else start)  # whoever declines has not come
        elif absent_from := self._absent_from(assignment.person, start, end):
            self._interrupt(assignment, start, end, absent_from)
        # Otherwise it has begun, and only a restriction or the margin round an absence is against it.

    def _absent_from(self, person: str, start: datetime, end: datetime) -> datetime | None:
        own = (absence for absence in self.problem.situation.facts.absences if absence.person == person)
        return min((absence.start for absence in own if absence.start < end and start < absence.end), default=None)

    def _interrupt(self, assignment: Assignment, start: datetime, end: datetime, absent_from: datetime) -> None:
        """For a duty that has begun, and that an absence runs into."""
        over, from_the_start = end <= self.now, absent_from <= start
        if over and from_the_start:
            self.missed.add(assignment)
        elif not self.department.duty[assignment.duty].placement:
            # An absence given by its day says nothing of the hour, so the duty is left when the absence is told.
            timed = not from_the_start and absent_from != self.department.moment(self.department.day_at(absent_from))
            self._give_up(assignment, absent_from if timed or over else max(absent_from, self.now))
        elif from_the_start:
            self.assignments.remove(assignment)

    def _relief_by(self, assignment: Assignment) -> Handover | None:
        return next((h for h in self.handovers if (h.day, h.duty, h.successor) == assignment), None)

    def _give_up(self, assignment: Assignment, at: datetime | None = None) -> None:
        """At a moment; or else altogether, so that a handover to this person waits for a successor again."""
        self.assignments.discard(assignment)
        if at:
            self.handovers.add(Handover(assignment.day, assignment.duty, at, assignment.person))
        elif relief := self._relief_by(assignment):
            self.handovers ^= {relief, replace(relief, successor="")}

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
                leaving = min(holders, key=lambda held: (held not in self.missed, held in pinned, held))
                self.missed.discard(leaving)
                self._give_up(leaving)


def with_successors(roster: Roster, newcomers: frozenset[Assignment]) -> Roster:
    """Whoever newly holds a duty that was left midway has taken over the rest of it."""
    handovers = set(roster.handovers)
    for day, duty, person in sorted(newcomers):
        if waiting := [h for h in handovers if (h.day, h.duty, h.successor) == (day, duty, "")]:
            handovers ^= {min(waiting), replace(min(waiting), successor=person)}
    return replace(roster, handovers=frozenset(handovers))

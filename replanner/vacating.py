"""What new facts do to a roster before anyone is looked for: duties are taken out, handed over or marked missed."""

from dataclasses import replace
from datetime import datetime

from planner.problem import Problem
from planner.roster import Assignment, Handover, Roster
from planner.situation import Situation
from planner.terms import bits


def vacated(situation: Situation, now: datetime, restore: frozenset[Assignment] = frozenset()) -> Roster:
    """The periods at work, without what absences, restrictions and declines bar.

    Those of `restore` that were missed or left midway for an absence since withdrawn are made whole again.
    """
    return Vacating(Problem(situation), now).run(restore)


class Vacating:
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
        relieved = next((h for h in self.handovers if (h.day, h.duty, h.successor) == assignment), None)
        start = relieved.at if relieved else start
        declined = assignment in self.problem.situation.facts.declined
        leaves = min(
            (
                absence.start
                for absence in self.problem.situation.facts.absences
                if absence.person == assignment.person and absence.start < end and start < absence.end
            ),
            default=None,
        )
        if start >= self.now or (declined and self.now < end):
            self._give_up(assignment, relieved, None if relieved or start >= self.now else start)
        elif leaves is None:
            return  # it has begun, and only a restriction or the margin round an absence is against it
        elif end <= self.now and leaves <= start:
            self.missed.add(assignment)
        elif self.department.duty[assignment.duty].placement:
            if leaves <= start:
                self.assignments.remove(assignment)
        else:
            # An absence given by its day says nothing of the hour, so the duty is left when the absence is told.
            timed = leaves > start and leaves != self.department.moment(self.department.day_at(leaves))
            self._give_up(assignment, None, leaves if timed or end <= self.now else max(leaves, self.now))

    def _give_up(self, assignment: Assignment, relieved: Handover | None, at: datetime | None) -> None:
        self.assignments.discard(assignment)
        if relieved:
            self.handovers ^= {relieved, replace(relieved, successor="")}
        if at:
            self.handovers.add(Handover(assignment.day, assignment.duty, at, assignment.person))

    def make_room(self, pin: Assignment) -> None:
        """For a pin on a duty that has begun, which records what really happened: one holder of a full duty goes."""
        cell = self.problem.table.cell(pin.day, pin.duty)
        demand = self.problem.table.demand.get(-1 if cell is None else cell)
        holders = sorted(a for a in self.assignments if (a.day, a.duty) == (pin.day, pin.duty) and a != pin)
        missed = [holder for holder in holders if holder in self.missed]
        full = demand is not None and demand.most is not None and len(holders) >= demand.most
        for holder in missed[:1] or (
            sorted(holders, key=self.problem.situation.facts.pins.__contains__)[:1] if full else []
        ):
            self.missed.discard(holder)
            self._give_up(
                holder, next((h for h in self.handovers if (h.day, h.duty, h.successor) == holder), None), None
            )


def with_successors(roster: Roster, newcomers: frozenset[Assignment]) -> Roster:
    """Whoever newly holds a duty that was left midway has taken over the rest of it."""
    handovers = set(roster.handovers)
    for day, duty, person in sorted(newcomers):
        if waiting := [h for h in handovers if (h.day, h.duty, h.successor) == (day, duty, "")]:
            handovers ^= {min(waiting), replace(min(waiting), successor=person)}
    return replace(roster, handovers=frozenset(handovers))

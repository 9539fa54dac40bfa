"""Repairs a roster after new facts, with the fewest changes."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from itertools import zip_longest

from planner.board import Board
from planner.periods import Period
from planner.problem import Problem
from planner.results import Place, Slot
from planner.roster import Assignment, Roster
from planner.scoring import added_on_board, open_seats
from planner.search.deadline import Deadline
from planner.situation import Situation
from planner.terms import mask_or
from replanner.repair_goal import Goal
from replanner.repair_search import Search
from replanner.results import Change, Repair
from replanner.substitutes import verdicts_on
from replanner.vacating import Vacating, with_successors

NEAR_MISSES = 3
MOST_SEATS_EXPLAINED = 30


def repair(
    situation: Situation,
    now: datetime,
    *,
    seconds: float,
    alternatives: int = 0,
    restore: frozenset[Assignment] = frozenset(),
    mend: frozenset[Place] = frozenset(),
    leave_open: frozenset[Slot] = frozenset(),
) -> Repair:
    """The situation holds the published roster and the new facts. With no seconds, no solver is used.

    `restore` are assignments to move back to, `mend` inherited breaches to clear, and `leave_open` seats that wait
    for a decision. A new pin on a duty yet to come is refused if it cannot be kept without a `never` breach.
    """
    deadline = Deadline.after(seconds)
    problem = _vacated(situation, now, restore)
    goal = Goal(problem, situation.roster, now, restore, mend, leave_open)
    search, away = Search(goal), _days_away(problem, now)
    board, proven = search.run(deadline, away)
    best, others = _result(goal, situation.roster, board, proven), []
    for _ in range(alternatives):
        if not goal.given(board):
            break
        goal.exclude(board)
        board, _ = search.run(Deadline.after(seconds), away)
        other = _result(goal, situation.roster, board, proven=False)
        if len(other.open) > len(best.open):
            break
        others.append(other)
    return replace(best, alternatives=tuple(others))


def _vacated(situation: Situation, now: datetime, restore: frozenset[Assignment]) -> Problem:
    vacating = Vacating(Problem(situation), now)
    vacating.run(restore)
    for pin in sorted(situation.facts.pins - situation.roster.assignments):
        times = situation.department.times(pin.day, pin.duty)
        if times and times[0] < now and any(pin.day in period for period in situation.periods):
            vacating.make_room(pin)
    neighbours = [situation.roster.within(period) for period in situation.neighbours]
    return vacating.problem.with_roster(Roster.joined([vacating.roster, *neighbours]))


def _days_away(problem: Problem, now: datetime) -> int:
    """The days of the absences told last, on which a team may need a float although no duty is lost."""
    absences, day_at = problem.situation.facts.absences, problem.department.day_at
    latest = max((absence.told or now for absence in absences), default=now)
    recent = (absence for absence in absences if (absence.told or now) == latest)
    return mask_or(problem.table.during(Period(day_at(absence.start), day_at(absence.end))) for absence in recent)


def _result(goal: Goal, published: Roster, board: Board, proven: bool) -> Repair:
    problem, table = goal.problem, goal.problem.table
    roster = problem.roster_of(board)
    before = Roster.joined(published.within(period) for period in table.periods).assignments
    roster = with_successors(roster, roster.assignments - problem.situation.roster.assignments)
    changes = _changes(before - roster.assignments, roster.assignments - before)
    moves = [change for change in changes if problem.department.duty[change.duty].placement]
    changes = [change for change in changes if change not in moves]
    seats = [(slot, cell) for slot in open_seats(problem, board) if (cell := table.cell(*slot)) is not None]
    seats = [(slot, cell) for slot, cell in seats if not goal.over >> cell & 1]
    opened = {Slot(change.day, change.duty) for change in changes if not change.after}
    near_misses = {
        slot: tuple(v for v in verdicts_on(problem, board, goal.ranking, cell, vacancy=True) if v.rules)[:NEAR_MISSES]
        for slot, cell in list({slot: cell for slot, cell in seats if slot in opened}.items())[:MOST_SEATS_EXPLAINED]
    }
    return Repair(
        roster,
        tuple(changes),
        tuple(moves),
        tuple(slot for slot, _ in seats),
        tuple(added_on_board(problem, goal.baseline, board)),
        near_misses,
        {change: _why(goal, change) for change in changes if change.after},
        proven,
    )


def _changes(taken: Iterable[Assignment], given: Iterable[Assignment]) -> list[Change]:
    seats: defaultdict[Slot, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for side, assignments in enumerate((taken, given)):
        for day, duty, person in sorted(assignments):
            seats[Slot(day, duty)][side].append(person)
    return [Change(*slot, *pair) for slot in sorted(seats) for pair in zip_longest(*seats[slot], fillvalue="")]


def _why(goal: Goal, change: Change) -> str:
    staff, cell = goal.problem.staff, goal.problem.table.cell(change.day, change.duty)
    assert cell is not None
    p, bit = staff.number[change.after], 1 << cell
    name = staff.people[p].name
    if goal.new_pins[p] & bit:
        return f"{name} was assigned by hand."
    if goal.restore[p] & bit or goal.baseline.rows[p] & bit:
        return f"{name} had this duty before."
    chained = change.before and goal.start.rows[staff.number[change.before]] & bit
    freeing = f" This frees {staff.people[staff.number[change.before]].name} for another duty." if chained else ""
    return f"{name} is free and qualified, {goal.ranking.grounds(p, cell)}.{freeing}"

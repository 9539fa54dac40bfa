"""Repairs a roster after new facts, with the fewest changes."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import islice, zip_longest

from planner.domain import Assignment, Period, Place, Roster, Slot
from planner.indexing import bits, mask_or
from planner.model import AssignmentMatrix, Problem, Situation, added_on_matrix, open_seats
from planner.search.deadline import Deadline
from replanner.leeway import Leeway
from replanner.repair_goal import Goal
from replanner.repair_search import POLISH_SECONDS, Search
from replanner.results import Change, Repair, Verdict
from replanner.substitutes import near_misses, passed_over
from replanner.vacating import Vacating, with_successors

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
    spread: bool = False,
) -> Repair:
    """The situation holds the published roster and the new facts. With no seconds, no solver is used.

    `restore` are assignments to move back to, `mend` inherited breaches to clear, and `leave_open` seats that wait
    for a decision. A new pin on a duty yet to come is refused if it cannot be kept without a `never` breach.
    With `spread`, which suits a draft, the duties that change hands are shared out evenly, not among the fewest people.
    """
    deadline = Deadline.after(seconds)
    problem = _vacated(situation, now, restore)
    goal = Goal(Leeway(problem, situation.roster, now, mend, leave_open), situation.roster, restore)
    search = Search(goal, _days_away(problem, now))
    best, proven = search.run(deadline)
    if spread and seconds:
        best = _shared_out(goal, best, min(seconds, POLISH_SECONDS))
    others = (_result(goal, situation, board) for board in islice(_alternatives(search, best, seconds), alternatives))
    return replace(_result(goal, situation, best), proven=proven, alternatives=tuple(others))


def _shared_out(goal: Goal, board: AssignmentMatrix, seconds: float) -> AssignmentMatrix:
    """The same seats change hands, and go to those who have least. A single one has gone by the ledger already."""
    leeway = goal.leeway
    given = [cells & ~goal.restore[p] for p, cells in leeway.given(board).items()]
    if sum(cells.bit_count() for cells in given) < 2:
        return board
    from planner.search.spread import evened  # it loads the solver

    seats, rows = mask_or(given), enumerate(zip(leeway.free, leeway.baseline.rows, goal.restore, strict=True))
    free = {p: cells & seats & ~held & ~restored for p, (cells, held, restored) in rows}
    return evened(goal.problem, board, free, Deadline.after(seconds))


def _alternatives(search: Search, best: AssignmentMatrix, seconds: float) -> Iterator[AssignmentMatrix]:
    """The next best repairs that leave no more open. None makes all the changes of an earlier one."""
    goal, board = search.goal, best
    while goal.leeway.given(board):
        goal.exclude(board)
        board, _ = search.run(Deadline.after(seconds))
        if goal.lacking(board) > goal.lacking(best):
            return
        yield board


def _vacated(situation: Situation, now: datetime, restore: frozenset[Assignment]) -> Problem:
    vacating = Vacating(Problem(situation), now)
    vacating.run(restore)
    vacating.make_room(situation.facts.pins - situation.roster.assignments)
    neighbours = [situation.roster.within(period) for period in situation.neighbours]
    return vacating.problem.with_roster(Roster.joined([vacating.roster, *neighbours]))


def _days_away(problem: Problem, now: datetime) -> int:
    """The days of the absences told last, on which a team may need a float although no duty is lost."""
    absences, day_at = problem.situation.facts.absences, problem.department.day_at
    latest = max((absence.told or now for absence in absences), default=now)
    recent = (absence for absence in absences if (absence.told or now) == latest)
    return mask_or(problem.table.during(Period(day_at(absence.start), day_at(absence.end))) for absence in recent)


def _result(goal: Goal, published: Situation, board: AssignmentMatrix) -> Repair:
    problem, table = goal.problem, goal.problem.table
    roster = problem.roster_of(board)
    roster = with_successors(roster, roster.assignments - problem.situation.roster.assignments)
    taken = (a for a in published.roster.assignments - roster.assignments if any(a.day in p for p in table.periods))
    changed = _changes(taken, roster.assignments - published.roster.assignments)
    floats = {duty.name for duty in table.duties if duty.placement}
    changes = tuple(change for change in changed if change.duty not in floats)
    over, given = set(bits(goal.leeway.over)), goal.leeway.given(board)
    still_open = tuple(slot for slot in open_seats(problem, board) if table.cell(*slot) not in over)
    return Repair(
        roster,
        changes,
        moves=tuple(change for change in changed if change.duty in floats),
        open=still_open,
        added=tuple(added_on_matrix(problem, goal.leeway.baseline, board)),
        near_misses=_near_misses(goal, board, still_open, changes),
        why={change: _why(goal, board, change, given) for change in changes if change.after},
        proven=False,
    )


def _near_misses(
    goal: Goal, board: AssignmentMatrix, still_open: Sequence[Slot], changes: Iterable[Change]
) -> dict[Slot, tuple[Verdict, ...]]:
    """For the duties that it opens and then, unless cover is priced, for those that were open before."""
    problem, opened = goal.problem, {Slot(change.day, change.duty) for change in changes if not change.after}
    slots = [slot for slot in still_open if slot in opened]
    slots += still_open if any(rule.level == "cover" for rule in problem.department.rules) else ()
    cells = {slot: cell for slot in slots if (cell := problem.table.cell(*slot)) is not None}
    explained = islice(cells.items(), MOST_SEATS_EXPLAINED)
    return {slot: near_misses(problem, board, goal.ranking, cell) for slot, cell in explained}


def _changes(taken: Iterable[Assignment], given: Iterable[Assignment]) -> list[Change]:
    seats: defaultdict[Slot, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for side, assignments in enumerate((taken, given)):
        for day, duty, person in sorted(assignments):
            seats[Slot(day, duty)][side].append(person)
    return [Change(*slot, *pair) for slot in sorted(seats) for pair in zip_longest(*seats[slot], fillvalue="")]


def _why(goal: Goal, board: AssignmentMatrix, change: Change, given: Container[int]) -> str:
    staff, cell = goal.problem.staff, goal.problem.table.cell(change.day, change.duty)
    assert cell is not None
    p, bit = staff.number[change.after], 1 << cell
    name = staff.people[p].name
    if goal.leeway.new_pins[p] & bit:
        return f"{name} was assigned by hand."
    if goal.restore[p] & bit or goal.leeway.baseline.rows[p] & bit:
        return f"{name} had this duty before."
    former = staff.number.get(change.before)
    chained = former is not None and former in given and goal.leeway.start.rows[former] & bit
    freeing = f" This frees {staff.people[staff.number[change.before]].name} for another duty." if chained else ""
    return f"{name} is free and qualified, {goal.ranking.grounds(p, cell)}.{freeing}{_why_not(goal, board, cell, p)}"


def _why_not(goal: Goal, board: AssignmentMatrix, cell: int, chosen: int) -> str:
    first = passed_over(goal.problem, goal.leeway.start, goal.ranking, cell, chosen)
    if first is None or board.rows[first] >> cell & 1 or not (objection := goal.objection(board, cell, chosen, first)):
        return ""
    return f" {goal.problem.staff.people[first].name} was first on the list, but {objection}."

"""Turns the matrix that the search chose into a `Repair`: its changes, why each was made, and what stays open."""

from collections.abc import Container, Iterable, Sequence
from itertools import islice

from planner.domain import Message, Roster, Slot, joined
from planner.indexing import bits
from planner.model import AssignmentMatrix, added_on_matrix, open_seats
from replanner.differences import differences, duties_only, is_placement
from replanner.repair.objective import Objective
from replanner.repair.vacating import with_successors
from replanner.results import Change, Repair, Verdict
from replanner.substitutes.obstacles import near_misses, passed_over

MOST_SEATS_EXPLAINED = 30


def outcome_of(objective: Objective, published: Roster, matrix: AssignmentMatrix) -> Repair:
    problem, table = objective.problem, objective.problem.table
    roster = problem.roster_of(matrix)
    roster = with_successors(roster, roster.assignments - problem.situation.roster.assignments)
    changed = differences(Roster.joined(map(published.within, table.periods)), roster)
    changes = duties_only(problem.department, changed)
    over, given = set(bits(objective.scope.over)), objective.scope.given(matrix)
    still_open = tuple(slot for slot in open_seats(problem, matrix) if table.cell(*slot) not in over)
    return Repair(
        roster,
        changes,
        moves=tuple(change for change in changed if is_placement(problem.department, change.duty)),
        open=still_open,
        added=tuple(added_on_matrix(problem, objective.scope.baseline, matrix)),
        near_misses=_near_misses(objective, matrix, still_open, changes),
        why={change: _why(objective, matrix, change, given) for change in changes if change.after},
        proven=False,
    )


def _near_misses(
    objective: Objective, matrix: AssignmentMatrix, still_open: Sequence[Slot], changes: Iterable[Change]
) -> dict[Slot, tuple[Verdict, ...]]:
    """For the duties that it opens and then, unless cover is priced, for those that were open before."""
    problem, opened = objective.problem, {Slot(change.day, change.duty) for change in changes if not change.after}
    slots = [slot for slot in still_open if slot in opened]
    slots += still_open if any(rule.level == "cover" for rule in problem.department.rules) else ()
    cells = {slot: cell for slot in slots if (cell := problem.table.cell(*slot)) is not None}
    explained = islice(cells.items(), MOST_SEATS_EXPLAINED)
    return {slot: near_misses(problem, matrix, objective.ranking, cell) for slot, cell in explained}


def _why(objective: Objective, matrix: AssignmentMatrix, change: Change, given: Container[int]) -> Message:
    problem, scope, ranking = objective.problem, objective.scope, objective.ranking
    staff, cell = problem.staff, problem.table.cell(change.day, change.duty)
    assert cell is not None
    p, bit = staff.number[change.after], 1 << cell
    name = staff.people[p].name
    if scope.new_pins[p] & bit:
        return Message("why.by-hand", "{name} was assigned by hand.", name=name)
    if objective.restore[p] & bit or scope.baseline.rows[p] & bit:
        return Message("why.restored", "{name} had this duty before.", name=name)
    said = [Message("why.free", "{name} is free and qualified, {why}.", name=name, why=ranking.grounds(p, cell))]
    former = staff.number.get(change.before)
    if former is not None and former in given and scope.start.rows[former] & bit:
        said.append(Message("why.frees", "This frees {name} for another duty.", name=staff.people[former].name))
    first = passed_over(problem, scope.start, ranking, cell, p)
    if first is not None and not matrix.rows[first] & bit and (against := objective.objection(matrix, cell, p, first)):
        why_not = "{name} was first on the list, but {objection}."
        said.append(Message("why.passed-over", why_not, name=staff.people[first].name, objection=against))
    return joined(said, " ")

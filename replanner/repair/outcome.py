"""Turns the matrix that the search chose into a `Repair`: its changes, why each was made, and what stays open."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import replace
from datetime import date, datetime
from itertools import islice

from planner.domain import Assignment, Breach, Handover, Message, Roster, Slot, joined
from planner.indexing import bits
from planner.model import AssignmentMatrix, added_on_matrix, breach_of, open_seats
from replanner.differences import differences, duties_only, is_placement
from replanner.repair.leaving import off_reserves
from replanner.repair.objective import Objective
from replanner.repair.reach import bent_on_matrix, nevers_on_matrix
from replanner.repair.scope import RepairScope
from replanner.repair.vacating import with_successors
from replanner.results import Change, Repair, Verdict
from replanner.substitutes.obstacles import near_misses, passed_over
from replanner.substitutes.order import CallOrder
from replanner.workplaces.chains import Chains
from replanner.workplaces.timelines import with_moves

MOST_SEATS_EXPLAINED = 30


def outcome_of(objective: Objective, published: Roster, matrix: AssignmentMatrix) -> Repair:
    problem, scope, table = objective.problem, objective.scope, objective.problem.table
    roster = _roster_of(objective.scope, matrix)
    changed = differences(Roster.joined(map(published.within, table.periods)), roster)
    changes = duties_only(problem.department, changed)
    over, given = set(bits(scope.over)), scope.given(matrix)
    still_open = tuple(slot for slot in open_seats(problem, matrix) if table.cell(*slot) not in over)
    added = [breach for breach in added_on_matrix(problem, scope.baseline, matrix) if not breach.short]
    added += [breach for breach in _with_the_day_so_far(scope, matrix) if breach.place not in {b.place for b in added}]
    nevers = nevers_on_matrix(problem, matrix, {change.after for change in changes})
    bent = bent_on_matrix(problem, scope.baseline, matrix)
    bending = {duty: breach for breach in (*bent, *added) if breach.level == "must" for duty in breach.assignments}
    why = {one: _why(objective, matrix, one, given, bending.get(_gained(one))) for one in changes if one.after}
    dropped = (one for one in changes if not one.after and one[:3] in problem.situation.roster.assignments)
    return Repair(
        roster,
        changes,
        moves=tuple(change for change in changed if is_placement(problem.department, change.duty)),
        open=still_open,
        added=tuple(added),
        near_misses=_near_misses(objective, matrix, still_open, changes),
        why=why | {change: _why_dropped(objective, change, changes) for change in dropped},
        proven=False,
        bent=tuple(bent),
        short=tuple(breach_of(problem, matrix, *owned) for owned in objective.shortfalls(matrix)),
        inherited=tuple(one for one in nevers if one.place not in {breach.place for breach in added}),
    )


def _with_the_day_so_far(scope: RepairScope, matrix: AssignmentMatrix) -> list[Breach]:
    """Whoever leaves a running workplace for a duty has been at work all the same, which may make too long a day."""
    problem, table = scope.problem, scope.problem.table
    rows = zip(matrix.rows, problem.held, strict=True)
    worked = [
        row | held & scope.begun & table.workplaces if row & ~held & ~table.placements else row for row, held in rows
    ]
    if worked == list(matrix.rows):
        return []
    at_once = {rule.name for rule in problem.department.rules if rule.exclusive_per == "moment"}
    added = added_on_matrix(problem, scope.baseline, problem.matrix(worked))
    return [one for one in added if one.place.person and not one.short and one.place.rule not in at_once]


def _roster_of(scope: RepairScope, matrix: AssignmentMatrix) -> Roster:
    """Whoever comes to something that has begun comes now."""
    problem, now, pins = scope.problem, scope.now, scope.problem.situation.facts.pins
    places, old = problem.table.workplaces, problem.situation.roster.assignments
    left = [0] * len(matrix.rows)  # these are left by their timelines, as the workplaces are
    for person, _, leaves in scope.calls.made_in(matrix):
        left[person] |= leaves
    rows = zip(matrix.rows, problem.held, (places | cells for cells in left), strict=True)
    roster = problem.roster_of(problem.matrix(row & ~timed | held & timed for row, held, timed in rows))
    reserves = (problem.assignment(p, cell) for p, cells in enumerate(left) for cell in bits(cells))
    roster = off_reserves(problem.department, roster, reserves, now)
    newcomers = roster.assignments - old
    roster = with_successors(roster, newcomers, now, pins)
    successors = {(h.day, h.duty, h.successor) for h in roster.handovers} | pins
    late = (one for one in newcomers - successors if (times := problem.department.times(*one[:2])) and times[0] < now)
    roster = replace(roster, handovers=roster.handovers | {Handover(*one[:2], now, "", one.person) for one in late})
    moved = [(p, cell) for p, cells in matrix.differences(scope.baseline).items() for cell in bits(cells & places)]
    taken = {problem.assignment(p, cell) for p, cell in moved if problem.held[p] >> cell & 1}
    given = {problem.assignment(*pair) for pair in moved} - taken
    for since, own in _waiting_for_arrivals(scope, taken, given).items():
        roster = with_moves(problem.department, roster, taken & own, given & own, since)
        taken, given = taken - own, given - own
    return with_moves(problem.department, roster, taken, given | newcomers, now) if moved else roster


def _waiting_for_arrivals(
    scope: RepairScope, taken: set[Assignment], given: set[Assignment]
) -> dict[datetime, set[Assignment]]:
    """If a workplace can spare someone only once another has come, that day's moves are made from then."""
    problem, pins = scope.problem, scope.problem.situation.facts.pins
    moving = {(one.day, one.person) for one in taken} & {(one.day, one.person) for one in given - pins}
    left, since = {one[:2] for one in taken if (one.day, one.person) in moving}, dict[date, datetime]()
    for h in (h for h in problem.situation.roster.handovers if (h.day, h.duty) in left):
        if (h.day, h.duty, h.successor) in pins:
            since[h.day] = max(since.get(h.day, scope.now), h.since or h.at)
    return {
        moment: {one for one in taken | given if one.day == day and (day, one.person) in moving}
        for day, moment in since.items()
    }


def _gained(change: Change) -> Assignment:
    return Assignment(change.day, change.duty, change.after)


def _why_dropped(objective: Objective, change: Change, changes: Iterable[Change]) -> Message:
    """For someone who is not away, and loses a duty to nobody."""
    name = objective.problem.staff.people[objective.problem.staff.number[change.before]].name
    instead = (other for other in changes if other.after == change.before)
    if not (nearest := min(instead, key=lambda other: abs(other.day - change.day), default=None)):
        return Message("why.dropped", "The rules do not let {name} keep it.", name=name)
    words = "This frees {name} for {duty} on {day}."
    return Message("why.dropped-for", words, name=name, duty=nearest.duty, day=nearest.day)


def _near_misses(
    objective: Objective, matrix: AssignmentMatrix, still_open: Sequence[Slot], changes: Iterable[Change]
) -> dict[Slot, tuple[Verdict, ...]]:
    """For the duties that it opens and then, unless cover is priced, for those that were open before."""
    problem, opened = objective.problem, {Slot(change.day, change.duty) for change in changes if not change.after}
    slots = [slot for slot in still_open if slot in opened]
    slots += still_open if any(rule.level == "cover" for rule in problem.department.rules) else ()
    cells = {slot: cell for slot in slots if (cell := problem.table.cell(*slot)) is not None}
    explained = islice(cells.items(), MOST_SEATS_EXPLAINED)
    chains = Chains(objective.scope.workplaces, matrix, matrix)
    return {slot: near_misses(chains, objective.ranking, cell) for slot, cell in explained}


def _why(
    objective: Objective, matrix: AssignmentMatrix, change: Change, given: Container[int], bent: Breach | None
) -> Message:
    problem, scope, ranking = objective.problem, objective.scope, objective.turns
    staff, cell = problem.staff, problem.table.cell(change.day, change.duty)
    assert cell is not None
    p, bit = staff.number[change.after], 1 << cell
    name = staff.people[p].name
    if scope.new_pins[p] & bit:
        return Message("why.by-hand", "{name} was assigned by hand.", name=name)
    if objective.restore[p] & bit or scope.baseline.rows[p] & bit:
        return Message("why.restored", "{name} had this duty before.", name=name)
    said = [Message("why.free", "{name} is free and qualified, {why}.", name=name, why=ranking.grounds(p, cell))]
    if call := next((one for one in scope.calls.for_cell(cell) if one.person == p), None):
        reserve = problem.table.slot(scope.calls.reserves.reserve(call)).duty
        said = [Message("why.reserve", "{name} is on {reserve}, and is asked first.", name=name, reserve=reserve)]
        said += [Message("why.bent", "This bends the rule {rule}.", rule=bent.place.rule)] if bent else []
    elif bent:
        words = "{name} is qualified, but this bends the rule {rule}."
        said = [Message("why.bends", words, name=name, rule=bent.place.rule)]
    former = staff.number.get(change.before)
    if former is not None and former in given and scope.start.rows[former] & bit:
        said.append(Message("why.frees", "This frees {name} for another duty.", name=staff.people[former].name))
    order = CallOrder(Chains(scope.workplaces, scope.start, scope.start), ranking, scope.now)
    first = passed_over(order, cell, p, None if former is None or scope.start.rows[former] & bit else former)
    if first and not matrix.rows[first.person] & bit:
        against = objective.objection(matrix, cell, p, first.person, first.gains & ~bit)
        why_not, other = "{name} was first on the list, but {objection}.", staff.people[first.person].name
        said += [Message("why.passed-over", why_not, name=other, objection=against)] if against else []
    return joined(said, " ")

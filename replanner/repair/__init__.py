"""Repairs a roster after new facts, with the fewest changes."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from functools import partial
from itertools import islice

from planner.domain import Absence, Assignment, Period, Place, Roster, Slot
from planner.indexing import mask_or
from planner.model import AssignmentMatrix, Problem, Situation
from planner.search.deadline import Deadline
from replanner.repair.objective import Objective
from replanner.repair.outcome import outcome_of
from replanner.repair.scope import RepairScope
from replanner.repair.search import POLISH_SECONDS, RepairSearch
from replanner.repair.vacating import Vacating
from replanner.results import Repair
from replanner.substitutes.ranking import Ranking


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
    keep: frozenset[Assignment] = frozenset(),
    recorded: bool = False,
    workplaces_only: bool = False,
    for_shortfalls: bool = True,
) -> Repair:
    """The situation holds the published roster and the new facts. With no seconds, no solver is used.

    `restore` are assignments to move back to, `mend` inherited breaches to clear, and `leave_open` seats that wait
    for a decision. A new pin on a duty yet to come is refused if it cannot be kept without a `never` breach.
    With `spread`, which suits a draft, the duties that change hands are shared out evenly, not among the fewest people,
    and no reserve is called in.
    Among equally small repairs, those in `keep` are given first. `recorded` is as for `vacated`.
    With `workplaces_only`, no duty changes hands. Without `for_shortfalls`, none does just to staff a workplace.
    """
    deadline = Deadline.after(seconds)
    problem = _vacated(Vacating(Problem(situation), now, recorded=recorded), restore)
    scope = RepairScope(
        problem,
        situation.roster,
        now,
        mend,
        leave_open,
        workplaces_only=workplaces_only,
        call_in=not spread,
        restore=restore,
    )
    objective = Objective(scope, situation.roster, restore, keep)
    if objective.gaps and sum(lost.bit_count() for lost in scope.published.differences(scope.baseline).values()) <= 1:
        objective.turns = _as_listed(situation, now)
    search = RepairSearch(objective, _days_away(problem, now), for_shortfalls=for_shortfalls)
    best, proven = search.run(deadline)
    if spread and seconds:
        best = _shared_out(objective, best, min(seconds, POLISH_SECONDS))
    others = islice(_alternatives(search, best, seconds), alternatives)
    outcome = partial(outcome_of, objective, situation.roster)
    return replace(outcome(best), proven=proven, alternatives=tuple(map(outcome, others)))


def _shared_out(objective: Objective, matrix: AssignmentMatrix, seconds: float) -> AssignmentMatrix:
    """The same seats change hands, and go to those who have least. A single one has gone by the ledger already."""
    scope = objective.scope
    given = [cells & ~objective.restore[p] for p, cells in scope.given(matrix).items()]
    if sum(cells.bit_count() for cells in given) < 2:
        return matrix
    from planner.search.spread import evened  # it loads the solver

    seats, rows = mask_or(given), enumerate(zip(scope.free, scope.baseline.rows, objective.restore, strict=True))
    free = {p: cells & seats & ~held & ~restored for p, (cells, held, restored) in rows}
    return evened(objective.problem, matrix, free, Deadline.after(seconds))


def _alternatives(search: RepairSearch, best: AssignmentMatrix, seconds: float) -> Iterator[AssignmentMatrix]:
    """The next best repairs that leave no more open. None makes all the changes of an earlier one."""
    objective, matrix = search.objective, best
    while objective.scope.given(matrix):
        objective.exclude(matrix)
        matrix, _ = search.run(Deadline.after(seconds))
        if objective.lacking(matrix) > objective.lacking(best):
            return
        yield matrix


def _vacated(vacating: Vacating, restore: frozenset[Assignment]) -> Problem:
    situation = vacating.problem.situation
    vacating.run(restore)
    vacating.make_room(situation.facts.pins - situation.roster.assignments)
    neighbours = [situation.roster.within(period) for period in situation.neighbours]
    return vacating.problem.with_roster(Roster.joined([vacating.roster, *neighbours]))


def _as_listed(situation: Situation, now: datetime) -> Ranking:
    """The order of the lists before the call. An absence shifts everyone's share a little, and so could turn a tie."""
    recent = _told_last(situation, now)
    earlier = tuple(absence for absence in situation.facts.absences if absence not in recent)
    return Ranking(Problem(replace(situation, facts=replace(situation.facts, absences=earlier))))


def _told_last(situation: Situation, now: datetime) -> list[Absence]:
    absences = situation.facts.absences
    latest = max((absence.told or now for absence in absences), default=now)
    return [absence for absence in absences if (absence.told or now) == latest]


def _days_away(problem: Problem, now: datetime) -> int:
    """The days of the absences told last, on which a team may need a float although no duty is lost."""
    recent, day_at = _told_last(problem.situation, now), problem.department.day_at
    return mask_or(problem.table.during(Period(day_at(absence.start), day_at(absence.end))) for absence in recent)

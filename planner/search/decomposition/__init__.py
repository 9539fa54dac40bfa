"""The methods of Devesse, Santos and Toledo: relax-and-fix to construct, and fix-and-optimize to improve."""

import random

from ortools.linear_solver import pywraplp

from planner.model import AssignmentMatrix
from planner.rules import PRICE_UNIT
from planner.search.budget import Budget
from planner.search.cpsat.program import Program
from planner.search.cpsat.subproblems import Subproblems
from planner.search.local.energy import energy_of
from planner.search.solution_pool import Incumbent
from planner.search.task import PlanningTask

DAYS_A_PART = 14


def partition(task: PlanningTask, by: str) -> list[int]:
    """The period's cells in parts: two weeks each, or one duty each with all placements in the last."""
    table = task.table
    if by == "weeks":
        firsts = range(task.first_day, task.last_day + 1, DAYS_A_PART)
        return [table.between(first, first + DAYS_A_PART - 1) & table.active for first in firsts]
    duties = [table.always(1 << d) for d, duty in enumerate(table.duties) if not duty.placement]
    return [cells & table.active for cells in (*duties, table.placements) if cells]


def decompose(incumbent: Incumbent, budget: Budget, seed: int, construct_by: str, improve_by: str) -> None:
    subproblems = Subproblems(incumbent, budget, random.Random(seed))
    incumbent.step = "relax-and-fix"
    relax_and_fix(incumbent, subproblems, partition(incumbent.task, construct_by), budget.left / 2)
    incumbent.step = "fix-and-optimize"
    fix_and_optimize(incumbent, subproblems, partition(incumbent.task, improve_by))


def relax_and_fix(incumbent: Incumbent, subproblems: Subproblems, parts: list[int], seconds: float) -> None:
    """Each part in turn is solved in whole numbers, with the earlier ones fixed and the later ones fractional."""
    task, budget = incumbent.task, subproblems.budget
    matrix, later, ends = task.empty, task.table.active, budget.spent + seconds
    for number, part in enumerate(parts):
        allowed = max(0, ends - budget.spent) / (len(parts) - number)
        began, solved = budget.spent, None
        # A relaxation too large for the time is not begun. CP-SAT then solves the part with the later ones empty.
        if sum((cells & later).bit_count() for cells in task.free.values()) < 3000 * allowed:
            program = Program(
                matrix, {p: cells & later for p, cells in task.free.items()}, task.terms, task.table.width
            )
            solved = _mixed(task, program, part, min(budget.left, allowed * 0.7))
        if solved is None and budget.left:
            free = {p: cells & part for p, cells in task.free.items()}
            solved = subproblems.solved(matrix, free, max(allowed - (budget.spent - began), allowed / 3))[0]
        matrix, later = solved or matrix, later & ~part
    incumbent.offer(matrix.rows)


def _mixed(task: PlanningTask, program: Program, part: int, seconds: float) -> AssignmentMatrix | None:
    """CP-SAT has no fractional variables, so this goes to SCIP, which comes with OR-Tools."""
    solver = pywraplp.Solver.CreateSolver("SCIP")
    whole = [bool(part >> cell & 1) for _, cell in program.choices]
    variables = [solver.Var(0, upper, n < len(whole) and whole[n], "") for n, upper in enumerate(program.upper)]
    infinity = solver.infinity()
    for weights, least, most in program.rows:
        row = solver.Constraint(-infinity if least is None else least, infinity if most is None else most)
        for variable, weight in weights.items():
            row.SetCoefficient(variables[variable], weight)
    energy, objective = energy_of(task), solver.Objective()
    for number, (tier, factor) in enumerate(zip(task.tiers, energy.of_tier, strict=True)):
        firmness = 10 ** (energy.firm_tiers - number) / PRICE_UNIT if number < energy.firm_tiers else 1
        for n, weight in program.objectives[tier].weights.items():
            objective.SetCoefficient(variables[n], objective.GetCoefficient(variables[n]) + weight * factor * firmness)
    solver.SetSolverSpecificParametersAsString("misc/catchctrlc = FALSE")
    solver.SetTimeLimit(max(1, round(seconds * 1000)))
    if solver.Solve() not in (solver.OPTIMAL, solver.FEASIBLE):
        return None
    return program.solved([round(variables[n].solution_value()) if fixed else 0 for n, fixed in enumerate(whole)])


def fix_and_optimize(incumbent: Incumbent, subproblems: Subproblems, parts: list[int]) -> None:
    """Each part in turn is solved again with the rest fixed, until a whole pass finds that none can be improved."""
    task, budget, settled = incumbent.task, subproblems.budget, False
    while budget.left and not settled:
        seconds, settled = max(budget.left / 2, min(budget.left, 2)) / len(parts), True
        for part in parts:
            if budget.left:
                free = {p: cells & part for p, cells in task.free.items()}
                solved, better = subproblems.improve(incumbent.matrix, free, seconds)
                settled &= solved and not better

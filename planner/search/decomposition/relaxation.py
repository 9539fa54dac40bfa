"""A part in whole numbers with the later ones fractional. CP-SAT has no fractions, so this goes to OR-Tools' SCIP."""

from ortools.linear_solver import pywraplp

from planner.model import AssignmentMatrix
from planner.rules import PRICE_UNIT
from planner.search.cpsat.program import Program
from planner.search.deadline import Deadline
from planner.search.local.energy import energy_of
from planner.search.task import PlanningTask


def solve_relaxed(task: PlanningTask, program: Program, part: int, deadline: Deadline) -> AssignmentMatrix | None:
    """The program's matrix with the part as it was solved, starting from that matrix. None if nothing was found."""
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
    solver.SetHint(variables, program.start)
    solver.SetSolverSpecificParametersAsString("misc/catchctrlc = FALSE")
    solver.SetTimeLimit(max(1, round(deadline.seconds * 1000)))
    if solver.Solve() not in (solver.OPTIMAL, solver.FEASIBLE):
        return None
    chosen = zip(whole, variables, program.start, strict=False)
    return program.solved([round(one.solution_value()) if is_whole else start for is_whole, one, start in chosen])

"""Hands a program to CP-SAT, tier by tier."""

import math
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from ortools.sat.python import cp_model

from planner.search.cpsat.program import Program, Row, Sum
from planner.search.deadline import Deadline

LARGEST_OBJECTIVE = 2**44  # beyond this the linear relaxation loses the lowest tier in rounding
OnSolution = Callable[[Sequence[int]], object]


@dataclass(frozen=True)
class Effort:
    """How CP-SAT is to go about a solve."""

    workers: int = 1
    seed: int = 0
    work: float | None = None  # CP-SAT's deterministic time, which makes one worker repeatable
    subsolvers: tuple[str, ...] = ("max_lp",)
    light: bool = False  # little presolve, for small models that are solved by the hundred


@dataclass(frozen=True)
class Solution:
    """What a solve came to, with a value for each variable if it found any."""

    status: Literal["optimal", "feasible", "impossible", "out of time", "invalid"]
    values: Sequence[int] | None = None
    bound: int | None = None  # of the last tier that was solved, given the tiers before it
    work: float = 0
    complaint: str = ""  # about an invalid model


def merged(program: Program, tiers: Iterable[int]) -> list[tuple[Sum, list[int]]]:
    """The tiers as few objectives as possible, each tier outweighing all that follow it in its objective."""
    objectives: list[tuple[Sum, list[int]]] = []
    spread = 0
    for tier in sorted(tiers, reverse=True):
        objective = program.objectives[tier]
        if not (unit := math.gcd(*objective.weights.values())):
            continue
        small = Sum({variable: weight // unit for variable, weight in objective.weights.items() if weight})
        low, high = program.range_of(small)
        if not objectives or (high - low + 1) * (spread + 1) > LARGEST_OBJECTIVE:
            objectives.insert(0, (Sum(), []))
            spread = 0
        objectives[0][0].add(small, spread + 1)
        objectives[0][1].insert(0, tier)
        spread += (high - low) * (spread + 1)
    return objectives


def solve(
    program: Program,
    deadline: Deadline,
    effort: Effort = Effort(),
    *,
    tiers: Iterable[int] | None = None,
    fixed: Mapping[int, int] | None = None,
    found: OnSolution | None = None,
) -> Solution:
    """Minimises the given tiers (or all) in order, from the matrix's solution. `found` hears of each improvement."""
    if program.impossible:
        return Solution("impossible")
    if deadline.passed:
        return Solution("out of time")
    model = _model(program, fixed or {})
    objectives = merged(program, program.objectives if tiers is None else tiers) or [(Sum(), [])]
    values: Sequence[int] | None = None
    proven, bound, work = True, None, 0.0
    for number, (objective, merged_tiers) in enumerate(objectives, start=1):
        _aim(model, objective, values or program.start)
        solver = _solver(effort, deadline if number == len(objectives) else deadline.part(0.7))
        status = _run(solver, model, deadline, found)
        work += solver.deterministic_time
        if status == cp_model.MODEL_INVALID and values is None:
            return Solution("invalid", complaint=model.validate().partition("\n")[0] or solver.solution_info())
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            if values is None:
                return Solution("impossible" if status == cp_model.INFEASIBLE else "out of time", work=work)
            return Solution("feasible", values, bound, work)
        values = list(solver.response_proto.solution)
        proven &= status == cp_model.OPTIMAL
        if merged_tiers:
            last = program.objectives[merged_tiers[-1]]
            gap = objective.value(values) - round(solver.best_objective_bound)
            bound = last.value(values) - gap * math.gcd(*last.weights.values())
            bound = bound if bound >= program.range_of(last)[0] else None
        _add(model, Row(objective.weights, None, objective.value(values)))
    return Solution("optimal" if proven else "feasible", values, bound, work)


def _model(program: Program, fixed: Mapping[int, int]) -> cp_model.CpModel:
    model = cp_model.CpModel()
    variables = model.proto.variables
    for variable, upper in enumerate(program.upper):
        variables.add().domain.extend((fixed[variable],) * 2 if variable in fixed else (0, upper))
    for row in program.rows:
        _add(model, row)
    return model


def _add(model: cp_model.CpModel, row: Row) -> None:
    linear = model.proto.constraints.add().linear
    linear.vars.extend(list(row.weights))
    linear.coeffs.extend(list(row.weights.values()))
    linear.domain.extend((-(2**60) if row.least is None else row.least, 2**60 if row.most is None else row.most))


def _aim(model: cp_model.CpModel, objective: Sum, hint: Sequence[int]) -> None:
    model.proto.clear_objective()
    model.proto.clear_solution_hint()
    if objective.weights:
        model.proto.objective.vars.extend(list(objective.weights))
        model.proto.objective.coeffs.extend(list(objective.weights.values()))
    model.proto.solution_hint.vars.extend(list(range(len(hint))))
    model.proto.solution_hint.values.extend(list(hint))


def _solver(effort: Effort, deadline: Deadline) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.max_time_in_seconds, settings.random_seed = deadline.seconds, effort.seed % 2**31
    settings.num_workers = effort.workers
    settings.catch_sigint_signal = False  # its own handler aborts the process when it runs in a thread
    if effort.work is not None:
        settings.max_deterministic_time = effort.work
    if effort.workers > 1:
        settings.subsolvers.extend(effort.subsolvers)
        settings.num_full_subsolvers = min(effort.workers, len(effort.subsolvers))
    elif "max_lp" in effort.subsolvers:
        settings.linearization_level = 2
        settings.add_lp_constraints_lazily = False
    if effort.light:
        settings.max_presolve_iterations, settings.cp_model_probing_level, settings.symmetry_level = 1, 0, 0
    return solver


class _Listener(cp_model.CpSolverSolutionCallback):
    """Passes on the values of each solution as CP-SAT finds it."""

    def __init__(self, found: OnSolution) -> None:
        super().__init__()
        self._found = found

    def on_solution_callback(self) -> None:
        self._found(list(self.response_proto.solution))


def _run(
    solver: cp_model.CpSolver, model: cp_model.CpModel, deadline: Deadline, found: OnSolution | None
) -> cp_model.CpSolverStatus:
    done = threading.Event()

    def watch() -> None:
        # A stop that is sent before the solve has begun is lost, so it is repeated.
        while not done.wait(0.05):
            if deadline.passed:
                solver.stop_search()

    threading.Thread(target=watch, daemon=True).start()
    try:
        return solver.solve(model, _Listener(found) if found else None)
    finally:
        done.set()

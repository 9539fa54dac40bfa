"""Fix-and-optimize: each part in turn is solved again, with all the others fixed."""

from copy import copy

from planner.rules import Owned
from planner.search.cpsat.subproblems import Subproblems
from planner.search.decomposition.partitions import free_among
from planner.search.solution_pool import Incumbent
from planner.search.task import PlanningTask

TRIALS = 3  # passes over the parts that the time is shared between, as in the paper


def fix_and_optimize(incumbent: Incumbent, subproblems: Subproblems, parts: list[int], threads: int = 1) -> None:
    """Until a whole pass finds that no part can be improved. A roster that is only as good is taken too."""
    task, budget, matrix = incumbent.task, subproblems.budget, incumbent.matrix
    terms, seconds = [*task.terms, *_tie_breakers(task)], max(0.5, budget.left / TRIALS / len(parts))
    cost, settled = matrix.cost(terms), False
    while budget.left and not settled:
        settled = True
        for part in (part for part in parts if budget.left):
            found, is_solved = subproblems.solved(matrix, free_among(task, part), seconds, terms, threads)
            settled &= is_solved
            if found and (new := found.cost(terms)) <= cost:
                settled &= new == cost
                matrix, cost = found, new
                incumbent.offer(matrix.rows, keep=False)


def _tie_breakers(task: PlanningTask) -> list[Owned]:
    """Where only the worst week counts, no part gains by itself while another has one as bad. So ties go by the sum."""
    found = [(copy(term), owner) for term, owner in task.terms if term.charge == "worst"]
    for term, _ in found:
        term.charge, term.tier = "per-unit", max(task.tiers) + 1
    return found

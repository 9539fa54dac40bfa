"""Relax-and-fix: the parts are settled one after another, each with the later ones relaxed."""

from concurrent.futures import ThreadPoolExecutor

from planner.model import AssignmentMatrix
from planner.rules import MUST_TIER, Owned
from planner.search.cpsat.program import Program
from planner.search.cpsat.subproblems import Subproblems
from planner.search.decomposition.partitions import free_among
from planner.search.decomposition.relaxation import solve_relaxed
from planner.search.solution_pool import Incumbent

RELAXED_CHOICES_A_SECOND = 3000  # a larger relaxation would not be solved once in its time


def relax_and_fix(
    incumbent: Incumbent, subproblems: Subproblems, parts: list[int], seconds: float, threads: int = 1
) -> None:
    """Cover and `must` rules are constraints wherever they can all be kept.

    A whole roster that keeps them is carried along. It starts each solve, and a part is fixed only if the later ones
    can still be filled in round it, so that the method never runs into a dead end.
    """
    task, budget = incumbent.task, subproblems.budget
    ends, later = budget.spent + seconds, task.table.active
    whole = subproblems.completed(task.empty, task.free, seconds / 3, threads)
    matrix = whole or task.empty
    for number, part in enumerate(parts):
        incumbent.offer(matrix.rows)
        allowed, later = max(0, ends - budget.spent) / (len(parts) - number), later & ~part
        for found in _solutions(subproblems, matrix, part, later, 0.8 * allowed, threads, is_firm=bool(whole)):
            if done := subproblems.completed(found, free_among(task, later), allowed / 3, threads) if whole else found:
                matrix = done
                break
    incumbent.offer(matrix.rows)


def _solutions(
    subproblems: Subproblems,
    matrix: AssignmentMatrix,
    part: int,
    later: int,
    seconds: float,
    threads: int,
    *,
    is_firm: bool,
) -> list[AssignmentMatrix]:
    """Of one part, best first. SCIP is slow to find good whole numbers, so CP-SAT works on the part beside it."""
    task, free = subproblems.task, free_among(subproblems.task, part | later)
    # To CP-SAT the later parts are as in the matrix, which says nothing of what they will cost.
    terms = [
        (term, owner) for term, owner in task.terms if term.tier <= MUST_TIER or term.cells & ~later & task.table.active
    ]
    settled: list[Owned] = [owned for owned in task.terms if not owned[0].cells & later]
    in_reach = sum(cells.bit_count() for cells in free.values()) < RELAXED_CHOICES_A_SECOND * seconds
    if not later or not in_reach:
        return list(filter(None, subproblems.solved(matrix, free_among(task, part), seconds, terms, threads)[:1]))
    program = Program(matrix, free, task.terms, task.table.width, task.firm_tiers if is_firm else ())
    with ThreadPoolExecutor(min(2, threads)) as pool:
        seconds /= 1 if threads > 1 else 2
        beside = pool.submit(subproblems.solved, matrix, free_among(task, part), seconds, terms, threads)
        relaxed = pool.submit(lambda: solve_relaxed(task, program, part, subproblems.budget.deadline.within(seconds)))
    found = [one for one in (relaxed.result(), beside.result()[0]) if one]
    return sorted(
        found, key=lambda one: (not any(cells & part for cells in one.differences(matrix).values()), one.cost(settled))
    )

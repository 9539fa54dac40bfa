"""The methods of Devesse, Santos and Toledo: relax-and-fix to construct, and fix-and-optimize to improve."""

import random

from planner.search.budget import Budget
from planner.search.cpsat.subproblems import Subproblems
from planner.search.decomposition.construction import relax_and_fix as relax_and_fix
from planner.search.decomposition.improvement import fix_and_optimize as fix_and_optimize
from planner.search.decomposition.partitions import DAYS_A_PART as DAYS_A_PART
from planner.search.decomposition.partitions import partition as partition
from planner.search.solution_pool import Incumbent


def decompose(
    incumbent: Incumbent, budget: Budget, seed: int, construct_by: str, improve_by: str, threads: int = 1
) -> None:
    """Each of the two has half of the time, as in the paper."""
    subproblems = Subproblems(incumbent, budget, random.Random(seed))
    incumbent.step = "relax-and-fix"
    relax_and_fix(incumbent, subproblems, partition(incumbent.task, construct_by), budget.left / 2, threads)
    incumbent.step = "fix-and-optimize"
    fix_and_optimize(incumbent, subproblems, partition(incumbent.task, improve_by), threads)

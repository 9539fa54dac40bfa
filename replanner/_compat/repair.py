"""The released parts of repairs and substitute lists whose members or parameters have been renamed."""

from collections.abc import Mapping

from planner._compat.aliases import alias
from planner.domain import Assignment, Roster
from planner.model import AssignmentMatrix, Problem
from planner.rules import Owned
from replanner.repair import steps
from replanner.repair.objective import Objective
from replanner.repair.scope import RepairScope
from replanner.repair.search import RepairSearch
from replanner.results import Verdict
from replanner.substitutes import obstacles
from replanner.substitutes.order import CallOrder
from replanner.substitutes.ranking import Ranking
from replanner.workplaces.chains import Chains
from replanner.workplaces.scope import WorkplaceScope


class Leeway(RepairScope):
    """`RepairScope`, as it was released."""

    def given(self, board: AssignmentMatrix) -> dict[int, int]:
        return super().given(board)


class Goal(Objective):
    """`Objective`, as it was released."""

    leeway = alias("scope")

    def __init__(self, leeway: RepairScope, published: Roster, restore: frozenset[Assignment]) -> None:
        super().__init__(leeway, published, restore)

    def faults(self, board: AssignmentMatrix) -> list[Owned]:
        return super().faults(board)

    def lacking(self, board: AssignmentMatrix) -> int:
        return super().lacking(board)

    def objection(self, board: AssignmentMatrix, cell: int, chosen: int, other: int, later: int = 0) -> str:
        return super().objection(board, cell, chosen, other, later)

    def exclude(self, board: AssignmentMatrix) -> None:
        super().exclude(board)


class Search(RepairSearch):
    """`RepairSearch`, as it was released."""

    goal, leeway = alias("objective"), alias("scope")

    def __init__(self, goal: Objective, also: int) -> None:
        super().__init__(goal, also)


def safe_among(goal: Objective, cells: Mapping[int, int]) -> dict[int, int]:
    return steps.safe_among(goal, cells)


def one_by_one(goal: Objective, safe: Mapping[int, int]) -> AssignmentMatrix:
    return steps.one_by_one(goal, safe)


def tidied(goal: Objective, board: AssignmentMatrix) -> AssignmentMatrix:
    return steps.tidied(goal, board)


def passed_over(problem: Problem, board: AssignmentMatrix, ranking: Ranking, cell: int, chosen: int) -> int | None:
    first = obstacles.passed_over(CallOrder(Chains(WorkplaceScope(problem), board, board), ranking), cell, chosen)
    return first.person if first else None


def near_misses(problem: Problem, board: AssignmentMatrix, ranking: Ranking, cell: int) -> tuple[Verdict, ...]:
    return obstacles.near_misses(Chains(WorkplaceScope(problem), board, board), ranking, cell)

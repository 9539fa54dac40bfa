"""The released parts of the search whose members or parameters have been renamed, and that load the solver."""

import random

from planner._compat.aliases import alias
from planner.model import AssignmentMatrix
from planner.rules import Owned
from planner.search.budget import Budget
from planner.search.cpsat import subproblems
from planner.search.cpsat.program import Cells
from planner.search.decomposition import decompose
from planner.search.local.compiled import Worker
from planner.search.local.operators import LocalSearch, Results
from planner.search.portfolio import PortfolioSearch
from planner.search.solution_pool import Incumbent

FEWEST_ROUNDS = 20


def search(incumbent: Incumbent, meter: Budget, seed: int, construct_by: str, improve_by: str) -> None:
    decompose(incumbent, meter, seed, construct_by, improve_by)


class Portfolio(PortfolioSearch):
    """`PortfolioSearch`, as it was released."""

    meter = alias("budget")

    def __init__(self, incumbent: Incumbent, meter: Budget, seed: int) -> None:
        super().__init__(incumbent, meter, seed)


class Subproblems(subproblems.Subproblems):
    """`Subproblems`, as it was released."""

    meter, dice = alias("budget"), alias("rng")

    def __init__(self, incumbent: Incumbent, meter: Budget, dice: random.Random) -> None:
        super().__init__(incumbent, meter, dice)

    def blend(self, seconds: float) -> bool:
        return self.recombine(seconds)

    def improve(self, board: AssignmentMatrix, free: Cells, seconds: float) -> tuple[bool, bool]:
        return super().improve(board, free, seconds)

    def solved(
        self, board: AssignmentMatrix, free: Cells, seconds: float, terms: list[Owned] | None = None, threads: int = 1
    ) -> tuple[AssignmentMatrix | None, bool]:
        return super().solved(board, free, seconds, terms, threads)


class Walker(Worker):
    """`Worker`, as it was released."""

    def load(self, board: AssignmentMatrix) -> None:
        super().load(board)

    def bargain(self, most_arcs: int, stiffness: float, softness: float) -> int:
        return self.take_turns(most_arcs, stiffness, softness)


class Walks(LocalSearch):
    """`LocalSearch`, as it was released."""

    walker, meter, dice, shortest_bargain = alias("worker"), alias("budget"), alias("rng"), alias("shortest_run")

    def __init__(self, walker: Worker, incumbent: Incumbent, meter: Budget, dice: random.Random) -> None:
        super().__init__(walker, incumbent, meter, dice)

    def bargain(self, results: Results, thread: int) -> bool:
        return self.run_lagrangian(results, thread)

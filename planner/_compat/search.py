"""The released parts of the search whose members or parameters have been renamed, and that need no solver."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from planner._compat.aliases import alias
from planner.model import AssignmentMatrix, Cost
from planner.rules import Owned
from planner.search import solution_pool
from planner.search.budget import Budget
from planner.search.cpsat import program
from planner.search.deadline import Deadline
from planner.search.task import PlanningTask

if TYPE_CHECKING:
    from planner.search.cpsat.solver import Effort


class Program(program.Program):
    """`Program`, as it was released."""

    board = alias("matrix")

    def __init__(
        self, board: AssignmentMatrix, free: program.Cells, terms: Iterable[Owned], width: int, firm: Iterable[int] = ()
    ) -> None:
        super().__init__(board, free, terms, width, firm)


class Task(PlanningTask):
    """`PlanningTask`, as it was released."""

    def cost(self, board: AssignmentMatrix) -> Cost:
        return super().cost(board)

    def whole(self, board: AssignmentMatrix, *, strict: bool = False) -> Program:
        """With `strict`, cover and `must` are constraints."""
        return Program(board, self.free, self.terms, self.table.width, self.firm_tiers if strict else ())


class Incumbent(solution_pool.Incumbent):
    """`Incumbent`, as it was released."""

    board = alias("matrix")


class Meter(Budget):
    """`Budget`, as it was released."""

    def solver_limits(self, seconds: float, seed: int, *, light: bool, lp: bool) -> tuple[Deadline, "Effort"]:
        from planner.search.cpsat.solver import Effort

        deadline, work = self.limits(seconds)
        return deadline, Effort(seed=seed, work=work, subsolvers=("max_lp",) if lp else (), light=light)

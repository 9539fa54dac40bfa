"""The released parts of reasons, which call an assignment matrix `board`. Apart, since they load the solver."""

from planner._compat.signatures import with_names
from planner.domain import Breach
from planner.model import AssignmentMatrix, Problem
from planner.reasons.conflicts import ConflictSearch
from planner.reasons.proofs import conflict_in_relaxation, infeasible
from planner.reasons.text import ReasonWriter
from planner.rules import Owned
from planner.search.deadline import Deadline


class _HasBoard:
    """Offers `matrix` under its released name."""

    matrix: AssignmentMatrix

    @property
    def board(self) -> AssignmentMatrix:
        return self.matrix

    @board.setter
    def board(self, board: AssignmentMatrix) -> None:
        self.matrix = board


class Telling(ReasonWriter, _HasBoard):
    """`ReasonWriter`, as it was released."""

    def __init__(self, problem: Problem, board: AssignmentMatrix, target: Owned, breach: Breach) -> None:
        super().__init__(problem, board, target, breach)


class Trials(ConflictSearch, _HasBoard):
    """`ConflictSearch`, as it was released."""

    def __init__(
        self, problem: Problem, board: AssignmentMatrix, target: Owned, deadline: Deadline, work: float
    ) -> None:
        super().__init__(problem, board, target, deadline, work)


collide = with_names(infeasible, matrix="board")
collide_in_fractions = with_names(conflict_in_relaxation, matrix="board")

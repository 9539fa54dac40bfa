"""Released functions whose successors name a parameter differently."""

from planner.domain import Breach, Columns, Score, Slot
from planner.domain.fields import Parameter
from planner.model import AssignmentMatrix, Problem, scoring
from planner.rules import Term, read_parameter


def read_figure(figure: Parameter | None, columns: Columns) -> float | None:
    return read_parameter(figure, columns)


def score_board(problem: Problem, board: AssignmentMatrix) -> Score:
    return scoring.score_matrix(problem, board)


def open_seats(problem: Problem, board: AssignmentMatrix) -> tuple[Slot, ...]:
    return scoring.open_seats(problem, board)


def breach_of(problem: Problem, board: AssignmentMatrix, term: Term, owner: int) -> Breach:
    return scoring.breach_of(problem, board, term, owner)

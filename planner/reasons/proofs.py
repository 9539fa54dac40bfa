"""Shows that some terms cannot all be met, and finds the few of them that are to blame."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import TypeVar

from ortools.linear_solver import linear_solver_pb2, pywraplp

from planner.model import AssignmentMatrix
from planner.rules import NOBODY, Owned, Term
from planner.search.cpsat.program import Program
from planner.search.cpsat.solver import Effort, solve
from planner.search.deadline import Deadline

FIRM = 1  # a tier
_NEGLIGIBLE = 1e-6

T = TypeVar("T")


class _Traced(Program):
    """A program of firm terms that remembers which of them made each row."""

    def __init__(self, matrix: AssignmentMatrix, free: Mapping[int, int], terms: Sequence[Owned], width: int) -> None:
        firm = [(term.counted(FIRM), owner) for term, owner in terms]
        self._number = {id(term): n for n, (term, _) in enumerate(firm)}
        self.source: dict[int, int] = {}
        reach: defaultdict[int, int] = defaultdict(int)
        for term, owner in terms:
            reach[owner] |= term.cells
        touched = {p: cells & (reach[p] | reach[NOBODY]) for p, cells in free.items()}
        super().__init__(matrix, touched, firm, width, [FIRM])

    def _constrain(self, term: Term, owner: int) -> None:
        before = len(self.rows)
        super()._constrain(term, owner)
        if len(self.rows) > before:  # its own row comes after any that define its facts
            self.source[len(self.rows) - 1] = self._number[id(term)]


def infeasible(
    matrix: AssignmentMatrix,
    free: Mapping[int, int],
    terms: Sequence[Owned],
    width: int,
    deadline: Deadline,
    work: float,
) -> bool:
    """Whether CP-SAT proves, within the work allowed, that no choice of the free cells meets all the terms."""
    if deadline.passed:
        return False
    return solve(_Traced(matrix, free, terms, width), deadline, Effort(work=work, light=True)).status == "impossible"


def conflict_in_relaxation(
    matrix: AssignmentMatrix, free: Mapping[int, int], terms: Sequence[Owned], width: int, deadline: Deadline
) -> set[int] | None:
    """The numbers of the terms that keep the first from being met even with fractions of people, or else None.

    The matrix meets all the other terms. They are those with a dual price, when the first is missed by as little as
    can be. A shortage of hours or of people is found so in a single step, where CP-SAT may search for long.
    """
    if deadline.passed:
        return None
    program = _Traced(matrix, free, terms, width)
    if program.impossible:
        return {0}
    request = linear_solver_pb2.MPModelRequest(
        solver_type=linear_solver_pb2.MPModelRequest.GLOP_LINEAR_PROGRAMMING,
        solver_time_limit_seconds=max(0.01, deadline.seconds),
    )
    model = request.model
    for upper in program.upper:
        model.variable.add(lower_bound=0, upper_bound=upper)
    for number, (weights, least, most) in enumerate(program.rows):
        row = model.constraint.add(var_index=weights, coefficient=weights.values(), lower_bound=least, upper_bound=most)
        for sign in (1, -1) if program.source.get(number) == 0 else ():
            row.var_index.append(len(model.variable))
            row.coefficient.append(sign)
            model.variable.add(lower_bound=0, objective_coefficient=1)
    response = linear_solver_pb2.MPSolutionResponse()
    pywraplp.Solver.SolveWithProto(request, response)
    if response.status != linear_solver_pb2.MPSOLVER_OPTIMAL or response.objective_value < 1000 * _NEGLIGIBLE:
        return None
    return {term for row, term in program.source.items() if abs(response.dual_value[row]) > _NEGLIGIBLE}


def minimal_subset(items: Sequence[T], key: Callable[[T], Hashable], suffice: Callable[[list[T]], bool]) -> list[T]:
    """Drops groups of items, by halves, for as long as the rest suffices. Later groups are likelier to be kept."""
    order = list(dict.fromkeys(map(key, items)))
    kept, stack = set(order), [order]
    while stack:
        some = stack.pop()
        rest = kept.difference(some)
        if rest and suffice([item for item in items if key(item) in rest]):
            kept = rest
        elif some[1:]:
            stack += [some[len(some) // 2 :], some[: len(some) // 2]]
    return [item for item in items if key(item) in kept]

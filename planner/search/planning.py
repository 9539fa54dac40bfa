"""Runs a search from its first roster to the checked result."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

from planner.board import Board
from planner.problem import Problem
from planner.results import Plan, Progress
from planner.roster import Roster
from planner.scoring import score_board
from planner.search import exact
from planner.search.deadline import Deadline
from planner.search.program import Program
from planner.situation import Situation


@dataclass(frozen=True)
class Request:
    began: float
    seconds: float
    seed: int
    warm: Roster | None
    method: str
    repeatable: bool
    progress: Callable[[Progress], None] | None
    stop: threading.Event | None


def search(situation: Situation, request: Request) -> Plan:
    deadline = Deadline.after(request.began + request.seconds - 0.2 - time.monotonic(), request.stop)
    (period,) = situation.periods
    outside = Roster.joined(situation.roster.within(other) for other in situation.neighbours)
    problem = Problem(replace(situation, roster=outside))
    staff, active = problem.staff, problem.table.active
    pins = [row & active & ~staff.told_away[p] & ~staff.on_leave[p] for p, row in enumerate(problem.pinned)]
    board = Board(held & ~active | pin for held, pin in zip(problem.held, pins, strict=True))
    free = {p: cells & active & ~pins[p] for p, cells in enumerate(staff.available)}
    program = Program(board, free, problem.all_terms(), problem.table.width)
    solution = exact.solve(program, deadline, exact.Effort(workers=2, seed=request.seed))
    board = program.solved(solution.values) if solution.values else board
    score = score_board(problem, board)
    status: Literal["optimal", "best found", "out of time"] = (
        "optimal" if solution.status == "optimal" else "best found" if score.clean else "out of time"
    )
    return Plan(problem.roster_of(board).within(period), score, status, None, time.monotonic() - request.began)

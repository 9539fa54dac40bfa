"""Runs a search from its first roster to the checked result."""

import math
import random
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Literal

from planner.domain import Fault, Message, Plan, Progress, Refusal, Roster
from planner.indexing import bits
from planner.model import AssignmentMatrix, Cost, Situation
from planner.model.scoring import score_matrix
from planner.rules import MUST_TIER, NEVER_TIER, PRICE_UNIT
from planner.search import decomposition, portfolio
from planner.search.budget import Budget
from planner.search.cpsat.subproblems import Subproblems
from planner.search.cpsat.substitutes import SubstituteSearch
from planner.search.deadline import Deadline
from planner.search.solution_pool import Incumbent
from planner.search.spread import evened
from planner.search.task import PlanningTask

FINISHING_SECONDS = 0.1
MOST_SLOWDOWN = 30  # of a busy machine, as far as a plan waits for it
PART_FOR_SUBSTITUTES = 0.25  # of the time, where a rule asks for them


@dataclass(frozen=True)
class Request:
    """The arguments of `plan`, and the moment on the monotonic clock at which it was called."""

    began: float
    seconds: float
    seed: int
    warm: Roster | None
    method: str
    repeatable_seconds: float | None
    progress: Callable[[Progress], None] | None
    stop: threading.Event | None
    spread: bool = True
    faulty_seconds: float | None = None
    least_work: float = 0
    cores: int | None = None


def search(situation: Situation, request: Request) -> Plan:
    used, entered = time.process_time(), time.monotonic()
    task = PlanningTask(situation)
    incumbent = Incumbent(task, task.adopted(request.warm) if request.warm else task.empty)
    # Scoring the first roster shows what the last will take, and what no plan can change of the cost.
    scoring = time.monotonic()
    offset = score_matrix(task.problem, incumbent.matrix).cost - _priced(incumbent.cost)
    left = request.began + request.seconds - time.monotonic() - FINISHING_SECONDS - 1.5 * (time.monotonic() - scoring)
    abandoned, given_up = threading.Event(), threading.Event()
    end, reserve = Deadline.after(left), _seconds_for_ties(left) if request.spread else 0
    is_estimated = bool(task.stand_ins.wants)
    deadline = Deadline.after(left - reserve, request.stop, abandoned, given_up)

    def bound() -> float | None:
        return None if incumbent.bound is None or is_estimated else round(incumbent.bound / PRICE_UNIT + offset, 3)

    if not task.free:
        incumbent.proven.set()

    def run() -> tuple[AssignmentMatrix, float]:
        """The roster, and the seconds for its ties. A machine that was too busy to find one gets longer for both."""
        matrix, work = _run(incumbent, deadline, request), time.process_time() - used
        if not incumbent.faults or incumbent.faults_proven or work >= request.least_work:
            return matrix, 0
        signals = request.stop, abandoned, incumbent.faultless, incumbent.proven
        overtime = Budget.of_work(
            Deadline.after(MOST_SLOWDOWN * request.least_work, *signals), request.least_work - work
        )
        if overtime.left:
            portfolio.PortfolioSearch(incumbent, overtime, request.seed).search(1)
        slowdown = min(MOST_SLOWDOWN, (time.monotonic() - entered) / max(1e-3, time.process_time() - used))
        return incumbent.matrix, slowdown * _seconds_for_ties(4 * request.least_work)

    # The search runs beside this thread, which stays free for signals and for the progress display.
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(run)
        try:
            while not wait([running], timeout=0.25).done:
                is_late = time.monotonic() > request.began + (request.faulty_seconds or math.inf)
                if is_late and incumbent.faults:
                    given_up.set()
                if request.progress:
                    figures = incumbent.faults / PRICE_UNIT, round(_priced(incumbent.cost) + offset, 3), bound()
                    request.progress(Progress(time.monotonic() - request.began, incumbent.step, *figures))
        finally:
            abandoned.set()
    found, for_ties = running.result()
    matrix = _without_idle_floats(task, found)
    if request.spread:
        # A stopped search's roster is used like any other, so it too gets the time that was kept back.
        stopped = request.stop and request.stop.is_set()
        seconds = max(for_ties, end.within(reserve).seconds if given_up.is_set() else end.seconds)
        spreading = end.within(reserve) if stopped else Deadline.after(seconds, request.stop)
        matrix = evened(task.problem, matrix, task.free, spreading)
    for term, owner in task.terms:
        if term.tier == NEVER_TIER and matrix.breach(term, owner):
            raise RuntimeError(f"The search broke the rule {term.rule.name}, so its roster is not used.")
    score, proven = score_matrix(task.problem, matrix), incumbent.proven.is_set()
    status: Literal["optimal", "best found", "out of time"] = "best found"
    proven = proven and not (is_estimated and (score.cost or any(term.over < 0 for term, _ in task.terms)))
    if proven or (incumbent.faults and not incumbent.faults_proven) or (matrix.rows == task.empty.rows and left <= 0):
        status = "optimal" if proven else "out of time"
    if status == "out of time" and incumbent.invalid:
        words = "The solver cannot work with these rules ({why}). Bring the largest weights and numbers down."
        raise Refusal(Fault("rosterd.yaml", Message("plan.invalid", words, why=incumbent.invalid)))
    roster = task.problem.roster_of(matrix).within(task.period)
    return Plan(roster, score, status, score.cost if proven else bound(), time.monotonic() - request.began)


def _seconds_for_ties(left: float) -> float:
    """What the search leaves of its time for evening out the roster."""
    return max(0, min(left / 10, 0.1 + left / 100, 1.5))


def _priced(cost: Cost) -> float:
    return sum(total for tier, total in cost if tier > MUST_TIER) / PRICE_UNIT


def _run(incumbent: Incumbent, deadline: Deadline, request: Request) -> AssignmentMatrix:
    task, cores = incumbent.task, request.cores or portfolio.MOST_THREADS
    threads = 1 if request.repeatable_seconds else min(portfolio.thread_count(), cores)

    def budget(part: float, until: Deadline) -> Budget:
        return Budget(until, request.repeatable_seconds and request.repeatable_seconds * part)

    first = 1 - PART_FOR_SUBSTITUTES if task.stand_ins.wants else 1
    searching = Deadline.after(
        deadline.seconds * (1 if request.repeatable_seconds else first), *deadline.signals, incumbent.proven
    )
    if not searching.passed:
        _improve(incumbent, budget(first, searching), request, threads)
    if first == 1:
        return incumbent.matrix
    incumbent.step = "finding substitutes"
    search = SubstituteSearch(task, incumbent.matrix, budget(1 - first, deadline))
    matrix = search.run(request.seed, threads)
    task.problem.also_kept = search.keeping()
    return matrix


def _improve(incumbent: Incumbent, budget: Budget, request: Request, threads: int) -> None:
    if request.method == "auto":
        portfolio.PortfolioSearch(incumbent, budget, request.seed).search(threads)
    elif request.method == "cp-sat":
        Subproblems(incumbent, budget, random.Random(request.seed)).plain(request.seed, threads)
    else:
        construct_by, improve_by = request.method.split("-")
        decomposition.decompose(incumbent, budget, request.seed, construct_by, improve_by, threads)


def _without_idle_floats(task: PlanningTask, matrix: AssignmentMatrix) -> AssignmentMatrix:
    """A float is placed only where that is of use."""
    for p, free in task.free.items():
        for cell in bits(matrix.rows[p] & free & task.table.placements & ~task.table.workplaces):
            terms = task.problem.touching({p: 1 << cell})
            before = matrix.cost(terms)
            matrix.flip(p, cell)
            if matrix.cost(terms) > before:
                matrix.flip(p, cell)
    return matrix

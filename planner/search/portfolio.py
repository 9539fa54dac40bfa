"""The default search, in which every thread keeps choosing an operator, favouring those that have paid."""

import math
import os
import random
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

from planner.search.budget import Budget
from planner.search.cpsat.subproblems import BUILD_SECONDS_A_TERM, Subproblems
from planner.search.local import compiled
from planner.search.local.operators import ARCS_A_SECOND, LocalSearch, Results
from planner.search.solution_pool import Incumbent

MOST_THREADS = 8
WHOLE_CHOICES_A_SECOND = 500  # CP-SAT is given a whole problem only if it has a chance with it in the time
MOST_CHOICES_FOR_CP_SAT = 30_000  # beyond this, building its models costs more than they gain
MOST_ARCS = 120_000_000  # about 1 GB
ROUNDS_FOR_EACH_THREAD = 2500
WORK_AN_ARC = 2  # in a round, with the pricing and the beam
LAGRANGIAN = "bargaining"  # the names of operators are released, as the steps of `Progress`


@dataclass
class Operator:
    """One way to improve the roster, with its record on one thread."""

    name: str
    run: Callable[[], bool]  # whether it found a new best
    share: float  # of the time, before its results are known
    needs: Callable[[], float]  # the fewest seconds in which it can do anything
    seconds: float = 0
    merit: float = 1

    def claim(self, faulty: bool) -> float:
        """Lowest goes next. The Lagrangian bends no `must` rule to fill a duty, so it helps less against faults."""
        return self.seconds / (self.share * self.merit) * (5 if faulty and self.name == LAGRANGIAN else 1)


def thread_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, MOST_THREADS)


class PortfolioSearch:
    """Gives each thread the operators that suit the problem's size, and runs them until the budget is spent."""

    def __init__(self, incumbent: Incumbent, budget: Budget, seed: int) -> None:
        self.incumbent, self.budget, self.seed = incumbent, budget, seed
        self.model = compiled.Model(incumbent.task) if compiled.available() else None
        self._arcs: list[int] = []
        self._team = 1  # threads that work on one roster
        self._results: Results = {}
        self._whole_seconds = max(1.0, budget.total / 15)

    def search(self, threads: int) -> None:
        if threads > 1 and not self.model and self.incumbent.faults and self._may_solve_whole():
            # Before the threads begin, whose small gains on an empty roster would displace one another's.
            Subproblems(self.incumbent, self.budget, random.Random(self.seed)).person_by_person(self.budget.total / 2)
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(self._build_graph, self.incumbent.task.free))
            self._team = threads if self._is_better_together() else 1
            list(pool.map(self._work, range(threads // self._team)))

    def _is_better_together(self) -> bool:
        """With time for few rounds, one roster should get them all. But worst weeks are work for the annealers."""
        task, rounds = self.incumbent.task, ARCS_A_SECOND * self.budget.left / max(1, WORK_AN_ARC * sum(self._arcs))
        is_large = task.choices > MOST_CHOICES_FOR_CP_SAT and rounds < ROUNDS_FOR_EACH_THREAD
        return is_large and all(rule.charge != "worst" for rule in task.problem.department.rules)

    def _may_solve_whole(self) -> bool:
        return self.incumbent.task.choices <= WHOLE_CHOICES_A_SECOND * max(self.budget.total, 8)

    def _build_graph(self, person: int) -> None:
        if self.model and self.budget.left > self.budget.total / 3 and sum(self._arcs) < MOST_ARCS:
            self._arcs.append(self.model.build_graph(person))

    def _work(self, thread: int) -> None:
        try:
            if self.budget.left:
                self._improve(self._operators(thread))
        except BaseException:
            self.budget.total = 0  # the other threads end too
            raise

    def _operators(self, thread: int) -> list[Operator]:
        incumbent, budget, rng = self.incumbent, self.budget, random.Random(f"{self.seed} {thread}")
        choices, operators = incumbent.task.choices, []
        has_graphs = 2 * sum(map(bool, self._arcs)) > len(incumbent.task.free)
        if self.model:
            local = LocalSearch(compiled.Worker(self.model, rng.getrandbits(63), self._team), incumbent, budget, rng)
            if has_graphs:
                run = partial(local.run_lagrangian, self._results, thread)
                operators.append(Operator(LAGRANGIAN, run, 12, lambda: local.shortest_run))
                reheat = partial(local.reheat, self._results)
                operators.append(Operator("reheating", reheat, 6, lambda: 0 if local.can_reheat else math.inf))
            annealing = Operator("annealing", lambda: local.anneal(min(budget.left, budget.total / 25)), 1, lambda: 0)
            operators.append(annealing)
            # Beside the compiled search, CP-SAT gets part of one thread.
            if thread or choices > MOST_CHOICES_FOR_CP_SAT:
                return operators
        subproblems = Subproblems(incumbent, budget, rng)
        building = len(incumbent.task.terms) * BUILD_SECONDS_A_TERM
        if not thread and self._may_solve_whole():
            whole = Operator("solving whole", lambda: self._whole(subproblems), 3, lambda: 3 * building)
            operators.insert(bool(operators), whole)
        elif not thread and not self.model:
            subproblems.person_by_person()
        if self.model:
            run = partial(subproblems.recombine, budget.total / 20)
            operators.append(Operator("blending", run, 1.5, lambda: 2 * building))
        share = 0.5 if has_graphs else 8
        return [*operators, Operator("neighbourhoods", subproblems.neighbourhood, share, lambda: building)]

    def _whole(self, subproblems: Subproblems) -> bool:
        """Each try begins anew, so each gets twice as long."""
        self._whole_seconds *= 2
        return subproblems.whole(self._whole_seconds / 2)

    def _improve(self, operators: list[Operator]) -> None:
        budget = self.budget
        while possible := [operator for operator in operators if operator.needs() < budget.left]:
            faulty = bool(self.incumbent.faults) and not self.incumbent.faults_proven
            operator, began = min(possible, key=lambda operator: operator.claim(faulty)), budget.spent
            self.incumbent.step = operator.name
            better = operator.run()
            budget.charge(0.01)
            operator.seconds += max(budget.spent - began, budget.total / 200)
            operator.merit = min(4, operator.merit * 1.6) if better else max(0.4, operator.merit * 0.9)

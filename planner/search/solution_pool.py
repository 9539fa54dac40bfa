"""The best rosters so far, which all threads of a search share."""

import threading
from bisect import insort

from planner.model import AssignmentMatrix, Cost
from planner.rules import MUST_TIER, NEVER_TIER
from planner.search.task import PlanningTask

POOL_SIZE = 8


def faults_in(cost: Cost) -> int:
    """The price of what is open or broken."""
    return sum(total for tier, total in cost if tier <= MUST_TIER)


class Incumbent:
    """Holds the best roster and its runners-up, and what has been proven about it."""

    def __init__(self, task: PlanningTask, start: AssignmentMatrix) -> None:
        self.task = task
        self.pool: list[tuple[Cost, list[int]]] = [(task.cost(start), start.rows)]  # best first
        self.proven = threading.Event()
        self.faultless = threading.Event()
        self.invalid = ""  # why CP-SAT would not take a model, if it has come to that
        self.faults_proven = False  # no roster has less in the firm tiers
        self.bound: int | None = None  # on the priced tier, where there is only one
        self.step = "starting"
        self._lock = threading.Lock()
        self._rewards = any(term.over < 0 for term, _ in task.terms)

    @property
    def cost(self) -> Cost:
        return self.pool[0][0]

    @property
    def matrix(self) -> AssignmentMatrix:
        return AssignmentMatrix(self.pool[0][1])

    @property
    def faults(self) -> int:
        return faults_in(self.cost)

    def offer(self, rows: list[int], cost: Cost | None = None, *, keep: bool = True) -> bool:
        """Whether it is the best so far. With `keep`, a good one stays in the pool beside the best."""
        cost = cost or self.task.cost(AssignmentMatrix(rows))
        with self._lock:
            better, pool = cost < self.cost, self.pool.copy()
            if dict(cost)[NEVER_TIER] or not (better or keep) or any(rows == other for _, other in pool):
                return False
            insort(pool, (cost, rows), key=lambda entry: entry[0])
            self.pool = pool[:POOL_SIZE] if keep else [pool[0], *pool[2:]]
        self.check_proof()
        return better

    def check_proof(self) -> None:
        if not self.faults:
            self.faultless.set()
        priced = [total for tier, total in self.cost if tier > MUST_TIER]
        at_bound = priced == [self.bound] or not (self._rewards or any(priced))
        if at_bound and (self.faults_proven or not self.faults):
            self.proven.set()

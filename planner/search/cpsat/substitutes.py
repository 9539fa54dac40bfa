"""Finds substitutes for the duties that lack them, after a search that has had only an estimate of who they are."""

import random
import threading
from collections import Counter
from collections.abc import Set
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from planner.indexing import bits, mask_or
from planner.model import AssignmentMatrix, Cost
from planner.model.stand_ins import Want
from planner.rules import MUST_TIER, NOBODY, PRICE_UNIT, Owned
from planner.search.budget import Budget
from planner.search.cpsat.program import Cells, Program, Sum
from planner.search.cpsat.solver import Effort, solve
from planner.search.cpsat.subproblems import BUILD_SECONDS_A_TERM
from planner.search.task import PlanningTask

SOLVE_SECONDS = 1.5
FIRST_CHOICES = 250  # free cells, adapted until about half of the neighbourhoods are solved in time
MARGIN = 2  # a duty with more substitutes than this beyond its least is not watched while a neighbourhood is solved
TRIES_A_DUTY = 12  # with no gain anywhere


class _Judged(NamedTuple):
    """A roster with its true cost, and the substitutes of its duties."""

    cost: Cost
    matrix: AssignmentMatrix
    able: dict[int, Set[int]]


class SubstituteSearch:
    """Solves neighbourhoods round such duties, in which a variable says of each candidate whether they can stand in."""

    def __init__(self, task: PlanningTask, matrix: AssignmentMatrix, budget: Budget) -> None:
        self.task, self.stand_ins, self.budget = task, task.stand_ins, budget
        self.best, self._lock = self._judged(matrix), threading.Lock()
        self._tries, self._choices = Counter[int](), float(FIRST_CHOICES)

    def run(self, seed: int, threads: int) -> AssignmentMatrix:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(self._work, (random.Random(f"{seed} {thread}") for thread in range(threads))))
        return self.best.matrix

    def keeping(self) -> list[Owned]:
        """Terms that the best roster keeps, and under which a duty with few substitutes goes on having enough."""
        _, matrix, able = self.best
        return [
            condition
            for want in self.stand_ins.wants
            if len(able.get(want.cell, ())) <= want.least + MARGIN
            for p in sorted(able.get(want.cell, ()))[: want.least]
            for condition in self.stand_ins.conditions(want, p, matrix)
        ]

    def _judged(self, matrix: AssignmentMatrix) -> _Judged:
        able = self.stand_ins.of(matrix)
        lacking = self.stand_ins.lacking({cell: len(people) for cell, people in able.items()})
        cost = dict.fromkeys(self.task.tiers, 0) | dict(matrix.cost([*self.task.exact_terms, *lacking]))
        return _Judged(tuple(cost.items()), matrix, able)

    def _work(self, rng: random.Random) -> None:
        while self.budget.left and (want := self._next(rng)):
            start = self.best
            if (found := self._solved(start, self._neighbourhood(want, rng), rng)).rows == start.matrix.rows:
                continue
            with self._lock:  # another thread may have changed other cells meanwhile
                rows = zip(self.best.matrix.rows, start.matrix.rows, found.rows, strict=True)
                both = self._judged(AssignmentMatrix(now & ~(old ^ new) | new & (old ^ new) for now, old, new in rows))
                if both.cost < self.best.cost:
                    self._tries.clear()
                self.best = both if both.cost <= self.best.cost else self.best

    def _next(self, rng: random.Random) -> Want | None:
        """The least tried of the duties that lack a substitute whom anyone could be."""
        able, matrix = self.best.able, self.best.matrix
        short = (want for want in self.stand_ins.wants if len(able.get(want.cell, range(want.least))) < want.least)
        hopeful = [w for w in short if len(self._candidates(w.cell)) > len(able[w.cell]) + len(matrix.holders[w.cell])]
        with self._lock:
            want = min(hopeful, key=lambda want: (self._tries[want.cell], rng.random()), default=None)
            self._tries.update([want.cell] if want else [])
            return want if want and self._tries[want.cell] <= TRIES_A_DUTY else None

    def _candidates(self, cell: int) -> list[int]:
        return [p for p, cells in enumerate(self.task.problem.staff.askable) if cells >> cell & 1]

    def _neighbourhood(self, want: Want, rng: random.Random) -> Cells:
        """The days round the duty, and then other days on which those who could take it may trade."""
        task, table, t = self.task, self.task.table, want.cell // self.task.table.width
        candidates = self._candidates(want.cell)
        theirs = mask_or(task.free.get(p, 0) for p in candidates) & ~table.placements
        near = table.between(t - 1, t + 1)
        free = {p: cells & near for p, cells in task.free.items()}
        for day in rng.sample(table.active_days, len(table.active_days)):
            if sum(cells.bit_count() for cells in free.values()) > self._choices + FIRST_CHOICES / 2:
                break
            cells = theirs & table.between(day, day) | table.placements & table.between(day, day + 1)
            free = {p: own | task.free[p] & cells for p, own in free.items()}
        return {p: cells for p, cells in free.items() if cells}

    def _solved(self, start: _Judged, free: Cells, rng: random.Random) -> AssignmentMatrix:
        task, matrix, reach = self.task, start.matrix, free | {NOBODY: mask_or(free.values())}
        terms = [(t, owner) for t, owner in task.exact_terms if t.cells & reach.get(owner, 0) or t.charge == "worst"]
        broken = {term.tier for term, owner in terms if term.tier <= MUST_TIER and matrix.breach(term, owner)}
        program = Program(matrix, free, terms, task.table.width, set(task.firm_tiers) - broken)
        days = {cell // task.table.width for cell in bits(reach[NOBODY])}
        near = mask_or(task.table.between(t - 1, t + 1) for t in days)
        for want in (want for want in self.stand_ins.wants if near >> want.cell & 1 and want.cell in start.able):
            if len(start.able[want.cell]) <= want.least + MARGIN:
                lacking = Sum(constant=want.least)
                for p in self._candidates(want.cell):
                    lacking.add(program.whether_kept(self.stand_ins.conditions(want, p, matrix)), -1)
                program.charge_above_zero(lacking, want.rule.rank, round(want.rule.weight * PRICE_UNIT))
        deadline, work = self.budget.limits(SOLVE_SECONDS)
        solution = solve(program, deadline, Effort(seed=rng.getrandbits(31), work=work, light=True))
        self.budget.charge(2 * solution.work + BUILD_SECONDS_A_TERM * (len(program.rows) + 2 * len(task.terms)))
        self._choices = min(task.choices, self._choices * (1.2 if solution.status == "optimal" else 0.75))
        return program.solved(solution.values) if solution.values else matrix

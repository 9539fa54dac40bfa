"""Improves the best roster with CP-SAT: the whole of it, a neighbourhood, or what good rosters disagree about."""

import math
import random
from collections.abc import Sequence
from dataclasses import replace

from planner.indexing import mask_of, mask_or
from planner.model import AssignmentMatrix
from planner.rules import MUST_TIER, NOBODY, Owned
from planner.search.budget import Budget
from planner.search.cpsat.program import Cells, Program
from planner.search.cpsat.solver import Effort, OnSolution, Solution, solve
from planner.search.solution_pool import Incumbent

NEIGHBOURHOOD_SECONDS = 1.0
BUILD_SECONDS_A_TERM = 2e-5


class Subproblems:
    """One thread's CP-SAT operators, each of which frees some cells and solves for them."""

    def __init__(self, incumbent: Incumbent, budget: Budget, rng: random.Random) -> None:
        self.incumbent, self.task, self.budget, self.rng = incumbent, incumbent.task, budget, rng
        self._kinds = [self._people, self._days, self._duties, self._breach]
        self._sizes = [400.0] * len(self._kinds)  # free cells, adapted until about half are solved in time

    def plain(self, seed: int, threads: int) -> None:
        """The method `cp-sat`: one solve of the whole period, on all threads."""
        self.incumbent.step = "solving whole"
        program = Program(self.incumbent.matrix, self.task.free, self.task.terms, self.task.table.width)
        if self._solve_whole(program, self.budget.left, Effort(threads, seed))[0].status == "optimal":
            self.incumbent.proven.set()

    def whole(self, seconds: float) -> bool:
        """Open duties and `must` rules first, with no regard to cost; once they are settled, everything."""
        incumbent, task, matrix = self.incumbent, self.task, self.incumbent.matrix
        if incumbent.faults and not incumbent.faults_proven:
            firm = [owned for owned in task.terms if owned[0].tier <= MUST_TIER]
            ends = self.budget.spent + seconds
            for strict, part in ((task.firm_tiers, 0.5), ((), 1)):
                program = Program(matrix, task.free, firm, task.table.width, strict)
                effort = Effort(seed=self.rng.getrandbits(31), subsolvers=() if strict else ("max_lp",))
                solution, better = self._solve_whole(program, part * max(0, ends - self.budget.spent), effort)
                if solution.status == "optimal":
                    incumbent.faults_proven = True
                    incumbent.check_proof()
                    break
            return better
        program = Program(matrix, task.free, task.terms, task.table.width, () if incumbent.faults else task.firm_tiers)
        solution, better = self._solve_whole(program, seconds, Effort(seed=self.rng.getrandbits(31)))
        if solution.status == "optimal":
            incumbent.proven.set()
        if solution.bound is not None and len(task.tiers) - len(task.firm_tiers) == len(program.objectives) == 1:
            incumbent.bound = solution.bound if incumbent.bound is None else max(solution.bound, incumbent.bound)
            incumbent.check_proof()
        return better

    def recombine(self, seconds: float) -> bool:
        """Only assignments that some good roster has, which leaves a small problem with good solutions in it."""
        pool = [rows for _, rows in self.incumbent.pool]
        floats = self.task.table.placements
        free = {p: cells & (mask_or(rows[p] for rows in pool) | floats) for p, cells in self.task.free.items()}
        return self.improve(AssignmentMatrix(pool[0]), free, seconds)[1]

    def neighbourhood(self) -> bool:
        matrix = self.incumbent.matrix
        at_breach = self.incumbent.faults and self.rng.random() < 0.5
        kind = len(self._kinds) - 1 if at_breach else self.rng.randrange(len(self._kinds))
        solved, better = self.improve(matrix, self._kinds[kind](matrix, self._sizes[kind]), NEIGHBOURHOOD_SECONDS)
        self._sizes[kind] = min(self.task.choices, max(30, self._sizes[kind] * (1.2 if solved else 0.75)))
        return better

    def improve(self, matrix: AssignmentMatrix, free: Cells, seconds: float) -> tuple[bool, bool]:
        """Whether these free cells were solved to the end, and whether that gave a new best."""
        found, to_the_end = self.solved(matrix, free, seconds)
        return to_the_end, found is not None and self.incumbent.offer(found.rows, keep=False)

    def solved(
        self, matrix: AssignmentMatrix, free: Cells, seconds: float, terms: list[Owned] | None = None, threads: int = 1
    ) -> tuple[AssignmentMatrix | None, bool]:
        """The best with these cells free, by the task's terms or those given, and whether that is proven."""
        task, free = self.task, {p: cells for p, cells in free.items() if cells}
        reach = free | {NOBODY: mask_or(free.values())}
        terms = task.terms if terms is None else terms
        terms = [(t, owner) for t, owner in terms if t.cells & reach.get(owner, 0) or t.charge == "worst"]
        broken = {term.tier for term, owner in terms if term.tier <= MUST_TIER and matrix.breach(term, owner)}
        program = Program(matrix, free, terms, task.table.width, set(task.firm_tiers) - broken)
        solution = self._solve(program, seconds, Effort(threads, self.rng.getrandbits(31), light=True))
        return program.solved(solution.values) if solution.values else None, solution.status == "optimal"

    def completed(self, matrix: AssignmentMatrix, free: Cells, seconds: float, threads: int) -> AssignmentMatrix | None:
        """With these cells filled in so that nothing is open or broken, whatever it costs. None if none was found."""
        task = self.task
        firm = [owned for owned in task.terms if owned[0].tier <= MUST_TIER]
        if not any(matrix.breach(*owned) for owned in firm):
            return matrix
        program = Program(matrix, free, firm, task.table.width, task.firm_tiers)
        effort = Effort(threads, self.rng.getrandbits(31), subsolvers=(), light=True)
        solution = self._solve(program, seconds, effort)
        return program.solved(solution.values) if solution.values else None

    def _solve_whole(self, program: Program, seconds: float, effort: Effort) -> tuple[Solution, bool]:
        offers = [False]

        def found(values: Sequence[int]) -> None:
            offers.append(self.incumbent.offer(program.solved(values).rows, keep=False))

        return self._solve(program, seconds, effort, found), any(offers)

    def _solve(self, program: Program, seconds: float, effort: Effort, found: OnSolution | None = None) -> Solution:
        deadline, work = self.budget.limits(seconds)
        solution = solve(program, deadline, replace(effort, work=work), found=found)
        self.incumbent.invalid = solution.complaint or self.incumbent.invalid
        self.budget.charge(2 * solution.work + BUILD_SECONDS_A_TERM * (len(program.rows) + len(self.task.terms)))
        return solution

    def _take(self, people: Sequence[int], cells: int, size: float) -> Cells:
        """These people in turn, until there are enough free cells."""
        free: Cells = {}
        for p in people:
            free[p] = self.task.free.get(p, 0) & cells
            if (size := size - free[p].bit_count()) <= 0:
                break
        return free

    def _shuffled(self) -> list[int]:
        return self.rng.sample(sorted(self.task.free), len(self.task.free))

    def _alike(self, person: int) -> list[int]:
        """Everyone, those first who can take what this person can."""
        free, own = self.task.free, self.task.free.get(person, 0)
        return sorted(self._shuffled(), key=lambda p: (p != person, not free[p] & own))

    def _people(self, matrix: AssignmentMatrix, size: float) -> Cells:
        return self._take(self._alike(self._shuffled()[0]), self.task.table.active, size)

    def _stretch(self, day: int, size: float, least: int) -> int:
        task = self.task
        days = min(len(task.period), max(least, round(size * len(task.period) / task.choices)))
        first = min(max(task.first_day, day - self.rng.randrange(days)), task.last_day - days + 1)
        return task.table.between(first, first + days - 1)

    def _days(self, matrix: AssignmentMatrix, size: float) -> Cells:
        day = self.rng.randint(self.task.first_day, self.task.last_day)
        return self._take(self._shuffled(), self._stretch(day, size, self.rng.choice((3, 7, 14))), size)

    def _duties(self, matrix: AssignmentMatrix, size: float) -> Cells:
        table = self.task.table
        duties = table.always(mask_of(self.rng.sample(range(table.width), min(2, table.width))))
        day = self.rng.randint(self.task.first_day, self.task.last_day)
        return self._take(self._shuffled(), duties & self._stretch(day, size * table.width / 2, 7), size)

    def _breach(self, matrix: AssignmentMatrix, size: float) -> Cells:
        """Round one of the dearest breaches, with those who are in it or could mend it."""
        charged = sorted(matrix.charged(self.task.terms), key=lambda entry: (entry[0].tier, -entry[0].price(entry[2])))
        if not charged:
            return self._days(matrix, size)
        term, owner, _ = self.rng.choice([entry for entry in charged[:30] if entry[0].tier == charged[0][0].tier])
        free = self.task.free
        people = self._alike(owner) if owner >= 0 else sorted(self._shuffled(), key=lambda p: not free[p] & term.cells)
        around = self._stretch(self.rng.randint(term.first, term.last), size, 14)
        return self._take(people, self.task.table.between(term.first, term.last) | around, size)

    def person_by_person(self, seconds: float = math.inf) -> None:
        """A first roster where there is no compiled search, within so many seconds."""
        ends = self.budget.spent + seconds
        for number, p in enumerate(people := self._shuffled()):
            if (left := min(self.budget.left, ends - self.budget.spent)) > 0:
                self.improve(self.incumbent.matrix, {p: self.task.free[p]}, left / (len(people) - number))

"""Improves the best roster with CP-SAT: the whole of it, a neighbourhood, or what good rosters disagree about."""

import random
from collections.abc import Callable, Sequence

from planner.indexing import mask_of, mask_or
from planner.model import AssignmentMatrix
from planner.rules import MUST_TIER
from planner.search import exact
from planner.search.incumbent import Incumbent
from planner.search.meter import Meter
from planner.search.program import Program

Free = dict[int, int]
NEIGHBOURHOOD_SECONDS = 1.0
BUILD_SECONDS_A_TERM = 2e-5


class Subproblems:
    def __init__(self, incumbent: Incumbent, meter: Meter, dice: random.Random) -> None:
        self.incumbent, self.task, self.meter, self.dice = incumbent, incumbent.task, meter, dice
        self._kinds: list[Callable[[AssignmentMatrix, float], Free]] = [
            self._people,
            self._days,
            self._duties,
            self._breach,
        ]
        self._sizes = [400.0] * len(self._kinds)  # free cells, adapted until about half are solved in time

    def whole(self, seconds: float) -> bool:
        """Open duties and `must` rules first, with no regard to cost; once they are settled, everything."""
        incumbent, task, board = self.incumbent, self.task, self.incumbent.board
        if incumbent.faults and not incumbent.faults_proven:
            firm = [owned for owned in task.terms if owned[0].tier <= MUST_TIER]
            ends = self.meter.spent + seconds
            for strict, part in ((task.firm_tiers, 0.5), ((), 1)):
                program = Program(board, task.free, firm, task.table.width, strict)
                solution, better = self._solve_whole(program, part * max(0, ends - self.meter.spent), lp=not strict)
                if solution.status == "optimal":
                    incumbent.faults_proven = True
                    incumbent.check_proof()
                    break
            return better
        program = task.whole(board, strict=not incumbent.faults)
        solution, better = self._solve_whole(program, seconds)
        if solution.status == "optimal":
            incumbent.proven.set()
        if solution.bound is not None and len(task.tiers) == len(task.firm_tiers) + 1 == len(program.objectives) + len(
            task.firm_tiers
        ):
            incumbent.bound = solution.bound if incumbent.bound is None else max(solution.bound, incumbent.bound)
            incumbent.check_proof()
        return better

    def blend(self, seconds: float) -> bool:
        """Only assignments that some good roster has, which leaves a small problem with good solutions in it."""
        pool = [rows for _, rows in self.incumbent.pool]
        free = {
            p: cells & (mask_or(rows[p] for rows in pool) | self.task.table.placements)
            for p, cells in self.task.free.items()
        }
        return self.improve(AssignmentMatrix(pool[0]), free, seconds)[1]

    def neighbourhood(self) -> bool:
        board = self.incumbent.board
        kind = (
            len(self._kinds) - 1
            if self.incumbent.faults and self.dice.random() < 0.5
            else self.dice.randrange(len(self._kinds))
        )
        solved, better = self.improve(board, self._kinds[kind](board, self._sizes[kind]), NEIGHBOURHOOD_SECONDS)
        self._sizes[kind] = min(self.task.choices, max(30, self._sizes[kind] * (1.2 if solved else 0.75)))
        return better

    def improve(self, board: AssignmentMatrix, free: Free, seconds: float) -> tuple[bool, bool]:
        """Whether these free cells were solved to the end, and whether that gave a new best."""
        found, to_the_end = self.solved(board, free, seconds)
        return to_the_end, found is not None and self.incumbent.offer(found.rows, keep=False)

    def solved(self, board: AssignmentMatrix, free: Free, seconds: float) -> tuple[AssignmentMatrix | None, bool]:
        task, free = self.task, {p: cells for p, cells in free.items() if cells}
        everyone = mask_or(free.values())
        terms = [
            (t, owner)
            for t, owner in task.terms
            if t.cells & (free.get(owner, 0) if owner >= 0 else everyone) or t.charge == "worst"
        ]
        kept = [
            tier
            for tier in task.firm_tiers
            if not any(board.breach(*owned) for owned in terms if owned[0].tier == tier)
        ]
        program = Program(board, free, terms, task.table.width, kept)
        solution = self._solve(program, seconds, light=True)
        return program.solved(solution.values) if solution.values else None, solution.status == "optimal"

    def _solve_whole(self, program: Program, seconds: float, *, lp: bool = True) -> tuple[exact.Solution, bool]:
        offers = [False]

        def found(values: Sequence[int]) -> None:
            offers.append(self.incumbent.offer(program.solved(values).rows, keep=False))

        return self._solve(program, seconds, light=False, lp=lp, found=found), any(offers)

    def _solve(
        self,
        program: Program,
        seconds: float,
        *,
        light: bool,
        lp: bool = True,
        found: Callable[[Sequence[int]], None] | None = None,
    ) -> exact.Solution:
        deadline, effort = self.meter.solver_limits(seconds, self.dice.getrandbits(31), light=light, lp=lp)
        solution = exact.solve(program, deadline, effort, found=found)
        self.meter.charge(2 * solution.work + BUILD_SECONDS_A_TERM * (len(program.rows) + len(self.task.terms)))
        return solution

    def _take(self, people: Sequence[int], cells: int, size: float) -> Free:
        """These people in turn, until there are enough free cells."""
        free: Free = {}
        for p in people:
            free[p] = self.task.free.get(p, 0) & cells
            if (size := size - free[p].bit_count()) <= 0:
                break
        return free

    def _shuffled(self) -> list[int]:
        return self.dice.sample(sorted(self.task.free), len(self.task.free))

    def _alike(self, person: int) -> list[int]:
        """Everyone, those first who can take what this person can."""
        free, own = self.task.free, self.task.free.get(person, 0)
        return sorted(self._shuffled(), key=lambda p: (p != person, not free[p] & own))

    def _people(self, board: AssignmentMatrix, size: float) -> Free:
        return self._take(self._alike(self._shuffled()[0]), self.task.table.active, size)

    def _stretch(self, day: int, size: float, least: int) -> int:
        task = self.task
        days = min(len(task.period), max(least, round(size * len(task.period) / task.choices)))
        first = min(max(task.first_day, day - self.dice.randrange(days)), task.last_day - days + 1)
        return task.table.between(first, first + days - 1)

    def _days(self, board: AssignmentMatrix, size: float) -> Free:
        day = self.dice.randint(self.task.first_day, self.task.last_day)
        return self._take(self._shuffled(), self._stretch(day, size, self.dice.choice((3, 7, 14))), size)

    def _duties(self, board: AssignmentMatrix, size: float) -> Free:
        table = self.task.table
        duties = table.always(mask_of(self.dice.sample(range(table.width), min(2, table.width))))
        day = self.dice.randint(self.task.first_day, self.task.last_day)
        return self._take(self._shuffled(), duties & self._stretch(day, size * table.width / 2, 7), size)

    def _breach(self, board: AssignmentMatrix, size: float) -> Free:
        """Round one of the dearest breaches, with those who are in it or could mend it."""
        charged = sorted(board.charged(self.task.terms), key=lambda entry: (entry[0].tier, -entry[0].price(entry[2])))
        if not charged:
            return self._days(board, size)
        term, owner, _ = self.dice.choice([entry for entry in charged[:30] if entry[0].tier == charged[0][0].tier])
        people = (
            self._alike(owner)
            if owner >= 0
            else sorted(self._shuffled(), key=lambda p: not self.task.free[p] & term.cells)
        )
        days = self.task.table.between(term.first, term.last) | self._stretch(
            self.dice.randint(term.first, term.last), size, 14
        )
        return self._take(people, days, size)

    def person_by_person(self) -> None:
        """A first roster for a problem too large to be solved whole."""
        for number, p in enumerate(people := self._shuffled()):
            if self.meter.left:
                self.improve(self.incumbent.board, {p: self.task.free[p]}, self.meter.left / (len(people) - number))

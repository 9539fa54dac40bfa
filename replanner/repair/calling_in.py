"""The call-ins that one repair may make, and the terms that put them first."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise

from planner.domain import Assignment, Slot
from planner.indexing import Call, bits, mask_or
from planner.model import AssignmentMatrix, Problem
from planner.rules import NEVER_TIER, NOBODY, Owned, Part, Rule, Term
from planner.rules.base import any_of
from replanner.repair.policy import CALLED
from replanner.substitutes.reserves import Reserves
from replanner.workplaces.scope import WorkplaceScope

PASSED_OVER = 100  # the price of a seat for which no reserve is called; a later `order` costs 1 for each step
_RESERVE = Rule(name="reserve", kind="reserve")


class CallIns:
    """Knows who can be called in for the open seats (`asked`), and who is called in by a new pin (`pinned`)."""

    def __init__(self, problem: Problem, now: datetime | None = None, new_pins: list[int] | None = None) -> None:
        self.problem, self.asked, self.pinned = problem, list[Call](), list[Call]()
        self.reserves = Reserves(WorkplaceScope(problem, now), problem.matrix(), now)
        for p, cells in enumerate(new_pins or ()):
            calls = (call for cell in bits(cells & problem.table.backed_up) for call in self.reserves.standing_by(cell))
            self.pinned += [call for call in calls if call.person == p and not call.leaves & ~problem.table.active]

    def ask(self, start: AssignmentMatrix, closed: frozenset[Slot], restore: frozenset[Assignment]) -> None:
        """For the seats that are open at the start, unless they wait for a decision or go back to someone."""
        problem, table = self.problem, self.problem.table
        self.reserves.matrix, closed = start, closed | {Slot(*duty[:2]) for duty in restore}
        pins = problem.rows_of(problem.situation.facts.pins - problem.situation.roster.assignments)
        for cell in bits(table.backed_up & table.active & table.running):
            if len(start.holders[cell]) < problem.seats(cell)[0] and table.slot(cell) not in closed:
                calls = self.reserves.callable(cell, [None])
                self.asked += [call for call in calls if not call.leaves & (~table.active | pins[call.person])]

    @property
    def all(self) -> list[Call]:
        return [*self.pinned, *self.asked]

    @property
    def leaves(self) -> int:
        return mask_or(call.leaves for call in self.all)

    def made_in(self, matrix: AssignmentMatrix) -> list[Call]:
        return [call for call in self.all if matrix.rows[call.person] >> call.cell & 1]

    def for_cell(self, cell: int) -> list[Call]:
        return [call for call in self.asked if call.cell == cell]

    def first(self, cell: int, seats: int) -> Iterator[Owned]:
        """Terms that cost nothing only if that many seats go to the reserves of the lowest `order`."""
        calls = self.for_cell(cell)
        orders = sorted(set(map(self.reserves.order, calls)))
        for order, later in pairwise([*orders, PASSED_OVER]):
            people = frozenset(call.person for call in calls if self.reserves.order(call) <= order)
            term = Term(_RESERVE, [Part(1 << cell, people=people)], 0, 0, least=min(seats, len(people)))
            term.tier, term.under = CALLED, later - order
            yield term, NOBODY

    def only_when_called(self, fixed: list[int]) -> Iterator[Owned]:
        """A reserve among the `fixed` cells, such as one that has begun, is left for nothing but a call-in."""
        duties = defaultdict[tuple[int, int], int](int)
        for person, cell, leaves in self.asked:
            for reserve in bits(leaves & fixed[person]):
                duties[person, reserve] |= 1 << cell
        for (person, reserve), cells in duties.items():
            own = frozenset({person})
            term = Term(_RESERVE, [Part(1 << reserve, people=own), any_of(cells, people=own)], 0, 0, least=1)
            term.tier = NEVER_TIER
            yield term, NOBODY

    def surely_left(self, seats: dict[int, int]) -> Counter[int]:
        """How many holders each reserve loses at least, if so many seats of these cells go to the first reserves."""
        found = Counter[int]()
        for cell, count in seats.items():
            if calls := self.for_cell(cell)[:count]:
                last = self.reserves.order(calls[-1])
                shared = -1
                for tied in (call for call in self.for_cell(cell) if self.reserves.order(call) == last):
                    shared &= tied.leaves
                leaves = (call.leaves & (shared if self.reserves.order(call) == last else -1) for call in calls)
                found |= Counter(reserve for cells in leaves for reserve in bits(cells))
        return found

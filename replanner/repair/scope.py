"""What a repair may change, and the valid roster that its search starts from."""

from datetime import datetime

from planner.domain import Assignment, Fault, Message, Place, Refusal, Roster, Slot
from planner.indexing import mask_of, mask_or, minute_of
from planner.model import AssignmentMatrix, Problem, breach_of, place_of
from planner.rules import NEVER_TIER, NOBODY, Owned, Term
from replanner.repair.calling_in import CallIns
from replanner.repair.policy import SHORT_NOTICE
from replanner.workplaces.scope import WorkplaceScope


class RepairScope:
    """Says which cells a repair may change. `problem` holds the vacated roster, which is the `baseline`.

    `start` adds the new pins, and drops the duties that these or a `never` rule to be mended leave no room for. Where
    it could as well have dropped others, the (person, cell) pairs are listed in `guesses`. With `workplaces_only`,
    no duty and no float's place is free. With `call_in`, the holders of reserves are asked first for the open seats
    other than those of `restore`.
    """

    def __init__(
        self,
        problem: Problem,
        published: Roster,
        now: datetime,
        mend: frozenset[Place],
        leave_open: frozenset[Slot],
        *,
        workplaces_only: bool = False,
        call_in: bool = False,
        restore: frozenset[Assignment] = frozenset(),
    ) -> None:
        self.problem, self.now, table = problem, now, problem.table
        self.baseline = problem.matrix()
        self.published = problem.matrix(
            problem.rows_for(Roster(published.assignments, problem.situation.roster.missed, published.handovers))
        )
        self.begun = mask_of(cell for _, _, cell in table.starting(0, minute_of(now)))
        self.over = self.begun & ~table.overlapping(minute_of(now), minute_of(now) + 1)
        self.soon = mask_of(cell for _, _, cell in table.starting(minute_of(now), minute_of(now + SHORT_NOTICE)))
        new_pins = problem.rows_of(problem.situation.facts.pins - published.assignments)
        self.new_pins = [pins & table.active for pins in new_pins]
        self.workplaces = WorkplaceScope(problem, now)
        self.free = self.workplaces.free if workplaces_only else self._free_cells(leave_open)
        self.start = problem.matrix(held | pins for held, pins in zip(problem.held, self.new_pins, strict=True))
        self.guesses: list[tuple[int, int]] = []
        call_in = call_in and not workplaces_only and bool(table.reserves)
        self.calls = CallIns(problem, now, self.new_pins if call_in else None)
        for p, _, leaves in self.calls.pinned:
            self.start.set_row(p, self.start.rows[p] & ~leaves)
        self._make_room_for_pins()
        if call_in:
            self.calls.ask(self.start, leave_open, restore)
        self.fixed_reserves = list(self.calls.only_when_called([~cells for cells in self.free]))
        if self.calls.all:
            self._free_for_calls(leave_open)
            problem = self.problem
        terms = problem.all_terms() if mend else []
        breached = (owned for owned in terms if self.start.breach(*owned) and not problem.is_shortfall(owned[0]))
        self.to_mend = [owned for owned in breached if place_of(problem, *owned) in mend]
        for term, owner in self.to_mend:
            if term.tier == NEVER_TIER:
                self._reduce(term, owner, 0)

    def _free_cells(self, leave_open: frozenset[Slot]) -> list[int]:
        """By person, the cells that they may be given or taken off. Of a begun duty, only a deserted rest is free."""
        problem, table = self.problem, self.problem.table
        deserted = self._cells({Slot(h.day, h.duty) for h in problem.situation.roster.handovers if not h.successor})
        to_give = (~self.begun | deserted & ~self.over) & ~self._cells(leave_open)
        handovers = problem.situation.roster.handovers  # those who share a seat have agreed on it
        sharing = problem.rows_of(Assignment(h.day, h.duty, one) for h in handovers for one in (h.person, h.successor))
        rows = zip(problem.staff.askable, problem.held, problem.pinned, sharing, strict=True)
        duties = (
            (askable & to_give & ~held | held & ~self.begun & ~shared) & table.active & ~table.workplaces & ~pins
            for askable, held, pins, shared in rows
        )
        places = self.workplaces
        return [cells & ~(places.too_late_for(p) & ~problem.held[p]) | places.free[p] for p, cells in enumerate(duties)]

    def _free_for_calls(self, leave_open: frozenset[Slot]) -> None:
        self.problem = problem = self.problem.with_calls(self.calls.all)
        self.workplaces = WorkplaceScope(problem, self.now)
        to_refill = self.calls.leaves & ~self._cells(leave_open)
        self.free = [
            free | to_refill & askable & ~held & ~self.workplaces.too_late_for(p) & ~self.new_pins[p]
            for p, (free, askable, held) in enumerate(zip(self.free, problem.staff.askable, problem.held, strict=True))
        ]
        for p, cell, leaves in self.calls.asked:
            self.free[p] |= 1 << cell | leaves

    def _cells(self, slots: set[Slot] | frozenset[Slot]) -> int:
        return mask_of(cell for slot in slots if (cell := self.problem.table.cell(*slot)) is not None)

    def _make_room_for_pins(self) -> None:
        pins = {p: cells for p, cells in enumerate(self.new_pins) if cells}
        terms: list[Owned] = self.problem.touching(pins) if pins else []
        if self.begun & self.workplaces.cells:  # the other rules must see a running workplace before it is left
            terms.sort(key=lambda owned: owned[0].rule.exclusive_per == "moment")
        for term, owner in terms:
            anew = term.rule.CLASHES and self.new_pins[owner] & term.cells
            if term.tier != NEVER_TIER or self._reduce(term, owner, 0 if anew else self.baseline.breach(term, owner)):
                continue
            if any((self.new_pins[p] & ~self.begun) >> cell & 1 for p, cell in self.start.involved(term, owner)):
                breach = breach_of(self.problem, self.start, term, owner).text
                refusal = "This would break a never rule. {breach} Choose another person or day."
                raise Refusal(Fault("", Message("pin.refused", refusal, breach=breach, rule=term.rule.name)))

    def _reduce(self, term: Term, owner: int, tolerated: int) -> bool:
        """Takes people off, out of workplaces first and then latest first, until the breach is tolerable.

        Says whether that was possible.
        """
        places = self.problem.table.workplaces
        pins = mask_or(self.new_pins if owner == NOBODY else [self.new_pins[owner]]) & term.cells
        cells = places if pins and not pins & ~places else -1  # a workplace never costs anyone a duty
        if owner != NOBODY and term.rule.exclusive_per != "moment":  # leaving does not undo having been at work
            cells &= ~self.begun
        while self.start.breach(term, owner) > tolerated:
            movable = [(p, cell) for p, cell in self.start.involved(term, owner) if (self.free[p] & cells) >> cell & 1]
            if not movable:
                return False
            p, cell = max(movable, key=lambda pair: (places >> pair[1] & 1, *pair[::-1]))
            self.start.flip(p, cell)
            self.guesses += [(p, cell)] if movable[1:] and not places >> cell & 1 else []
        return True

    def given(self, matrix: AssignmentMatrix) -> dict[int, int]:
        """The duties, by person, that the matrix gives anew, pins apart."""
        duties = ~self.problem.table.placements
        rows = enumerate(zip(matrix.rows, self.baseline.rows, self.new_pins, strict=True))
        return {p: new for p, (row, held, pins) in rows if (new := row & ~held & ~pins & duties)}

    def takers(self, term: Term, owner: int) -> dict[int, int]:
        """The free cells, by person, that would raise the term's amount at the start."""
        found: dict[int, int] = {}
        for part in (part for part in term.parts if part.weight > 0):
            for p in (owner,) if part.people is None else part.people:
                if cells := part.cells & self.free[p] & ~self.start.rows[p]:
                    found[p] = found.get(p, 0) | cells
        return found

"""Which workplaces may be rearranged, and the terms that a rearrangement must heed."""

from collections import defaultdict
from datetime import datetime
from functools import cached_property

from planner.domain import Assignment
from planner.indexing import bits, mask_of, mask_or, minute_of
from planner.model import Problem
from planner.rules import NEVER_TIER, NOBODY, Owned, Term

Effect = list[tuple[Owned, int]]
"""How far the amounts of some terms move."""


class WorkplaceScope:
    """Knows the workplaces that are not over. With no `now`, none has begun.

    `free` has, by person, those that they may be put in or taken out of. One that is running is among them.
    """

    def __init__(self, problem: Problem, now: datetime | None = None) -> None:
        self.problem, table = problem, problem.table
        minute = minute_of(now) if now and table.workplaces else 0
        self.begun = mask_of(cell for _, _, cell in table.starting(0, minute)) if minute else 0
        over = self.begun & ~table.overlapping(minute, minute + 1) if minute else 0
        self.cells = table.workplaces and table.workplaces & table.running & table.active & ~over
        agreed = problem.rows_of(
            Assignment(h.day, h.duty, h.successor)
            for h in problem.situation.roster.handovers
            if minute_of(h.since or h.at) > minute > 0
        )
        rows = zip(problem.staff.askable, problem.held, problem.pinned, problem.left_midway, agreed, strict=True)
        self.free = [(askable | held) & self.cells & ~(pins | left | part) for askable, held, pins, left, part in rows]
        self._own: dict[int, list[Term]] = {}
        self._effects: dict[tuple[int, int, int], Effect] = {}
        self._at_once: dict[int, int] = {}

    @cached_property
    def joint(self) -> list[Term]:
        """The terms about several people that come before the number of moves."""
        problem = self.problem
        near = (term for term in problem.joint_terms if term.cells & self.cells) if self.cells else ()
        return [term for term in near if term.rule.protected or problem.is_shortfall(term)]

    @cached_property
    def _joint_by_cell(self) -> defaultdict[int, list[Term]]:
        found = defaultdict[int, list[Term]](list)
        for term in self.joint:
            for cell in bits(term.cells & self.cells):
                found[cell].append(term)
        return found

    def own(self, person: int) -> list[Term]:
        if person not in self._own:
            self._own[person] = self.problem.guards_on(person, self.cells) if self.cells else []
        return self._own[person]

    @cached_property
    def shortfalls(self) -> list[Owned]:
        """The terms that a workplace breaks when it lacks people, and then those of people who lack a workplace."""
        own = ((term, p) for p, free in enumerate(self.free) if free for term in self.own(p) if term.cells & free)
        terms = (*((term, NOBODY) for term in self.joint), *own)
        return [owned for owned in terms if self.problem.is_shortfall(owned[0])]

    def effect(self, person: int, row: int, new_row: int) -> Effect:
        """Of a change to one person's row, on the terms that concern workplaces."""
        if (key := (person, row, new_row)) not in self._effects:
            changed = row ^ new_row
            joint = dict.fromkeys(term for cell in bits(changed & self.cells) for term in self._joint_by_cell[cell])
            terms = [*((t, person) for t in self.own(person) if t.cells & changed), *((t, NOBODY) for t in joint)]
            steps = ((owned, _step(owned[0], person, row, new_row)) for owned in terms)
            self._effects[key] = [(owned, step) for owned, step in steps if step or owned[0].rule.CLASHES]
        return self._effects[key]

    def at_once(self, cell: int) -> int:
        """The workplaces that overlap this one, itself included."""
        if cell not in self._at_once:
            table = self.problem.table
            self._at_once[cell] = table.overlapping(*table.times[cell]) & table.workplaces
        return self._at_once[cell]

    def on_the_days_of(self, cells: int) -> int:
        table = self.problem.table
        return self.cells & mask_or(table.between(t, t) for t in {cell // table.width for cell in bits(cells)})

    def giving_way(self, person: int, duties: int) -> int:
        """The workplaces that these duties keep the person from, as far as they are free."""
        if not self.free[person]:
            return 0
        return mask_or(map(self.problem.clashes(person).with_duty, bits(duties))) & self.free[person]

    def too_late_for(self, person: int) -> int:
        """The duties that a running workplace rules out, even if it is left now: the person has been at work."""
        past, found = self.problem.held[person] & self.begun, 0
        for term in self.own(person) if past & self.cells else ():
            if term.tier == NEVER_TIER and term.cells & past & self.cells and term.rule.exclusive_per != "moment":
                amount = _step(term, person, 0, past)
                for alike in term.alike(term.cells & ~self.problem.table.placements & ~past):
                    more = amount + _step(term, person, past, past | alike & -alike)
                    found |= alike if term.breach(more) > term.breach(amount) else 0
        return found


def _step(term: Term, person: int, row: int, new_row: int) -> int:
    parts = (part for part in term.parts if part.people is None or person in part.people)
    return sum(part.weight * (part.value(new_row) - part.value(row)) for part in parts)

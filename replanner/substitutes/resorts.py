"""For a duty whose list is empty: two changes that would do, or else one that bends a rule. No solver is used."""

from collections.abc import Iterator
from datetime import datetime
from itertools import islice

from planner.indexing import ShiftIndex, bits, mask_of, mask_or, minute_of
from planner.model.guards import unblocked
from planner.rules import NEVER_TIER, NOBODY, Term
from planner.rules.windows import touching
from replanner.results import Change, Resort
from replanner.substitutes.order import CallOrder

MOST_SHOWN = 3
MOST_SUCCESSORS_TRIED = 4  # for the duty that a substitute would give up
_Step = tuple[int, int | None, int | None]  # a cell, who gives it up and who takes it


def while_ill(table: ShiftIndex, cell: int) -> int:
    """The duties that someone who is ill for this one cannot take instead."""
    t, day_before = cell // table.width, table.department.policy.absence.bars_day_before
    return (
        touching(table, t) | table.overlapping(*table.times[cell]) | table.on(t - 1, day_before)
    ) & ~table.placements


class Resorts:
    """Tries such changes on the roster of a `CallOrder`. Workplaces are taken to give way."""

    def __init__(self, order: CallOrder, now: datetime | None = None) -> None:
        self.order, self.problem, self.table = order, order.problem, order.problem.table
        self.matrix = order.matrix.copy()
        for p, free in enumerate(order.chains.scope.free):
            self.matrix.set_row(p, self.matrix.rows[p] & ~free)
        begun = mask_of(cell for _, _, cell in self.table.starting(0, minute_of(now))) if now else 0
        self._movable = self.table.active & ~begun & ~self.table.placements
        self._guards: dict[int, list[Term]] = {}

    def _own(self, person: int) -> list[Term]:
        if person not in self._guards:
            self._guards[person] = [t for t in self.problem.own_guards(person) if not self.problem.is_shortfall(t)]
        return self._guards[person]

    def _askable(self, cell: int) -> list[int]:
        rows, scope = enumerate(zip(self.problem.staff.askable, self.matrix.rows, strict=True)), self.order.chains.scope
        people = [p for p, (askable, row) in rows if (askable & ~row & ~scope.too_late_for(p)) >> cell & 1]
        return self.order.ranking.ordered(cell, people)

    def freeing(self, cell: int, *, bending: bool = False) -> Iterator[tuple[int, int]]:
        """Each person whose own rules would let them take the duty if they gave up one other, with that one."""
        problem = self.problem
        for p in self._askable(cell):
            row, terms = self.matrix.rows[p], [term for term in self._own(p) if term.cells >> cell & 1]
            terms = [term for term in terms if term.tier == NEVER_TIER] if bending else terms
            blocking = mask_or(term.cells for term in terms if not unblocked([term], row, 1 << cell))
            others = bits(row & blocking & self._movable & ~problem.pinned[p] & ~problem.left_midway[p])
            nearest = sorted(others, key=lambda other: abs(other - cell))
            yield from ((p, other) for other in nearest if unblocked(terms, row ^ 1 << other, 1 << cell))

    def of(self, cell: int, holder: int | None) -> list[Resort]:
        """Best first, as a repair would have them, and each with another first person to phone."""
        chains = self._chains(cell, holder, bending=False)
        found = list(islice(chains, MOST_SHOWN))
        found = found or [one for p in self._askable(cell) if (one := self._tried([(cell, holder, p)]))]
        found = found or list(islice(self._chains(cell, holder, bending=True), MOST_SHOWN))
        return sorted(found, key=lambda resort: len(resort.bends))[:MOST_SHOWN]

    def _chains(self, cell: int, holder: int | None, *, bending: bool) -> Iterator[Resort]:
        done = set[int]()
        for p, other in (pair for pair in list(self.freeing(cell, bending=bending)) if pair[0] not in done):
            successors = [*self._successors(other, holder, bending), *[holder] * self._could_trade(holder, cell, other)]
            tried = (self._tried([(cell, holder, p), (other, p, q)]) for q in successors)
            if resort := next((one for one in tried if one and (bending or not one.bends)), None):
                done.add(p)
                yield resort

    def _successors(self, cell: int, holder: int | None, bending: bool) -> Iterator[int | None]:
        """None if the duty can do with one person fewer."""
        if len(self.matrix.holders[cell]) > self.problem.seats(cell)[0]:
            yield None
        terms = self.problem.own_nevers if bending else self._own
        able = (q for q in self._askable(cell) if q != holder and unblocked(terms(q), self.matrix.rows[q], 1 << cell))
        yield from islice(able, MOST_SUCCESSORS_TRIED)

    def _could_trade(self, holder: int | None, cell: int, other: int) -> bool:
        """Whether the duty's holder could take the other in return, on a day on which they are well."""
        if holder is None or while_ill(self.table, cell) >> other & 1:
            return False
        row = self.matrix.rows[holder] & ~(1 << cell)
        return bool(unblocked(self._own(holder), row, self.problem.staff.askable[holder] & ~row & 1 << other))

    def _tried(self, steps: list[_Step]) -> Resort | None:
        """None if they would add to a `never` breach. What the duty's holder is left with does not count."""
        pairs = [(p, cell) for cell, *people in steps for p in people if p is not None]
        cells = mask_of(cell for _, cell in pairs)
        terms = [
            (term, p) for p in {p for p, _ in pairs} - {steps[0][1]} for term in self._own(p) if term.cells & cells
        ]
        joint = (term for term in self.problem.joint_guards if term.cells & cells)
        terms += [(term, NOBODY) for term in joint if not self.problem.is_shortfall(term)]
        before = [self.matrix.breach(*owned) for owned in terms]
        with self.matrix.flipped(pairs):
            worse = [owned[0] for owned, was in zip(terms, before, strict=True) if self.matrix.breach(*owned) > was]
        if any(term.tier == NEVER_TIER for term in worse):
            return None
        ids: dict[int | None, str] = {None: ""}
        ids.update((p, person.id) for p, person in enumerate(self.problem.staff.people))
        changes = tuple(Change(*self.table.slot(cell), ids[giver], ids[taker]) for cell, giver, taker in steps)
        return Resort(changes, tuple(sorted({term.rule.name for term in worse})))

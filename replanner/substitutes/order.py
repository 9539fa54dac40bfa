"""The one order in which people are asked for a duty: reserves, then direct substitutes, then takers of a block."""

from collections.abc import Collection, Set
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from planner.indexing import bits, mask_of
from planner.model.guards import passing_joint, unblocked
from planner.rules import NOBODY, Term
from replanner.substitutes import blocks
from replanner.substitutes.ranking import Ranking
from replanner.substitutes.reserves import Reserves
from replanner.workplaces.chains import Chains


class Taking(NamedTuple):
    """What it means for one person to stand in: the cells that they gain, and the reserves that they leave."""

    person: int
    gains: int
    leaves: int = 0


def takeable(chains: Chains, person: int, cells: int) -> int:
    """Those of the duties that the person's own rules allow, each alone, and that the workplaces can spare them for."""
    scope, row = chains.scope, chains.matrix.rows[person]
    if not cells or not scope.cells:
        return cells and unblocked(scope.problem.guards_on(person, cells), row, cells)
    others = (term for term in scope.problem.guards_on(person, cells) if not term.cells & scope.cells)
    cells = unblocked(others, row, cells & ~scope.too_late_for(person))
    return mask_of(cell for cell in bits(cells) if chains.can_spare(person, cell))


class CallOrder:
    """Says whom one phone call could bring in for a duty, in the matrix of the chains."""

    def __init__(self, chains: Chains, ranking: Ranking, now: datetime | None = None) -> None:
        self.chains, self.ranking, self.problem, self.matrix = chains, ranking, chains.scope.problem, chains.matrix
        self.reserves = Reserves(chains.scope, chains.matrix, now)

    @cached_property
    def tied(self) -> int:
        return blocks.tied_cells(self.problem)

    def joint_guards(self, cell: int) -> list[Term]:
        return self.problem.guards_on(NOBODY, 1 << cell)

    def direct(self, cell: int, holders: list[int | None], people: Collection[int]) -> Set[int]:
        """Those of the people who could take the duty alone, in place of one of the holders. None is an open seat."""
        askable, rows = self.problem.staff.askable, self.matrix.rows
        able = {p for p in people if takeable(self.chains, p, askable[p] & ~rows[p] & 1 << cell)}
        return passing_joint(self.matrix, self.joint_guards(cell), cell, able, holders)

    def of(
        self, cell: int, holders: list[int | None], direct: Collection[int], former: int | None = None
    ) -> list[Taking]:
        """Best first. `former` is whoever has lost the seat that is open, and may still have the rest of its block."""
        bit, calls = 1 << cell, {call.person: call for call in self.reserves.callable(cell, holders)}
        called = sorted(self.ranking.ordered(cell, calls), key=lambda p: self.reserves.order(calls[p]))
        found = [Taking(p, bit, calls[p].leaves) for p in called]
        found += [Taking(p, bit) for p in self.ranking.ordered(cell, direct) if p not in calls]
        rests: dict[int, int] = {}
        for holder in (one for one in (*holders, former) if one is not None and self.tied & bit):
            if rest := blocks.rest_of_block(self.problem, holder, self.matrix.rows[holder], cell):
                others = self.problem.staff.everyone - {holder, *calls, *direct, *rests}
                able = (p for p in others if blocks.can_take(self.chains, p, rest, is_vacated=bit * (holder == former)))
                rests |= dict.fromkeys(able, rest.cells)
        return [*found, *(Taking(p, rests[p]) for p in self.ranking.ordered(cell, rests))]

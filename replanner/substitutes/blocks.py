"""Where duties go together as a block, a substitute takes the rest of it."""

from typing import NamedTuple

from planner.indexing import bits, mask_or
from planner.model import Problem
from planner.model.guards import passing_joint
from planner.rules import NOBODY, Term
from replanner.workplaces.chains import Chains


class RestOfBlock(NamedTuple):
    """A duty with the later ones that it obliges someone to take, and what its holder has had before."""

    holder: int
    cells: int
    earlier: int


def tied_cells(problem: Problem) -> int:
    """All that a block which repairs protect has a say in."""
    if not any(rule.BLOCK and rule.protected for rule in problem.department.rules):
        return 0
    return mask_or({term.cells for p in problem.staff.everyone for term in _links(problem, p)})


def _links(problem: Problem, person: int) -> list[Term]:
    return [term for term in problem.own_guards(person) if term.rule.BLOCK]


def rest_of_block(problem: Problem, holder: int, row: int, cell: int) -> RestOfBlock | None:
    """For a holder with that row. None if the duty stands alone, or if the rest may not be handed on."""
    table, rest, row = problem.table, 1 << cell, row | 1 << cell
    earlier, links = row & table.between(0, cell // table.width - 1), _links(problem, holder)
    if not any(term.cells & rest and term.is_broken_by(rest) for term in links):
        return None
    kept = [term for term in links if not term.is_broken_by(row)]
    while more := mask_or(t.cells for t in kept if t.cells & rest and t.is_broken_by(rest | earlier)) & row & ~earlier:
        if not more & ~rest:
            break
        rest |= more
    fixed = problem.pinned[holder] | problem.left_midway[holder]
    return None if rest & ~(1 << cell) & fixed else RestOfBlock(holder, rest, earlier)


def can_take(chains: Chains, person: int, rest: RestOfBlock, *, is_vacated: int = 0) -> bool:
    """With no breach added, other than that they lack the block's beginning. `is_vacated` are cells with no holder."""
    scope, problem, matrix = chains.scope, chains.scope.problem, chains.matrix
    if rest.cells & (~problem.staff.askable[person] | matrix.rows[person] | scope.too_late_for(person)):
        return False
    row = matrix.rows[person] & ~scope.giving_way(person, rest.cells)

    def adds_a_breach(term: Term) -> bool:
        rows = [row | rest.cells, *[row | rest.cells | rest.earlier] * term.rule.BLOCK]
        return min(_breach(term, one) for one in rows) > _breach(term, row)

    if any(adds_a_breach(term) for term in problem.guards_on(person, rest.cells)):
        return False
    for cell in bits(rest.cells):
        joint, holder = problem.guards_on(NOBODY, 1 << cell), rest.holder
        if not passing_joint(matrix, joint, cell, {person}, [None if is_vacated >> cell & 1 else holder]):
            return False
    return not scope.cells or all(chains.can_spare(person, cell) for cell in bits(rest.cells))


def _breach(term: Term, row: int) -> int:
    return term.breach(sum(part.weight * part.value(row) for part in term.parts))

"""Which of a rule's terms hold when: within its own dates, and not against what had begun before it was edited."""

from collections.abc import Iterable, Sequence
from datetime import date

from planner.domain import Period
from planner.indexing import ShiftIndex
from planner.model.matrix import AssignmentMatrix
from planner.rules import Part, Rule, Term


def reach(table: ShiftIndex, term: Term) -> int:
    return term.cells or table.between(term.first, term.last)


def within_dates(table: ShiftIndex, rule: Rule, terms: Iterable[Term]) -> Iterable[Term]:
    """Those that look at a day between the rule's `from` and `until`."""
    if not rule.dated:
        return terms
    cells = table.during(Period(rule.starts or date.min, rule.until or date.max))
    return (term for term in terms if reach(table, term) & cells)


def begun_before_edits(table: ShiftIndex) -> dict[str, int]:
    """For each rule that was edited, the cells that had begun by then."""
    begun: dict[str, int] = {}
    for edit in table.department.lineage.rule_edits:
        cells = table.begun(edit.begun)
        begun |= {name: begun.get(name, 0) | cells for name in edit.rules}
    return begun


def excusing(table: ShiftIndex, matrix: AssignmentMatrix, begun: int, terms: list[Term], owner: int) -> list[Term]:
    """With bounds that take in whatever the begun cells have settled already. Anything more is still a breach."""

    def excused(term: Term) -> Term:
        if not reach(table, term) & begun or not matrix.breach(term, owner):
            return term
        over = term.most is not None and matrix.amount(term, owner) > term.most
        best = sum(_best(part, matrix.rows, owner, begun, lowest=over) for part in term.parts)
        bound = (term.most if over else term.least) or 0
        return term.tolerating(best) if (best > bound if over else best < bound) else term

    found = list(map(excused, terms))
    return terms if found == terms else found


def _best(part: Part, rows: Sequence[int], owner: int, begun: int, *, lowest: bool) -> int:
    """The least or the most that the part can add, whatever becomes of the cells that have not begun."""
    to_come = part.unless if lowest == (part.weight > 0) else part.reach & ~part.unless
    people = (owner,) if part.people is None else part.people
    return part.weight * sum(part.value(rows[p] & begun | to_come & ~begun) for p in people)

"""Whether one more duty adds to a breach, of a person's own terms or of those about several people."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Set

from planner.indexing import bits
from planner.model.matrix import AssignmentMatrix
from planner.rules import NOBODY, Part, Term


def unblocked(terms: Iterable[Term], row: int, cells: int) -> int:
    """Those of the cells that a person could add, each alone, without adding to a breach of these terms of theirs."""
    for term in terms:
        if not cells:
            break
        if term.cells & cells and (row & term.cells).bit_count() >= term.room:
            amount = sum(part.weight * part.value(row) for part in term.parts)
            for step, alike in _steps(term, row, term.cells & cells).items():
                if term.breach(amount + step) > term.breach(amount):
                    cells ^= alike
    return cells


def _steps(term: Term, row: int, cells: int) -> dict[int, int]:
    """The cells, grouped by how far adding one of them to the row moves the term's amount."""
    steps = {0: cells}
    for part in term.parts:
        if part.also or part.unless:
            gains = [(1 << cell, part.value(row | 1 << cell) - part.value(row)) for cell in bits(part.reach & cells)]
        else:
            gains = [] if not part.cells & cells or (part.fact and row & part.cells) else [(part.cells, 1)]
        for gaining, gain in gains:
            split: defaultdict[int, int] = defaultdict(int)
            for step, alike in steps.items():
                split[step] |= alike & ~gaining
                split[step + gain * part.weight] |= alike & gaining
            steps = {step: alike for step, alike in split.items() if alike}
    return steps


def passing_joint(
    matrix: AssignmentMatrix,
    terms: list[Term],
    cell: int,
    people: Set[int],
    holders: list[int | None],
    amount_of: Callable[[Term, int], int] | None = None,
) -> Set[int]:
    """Those who could take the cell over from one and the same holder, and add to the breach of none of the terms.

    `amount_of` is the matrix's own, for a caller who keeps what it has given.
    """
    bit, rows, passing = 1 << cell, matrix.rows, frozenset[int]()

    def step(parts: list[Part], person: int) -> int:
        row, own = rows[person], (part for part in parts if part.people and person in part.people)
        return sum(part.weight * (part.value(row ^ bit) - part.value(row)) for part in own)

    for holder in holders:
        left = people
        for term in terms:
            parts = [part for part in term.parts if part.people and part.reach & bit]
            amount = (amount_of or matrix.amount)(term, NOBODY)
            relieved, before = amount + (0 if holder is None else step(parts, holder)), term.breach(amount)
            steps = [-part.weight if part.unless & bit else part.weight for part in parts]
            ends = sum(step for step in steps if step < 0), sum(step for step in steps if step > 0)
            if max(term.breach(relieved + end) for end in ends) <= before:
                continue
            counted = {p for part in parts for p in left & (part.people or frozenset())}
            failing = {p for p in counted if term.breach(relieved + step(parts, p)) > before}
            left = (left if term.breach(relieved) <= before else counted) - failing
        if len(left) == len(people):
            return people
        passing |= left
    return passing

"""Whether one more duty adds to a breach, of a person's own terms or of those about several people."""

from collections import defaultdict
from collections.abc import Iterable

from planner.indexing import bits
from planner.model.matrix import AssignmentMatrix
from planner.rules import NOBODY, Term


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
    matrix: AssignmentMatrix, terms: list[Term], cell: int, people: set[int], holders: list[int | None]
) -> set[int]:
    """Those who could take the cell over from one and the same holder, and add to the breach of none of the terms."""

    def step(term: Term, person: int | None) -> int:
        if person is None:
            return 0
        row, parts = matrix.rows[person], (part for part in term.parts if part.people and person in part.people)
        return sum(part.weight * (part.value(row ^ 1 << cell) - part.value(row)) for part in parts)

    amounts, passing = [matrix.amount(term, NOBODY) for term in terms], set[int]()
    for holder in holders:
        left = people - passing
        for term, amount in zip(terms, amounts, strict=True):
            relieved, before = amount + step(term, holder), term.breach(amount)
            left = {p for p in left if term.breach(relieved + step(term, p)) <= before}
        passing |= left
    return passing

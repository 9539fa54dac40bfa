"""A roster as a matrix of people by cells, on which terms are evaluated."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from planner.indexing import bits
from planner.rules import Owned, Term

Cost = tuple[tuple[int, int], ...]
"""The total of each tier, in order. Costs of the same terms compare as tuples do."""


class AssignmentMatrix:
    """Who holds which cell, by person (`rows`) and by cell (`holders`), for evaluating terms."""

    def __init__(self, rows: Iterable[int]) -> None:
        self.rows = list(rows)
        self.holders: defaultdict[int, set[int]] = defaultdict(set)
        for person, row in enumerate(self.rows):
            for cell in bits(row):
                self.holders[cell].add(person)

    def copy(self) -> "AssignmentMatrix":
        matrix = AssignmentMatrix(())
        matrix.rows = self.rows.copy()
        matrix.holders.update((cell, people.copy()) for cell, people in self.holders.items())
        return matrix

    def flip(self, person: int, cell: int) -> None:
        self.rows[person] ^= 1 << cell
        self.holders[cell] ^= {person}

    @contextmanager
    def flipped(self, pairs: Sequence[tuple[int, int]]) -> Iterator[None]:
        """For trying a change: these (person, cell) pairs are flipped, and flipped back afterwards."""
        for pair in pairs:
            self.flip(*pair)
        try:
            yield
        finally:
            for pair in pairs:
                self.flip(*pair)

    def set_row(self, person: int, row: int) -> None:
        for cell in bits(row ^ self.rows[person]):
            self.holders[cell] ^= {person}
        self.rows[person] = row

    def differences(self, other: "AssignmentMatrix") -> dict[int, int]:
        """The cells that differ, by person."""
        return {person: a ^ b for person, (a, b) in enumerate(zip(self.rows, other.rows, strict=True)) if a != b}

    def amount(self, term: Term, owner: int) -> int:
        total, rows = 0, self.rows
        for part in term.parts:
            if part.people is None:
                total += part.weight * part.value(rows[owner])
            elif not part.fact and part.cells.bit_count() == 1:
                total += part.weight * len(self.holders[part.cells.bit_length() - 1] & part.people)
            else:
                total += part.weight * sum(part.value(rows[person]) for person in part.people)
        return total

    def breach(self, term: Term, owner: int) -> int:
        if owner >= 0 and (self.rows[owner] & term.cells).bit_count() <= term.room:
            return 0
        return term.breach(self.amount(term, owner))

    def involved(self, term: Term, owner: int) -> list[tuple[int, int]]:
        """The held (person, cell) pairs that raise the term's amount."""
        return sorted({
            (person, cell)
            for part in term.parts
            if part.weight > 0
            for person in ((owner,) if part.people is None else part.people)
            for cell in bits(self.rows[person] & part.cells)
        })  # fmt: skip

    def charged(self, terms: Iterable[Owned]) -> list[tuple[Term, int, int]]:
        """The terms that cost something, with owner and amount. Of a `worst` group, the worst on each side."""
        found: list[tuple[Term, int, int]] = []
        worst: dict[tuple[str, int, int, bool], tuple[Term, int, int]] = {}
        for term, owner in terms:
            if not self.breach(term, owner):
                continue
            amount = self.amount(term, owner)
            if term.charge != "worst":
                found.append((term, owner, amount))
                continue
            group = term.rule.name, term.tier, owner, term.most is not None and amount > term.most
            if group not in worst or term.price(amount) > worst[group][0].price(worst[group][2]):
                worst[group] = term, owner, amount
        return [*found, *worst.values()]

    def cost(self, terms: list[Owned]) -> Cost:
        totals = dict.fromkeys(sorted({term.tier for term, _ in terms}), 0)
        for term, _, amount in self.charged(terms):
            totals[term.tier] += term.price(amount)
        return tuple(totals.items())

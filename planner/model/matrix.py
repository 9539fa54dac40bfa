"""A roster as a matrix of people by cells, on which terms are evaluated."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from planner.indexing import bits
from planner.rules import Owned, Part, Term

Cost = tuple[tuple[int, int], ...]
"""The total of each tier, in order. Costs of the same terms compare as tuples do."""


class AssignmentMatrix:
    """Who holds which cell, by person (`rows`) and by cell (`holders`), for evaluating terms."""

    def __init__(self, rows: Iterable[int]) -> None:
        self.rows = list(rows)
        people: defaultdict[int, list[int]] = defaultdict(list)
        for person, row in enumerate(self.rows):
            for cell in bits(row):
                people[cell].append(person)
        self.holders = defaultdict[int, frozenset[int]](frozenset, {c: frozenset(own) for c, own in people.items()})

    def copy(self) -> "AssignmentMatrix":
        matrix = AssignmentMatrix(())
        matrix.rows, matrix.holders = self.rows.copy(), self.holders.copy()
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
                total += part.weight * sum(part.value(rows[person]) for person in self._counted(part, part.people))
        return total

    def _counted(self, part: Part, people: frozenset[int]) -> frozenset[int]:
        """Only someone who holds one of a part's cells can add to it."""
        if len(people) <= 4 * part.cells.bit_count():
            return people
        return people & frozenset[int]().union(*map(self.holders.__getitem__, bits(part.cells)))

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
            if owner >= 0 and (self.rows[owner] & term.cells).bit_count() <= term.room:
                continue
            if not term.breach(amount := self.amount(term, owner)):
                continue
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

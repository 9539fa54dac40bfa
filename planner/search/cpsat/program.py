"""Turns terms into an integer program over some free cells, with all other assignments folded into constants."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from planner.indexing import bits
from planner.model import AssignmentMatrix
from planner.rules import NEVER_TIER, Owned, Part, Term

Cells = dict[int, int]
"""By person."""


@dataclass
class Sum:
    """A linear expression in a program's variables."""

    weights: dict[int, int] = field(default_factory=dict)  # by variable
    constant: int = 0

    def add(self, other: "Sum", times: int = 1) -> "Sum":
        weights = self.weights
        for variable, weight in other.weights.items():
            weights[variable] = weights.get(variable, 0) + weight * times
        self.constant += other.constant * times
        return self

    def value(self, values: Sequence[int]) -> int:
        return self.constant + sum(values[variable] * weight for variable, weight in self.weights.items())


class Row(NamedTuple):
    """A linear constraint."""

    weights: dict[int, int]
    least: int | None
    most: int | None


class Program:
    """An integer program for some terms, which any solver can be given.

    Variables are numbered, run from 0 to `upper`, and begin with the `choices`. `start` is the matrix's solution.
    `never` terms are constraints that tolerate what the matrix already breaks. Terms of the `firm` tiers are
    constraints as they stand. Every other tier has an objective.
    """

    def __init__(
        self, matrix: AssignmentMatrix, free: Cells, terms: Iterable[Owned], width: int, firm: Iterable[int] = ()
    ) -> None:
        self.matrix, self.free, self._width = matrix, free, width
        self.choices = [(person, cell) for person, cells in sorted(free.items()) for cell in bits(cells)]
        self.upper = [1] * len(self.choices)
        self.start = [matrix.rows[person] >> cell & 1 for person, cell in self.choices]
        self.rows: list[Row] = []
        self.objectives: defaultdict[int, Sum] = defaultdict(Sum)
        self.impossible = False  # a firm term that the free cells cannot meet
        self._variable: defaultdict[int, dict[int, int]] = defaultdict(dict)  # by cell, then person
        for variable, (person, cell) in enumerate(self.choices):
            self._variable[cell][person] = variable
        self._exclusive: defaultdict[tuple[int, int], list[int]] = defaultdict(list)  # by person and last day
        self._facts: dict[tuple[int, int], Sum] = {}
        self._worst: defaultdict[tuple[str, int, int, bool], list[tuple[Sum, int]]] = defaultdict(list)
        hard = {NEVER_TIER, *firm}
        # Plain `never` counts come first: they tell which cells exclude each other, which makes the facts linear.
        for term, owner in sorted(terms, key=lambda owned: (owned[0].tier, any(p.fact for p in owned[0].parts))):
            if self._cannot_break(term, owner):
                continue
            if term.tier in hard:
                self._constrain(term, owner)
            else:
                for piece in term.pieces():
                    self._price(piece, owner)
        for (_, tier, _, _), excesses in self._worst.items():
            self._price_worst(tier, excesses)

    def solved(self, values: Sequence[int]) -> AssignmentMatrix:
        matrix = self.matrix.copy()
        for (person, cell), before, after in zip(self.choices, self.start, values, strict=False):
            if before != after:
                matrix.flip(person, cell)
        return matrix

    def whether_kept(self, terms: Iterable[Owned]) -> Sum:
        """0 or 1, and 1 only if none of the terms is broken."""
        excesses = []
        for term, owner in terms:
            amount = self._amount(term, owner)
            bounds = ((bound, sign) for bound, sign in ((term.most, 1), (term.least, -1)) if bound is not None)
            excesses += [Sum(constant=-sign * bound).add(amount, sign) for bound, sign in bounds]
        if any(self.range_of(excess)[0] > 0 for excess in excesses):
            return Sum()
        if not (open_ones := [excess for excess in excesses if self.range_of(excess)[1] > 0]):
            return Sum(constant=1)
        kept = self._new(1, int(all(excess.value(self.start) <= 0 for excess in open_ones)))
        for excess in open_ones:
            high = self.range_of(excess)[1]
            self._require(Sum({kept: high}).add(excess), most=high)
        return Sum({kept: 1})

    def charge_above_zero(self, excess: Sum, tier: int, price: int) -> None:
        if (ends := self.range_of(excess))[1] > 0:
            self.objectives[tier].add(self._positive(excess, *ends), price)

    def range_of(self, amount: Sum) -> tuple[int, int]:
        low = high = amount.constant
        upper = self.upper
        for variable, weight in amount.weights.items():
            if weight > 0:
                high += weight * upper[variable]
            else:
                low += weight * upper[variable]
        return low, high

    def _new(self, upper: int, start: int) -> int:
        self.upper.append(upper)
        self.start.append(start)
        return len(self.upper) - 1

    def _require(self, amount: Sum, least: int | None = None, most: int | None = None) -> None:
        bounds = (None if bound is None else bound - amount.constant for bound in (least, most))
        self.rows.append(Row(amount.weights, *bounds))

    def _amount(self, term: Term, owner: int) -> Sum:
        total = Sum()
        for part in term.parts:
            if part.people is not None and not part.fact and part.cells.bit_count() == 1:
                cell = part.cells.bit_length() - 1
                free = self._variable.get(cell, {})
                weights = {variable: 1 for person, variable in free.items() if person in part.people}
                held = sum(person not in free for person in self.matrix.holders[cell] & part.people)
                total.add(Sum(weights, held), part.weight)
                continue
            for person in (owner,) if part.people is None else part.people:
                if not part.reach & self.free.get(person, 0):
                    total.constant += part.weight * part.value(self.matrix.rows[person])
                else:
                    total.add(self._fact(person, part) if part.fact else self._count(person, part.cells), part.weight)
        return total

    def _count(self, person: int, cells: int) -> Sum:
        free, variable = cells & self.free.get(person, 0), self._variable
        held = (self.matrix.rows[person] & (cells ^ free)).bit_count()
        return Sum({variable[cell][person]: 1 for cell in bits(free)}, held)

    def _excluding(self, person: int, cells: int) -> int:
        """A set of free cells, of which the person holds at most one, that takes in all of these. Else 0."""
        day = (cells.bit_length() - 1) // self._width
        sets = (found for last in (day, day + 1) for found in self._exclusive.get((person, last), ()))
        return next((found for found in sets if not cells & ~found), 0)

    def _any(self, person: int, cells: int) -> Sum:
        free = cells & self.free.get(person, 0)
        if self.matrix.rows[person] & (cells ^ free):
            return Sum(constant=1)
        if free.bit_count() <= 1:
            return self._count(person, free)
        if (person, free) not in self._facts:
            self._facts[person, free] = self._any_free(person, free)
        return self._facts[person, free]

    def _any_free(self, person: int, free: int) -> Sum:
        count, exclusive = self._count(person, free), self._excluding(person, free)
        if exclusive and (exclusive != free or free.bit_count() < 3):
            return count
        fact = self._new(1, int(bool(self.matrix.rows[person] & free)))
        self._require(Sum({fact: -1}).add(count), 0, 0 if exclusive else None)
        by_day: defaultdict[int, int] = defaultdict(int)
        for cell in () if exclusive else bits(free):
            by_day[cell // self._width] |= 1 << cell
        for cells in by_day.values():
            for some in [cells] if self._excluding(person, cells) else (1 << cell for cell in bits(cells)):
                self._require(Sum({fact: -1}).add(self._any(person, some)), most=0)
        return Sum({fact: 1})

    def _fact(self, person: int, part: Part) -> Sum:
        if not part.also and not part.unless:
            return self._any(person, part.cells)
        needs = [self._any(person, cells) for cells in (part.cells, *part.also)]
        needs.append(Sum(constant=1).add(self._any(person, part.unless), -1))
        if any(not need.weights and not need.constant for need in needs):
            return Sum()
        needs = [need for need in needs if need.weights]
        if len(needs) <= 1:
            return needs[0] if needs else Sum(constant=1)
        fact = self._new(1, part.value(self.matrix.rows[person]))
        together = Sum({fact: -1})
        for need in needs:
            self._require(Sum({fact: -1}).add(need), least=0)
            together.add(need)
        self._require(together, most=len(needs) - 1)
        return Sum({fact: 1})

    def _cannot_break(self, term: Term, owner: int) -> bool:
        """By counting alone, before any variable is made for it."""
        if owner < 0 or term.room < 0:
            return False
        possible = (self.matrix.rows[owner] | self.free.get(owner, 0)) & term.cells
        if possible.bit_count() <= term.room:
            return True
        gains = (part for part in term.parts if part.weight > 0 and possible & part.cells)
        most = sum(part.weight * (1 if part.fact else (possible & part.cells).bit_count()) for part in gains)
        return most <= (term.most or 0)

    def _constrain(self, term: Term, owner: int) -> None:
        amount = self._amount(term, owner)
        if term.tier == NEVER_TIER:
            term = term.tolerating(amount.value(self.start))
        low, high = self.range_of(amount)
        least = term.least if term.least is not None and low < term.least else None
        most = term.most if term.most is not None and high > term.most else None
        self.impossible |= (least is not None and high < least) or (most is not None and low > most)
        if least is not None or most is not None:
            self._require(amount, least, most)
        if owner >= 0 and most is not None and most - amount.constant == 1 and set(amount.weights.values()) == {1}:
            free = term.cells & self.free.get(owner, 0)
            if len(amount.weights) == free.bit_count() and max(amount.weights) < len(self.choices):
                self._exclusive[owner, (free.bit_length() - 1) // self._width].append(free)

    def _price(self, term: Term, owner: int) -> None:
        amount = self._amount(term, owner)
        for bound, sign, price in ((term.most, 1, term.over), (term.least, -1, term.under)):
            if bound is None or not price:
                continue
            excess = Sum(constant=-sign * bound).add(amount, sign)
            low, high = self.range_of(excess)
            if high <= 0:
                continue
            if term.charge == "worst":
                self._worst[term.rule.name, term.tier, owner, sign > 0].append((excess, price))
            elif term.charge == "once":
                self.objectives[term.tier].add(self._broken(excess, low, high), price * term.scale)
            else:  # a reward is linear, whatever the range suggests
                self.objectives[term.tier].add(excess if price < 0 else self._positive(excess, low, high), price)

    def _positive(self, excess: Sum, low: int, high: int) -> Sum:
        if low >= 0:
            return excess
        steps = self._new(high, max(0, excess.value(self.start)))
        self._require(Sum({steps: -1}).add(excess), most=0)
        return Sum({steps: 1})

    def _broken(self, excess: Sum, low: int, high: int) -> Sum:
        if low > 0:
            return Sum(constant=1)
        broken = self._new(1, int(excess.value(self.start) > 0))
        self._require(Sum({broken: -high}).add(excess), most=0)
        return Sum({broken: 1})

    def _price_worst(self, tier: int, excesses: list[tuple[Sum, int]]) -> None:
        unit = math.gcd(*(price for _, price in excesses))
        scaled = [Sum().add(excess, price // unit) for excess, price in excesses]
        highest, now = max(self.range_of(one)[1] for one in scaled), max(one.value(self.start) for one in scaled)
        worst = self._new(highest, max(0, now))
        for one in scaled:
            self._require(one.add(Sum({worst: -1})), most=0)
        self.objectives[tier].add(Sum({worst: unit}))

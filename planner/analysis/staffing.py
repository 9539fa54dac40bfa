"""Compares each day's need with the people at hand, without solving."""

from collections.abc import Iterator
from functools import cached_property, reduce
from itertools import chain
from operator import and_
from typing import NamedTuple

from planner.indexing import BipartiteMatching, bits, mask_or
from planner.model import Problem
from planner.rules import PersonalRule, Term


class Bottleneck(NamedTuple):
    """Duties that nobody can combine, and the people who could take one of them."""

    day: int
    cells: tuple[int, ...]
    needed: int
    people: int  # a bit for each

    @property
    def spare(self) -> int:
        return self.people.bit_count() - self.needed


class Staffing:
    """Finds the bottlenecks of each day, by matching people to the seats that they could fill."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.table = problem, problem.table
        rules = problem.department.rules
        self.one_a_day = any(rule.binds_all("day") and not rule.dated for rule in rules)
        self.firm_rules = [rule for rule in rules if isinstance(rule, PersonalRule) and rule.level != "prefer"]

    @cached_property
    def needed(self) -> dict[int, int]:
        """The people that each cell at work needs, if any."""
        cells = bits(self.table.active & self.table.running)
        return {cell: least for cell in cells if (least := self.problem.seats(cell)[0])}

    @cached_property
    def possible(self) -> list[int]:
        """The cells that each person could hold: available or pinned, and not ruled out singly by a never rule."""
        problem, rows = self.problem, []
        never = [rule for rule in self.firm_rules if rule.level == "never"]
        barred_by: dict[int, tuple[list[Term], int]] = {}  # people with the same parameters share one list
        for p, available in enumerate(problem.staff.available):
            for terms in (problem.terms_of(rule, p) for rule in never):
                if id(terms) not in barred_by:
                    barred_by[id(terms)] = terms, mask_or(map(barred_singly, terms))
                available &= ~barred_by[id(terms)][1]
            by_hand = problem.pinned[p] | problem.left_midway[p] | problem.held[p] * problem.staff.people[p].external
            rows.append((available | by_hand) & self.table.active)
        return rows

    @cached_property
    def candidates(self) -> list[int]:
        """`possible` turned round: the people for each cell."""
        size = len(self.table.days) * self.table.width
        columns = zip(*(f"{row:0{size}b}" for row in reversed([*self.possible, 0])), strict=True)
        return [int("".join(column), 2) for column in columns][::-1]

    def exclusive_sets(self, t: int) -> list[list[int]]:
        """The sets of the day's needed cells of which one person can hold only one."""
        cells = self.table.between(t, t)
        sets = [cells] if self.one_a_day else self.table.simultaneous(cells)
        return [needed for some in sets if (needed := [cell for cell in bits(some) if cell in self.needed])]

    def deficits(self, t: int) -> Iterator[Bottleneck]:
        """The sets of duties that have too few people between them."""
        for cells in self.exclusive_sets(t):
            matching, crowds = self._matched(cells)
            yield from (self._bottleneck(t, matching, crowd) for crowd in crowds)

    def tightest(self, t: int) -> Bottleneck | None:
        """The set of duties with the fewest people to spare. None on a day that needs nobody."""
        found = []
        for cells in self.exclusive_sets(t):
            matching, crowds = self._matched(cells)
            found.append(self._bottleneck(t, matching, sorted(chain(*crowds)) or cells))
            for cell in cells:
                trial, fewest = matching.copy(), min(bottleneck.spare for bottleneck in found)
                if not all(trial.add_seat(cell) for _ in range(fewest)):
                    found.append(self._bottleneck(t, trial, trial.crowded))
        return min(found, key=lambda bottleneck: bottleneck.spare, default=None)

    def _matched(self, cells: list[int]) -> tuple[BipartiteMatching, list[list[int]]]:
        matching = BipartiteMatching({cell: self.candidates[cell] for cell in cells})
        crowds: list[list[int]] = []
        for cell in cells:
            if not all(matching.add_seat(cell) for _ in range(self.needed[cell])):
                joined = [crowd for crowd in crowds if set(crowd) & set(matching.crowded)]
                crowds = [crowd for crowd in crowds if crowd not in joined]
                crowds.append(sorted(set(matching.crowded).union(*joined)))
        return matching, crowds

    def _bottleneck(self, t: int, matching: BipartiteMatching, cells: list[int]) -> Bottleneck:
        return Bottleneck(t, tuple(cells), sum(self.needed[cell] for cell in cells), matching.people_for(cells))


def barred_singly(term: Term) -> int:
    """The cells that break a never term all by themselves."""
    if term.most is None or term.room > 0:
        return 0
    if len(term.parts) == term.most + 1 and all(part.weight == 1 for part in term.parts):
        return reduce(and_, (part.cells for part in term.parts))
    return mask_or(part.cells for part in term.parts if part.weight > term.most)

"""Who could stand in for a duty, as a plan and a score count it for the rule `substitutes`.

This is simpler than the substitute lists: workplaces and reserves always give way, and blocks are not looked at.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Set
from functools import cached_property
from typing import NamedTuple

from planner.indexing import bits, mask_of, mask_or
from planner.model.guards import passing_joint, unblocked
from planner.model.matrix import AssignmentMatrix
from planner.model.problem import Problem
from planner.rules import NOBODY, Owned, Part, Rule, Term
from planner.rules.base import any_of

NEAR_DAYS = 3  # a duty that clashes with one further off is part of a quota, which is taken to be used up
MOST_CANDIDATES = 30  # a duty with more is seldom short of substitutes, and gets no term in the estimate


class Want(NamedTuple):
    """A rule's wish for so many substitutes for one duty."""

    rule: Rule
    cell: int
    least: int


class StandIns:
    """Counts the substitutes of a roster, and says as terms what it takes to be one."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.table = problem, problem.table
        wanted = ((rule, rule.substitutes_wanted(problem)) for rule in problem.department.rules)
        self.wants = [Want(rule, *one) for rule, by_cell in wanted for one in by_cell.items()]
        self.cells = mask_of(want.cell for want in self.wants)
        self._guards: dict[int, list[Term]] = {}
        self._given: dict[tuple[Term, int, int], tuple[list[Part], int]] = {}

    @cached_property
    def _giving_way(self) -> int:
        return self.table.workplaces | self.table.reserves

    def _own(self, person: int) -> list[Term]:
        if person not in self._guards:
            terms = self.problem.own_guards(person)
            self._guards[person] = [one for one in terms if not one.rule.BLOCK and not self.problem.is_shortfall(one)]
        return self._guards[person]

    @cached_property
    def _joint(self) -> defaultdict[int, list[Term]]:
        found = defaultdict[int, list[Term]](list)
        for term in self.problem.joint_guards:
            is_seats = term.rule.CAPS_SEATS or term.rule.FILLS_SEATS
            for cell in () if is_seats or term.cells & self.table.workplaces else bits(term.cells & self.cells):
                found[cell].append(term)
        return found

    def of(self, matrix: AssignmentMatrix) -> dict[int, Set[int]]:
        """For each duty that a rule asks about, and that somebody holds or should."""
        problem = self.problem
        able = {cell: set[int]() for cell in bits(self.cells) if matrix.holders[cell] or problem.seats(cell)[0]}
        asked = mask_of(able)
        for p, row in enumerate(matrix.rows if asked else ()):
            cells = problem.staff.askable[p] & asked & ~row
            for cell in bits(cells and unblocked(self._own(p), row & ~self._giving_way, cells)):
                able[cell].add(p)
        holders = {cell: list[int | None](matrix.holders[cell]) or [None] for cell in able}
        return {c: passing_joint(matrix, self._joint[c], c, people, holders[c]) for c, people in able.items()}

    def lacking(self, counts: Mapping[int, int]) -> list[Owned]:
        """For duties with so many substitutes: terms with no parts, whose breach is the number that each lacks."""
        short = (want for want in self.wants if counts.get(want.cell, want.least) < want.least)
        return [(self._term(want, [], least=want.least - counts[want.cell]), NOBODY) for want in short]

    def _term(self, want: Want, parts: list[Part], least: int | None = None, most: int | None = None) -> Term:
        t, duty = want.cell // self.table.width, self.table.duty_of(want.cell).name
        return Term(want.rule, parts, t, t, least=least, most=most, about=duty)

    def conditions(self, want: Want, person: int, matrix: AssignmentMatrix) -> Iterator[Owned]:
        """Terms that are all kept if the person could stand in. What the matrix breaks already is tolerated."""
        cell = want.cell
        yield self._term(want, [Part(1 << cell)], most=0), person
        own = ((term, person) for term in self._own(person) if term.cells >> cell & 1)
        for term, owner in (*own, *((term, NOBODY) for term in self._joint[cell])):
            key = term, cell, person if owner == NOBODY else NOBODY
            if key not in self._given:
                self._given[key] = self._if_given(term, cell, person)
            parts, more = self._given[key]
            term = term.tolerating(matrix.amount(term, owner)) if matrix.breach(term, owner) else term
            least, most = (None if bound is None else bound - more for bound in (term.least, term.most))
            yield self._term(want, parts, least, most), owner

    def _if_given(self, term: Term, cell: int, person: int) -> tuple[list[Part], int]:
        """The term's parts if the person had the duty in place of a holder, and what that adds to their sum."""
        bit, parts, more = 1 << cell, list[Part](), 0
        has_one_seat = self.problem.seats(cell)[1] == 1
        for part in term.parts:
            if part.people is not None:
                others = part._replace(people=part.people - {person})
                parts.append(others._replace(cells=part.cells & ~bit) if has_one_seat else others)
                if person not in part.people:
                    continue
                more -= part.weight if not has_one_seat and part.cells & bit else 0
                part = part._replace(people=frozenset({person}))
            needed = [cells & ~self._giving_way for cells in (part.cells, *part.also) if not cells & bit]
            if not part.fact:
                parts.append(part._replace(cells=part.cells & ~bit & ~self._giving_way))
                more += part.weight if part.cells & bit else 0
            elif not part.unless & bit and not needed:
                parts.append(any_of(part.unless, -part.weight, part.people))
                more += part.weight
            elif not part.unless & bit and all(needed):
                parts.append(part._replace(cells=needed[0], also=tuple(needed[1:])))
        return parts, more

    def estimate(self, empty: AssignmentMatrix) -> Iterator[Owned]:
        """For the search: whoever holds no duty that clashes with it could stand in. `empty` has only what is fixed."""
        for want in (want for want in self.wants if self.problem.seats(want.cell)[0]):
            people = [p for p, cells in enumerate(self.problem.staff.askable) if cells >> want.cell & 1]
            t, by_clashes = want.cell // self.table.width, defaultdict[int, set[int]](set)
            for p in people if len(people) <= MOST_CANDIDATES else ():
                clashes = self._clashes(want, p, empty)
                if clashes and not clashes & ~self.table.between(t - NEAR_DAYS, t + NEAR_DAYS):
                    by_clashes[clashes].add(p)
            if by_clashes:
                parts = [any_of(cells, people=frozenset(own)) for cells, own in by_clashes.items()]
                yield self._term(want, parts, most=sum(map(len, by_clashes.values())) - want.least), NOBODY

    def _clashes(self, want: Want, person: int, empty: AssignmentMatrix) -> int:
        """The cells each of which would keep the person from standing in. None if they cannot in any case."""
        found, row = 0, empty.rows[person]
        for term, owner in self.conditions(want, person, empty):
            if term.breach(empty.amount(term, owner)):
                return 0
            groups = term.alike(term.cells & self.table.active & self.table.running) if owner == person else []
            found |= mask_or(cells for cells in groups if term.is_broken_by(row | cells & -cells))
        return found

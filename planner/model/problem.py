"""Turns a situation into the terms that scoring, search and repair work on."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property

from planner.domain import Period, Roster, matches
from planner.fairness.shares import Shares
from planner.indexing import RosterIndex, Staff, bits, mask_or
from planner.model.matrix import AssignmentMatrix
from planner.model.situation import Department, Situation
from planner.rules import NOBODY, Owned, PersonalRule, Term


class Problem(RosterIndex):
    """A situation with the terms of its rules, which are made when they are first asked for, person by person."""

    situation: Situation
    department: Department

    def __init__(self, situation: Situation, staff: Staff | None = None) -> None:
        super().__init__(situation, staff)
        self._shared: dict[tuple[str, Hashable], list[Term]] = {}
        self._own: dict[int, list[Term]] = {}
        self._guards: dict[int, list[Term]] = {}

    def with_roster(self, roster: Roster) -> "Problem":
        """The same days, people and facts. The roster may name nobody new."""
        return Problem(replace(self.situation, roster=roster), self.staff)

    @cached_property
    def shares(self) -> Shares:
        return Shares(self)

    def roster_of(self, board: AssignmentMatrix) -> Roster:
        """The periods at work. What the engine does not see, such as a duty since abolished, is kept as it is."""
        old = Roster.joined(self.situation.roster.within(period) for period in self.table.periods)
        given, taken = set(), set()
        for p, (row, held) in enumerate(zip(board.rows, self.held, strict=True)):
            given |= {self.assignment(p, cell) for cell in bits(row & ~held & self.table.active)}
            taken |= {self.assignment(p, cell) for cell in bits(held & ~row)}
        return Roster(old.assignments - taken | given, old.missed, old.handovers)

    def own_terms(self, person: int) -> list[Term]:
        if person not in self._own:
            self._own[person] = [term for rule in self._personal_rules for term in self.terms_of(rule, person)]
        return self._own[person]

    def own_guards(self, person: int) -> list[Term]:
        """Those of `own_terms` that belong to `never` and protected rules, without making the others."""
        if person not in self._guards:
            rules = (rule for rule in self._personal_rules if rule.protected)
            self._guards[person] = [term for rule in rules for term in self.terms_of(rule, person)]
        return self._guards[person]

    @cached_property
    def joint_guards(self) -> list[Term]:
        rules = (rule for rule in self.department.rules if rule.protected)
        return self._at_work(term for rule in rules for term in rule.joint_terms(self))

    @cached_property
    def _personal_rules(self) -> list[PersonalRule[Hashable]]:
        return [rule for rule in self.department.rules if isinstance(rule, PersonalRule)]

    def terms_of(self, rule: PersonalRule[Hashable], person: int) -> list[Term]:
        stints = self.staff.stints(person)
        found: dict[Term, None] = {}
        for stint in stints:
            if not matches(rule.people, stint.columns):
                continue
            parameters = rule.figures(self, person, stint.columns)
            if (rule.name, parameters) not in self._shared:
                self._shared[rule.name, parameters] = self._at_work(rule.terms(self, parameters))
            terms = self._shared[rule.name, parameters]
            if len(stints) == 1:
                return terms
            # Where a row of people.csv ends within a term's days, the rules of both rows hold.
            first, last = self.table.numbers(Period(stint.first, stint.last))
            found.update({term: None for term in terms if term.first <= last and first <= term.last})
        return list(found)

    def _at_work(self, terms: Iterable[Term]) -> list[Term]:
        active, table = self.table.active, self.table
        return [term for term in terms if (term.cells or table.between(term.first, term.last)) & active]

    @cached_property
    def joint_terms(self) -> list[Term]:
        return self._at_work(term for rule in self.department.rules for term in rule.joint_terms(self))

    def all_terms(self) -> list[Owned]:
        own = [(term, p) for p in range(len(self.staff.people)) for term in self.own_terms(p)]
        return [*own, *((term, NOBODY) for term in self.joint_terms)]

    def touching(self, cells: Mapping[int, int]) -> list[Owned]:
        """The terms whose cost can change with these cells of these people."""
        found: list[Owned] = []
        for p, mask in cells.items():
            found += _with_groups(self.own_terms(p), mask, p)
        return [*found, *_with_groups(self.joint_terms, mask_or(cells.values()), NOBODY)]


def _with_groups(terms: list[Term], cells: int, owner: int) -> list[Owned]:
    """A `worst` group is priced as one, so it comes whole."""
    return [(term, owner) for term in terms if term.cells & cells or term.charge == "worst"] if cells else []

"""Turns a situation into the terms that scoring, search and repair work on."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property

from planner.domain import Period, Roster, matches
from planner.fairness.shares import Shares
from planner.indexing import Call, RosterIndex, Staff, bits, mask_or
from planner.indexing.clashes import Clashes
from planner.model import call_ins, dating
from planner.model.matrix import AssignmentMatrix
from planner.model.situation import Department, Situation
from planner.rules import NEVER_TIER, NOBODY, Owned, PersonalRule, Rule, Term


class Problem(RosterIndex):
    """A situation with the terms of its rules, which are made when they are first asked for, person by person."""

    situation: Situation
    department: Department

    def __init__(self, situation: Situation, staff: Staff | None = None) -> None:
        super().__init__(situation, staff)
        self._shared: dict[tuple[str, Hashable], list[Term]] = {}
        self._own: dict[int, list[Term]] = {}
        self._guards: dict[int, list[Term]] = {}
        self.also_kept: list[Owned] = []  # terms beside those of the rules, which `touching` gives too
        self._clashes: dict[tuple[Term, ...], Clashes] = {}

    def with_roster(self, roster: Roster) -> "Problem":
        """The same days, people and facts. The roster may name nobody new."""
        return Problem(replace(self.situation, roster=roster), self.staff)

    def with_calls(self, calls: Iterable[Call]) -> "Problem":
        """The same, in which these holders of reserves may be called in."""
        problem = Problem(self.situation, self.staff)
        problem._shared, problem.calls = self._shared, [*self.calls, *calls]
        return problem

    def compared_with(self, earlier: Roster) -> tuple[AssignmentMatrix, AssignmentMatrix]:
        """That roster and its own. Call it first: an edited rule then excuses only what the earlier one held."""
        self._as_held = AssignmentMatrix(self.rows_for(earlier))
        return self._as_held, AssignmentMatrix(self.held)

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

    def clashes(self, person: int) -> Clashes:
        """Which duties keep the person from which workplaces."""
        workplaces = self.table.workplaces
        rules = (rule for rule in self._personal_rules if rule.level == "never" and not rule.UNAVAILABILITY)
        own = (term for rule in rules for term in self.terms_of(rule, person)) if workplaces else ()
        if (terms := tuple(term for term in own if term.cells & workplaces)) not in self._clashes:
            self._clashes[terms] = Clashes.under(terms, self.table)
        return self._clashes[terms]

    def is_shortfall(self, term: Term) -> bool:
        """Whether its breach is a workplace below its least or its skill mix, or someone who has none."""
        rule = term.rule
        binds = rule.SHORTFALL and rule.level in ("must", "cover") and not rule.yields
        return binds and bool(term.cells & self.table.workplaces)

    @cached_property
    def joint_guards(self) -> list[Term]:
        rules = (rule for rule in self.department.rules if rule.protected)
        return [term for rule in rules for term in self._joint_terms_of(rule)]

    @cached_property
    def _personal_rules(self) -> list[PersonalRule[Hashable]]:
        return [rule for rule in self.department.rules if isinstance(rule, PersonalRule)]

    def terms_of(self, rule: PersonalRule[Hashable], person: int) -> list[Term]:
        terms = self._by_stints(rule, person)
        if rule.SEQUENCE and rule.level != "never" and (calls := [one for one in self.calls if one.person == person]):
            terms = [call_ins.still_on_reserve(term, calls) for term in terms]
        if rule.BLOCK and (left := mask_or(one.leaves for one in self.calls if one.person != person)):
            terms = [term for term in terms if not term.cells & left]  # the block stays with whoever is called in
        return self._excusing(rule, terms, person)

    def own_nevers(self, person: int) -> list[Term]:
        return [term for term in self.own_guards(person) if term.tier == NEVER_TIER]

    def _joint_terms_of(self, rule: Rule) -> list[Term]:
        terms = self._at_work(rule, rule.joint_terms(self))
        if rule.FILLS_SEATS and self.calls:
            called = ((term, self.may_stay_empty.get(term.cells.bit_length() - 1)) for term in terms)
            terms = [call_ins.served_by(term, people) if people else term for term, people in called]
        return self._excusing(rule, terms, NOBODY)

    def _excusing(self, rule: Rule, terms: list[Term], owner: int) -> list[Term]:
        """An edit of a rule does not make the past newly broken."""
        begun = self._begun_before_edits.get(rule.name)
        if not begun or not rule.listed() or rule.FILLS_SEATS:
            return terms
        return dating.excusing(self.table, self._as_held, begun, terms, owner)

    @cached_property
    def _begun_before_edits(self) -> dict[str, int]:
        return dating.begun_before_edits(self.table)

    @cached_property
    def _as_held(self) -> AssignmentMatrix:
        return AssignmentMatrix(self.held)

    def _by_stints(self, rule: PersonalRule[Hashable], person: int) -> list[Term]:
        stints = self.staff.stints(person)
        found: dict[Term, None] = {}
        for stint in stints:
            if not matches(rule.people, stint.columns):
                continue
            parameters = rule.figures(self, person, stint.columns)
            if (rule.name, parameters) not in self._shared:
                self._shared[rule.name, parameters] = self._at_work(rule, rule.terms(self, parameters))
            terms = self._shared[rule.name, parameters]
            if len(stints) == 1:
                return terms
            # Where a row of people.csv ends within a term's days, the rules of both rows hold.
            first, last = self.table.numbers(Period(stint.first, stint.last))
            found.update({term: None for term in terms if term.first <= last and first <= term.last})
        return list(found)

    def _at_work(self, rule: Rule, terms: Iterable[Term]) -> list[Term]:
        table = self.table
        return [term for term in dating.within_dates(table, rule, terms) if dating.reach(table, term) & table.active]

    @cached_property
    def joint_terms(self) -> list[Term]:
        return [term for rule in self.department.rules for term in self._joint_terms_of(rule)]

    def all_terms(self) -> list[Owned]:
        own = [(term, p) for p in range(len(self.staff.people)) for term in self.own_terms(p)]
        return [*own, *((term, NOBODY) for term in self.joint_terms)]

    def touching(self, cells: Mapping[int, int]) -> list[Owned]:
        """The terms whose cost can change with these cells of these people."""
        found: list[Owned] = []
        for p, mask in cells.items():
            found += _with_groups(self.own_terms(p), mask, p)
        reach = {**cells, NOBODY: mask_or(cells.values())}
        found += [(term, owner) for term, owner in self.also_kept if term.cells & reach.get(owner, 0)]
        return [*found, *_with_groups(self.joint_terms, reach[NOBODY], NOBODY)]


def _with_groups(terms: list[Term], cells: int, owner: int) -> list[Owned]:
    """A `worst` group is priced as one, so it comes whole."""
    return [(term, owner) for term in terms if term.cells & cells or term.charge == "worst"] if cells else []

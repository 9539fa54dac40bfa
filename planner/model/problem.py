"""Turns a situation into the terms that scoring, search and repair work on."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain

from planner.domain import Period, Roster, matches
from planner.fairness.shares import Shares
from planner.indexing import Call, RosterIndex, Staff, bits, mask_or
from planner.indexing.clashes import Clashes
from planner.model import call_ins, dating
from planner.model.guards import unblocked
from planner.model.matrix import AssignmentMatrix
from planner.model.situation import Department, Situation
from planner.model.term_store import Terms, TermStore
from planner.rules import NEVER_TIER, NOBODY, Owned, PersonalRule, Rule, Term


class Problem(RosterIndex):
    """A situation with the terms of its rules, which are made when they are first asked for, person by person."""

    situation: Situation
    department: Department

    def __init__(self, situation: Situation, staff: Staff | None = None) -> None:
        super().__init__(situation, staff)
        self._store = self.staff.memo.of("terms", TermStore)
        self._shared: dict[tuple[str, int], Terms] = {}  # by rule and person
        self._by_rule: dict[tuple[str, int], Terms] = {}  # the same with call-ins and edits, and those of nobody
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
        self._as_held = self.matrix(self.rows_for(earlier))
        return self._as_held, self.matrix()

    def matrix(self, rows: Iterable[int] | None = None) -> AssignmentMatrix:
        """A new one of these rows, or else of the roster. It starts from the last that was asked for."""
        rows = list(self.held if rows is None else rows)
        last: AssignmentMatrix | None = self.staff.memo.get("matrix")
        matrix = last.copy() if last else AssignmentMatrix(rows)
        for person, row in enumerate(rows):
            if row != matrix.rows[person]:
                matrix.set_row(person, row)
        self.staff.memo["matrix"] = matrix.copy()
        return matrix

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
            self._own[person] = [*chain.from_iterable(self.terms_of(rule, person) for rule in self._personal_rules)]
        return self._own[person]

    def own_guards(self, person: int) -> list[Term]:
        """Those of `own_terms` that belong to `never` and protected rules, without making the others."""
        if person not in self._guards:
            self._guards[person] = [*chain.from_iterable(self.terms_of(rule, person) for rule in self._guarding)]
        return self._guards[person]

    def guards_on(self, person: int, cells: int) -> list[Term]:
        """Those of `own_guards`, or of `joint_guards` for nobody, that look at any of these cells."""
        if person == NOBODY:
            return [t for rule in self._guarding_jointly for t in self._joint_terms_of(rule).on(cells)]
        return [term for rule in self._guarding for term in self.terms_of(rule, person).on(cells)]

    def terms_on(self, person: int, cells: int) -> list[Term]:
        """The person's terms, or those of nobody, whose cost can change with these cells. A `worst` group is whole."""
        own = (self.terms_of(rule, person) for rule in self._personal_rules)
        found: list[Term] = []
        for terms in (map(self._joint_terms_of, self.department.rules) if person == NOBODY else own) if cells else ():
            found += terms if terms and terms[0].charge == "worst" else terms.on(cells)
        return found

    def within_own_rules(self, person: int, row: int) -> int:
        """What the person could be asked to add to this row, each duty alone, with no breach of their own added."""
        cells, open_cells = self.staff.askable[person] & self.table.active & ~row, self.table.active & ~row
        for rule in self._guarding if cells else ():
            if rule.UNAVAILABILITY:
                continue
            terms = self.terms_of(rule, person)
            if (known := terms.blocked.get(person)) is None or known[0] != row:
                known = terms.blocked[person] = row, open_cells & ~unblocked(terms, row, open_cells)
            cells &= ~known[1]
        return cells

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
        return [*chain.from_iterable(map(self._joint_terms_of, self._guarding_jointly))]

    @cached_property
    def _personal_rules(self) -> list[PersonalRule[Hashable]]:
        return [rule for rule in self.department.rules if isinstance(rule, PersonalRule)]

    @cached_property
    def _guarding(self) -> list[PersonalRule[Hashable]]:
        return [rule for rule in self._personal_rules if rule.protected]

    @cached_property
    def _guarding_jointly(self) -> list[Rule]:
        return [rule for rule in self.department.rules if rule.protected and self._joint_terms_of(rule)]

    def terms_of(self, rule: PersonalRule[Hashable], person: int) -> Terms:
        if (terms := self._by_rule.get(key := (rule.name, person))) is None:
            if (terms := self._shared.get(key)) is None:
                terms = self._shared[key] = self._by_stints(rule, person)
            if self.calls or self._begun_before_edits:
                terms = self._indexed(self._excusing(rule, self._with_call_ins(rule, terms, person), person))
            self._by_rule[key] = terms
        return terms

    def _indexed(self, terms: Iterable[Term]) -> Terms:
        return terms if isinstance(terms, Terms) else Terms(terms, self.table.width)

    def _with_call_ins(self, rule: Rule, terms: list[Term], person: int) -> list[Term]:
        if rule.SEQUENCE and rule.level != "never" and (calls := [one for one in self.calls if one.person == person]):
            terms = [call_ins.still_on_reserve(term, calls) for term in terms]
        if rule.BLOCK and (left := mask_or(one.leaves for one in self.calls if one.person != person)):
            terms = [term for term in terms if not term.cells & left]  # the block stays with whoever is called in
        return terms

    def own_nevers(self, person: int) -> list[Term]:
        return [term for term in self.own_guards(person) if term.tier == NEVER_TIER]

    def _joint_terms_of(self, rule: Rule) -> Terms:
        if (terms := self._by_rule.get((rule.name, NOBODY))) is None:
            terms = self._by_rule[rule.name, NOBODY] = self._indexed(self._make_joint_terms(rule))
        return terms

    def _make_joint_terms(self, rule: Rule) -> list[Term]:
        inputs = rule.name, rule.joint_inputs(self)
        terms: list[Term] = self._store.terms(rule.name, inputs, lambda: self._at_work(rule, rule.joint_terms(self)))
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
        return self.matrix()

    def _by_stints(self, rule: PersonalRule[Hashable], person: int) -> Terms:
        stints = self.staff.stints(person)
        found: dict[Term, None] = {}
        for n, stint in enumerate(stints):
            if rule.people and not matches(rule.people, stint.columns):
                continue
            parameters = rule.figures(self, person, stint.columns)
            inputs = rule.name, parameters, rule.inputs(self, parameters)
            terms = self._store.terms((rule.name, person, n), inputs, partial(self._make_terms, rule, parameters))
            if len(stints) == 1:
                return terms
            # Where a row of people.csv ends within a term's days, the rules of both rows hold.
            first, last = self.table.numbers(Period(stint.first, stint.last))
            found.update({term: None for term in terms if term.first <= last and first <= term.last})
        return self._indexed(found)

    def _make_terms(self, rule: PersonalRule[Hashable], parameters: Hashable) -> Terms:
        return self._at_work(rule, rule.terms(self, parameters))

    def _at_work(self, rule: Rule, terms: Iterable[Term]) -> Terms:
        table, dated = self.table, dating.within_dates(self.table, rule, terms)
        return self._indexed(term for term in dated if dating.reach(table, term) & table.active)

    @cached_property
    def joint_terms(self) -> list[Term]:
        return [*chain.from_iterable(map(self._joint_terms_of, self.department.rules))]

    def all_terms(self) -> list[Owned]:
        own = [(term, p) for p in range(len(self.staff.people)) for term in self.own_terms(p)]
        return [*own, *((term, NOBODY) for term in self.joint_terms)]

    def touching(self, cells: Mapping[int, int]) -> list[Owned]:
        """The terms whose cost can change with these cells of these people."""
        found = [(term, p) for p, mask in cells.items() for term in self.terms_on(p, mask)]
        reach = {**cells, NOBODY: mask_or(cells.values())}
        found += [(term, owner) for term, owner in self.also_kept if term.cells & reach.get(owner, 0)]
        return [*found, *((term, NOBODY) for term in self.terms_on(NOBODY, reach[NOBODY]))]

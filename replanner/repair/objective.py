"""What a repair minimises, written as terms so that the plan's scorer and solver serve it too."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from copy import copy

from planner.domain import Assignment, Message, Roster
from planner.indexing import bits, mask_or
from planner.model import AssignmentMatrix
from planner.model.call_ins import blind_to, still_on_reserve
from planner.rules import COVER_TIER, MUST_TIER, NEVER_TIER, NOBODY, Owned, Part, PersonalRule, Rule, Term
from replanner.repair.policy import (
    ADDED,
    BURDEN,
    CHANGES,
    DROPPED,
    KEPT,
    LEDGER,
    MOVES,
    NO_RESERVE,
    NOTICE,
    OPEN,
    OWED,
    PEOPLE,
    REARRANGED,
    RESTORED,
    SHORT,
    UNSETTLED,
)
from replanner.repair.scope import RepairScope
from replanner.substitutes.ranking import Ranking
from replanner.workplaces.chains import Chains, with_workplaces_afresh

MOST_CELLS_RANKED = 64  # of one person; in a wider window the ledger is left to the last, narrow solve
_CHANGE = Rule(name="change", kind="change")


def _term(tier: int, parts: list[Part], most: int, *, price: int = 1, once: bool = False) -> Term:
    term = Term(_CHANGE, parts, 0, 0, most=most)
    term.tier, term.over, term.charge = tier, price, "once" if once else "per-unit"
    return term


class Objective:
    """Prices repairs. `gaps` are the open-duty terms that the start falls short of, and that someone could fill."""

    def __init__(
        self, scope: RepairScope, published: Roster, restore: frozenset[Assignment], keep: Iterable[Assignment] = ()
    ) -> None:
        self.scope, self.problem, self.ranking = scope, scope.problem, Ranking(scope.problem)
        self.turns = self.ranking  # whose turn it is
        problem, table = self.problem, self.problem.table
        wanted = (row & scope.free[p] & ~problem.held[p] for p, row in enumerate(problem.rows_of(restore)))
        self.restore = [row & ~table.workplaces for row in wanted]
        self.keep = problem.rows_of([*keep, *(one for one in restore if problem.department.is_workplace(one.duty))])
        self.least_shortfall = 0  # no repair that fills every duty has less
        self.excluded: list[Owned] = []
        self._to_mend, self._distances = set(scope.to_mend), dict[int, list[Term]]()
        newly_left = Counter(table.cell(h.day, h.duty) for h in problem.situation.roster.handovers)
        self._newly_left = newly_left - Counter(table.cell(h.day, h.duty) for h in published.handovers)
        openings, calls = list(self._openings()), scope.calls
        self.gaps = [gap for gap in openings if scope.start.breach(*gap) and scope.takers(*gap)]
        # The reserves that a call-in may open, and by cell the open seats that a reserve could fill.
        self.refills = [owned for owned in openings if owned[0].rule.FILLS_SEATS and owned[0].cells & calls.leaves]
        seats = {next(bits(t.cells)): scope.start.breach(t, p) for t, p in self.gaps if t.rule.FILLS_SEATS and t.cells}
        self.callable = {cell: count for cell, count in seats.items() if calls.for_cell(cell)}
        self._first = [owned for cell, count in self.callable.items() for owned in calls.first(cell, count)]

    def _openings(self) -> Iterator[Owned]:
        problem, scope = self.problem, self.scope
        people = range(len(scope.free))
        rules = [rule for rule in problem.department.rules if rule.fills() and isinstance(rule, PersonalRule)]
        own = [(term, p) for rule in rules for p in people for term in problem.terms_of(rule, p)]
        disrupted = mask_or(scope.start.differences(scope.published).values()) | mask_or(problem.left_midway)
        disrupted |= scope.calls.leaves
        for term, owner in (*own, *((term, NOBODY) for term in problem.joint_terms if term.least)):
            # Where cover is priced only what was published is owed, so a place that is not disrupted lacks nothing.
            if term.rule.level == "prefer" and not term.cells & disrupted and (term, owner) not in self._to_mend:
                continue
            if opening := self.opening(term, owner):
                yield opening, owner

    def opening(self, term: Term, owner: int) -> Term | None:
        """The part of a term that counts open duties."""
        if not term.least or not term.rule.fills() or self.problem.is_shortfall(term):
            return None
        priced = term.rule.level == "prefer"
        opening = term.counted(OWED if priced else NO_RESERVE if term.cells & self.problem.table.reserves else OPEN)
        opening.most = None
        if priced and (term, owner) not in self._to_mend:
            handed_over = self._newly_left[term.cells.bit_length() - 1] if owner == NOBODY else 0
            opening.least = min(term.least, self.scope.published.amount(term, owner) + handed_over)
        return opening

    def terms(self, free: Mapping[int, int], last_tier: int = MOVES) -> list[Owned]:
        """All that these cells of these people can change, up to a tier."""
        found = [*self.excluded, *self.scope.fixed_reserves, *self._first]
        for term, owner in self.problem.touching(free) if last_tier > NOTICE else self._binding(free):
            found += [(made, owner) for made in self.weighed(term, owner)]
        for p, cells in free.items():
            found += [(term, p) for term in self.disturbance(p, cells if last_tier >= LEDGER else 0)]
        return [owned for owned in found if owned[0].tier <= last_tier]

    def _binding(self, free: Mapping[int, int]) -> list[Owned]:
        """The terms that count before the plan's own cost, without making all the others."""
        problem, anyone = self.problem, mask_or(free.values())
        owing = [r for r in problem.department.rules if r.fills() and not r.protected and isinstance(r, PersonalRule)]
        found = [(term, NOBODY) for term in problem.terms_on(NOBODY, anyone) if term.cells & anyone]
        for p, cells in free.items():
            own = (*problem.guards_on(p, cells), *(t for rule in owing for t in problem.terms_of(rule, p).on(cells)))
            found += [(term, p) for term in own]
        return list(dict.fromkeys([*found, *self.scope.to_mend]))

    def weighed(self, term: Term, owner: int) -> list[Term]:
        """What a term of the department's rules stands for in a repair."""
        if self.problem.is_shortfall(term):
            short = copy(term)
            short.tier = SHORT
            return [short]
        baseline, mending = self.scope.baseline, (term, owner) in self._to_mend
        guard = term
        if term.rule.protected and not mending and baseline.breach(term, owner):
            clash = term.rule.CLASHES and term.tier == NEVER_TIER and not self.scope.new_pins[owner] & term.cells
            guard = (
                term.tolerating_only(baseline.rows[owner]) if clash else term.tolerating(baseline.amount(term, owner))
            )
        if term.tier == NEVER_TIER:
            return [guard]
        found = [] if term.tier == COVER_TIER else [term]
        if term.tier == MUST_TIER and not term.rule.protected:  # it yields, so it is weighed with the first preferences
            found = [copy(term)]
            found[0].tier += 1
        if opening := self.opening(term, owner):
            found.append(opening)
        if term.rule.protected or (mending and term.tier != COVER_TIER):
            found.append((guard if mending else self._despite_calls(term, owner) or guard).counted(ADDED))
        return found

    def _despite_calls(self, term: Term, owner: int) -> Term | None:
        """What a call-in bends is named, and is no reason for another repair. None if the term sees no call-in."""
        calls = [call for call in self.scope.calls.all if owner in (NOBODY, call.person)]
        if not calls or (unseeing := (blind_to if owner == NOBODY else still_on_reserve)(term, calls)) is term:
            return None
        return unseeing.tolerating(self.scope.baseline.amount(unseeing, owner))

    def disturbance(self, p: int, ranked: int) -> list[Term]:
        """The terms that count how far the person's row is from the published one, and their turn for some cells."""
        if p not in self._distances:
            self._distances[p] = self._distance(p)
        terms, table = list(self._distances[p]), self.problem.table
        given = ranked & table.active & ~table.placements & ~self.scope.baseline.rows[p]
        for cell in bits(given) if ranked.bit_count() <= MOST_CELLS_RANKED else ():
            ahead, first = self.turns.ahead(cell), self.turns.turns(cell)[0]
            terms.append(_term(LEDGER, [Part(1 << cell)], 0, price=round(10 * (ahead[p] - ahead[first]))))
        return terms

    def _distance(self, p: int) -> list[Term]:
        table, held, pins = self.problem.table, self.scope.baseline.rows[p], self.scope.new_pins[p]

        def changed(tier: int, among: int, *, given: int = 1, taken: int = 1, once: bool = False) -> Term | None:
            if not among:
                return None
            parts = [Part(among & ~held, given), Part(among & held, -taken)]
            return _term(tier, parts, -taken * (among & held).bit_count(), once=once)

        duties, wanted, places = table.active & ~table.placements, self.restore[p], self.scope.workplaces.cells
        kept = self.keep[p] & ~table.workplaces
        terms = [
            _term(RESTORED, [Part(wanted, -1)], -wanted.bit_count()) if wanted else None,
            changed(CHANGES, duties & ~pins, taken=0),
            changed(DROPPED, duties, given=0),
            _term(KEPT, [Part(kept, -1)], -kept.bit_count()) if kept else None,
            changed(PEOPLE, duties, once=True),
            changed(NOTICE, duties & self.scope.soon),
            changed(REARRANGED, places, taken=0),
            changed(UNSETTLED, places & ~self.keep[p]),
            changed(MOVES, table.active & table.placements & ~table.workplaces),
        ]
        for cells, room in self.ranking.room(p):
            terms.append(_term(BURDEN, [Part(cells)], (cells & held).bit_count() + room))
        return [term for term in terms if term and term.parts]

    def faults(self, matrix: AssignmentMatrix) -> list[Owned]:
        """What a perfect repair would be without.

        That is open duties, added or unmended breaches, duties not restored, and shortfalls that might be avoided.
        """
        baseline = self.scope.baseline
        touched = self.terms(matrix.differences(baseline), OWED)
        worse = [(t, p) for t, p in touched if t.tier != NEVER_TIER and matrix.breach(t, p) > baseline.breach(t, p)]
        wanted = [(_term(RESTORED, [Part(w, -1)], -w.bit_count()), p) for p, w in enumerate(self.restore) if w]
        left = (owned for owned in (*self.gaps, *self._first, *self.scope.to_mend, *wanted) if matrix.breach(*owned))
        return [*worse, *left, *(self.shortfalls(matrix) if self.shortfall(matrix) > self.least_shortfall else ())]

    def shortfalls(self, matrix: AssignmentMatrix) -> list[Owned]:
        return [owned for owned in self.scope.workplaces.shortfalls if matrix.breach(*owned)]

    def shortfall(self, matrix: AssignmentMatrix, cells: int = -1) -> int:
        """What the shortfalls of these workplaces cost together."""
        return sum(term.price(matrix.amount(term, p)) for term, p in self.shortfalls(matrix) if term.cells & cells)

    def rearranged(self, matrix: AssignmentMatrix, cells: int) -> AssignmentMatrix:
        """With the same duties, and these workplaces worked out afresh."""
        afresh = with_workplaces_afresh(self.scope.workplaces, matrix, self.scope.start, cells)
        Chains(self.scope.workplaces, afresh, self.scope.baseline).mend(cells)
        return afresh

    def lacking(self, matrix: AssignmentMatrix) -> int:
        """How many more duties are open than at the start; negative for fewer."""
        start = self.scope.start
        terms = (one for one in self.terms(matrix.differences(start), OWED) if one[0].tier in (OPEN, NO_RESERVE, OWED))
        return sum(matrix.breach(*owned) - start.breach(*owned) for owned in terms)

    def objection(self, matrix: AssignmentMatrix, cell: int, chosen: int, other: int, later: int = 0) -> str:
        """As a clause, the weightiest thing against giving the duty to the other instead. Empty if there is none.

        `later` is the rest of its block, which the other would take too.
        """
        places, calls = self.scope.workplaces, self.scope.calls
        if any(call.person == other for call in calls.made_in(matrix)):
            return Message("objection.called", "is called in for another duty")
        days = places.on_the_days_of(places.giving_way(chosen, 1 << cell) | places.giving_way(other, 1 << cell))
        pairs = [(chosen, cell), (other, cell)]
        pairs += [
            (one.person, c) for one in calls.for_cell(cell) if one.person in (chosen, other) for c in bits(one.leaves)
        ]
        for c in bits(later & ~matrix.rows[other]):
            pairs += [(other, c), *((p, c) for p in sorted(matrix.holders[c], key=lambda p: p != chosen)[:1])]
        with matrix.flipped(pairs):
            instead = self.rearranged(matrix, days) if days else matrix.copy()
        terms, rises = self.terms(instead.differences(matrix), LEDGER - 1), Counter[tuple[int, str]]()
        for sign, one in ((-1, matrix), (1, instead)):
            for term, _, amount in one.charged(terms):
                rises[term.tier, term.rule.name] += sign * term.price(amount)
        if not (worse := +rises):
            return ""
        tier, rule = min(worse, key=lambda key: (key[0], -worse[key]))
        is_busy = instead.rows[other] & ~self.scope.start.rows[other] & ~(1 << cell | later | places.cells)
        if tier == NEVER_TIER and is_busy:
            return Message("objection.needed", "is needed for another duty")
        if rule != _CHANGE.name:
            return Message("objection.rule", "would do worse under the rule {rule}", rule=rule)
        if tier == PEOPLE:
            return Message("objection.people", "would be one more person disturbed")
        if tier == KEPT:
            return Message("objection.asked", "someone else has been asked already")
        if tier in (REARRANGED, UNSETTLED):
            return Message("objection.moves", "would mean more moves between workplaces")
        if tier == BURDEN:
            return Message("objection.burden", "would get too far above a fair share")
        return Message("objection.larger", "would mean a larger change")

    def exclude(self, matrix: AssignmentMatrix) -> None:
        """From now on, no repair makes all of this one's changes."""
        given = self.scope.given(matrix)
        parts = [Part(cells, people=frozenset({p})) for p, cells in given.items()]
        self.excluded.append((_term(NEVER_TIER, parts, sum(cells.bit_count() for cells in given.values()) - 1), NOBODY))

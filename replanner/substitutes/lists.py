"""Who could take each duty with no other change than moves between workplaces."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from planner.domain import CROWD_AWAY, Absence, Facts, Period, Restriction, Roster, Score
from planner.indexing import LONGEST_DUTY_DAYS, ShiftIndex, Staff, bits, mask_of, mask_or
from planner.model import AssignmentMatrix, Problem, Situation, score
from planner.model.guards import passing_joint
from planner.model.scoring import score_matrix
from planner.rules import Rule, Term
from replanner.results import SubstituteLists
from replanner.substitutes.order import CallOrder, takeable
from replanner.substitutes.ranking import Ranking
from replanner.workplaces.chains import Chains
from replanner.workplaces.scope import WorkplaceScope


@dataclass(frozen=True)
class Earlier:
    """Lists that were made for the same periods, settings and tables, with the roster and facts of that time."""

    lists: SubstituteLists
    roster: Roster
    facts: Facts


def substitute_lists(
    situation: Situation, earlier: Earlier | None = None, now: datetime | None = None
) -> SubstituteLists:
    """With `earlier`, only the people and days that have changed since are looked at again.

    With no `now`, each duty is looked at as if the workplaces round it had not begun.
    """
    chains = as_rearranged(situation, now)
    problem, matrix = chains.scope.problem, chains.matrix
    table, staff = problem.table, problem.staff
    duties = mask_or(map(table.during, situation.periods)) & table.running & ~table.placements
    listed = {cell: table.slot(cell) for cell in bits(duties) if matrix.holders[cell] or problem.seats(cell)[0]}
    stale_people, stale_cells = _stale(problem, earlier) if earlier else (staff.everyone, duties)
    wanted, order = mask_of(listed), CallOrder(chains, Ranking(problem), now)
    stale_cells |= order.tied | table.backed_up  # such lists hold more than the direct substitutes
    able = _able(chains, [wanted if p in stale_people else wanted & stale_cells for p in range(len(matrix.rows))])
    for cell in bits(wanted & ~stale_cells):
        before = earlier.lists.get(listed[cell], ()) if earlier else ()
        able[cell] |= {staff.number[person] for person in before} - stale_people
    ids, beyond = [person.id for person in staff.people], set(bits(wanted & (order.tied | table.backed_up)))

    def people(cell: int) -> list[int]:
        if cell not in beyond:
            return order.ranking.ordered(cell, able[cell])
        return [one.person for one in order.of(cell, relievable(problem, matrix, cell), able[cell])]

    return {slot: tuple(ids[p] for p in people(cell)) for cell, slot in listed.items()}


def as_rearranged(situation: Situation, now: datetime | None = None) -> Chains:
    """The roster with its workplaces as good as moves can make them, also on the published days just beyond it."""
    table = ShiftIndex(situation)
    if situation.department.workplaces:
        near = situation.span.widened(LONGEST_DUTY_DAYS // 2).days
        table.take_in(day for day in near if any(day in period for period in situation.neighbours))
    problem = Problem(situation, Staff(situation, table))
    matrix, scope = AssignmentMatrix(problem.held), WorkplaceScope(problem, now)
    chains = Chains(scope, matrix, matrix.copy() if scope.cells else matrix)
    chains.mend(scope.cells)
    return chains


def _able(chains: Chains, asked: list[int]) -> defaultdict[int, set[int]]:
    """By cell, those who could take it. `asked` are the cells to look at for each person."""
    problem, matrix = chains.scope.problem, chains.matrix
    able: defaultdict[int, set[int]] = defaultdict(set)
    for p, row in enumerate(matrix.rows):
        for cell in bits(takeable(chains, p, problem.staff.askable[p] & asked[p] & ~row)):
            able[cell].add(p)
    guards: defaultdict[int, list[Term]] = defaultdict(list)
    candidates = mask_of(able)
    for term in problem.joint_guards:
        for cell in bits(term.cells & candidates):
            guards[cell].append(term)
    for cell, terms in guards.items():
        able[cell] = passing_joint(matrix, terms, cell, able[cell], relievable(problem, matrix, cell))
    return able


def relievable(problem: Problem, matrix: AssignmentMatrix, cell: int) -> list[int | None]:
    """Those whom a substitute could take over from, with None for a seat that is open."""
    holders = [p for p in sorted(matrix.holders[cell]) if not problem.left_midway[p] >> cell & 1]
    is_open = not holders or len(matrix.holders[cell]) < problem.seats(cell)[0]
    return [*holders, *[None] * is_open]


def _stale(problem: Problem, earlier: Earlier) -> tuple[frozenset[int], int]:
    """The people, and for everyone else the cells, on which the earlier answer may no longer hold."""
    table, staff = problem.table, problem.staff
    if any(rule.protected and _follows_others(rule) for rule in problem.department.rules):
        return staff.everyone, table.active
    changed = set(_changed_since(earlier, problem.situation))
    days = mask_or(table.during(period) for _, period in changed)
    places = list(bits(days & table.workplaces))  # who can be spared from them depends on who else is there
    days |= mask_or(problem.clashes(p).duties.get(cell, 0) for cell in places for p in staff.everyone)
    guards = (term for term in problem.joint_guards if (term.cells | table.between(term.first, term.last)) & days)
    people = frozenset(staff.number[person] for person, _ in changed if person in staff.number)
    return people, days | mask_or(term.cells for term in guards)


def _changed_since(then: Earlier, now: Situation) -> Iterator[tuple[str, Period]]:
    for day, _, person in (
        *(now.roster.assignments ^ then.roster.assignments),
        *(now.roster.missed ^ then.roster.missed),
        *(now.facts.declined ^ then.facts.declined),
        *(one.duty for one in now.facts.call_ins ^ then.facts.call_ins),
        *(pin for pin in now.facts.pins ^ then.facts.pins if now.department.is_workplace(pin.duty)),
        *((h.day, h.duty, h.person) for h in now.roster.handovers ^ then.roster.handovers),
    ):
        yield person, Period(day, day)
    for person, since in {*now.facts.indefinite} ^ {*then.facts.indefinite}:
        yield person, Period(day := now.department.day_at(since), day)
    told: list[set[Absence | Restriction]] = [{*one.absences, *one.restrictions} for one in (now.facts, then.facts)]
    for fact in told[0] ^ told[1]:
        yield fact.person, Period(now.department.day_at(fact.start), now.department.day_at(fact.end))


def _follows_others(rule: Rule) -> bool:
    """Whether one person's absence can move the rule's bounds for everyone: through shares, or days with many away."""
    return any(what == "counter" or (what == "days" and CROWD_AWAY.search(value)) for _, what, value in rule.mentions())


def scored(situation: Situation, known: Score | None = None) -> Score:
    """With the lists as the judge of a rule that asks for substitutes. Without such a rule, a `known` score stands."""
    if not any(rule.WANTS_SUBSTITUTES for rule in situation.department.rules):
        return known or score(situation)
    problem = Problem(situation)
    return score_matrix(problem, AssignmentMatrix(problem.held), substitute_lists(situation))

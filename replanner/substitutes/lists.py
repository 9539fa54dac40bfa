"""Who could take each duty with no other change than moves between workplaces."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache

from planner.domain import Absence, Facts, Period, Restriction, Roster, Score
from planner.indexing import LONGEST_DUTY_DAYS, ShiftIndex, Staff, bits, mask_of, mask_or
from planner.model import AssignmentMatrix, Problem, Situation, score
from planner.model.guards import passing_joint
from planner.model.scoring import score_matrix
from planner.rules import NOBODY, Term
from replanner.results import SubstituteLists
from replanner.substitutes.order import CallOrder, takeable
from replanner.substitutes.ranking import Ranking
from replanner.workplaces.chains import Chains
from replanner.workplaces.scope import WorkplaceScope


@dataclass(frozen=True)
class Earlier:
    """Lists that were made for the same periods, settings and tables, with the roster and facts of that time.

    Those from `updated_lists` also hold what each person could take, and who could not for the others' sake.
    """

    lists: SubstituteLists
    roster: Roster
    facts: Facts
    takeable: Mapping[str, int] | None = None  # cells, by person
    barred: Mapping[int, Sequence[int]] = field(default_factory=dict)  # people, by cell


def substitute_lists(
    situation: Situation, earlier: Earlier | None = None, now: datetime | None = None
) -> SubstituteLists:
    """With `earlier`, only the people and days that have changed since are looked at again.

    With no `now`, each duty is looked at as if the workplaces round it had not begun.
    """
    return updated_lists(situation, earlier, now).lists


def updated_lists(situation: Situation, earlier: Earlier | None = None, now: datetime | None = None) -> Earlier:
    """The lists, with all that the next ones can start from."""
    chains = as_rearranged(situation, now)
    problem, matrix = chains.scope.problem, chains.matrix
    table, staff = problem.table, problem.staff
    duties = mask_or(map(table.during, situation.periods)) & table.running & ~table.placements
    earlier = earlier if earlier and earlier.takeable is not None else None
    stale_people, stale_cells = _stale(problem, earlier) if earlier else (staff.everyone, duties)
    known = (earlier and earlier.takeable) or {}
    rows = {
        person.id: _takeable(chains, p, duties, -1 if p in stale_people else stale_cells, known.get(person.id, 0))
        for p, person in enumerate(staff.people)
    }
    barred = {**(earlier.barred if earlier else {}), **_barred(problem, matrix, duties & stale_cells)}
    lists = _in_order(CallOrder(chains, Ranking(problem), now), duties, rows, barred)
    return Earlier(lists, situation.roster, situation.facts, rows, barred)


def as_rearranged(situation: Situation, now: datetime | None = None) -> Chains:
    """The roster with its workplaces as good as moves can make them, also on the published days just beyond it."""
    near = situation.span.widened(LONGEST_DUTY_DAYS // 2).days if situation.department.workplaces else ()
    table = ShiftIndex.of(situation, tuple(day for day in near if any(day in one for one in situation.neighbours)))
    problem = Problem(situation, Staff(situation, table))
    matrix, scope = problem.matrix(), WorkplaceScope(problem, now)
    chains = Chains(scope, matrix, matrix.copy() if scope.cells else matrix)
    chains.mend(scope.cells)
    return chains


def _takeable(chains: Chains, person: int, duties: int, stale: int, known: int) -> int:
    problem, row = chains.scope.problem, chains.matrix.rows[person]
    if not duties & stale:
        return known
    if not chains.scope.cells:
        return problem.within_own_rules(person, row) & duties
    return known & ~stale | takeable(chains, person, problem.staff.askable[person] & duties & stale & ~row)


def _barred(problem: Problem, matrix: AssignmentMatrix, cells: int) -> dict[int, list[int]]:
    """For each of the cells, those whom a rule about several people keeps from it."""
    guards: dict[int, list[Term]] = {cell: [] for cell in bits(cells)}
    for term in problem.guards_on(NOBODY, cells):
        for cell in bits(term.cells & cells):
            guards[cell].append(term)
    people, amount_of = frozenset(range(len(problem.department.people))), cache(matrix.amount)
    return {
        cell: list(people - passing_joint(matrix, terms, cell, people, relievable(problem, matrix, cell), amount_of))
        for cell, terms in guards.items()
    }


def _in_order(
    order: CallOrder, duties: int, rows: Mapping[str, int], barred: Mapping[int, Sequence[int]]
) -> SubstituteLists:
    """A large department has a million entries, so the duties with the same order of turns are done at once."""
    import numpy as np

    from planner.indexing.arrays import unpacked

    problem, matrix, ranking, table = order.problem, order.matrix, order.ranking, order.problem.table
    flags = unpacked([*rows.values(), duties], len(table.slots)).astype(bool)
    able, ids = flags[:-1].T, list(rows)
    cells: list[int] = [c for c in np.flatnonzero(flags[-1]).tolist() if matrix.holders[c] or problem.seats(c)[0]]
    alike: defaultdict[int, list[int]] = defaultdict(list)
    for cell in cells:
        if barred[cell]:
            able[cell, barred[cell]] = False
        alike[id(ranking.turns(cell))].append(cell)
    beyond = set(bits(duties & (order.tied | table.backed_up)))  # such lists hold more than the direct substitutes
    found: dict[int, tuple[str, ...]] = {}
    for own in alike.values():
        turns = np.array(ranking.turns(own[0]), dtype=int)
        chosen = able[own][:, turns]
        numbers = turns[np.nonzero(chosen)[1]]
        names, ends = np.array(ids, dtype=object)[numbers].tolist(), np.cumsum(chosen.sum(axis=1)).tolist()
        for cell, start, end in zip(own, [0, *ends], ends, strict=False):
            if cell in beyond:
                takings = order.of(cell, relievable(problem, matrix, cell), numbers[start:end].tolist())
                found[cell] = tuple(ids[one.person] for one in takings)
            elif end - start > 1 and ranking.is_wished(cell):
                found[cell] = tuple(map(ids.__getitem__, ranking.by_wishes(cell, numbers[start:end].tolist())))
            else:
                found[cell] = tuple(names[start:end])
    return {table.slots[cell]: found[cell] for cell in cells}


def relievable(problem: Problem, matrix: AssignmentMatrix, cell: int) -> list[int | None]:
    """Those whom a substitute could take over from, with None for a seat that is open."""
    holders = [p for p in sorted(matrix.holders[cell]) if not problem.left_midway[p] >> cell & 1]
    is_open = not holders or len(matrix.holders[cell]) < problem.seats(cell)[0]
    return [*holders, *[None] * is_open]


def _stale(problem: Problem, earlier: Earlier) -> tuple[frozenset[int], int]:
    """The people, and for everyone else the cells, on which the earlier answer may no longer hold."""
    table, staff = problem.table, problem.staff
    if problem.department.counts_people_away:
        return staff.everyone, table.active
    changed = set(_changed_since(earlier, problem.situation))
    days = mask_or(table.during(period) for _, period in changed)
    places = list(bits(days & table.workplaces))  # who can be spared from them depends on who else is there
    days |= mask_or(problem.clashes(p).duties.get(cell, 0) for cell in places for p in staff.everyone)
    numbers = mask_of({cell // table.width for cell in bits(days)})
    guards = (t for t in problem.joint_guards if t.cells & days or numbers >> t.first & (2 << t.last - t.first) - 1)
    people = frozenset(staff.number[person] for person, _ in changed if person in staff.number)
    # Through the shares, one person's absence moves everyone's bounds.
    mentions = (one for rule in problem.department.rules if rule.protected for one in rule.mentions())
    people = staff.everyone if any(one.what == "counter" for one in mentions) else people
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


def scored(situation: Situation, known: Score | None = None) -> Score:
    """With the lists as the judge of a rule that asks for substitutes. Without such a rule, a `known` score stands."""
    if not any(rule.WANTS_SUBSTITUTES for rule in situation.department.rules):
        return known or score(situation)
    problem = Problem(situation)
    return score_matrix(problem, problem.matrix(), substitute_lists(situation))

"""Who could take each duty with no other change, and what is in the way of the others."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from planner.board import Board
from planner.calendar import CROWD_AWAY
from planner.facts import Absence, Facts, Restriction
from planner.periods import Period
from planner.problem import Problem
from planner.results import Breach, Slot
from planner.roster import Roster
from planner.rules import Rule
from planner.scoring import breach_of
from planner.situation import Situation
from planner.terms import NOBODY, Term, bits, mask_of, mask_or
from replanner.ranking import Ranking
from replanner.results import SubstituteLists, Verdict


@dataclass(frozen=True)
class Earlier:
    """Lists that were made for the same periods, settings and tables, with the roster and facts of that time."""

    lists: SubstituteLists
    roster: Roster
    facts: Facts


def substitute_lists(situation: Situation, earlier: Earlier | None = None) -> SubstituteLists:
    """With `earlier`, only the people and days that have changed since are looked at again."""
    problem = Problem(situation)
    table, staff, board = problem.table, problem.staff, Board(problem.held)
    duties = table.active & table.running & ~table.placements
    listed = {cell: table.slot(cell) for cell in bits(duties) if board.holders[cell] or problem.seats(cell)[0]}
    stale = _stale(problem, earlier) if earlier else [duties] * len(staff.people)
    wanted, guards = mask_of(listed), _guards(problem)
    able: defaultdict[int, set[int]] = defaultdict(set)
    for p, row in enumerate(board.rows):
        for cell in bits(_unblocked(problem, p, row, staff.available[p] & wanted & stale[p] & ~row)):
            able[cell].add(p)
    for term in guards:
        for cell in bits(term.cells & wanted):
            if able.get(cell):
                able[cell] -= _blocked_jointly(board, term, cell, able[cell])
    for cell, slot in listed.items() if earlier else ():
        kept = (staff.number[person] for person in earlier.lists.get(slot, ())) if earlier else ()
        able[cell].update(p for p in kept if not stale[p] & 1 << cell)
    ranking = Ranking(problem)
    return {
        slot: tuple(staff.people[p].id for p in ranking.ordered(cell, list(able[cell])))
        for cell, slot in listed.items()
    }


def _guards(problem: Problem) -> list[Term]:
    return [term for term in problem.joint_terms if term.rule.protected]


def _stale(problem: Problem, earlier: Earlier) -> list[int]:
    """For each person, the cells on which the earlier answer may no longer hold."""
    table, now, then, day_at = problem.table, problem.situation, earlier, problem.department.day_at
    everything = [table.active] * len(problem.staff.people)
    if any(rule.protected and _follows_others(rule) for rule in problem.department.rules):
        return everything
    changed: set[tuple[str, date, date]] = set()
    for day, _, person in (
        (now.roster.assignments ^ then.roster.assignments)
        | (now.roster.missed ^ then.roster.missed)
        | (now.facts.declined ^ then.facts.declined)
        | {(h.day, h.duty, h.person) for h in now.roster.handovers ^ then.roster.handovers}
    ):
        changed.add((person, day, day))
    told: list[set[Absence | Restriction]] = [
        {*facts.absences, *facts.restrictions} for facts in (now.facts, then.facts)
    ]
    for fact in told[0] ^ told[1]:
        changed.add((fact.person, day_at(fact.start), day_at(fact.end)))
    days = mask_or(table.during(Period(first, last)) for _, first, last in changed)
    days |= mask_or(
        term.cells for term in _guards(problem) if (term.cells | table.between(term.first, term.last)) & days
    )
    people = {person for person, _, _ in changed}
    return [table.active if person.id in people else days for person in problem.staff.people]


def _follows_others(rule: Rule) -> bool:
    """Whether one person's absence can move the rule's bounds for everyone: through shares, or days with many away."""
    return any(what == "counter" or (what == "days" and CROWD_AWAY.search(value)) for _, what, value in rule.mentions())


def _unblocked(problem: Problem, person: int, row: int, cells: int) -> int:
    """Those of the cells that the person could add, each alone, without adding to a breach of their own terms."""
    for term in problem.own_terms(person) if cells else ():
        if not term.cells & cells or (row & term.cells).bit_count() < term.room or not term.rule.protected:
            continue
        amount = sum(part.weight * part.value(row) for part in term.parts)
        # Cells that change the amount by the same step are judged together.
        steps = {0: term.cells & cells}
        for part in term.parts:
            if part.also or part.unless:
                gains = [(1 << c, part.value(row | 1 << c) - part.value(row)) for c in bits(part.reach & cells)]
            else:
                gains = [] if part.fact and row & part.cells else [(part.cells, 1)]
            for gaining, gain in gains:
                split: defaultdict[int, int] = defaultdict(int)
                for step, alike in steps.items():
                    split[step] |= alike & ~gaining
                    split[step + gain * part.weight] |= alike & gaining
                steps = {step: alike for step, alike in split.items() if alike}
        for step, alike in steps.items():
            if term.breach(amount + step) > term.breach(amount):
                cells ^= alike
    return cells


def _blocked_jointly(board: Board, term: Term, cell: int, people: set[int]) -> set[int]:
    """Those who would add to the term's breach by taking the cell over, from whichever of its holders."""

    def step(person: int) -> int:
        row = board.rows[person]
        parts = (part for part in term.parts if part.people and person in part.people)
        return sum(part.weight * (part.value(row ^ 1 << cell) - part.value(row)) for part in parts)

    amount = board.amount(term, NOBODY)
    reliefs = {step(holder) for holder in board.holders[cell]} or {0}
    return {
        p for p in people if min(term.breach(amount + relief + step(p)) for relief in reliefs) > term.breach(amount)
    }


def verdicts(situation: Situation, slot: Slot) -> tuple[Verdict, ...]:
    """Everyone: the substitutes in their order, and then the others, those who came closest first."""
    problem = Problem(situation)
    cell = problem.table.cell(*slot)
    return () if cell is None else verdicts_on(problem, Board(problem.held), Ranking(problem), cell, vacancy=False)


def verdicts_on(problem: Problem, board: Board, ranking: Ranking, cell: int, *, vacancy: bool) -> tuple[Verdict, ...]:
    """With `vacancy`, for a further seat on the duty; otherwise for taking it over from a holder."""
    staff, bit = problem.staff, 1 << cell
    holders = [] if vacancy else sorted(board.holders[cell])
    joint = [term for term in _guards(problem) if term.cells & bit]
    found: list[tuple[tuple[bool, bool, int], Verdict]] = []
    for p in ranking.ordered(cell, list(range(len(problem.department.people)))):
        person = staff.people[p]
        if board.rows[p] & bit:
            rules, text = ["holder"], f"{person.name} has this duty."
        elif person.external:
            rules, text = ["external"], f"{person.name} is external, and is only ever assigned by hand."
        else:
            breaches = _in_the_way(problem, board, p, cell, holders, joint)
            rules = list(dict.fromkeys(breach.place.rule for breach in breaches))
            first = [next(breach.text for breach in breaches if breach.place.rule == rule) for rule in rules]
            text = " ".join(first) or f"{person.name} can take it: {ranking.grounds(p, cell)}."
        distance = (
            not staff.qualified[p] & bit or rules in (["holder"], ["external"]),
            not staff.available[p] & bit,
            len(rules),
        )
        found.append((distance, Verdict(person.id, tuple(rules), text)))
    return tuple(verdict for _, verdict in sorted(found, key=lambda pair: pair[0]))


def _in_the_way(
    problem: Problem, board: Board, p: int, cell: int, holders: list[int], joint: list[Term]
) -> list[Breach]:
    own = [(term, p) for term in problem.own_terms(p) if term.cells & 1 << cell and term.rule.protected]
    breaches = []
    for term, owner in [*own, *((term, NOBODY) for term in joint)]:
        before, added = board.breach(term, owner), []
        board.flip(p, cell)
        for leaving in [[holder] for holder in holders] if owner == NOBODY and holders else [[]]:
            for holder in leaving:
                board.flip(holder, cell)
            if board.breach(term, owner) > before:
                added.append(breach_of(problem, board, term, owner))
            for holder in leaving:
                board.flip(holder, cell)
        board.flip(p, cell)
        if len(added) == (max(1, len(holders)) if owner == NOBODY else 1):
            breaches.append(added[0])
    return breaches

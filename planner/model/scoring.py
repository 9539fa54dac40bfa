"""Checks a roster against the rules, and says in words what it finds."""

from collections import defaultdict
from collections.abc import Mapping, Sized

from planner.domain import Breach, Message, Period, Place, Score, Slot, Tally
from planner.indexing import bits
from planner.model.matrix import AssignmentMatrix
from planner.model.problem import Problem
from planner.model.situation import Situation
from planner.model.stand_ins import StandIns
from planner.rules import NOBODY, PRICE_UNIT, Owned, Term
from planner.wording import listing, say_more, say_slot

MOST_DUTIES_NAMED = 8


def score(situation: Situation) -> Score:
    problem = Problem(situation)
    return score_matrix(problem, problem.matrix())


def score_matrix(problem: Problem, matrix: AssignmentMatrix, substitutes: Mapping[Slot, Sized] | None = None) -> Score:
    """`substitutes` are the roster's lists. Without them, a rule that asks for substitutes counts them more simply."""
    amounts: defaultdict[str, float] = defaultdict(float)
    prices: defaultdict[str, int] = defaultdict(int)
    breaches = []
    for term, owner, amount in matrix.charged(
        [*problem.all_terms(), *_lacking_substitutes(problem, matrix, substitutes)]
    ):
        rule = term.rule
        steps = term.scale if term.charge == "once" else term.breach(amount)
        # The pieces of a pull towards a balance mean nothing singly, so its amount is its cost in weights.
        pull = not rule.listed() and not rule.rewards()
        amounts[rule.name] += term.price(amount) / PRICE_UNIT / (rule.weight or 1) if pull else steps / term.scale
        prices[rule.name] += term.price(amount)
        if rule.listed():
            breaches.append(breach_of(problem, matrix, term, owner))
    tallies = {}
    for rule in problem.department.rules:
        forced = min(rule.unavoidable(problem), amounts[rule.name]) if amounts[rule.name] else 0
        cost = prices[rule.name] / PRICE_UNIT - forced * rule.weight
        tallies[rule.name] = Tally(rule.level, round(amounts[rule.name] - forced, 3), round(cost, 3), forced)
    order = {rule.name: (rule.rank, n) for n, rule in enumerate(problem.department.rules)}
    breaches.sort(key=lambda breach: (order[breach.place.rule], breach.place))
    staff = problem.staff
    wanted = [(p, wish) for p, wishes in enumerate(staff.wishes) for wish in wishes if wish.wanted]
    undesired = (
        problem.assignment(p, cell)
        for p, row in enumerate(matrix.rows)
        for cell in bits(row & staff.wished(p, wanted=False))
    )
    return Score(
        tallies,
        tuple(breaches),
        open_seats(problem, matrix),
        wishes_made=len(wanted),
        wishes_granted=sum(bool(matrix.rows[p] & wish.cells) for p, wish in wanted),
        undesired=tuple(sorted(undesired)),
    )


def _lacking_substitutes(problem: Problem, matrix: AssignmentMatrix, lists: Mapping[Slot, Sized] | None) -> list[Owned]:
    stand_ins = StandIns(problem)
    if lists is None:
        return stand_ins.lacking({cell: len(able) for cell, able in stand_ins.of(matrix).items()})
    slots = ((cell, problem.table.slot(cell)) for cell in bits(stand_ins.cells))
    return stand_ins.lacking({cell: len(lists[slot]) for cell, slot in slots if slot in lists})


def open_duties(situation: Situation) -> tuple[Slot, ...]:
    problem = Problem(situation)
    return open_seats(problem, problem.matrix())


def open_seats(problem: Problem, matrix: AssignmentMatrix) -> tuple[Slot, ...]:
    return _lacking(problem, matrix, ~problem.table.placements)


def short_workplaces(situation: Situation) -> tuple[Slot, ...]:
    """Each once for every person that it lacks of its least."""
    if not situation.department.workplaces:
        return ()
    problem = Problem(situation)
    problem.reopen_missed()
    return _lacking(problem, problem.matrix(), problem.table.workplaces)


def _lacking(problem: Problem, matrix: AssignmentMatrix, cells: int) -> tuple[Slot, ...]:
    table, reserves = problem.table, problem.may_stay_empty.items()
    wanted = table.active & table.running & cells
    called = {cell: sum(bool(matrix.rows[p] & own) for p, own in people.items()) for cell, people in reserves}
    return tuple(
        table.slot(cell)
        for cell in problem.below_least(matrix.holders)
        if wanted >> cell & 1
        for _ in range(problem.seats(cell)[0] - len(matrix.holders[cell]) - called.get(cell, 0))
    )


def place_of(problem: Problem, term: Term, owner: int) -> Place:
    days, person = problem.table.days, "" if owner == NOBODY else problem.staff.people[owner].id
    return Place(term.rule.name, days[term.first], days[term.last], person, str(term.about))


def breach_of(problem: Problem, matrix: AssignmentMatrix, term: Term, owner: int) -> Breach:
    place, amount, people = place_of(problem, term, owner), matrix.amount(term, owner), problem.staff.people
    involved = sorted(matrix.involved(term, owner), key=lambda pair: pair[1])
    if len(involved) == 1 and term.most == 0 and len(term.parts) == 1:  # one duty says more than a long window
        first = last = problem.table.slot(involved[0][1]).day
    else:
        first, last = place.first, place.last
    named = [say_slot(*problem.table.slot(cell)) for _, cell in involved[:MOST_DUTIES_NAMED]]
    if owner == NOBODY:
        pairs = zip(involved, named, strict=False)
        named = [Message("breach.holder", "{name} on {slot}", name=people[p].name, slot=slot) for (p, _), slot in pairs]
    more = [say_more(len(involved) - len(named))] if involved[MOST_DUTIES_NAMED:] else []
    held = listing([*named, *more], "and") if named else ""
    when = first if first == last else Period(first, last)
    said = {"when": when, "what": term.rule.describe(term, amount, held), "rule": term.rule.name}
    return Breach(
        place,
        term.rule.level,
        round(term.breach(amount) / term.scale, 3),
        round(term.price(amount) / PRICE_UNIT, 3),
        term.rule.protected,
        Message("breach.joint", "{when}: {what} ({rule}).", **said)
        if owner == NOBODY
        else Message("breach.personal", "{name}, {when}: {what} ({rule}).", name=people[owner].name, **said),
        tuple(problem.assignment(p, cell) for p, cell in involved),
        problem.is_shortfall(term),
    )


def added_breaches(before: Situation, after: Situation) -> list[Breach]:
    """What the later roster adds to the `never` and protected rules, place by place, under the later facts."""
    problem = Problem(after)
    return added_on_matrix(problem, *problem.compared_with(before.roster))


def added_on_matrix(problem: Problem, before: AssignmentMatrix, after: AssignmentMatrix) -> list[Breach]:
    return [
        breach_of(problem, after, term, owner)
        for term, owner in problem.touching(before.differences(after))
        if term.rule.protected and _is_added(before, after, term, owner)
    ]


def _is_added(before: AssignmentMatrix, after: AssignmentMatrix, term: Term, owner: int) -> bool:
    anew = term.rule.CLASHES and after.rows[owner] & ~before.rows[owner] & term.cells
    return after.breach(term, owner) > (0 if anew else before.breach(term, owner))


def warnings(situation: Situation) -> list[str]:
    """What is odd in the input without being refused."""
    problem = Problem(situation)
    staff, limit = problem.staff, situation.department.policy.requests.void_above or 0
    text = (
        '{name} ({id}) marks more than {limit:.0%} of the days present "please not" in {period}, '
        "so all of their wishes for it are ignored."
    )
    voided = ((staff.people[p], period) for p, period in staff.voided)
    found: list[str] = [
        Message("warning.voided", text, name=person.name, id=person.id, limit=limit, period=period)
        for person, period in voided
    ]
    held = {a.duty for a in situation.roster.within(problem.table.horizon).assignments}
    strays = held - situation.department.duty.keys()
    text = 'The roster holds "{duty}", which is no longer a duty; no rule sees it.'
    return found + [Message("warning.stray", text, duty=duty) for duty in sorted(strays)]

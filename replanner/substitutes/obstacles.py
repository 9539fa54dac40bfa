"""What keeps someone from taking a duty, in words, and who came closest."""

from collections.abc import Collection
from itertools import takewhile

from planner.domain import Message, Slot, joined
from planner.indexing import Call, bits, mask_of
from planner.model import AssignmentMatrix, Problem, Situation, breach_of
from planner.rules import NEVER_TIER, NOBODY, Owned
from replanner.results import Verdict
from replanner.substitutes.lists import as_rearranged, relievable
from replanner.substitutes.order import CallOrder, Taking
from replanner.substitutes.ranking import Ranking
from replanner.workplaces.chains import Chains, Pair

NEAR_MISSES = 3
MOST_RULES_TOLD = 3  # of a near miss
_HOLDER, _EXTERNAL, _AWAY = ("holder",), ("external",), ("absence",)


def verdicts(situation: Situation, slot: Slot) -> tuple[Verdict, ...]:
    """Everyone: the substitutes in their order, and then the others, those who came closest first."""
    chains = as_rearranged(situation)
    problem = chains.scope.problem
    cell = problem.table.cell(*slot)
    if cell is None or not any(slot.day in period for period in situation.periods):
        return ()
    everyone = range(len(problem.department.people))
    return _verdicts(chains, Ranking(problem), cell, relievable(problem, chains.matrix, cell), everyone)


def passed_over(order: CallOrder, cell: int, chosen: int, former: int | None = None) -> Taking | None:
    """The first on the list for an open seat, if that is someone ahead of the chosen person."""
    problem, bit = order.problem, 1 << cell
    if (order.tied | problem.table.backed_up) & bit:
        takings = order.of(cell, [None], order.direct(cell, [None], problem.staff.everyone), former)
        return next((one for one in takings[:1] if one.person != chosen), None)
    people = [p for p, askable in enumerate(problem.staff.askable) if askable & ~order.matrix.rows[p] & bit]
    ahead = takewhile(lambda p: p != chosen, order.ranking.ordered(cell, people))
    return next((Taking(p, bit) for p in ahead if order.direct(cell, [None], [p])), None)


def near_misses(chains: Chains, ranking: Ranking, cell: int) -> tuple[Verdict, ...]:
    """Those who came closest to being able to take an open seat."""
    problem = chains.scope.problem
    everyone = range(len(problem.department.people))
    for people in ([p for p in everyone if problem.staff.askable[p] >> cell & 1], everyone):
        found = _verdicts(chains, ranking, cell, [None], people, MOST_RULES_TOLD)
        if len(misses := tuple(one for one in found if one.rules not in ((), _HOLDER, _EXTERNAL))) >= NEAR_MISSES:
            break
    return misses[:NEAR_MISSES]


def _verdicts(
    chains: Chains,
    ranking: Ranking,
    cell: int,
    holders: list[int | None],
    people: Collection[int],
    most: int | None = None,
) -> tuple[Verdict, ...]:
    problem, matrix, scope = chains.scope.problem, chains.matrix, chains.scope
    staff, bit = problem.staff, 1 << cell
    order = CallOrder(chains, ranking)
    joint, standing_by = [(term, NOBODY) for term in order.joint_guards(cell)], order.reserves.standing_by(cell)
    leaves = {call.person: call.leaves for call in standing_by}
    is_special = (order.tied | problem.table.backed_up) & bit
    listed = order.of(cell, holders, order.direct(cell, holders, people)) if is_special else []
    takings = {one.person: one for one in listed if one.person in people}

    def verdict(p: int) -> Verdict:
        person = staff.people[p]
        if p in takings:
            return Verdict(person.id, (), how_they_can(order, cell, takings[p]))
        if matrix.rows[p] & problem.left_midway[p] & bit:
            return Verdict(person.id, _HOLDER, Message("verdict.left", "{name} has left this duty.", name=person.name))
        if matrix.rows[p] & bit:
            return Verdict(person.id, _HOLDER, Message("verdict.holder", "{name} has this duty.", name=person.name))
        if person.external and p not in leaves:
            external = "{name} is external, and is only ever assigned by hand."
            return Verdict(person.id, _EXTERNAL, Message("verdict.external", external, name=person.name))
        terms = [*((term, p) for term in problem.guards_on(p, bit)), *joint]
        room = chains.making_room(p, cell) if scope.cells and not scope.too_late_for(p) & bit else []
        moved = mask_of(place for _, place in room)
        terms += [(term, p) for term in scope.own(p) if term.cells & moved]
        terms += [(term, NOBODY) for term in scope.joint if term.cells & moved]
        if room and chains.can_spare(p, cell):  # one workplace may be the shorter for it, if another is less so
            terms = [owned for owned in terms if not problem.is_shortfall(owned[0])]
        if p in leaves:  # being on the reserve is not in the way, and nor is a `must`
            terms = [owned for owned in terms if owned[0].tier == NEVER_TIER]
            room = [*room, *((p, reserve) for reserve in bits(leaves[p]))]
        ways = ([*((one, cell) for one in (p, holder) if one is not None), *room] for holder in holders)
        texts = min((_in_the_way(problem, matrix, terms, way) for way in ways), key=len)
        if texts:
            said = [*texts.values()][:most]
            if rules := [Message("label.rule", "{rule}", rule=rule) for rule in [*texts][len(said) :]]:
                said.append(Message("verdict.more", "Also in the way: {rules}.", rules=joined(rules, ", ")))
            return Verdict(person.id, tuple(texts), joined(said, " "))
        if staff.indefinite[p] & bit:
            return Verdict(person.id, _AWAY, Message("verdict.away", "{name} may be away then.", name=person.name))
        return Verdict(person.id, (), how_they_can(order, cell, Taking(p, bit)))

    def distance(one: Verdict) -> tuple[bool, bool, int]:
        p = staff.number[one.person]
        hopeless = not staff.qualified[p] & bit or one.rules in (_HOLDER, _EXTERNAL)
        return hopeless, not staff.askable[p] & bit, len(one.rules)

    others = (p for p in ranking.ordered(cell, people) if p not in takings)
    return (*map(verdict, takings), *sorted(map(verdict, others), key=distance))


def how_they_can(order: CallOrder, cell: int, taking: Taking) -> Message:
    table, name = order.problem.table, order.problem.staff.people[taking.person].name
    if taking.leaves:
        reserve = table.slot(order.reserves.reserve(Call(taking.person, cell, taking.leaves))).duty
        return Message("verdict.reserve", "{name} is on {reserve}, and is asked first.", name=name, reserve=reserve)
    why = order.ranking.grounds(taking.person, cell)
    if later := [table.slot(other) for other in bits(taking.gains) if other != cell]:
        rest = joined([Message("duty", "{duty} on {day:%a} {day}", duty=duty, day=day) for day, duty in later], ", ")
        words = "{name} can take it with the rest of the block ({rest}): {why}."
        return Message("verdict.block", words, name=name, rest=rest, why=why)
    return Message("verdict.able", "{name} can take it: {why}.", name=name, why=why)


def _in_the_way(problem: Problem, matrix: AssignmentMatrix, terms: list[Owned], pairs: list[Pair]) -> dict[str, str]:
    """By rule, the first breach that flipping these would add."""
    before, texts = [matrix.breach(*owned) for owned in terms], dict[str, str]()
    with matrix.flipped(pairs):
        for (term, owner), was in zip(terms, before, strict=True):
            if term.rule.name not in texts and matrix.breach(term, owner) > was:
                texts[term.rule.name] = breach_of(problem, matrix, term, owner).text
    return texts

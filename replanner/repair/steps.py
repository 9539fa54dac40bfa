"""The steps of a repair that need no solver: giving open seats away one by one, and taking back needless changes."""

from collections.abc import Iterator, Mapping

from planner.indexing import Call, bits, mask_or
from planner.model import AssignmentMatrix
from planner.model.guards import unblocked
from planner.rules import NEVER_TIER, NOBODY, Owned
from replanner.repair.objective import Objective
from replanner.repair.policy import MOVES, NOTICE
from replanner.workplaces.chains import Chains, Pair, with_workplaces_afresh

Delta = tuple[int, ...]
"""A change of the cost, by tier. Unlike a cost, it compares between different sets of terms."""
_NO_CHANGE: Delta = (0,) * (MOVES + 1)


def safe_among(objective: Objective, cells: Mapping[int, int]) -> dict[int, int]:
    """By person, those of the cells that their own `never` rules allow, once workplaces have given way."""
    safe, places = {}, objective.scope.workplaces.free
    for p, asked in cells.items():
        never = (term for term in objective.problem.guards_on(p, asked) if term.tier == NEVER_TIER)
        safe[p] = unblocked(never, objective.scope.start.rows[p] & ~places[p], asked)
    return {p: allowed for p, allowed in safe.items() if allowed}


def one_by_one(objective: Objective, safe: Mapping[int, int]) -> AssignmentMatrix:
    """Each open seat in turn goes to whoever costs least, among the safe cells. The result is always valid."""
    scope = objective.scope
    places = scope.workplaces.cells
    matrix = objective.rearranged(scope.start, places) if places and objective.gaps else scope.start.copy()
    _call_in(objective, matrix)
    for term, owner in dict.fromkeys([*objective.gaps, *objective.refills]):
        joint = [other for other in objective.problem.terms_on(NOBODY, term.cells) if other.cells & term.cells]
        shared = [
            *objective.excluded,
            *((made, NOBODY) for other in joint for made in objective.weighed(other, NOBODY)),
        ]
        while matrix.breach(term, owner):
            takers, chains = scope.takers(term, owner).items(), Chains(scope.workplaces, matrix, scope.baseline)
            pairs = [(p, cell) for p, cells in takers for cell in bits(cells & safe.get(p, 0) & ~matrix.rows[p])]
            ways = ([pair, *(chains.making_room(*pair) if places else ())] for pair in pairs)
            trials = [(change, way) for way in ways if (change := _change_by_giving(objective, matrix, way, shared))]
            if not trials or min(trials)[0] >= _NO_CHANGE:
                break
            for pair in min(trials)[1]:
                matrix.flip(*pair)
    return with_fewer_moves(objective, matrix)


def _call_in(objective: Objective, matrix: AssignmentMatrix) -> None:
    """Each open seat in turn goes to the first of its reserves who is still there."""
    scope = objective.scope
    for cell, seats in objective.callable.items():
        for _ in range(seats):
            ways = [_calling(objective, matrix, call) for call in scope.calls.for_cell(cell)]
            trials = [(change, way) for way in ways if way and (change := _change_of(objective, matrix, way))]
            for pair in min(trials)[1] if trials and min(trials)[0] < _NO_CHANGE else ():
                matrix.flip(*pair)


def _calling(objective: Objective, matrix: AssignmentMatrix, call: Call) -> list[Pair]:
    """The pairs that a call-in flips, with the moves between workplaces. None if it is made already."""
    scope, (p, cell, leaves) = objective.scope, call
    if matrix.rows[p] >> cell & 1:
        return []
    left = [(p, reserve) for reserve in bits(leaves & matrix.rows[p])]
    with matrix.flipped(left):
        room = Chains(scope.workplaces, matrix, scope.baseline).making_room(p, cell) if scope.workplaces.cells else []
    return [(p, cell), *left, *room]


def with_fewer_moves(objective: Objective, matrix: AssignmentMatrix) -> AssignmentMatrix:
    """With the same duties, and the workplaces worked out afresh for them, unless that is worse."""
    scope = objective.scope
    if not (places := scope.workplaces.cells):
        return matrix
    afresh = with_workplaces_afresh(scope.workplaces, matrix, scope.start, places)

    def cheapest(ways: list[list[Pair]]) -> int:
        terms = [(t, p) for t, p in objective.terms(_by_person(*ways)) if t.tier != NEVER_TIER]
        return min(range(len(ways)), key=lambda n: _change_by(afresh, ways[n], _touched_by(ways[n], terms)))

    Chains(scope.workplaces, afresh, scope.baseline).mend(places, cheapest)
    change = _change_of(objective, matrix, _pairs(afresh.differences(matrix)))
    return afresh if change and change <= _NO_CHANGE else matrix


def _by_person(*ways: list[Pair]) -> dict[int, int]:
    cells: dict[int, int] = {}
    for p, cell in (pair for way in ways for pair in way):
        cells[p] = cells.get(p, 0) | 1 << cell
    return cells


def _pairs(cells: Mapping[int, int]) -> list[Pair]:
    return [(p, cell) for p, mask in cells.items() for cell in bits(mask)]


def _touched_by(pairs: list[Pair], terms: list[Owned]) -> list[Owned]:
    cells = _by_person(pairs)
    cells[NOBODY] = mask_or(cells.values())
    return [(term, p) for term, p in terms if term.cells & cells.get(p, 0) or term.charge == "worst"]


def _change_of(objective: Objective, matrix: AssignmentMatrix, pairs: list[Pair], last: int = MOVES) -> Delta | None:
    """What flipping these does, up to a tier. None if it would add to a `never` breach."""
    terms = objective.terms(_by_person(pairs), last)
    return _change_by(matrix, pairs, terms) if _keeps_never(matrix, pairs, terms) else None


def _change_by_giving(
    objective: Objective, matrix: AssignmentMatrix, way: list[Pair], shared: list[Owned]
) -> Delta | None:
    """For a duty and the moves that go with it. None if it would add to a `never` breach."""
    (p, cell), *moves = way
    if moves:
        return _change_of(objective, matrix, way)
    problem, bit = objective.problem, 1 << cell
    shared = [(term, owner) for term, owner in shared if any(p in (part.people or ()) for part in term.parts)]
    row, own = matrix.rows[p] | bit, problem.terms_on(p, bit)
    if not objective.scope.calls.all:  # most terms have room to spare, and so cost nothing before or after
        own = [term for term in own if (row & term.cells).bit_count() > term.room]
    if not _keeps_never(matrix, [(p, cell)], [*((term, p) for term in own), *shared]):
        return None
    priced = [made for term in own if term.tier != NEVER_TIER for made in objective.weighed(term, p)]
    terms = [*((term, p) for term in (*priced, *objective.disturbance(p, bit))), *shared]
    return _change_by(matrix, [(p, cell)], [owned for owned in terms if owned[0].tier != NEVER_TIER])


def _keeps_never(matrix: AssignmentMatrix, pairs: list[Pair], terms: list[Owned]) -> bool:
    never = [(owned, matrix.breach(*owned)) for owned in terms if owned[0].tier == NEVER_TIER]
    with matrix.flipped(pairs):
        return all(matrix.breach(*owned) <= before for owned, before in never)


def _change_by(matrix: AssignmentMatrix, pairs: list[Pair], terms: list[Owned]) -> Delta:
    change = list(_NO_CHANGE)
    for term, _, amount in matrix.charged(terms):
        change[term.tier] -= term.price(amount)
    with matrix.flipped(pairs):
        for term, _, amount in matrix.charged(terms):
            change[term.tier] += term.price(amount)
    return tuple(change)


def tidied(objective: Objective, matrix: AssignmentMatrix) -> AssignmentMatrix:
    """A wide window may drop spare duties and move floats for nothing. Whatever costs nothing to put back goes back."""
    matrix = matrix.copy()
    for cells in _ways_back(objective, matrix):
        pairs, floats_only = _pairs(cells), not mask_or(cells.values()) & ~objective.problem.table.placements
        change = _change_of(objective, matrix, pairs, MOVES if floats_only else NOTICE)
        if change and change <= _NO_CHANGE:
            for pair in pairs:
                matrix.flip(*pair)
    return with_fewer_moves(objective, matrix)


def _ways_back(objective: Objective, matrix: AssignmentMatrix) -> Iterator[dict[int, int]]:
    """Each dropped duty; then for each day, all its floats and each person's. It follows the matrix as it changes."""
    table, baseline, free = objective.problem.table, objective.scope.baseline, objective.scope.free
    for p, cells in matrix.differences(baseline).items():
        yield from ({p: 1 << cell} for cell in bits(cells & baseline.rows[p] & free[p] & ~table.placements))
    floats = table.placements & ~table.workplaces
    moved = {p: cells & free[p] & floats for p, cells in matrix.differences(baseline).items()}
    for t in sorted({cell // table.width for cell in bits(mask_or(moved.values()))}):
        for people in (moved, *([p] for p in moved)):
            away = {p: (matrix.rows[p] ^ baseline.rows[p]) & moved[p] & table.between(t, t) for p in people}
            if any(away.values()):
                yield {p: cells for p, cells in away.items() if cells}

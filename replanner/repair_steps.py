"""The steps of a repair that need no solver: giving open seats away one by one, and taking back needless changes."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from planner.indexing import bits, mask_or
from planner.model import AssignmentMatrix
from planner.rules import NEVER_TIER, NOBODY, Owned
from replanner.repair_goal import MOVES, NOTICE, Goal
from replanner.substitutes import unblocked

Change = tuple[int, ...]
"""Of the cost, by tier. Unlike a cost, it compares between different sets of terms."""
_NO_CHANGE: Change = (0,) * (MOVES + 1)


def safe_among(goal: Goal, cells: Mapping[int, int]) -> dict[int, int]:
    """By person, those of the cells that their own `never` rules allow with no other change."""
    safe = {}
    for p, asked in cells.items():
        never = (term for term in goal.problem.own_guards(p) if term.tier == NEVER_TIER)
        safe[p] = unblocked(never, goal.leeway.start.rows[p], asked)
    return {p: allowed for p, allowed in safe.items() if allowed}


def one_by_one(goal: Goal, safe: Mapping[int, int]) -> AssignmentMatrix:
    """Each open seat in turn goes to whoever costs least, among the safe cells. The result is always valid."""
    board = goal.leeway.start.copy()
    for term, owner in goal.gaps:
        joint = [other for other in goal.problem.joint_terms if other.cells & term.cells]
        shared = [*goal.excluded, *((made, NOBODY) for other in joint for made in goal.weighed(other, NOBODY))]
        while board.breach(term, owner):
            takers = goal.leeway.takers(term, owner).items()
            pairs = [(p, cell) for p, cells in takers for cell in bits(cells & safe.get(p, 0) & ~board.rows[p])]
            trials = [(change, pair) for pair in pairs if (change := _change_by_giving(goal, board, *pair, shared))]
            if not trials or min(trials)[0] >= _NO_CHANGE:
                break
            board.flip(*min(trials)[1])
    return board


def _change_by_giving(goal: Goal, board: AssignmentMatrix, p: int, cell: int, shared: list[Owned]) -> Change | None:
    """None if it would add to a `never` breach."""
    problem, bit = goal.problem, 1 << cell
    shared = [(term, owner) for term, owner in shared if any(p in (part.people or ()) for part in term.parts)]
    guards = [*((term, p) for term in problem.own_guards(p) if term.cells & bit), *shared]
    never = [(owned, board.breach(*owned)) for owned in guards if owned[0].tier == NEVER_TIER]
    with board.flipped([(p, cell)]):
        if any(board.breach(*owned) > before for owned, before in never):
            return None
    own = [term for term in problem.own_terms(p) if term.cells & bit or term.charge == "worst"]
    priced = [made for term in own if term.tier != NEVER_TIER for made in goal.weighed(term, p)]
    terms = [*((term, p) for term in (*priced, *goal.disturbance(p, bit))), *shared]
    return _change_by(board, [(p, cell)], [owned for owned in terms if owned[0].tier != NEVER_TIER])


def _change_by(board: AssignmentMatrix, pairs: list[tuple[int, int]], terms: list[Owned]) -> Change:
    change = Counter({tier: -cost for tier, cost in board.cost(terms)})
    with board.flipped(pairs):
        change.update(dict(board.cost(terms)))
    return tuple(change.get(tier, 0) for tier in range(MOVES + 1))


def tidied(goal: Goal, board: AssignmentMatrix) -> AssignmentMatrix:
    """A wide window may drop spare duties and move floats for nothing. Whatever costs nothing to put back goes back."""
    board = board.copy()
    for pairs in _ways_back(goal, board):
        cells: defaultdict[int, int] = defaultdict(int)
        for p, cell in pairs:
            cells[p] |= 1 << cell
        floats_only = not mask_or(cells.values()) & ~goal.problem.table.placements
        terms = goal.terms(cells, MOVES if floats_only else NOTICE)
        never = [(owned, board.breach(*owned)) for owned in terms if owned[0].tier == NEVER_TIER]
        with board.flipped(pairs):
            safe = all(board.breach(*owned) <= before for owned, before in never)
        if safe and _change_by(board, pairs, terms) <= _NO_CHANGE:
            for pair in pairs:
                board.flip(*pair)
    return board


def _ways_back(goal: Goal, board: AssignmentMatrix) -> Iterator[list[tuple[int, int]]]:
    """Each dropped duty; then for each day, all its floats and each person's. It follows the board as it changes."""
    table, baseline, free = goal.problem.table, goal.leeway.baseline, goal.leeway.free
    for p, cells in board.differences(baseline).items():
        yield from ([(p, cell)] for cell in bits(cells & baseline.rows[p] & free[p] & ~table.placements))
    moved = {p: cells & free[p] & table.placements for p, cells in board.differences(baseline).items()}
    for t in sorted({cell // table.width for cell in bits(mask_or(moved.values()))}):
        for people in (moved, *([p] for p in moved)):
            away = {p: (board.rows[p] ^ baseline.rows[p]) & moved[p] & table.between(t, t) for p in people}
            if pairs := [(p, cell) for p, cells in away.items() for cell in bits(cells)]:
                yield pairs
